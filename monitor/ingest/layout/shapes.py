"""What a column's numbers look like: totals, increments, raw values, a counter or a constant.

Most functions take the column's series, one a point, in order of time, and answer for the majority of them.
The thresholds are rules of thumb. tests/ingest/test_misleading_headings.py tries them on generated sheets.
"""

from collections.abc import Callable, Sequence

import numpy as np

from monitor.ingest.cells.sheet import Floats

# How many readings a series needs before it is judged.
MIN_ZERO_READINGS = 2  # a zero reading, and something after it
MIN_PATTERN_READINGS = 3  # any two numbers fit a simple pattern
MIN_SHAPE_READINGS = 4  # after the zero; fewer neither level off nor die away
MIN_COUNTER_READINGS = 5  # a real movement can be 1, 2, 3, 4 mm

# Steadiness is a series' net change, as a share of all its ups and downs.
LOOSELY_STEADY = 0.3  # increments on their way down, which are as noisy as the readings
STEADY = 0.6  # totals, with survey noise
VERY_STEADY = 0.9  # hardly a step back

NOISE_MM = 1.0  # smaller values are survey noise, which has any shape
ROUND_FIGURE = 5  # limits are set in multiples of this
AIR_RANGE_C, MIN_IN_RANGE_SHARE = (-40, 60), 0.8  # the air in a tunnel or at its portal, but for slips

# Raw values in metres are large, finely read, and nearly constant.
MILLIMETRE_DECIMALS = 3
MAX_DECIMALS, FLOAT_ERROR = 6, 1e-7  # any further digits are left over from arithmetic
MIN_RAW_M = 2.0  # a smaller number that is so finely read may be a movement in metres
USUAL_CHANGE_SHARE = 0.005  # of its size, by which a raw value changes: 50 mm in a chord of 10 m
SQUEEZED_SHARE = 0.05  # the same in squeezing ground

# Totals grow, slow down, and stay.
MIN_GROWTH = 1.5  # the last value over the first movement; steady increments have about 1
MAX_LATE_GAIN_SHARE = 0.8  # of the gain in the first half; a straight line has 1
MAX_STEP_SHARE = 0.35  # of the usual value; increments differ more from one reading to the next
MIN_KEPT_SHARE = 0.7  # of the peak, at the end

# Increments peak early, fall in several steps, and end near zero.
MIN_SUM_MM = 4.0  # increments that add up to less hide no movement that matters
MAX_DROP_SHARE = 0.8  # of the peak; one larger drop is a blunder or a new zero in totals
MAX_TAIL_SHARE = 0.35  # of the peak, in the last third
MAX_REVERSAL_SHARE = 0.2  # of the peak; more than noise below zero is a total that has turned round

# A length or a gauge's own reading starts far from zero, falls by more than noise, and stays far from zero.
MIN_START_MM, MIN_FALL_MM, MAX_FALL_FACTOR = 10.0, 2 * NOISE_MM, 3

Series = Sequence[Floats]


def finite(values: Floats) -> Floats:
    """Return the values that are not NaN."""
    return values[np.isfinite(values)]


def decimals(values: Floats) -> int:
    """Return how many decimals the values are written with, up to MAX_DECIMALS."""
    known = finite(values)
    exact = (
        count for count in range(MAX_DECIMALS) if (np.abs(known - known.round(count)) < FLOAT_ERROR).all()
    )
    return next(exact, MAX_DECIMALS)


def mean_step(series: Series) -> float:
    """Return the mean size of the change from one value to the next, or NaN if there is none."""
    steps = np.concatenate([np.empty(0), *(np.abs(np.diff(values)) for values in series)])
    return float(steps.mean()) if len(steps) else float("nan")


def _most_pass(series: Series, min_readings: int, test: Callable[[Floats], object]) -> bool:
    """Return whether more than half of the series that are long enough pass a test."""
    verdicts = [bool(test(values)) for values in series if len(values) >= min_readings]
    return sum(verdicts) > len(verdicts) / 2


def _after_zero(series: Series) -> list[Floats]:
    """Return each series without its leading zeros, and with the sign that makes its sum positive."""
    trimmed = (np.trim_zeros(values, "f") for values in series)
    return [values * (np.sign(values.sum()) or 1) for values in trimmed]


def _is_steady(values: Floats, steadiness: float = STEADY) -> bool:
    return abs(values[-1] - values[0]) >= steadiness * np.abs(np.diff(values)).sum() > 0


# Other things than movements


def is_round(values: Floats) -> bool:
    """Return whether all the values are round figures other than zero, as limits are."""
    known = finite(values)
    return bool(len(known) and known.all() and not (known % ROUND_FIGURE).any())


def is_constant(series: Series) -> bool:
    """Return whether no series ever changes. One value of each shows that only if all are 0."""
    is_shown = any(len(values) > 1 for values in series) or not any(values.any() for values in series)
    return is_shown and not any(np.ptp(values) for values in series)


def is_nonzero_constant(series: Series) -> bool:
    """Return whether each series is one figure other than zero, as a limit is."""
    return is_constant(series) and all(values.all() for values in series)


def is_counter(series: Series, min_readings: int = MIN_COUNTER_READINGS) -> bool:
    """Return whether the series count up in ones."""
    is_whole = all(decimals(values) == 0 for values in series)
    return is_whole and _most_pass(series, min_readings, lambda values: (np.diff(values) == 1).all())


def is_score(series: Series) -> bool:
    """Return whether the series are positive whole numbers that go up and down, as ratings of a face do."""

    def test(values: Floats) -> bool:
        is_positive_whole = decimals(values) == 0 and values.min() > 0
        return bool(is_positive_whole and np.ptp(values) > 0 and not _is_steady(values))

    return _most_pass(series, MIN_PATTERN_READINGS, test)


def is_temperature(series: Series) -> bool:
    """Return whether the series could be of the air, in °C."""
    known = np.concatenate([np.empty(0), *series])
    is_in_range = np.mean((known > AIR_RANGE_C[0]) & (known < AIR_RANGE_C[1])) > MIN_IN_RANGE_SHARE
    is_coarse = decimals(known) < MILLIMETRE_DECIMALS
    return bool(is_in_range) and is_coarse and not (starts_at_zero(series) or is_counter(series))


# Raw values


def is_raw(series: Series, change_share: float = USUAL_CHANGE_SHARE) -> bool:
    """Return whether the series are elevations or lengths in metres, which change by a small share."""

    def test(values: Floats) -> bool:
        size = abs(values[0])
        return (
            decimals(values) >= MILLIMETRE_DECIMALS
            and size > MIN_RAW_M
            and np.ptp(values) < change_share * size
        )

    return _most_pass(series, MIN_PATTERN_READINGS, test)


def only_falls(series: Series) -> bool:
    """Return whether the series start far from zero and move towards it all the time, as a length does."""

    def test(values: Floats) -> bool:
        size = np.abs(values)
        stays_far = size[0] >= MIN_START_MM and size.min() > size[0] / MAX_FALL_FACTOR
        return stays_far and size[-1] < size[0] - MIN_FALL_MM and _is_steady(size, VERY_STEADY)

    return _most_pass(series, MIN_SHAPE_READINGS, test)


# Totals


def starts_at_zero(series: Series) -> bool:
    """Return whether the series start at zero, as movements do and few other quantities."""
    return _most_pass(series, MIN_ZERO_READINGS, lambda values: values[0] == 0 and values.any())


def share_one_zero(series: Series) -> bool:
    """Return whether only the first of several series starts at zero, as if they were parts of one."""
    return len(series) > 1 and series[0][0] == 0 and all(abs(values[0]) >= NOISE_MM for values in series[1:])


def is_trend(series: Series) -> bool:
    """Return whether the series go one way, with hardly a step back."""
    return _most_pass(series, MIN_SHAPE_READINGS, lambda values: _is_steady(values, VERY_STEADY))


def grows(series: Series, min_readings: int = MIN_SHAPE_READINGS) -> bool:
    """Return whether the series grow steadily, as totals do."""

    def test(values: Floats) -> bool:
        return _is_steady(values) and values[-1] >= MIN_GROWTH * values[0] > 0

    return _most_pass(_after_zero(series), min_readings, test)


def levels_off(series: Series) -> bool:
    """Return whether the series gain less in their second half than in their first."""

    def test(values: Floats) -> bool:
        half = (len(values) - 1) // 2
        return values[-1] - values[-1 - half] < MAX_LATE_GAIN_SHARE * (values[half] - values[0])

    return _most_pass(_after_zero(series), MIN_SHAPE_READINGS, test)


def is_like_totals(series: Series) -> bool:
    """Return whether the series grow and level off, through more values than chance would give."""
    is_varied = _most_pass(
        series, MIN_SHAPE_READINGS, lambda values: len(np.unique(values)) >= MIN_SHAPE_READINGS
    )
    return is_varied and grows(series) and levels_off(series)


def stays_high(series: Series) -> bool:
    """Return whether each value is close to the one before and the last is near the peak, as with totals."""

    def test(values: Floats) -> bool:
        has_small_steps = np.median(np.abs(np.diff(values))) < MAX_STEP_SHARE * np.median(values)
        return has_small_steps and values[-1] >= MIN_KEPT_SHARE * values.max()

    return _most_pass(_after_zero(series), MIN_PATTERN_READINGS, test)


# Increments


def fluctuates_about_a_level(series: Series) -> bool:
    """Return whether the series leap from zero to a level and stay about it, as steady increments do."""

    def test(values: Floats) -> bool:
        return values.min() >= NOISE_MM and values[0] > values.max() / 2 and not _is_steady(values)

    return starts_at_zero(series) and _most_pass(_after_zero(series), MIN_SHAPE_READINGS, test)


def dies_away(series: Series, mm_per_unit: float = 1.0) -> bool:
    """Return whether the series peak in their first third and die away in several steps, as increments do."""

    def test(values: Floats) -> bool:
        peak_at, peak, last_third = int(values.argmax()), values.max(), values[-max(len(values) // 3, 1) :]
        return (
            values.sum() * mm_per_unit >= MIN_SUM_MM
            and peak * mm_per_unit >= NOISE_MM
            and peak_at <= len(values) / 3
            and -np.diff(values).min() < MAX_DROP_SHARE * peak
            and _is_steady(values[peak_at:], LOOSELY_STEADY)
            and np.abs(last_third).mean() < MAX_TAIL_SHARE * peak
            and values.min() > -MAX_REVERSAL_SHARE * peak
        )

    return _most_pass(_after_zero(series), MIN_SHAPE_READINGS, test)
