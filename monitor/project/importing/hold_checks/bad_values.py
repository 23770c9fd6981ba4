"""Find single values that are no movement: codes for no data, and numbers in a wrong unit or basis."""

from collections.abc import Iterator, Sequence

import numpy as np

from monitor.ingest.message_parts import REZERO_HINT
from monitor.ingest.reduction.plausibility import MAX_MOVEMENT_MM
from monitor.phrases import Phrase, say
from monitor.project.importing.hold_checks.comparison import PointComparison
from monitor.store.merging import Flags
from monitor.terms import Basis

MM_PER_M = 1000

# What loggers and people write for "no data", with either sign.
NO_DATA_CODES = (888.8, 888.88, 999, 999.9, 999.99, 6999, 7999, 8888, 9999, 9999.9, 9999.99, 32767, 99999)
OPENING_CODES_MM = (-99, -99.9, -99.99)  # codes only as an opening; as closing, they could be a real movement
SMALLEST_CODE = min(map(abs, NO_DATA_CODES + OPENING_CODES_MM))
CODE_LEAP_MM = 50.0  # a code this near the point's other readings is taken for a reading

# A total in metres is below this, and the total before it is not. Smaller totals cannot be told from noise.
METRES_BELOW_MM = 1.0
LEAST_METRES_DROP = 50  # a total in metres is at least this many times smaller than the one before
# Once converted to mm, it must lie within these multiples of the total before.
PRECISE_RATIOS = (0.3, 20.0)  # where it has more decimals than a survey in mm gives, which is evidence itself
ROUND_RATIOS = (0.8, 1.5)  # where it could be an honest small total, and so must fit well
SURVEY_DECIMALS = 2  # the most that a reading in mm has

# An increment is taken for a total if it is within the larger of these two margins of the last total.
TOTAL_MARGIN_STEPS = 3  # times the last step, since the point goes on moving
TOTAL_MARGIN_SHARE = 0.1  # of the total, for a point that is at rest
WIDEST_MARGIN_SHARE = 0.5  # of the total; a wider margin would take in honest increments
LEAST_TOTAL_MM = 5.0  # below this, a total cannot be told from an increment
LEAST_STORED_TOTALS = 3  # with fewer, the last step is all of the total


def find_bad_values(point: PointComparison, replaced_s: Sequence[int]) -> Iterator[tuple[Flags, Phrase]]:
    """Yield flags for the rows to hold, with their cause. Its field `value` is left open.

    Where a row is flagged twice, the later cause is the more specific.
    """
    checks = (
        (
            _in_metres(point),
            say("{value:g} seems to be in metres, not in the unit of the readings before it"),
        ),
        (
            _totals_as_increments(point),
            say("{value:g} is read as an increment, but is as large as the total so far"),
        ),
        (
            _of_another_target(point, replaced_s),
            say(
                "{value:g} is metres from the point's other readings. If the target was replaced, "
                "record a new target"
            ).with_hint(REZERO_HINT),
        ),
        (_no_data_codes(point), say("{value:g} is no possible movement, but a mark for no data")),
    )
    for is_bad, cause in checks:
        if is_bad.any():
            yield is_bad & point.changes_record, cause


def _no_rows(point: PointComparison) -> Flags:
    return np.zeros(len(point.time_s), bool)


def _no_data_codes(point: PointComparison) -> Flags:
    """Flag the codes for "no data" that are far from all the point's other amounts, stored and new."""
    size = np.abs(point.raw_value)
    if size.max() < SMALLEST_CODE:
        return _no_rows(point)
    is_code = np.isin(size, NO_DATA_CODES) | np.isin(point.amount_mm, OPENING_CODES_MM)
    if not is_code.any():
        return is_code
    basis = point.basis[is_code][0]
    others_mm = np.append(
        point.stored_amount_mm[point.stored_basis == basis],
        point.amount_mm[~is_code & (point.basis == basis)],
    )
    if not len(others_mm):
        return is_code & (point.basis != Basis.ABSOLUTE)  # a first elevation may be any number
    far_mm = [mm for mm in np.unique(point.amount_mm[is_code]) if np.abs(others_mm - mm).min() > CODE_LEAP_MM]
    return is_code & np.isin(point.amount_mm, far_mm)


def _of_another_target(point: PointComparison, replaced_s: Sequence[int]) -> Flags:
    """Flag the elevations and lengths that are further from the others of their target than any movement."""
    is_far, is_raw = _no_rows(point), point.basis == Basis.ABSOLUTE
    if not is_raw.any():
        return is_far
    target_number, stored_target_number = (
        np.searchsorted(np.sort(replaced_s), time_s, side="right")
        for time_s in (point.time_s, point.stored_s)
    )
    for number in np.unique(target_number[is_raw]):
        is_of_target = is_raw & (target_number == number)
        new_mm = point.amount_mm[is_of_target]
        stored_mm = point.stored_amount_mm[
            (point.stored_basis == Basis.ABSOLUTE) & (stored_target_number == number)
        ]
        usual_mm = stored_mm[-1] if len(stored_mm) else new_mm[np.abs(new_mm - np.median(new_mm)).argmin()]
        is_far[is_of_target] = np.abs(new_mm - usual_mm) > MAX_MOVEMENT_MM
    return is_far


def _in_metres(point: PointComparison) -> Flags:
    """Flag each total that is about a thousandth of the one before, and the run of such that follows it."""
    is_in_metres, size_mm = _no_rows(point), np.abs(point.amount_mm)
    is_tiny = (point.basis == Basis.TOTAL) & (size_mm > 0) & (size_mm < METRES_BELOW_MM)
    if not is_tiny.any():
        return is_in_metres
    earlier_count = np.searchsorted(point.stored_s, point.time_s[0])
    before_mm = point.stored_total_mm[earlier_count - 1] if earlier_count else 0.0
    has_dropped = np.abs(np.append(before_mm, point.amount_mm[:-1])) > LEAST_METRES_DROP * size_mm
    if not (is_tiny & has_dropped).any():
        return is_in_metres
    for index, amount_mm in enumerate(point.amount_mm.tolist()):
        if is_tiny[index] and abs(before_mm) >= METRES_BELOW_MM:
            least, most = ROUND_RATIOS if round(amount_mm, SURVEY_DECIMALS) == amount_mm else PRECISE_RATIOS
            is_in_metres[index] = least < MM_PER_M * amount_mm / before_mm < most
        before_mm = MM_PER_M * amount_mm if is_in_metres[index] else amount_mm
    return is_in_metres


def _totals_as_increments(point: PointComparison) -> Flags:
    """Flag increments that start at the last stored total. They are totals under another heading."""
    is_later = (point.basis == Basis.INCREMENT) & (point.time_s > point.stored_s.max(initial=0))
    if (
        not is_later.any()
        or len(point.stored_s) < LEAST_STORED_TOTALS
        or point.stored_basis[-1] == Basis.INCREMENT
    ):
        return _no_rows(point)
    total_mm = point.stored_total_mm[-1]
    step_mm = abs(total_mm - point.stored_total_mm[-2])
    margin_mm = max(TOTAL_MARGIN_STEPS * step_mm, TOTAL_MARGIN_SHARE * total_mm)
    is_near_total = abs(point.amount_mm[is_later][0] - total_mm) < margin_mm < WIDEST_MARGIN_SHARE * total_mm
    return is_later & (is_near_total and total_mm >= LEAST_TOTAL_MM)
