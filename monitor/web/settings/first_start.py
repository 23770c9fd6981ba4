"""The steps of the first start. They are the settings' own forms, in the order in which a site needs them."""

from itertools import pairwise

from flask import Blueprint, abort, redirect, render_template, request, session, url_for
from flask.typing import ResponseReturnValue

from monitor.phrases import LANGUAGES, say
from monitor.project.configuration.first_start import end_first_start, is_first_start
from monitor.web.context import localiser, may_change, need_engineer, workspace
from monitor.web.settings.pages import STEPS_WITH_ENTRIES, blank_form, form_page, take
from monitor.web.settings.parts import FIRST_STEP, PARTS

first_start = Blueprint("first_start", __name__, url_prefix="/start")

STEPS = {
    "site": say("Site"),
    "drives": say("Drives"),
    "zones": say("Zones and limits"),
    "recipients": say("Recipients"),
    "file": say("First file"),
}


@first_start.before_app_request
def lead_there() -> ResponseReturnValue | None:
    """Send an engineer from the overview of a project that is not yet set up to the step they were at."""
    if request.path == "/" and may_change() and is_first_start(workspace()):
        return redirect(url_for("first_start.step", name=session.get("step", "site")))
    return None


@first_start.get("/<name>")
def step(name: str) -> ResponseReturnValue:
    """Show one step."""
    need_engineer()
    if name not in STEPS:
        abort(404)
    if not is_first_start(workspace()):
        return redirect(url_for("settings.index"))
    if "step" not in session:
        session.setdefault("language", _browsers_language())
    session["step"] = name
    shared = {"steps": STEPS, "step": name, "following": dict(pairwise(STEPS)).get(name)}
    if name == "file":
        return render_template("first_start.html", **shared)
    if name in STEPS_WITH_ENTRIES:
        return form_page("first_start.html", blank_form(PARTS[name]), **shared)
    is_saved = "site_is_saved" in session
    return form_page(
        "first_start.html",
        blank_form(FIRST_STEP),
        proposed={} if is_saved else {"language": localiser().language},
        **shared,
    )


@first_start.post("/site")
def save_site() -> ResponseReturnValue:
    """Take the first step's form, and go on to the next."""
    form = blank_form(FIRST_STEP)
    if not is_first_start(workspace()):
        return redirect(url_for("settings.index"))
    take(form)
    session.update(site_is_saved=True, language=workspace().site.language)
    return redirect(url_for("first_start.step", name="drives"))


@first_start.post("/leave")
def leave() -> ResponseReturnValue:
    """End the first start without a file."""
    need_engineer()
    end_first_start(workspace())
    return redirect("/")


def _browsers_language() -> str:
    wanted = (tag.replace("_", "-").partition("-")[0].lower() for tag in request.accept_languages.values())
    return next((code for code in wanted if code in LANGUAGES), workspace().site.language)
