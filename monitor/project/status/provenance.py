"""Rows that trace the data: readings to their files, imports, held rows, and changes by hand."""

import json
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from monitor import clock
from monitor.ingest.wording import import_name, shown_cells
from monitor.phrases import Phrase
from monitor.project.importing.stored_phrases import lines_of, reason_of
from monitor.project.status.listings import Row
from monitor.project.workspace import Workspace
from monitor.store import audit, held, imports, provenance
from monitor.store.places import Places
from monitor.store.series import load_series


@dataclass(frozen=True)
class HeldEntry:
    """A row, a series or a refused file that waits for a person."""

    id: int
    file_name: str
    sheet: str
    row: int  # 0 where it is of no one row
    kind: held.Kind
    reason: Phrase
    cells: Phrase
    import_id: int | None  # None for a refused file
    awaited: list[tuple[str, str, str, int]]  # the drive, section, point and time of each reading, if known


@dataclass(frozen=True)
class ImportEntry:
    """An import, with its summary."""

    id: int
    time_s: int
    who: str
    file_name: str
    is_typed: bool  # then no original is kept
    is_undone: bool
    _stored: tuple[str | None, str] = field(repr=False)

    @property
    def name(self) -> Phrase:
        """What the import is called."""
        return import_name(self.file_name, self.is_typed)

    @cached_property
    def lines(self) -> list[Phrase]:
        """The summary. Its headline comes first, and the other lines are indented."""
        return lines_of(*self._stored)


def held_entries(workspace: Workspace, dismissed: bool = False) -> list[HeldEntry]:
    """Return what waits, or else what was dismissed, oldest first."""
    with workspace.database.reading() as db:
        rows = held.dismissed(db) if dismissed else held.waiting(db)
    return [
        HeldEntry(
            row.id,
            row.file_name,
            row.sheet,
            row.row,
            row.kind,
            reason_of(row),
            shown_cells(row.cells),
            row.import_id,
            [tuple(key) for key in json.loads(row.awaited or "{}").get("readings", ())],
        )
        for row in rows
    ]


def import_entries(workspace: Workspace, most: int | None = None) -> list[ImportEntry]:
    """Return all the imports or the last `most`, oldest first."""
    with workspace.database.reading() as db:
        rows = imports.latest(db, most)
    return [
        ImportEntry(
            row.id,
            row.time_s,
            row.who,
            row.file_name,
            not row.original,
            bool(row.undone_s),
            (row.phrases, row.summary),
        )
        for row in rows
    ]


def traced_readings(workspace: Workspace, section_id: int | None) -> list[Row]:
    """All of a section's; or, for the whole site, those excluded or corrected."""
    with workspace.database.reading() as db:
        places = Places(db)
        rows = provenance.out_of_use(db) if section_id is None else provenance.of_section(db, section_id)
        series = {} if section_id is None else load_series(db, [section_id])
    totals_mm = {
        id_: mm
        for own in series.values()
        for id_, mm in zip(own.reading_id.tolist(), own.value_mm.tolist(), strict=True)
    }

    def state(row: Any) -> str:
        return (
            "undone"
            if row.undone_s
            else "corrected"
            if not row.current
            else "excluded"
            if row.excluded
            else "in use"
        )

    return [
        {
            "id": row.id,
            "time": clock.iso(row.time_s, workspace.zone),
            "drive": places.sections[row.section_id].drive,
            "section": places.sections[row.section_id].name,
            "point": places.points[row.point_id].name,
            "value_mm": totals_mm.get(row.id),
            "raw_value": row.raw_value,
            "state": state(row),
            "why": row.excluded,
            "file": row.file_name,
            "sheet": row.sheet,
            "row": row.row,
            "import_id": row.import_id,
        }
        for row in rows
    ]


def held_rows(workspace: Workspace) -> list[Row]:
    with workspace.database.reading() as db:
        return [
            {
                "id": r.id,
                "file": r.file_name,
                "sheet": r.sheet,
                "row": r.row,
                "reason": r.reason,
                "cells": r.cells,
            }
            for r in held.waiting(db)
        ]


def import_rows(workspace: Workspace) -> list[Row]:
    with workspace.database.reading() as db:
        return [
            {
                "id": row.id,
                "time": clock.iso(row.time_s, workspace.zone),
                "file": row.file_name,
                "original": row.original and f"originals/{row.original}",
                "who": row.who,
                "undone": clock.iso(row.undone_s, workspace.zone),
                "summary": row.summary,
            }
            for row in imports.listed(db)
        ]


def change_rows(workspace: Workspace) -> list[Row]:
    with workspace.database.reading() as db:
        return [
            {
                "time": clock.iso(r.time_s, workspace.zone),
                "who": r.who,
                "action": r.action,
                "subject": r.subject,
                "why": r.why,
            }
            for r in audit.entries(db)
        ]
