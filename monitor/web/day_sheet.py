"""Type a round of readings, see what they mean, and store them."""

import re
from itertools import count, takewhile

from flask import Blueprint, g, render_template, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug.datastructures import MultiDict

from monitor import clock
from monitor.errors import InputError
from monitor.kinds import KINDS
from monitor.phrases import say
from monitor.project.editing.day_sheet import DaySheet, ReadingLine
from monitor.project.editing.typed_values import MODES
from monitor.project.status.listings import due_rows
from monitor.project.status.snapshot import Snapshot, snapshot
from monitor.terms import DAY_S
from monitor.web.actions import analysed
from monitor.web.context import localiser, person, t, workspace

day_sheet = Blueprint("day_sheet", __name__)

SPARE_LINES = 3  # for new points


@day_sheet.get("/day")
def blank() -> str:
    """Show the sections that are due; or those asked for; or with `all`, every one that is not closed."""
    state = snapshot(workspace())
    ids = request.args.getlist("section", type=int) or [row["section_id"] for row in due_rows(state)]
    time = request.args.get("time") or localiser().time(clock.now_s() / DAY_S).replace(" ", "T")
    sheet = DaySheet.blank(state, _known(state, ids), clock.parse(time, workspace().zone))
    return _page(sheet, MultiDict({"time": time}))


@day_sheet.post("/day")
def send() -> ResponseReturnValue:
    """Check what was typed. Store it once the sender has seen that very check, and confirmed its queries."""
    state, form, sheet = snapshot(workspace()), request.form, None
    try:
        sheet = _typed_sheet(state, clock.parse(form.get("time", ""), workspace().zone))
        if "all" in form:
            return _page(sheet, form)
        sheet.check()
        if "store" not in form:
            return _page(sheet, form, is_checked=True)
        if form.get("checked") != sheet.digest:
            g.problem = t("Something has changed since the check. Look it over, and store again.")
        elif {line.confirmation for line in sheet.filled if line.queries} - {*form.getlist("confirmed")}:
            g.problem = t("Nothing is stored yet. Correct each queried number, or confirm it.")
        else:
            return _store(sheet)
        return _page(sheet, form, is_checked=True), 400
    except InputError as error:
        g.problem = localiser().tell(error.phrase)
        return _page(sheet or _typed_sheet(state, clock.now_s()), form), 400


def _store(sheet: DaySheet) -> ResponseReturnValue:
    summary = sheet.store(person())
    stored = say(
        "Stored. New readings: {added}. Corrected: {corrected}. Positions: {positions}.",
        added=summary.added,
        corrected=len(summary.corrections),
        positions=summary.face_positions,
    )
    return analysed(url_for("overview.index"), stored, *summary.warnings)


def _known(state: Snapshot, ids: list[int]) -> list[int]:
    """Return those of these sections that exist; with `all`, also every other that is not closed."""
    if "all" in request.values:
        ids = ids + [
            id_ for id_ in state.places.sections if not (id_ in state.briefs and state.briefs[id_].closed)
        ]
    return [id_ for id_ in ids if id_ in state.places.sections]


def _new_lines(form: MultiDict[str, str]) -> list[str]:
    return list(takewhile(lambda name: name in form, (f"new-{number}" for number in count())))


def _typed_sheet(state: Snapshot, time_s: int) -> DaySheet:
    form = request.form
    sheet = DaySheet.blank(state, _known(state, form.getlist("section", type=int)), time_s)
    for name in _new_lines(form):
        drive, section, point, kind = (
            form.get(f"{name}-{key}", "") for key in ("drive", "section", "point", "kind")
        )
        if (form[name] + section + point).strip():
            sheet.add_point(name, drive, section, point, kind)
    for line in (*sheet.readings, *sheet.faces):
        line.text = form.get(line.name, "")
        if isinstance(line, ReadingLine):
            line.mode = next((mode for mode in MODES if mode == form.get(f"{line.name}-mode")), line.mode)
    known = {line.name for line in (*sheet.readings, *sheet.faces)}
    sheet.unplaced = [
        text
        for name, text in form.items()
        if re.fullmatch(r"point-\d+", name) and name not in known and text.strip()
    ]
    return sheet


def _page(sheet: DaySheet, typed: MultiDict[str, str], is_checked: bool = False) -> str:
    new = {line.name: line for line in sheet.readings if line.is_new}
    used = max((int(name.partition("-")[2]) + 1 for name in new), default=0)
    sections: dict[int, list[ReadingLine]] = {}
    for line in (line for line in sheet.readings if not line.is_new):
        sections.setdefault(line.section.id, []).append(line)
    return render_template(
        "day_sheet.html",
        state=sheet.state,
        sheet=sheet,
        typed=typed,
        is_checked=is_checked,
        sections=sections,
        new_lines={name: new.get(name) for name in (f"new-{at}" for at in range(used + SPARE_LINES))},
        drives=sheet.drives,
        kinds={kind: localiser().term(kind) for kind in KINDS},
    )
