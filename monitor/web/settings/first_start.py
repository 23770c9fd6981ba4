"""The steps of the first start. They are the settings' own forms, in the order in which a site needs them."""

from itertools import pairwise

from flask import Blueprint, abort, redirect, render_template, request, session, url_for
from flask.typing import ResponseReturnValue

from monitor.phrases import LANGUAGES, say
from monitor.project.configuration.first_start import end_first_start, is_first_start
from monitor.web.context import current_localiser, current_workspace, may_change, require_engineer
from monitor.web.settings.form_specs import FIRST_START_SPEC, FORM_SPECS
from monitor.web.settings.views import load_form, save_form

blueprint = Blueprint("first_start", __name__, url_prefix="/start")

STEPS = {
    "site": say("Site"),
    "drives": say("Drives"),
    "zones": say("Zones and limits"),
    "recipients": say("Recipients"),
    "file": say("First file"),
}


@blueprint.before_app_request
def redirect_to_setup() -> ResponseReturnValue | None:
    """Send an engineer from the overview of a project that is not yet set up to the step they were at."""
    if request.path == "/" and may_change() and is_first_start(current_workspace()):
        return redirect(url_for("first_start.show_step", name=session.get("step", "site")))
    return None


@blueprint.get("/<name>")
def show_step(name: str) -> ResponseReturnValue:
    """Show one step: the site's form, a list of entries with a form that adds one, or the first upload."""
    require_engineer()
    if name not in STEPS:
        abort(404)
    if not is_first_start(current_workspace()):
        return redirect(url_for("settings.index"))
    if "step" not in session:
        session.setdefault("language", _browser_language())
    session["step"] = name
    spec = FIRST_START_SPEC if name == "site" else FORM_SPECS.get(name)
    suggests_language = name == "site" and "site_is_saved" not in session
    return render_template(
        "first_start.html",
        steps=STEPS,
        step=name,
        next_step=dict(pairwise(STEPS)).get(name),
        form=load_form(spec) if spec else None,
        suggested_values={"language": current_localiser().language} if suggests_language else {},
    )


@blueprint.post("/site")
def save_site() -> ResponseReturnValue:
    """Save the first step's form, and go on to the next step."""
    form = load_form(FIRST_START_SPEC)
    if not is_first_start(current_workspace()):
        return redirect(url_for("settings.index"))
    save_form(form)
    session.update(site_is_saved=True, language=current_workspace().site.language)
    return redirect(url_for("first_start.show_step", name="drives"))


@blueprint.post("/leave")
def leave() -> ResponseReturnValue:
    """End the first start without a file."""
    require_engineer()
    end_first_start(current_workspace())
    return redirect("/")


def _browser_language() -> str:
    """Return the first of the browser's languages that has a catalogue, or else the site's."""
    wanted = (tag.replace("_", "-").partition("-")[0].lower() for tag in request.accept_languages.values())
    return next((code for code in wanted if code in LANGUAGES), current_workspace().site.language)
