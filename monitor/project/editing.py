"""Changes to the data by hand. Each is logged with who made it and why, and each can be undone."""

import math
from collections.abc import Iterator, Mapping
from itertools import islice
from typing import Any

import pandas as pd

from monitor import clock
from monitor.chainage import tidy
from monitor.errors import InputError
from monitor.ingest.batch import Batch
from monitor.phrases import verbatim
from monitor.project.importing.holding import clear_settled, reopen
from monitor.project.importing.options import Attendance, ImportOptions
from monitor.project.importing.queries import EASED_MM
from monitor.project.importing.storing import Arrival, store
from monitor.project.importing.summary import ImportSummary
from monitor.project.workspace import Workspace
from monitor.store import audit, held, imports, provenance
from monitor.store.places import Places, SectionPlace
from monitor.store.series import StoredSeries, load_series
from monitor.terms import EVENT_KINDS, KINDS

TOLD_SHIFTS = 5  # points whose totals an undo changes


def _signed(who: str, why: str) -> None:
    if not who.strip() or not why.strip():
        raise InputError("Give your name and the reason: the change is logged with both.")


def _places(workspace: Workspace) -> Places:
    with workspace.database.reading() as db:
        return Places(db)


def store_typed(
    workspace: Workspace, batch: Batch, action: str, subject: str, who: str, why: str, accept: bool = False
) -> ImportSummary:
    """Store what a person typed as an import of its own, and log it."""
    batch.understand("", verbatim(subject))
    options = ImportOptions(strict=True, accept=accept, attendance=Attendance.PERSON)
    return store(workspace, batch, Arrival(action, who, why=why), options)


def _keys(workspace: Workspace, section: SectionPlace, time: str | None) -> dict[str, Any]:
    time_s = clock.parse(time, workspace.zone) if time else clock.now_s()
    return {"drive": section.drive, "section": section.name, "time_s": time_s}


def add_reading(
    workspace: Workspace,
    where: tuple[str, str, str],
    value_mm: float,
    *,
    who: str,
    why: str = "",
    time: str | None = None,
    kind: str | None = None,
    face_distance_m: float | None = None,
    accept: bool = False,
) -> ImportSummary:
    """`where` is the drive, the section and the point. A kind makes a point that is not there yet."""
    (drive, name, point), places = where, _places(workspace)
    if not all(math.isfinite(number) for number in (value_mm, face_distance_m or 0)):
        raise InputError("A reading must be a number.")
    if kind is None:
        section = places.section(name, drive)
        kind = places.point(section, point).kind
    elif kind in KINDS and tidy(name) and tidy(point):
        section = places.find_section(name, drive) or SectionPlace(0, drive, name, None)
    else:
        raise InputError(f"A new point needs a section, a name, and a kind: {', '.join(KINDS)}.")
    row: dict[str, Any] = _keys(workspace, section, time) | {
        "point": point,
        "kind": kind,
        "amount_mm": value_mm,
        "raw_value": value_mm,
    }
    row["face_distance_m"] = math.nan if face_distance_m is None else face_distance_m
    subject = f"{section.name} {point} = {value_mm:g} mm at {clock.shown(row['time_s'], workspace.zone)}"
    return store_typed(
        workspace, Batch(readings=[pd.DataFrame([row])]), "typed reading", subject, who, why, accept
    )


def add_event(
    workspace: Workspace,
    where: tuple[str, str, str],
    kind: str,
    *,
    who: str,
    why: str,
    time: str | None = None,
) -> ImportSummary:
    _signed(who, why)
    if kind not in EVENT_KINDS:
        raise InputError(f"'{kind}' is no kind of event. Use one of {', '.join(EVENT_KINDS)}.")
    (drive, name, point), places = where, _places(workspace)
    section = places.section(name, drive)
    row: dict[str, Any] = _keys(workspace, section, time) | {
        "kind": kind,
        "note": why,
        "point": point and places.point(section, point).name,
    }
    subject = " ".join(
        filter(None, [section.name, point, kind, "at", clock.shown(row["time_s"], workspace.zone)])
    )
    return store_typed(workspace, Batch(events=[pd.DataFrame([row])]), "typed event", subject, who, why)


def set_excluded(workspace: Workspace, reading_id: int, excluded: bool, who: str, why: str) -> str:
    _signed(who, why)
    with workspace.database.writing() as db:
        reading, places = provenance.by_id(db, reading_id), Places(db)
        if reading is None or not reading.current:
            raise InputError(
                f"No reading in use has the id {reading_id}. 'monitor readings SECTION' lists them."
            )
        if (reading.excluded is not None) == excluded:
            raise InputError(f"Reading {reading_id} is {'already' if excluded else 'not'} excluded.")
        provenance.set_excluded(db, reading_id, why if excluded else None)
        where = f"{places.label(reading.section_id)} {places.points[reading.point_id].name}"
        subject = f"reading {reading_id}: {where} at {clock.shown(reading.time_s, workspace.zone)}"
        audit.record(db, clock.now_s(), who, "exclude" if excluded else "include", subject, why)
    return subject


def undo_import(workspace: Workspace, import_id: int, who: str, why: str) -> str:
    _signed(who, why)
    with workspace.database.writing() as db:
        found = {row.id: row for row in imports.listed(db)}.get(import_id)
        if found is None or found.undone_s:
            raise InputError(
                f"Import {import_id} {'is already undone' if found else 'does not exist'}. "
                f"See 'monitor imports'."
            )
        before = load_series(db)
        subject = f"import {import_id} ({found.file_name}): {imports.undo(db, import_id, clock.now_s())} rows"
        subject += "".join(islice(_shifted_totals(before, load_series(db), Places(db)), TOLD_SHIFTS))
        audit.record(db, clock.now_s(), who, "undo", subject, why)
        reopen(db, workspace.site, import_id)
        clear_settled(db, workspace.site, [found.file_name])
    return subject


def _shifted_totals(
    before: Mapping[int, StoredSeries], after: Mapping[int, StoredSeries], places: Places
) -> Iterator[str]:
    """Later readings change too, if they counted from a zero or from increments that are now gone."""
    for point_id in sorted(before.keys() & after.keys()):
        old, new = before[point_id], after[point_id]
        if old.time_s[-1] == new.time_s[-1] and abs(old.value_mm[-1] - new.value_mm[-1]) >= EASED_MM:
            label = places.point_label(point_id)
            yield f". The total of {label} goes from {old.value_mm[-1]:.1f} to {new.value_mm[-1]:.1f} mm"


def dismiss_held(workspace: Workspace, ids: list[int], who: str, why: str) -> None:
    _signed(who, why)
    with workspace.database.writing() as db:
        names = {row.id: row.file_name for row in held.waiting(db)}
        if unknown := set(ids) - names.keys():
            raise InputError(f"No held row has the id {min(unknown)}. 'monitor held' lists them.")
        held.resolve(db, ids, clock.now_s())
        clear_settled(db, workspace.site, [names[id_] for id_ in ids])
        audit.record(db, clock.now_s(), who, "dismiss", f"held rows {', '.join(map(str, ids))}", why)
