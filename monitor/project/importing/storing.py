"""Place a batch's rows in the tunnel, check them against what is known, and merge them in."""

import numpy as np
import pandas as pd
from sqlalchemy import Connection, Table

from monitor import clock
from monitor.chainage import name_key
from monitor.errors import InputError
from monitor.ingest.batch import EVENT, FACE, READING, Batch, joined, place
from monitor.ingest.reduction import plausibility
from monitor.project.importing.cross_checks import CrossCheck
from monitor.project.importing.summary import ImportSummary
from monitor.project.workspace import Workspace
from monitor.store import provenance, tables
from monitor.store.imports import IDENTITY
from monitor.store.merging import Merged, Source, merge
from monitor.store.places import Places
from monitor.terms import MAIN_DRIVE

LONGEST_NAME = 200


class _Storing:
    def __init__(
        self, db: Connection, workspace: Workspace, batch: Batch, source: Source, now_s: int
    ) -> None:
        self.db, self.batch, self.source, self.now_s = db, batch, source, now_s
        self.zone, self.jump_mm = workspace.zone, workspace.site.thresholds.jump_mm
        self.places, self.summary = Places(db), ImportSummary(source.file_name, source.import_id)

    def _hold(self, rows: pd.DataFrame, bad: object, reason: str) -> pd.DataFrame:
        return plausibility.hold_where(rows, bad, reason, self.batch, self.zone)

    def _possible(self, parts: list[pd.DataFrame], columns: dict[str, object]) -> pd.DataFrame:
        rows = plausibility.possible(joined(parts, columns), self.now_s, self.batch, self.zone)
        for name in {"section", "point", "drive"} & {*columns}:
            long = [text for text in rows[name].unique() if len(text) > LONGEST_NAME]
            rows = self._hold(rows, rows[name].isin(long), f"its {name} has over {LONGEST_NAME} characters")
        return rows

    def _merge(self, table: Table, rows: pd.DataFrame, value: str) -> Merged | None:
        rows = plausibility.one_each(rows, IDENTITY[table], value, self.batch, self.zone)
        return (
            merge(self.db, table, rows[[name for name in rows if name in table.c]], self.source)
            if len(rows)
            else None
        )

    def readings(self, keep_rows: bool) -> None:
        rows = self._placed(self._possible(self.batch.readings, READING))
        self.batch.readings = []  # a large file's rows need not be held twice
        rows = rows.sort_values("row", kind="stable") if rows["sheet"].nunique() == 1 else rows
        wrong = plausibility.wrong_years(rows, "section_id", provenance.section_spans_s(self.db))
        rows = self._hold(rows, wrong, "{time} seems to have the wrong year")
        rows["amount_mm"] = rows["amount_mm"].astype(float).round(5) + 0.0
        if keep_rows:
            shown = rows[
                ["sheet", "row", "section", "point", "kind", "raw_value", "amount_mm", "face_distance_m"]
            ]
            shown = shown.assign(
                time=[clock.iso(time_s, self.zone) for time_s in rows["time_s"]],
                counts_from=rows["basis"].map({0: "zero", 1: "previous", 2: "first"}),
            )
            self.summary.readings = shown.astype(object).where(shown.notna(), None).to_dict("records")
        if not (merged := self._merge(tables.readings, rows, "amount_mm")):
            return
        self.summary.added, self.summary.repeated = (
            len(merged.added),
            merged.repeated + merged.amended + merged.outdated,
        )
        self.summary.corrections += [
            f"{self.places.point_label(row.point_id)} at {clock.shown(row.time_s, self.zone)} "
            f"({place(row.sheet, row.row)}): "
            f"{row.amount_mm_old:.10g} to {row.amount_mm:.10g} mm"
            for row in merged.corrected.itertuples()
        ]
        if merged.amended:
            self.batch.warnings.append(f"{merged.amended} readings got a new face distance.")
        if merged.outdated:
            self.batch.warnings.append(
                f"{merged.outdated} values here were corrected since. The corrections stand."
            )
        if len(fresh := pd.concat([merged.added, merged.corrected])[["point_id", "time_s"]]):
            check = CrossCheck(self.db, self.places, self.zone, fresh)
            self.batch.warnings += [*check.jumps(self.jump_mm), *check.copies()]
            self.batch.gaps += [*check.carried(), *check.against_raw(rows), *check.interleaved(rows)]
            if merged.repeated:
                self.batch.gaps += check.gone(rows, self.source.file_name)

    def _placed(self, rows: pd.DataFrame) -> pd.DataFrame:
        point_id, section_id, clashes = np.zeros((3, len(rows)), int)
        lengths_m = rows["chord_length_m"].to_numpy(float)
        groups = rows.groupby(["drive", "section", "point", "kind"], sort=False).indices
        for (drive, section, name, kind), at in sorted(groups.items(), key=lambda group: group[1][0]):
            known_m = lengths_m[at][lengths_m[at] > 0]
            length_m = round(float(np.median(known_m)), 3) if len(known_m) else None
            point = self.places.ensure_point(self.places.ensure_section(section, drive), name, kind, length_m)
            point_id[at], section_id[at] = point.id, point.section_id
            clashes[at] = (kind == "convergence") != (point.kind == "convergence")
        rows = rows.assign(point_id=point_id, section_id=section_id)
        return self._hold(rows, clashes, "{section} {point} is known as another kind of point than {kind}")

    def faces(self) -> None:
        rows = self._possible(self.batch.faces, FACE)
        drives = [row.drive or row.prefix_drive or self._only_drive() for row in rows.itertuples()]
        rows["drive_id"] = np.array([self.places.ensure_drive(name) for name in drives], int)
        rows = self._hold(
            rows, plausibility.wrong_years(rows, "drive_id", {}), "{time} seems to have the wrong year"
        )
        if merged := self._merge(tables.face_positions, rows, "chainage_m"):
            self.summary.face_positions = len(merged.added)
            self.summary.corrections += [
                f"the face at {clock.shown(row.time_s, self.zone)}: "
                f"{row.chainage_m_old:.10g} to {row.chainage_m:.10g} m"
                for row in merged.corrected.itertuples()
            ]

    def _only_drive(self) -> str:
        names = list(self.places.drives.values())
        if len(names) > 1 and MAIN_DRIVE not in names:
            raise InputError(
                f"the face log could be of drive {' or '.join(names)}. "
                f"Import with --drive, or add a drive column."
            )
        return names[0] if len(names) == 1 else MAIN_DRIVE

    def events(self) -> None:
        rows = self._possible(self.batch.events, EVENT)
        rows["section_id"] = np.array(
            [self.places.ensure_section(row.section, row.drive) for row in rows.itertuples()], int
        )
        rows["point_key"] = rows["point"].map(name_key)
        read = {point.section_id for point in self.places.points.values()}
        for row in rows.itertuples():
            if row.point and row.section_id in read and not self.places.find_point(row.section_id, row.point):
                self.batch.gaps.append(
                    f"{place(row.sheet, row.row)}: {row.section} has no point '{row.point}' for this event."
                )
        if merged := self._merge(tables.events, rows, "note"):
            self.summary.events = len(merged.added) + len(merged.corrected)


def store_batch(
    db: Connection, workspace: Workspace, batch: Batch, source: Source, now_s: int, keep_rows: bool
) -> ImportSummary:
    storing = _Storing(db, workspace, batch, source, now_s)
    storing.readings(keep_rows)
    storing.faces()
    storing.events()
    summary, places = storing.summary, storing.places
    batch.held = sorted(dict.fromkeys(batch.held), key=lambda row: (row.sheet, row.row))
    summary.held, summary.warnings = (
        list(map(str, batch.held)),
        list(dict.fromkeys(batch.gaps + batch.warnings)),
    )
    summary.gaps = list(dict.fromkeys(batch.gaps))
    summary.new_sections = [places.label(id_) for id_ in places.new_sections]
    summary.new_points = [places.point_label(id_) for id_ in places.new_points]
    sheets = {sheet for found in batch.understood.values() for sheet in found} - {""}
    for statement, found in batch.understood.items():
        some = list(dict.fromkeys(filter(None, found)))
        where = f" [{', '.join(some[:3])}{' …' * (len(some) > 3)}]" if 0 < len(some) < len(sheets) else ""
        summary.understood.append(statement + where)
    return summary
