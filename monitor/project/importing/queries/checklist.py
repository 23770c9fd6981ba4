"""The checks that run on an import's stored readings, in the order in which their findings are shown."""

from collections.abc import Callable, Iterable

from monitor.phrases import Phrase
from monitor.project.importing.expected_readings import ImportedReadings
from monitor.project.importing.open_import import OpenImport
from monitor.project.importing.options import Audience
from monitor.project.importing.queries import file_rows, movements, new_points, new_zeros
from monitor.project.importing.queries.changed_readings import ChangedReadings
from monitor.project.importing.total_changes import shifted_totals
from monitor.store.series import SeriesByPoint

Check = Callable[[ChangedReadings], Iterable[Phrase]]

# These only warn in the summary, since the analysis looks for the same things.
WARNING_CHECKS: tuple[Check, ...] = (movements.find_jumps, movements.find_copied_increments)

# These find what may hide a movement. A query stays on record, and raises an alert unless a person saw it.
QUERY_CHECKS: tuple[Check, ...] = (
    new_zeros.find_rezero_readings,
    new_zeros.find_steps_across_targets,
    new_zeros.find_returns_to_zero,
    movements.find_misdated_readings,
    new_points.find_continued_series,
    new_points.find_duplicate_points,
    file_rows.find_totals_behind_increments,
    new_points.find_series_in_metres,
    file_rows.find_totals_unlike_raw_values,
    file_rows.find_alternating_sheets,
    new_zeros.find_ambiguous_increments,
    file_rows.find_removed_rows,
)


def query_readings(
    current_import: OpenImport,
    imported: ImportedReadings,
    series_before: SeriesByPoint,
    overwrites: list[Phrase],
) -> None:
    """Run the checks, and add their findings to the batch.

    `series_before` has the series that the import revised, as they were. `overwrites` are the warnings about
    readings of another source that it replaced.
    """
    batch, changed = current_import.batch, ChangedReadings.load(current_import, imported)
    for check in WARNING_CHECKS:
        batch.warnings += check(changed)
    for check in QUERY_CHECKS:
        batch.queries += check(changed)
    revisions = [
        *movements.find_lowered_totals(changed, series_before),
        *overwrites,
        *shifted_totals(series_before, changed.series, current_import.places),
    ]
    # Whoever reads the summary made the correction, and needs no alert about it.
    (batch.queries if current_import.options.audience == Audience.NOBODY else batch.warnings).extend(
        revisions
    )
