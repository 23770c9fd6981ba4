"""The Settings pages. A change that can alter a level is previewed before it is saved."""

from dataclasses import replace

from flask import Blueprint, abort, current_app, redirect, render_template, request, session, url_for
from flask.typing import ResponseReturnValue

from monitor.errors import InputError
from monitor.phrases import joined, say, verbatim
from monitor.project.configuration import preview, site_file
from monitor.project.configuration.change_log import TABLES_AFFECTING_LEVELS
from monitor.project.configuration.first_start import continue_first_start, is_first_start
from monitor.project.configuration.site_file import CHANGED_MEANWHILE, SettingsProposal
from monitor.project.cycle.run import run_cycle
from monitor.service.delivery import send_test_messages
from monitor.settings.rewriting import TableEdit
from monitor.web.context import current_workspace, form_author, require_engineer
from monitor.web.feedback import flash_notice
from monitor.web.settings.form_specs import FORM_SPECS, FormSpec
from monitor.web.settings.forms import SettingsForm, keyed_digest

blueprint = Blueprint("settings", __name__, url_prefix="/settings")

STEPS_WITH_ENTRIES = ("drives", "zones", "recipients")  # of the first start


def load_form(spec: FormSpec) -> SettingsForm:
    """Return a table's form, with the values of site.toml as it is now. Only an engineer may have it."""
    require_engineer()
    try:
        file = site_file.read_settings(current_workspace())
    except InputError as error:
        raise InputError(
            say(
                "The file site.toml has a mistake, which must be mended in the file itself. {cause}",
                cause=error.phrase,
            )
        ) from None
    return SettingsForm(spec, file, preview.drives_with_readings(current_workspace()))


def _requested_form(name: str, number: int | None) -> SettingsForm:
    """Return the form that the address names: a table's, or that of its entry with this number."""
    form = load_form(FORM_SPECS.get(name) or abort(404))
    if number is None:
        return form
    if 1 <= number <= len(form.entries):
        return form.entries[number - 1]
    if request.method == "POST":
        raise InputError(CHANGED_MEANWHILE)
    abort(404)


@blueprint.get("")
def index() -> str:
    """List the tables of the settings, each with a link to its form."""
    site_form = load_form(FORM_SPECS["site"])
    forms = [replace(site_form, spec=spec) for spec in FORM_SPECS.values()]
    return render_template("settings.html", forms=forms, is_first_start=is_first_start(current_workspace()))


@blueprint.get("/<name>")
@blueprint.get("/<name>/<int:number>")
def show(name: str, number: int | None = None) -> str:
    """Show a table's form, one entry's form, or the entries with a form that adds one."""
    return render_template("settings_form.html", form=_requested_form(name, number))


@blueprint.post("/<name>")
@blueprint.post("/<name>/<int:number>")
def submit(name: str, number: int | None = None) -> ResponseReturnValue:
    """Save a filled-in form, after a preview where it needs one. With `back`, return from the preview."""
    form = _requested_form(name, number)
    if not form.fields:
        abort(404)
    if "back" in request.form:
        return show(name, number)
    return save_form(form) or _redirect_after(form)


@blueprint.post("/<name>/<int:number>/remove")
def remove(name: str, number: int) -> ResponseReturnValue:
    """Remove an entry, such as a zone or a recipient, after a preview where it needs one."""
    form = _requested_form(name, number)
    return save_form(form, is_removal=True) or _redirect_after(form)


@blueprint.post("/recipients/<int:number>/test")
def send_test(number: int) -> ResponseReturnValue:
    """Send one recipient a test message, and say whether each address took it."""
    form = _requested_form("recipients", number)
    _require_same_version(form)
    site_of_one_recipient = form.file.site.model_copy(
        update={"recipients": (form.file.site.recipients[number - 1],)}
    )
    faults = send_test_messages(replace(current_workspace(), site=site_of_one_recipient))
    if failures := [
        say("The test message did not reach {name}: {cause}.", name=verbatim(name), cause=verbatim(fault))
        for name, fault in faults.items()
        if fault
    ]:
        raise InputError(joined(failures, "\n"))
    flash_notice(say("The test message to {name} was accepted. Ask whether it arrived.", name=form.name))
    return _redirect_after(form)


def save_form(form: SettingsForm, is_removal: bool = False) -> str | None:
    """Save the form that was sent and put it in force; or return the preview, to be confirmed first."""
    author, workspace = form_author(), current_workspace()
    _require_same_version(form)
    edits = [TableEdit(form.path, None)] if is_removal else form.edits(request.form)
    if not edits:
        flash_notice(say("Nothing was changed."))
        return None
    proposal = site_file.propose_edits(workspace, form.file, edits)
    if preview_page := _preview_page(form, proposal, is_removal):
        return preview_page
    was_first_start = is_first_start(workspace)
    workspace = site_file.save_settings(workspace, proposal, author)
    current_app.config["SET_WORKSPACE"](workspace)
    if was_first_start:
        continue_first_start(workspace)
    if proposal.before.site.language != workspace.site.language:
        session.pop("language", None)
    flash_notice(say("The settings are saved, and in force."))
    run_cycle(workspace, will_run_again=True)
    return None


def _require_same_version(form: SettingsForm) -> None:
    """Refuse a form whose values have changed in the file since it was shown."""
    if request.form.get("version", "") != form.version:
        raise InputError(CHANGED_MEANWHILE)


def _preview_page(form: SettingsForm, proposal: SettingsProposal, is_removal: bool) -> str | None:
    """Return the page that asks to confirm a change, or None if it needs no confirmation or has one.

    A confirmation holds only for the very change that was shown, on the data that it was shown for.
    """
    tables = {change.path[0] for change in proposal.changes}
    affects_levels, changes_time_zone = not tables.isdisjoint(TABLES_AFFECTING_LEVELS), "timezone" in tables
    if not (affects_levels or changes_time_zone) or not preview.has_readings(current_workspace()):
        return None
    digest = keyed_digest(
        proposal.before.text, proposal.after.text, preview.data_version(current_workspace())
    )
    if request.form.get("previewed") == digest:
        return None
    resent_keys = ["version", "who", "page"]
    resent_keys += [field.key for field in form.fields if field.widget != "secret"]
    return render_template(
        "settings_preview.html",
        form=form,
        change_descriptions=[change.description for change in proposal.changes],
        preview=preview.preview_change(current_workspace(), proposal) if affects_levels else None,
        changes_time_zone=changes_time_zone,
        is_removal=is_removal,
        preview_digest=digest,
        is_repeated="previewed" in request.form,
        hidden_fields=[(key, text) for key in resent_keys for text in request.form.getlist(key)],
    )


def _redirect_after(form: SettingsForm) -> ResponseReturnValue:
    """Go to the page that follows a saved form: its step of the first start, its list, or the index."""
    name = form.spec.name
    if name in STEPS_WITH_ENTRIES and is_first_start(current_workspace()):
        return redirect(url_for("first_start.show_step", name=name))
    return redirect(
        url_for("settings.index") if form.spec.shape == "single" else url_for("settings.show", name=name)
    )
