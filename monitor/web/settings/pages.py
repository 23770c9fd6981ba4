"""The settings pages. A change that bears on a level is shown before it is saved."""

from dataclasses import replace
from typing import Any

from flask import Blueprint, abort, current_app, redirect, render_template, request, session, url_for
from flask.typing import ResponseReturnValue

from monitor.errors import InputError
from monitor.phrases import joined, say, verbatim
from monitor.project.configuration import preview, site_file
from monitor.project.configuration.change_log import TABLES_AFFECTING_LEVELS
from monitor.project.configuration.first_start import continue_first_start, is_first_start
from monitor.project.configuration.site_file import CHANGED_MEANWHILE, Proposal
from monitor.project.cycle.run import run_cycle
from monitor.service.delivery import try_channels
from monitor.settings.rewriting import Edit
from monitor.web.context import need_engineer, notice, person, workspace
from monitor.web.settings.addresses import WAYS
from monitor.web.settings.forms import Form, signature
from monitor.web.settings.parts import PARTS, Part

settings = Blueprint("settings", __name__, url_prefix="/settings")

STEPS_WITH_ENTRIES = ("drives", "zones", "recipients")  # of the first start


def blank_form(part: Part) -> Form:
    """Return a part's form, on site.toml as it is now."""
    need_engineer()
    try:
        file = site_file.read_settings(workspace())
    except InputError as error:
        raise InputError(
            say(
                "The file site.toml has a mistake, which must be mended in the file itself. {cause}",
                cause=error.phrase,
            )
        ) from None
    return Form(part, file, preview.drives_with_readings(workspace()))


def _form(name: str, number: int | None) -> Form:
    form = blank_form(PARTS.get(name) or abort(404))
    if number is None:
        return form
    if 1 <= number <= len(form.entries):
        return form.entries[number - 1]
    if request.method == "POST":
        raise InputError(CHANGED_MEANWHILE)
    abort(404)


def form_page(template: str, form: Form, **more: Any) -> str:
    """Return a page that has a form of settings."""
    return render_template(template, form=form, ways=WAYS, **more)


@settings.get("")
def index() -> str:
    """List the parts of the settings."""
    first = blank_form(PARTS["site"])
    forms = [replace(first, part=part) for part in PARTS.values()]
    return render_template("settings.html", forms=forms, is_first_start=is_first_start(workspace()))


@settings.get("/<name>")
@settings.get("/<name>/<int:number>")
def show(name: str, number: int | None = None) -> str:
    """Show a table's form, one entry's form, or the entries with a form that adds one."""
    return form_page("settings_form.html", _form(name, number))


@settings.post("/<name>")
@settings.post("/<name>/<int:number>")
def change(name: str, number: int | None = None) -> ResponseReturnValue:
    """Take a filled-in form."""
    form = _form(name, number)
    if not form.boxes:
        abort(404)
    if "back" in request.form:
        return show(name, number)
    return take(form) or _onwards(form)


@settings.post("/<name>/<int:number>/remove")
def remove(name: str, number: int) -> ResponseReturnValue:
    """Remove an entry."""
    form = _form(name, number)
    return take(form, removing=True) or _onwards(form)


@settings.post("/recipients/<int:number>/test")
def send_test(number: int) -> ResponseReturnValue:
    """Send one recipient a test message, and say whether each address took it."""
    form = _form("recipients", number)
    _need_same_version(form)
    only = form.file.site.model_copy(update={"recipients": (form.file.site.recipients[number - 1],)})
    faults = try_channels(replace(workspace(), site=only))
    if failed := [
        say("The test message did not reach {name}: {cause}.", name=verbatim(name), cause=verbatim(fault))
        for name, fault in faults.items()
        if fault
    ]:
        raise InputError(joined(failed, "\n"))
    notice(say("The test message to {name} was accepted. Ask whether it arrived.", name=form.name))
    return _onwards(form)


def take(form: Form, removing: bool = False) -> str | None:
    """Save what was sent and put it in force; or return the page that asks for confirmation first."""
    who, project = person(), workspace()
    _need_same_version(form)
    edits = [Edit(form.path, None)] if removing else form.edits(request.form)
    if not edits:
        notice(say("Nothing was changed."))
        return None
    proposal = site_file.propose(project, form.file, edits)
    if asking := _confirmation(form, proposal, removing):
        return asking
    was_first_start = is_first_start(project)
    project = site_file.save_settings(project, proposal, who)
    current_app.config["ADOPT"](project)
    if was_first_start:
        continue_first_start(project)
    if proposal.before.site.language != project.site.language:
        session.pop("language", None)
    notice(say("The settings are saved, and in force."))
    run_cycle(project, patient=True)
    return None


def _need_same_version(form: Form) -> None:
    if request.form.get("version", "") != form.version:
        raise InputError(CHANGED_MEANWHILE)


def _confirmation(form: Form, proposal: Proposal, removing: bool) -> str | None:
    """A confirmation holds only for the very change that was shown, on the data that it was shown for."""
    tables = {one.path[0] for one in proposal.changes}
    bears_on_levels, moves_times = not tables.isdisjoint(TABLES_AFFECTING_LEVELS), "timezone" in tables
    if not (bears_on_levels or moves_times) or not preview.has_readings(workspace()):
        return None
    previewed = signature(proposal.before.text, proposal.after.text, preview.data_version(workspace()))
    if request.form.get("previewed") == previewed:
        return None
    kept = ["version", "who", "page", *(box.key for box in form.boxes if box.kind != "secret")]
    return render_template(
        "settings_preview.html",
        form=form,
        changes=proposal.changes,
        effects=preview.preview_change(workspace(), proposal) if bears_on_levels else None,
        moves_times=moves_times,
        removing=removing,
        previewed=previewed,
        is_repeated="previewed" in request.form,
        typed=[(key, text) for key in kept for text in request.form.getlist(key)],
    )


def _onwards(form: Form) -> ResponseReturnValue:
    name = form.part.name
    if name in STEPS_WITH_ENTRIES and is_first_start(workspace()):
        return redirect(url_for("first_start.step", name=name))
    return redirect(
        url_for("settings.index") if form.part.shape == "single" else url_for("settings.show", name=name)
    )
