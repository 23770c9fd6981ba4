"""The day sheet: type a round of readings, see what they mean, and store them."""

import re
from itertools import count, takewhile

from flask import Blueprint, render_template, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug.datastructures import MultiDict

from monitor import clock
from monitor.errors import InputError
from monitor.kinds import KINDS
from monitor.phrases import Phrase, say
from monitor.project.editing.day_sheet import DaySheet, ReadingBox
from monitor.project.editing.typed_values import MODES
from monitor.project.status.listings import due_rows
from monitor.project.status.snapshot import Snapshot, snapshot
from monitor.terms import DAY_S
from monitor.web.context import current_localiser, current_workspace, form_author
from monitor.web.feedback import analyse_and_redirect, show_error

blueprint = Blueprint("day_sheet", __name__)

SPARE_LINES = 3  # for new points


@blueprint.get("/day")
def show() -> str:
    """Show a blank sheet of the sections that are due; or those asked for; or with `all`, every open one."""
    workspace = current_workspace()
    state = snapshot(workspace)
    wanted_ids = request.args.getlist("section", type=int) or [row["section_id"] for row in due_rows(state)]
    time = request.args.get("time") or current_localiser().time(clock.now_s() / DAY_S).replace(" ", "T")
    sheet = DaySheet.blank(state, _section_ids(state, wanted_ids), clock.parse(time, workspace.zone))
    return _sheet_page(sheet, MultiDict({"time": time}))


@blueprint.post("/day")
def submit() -> ResponseReturnValue:
    """Check what was typed. Store it once the sender has seen that very check, and confirmed its queries."""
    workspace, form, sheet = current_workspace(), request.form, None
    state = snapshot(workspace)
    try:
        sheet = _sheet_from_form(state, clock.parse(form.get("time", ""), workspace.zone))
        if "all" in form:
            return _sheet_page(sheet, form)
        sheet.check()
        if "store" not in form:
            return _sheet_page(sheet, form, is_checked=True)
        if refusal := _reason_not_to_store(sheet):
            show_error(refusal)
            return _sheet_page(sheet, form, is_checked=True), 400
        return _store(sheet)
    except InputError as error:
        show_error(error.phrase)
        return _sheet_page(sheet or _sheet_from_form(state, clock.now_s()), form), 400


def _reason_not_to_store(sheet: DaySheet) -> Phrase | None:
    if request.form.get("checked") != sheet.digest:
        return say("Something has changed since the check. Look it over, and store again.")
    confirmed = request.form.getlist("confirmed")
    if any(line.queries and line.confirmation not in confirmed for line in sheet.filled):
        return say("Nothing is stored yet. Correct each queried number, or confirm it.")
    return None


def _store(sheet: DaySheet) -> ResponseReturnValue:
    summary = sheet.store(form_author())
    notice = say(
        "Stored. New readings: {added}. Corrected: {corrected}. Positions: {positions}.",
        added=summary.added,
        corrected=len(summary.corrections),
        positions=summary.face_positions,
    )
    return analyse_and_redirect(url_for("overview.index"), notice, *summary.warnings)


def _section_ids(state: Snapshot, wanted_ids: list[int]) -> list[int]:
    """Return those of the wanted sections that exist; with `all`, also every other that is not closed."""
    section_ids = [section_id for section_id in wanted_ids if section_id in state.places.sections]
    if "all" in request.values:
        closed_ids = {section_id for section_id, summary in state.summaries.items() if summary.closed}
        section_ids += [section_id for section_id in state.places.sections if section_id not in closed_ids]
    return section_ids


def _new_line_name(index: int) -> str:
    return f"new-{index}"


def _sheet_from_form(state: Snapshot, time_s: int) -> DaySheet:
    """Return the sheet with what was typed in its lines, not yet checked."""
    form = request.form
    sheet = DaySheet.blank(state, _section_ids(state, form.getlist("section", type=int)), time_s)
    for name in takewhile(lambda name: name in form, map(_new_line_name, count())):
        drive, section, point, kind = (
            form.get(f"{name}-{key}", "") for key in ("drive", "section", "point", "kind")
        )
        if (form[name] + section + point).strip():
            sheet.add_point(name, drive, section, point, kind)
    for line in (*sheet.readings, *sheet.faces):
        line.text = form.get(line.name, "")
        if isinstance(line, ReadingBox):
            line.mode = next((mode for mode in MODES if mode == form.get(f"{line.name}-mode")), line.mode)
    # A point may have been merged or moved since the sheet was opened. Its number must not vanish unsaid.
    line_names = {line.name for line in (*sheet.readings, *sheet.faces)}
    sheet.orphaned_texts = [
        text
        for name, text in form.items()
        if re.fullmatch(r"point-\d+", name) and name not in line_names and text.strip()
    ]
    return sheet


def _sheet_page(sheet: DaySheet, typed: MultiDict[str, str], is_checked: bool = False) -> str:
    new_lines = {line.name: line for line in sheet.readings if line.is_new}
    used_count = max((int(name.partition("-")[2]) + 1 for name in new_lines), default=0)
    lines_by_section: dict[int, list[ReadingBox]] = {}
    for line in sheet.readings:
        if not line.is_new:
            lines_by_section.setdefault(line.section.id, []).append(line)
    return render_template(
        "day_sheet.html",
        state=sheet.state,
        sheet=sheet,
        typed=typed,
        is_checked=is_checked,
        lines_by_section=lines_by_section,
        new_lines={
            name: new_lines.get(name) for name in map(_new_line_name, range(used_count + SPARE_LINES))
        },
        drives=sheet.drives,
        kind_labels={kind: current_localiser().term(kind) for kind in KINDS},
    )
