"""Store one batch in one transaction: place its rows in the tunnel, pass the gate, and merge them in."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd
from sqlalchemy import Connection

from monitor import clock, phrases
from monitor.errors import InputError
from monitor.ingest.batch import EVENT, FACE, READING, Batch, Held, joined, once_a_row
from monitor.ingest.reduction import plausibility
from monitor.ingest.wording import distinct, filled, located, on_sheets, place, sentences
from monitor.phrases import Phrase, say, term
from monitor.project.importing import holding
from monitor.project.importing.faces import one_face_each
from monitor.project.importing.former_names import followed, placed_events
from monitor.project.importing.gate import WITH_ACCEPT, WITH_DRIVE, Gate
from monitor.project.importing.new_targets import on_their_targets
from monitor.project.importing.options import Attendance, ImportOptions
from monitor.project.importing.places import place_queries
from monitor.project.importing.queries import CrossCheck
from monitor.project.importing.same_survey import paired_with_typed
from monitor.project.importing.stored_phrases import lines_json
from monitor.project.importing.summary import ImportSummary
from monitor.project.workspace import Workspace, write_whole
from monitor.store import audit, imports, provenance, tables
from monitor.store.imports import IDENTITY
from monitor.store.merging import Merged, Source, merge
from monitor.store.places import Places
from monitor.store.series import load_series
from monitor.terms import MAIN_DRIVE, Basis

LONGEST_NAME = 200
_COUNTED_FROM = {
    Basis.TOTAL: say("a total"),
    Basis.INCREMENT: say("an increment"),
    Basis.ABSOLUTE: say("a raw value"),
    Basis.FIRST_ZERO: say("a total"),
}
_WRONG_YEAR = say("{time} seems to have the wrong year")


@dataclass(frozen=True)
class Arrival:
    """Where a batch came from. A typed entry has only a name, a person and a reason."""

    name: str
    who: str
    digest: str = ""  # of the file's bytes
    settings_digest: str = ""  # of how they were read
    saved_s: int | None = None  # when the file was last saved
    original: tuple[str, bytes] | None = None  # to keep, under this name
    why: str | None = None


class _DryRunOver(Exception):
    """Rolls the transaction back."""


def store(workspace: Workspace, batch: Batch, arrival: Arrival, options: ImportOptions) -> ImportSummary:
    """Store a batch and raise its alerts.

    Raises InputError, with nothing changed, if nothing can be stored.
    """
    now_s, name = clock.now_s(), arrival.name
    fingerprint = f"{arrival.digest} {arrival.settings_digest}".strip()
    with suppress(_DryRunOver), workspace.database.writing() as db:
        seen = bool(fingerprint) and imports.seen_before(db, fingerprint)
        original = arrival.original and arrival.original[0]
        import_id = imports.begin(db, name, original, fingerprint, arrival.who, now_s, arrival.saved_s)
        source = Source(import_id, name, arrival.digest, arrival.saved_s, seen, options.accept)
        storing = _Storing(db, workspace, batch, source, options, now_s)
        summary = storing.everything()
        if summary.held and (options.strict or not storing.has_stored):
            raise InputError(_refusal(summary.name, batch.held))
        opened = holding.record(db, storing.delivery, now_s)
        summary.newly_held = len(opened.held)
        if options.dry_run:
            summary.import_id = None
            raise _DryRunOver
        lines = [*summary.lines(most=None), *summary.account_lines()]
        imports.finish(db, import_id, "\n".join(map(str, lines)), lines_json(lines), options.choices_json())
        if arrival.why is not None:
            audit.record(db, now_s, arrival.who, name, phrases.joined(summary.understood, "; "), arrival.why)
        if arrival.original and not (kept := workspace.subfolder("originals") / arrival.original[0]).exists():
            write_whole(kept, arrival.original[1])
        holding.raise_alerts(db, workspace.site, name, opened, options.attendance)
    return summary


def _refusal(name: Phrase, held: list[Held]) -> Phrase:
    """Return the first fault as a sentence, and the count of the others."""
    told = located(held[0].reason, held[0].sheet, held[0].row, name)
    if not told.text().endswith("."):
        told = say("{fault}.", fault=told)
    if len(held) == 1:
        return told
    return sentences(told, say("More rows at fault: {count}.", count=len(held) - 1))


class _Storing:
    def __init__(
        self,
        db: Connection,
        workspace: Workspace,
        batch: Batch,
        source: Source,
        options: ImportOptions,
        now_s: int,
    ) -> None:
        self.db, self.batch, self.source, self.options, self.now_s = db, batch, source, options, now_s
        self.site, self.zone, self.places = workspace.site, workspace.zone, Places(db)
        self.summary = ImportSummary(source.file_name, source.import_id, is_typed=source.is_typed)
        self.has_stored = False
        nothing = joined([], READING).assign(point_id=0)
        self.delivery = holding.Delivery(source, batch, nothing, nothing, repeats=False)

    def everything(self) -> ImportSummary:
        batch, summary, places = self.batch, self.summary, self.places
        self._readings()
        self._faces()
        self._events()
        batch.queries += place_queries(places, self.site)
        batch.held, batch.queries = once_a_row(batch.held), distinct(batch.queries)
        summary.held, summary.gaps = [one.told for one in batch.held], batch.queries
        summary.warnings, summary.account = distinct(batch.queries + batch.warnings), batch.account
        summary.new_sections = [places.label(id_) for id_ in places.new_sections]
        summary.new_points = [places.point_label(id_) for id_ in places.new_points]
        count = len({table.sheet for table in batch.account.tables})
        summary.understood = [on_sheets(said, sheets, count) for said, sheets in batch.understood.items()]
        return summary

    def _hold(self, rows: pd.DataFrame, bad: object, reason: Phrase) -> pd.DataFrame:
        return plausibility.hold_where(rows, bad, reason, self.batch, self.zone, keys_are_sound=False)

    def _possible(self, parts: list[pd.DataFrame], columns: dict[str, object]) -> pd.DataFrame:
        rows = plausibility.possible(joined(parts, columns), self.now_s, self.batch, self.zone)
        for name in {"section", "point", "drive"} & {*columns}:
            long = [text for text in rows[name].unique() if len(text) > LONGEST_NAME]
            reason = say("its {name} has over {count} characters", name=term(name), count=LONGEST_NAME)
            rows = self._hold(rows, rows[name].isin(long), reason)
        return rows

    def _one_each(self, table: tables.Table, rows: pd.DataFrame, value: str) -> pd.DataFrame:
        return plausibility.one_each(rows, IDENTITY[table], value, self.batch, self.zone)

    def _merge(self, table: tables.Table, rows: pd.DataFrame) -> Merged | None:
        if rows.empty:
            return None
        self.has_stored = True
        return merge(self.db, table, rows[[name for name in rows if name in table.c]], self.source)

    def _readings(self) -> None:
        rows = self._placed(self._possible(self.batch.readings, READING))
        self.batch.readings = []  # a large file's rows need not be held twice
        rows = rows.sort_values("row", kind="stable") if rows["sheet"].nunique() == 1 else rows
        wrong = plausibility.wrong_years(rows, "section_id", provenance.section_spans_s(self.db))
        rows = self._hold(rows, wrong, _WRONG_YEAR)
        rows["amount_mm"] = rows["amount_mm"].astype(float).round(5) + 0.0
        repeated_ids: list[int] = []
        if not self.source.is_typed:
            rows = on_their_targets(self.db, self.places, rows, self.batch, self.zone)
            rows, repeated_ids = paired_with_typed(self.db, self.places, rows, self.batch, self.zone)
        gate = Gate(self.db, self.batch, self.source, self.zone, self.site.thresholds.jump_mm)
        before = load_series(self.db, rows["section_id"].unique().tolist() if repeated_ids else [])
        with provenance.giving_way(self.db, repeated_ids):
            passed = gate.passed(self._one_each(tables.readings, rows, "amount_mm"), self.options.accept)
            rows, before = passed.rows, load_series(self.db, passed.revised_section_ids) | before
            merged = self._merge(tables.readings, rows)
        if self.options.dry_run:
            self._keep_rows(rows)
        if not merged:
            return
        self._tell_of(merged)
        fresh = pd.concat([merged.added, merged.corrected])[["point_id", "time_s"]]
        self.delivery = holding.Delivery(
            self.source, self.batch, rows, fresh, merged.repeated > 0, bool(self.places.new_points)
        )
        if fresh.empty:
            return
        check, batch = (
            CrossCheck(self.db, self.places, self.zone, fresh, self.site.thresholds.jump_mm),
            self.batch,
        )
        batch.warnings += [*check.jumps(), *check.copies()]
        batch.queries += [*check.carried(), *check.new_targets(), *check.returns_to_zero(), *check.misdated()]
        batch.queries += [*check.continuations(), *check.doubles(), *check.against_increments(rows)]
        batch.queries += [*check.in_metres(), *check.against_raw(rows), *check.interleaved(rows)]
        batch.queries += check.between_increments()
        if merged.repeated:
            batch.queries += check.gone(rows, self.source.file_name)
        # Whoever reads the summary made the correction. An alert that it ends says why by itself.
        told = batch.queries if self.options.attendance == Attendance.NOBODY else batch.warnings
        told += [*check.lowered(before), *passed.overwrites, *check.shifted(before)]

    def _keep_rows(self, rows: pd.DataFrame) -> None:
        shown = rows[
            ["sheet", "row", "section", "point", "kind", "raw_value", "amount_mm", "face_distance_m"]
        ]
        shown = shown.assign(
            time=[clock.iso(time_s, self.zone) for time_s in rows["time_s"]],
            counts_from=rows["basis"].map({0: "zero", 1: "previous", 2: "first", 3: "zero"}),
        )
        self.summary.readings = shown.astype(object).where(shown.notna(), None).to_dict("records")

    def _tell_of(self, merged: Merged) -> None:
        def at(row: pd.Series) -> Phrase:
            point, time = self.places.point_label(row.point_id), clock.shown(row.time_s, self.zone)
            if not row.row:
                return say("{point} at {time}", point=point, time=time)
            return say("{point} at {time} ({place})", point=point, time=time, place=place(row.sheet, row.row))

        def correction(row: pd.Series) -> Phrase:
            told = say(
                "{reading}: {old:.10g} to {new:.10g} mm",
                reading=at(row),
                old=row.amount_mm_old,
                new=row.amount_mm,
            )
            if row.basis == row.basis_old:
                return told
            return say("{correction}, now {basis}", correction=told, basis=_COUNTED_FROM[row.basis])

        self.summary.added = len(merged.added)
        self.summary.repeated = merged.repeated + merged.amended + len(merged.outdated)
        self.summary.corrections += map(correction, merged.corrected.itertuples())
        if merged.amended:
            self.batch.warnings.append(
                say("{count} readings got a new face distance.", count=int(merged.amended))
            )
        for row in merged.outdated.itertuples():
            # The lower of the two may be the wrong one.
            is_higher = row.amount_mm - row.amount_mm_old >= self.site.thresholds.jump_mm
            told = self.batch.queries if is_higher and not self.source.seen_before else self.batch.warnings
            told.append(
                say(
                    "{reading}: {value:.10g} mm was corrected since, to {new:.10g}. The correction "
                    "stands, unless you accept the file's value.",
                    reading=at(row),
                    value=row.amount_mm,
                    new=row.amount_mm_old,
                ).hinted(WITH_ACCEPT)
            )
            self.batch.account.offered.add("accept")

    def _placed(self, rows: pd.DataFrame) -> pd.DataFrame:
        point_id, named_id, section_id, clashes = np.zeros((4, len(rows)), int)
        lengths_m = rows["chord_length_m"].to_numpy(float)
        groups = rows.groupby(["drive", "section", "point", "kind"], sort=False).indices
        for (drive, section, name, kind), at in sorted(groups.items(), key=lambda group: group[1][0]):
            known_m = lengths_m[at][lengths_m[at] > 0]
            length_m = round(float(np.median(known_m)), 3) if len(known_m) else None
            named = self.places.ensure_point(self.places.ensure_section(section, drive), name, kind, length_m)
            point = self.places.present_point(named)
            point_id[at], named_id[at], section_id[at] = point.id, named.id, point.section_id
            clashes[at] = (kind == "convergence") != (point.kind == "convergence")
        rows = rows.assign(point_id=point_id, section_id=section_id)
        rows = self._hold_clashes(rows.assign(named_point_id=named_id), clashes)
        return followed(self.db, self.places, rows, self.batch, self.zone, self.options.accept)

    def _hold_clashes(self, rows: pd.DataFrame, clashes: np.ndarray) -> pd.DataFrame:
        reason = say("{section} {point} is known as another kind of point than {kind}")
        for kind in rows["kind"][clashes > 0].unique():
            self._hold(rows, (clashes > 0) & (rows["kind"] == kind), filled(reason, kind=term(kind)))
        return rows[clashes == 0] if clashes.any() else rows

    def _faces(self) -> None:
        rows = self._possible(self.batch.faces, FACE)
        if rows.empty:
            return
        drives = [row.drive or row.prefix_drive or self._only_drive() for row in rows.itertuples()]
        rows["drive_id"] = np.array([self.places.ensure_drive(name) for name in drives], int)
        rows = self._hold(rows, plausibility.wrong_years(rows, "drive_id", {}), _WRONG_YEAR)
        rows = rows if self.options.accept else one_face_each(self.db, rows, self.batch, self.zone)
        if merged := self._merge(
            tables.face_positions, self._one_each(tables.face_positions, rows, "chainage_m")
        ):
            self.summary.face_positions = len(merged.added)
            self.summary.corrections += [
                say(
                    "the face at {time}: {old:.10g} to {new:.10g} m",
                    time=clock.shown(row.time_s, self.zone),
                    old=row.chainage_m_old,
                    new=row.chainage_m,
                )
                for row in merged.corrected.itertuples()
            ]

    def _only_drive(self) -> str:
        names = list(self.places.drives.values())
        if len(names) > 1 and MAIN_DRIVE not in names:
            self.batch.account.offered.add("drive")
            cause = say(
                "the face log could be of drive {names}. Give the drive, or add a drive column.",
                names=phrases.joined(names, " or "),
            )
            raise InputError(cause.hinted(WITH_DRIVE))
        return names[0] if len(names) == 1 else MAIN_DRIVE

    def _events(self) -> None:
        rows = placed_events(self.places, self._possible(self.batch.events, EVENT))
        read = {point.section_id for point in self.places.points.values()}
        for row in rows.itertuples():
            if row.point and row.section_id in read and not self.places.find_point(row.section_id, row.point):
                cause = say(
                    "{section} has no point '{point}' for this event.", section=row.section, point=row.point
                )
                self.batch.queries.append(located(cause, row.sheet, row.row))
        if merged := self._merge(tables.events, self._one_each(tables.events, rows, "note")):
            self.summary.events = len(merged.added) + len(merged.corrected)
