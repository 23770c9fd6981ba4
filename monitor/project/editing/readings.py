"""Changes to the data by hand. Each is logged with who made it and why, and each can be undone."""

import math
from collections.abc import Sequence
from typing import Any, Literal

import pandas as pd

from monitor import clock
from monitor.chainage import tidy
from monitor.errors import InputError
from monitor.ingest.batch import Batch
from monitor.kinds import KINDS
from monitor.phrases import Phrase, joined, say, term
from monitor.project.editing.total_changes import LEAST_SHIFT_MM, shifted_totals
from monitor.project.editing.typed_values import SURVEY_NOISE_MM, Mode, PointRecord, load_records
from monitor.project.importing.holding import clear_settled, reopen
from monitor.project.importing.options import Attendance, ImportOptions
from monitor.project.importing.storing import Arrival, store
from monitor.project.importing.summary import ImportSummary
from monitor.project.workspace import Workspace
from monitor.store import audit, held, imports, provenance
from monitor.store.places import Places, PointPlace, SectionPlace
from monitor.store.series import StoredSeries, load_series, totals_mm
from monitor.terms import DAY_S, EVENT_KINDS, Basis

DAYS_MOVEMENT_MM = 5.0  # a larger step, or zeros nearer than this, could count from either zero

Where = tuple[str, str, str]  # the drive, the section and the point
Zero = Literal["first", "new"]  # the target from which a typed number counts


def require_signature(who: str, why: str | None = None) -> None:
    """Refuse a change that has no name to it; or no reason, where one is passed."""
    if why is not None and not (who.strip() and why.strip()):
        raise InputError(say("Give your name and the reason: the change is logged with both."))
    if not who.strip():
        raise InputError(say("Give your name: the change is logged with it."))


def store_typed(
    workspace: Workspace, batch: Batch, action: str, subject: Phrase, who: str, why: str, accept: bool = False
) -> ImportSummary:
    """Store what a person typed as an import of its own, and log it."""
    batch.understand("", subject)
    options = ImportOptions(strict=True, accept=accept, attendance=Attendance.PERSON)
    return store(workspace, batch, Arrival(action, who, why=why), options)


def _time_s(workspace: Workspace, time: str | None) -> int:
    return clock.parse(time, workspace.zone) if time else clock.now_s()


def _find(workspace: Workspace, where: Where, kind: str | None = None) -> tuple[SectionPlace, PointRecord]:
    """Return a point's section and record. With a kind, the point need not exist."""
    drive, section_name, name = where
    if kind is not None and not (kind in KINDS and tidy(section_name) and tidy(name)):
        told = say("A new point needs a section, a name and a kind.")
        raise InputError(told.hinted(say("The kinds are {kinds}.", kinds=", ".join(KINDS))))
    with workspace.database.reading() as db:
        places = Places(db)
        if kind is None:
            point = places.point(places.section(section_name, drive), name)
        else:
            section = places.find_section(section_name, drive) or SectionPlace(0, drive, section_name, None)
            found = places.find_point(section.id, name)
            if found is None or found.kind != kind:
                return section, PointRecord(PointPlace(0, section.id, name, kind, None))
            point = found
        record = load_records(db, places, [point.section_id]).get(point.id, PointRecord(point))
    return places.sections[point.section_id], record


def add_reading(
    workspace: Workspace,
    where: Where,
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
    """Store one typed total. A kind makes a point that is not there yet.

    After a target was replaced, `zero` says which target the number counts from. The summary tells the total.
    """
    if not all(math.isfinite(number) for number in (value_mm, face_distance_m or 0)):
        raise InputError(say("A reading must be a number."))
    (section, record), time_s = _find(workspace, where, kind), _time_s(workspace, time)
    earlier, batch = record.before(time_s), Batch()
    mode = _counted_from(earlier, value_mm, zero)
    value = earlier.value(mode, value_mm, time_s)
    if earlier.new_target_s is not None:
        batch.warnings.append(_which_zero(mode, value_mm, value.total_mm))
    # The names go in as typed, so that a former name is followed and checked as in a file.
    row: dict[str, Any] = dict(zip(("drive", "section", "point"), where, strict=True)) | {"time_s": time_s}
    row |= {"kind": record.point.kind, "raw_value": value_mm}
    row |= {"amount_mm": value.amount_mm, "basis": int(value.basis)}
    row["face_distance_m"] = math.nan if face_distance_m is None else face_distance_m
    batch.readings.append(pd.DataFrame([row]))
    subject = say(
        "{point} = {value:g} mm at {time}",
        point=f"{section.name} {record.point.name}",
        value=value_mm,
        time=clock.shown(time_s, workspace.zone),
    )
    return store_typed(workspace, batch, "typed reading", subject, who, why, accept)


def _counted_from(earlier: PointRecord, value_mm: float, zero: Zero | None) -> Mode:
    """Return the zero that a typed number counts from.

    Counting from the new target gives the larger total. So once that target has its zero, a number is taken
    as the total only where it is the very next reading and carries the total on, or follows such a one.
    """
    if earlier.new_target_s is None or earlier.last_mm is None:
        if zero == "new":
            raise InputError(say("No new target is recorded for this point by then."))
        return "total"
    if zero:
        return "total" if zero == "first" else "new_target"
    total_mm, own_mm = earlier.last_mm, earlier.new_target_mm or 0.0
    beyond_mm = math.copysign(1, total_mm - own_mm) * (value_mm - total_mm)
    if abs(value_mm - own_mm) <= abs(value_mm - total_mm):
        return "new_target"
    if earlier.new_target_mm is not None and earlier.basis[-1] != Basis.FIRST_ZERO:
        carries_on = -SURVEY_NOISE_MM <= beyond_mm <= DAYS_MOVEMENT_MM <= abs(total_mm - own_mm)
        return "total" if carries_on and earlier.ends_on_a_zero else "new_target"
    if beyond_mm < -SURVEY_NOISE_MM:
        told = say(
            "The target was replaced. The total was {total:.1f} mm, and the new target last read "
            "{own:.1f} mm. Say which of them {value:g} follows.",
            total=total_mm,
            own=own_mm,
            value=value_mm,
        )
        raise InputError(told.hinted(say("Give --zero first for a total, or --zero new.")))
    return "total"


def _which_zero(mode: Mode, value_mm: float, total_mm: float) -> Phrase:
    if mode == "total":
        told = say(
            "The target was replaced. {value:g} mm is taken as the total, from the first zero.",
            value=value_mm,
        )
        return told.hinted(say("If it counts from the new target, undo it and give --zero new."))
    told = say(
        "The target was replaced. {value:g} mm is counted from the new target, "
        "so the total is {total:.1f} mm.",
        value=value_mm,
        total=total_mm,
    )
    return told.hinted(say("If it is the total, undo it and give --zero first."))


def add_event(
    workspace: Workspace, where: Where, kind: str, *, who: str, why: str, time: str | None = None
) -> ImportSummary:
    """Record an event at a section, or at one of its points. The summary tells what a new target does."""
    require_signature(who, why)
    if kind not in EVENT_KINDS:
        told = say("'{kind}' is no kind of event.", kind=kind)
        raise InputError(told.hinted(say("The kinds are {kinds}.", kinds=", ".join(EVENT_KINDS))))
    time_s = _time_s(workspace, time)
    with workspace.database.reading() as db:
        section, point = _event_place(places := Places(db), where)
    row: dict[str, Any] = {"drive": section.drive, "section": section.name, "time_s": time_s}
    row |= {"kind": kind, "note": why, "point": point.name if point else ""}
    subject = say(
        "{place}: {event} at {time}",
        place=f"{section.name} {row['point']}".strip(),
        event=term(kind),
        time=clock.shown(time_s, workspace.zone),
    )
    batch = Batch(events=[pd.DataFrame([row])])
    if kind == "target_replaced":
        batch.warnings += replacement_checks(workspace, where, time)
    summary = store_typed(workspace, batch, "typed event", subject, who, why)
    if kind == "target_replaced":
        with workspace.database.reading() as db:
            series = load_series(db, [section.id])
        summary.warnings += [
            _new_zero(places.point_label(id_), one, time_s, workspace)
            for id_, one in series.items()
            if point is None or point.id == id_
        ]
    return summary


def _event_place(places: Places, where: Where) -> tuple[SectionPlace, PointPlace | None]:
    """Return the point, if one is named, and the section, which is the one that such a point is now in."""
    drive, name, point_name = where
    section = places.section(name, drive)
    point = places.point(section, point_name) if point_name else None
    return places.sections[point.section_id] if point else section, point


def replacement_checks(workspace: Workspace, where: Where, time: str | None) -> list[Phrase]:
    """Return a sentence for each total that would fall if its target were recorded as replaced at a time."""
    time_s, told = _time_s(workspace, time), []
    with workspace.database.reading() as db:
        section, point = _event_place(places := Places(db), where)
        records = load_records(db, places, [section.id])
    for record in (one for one in records.values() if point is None or point.id == one.point.id):
        new_mm = totals_mm(record.time_s, record.amount_mm, record.basis, [*record.replaced_s, time_s])[0][-1]
        if abs(record.total_mm[-1]) - abs(new_mm) >= LEAST_SHIFT_MM:
            told.append(
                say(
                    "The total of {point} falls from {old:.1f} to {new:.1f} mm, as the step to the "
                    "new target's first reading no longer counts. That can end an alarm. It is right only if "
                    "the ground did not make that step.",
                    point=places.point_label(record.point.id),
                    old=record.total_mm[-1],
                    new=new_mm,
                )
            )
    return told


def _new_zero(label: str, series: StoredSeries, replaced_s: int, workspace: Workspace) -> Phrase:
    """Return which reading is a new target's zero, and what the total now is."""
    zeros = [at for at in series.carried if series.time_s[at] > replaced_s - DAY_S]
    if zeros and (series.time_s[zeros[-1]] >= replaced_s or series.amount_mm[zeros[-1]] == 0):
        return say(
            "{point}: the reading of {time} is the new target's zero. The total is now {total:.1f} mm.",
            point=label,
            time=clock.shown(series.time_s[zeros[-1]], workspace.zone),
            total=series.value_mm[-1],
        )
    return say(
        "{point}: the total is {total:.1f} mm, read at {time}. The new target's first reading carries it on. "
        "If that reading is already stored, undo this and give a time just before it.",
        point=label,
        time=clock.shown(series.time_s[-1], workspace.zone),
        total=series.value_mm[-1],
    )


def set_excluded(
    workspace: Workspace, reading_ids: Sequence[int], excluded: bool, who: str, why: str
) -> tuple[list[Phrase], list[Phrase]]:
    """Take readings out of use, or bring them back: all of them or none.

    Return a phrase for each, and a sentence for each later total that changes with them.
    """
    require_signature(who, why)
    subjects = []
    with workspace.database.writing() as db:
        places, before = Places(db), load_series(db)
        for id_ in dict.fromkeys(reading_ids):
            if (reading := provenance.by_id(db, id_)) is None or not reading.current:
                told = say("No reading in use has the id {id}.", id=id_)
                raise InputError(told.hinted(say("'monitor readings SECTION' lists them.")))
            when = clock.shown(reading.time_s, workspace.zone)
            subject = say(
                "reading {id}: {point} at {time}",
                id=id_,
                point=places.point_label(reading.point_id),
                time=when,
            )
            if excluded and reading.excluded is not None:
                raise InputError(say("It is already excluded: {reading}.", reading=subject))
            if not excluded and reading.excluded is None:
                raise InputError(say("It is not excluded: {reading}.", reading=subject))
            provenance.set_excluded(db, id_, why if excluded else None)
            audit.record(db, clock.now_s(), who, "exclude" if excluded else "include", subject, why)
            subjects.append(subject)
        return subjects, shifted_totals(before, load_series(db), places)


def set_undone(
    workspace: Workspace, import_id: int, undone: bool, who: str, why: str, dry_run: bool = False
) -> list[Phrase]:
    """Undo an import and bring back what it replaced, or restore an undone one. Return what that did.

    The first sentence names the import. Any others are of totals that change with it.
    """
    require_signature(who, why)
    with workspace.database.writing() as db:
        found = {row.id: row for row in imports.listed(db)}.get(import_id)
        if found is None or bool(found.undone_s) == undone:
            told = (
                say("Import {id} is already undone.", id=import_id)
                if undone
                else say("Import {id} is not undone.", id=import_id)
            )
            told = told if found else say("Import {id} does not exist.", id=import_id)
            raise InputError(told.hinted(say("See 'monitor imports'.")))
        before, name = load_series(db), found.file_name if found.original else term(found.file_name)
        if undone:
            rows = imports.undo(db, import_id, clock.now_s())
            told = say("Import {id} ({name}) is undone. Rows: {rows}.", id=import_id, name=name, rows=rows)
        else:
            imports.restore(db, import_id)
            told = say("Import {id} ({name}) is restored.", id=import_id, name=name)
        done = [told, *shifted_totals(before, load_series(db), Places(db))]
        audit.record(db, clock.now_s(), who, "undo" if undone else "restore import", joined(done, " "), why)
        if undone:
            reopen(db, workspace.site, import_id)
        clear_settled(db, workspace.site, [found.file_name])
        if dry_run:
            db.rollback()
    return done


def set_dismissed(workspace: Workspace, ids: Sequence[int], dismissed: bool, who: str, why: str) -> None:
    """Take held rows off their list, or put them back on it."""
    require_signature(who, why)
    with workspace.database.writing() as db:
        names = {row.id: row.file_name for row in (held.waiting if dismissed else held.dismissed)(db)}
        if unknown := set(ids) - names.keys():
            told = say("No held row has the id {id}.", id=min(unknown))
            raise InputError(told.hinted(say("'monitor held' lists them.")))
        held.resolve(db, ids, clock.now_s() if dismissed else None)
        clear_settled(db, workspace.site, [names[id_] for id_ in ids])
        subject = say("held rows {ids}", ids=", ".join(map(str, ids)))
        audit.record(db, clock.now_s(), who, "dismiss" if dismissed else "hold again", subject, why)
