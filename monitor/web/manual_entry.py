"""The forms that record one reading or one event. A whole round of readings is typed on the day sheet."""

from typing import get_args

from flask import Blueprint, request, url_for
from flask.typing import ResponseReturnValue

from monitor.phrases import say
from monitor.project.editing import events, readings, signature
from monitor.project.editing.typed_entries import PlaceNames
from monitor.project.editing.typed_values import typed_number
from monitor.project.status.snapshot import snapshot
from monitor.web.context import current_workspace, form_author, form_reason
from monitor.web.feedback import analyse_and_redirect, confirmation_page

blueprint = Blueprint("manual_entry", __name__)


@blueprint.post("/readings")
def add_reading() -> ResponseReturnValue:
    """Store one total at once. Scripts may use this; the pages use the day sheet, which checks first."""
    form = request.form
    summary = readings.add_reading(
        current_workspace(),
        _named_point(),
        typed_number(form.get("value_mm", "")),
        who=form_author(),
        face_distance_m=_optional_number("face_distance_m"),
        time=form.get("time") or None,
        kind=form.get("kind") or None,
        zero=next((zero for zero in get_args(readings.Zero) if zero == form.get("zero")), None),
    )
    return analyse_and_redirect(
        _section_url(), say("The reading is stored."), *summary.corrections, *summary.warnings
    )


@blueprint.post("/events")
def add_event() -> ResponseReturnValue:
    """Record an event. A replaced target that takes movement out of a total must be confirmed first."""
    workspace, form = current_workspace(), request.form
    event_kind, time = form.get("kind", ""), form.get("time") or None
    is_from_page = bool(form.get("page"))  # a script cannot be asked to confirm
    if event_kind == "target_replaced" and is_from_page and "confirmed" not in form:
        signature.require_signature(form_author(), form_reason())
        if warnings := events.replacement_warnings(workspace, _named_point(), time):
            return confirmation_page(say("The target is recorded as replaced."), warnings, _section_url())
    summary = events.add_event(
        workspace, _named_point(), event_kind, who=form_author(), why=form_reason(), time=time
    )
    return analyse_and_redirect(_section_url(), say("The change is logged."), *summary.warnings)


def _optional_number(field_name: str) -> float | None:
    text = request.form.get(field_name, "").strip()
    return typed_number(text) if text else None


def _named_point() -> PlaceNames:
    return request.form.get("drive", ""), request.form.get("section", ""), request.form.get("point", "")


def _section_url() -> str:
    drive, section_name, _ = _named_point()
    section = snapshot(current_workspace()).places.section(section_name, drive)
    return url_for("sections.show", section_id=section.id)
