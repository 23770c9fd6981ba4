"""Type one reading."""

import math

from monitor import clock
from monitor.chainage import normalise_text
from monitor.errors import InputError
from monitor.ingest.batch import Batch, ReadingRow
from monitor.kinds import KINDS
from monitor.phrases import say
from monitor.project.editing.typed_entries import PlaceNames, entry_time_s, store_typed
from monitor.project.editing.typed_values import Zero, choose_zero, describe_chosen_zero
from monitor.project.importing.point_record import PointRecord, load_records
from monitor.project.importing.summary import ImportSummary
from monitor.project.workspace import Workspace
from monitor.store.places import Places, PointPlace, SectionPlace


def add_reading(
    workspace: Workspace,
    where: PlaceNames,
    value_mm: float,
    *,
    who: str,
    why: str = "",
    time: str | None = None,
    kind: str | None = None,
    face_distance_m: float | None = None,
    accept: bool = False,
    zero: Zero | None = None,
) -> ImportSummary:
    """Store one typed total, in mm and positive closing. With a kind, the point is made if it is new.

    After a target was replaced, `zero` says which target the number counts from. The summary gives the total.
    """
    if not all(math.isfinite(number) for number in (value_mm, face_distance_m or 0)):
        raise InputError(say("A reading must be a number."))
    section, record = _load_point(workspace, where, kind)
    time_s = entry_time_s(time, workspace.zone)
    earlier = record.before(time_s)
    mode = choose_zero(earlier, value_mm, zero)
    value = earlier.resolve(mode, value_mm, time_s)
    # The names go in as typed, so that a former name is followed and checked as in a file.
    drive_name, section_name, point_name = where
    row = ReadingRow(
        drive=drive_name,
        section=section_name,
        point=point_name,
        kind=record.point.kind,
        time_s=time_s,
        amount_mm=value.amount_mm,
        basis=int(value.basis),
        raw_value=value_mm,
        face_distance_m=math.nan if face_distance_m is None else face_distance_m,
    )
    batch = Batch.from_rows(readings=[row])
    if earlier.new_target_s is not None:
        batch.warnings.append(describe_chosen_zero(mode, value_mm, value.total_mm))
    subject = say(
        "{point} = {value:g} mm at {time}",
        point=f"{section.name} {record.point.name}",
        value=value_mm,
        time=clock.minute_text(time_s, workspace.zone),
    )
    return store_typed(workspace, batch, "typed reading", subject, who, why, accept)


def _load_point(
    workspace: Workspace, where: PlaceNames, kind: str | None
) -> tuple[SectionPlace, PointRecord]:
    """Return a point's section and record. With a kind they may be new, and then have the id 0."""
    drive, section_name, point_name = where
    if kind is not None and not (
        kind in KINDS and normalise_text(section_name) and normalise_text(point_name)
    ):
        message = say("A new point needs a section, a name and a kind.")
        raise InputError(message.with_hint(say("The kinds are {kinds}.", kinds=", ".join(KINDS))))
    with workspace.database.reading() as db:
        places = Places(db)
        if kind is None:
            point = places.point(places.section(section_name, drive), point_name)
        else:
            section = places.find_section(section_name, drive) or SectionPlace(0, drive, section_name, None)
            existing = places.find_point(section.id, point_name)
            if existing is None or existing.kind != kind:
                return section, PointRecord(PointPlace(0, section.id, point_name, kind, None))
            point = existing
        record = load_records(db, places, [point.section_id]).get(point.id, PointRecord(point))
    return places.sections[point.section_id], record
