"""Where the data came from: each reading's file, the imports, what is held, and the changes by hand.

An `Entry` is for people, and has phrases to translate. A `Row` is for scripts.
"""

import json
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from monitor import clock
from monitor.ingest.message_parts import import_name, translate_cell_marks
from monitor.phrases import Phrase
from monitor.project.importing.stored_phrases import held_reason, summary_lines
from monitor.project.status.rows import AuditRow, HeldRow, ImportRow, TracedReadingRow
from monitor.project.workspace import Workspace
from monitor.store import audit, held, imports, provenance
from monitor.store.places import Places
from monitor.store.series import load_series


class AwaitedReading(NamedTuple):
    """A reading whose arrival would settle a held entry."""

    drive: str
    section: str
    point: str
    time_s: int


@dataclass(frozen=True)
class HeldEntry:
    """A row, a series or a refused file that waits for a person."""

    id: int
    file_name: str
    sheet: str
    row: int  # 0 where it is of no one row
    kind: held.HeldKind
    reason: Phrase
    cells: Phrase
    import_id: int | None  # None for a refused file
    awaited: list[AwaitedReading]  # empty where they are not known


@dataclass(frozen=True)
class ImportEntry:
    """An import, with its summary."""

    id: int
    time_s: int
    who: str
    file_name: str
    is_typed: bool  # then no original is kept
    is_undone: bool
    _phrases_json: str | None = field(repr=False)  # parsed only if the summary is shown
    _english_summary: str = field(repr=False)

    @property
    def name(self) -> Phrase:
        """What the import is called."""
        return import_name(self.file_name, self.is_typed)

    @cached_property
    def lines(self) -> list[Phrase]:
        """The summary. Its headline comes first, and the other lines are indented."""
        return summary_lines(self._phrases_json, self._english_summary)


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
            held_reason(row),
            translate_cell_marks(row.cells),
            row.import_id,
            [AwaitedReading(*key) for key in json.loads(row.awaited or "{}").get("readings", ())],
        )
        for row in rows
    ]


def import_entries(workspace: Workspace, most: int | None = None) -> list[ImportEntry]:
    """Return all the imports or the last `most`, oldest first."""
    with workspace.database.reading() as db:
        rows = imports.latest(db, most)
    return [
        ImportEntry(
            id=row.id,
            time_s=row.time_s,
            who=row.who,
            file_name=row.file_name,
            is_typed=not row.original,
            is_undone=bool(row.undone_s),
            _phrases_json=row.phrases,
            _english_summary=row.summary,
        )
        for row in rows
    ]


def traced_readings(workspace: Workspace, section_id: int | None) -> list[TracedReadingRow]:
    """Return all of a section's readings; or, with no section, the site's excluded and corrected ones."""
    with workspace.database.reading() as db:
        places = Places(db)
        rows = provenance.out_of_use(db) if section_id is None else provenance.of_section(db, section_id)
        series_by_point = {} if section_id is None else load_series(db, [section_id])
    totals_mm = {
        reading_id: total_mm
        for series in series_by_point.values()
        for reading_id, total_mm in zip(series.reading_id.tolist(), series.value_mm.tolist(), strict=True)
    }
    return [
        {
            "id": row.id,
            "time": clock.local(row.time_s, workspace.zone).isoformat(),
            "drive": places.sections[row.section_id].drive,
            "section": places.sections[row.section_id].name,
            "point": places.points[row.point_id].name,
            "value_mm": totals_mm.get(row.id),
            "raw_value": row.raw_value,
            "state": _reading_state(row),
            "why": row.excluded,
            "file": row.file_name,
            "sheet": row.sheet,
            "row": row.row,
            "import_id": row.import_id,
        }
        for row in rows
    ]


def _reading_state(row: Any) -> str:
    if row.undone_s:
        return "undone"
    if not row.current:
        return "corrected"
    return "excluded" if row.excluded else "in use"


def held_rows(workspace: Workspace) -> list[HeldRow]:
    """Return what waits for a person, oldest first."""
    with workspace.database.reading() as db:
        return [
            {
                "id": row.id,
                "file": row.file_name,
                "sheet": row.sheet,
                "row": row.row,
                "reason": row.reason,
                "cells": row.cells,
            }
            for row in held.waiting(db)
        ]


def import_rows(workspace: Workspace) -> list[ImportRow]:
    """Return every import, oldest first."""
    with workspace.database.reading() as db:
        return [
            {
                "id": row.id,
                "time": clock.local(row.time_s, workspace.zone).isoformat(),
                "file": row.file_name,
                "original": row.original and f"originals/{row.original}",
                "who": row.who,
                "undone": clock.iso(row.undone_s, workspace.zone),
                "summary": row.summary,
            }
            for row in imports.all_imports(db)
        ]


def audit_rows(workspace: Workspace) -> list[AuditRow]:
    """Return the audit log, oldest first."""
    with workspace.database.reading() as db:
        return [
            {
                "time": clock.local(row.time_s, workspace.zone).isoformat(),
                "who": row.who,
                "action": row.action,
                "subject": row.subject,
                "why": row.why,
            }
            for row in audit.entries(db)
        ]
