"""The steps by which a batch's readings are placed, checked, merged into the record and queried."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from monitor import clock
from monitor.ingest.batch import ReadingTable
from monitor.ingest.message_parts import describe_location, fill_phrase
from monitor.ingest.reduction import plausibility
from monitor.kinds import is_chord
from monitor.phrases import Phrase, say, term
from monitor.project.importing.expected_readings import ImportedReadings
from monitor.project.importing.former_names import check_former_names
from monitor.project.importing.hold_checks.readings import check_readings
from monitor.project.importing.new_targets import assign_to_targets
from monitor.project.importing.open_import import ACCEPT_HINT, WRONG_YEAR, OpenImport, PlacedReadings
from monitor.project.importing.queries.checklist import query_readings
from monitor.project.importing.same_survey import pair_with_typed
from monitor.project.importing.summary import COUNTS_FROM, ImportSummary, PreviewReading
from monitor.store import provenance
from monitor.store.merging import Difference, MergeResult, NewReadings
from monitor.store.series import load_series
from monitor.store.tables import AMOUNT_DECIMALS
from monitor.terms import Basis

_BASIS_NAMES = {
    Basis.TOTAL: say("a total"),
    Basis.INCREMENT: say("an increment"),
    Basis.ABSOLUTE: say("a raw value"),
    Basis.FIRST_ZERO: say("a total"),
}


def store_readings(current_import: OpenImport, summary: ImportSummary) -> ImportedReadings:
    """Store the readings that pass the checks, count them in the summary, and return them."""
    db = current_import.db
    rows = _place(current_import, current_import.hold_impossible(current_import.batch.take_readings()))
    rows = check_former_names(current_import, rows)
    rows = _hold_wrong_years(current_import, rows)
    rows["amount_mm"] = rows["amount_mm"].round(AMOUNT_DECIMALS) + 0.0  # adding 0.0 turns -0.0 into 0.0
    typed_ids: list[int] = []
    if not current_import.source.is_typed:
        rows = assign_to_targets(current_import, rows)
        rows, typed_ids = pair_with_typed(current_import, rows)

    # The totals that may change are loaded first, so that the import can say how they did.
    series_before = load_series(db, rows["section_id"].unique().tolist() if typed_ids else [])
    with provenance.superseding(db, typed_ids):
        rows, revised_section_ids, overwrites = check_readings(
            current_import, current_import.hold_duplicates(rows, NewReadings)
        )
        series_before = load_series(db, revised_section_ids) | series_before
        merged = current_import.merge(rows, NewReadings)

    if current_import.options.dry_run:
        summary.readings = _preview(current_import, rows)
    if merged is None:
        return ImportedReadings(current_import.source, current_import.batch, rows)
    _report_merge(current_import, rows, merged, summary)
    corrected_positions = np.array([difference.position for difference in merged.corrected], np.int64)
    imported = ImportedReadings(
        current_import.source,
        current_import.batch,
        rows,
        changed_positions=np.append(merged.added_positions, corrected_positions),
        has_repeats=merged.repeated_count > 0,
        has_new_points=bool(current_import.places.new_points),
    )
    if len(imported.changed_positions):
        query_readings(current_import, imported, series_before, overwrites)
    return imported


def _place(current_import: OpenImport, rows: ReadingTable) -> PlacedReadings:
    """Return the rows with the ids of their points, which are made if they are new.

    A row is held if it is of a chord and its point is not, or the reverse.
    """
    places = current_import.places
    point_id, named_id, section_id = np.zeros((3, len(rows)), np.int64)
    is_other_kind = np.zeros(len(rows), bool)
    lengths_m = rows["chord_length_m"].to_numpy()
    groups = rows.groupby(["drive", "section", "point", "kind"], sort=False).indices
    for (drive, section, name, kind), positions in sorted(groups.items(), key=lambda group: group[1][0]):
        given_m = lengths_m[positions][lengths_m[positions] > 0]
        length_m = round(float(np.median(given_m)), 3) if len(given_m) else None
        named = places.ensure_point(places.ensure_section(section, drive), name, kind, length_m)
        point = places.present_point(named)
        point_id[positions], named_id[positions], section_id[positions] = point.id, named.id, point.section_id
        is_other_kind[positions] = is_chord(kind) != is_chord(point.kind)
    rows = rows.assign(point_id=point_id, section_id=section_id, named_point_id=named_id)
    reason = say("{section} {point} is known as another kind of point than {kind}")
    for kind in rows["kind"][is_other_kind].unique():
        current_import.hold_misplaced(
            rows, is_other_kind & (rows["kind"] == kind), fill_phrase(reason, kind=term(kind))
        )
    return rows[~is_other_kind] if is_other_kind.any() else rows


def _hold_wrong_years(current_import: OpenImport, rows: PlacedReadings) -> PlacedReadings:
    if rows["sheet"].nunique() == 1:
        rows = rows.sort_values("row", kind="stable")  # the check compares each row with its neighbours
    is_wrong = plausibility.flag_wrong_years(rows, "section_id", provenance.section_spans(current_import.db))
    return current_import.hold_misplaced(rows, is_wrong, WRONG_YEAR)


def _preview(current_import: OpenImport, rows: PlacedReadings) -> list[PreviewReading]:
    shown = rows.assign(
        time=[clock.iso(time_s, current_import.zone) for time_s in rows["time_s"]],
        counts_from=rows["basis"].map(COUNTS_FROM),
    )[list(PreviewReading.__annotations__)]
    return shown.astype(object).where(shown.notna(), None).to_dict("records")


def _report_merge(
    current_import: OpenImport, rows: PlacedReadings, merged: MergeResult, summary: ImportSummary
) -> None:
    """Add the counts and the corrections to the summary, and warn of each row that was not used."""
    summary.added = len(merged.added_positions)
    summary.repeated = merged.repeated_count + merged.amended_count + len(merged.outdated)
    for row, difference in _with_rows(rows, merged.corrected):
        correction = say(
            "{reading}: {old:.10g} to {new:.10g} mm",
            reading=_reading_name(current_import, row),
            old=difference.stored_value,
            new=row.amount_mm,
        )
        if row.basis != difference.stored_basis:
            correction = say(
                "{correction}, now {basis}", correction=correction, basis=_BASIS_NAMES[row.basis]
            )
        summary.corrections.append(correction)
    if merged.amended_count:
        current_import.batch.warnings.append(
            say("{count} readings got a new face distance.", count=merged.amended_count)
        )
    for row, difference in _with_rows(rows, merged.outdated):
        # If the correction is much lower than the file's value, it may be the correction that is wrong.
        is_doubtful = (
            row.amount_mm - difference.stored_value >= current_import.jump_mm
            and not current_import.source.seen_before
        )
        message = say(
            "{reading}: {value:.10g} mm was corrected since, to {new:.10g}. The correction "
            "stands, unless you accept the file's value.",
            reading=_reading_name(current_import, row),
            value=row.amount_mm,
            new=difference.stored_value,
        )
        (current_import.batch.queries if is_doubtful else current_import.batch.warnings).append(
            message.with_hint(ACCEPT_HINT)
        )
        current_import.offer("accept")


def _with_rows(rows: PlacedReadings, differences: list[Difference]) -> Iterator[tuple[Any, Difference]]:
    """Yield each difference after its row."""
    differing = rows.iloc[[difference.position for difference in differences]]
    return zip(differing.itertuples(), differences, strict=True)


def _reading_name(current_import: OpenImport, row: Any) -> Phrase:
    """Return a row's point and time, and its place in the file if it has one."""
    point, time = current_import.places.point_label(row.point_id), current_import.shown_time(row.time_s)
    if not row.row:
        return say("{point} at {time}", point=point, time=time)
    return say(
        "{point} at {time} ({place})", point=point, time=time, place=describe_location(row.sheet, row.row)
    )
