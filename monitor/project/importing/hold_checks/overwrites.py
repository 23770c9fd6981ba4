"""Warn of rows that pass the checks, and replace a reading that was typed or that came from another file."""

from collections.abc import Iterator

import numpy as np

from monitor.ingest.cells.notes import name_as_words, stated_dates
from monitor.ingest.message_parts import fill_phrase
from monitor.phrases import Phrase, say
from monitor.project.importing.hold_checks.comparison import PointComparison
from monitor.project.importing.hold_checks.conflicts import EarlierImports
from monitor.project.importing.open_import import OpenImport, PlacedReadings
from monitor.store.merging import Flags

OVERWRITE_MM = 2.0  # two surveys of one point can differ by less


def describe_overwrites(
    current_import: OpenImport,
    rows: PlacedReadings,
    points: list[PointComparison],
    is_passed: Flags,
    earlier: EarlierImports,
) -> Iterator[Phrase]:
    """Yield a warning about each point's largest overwrite. A workbook may correct its own readings."""
    source = current_import.source
    if source.is_typed or source.seen_before:
        return
    for point in (point for point in points if point.disagreeing_count):
        gap_mm = np.abs(point.new_total_mm - point.old_total_mm) * (
            point.disagrees & is_passed[point.positions]
        )
        largest = int(np.nanargmax(gap_mm))
        other = earlier[int(point.stored_import_id[point.match_index[largest]])]
        is_own_workbook = bool(other.digest) and (other.file_name == source.file_name or point.mostly_agrees)
        # A daily sheet may be a copy of yesterday's, with the old date left in its title.
        allowed_mm = 0 if _name_different_days(other.file_name, source.file_name) else OVERWRITE_MM
        if gap_mm[largest] > allowed_mm and not is_own_workbook:
            row = rows.iloc[point.positions[largest]]
            yield fill_phrase(
                _overwrite_warning(was_typed=not other.digest),
                section=row["section"],
                point=row["point"],
                time=current_import.shown_time(point.time_s[largest]),
                new=float(point.new_total_mm[largest]),
                old=float(point.old_total_mm[largest]),
                file=other.file_name,
            )


def _overwrite_warning(was_typed: bool) -> Phrase:
    if was_typed:
        return say(
            "{section} {point} at {time}: {new:.1f} mm replaces {old:.1f} mm, which was typed. "
            "If that value or its date is wrong, undo this import."
        )
    return say(
        "{section} {point} at {time}: {new:.1f} mm replaces {old:.1f} mm, which came from "
        "{file}. If that value or its date is wrong, undo this import."
    )


def _name_different_days(*file_names: str) -> bool:
    """Return whether two file names both have a date in them, and the dates differ."""
    first, second = (stated_dates([name_as_words(name)]) for name in file_names)
    return bool(first and second and first != second)
