"""Run the checks on an import's readings, and hold those that fail."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from monitor.ingest.batch import HeldItem
from monitor.ingest.cells.numbers import format_numbers
from monitor.ingest.layout.cell_contents import KEPT_NUMBERS
from monitor.ingest.message_parts import fill_phrase
from monitor.phrases import Phrase, say
from monitor.project.importing.hold_checks.bad_values import find_bad_values
from monitor.project.importing.hold_checks.comparison import PointComparison, compare_with_stored
from monitor.project.importing.hold_checks.conflicts import find_conflicts
from monitor.project.importing.hold_checks.overwrites import describe_overwrites
from monitor.project.importing.open_import import OpenImport, PlacedReadings
from monitor.store import imports
from monitor.store.series import replacement_times_s


class CheckedReadings(NamedTuple):
    """The outcome of the checks."""

    rows: PlacedReadings  # those that may be stored
    revised_section_ids: list[int]  # in which a row replaces or precedes a stored reading
    overwrites: list[Phrase]  # a warning for each point at which a row replaces another source's reading


def check_readings(current_import: OpenImport, rows: PlacedReadings) -> CheckedReadings:
    """Hold bad values, and series that conflict with the record. No two rows are of one point and time."""
    rows = rows.reset_index(drop=True)
    points = list(compare_with_stored(current_import.db, rows))
    revised_section_ids = sorted({point.section_id for point in points if point.revises_record})
    if current_import.options.accept:
        return CheckedReadings(rows, revised_section_ids, [])
    earlier_imports = imports.sources_by_id(current_import.db)
    bad_value_reasons = _bad_value_reasons(current_import, rows, points)
    is_held: NDArray[np.bool_] = np.zeros(len(rows), bool)
    is_held[list(bad_value_reasons)] = True
    for point, is_conflicting, cause in find_conflicts(current_import, points, earlier_imports):
        if (positions := point.positions[is_conflicting & ~is_held[point.positions]]).size:
            is_held[positions] = True
            _hold_series(current_import, rows.iloc[positions], cause)
    if bad_positions := sorted(bad_value_reasons):
        reasons = [bad_value_reasons[position] for position in bad_positions]
        current_import.batch.hold_readings(rows.iloc[bad_positions], reasons, current_import.zone)
    overwrites = list(describe_overwrites(current_import, rows, points, ~is_held, earlier_imports))
    return CheckedReadings(rows[~is_held], revised_section_ids, overwrites)


def _bad_value_reasons(
    current_import: OpenImport, rows: PlacedReadings, points: list[PointComparison]
) -> dict[int, Phrase]:
    """Return why each bad value is held, by the position of its row."""
    reasons, replaced_s = {}, replacement_times_s(current_import.db)
    for point in points:
        for is_bad, cause in find_bad_values(point, replaced_s[point.id]):
            for position in point.positions[is_bad].tolist():
                reasons[position] = current_import.offer_to_accept(
                    fill_phrase(cause, value=float(rows["raw_value"].iat[position]))
                )
    return reasons


def _hold_series(current_import: OpenImport, rows: PlacedReadings, cause: Phrase) -> None:
    """Hold several readings of one point as one entry, which is recognised later by its last numbers."""
    first, sizes = rows.iloc[0], rows["raw_value"].abs()
    numbers = tuple(sizes[sizes > 0].tail(KEPT_NUMBERS).tolist())
    reason = current_import.offer_to_accept(
        say(
            "{count} readings of {section} {point} are not stored: {cause}",
            cause=cause,
            count=len(rows),
            section=first["section"],
            point=first["point"],
        )
    )
    current_import.batch.held.append(
        HeldItem(
            first["sheet"],
            int(first["row"]),
            reason,
            format_numbers(numbers),
            numbers=numbers,
            is_series=True,
        )
    )
