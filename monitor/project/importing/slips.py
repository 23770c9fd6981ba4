"""Single values that the readings before them show to be no movement: codes, and slips of unit or basis."""

from collections.abc import Iterator, Sequence

import numpy as np

from monitor.ingest.cells.sheet import Flags, Floats
from monitor.ingest.reduction.plausibility import LARGEST_MM
from monitor.ingest.wording import WITH_REZERO
from monitor.phrases import Phrase, say
from monitor.project.importing.overlay import Overlay
from monitor.terms import Basis

# What loggers and people write for "no data", with either sign.
NO_DATA_CODES = (888.8, 888.88, 999, 999.9, 999.99, 6999, 7999, 8888, 9999, 9999.9, 9999.99, 32767, 99999)
OPENING_CODES_MM = (-99, -99.9, -99.99)  # as closing, these could be a real movement
CODE_LEAP_MM = 50.0  # a code this near the point's other readings is taken for a reading
LEAST_MM = 1.0  # below this, a value in metres cannot be told from noise
LEAST_TOTAL_MM = 5.0  # below this, a total cannot be told from an increment


def slips(point: Overlay, rezeroed_s: Sequence[int]) -> Iterator[tuple[Flags, Phrase]]:
    """Yield the rows to hold, each lot with what is wrong with it. The field `value` is left open."""
    found = (
        (
            _in_metres(point),
            say("{value:g} seems to be in metres, not in the unit of the readings before it"),
        ),
        (
            _totals_as_increments(point),
            say("{value:g} is read as an increment, but is as large as the total so far"),
        ),
        (
            _other_target(point, rezeroed_s),
            say(
                "{value:g} is metres from the point's other readings. If the target was replaced, "
                "record a new target"
            ).hinted(WITH_REZERO),
        ),
        (_no_data(point), say("{value:g} is no possible movement, but a mark for no data")),
    )
    for flags, reason in found:
        if flags.any():
            yield flags & point.is_fresh, reason


def _nothing(point: Overlay) -> Flags:
    return np.zeros(len(point.time_s), bool)


def _others_mm(point: Overlay, suspect: Flags) -> Floats:
    """Return the point's other amounts on the same basis, stored and new."""
    basis = point.basis[suspect][0]
    own = point.amount_mm[~suspect & (point.basis == basis)]
    return np.append(point.stored_amount_mm[point.stored_basis == basis], own)


def _no_data(point: Overlay) -> Flags:
    size = np.abs(point.raw_value)
    if size.max() < -max(OPENING_CODES_MM):
        return _nothing(point)
    is_code = np.isin(size, NO_DATA_CODES) | np.isin(point.amount_mm, OPENING_CODES_MM)
    if not is_code.any():
        return is_code
    others_mm = _others_mm(point, is_code)
    if not len(others_mm):
        return is_code & (point.basis != Basis.ABSOLUTE)
    far_mm = [mm for mm in np.unique(point.amount_mm[is_code]) if np.abs(others_mm - mm).min() > CODE_LEAP_MM]
    return is_code & np.isin(point.amount_mm, far_mm)


def _other_target(point: Overlay, rezeroed_s: Sequence[int]) -> Flags:
    """Compare each raw value with the others of its own target."""
    found, is_raw = _nothing(point), point.basis == Basis.ABSOLUTE
    if not is_raw.any():
        return found
    target, stored_target = (
        np.searchsorted(np.sort(rezeroed_s), time_s, side="right")
        for time_s in (point.time_s, point.stored_s)
    )
    for number in np.unique(target[is_raw]):
        rows = is_raw & (target == number)
        own_mm = point.amount_mm[rows]
        stored_mm = point.stored_amount_mm[(point.stored_basis == Basis.ABSOLUTE) & (stored_target == number)]
        usual_mm = stored_mm[-1] if len(stored_mm) else own_mm[np.abs(own_mm - np.median(own_mm)).argmin()]
        found[rows] = np.abs(own_mm - usual_mm) > LARGEST_MM
    return found


def _in_metres(point: Overlay) -> Flags:
    """A total that is a thousandth of the one before starts a run of such, until one is of the old size."""
    found, size_mm = _nothing(point), np.abs(point.amount_mm)
    is_tiny = (point.basis == Basis.TOTAL) & (size_mm > 0) & (size_mm < LEAST_MM)
    if not is_tiny.any():
        return found
    earlier = np.searchsorted(point.stored_s, point.time_s[0])
    before_mm = point.stored_level_mm[earlier - 1] if earlier else 0.0
    if not (is_tiny & (np.abs(np.append(before_mm, point.amount_mm[:-1])) > 50 * size_mm)).any():
        return found
    for row, mm in enumerate(point.amount_mm.tolist()):
        if is_tiny[row] and abs(before_mm) >= LEAST_MM:
            # No survey in mm gives a third decimal. A value without one must fit well.
            least, most = (0.3, 20) if round(mm, 2) != mm else (0.8, 1.5)
            found[row] = least < 1000 * mm / before_mm < most
        before_mm = 1000 * mm if found[row] else mm
    return found


def _totals_as_increments(point: Overlay) -> Flags:
    """Increments that start at the last stored total are totals under another heading."""
    is_later = (point.basis == Basis.INCREMENT) & (point.time_s > point.stored_s.max(initial=0))
    if not is_later.any() or len(point.stored_s) < 3 or point.stored_basis[-1] == Basis.INCREMENT:
        return _nothing(point)
    total_mm = point.stored_level_mm[-1]
    step_mm = abs(total_mm - point.stored_level_mm[-2])
    is_like = abs(point.amount_mm[is_later][0] - total_mm) < max(3 * step_mm, 0.1 * total_mm) < total_mm / 2
    return is_later & (is_like and total_mm >= LEAST_TOTAL_MM)
