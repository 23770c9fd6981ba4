"""Type an event, such as added support. For a replaced target, say what it does to the totals."""

from zoneinfo import ZoneInfo

from monitor import clock
from monitor.errors import InputError
from monitor.ingest.batch import Batch, EventRow
from monitor.phrases import Phrase, say, term
from monitor.project.editing.signature import require_signature
from monitor.project.editing.typed_entries import PlaceNames, entry_time_s, store_typed
from monitor.project.importing.point_record import load_records
from monitor.project.importing.summary import ImportSummary
from monitor.project.importing.total_changes import LEAST_SHIFT_MM
from monitor.project.workspace import Workspace
from monitor.store.places import Places, PointPlace, SectionPlace
from monitor.store.series import StoredSeries, load_series
from monitor.terms import DAY_S, EVENT_KINDS


def add_event(
    workspace: Workspace, where: PlaceNames, kind: str, *, who: str, why: str, time: str | None = None
) -> ImportSummary:
    """Record an event at a section, or at one of its points. The summary says what a new target does."""
    require_signature(who, why)
    if kind not in EVENT_KINDS:
        message = say("'{kind}' is no kind of event.", kind=kind)
        raise InputError(message.with_hint(say("The kinds are {kinds}.", kinds=", ".join(EVENT_KINDS))))
    time_s = entry_time_s(time, workspace.zone)
    with workspace.database.reading() as db:
        places = Places(db)
        section, point = _event_place(places, where)
    point_name = point.name if point else ""
    row = EventRow(
        drive=section.drive, section=section.name, point=point_name, time_s=time_s, kind=kind, note=why
    )
    subject = say(
        "{place}: {event} at {time}",
        place=f"{section.name} {point_name}".strip(),
        event=term(kind),
        time=clock.minute_text(time_s, workspace.zone),
    )
    batch, is_replacement = Batch.from_rows(events=[row]), kind == "target_replaced"
    if is_replacement:
        batch.warnings += replacement_warnings(workspace, where, time)
    summary = store_typed(workspace, batch, "typed event", subject, who, why)
    if is_replacement:
        with workspace.database.reading() as db:
            series_by_point = load_series(db, [section.id])
        summary.warnings += [
            _describe_new_zero(places.point_label(point_id), series, time_s, workspace.zone)
            for point_id, series in series_by_point.items()
            if point is None or point.id == point_id
        ]
    return summary


def replacement_warnings(workspace: Workspace, where: PlaceNames, time: str | None) -> list[Phrase]:
    """Return a warning for each total that would fall if its target were recorded as replaced at a time."""
    time_s = entry_time_s(time, workspace.zone)
    with workspace.database.reading() as db:
        places = Places(db)
        section, point = _event_place(places, where)
        records = load_records(db, places, [section.id])
    warnings = []
    for point_id, record in records.items():
        if point is not None and point.id != point_id:
            continue
        old_mm, new_mm = record.total_mm[-1], record.last_mm_if_replaced(time_s)
        if abs(old_mm) - abs(new_mm) >= LEAST_SHIFT_MM:
            warnings.append(
                say(
                    "The total of {point} falls from {old:.1f} to {new:.1f} mm, as the step to the "
                    "new target's first reading no longer counts. That can end an alarm. It is right only if "
                    "the ground did not make that step.",
                    point=places.point_label(point_id),
                    old=old_mm,
                    new=new_mm,
                )
            )
    return warnings


def _event_place(places: Places, where: PlaceNames) -> tuple[SectionPlace, PointPlace | None]:
    """Return the section, and the point if one is named. The section is then the one that it is now in."""
    drive, section_name, point_name = where
    section = places.section(section_name, drive)
    if not point_name:
        return section, None
    point = places.point(section, point_name)
    return places.sections[point.section_id], point


def _describe_new_zero(point_label: str, series: StoredSeries, replaced_s: int, zone: ZoneInfo) -> Phrase:
    """Return which reading is a new target's zero, if one is stored, and what the total now is."""
    # A zero reading with only a date can be up to a day before the replacement.
    zeros = [index for index in series.rezero_indices if series.time_s[index] > replaced_s - DAY_S]
    if zeros and (series.time_s[zeros[-1]] >= replaced_s or series.amount_mm[zeros[-1]] == 0):
        return say(
            "{point}: the reading of {time} is the new target's zero. The total is now {total:.1f} mm.",
            point=point_label,
            time=clock.minute_text(series.time_s[zeros[-1]], zone),
            total=series.value_mm[-1],
        )
    return say(
        "{point}: the total is {total:.1f} mm, read at {time}. The new target's first reading carries it on. "
        "If that reading is already stored, undo this and give a time just before it.",
        point=point_label,
        time=clock.minute_text(series.time_s[-1], zone),
        total=series.value_mm[-1],
    )
