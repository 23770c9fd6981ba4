"""Find series that conflict with the record: of another place, copy, basis or time zone."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from monitor.ingest.cells.notes import name_as_words, stated_drive
from monitor.ingest.message_parts import fill_phrase
from monitor.phrases import Phrase, joined, say
from monitor.project.importing.hold_checks.comparison import PointComparison
from monitor.project.importing.open_import import DRIVE_HINT, OpenImport
from monitor.store.imports import EarlierImport
from monitor.store.merging import Flags, Source
from monitor.store.tables import SAME_VALUE_TOLERANCE
from monitor.store.totals import Floats
from monitor.terms import DAY_S, Basis

HOUR_S = 3600

# A mended zero reading shifts a series by one amount. The differences then spread by less than this, which
# allows for rounding, while the readings themselves spread by more.
UNIFORM_SHIFT_MM = 0.25
LEAST_SHIFTED_ROWS = 3  # two differences can be equal by chance
LEAST_SHIFTED_ROWS_SAME_NAME = 2  # but a file of the same name is more likely a correction
MOST_MENDED_ROWS = 2  # so few may be corrections, even if they fit the trend worse than what they replace

CLOCKS_DIFFER_S = 120  # two files that were saved within this time are of the same age

LONGEST_ZONE_SHIFT_S = 26 * HOUR_S  # between any two time zones
MATCHING_SHARE = 0.8  # of the new readings among stored ones must repeat those; a few may have been corrected
# A point at rest repeats one value, so a shifted copy must repeat this many different ones.
LEAST_VALUES_AT_ONE_SHIFT = 2
LEAST_VALUES_AT_MIXED_SHIFTS = 3
MOST_NAMED_IMPORTS = 8

EarlierImports = Mapping[int, EarlierImport]


class Conflict(NamedTuple):
    """Rows of one point that conflict with its stored readings."""

    point: PointComparison
    is_conflicting: Flags  # for each of the point's rows
    cause: Phrase


def find_conflicts(
    current_import: OpenImport, points: list[PointComparison], earlier: EarlierImports
) -> Iterator[Conflict]:
    """Yield each point's conflicts, the most telling first. A row may be in several."""
    points = [point for point in points if len(point.stored_s)]
    # If one point shows that the file is of another place, that holds for the other points of its section.
    other_places = {
        point.section_id: cause
        for point in points
        if (cause := _other_place_cause(current_import, point, earlier))
    }
    for point in points:
        if point.section_id in other_places and not point.mostly_agrees:
            yield Conflict(point, point.changes_record, other_places[point.section_id])
        for check in (_older_copy, _other_basis, _shifted_copy):
            if conflict := check(point, current_import.source, earlier):
                yield conflict


def _import_behind(point: PointComparison, rows: Flags, earlier: EarlierImports) -> EarlierImport:
    """Return the import that stored the last reading which these rows match, or else the point's last."""
    matches = point.match_index[rows & point.has_match]
    return earlier[int(point.stored_import_id[matches[-1] if len(matches) else -1])]


def _other_place_cause(
    current_import: OpenImport, point: PointComparison, earlier: EarlierImports
) -> Phrase | None:
    """Return why the rows seem to be of another place than the stored readings, such as the twin tube."""
    source = current_import.source
    if source.is_typed or point.mostly_agrees:
        return None
    other = _import_behind(point, point.disagrees, earlier)
    drive, other_drive = (stated_drive([name_as_words(name)]) for name in (source.file_name, other.file_name))
    if drive and other_drive and drive != other_drive and not point.agreeing_count:
        current_import.offer("drive")
        return say(
            "the point was read in {file}, of the other tube. Give '{drive}' as the drive",
            file=other.file_name,
            drive=drive,
        ).with_hint(say("Import with --drive '{drive}'.", drive=drive))
    if other.digest == source.digest or point.agreeing_count >= point.disagreeing_count:
        return None
    if not _is_another_series(
        point, current_import.jump_mm, is_same_name=other.file_name == source.file_name
    ):
        return None
    last = np.flatnonzero(point.disagrees)[-1]
    current_import.offer("drive")
    return say(
        "the file disagrees with {file} about this section ({new:.1f} against {old:.1f} mm, "
        "{time}). If it is of another drive, give that drive",
        file=other.file_name,
        new=point.new_total_mm[last],
        old=point.old_total_mm[last],
        time=current_import.shown_time(point.time_s[last]),
    ).with_hint(DRIVE_HINT)


def _is_another_series(point: PointComparison, jump_mm: float, is_same_name: bool) -> bool:
    """Return whether the disagreeing rows are more than a correction.

    A correction shifts all readings by one amount, or mends a few so that they fit the others better.
    """
    new_mm, old_mm = point.new_total_mm[point.disagrees], point.old_total_mm[point.disagrees]
    count = len(new_mm)
    least_shifted = LEAST_SHIFTED_ROWS_SAME_NAME if is_same_name else LEAST_SHIFTED_ROWS
    if count >= least_shifted and np.ptp(new_mm - old_mm) < UNIFORM_SHIFT_MM < np.ptp(new_mm):
        return False
    is_kept = np.ones(len(point.stored_s), bool)
    is_kept[point.match_index[point.disagrees]] = False
    kept_s, kept_mm = point.stored_s[is_kept], point.stored_total_mm[is_kept]
    if (
        count > max(int(np.count_nonzero(kept_mm)), 1) or not is_kept.any()
    ):  # too few are left to show a trend
        return count > 1
    trend_mm = np.interp(point.time_s[point.disagrees], kept_s, kept_mm)
    fits_worse = np.abs(new_mm - trend_mm).sum() > np.abs(old_mm - trend_mm).sum()
    return bool(fits_worse and (count > MOST_MENDED_ROWS or (old_mm - new_mm).max() >= jump_mm))


def _older_copy(point: PointComparison, source: Source, earlier: EarlierImports) -> Conflict | None:
    """Find the rows of an older copy of a workbook that would replace readings of a newer one."""
    is_change = point.replaces_stored & ~point.was_corrected
    if not is_change.any() or source.seen_before or source.is_typed:
        return None
    other = _import_behind(point, is_change, earlier)
    is_older = source.saved_s and other.saved_s and source.saved_s < other.saved_s - CLOCKS_DIFFER_S
    # Copying a file renews its date, but an older copy of a workbook also ends sooner.
    other_ends_s = point.stored_s[point.stored_import_id == other.id].max()
    is_same_workbook = point.agreeing_count > 1 and point.time_s[0] <= point.stored_s[0]
    ends_sooner = is_same_workbook and point.time_s[-1] < other_ends_s
    if not (is_older or ends_sooner) or other.digest == source.digest:
        return None
    cause = say("they differ from those of {file}, which is the newer file", file=other.file_name)
    return Conflict(point, is_change, cause)


def _other_basis(point: PointComparison, source: Source, earlier: EarlierImports) -> Conflict | None:
    """Find numbers that are stored already on another basis. They cannot be both totals and increments."""
    is_same_number = point.replaces_stored & (point.amount_mm == point.old_amount_mm) & (point.amount_mm != 0)
    if is_same_number.sum() <= 1:  # the first increment after the zero reading equals its total
        return None
    other = _import_behind(point, is_same_number, earlier)
    if other.digest == source.digest:  # the same file, read again with the right basis
        return None
    if point.basis[is_same_number][0] == Basis.INCREMENT:
        cause = say("they are read as increments, and the same numbers in {file} as totals")
    else:
        cause = say("they are read as totals, and the same numbers in {file} as increments")
    return Conflict(point, point.changes_record, fill_phrase(cause, file=other.file_name))


def _shifted_copy(point: PointComparison, source: Source, earlier: EarlierImports) -> Conflict | None:
    """Find stored readings that come again at other times, as after a change of time zone."""
    shift_s = _shifts_s(point)
    is_repeat = np.isfinite(shift_s)
    if not is_repeat.any() or source.is_typed:
        return None
    is_repeated = np.isin(point.stored_s, (point.time_s - shift_s)[is_repeat])
    import_ids = np.unique(point.stored_import_id[is_repeated]).tolist()
    usual_shift_s = float(np.median(shift_s[is_repeat]))
    is_among_stored = ~point.has_match & (point.time_s <= point.stored_s[-1] + usual_shift_s)
    least_values = (
        LEAST_VALUES_AT_ONE_SHIFT if np.ptp(shift_s[is_repeat]) == 0 else LEAST_VALUES_AT_MIXED_SHIFTS
    )
    is_shifted = (
        point.time_s[is_repeat][0] < point.stored_s[-1]
        and len(np.unique(point.amount_mm[is_repeat])) >= least_values
        and (is_repeat & is_among_stored).sum() >= MATCHING_SHARE * is_among_stored.sum()
    )
    is_same_file = any(earlier[id_].digest == source.digest for id_ in import_ids)
    if not (is_same_file or is_shifted):
        return None
    if usual_shift_s > 0:
        cause = say(
            "they repeat stored readings {hours:g} h later. If the time zone was corrected, first "
            "undo import {ids}"
        )
    else:
        cause = say(
            "they repeat stored readings {hours:g} h earlier. If the time zone was corrected, "
            "first undo import {ids}"
        )
    ids = joined(map(str, import_ids[:MOST_NAMED_IMPORTS]))
    return Conflict(
        point, is_repeat & is_among_stored, fill_phrase(cause, hours=abs(usual_shift_s) / HOUR_S, ids=ids)
    )


def _shifts_s(point: PointComparison) -> Floats:
    """Return each new row's time after the nearest equal stored reading that the file lacks, or NaN."""
    is_lacking = np.ones(len(point.stored_s), bool)
    is_lacking[point.match_index[point.has_match]] = False
    shift_s = np.full(len(point.time_s), np.nan)
    if not is_lacking.any() or point.time_s[0] > point.stored_s[-1] + LONGEST_ZONE_SHIFT_S:
        return shift_s
    lacking_s, lacking_mm = point.stored_s[is_lacking], point.stored_amount_mm[is_lacking]
    for index in np.flatnonzero(~point.has_match & (point.time_s <= lacking_s[-1] + LONGEST_ZONE_SHIFT_S)):
        time_s = point.time_s[index]
        near = slice(
            *np.searchsorted(lacking_s, [time_s - LONGEST_ZONE_SHIFT_S, time_s + LONGEST_ZONE_SHIFT_S])
        )
        is_equal = np.abs(lacking_mm[near] - point.amount_mm[index]) < SAME_VALUE_TOLERANCE
        gaps_s = time_s - lacking_s[near][is_equal]
        # The same value a day later is a point at rest.
        if len(gaps_s := gaps_s[np.abs(gaps_s) != DAY_S]):
            shift_s[index] = gaps_s[np.abs(gaps_s).argmin()]
    return shift_s
