"""The forms that change things. A change to the data is analysed before the next page is shown."""

from flask import Blueprint, flash, redirect, request, url_for
from flask.typing import ResponseReturnValue

from monitor import clock
from monitor.errors import InputError
from monitor.project import closing, editing, responding
from monitor.project.cycle import run_cycle
from monitor.project.snapshot import snapshot
from monitor.web.context import person, t, voice, workspace

actions = Blueprint("actions", __name__)


def _number(field: str) -> float | None:
    text = request.form.get(field, "").strip()
    try:
        return float(text) if text else None
    except ValueError:
        raise InputError(t("'{text}' is not a number.", text=text)) from None


def _where() -> tuple[str, str, str]:
    return request.form.get("drive", ""), request.form.get("section", ""), request.form.get("point", "")


def _analysed(told: str, section_id: int | None = None) -> ResponseReturnValue:
    run_cycle(workspace(), patient=True)
    flash(told[:600])
    section_id = section_id or snapshot(workspace()).places.section(_where()[1], _where()[0]).id
    return redirect(url_for("pages.section", section_id=section_id))


@actions.post("/alerts/<int:alert_id>/acknowledge")
def acknowledge(alert_id: int) -> ResponseReturnValue:
    worse = responding.acknowledge(workspace(), alert_id, person(), request.form.get("note", "")).worse
    flash(t("Alert {id} is acknowledged.", id=alert_id))
    return redirect(url_for("pages.alert", alert_id=worse.id) if worse else url_for("pages.overview"))


@actions.post("/sections/close")
def close() -> ResponseReturnValue:
    """Close the sections that the page offered, apart from any that have been read since."""
    offered = request.form.getlist("section_id", type=int)
    if stale := [id_ for id_ in snapshot(workspace()).stale_ids if id_ in offered]:
        closing.close_sections(workspace(), stale, person(), "")
        run_cycle(workspace(), patient=True)
        flash(t("The change is logged."))
    return redirect(url_for("pages.overview"))


@actions.post("/alerts/<int:alert_id>/silence")
def silence(alert_id: int) -> ResponseReturnValue:
    until_s = clock.parse(request.form.get("until", ""), workspace().zone)
    responding.silence(workspace(), alert_id, until_s, person(), request.form.get("why", ""))
    return redirect(url_for("pages.alert", alert_id=alert_id))


@actions.post("/readings")
def add_reading() -> ResponseReturnValue:
    if (value_mm := _number("value_mm")) is None:
        raise InputError(t("'{text}' is not a number.", text=""))
    summary = editing.add_reading(
        workspace(),
        _where(),
        value_mm,
        who=person(),
        face_distance_m=_number("face_distance_m"),
        why="",
        time=request.form.get("time") or None,
        kind=request.form.get("kind") or None,
    )
    return _analysed(
        " ".join([t("The reading is stored."), *map(voice().tell, [*summary.corrections, *summary.warnings])])
    )


@actions.post("/sections/<int:section_id>/exclude")
def exclude(section_id: int) -> ResponseReturnValue:
    why, excluded = request.form.get("why", ""), "restore" not in request.form
    if not (ids := request.form.getlist("reading", type=int)):
        raise InputError(t("Tick a reading first."))
    for reading_id in ids:
        editing.set_excluded(workspace(), reading_id, excluded, person(), why)
    return _analysed(t("The change is logged."), section_id)


@actions.post("/events")
def add_event() -> ResponseReturnValue:
    form = request.form.get
    editing.add_event(
        workspace(), _where(), form("kind", ""), who=person(), why=form("why", ""), time=form("time") or None
    )
    return _analysed(t("The change is logged."))
