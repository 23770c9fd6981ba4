"""Store one file's rows in one transaction, and say what happened."""

import hashlib
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd
from sqlalchemy import Connection

from monitor import clock
from monitor.chainage import name_key
from monitor.errors import InputError
from monitor.ingest.batch import EVENT, FACE, READING, Batch, joined, place
from monitor.ingest.plain import read_plain
from monitor.store import imports, tables
from monitor.store.merging import Merged, Source, merge
from monitor.store.places import Places
from monitor.terms import MAIN_DRIVE
from monitor.workflow.project import Workspace, write_whole

LISTED = 12


@dataclass
class ImportSummary:
    file_name: str
    import_id: int | None = None
    added: int = 0
    repeated: int = 0
    face_positions: int = 0
    events: int = 0
    corrections: list[str] = field(default_factory=list)
    new_sections: list[str] = field(default_factory=list)
    new_points: list[str] = field(default_factory=list)
    held: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    understood: list[str] = field(default_factory=list)

    def lines(self) -> list[str]:
        counts = [f"{self.added} new readings"]
        others = {
            "corrected": len(self.corrections),
            "already stored": self.repeated,
            "face positions": self.face_positions,
            "events": self.events,
            "held for review": len(self.held),
        }
        counts += [f"{count} {what}" for what, count in others.items() if count]
        lines = [f"{self.file_name}: {', '.join(counts)}."]
        for title, names in (("New sections", self.new_sections), ("New points", self.new_points)):
            if names:
                more = f" and {len(names) - LISTED} more" if len(names) > LISTED else ""
                lines.append(f"  {title} ({len(names)}): {', '.join(names[:LISTED])}{more}")
        for title, items in (("Corrected", self.corrections), ("Held", self.held), ("Check", self.warnings)):
            lines += [f"  {title}: {item}" for item in items]
        return lines

    def __str__(self) -> str:
        return "\n".join(self.lines())


def import_file(workspace: Workspace, path: Path, who: str) -> ImportSummary:
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}.") from None
    batch = read_plain(path, content, workspace.zone)
    if batch.held:
        raise InputError(f"{path}, {batch.held[0]}. Nothing was stored.")
    digest = hashlib.sha256(content).hexdigest()
    original = f"{digest[:16]}{path.suffix.lower()}"
    with workspace.database.writing() as db:
        seen = imports.seen_before(db, digest)
        source = Source(imports.begin(db, path.name, original, digest, who, clock.now_s()), path.name, seen)
        summary = store_batch(db, workspace, batch, source)
        imports.finish(db, source.import_id, str(summary))
        write_whole(workspace.subfolder("originals") / original, content)
    return summary


def store_batch(db: Connection, workspace: Workspace, batch: Batch, source: Source) -> ImportSummary:
    places, summary = Places(db), ImportSummary(source.file_name, source.import_id)
    readings = _placed(joined(batch.readings, READING), places, batch)
    events, faces = joined(batch.events, EVENT), joined(batch.faces, FACE)
    events["section_id"] = [places.ensure_section(row.section, row.drive) for row in events.itertuples()]
    events["point_key"] = events["point"].map(name_key)
    faces["drive_id"] = [
        places.ensure_drive(row.drive or row.prefix_drive or MAIN_DRIVE) for row in faces.itertuples()
    ]

    def store(table: tables.Table, rows: pd.DataFrame) -> Merged | None:
        rows = rows.drop_duplicates(imports.IDENTITY[table])
        return (
            merge(db, table, rows[[name for name in rows if name in table.c]], source) if len(rows) else None
        )

    if merged := store(tables.readings, readings):
        summary.added, summary.repeated = len(merged.added), merged.repeated
        for row in merged.corrected.itertuples():
            point = places.points[row.point_id]
            summary.corrections.append(
                f"{places.label(point.section_id)} {point.name} at {clock.shown(row.time_s, workspace.zone)} "
                f"({place(row.sheet, row.row)}): {row.amount_mm_old:g} to {row.amount_mm:g} mm"
            )
    if merged := store(tables.face_positions, faces):
        summary.face_positions = len(merged.added) + len(merged.corrected)
    if merged := store(tables.events, events):
        summary.events = len(merged.added) + len(merged.corrected)
    summary.new_sections = [places.label(id_) for id_ in places.new_sections]
    new_points = [places.points[id_] for id_ in places.new_points]
    summary.new_points = [f"{places.label(point.section_id)} {point.name}" for point in new_points]
    return summary


def _placed(readings: pd.DataFrame, places: Places, batch: Batch) -> pd.DataFrame:
    point_id = np.zeros(len(readings), int)
    groups = readings.groupby(["drive", "section", "point", "kind"], sort=False).indices
    for (drive, section, name, kind), rows in sorted(groups.items(), key=lambda group: group[1][0]):
        point_id[rows] = places.ensure_point(places.ensure_section(section, drive), name, kind, None).id
    return readings.assign(point_id=point_id)
