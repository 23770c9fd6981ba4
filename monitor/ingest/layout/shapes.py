"""What a column's numbers look like. Each function takes its series, one a point, in order of time."""

from collections.abc import Callable, Sequence

import numpy as np

from monitor.ingest.cells.sheet import Floats

LEAST_SHAPE = 4  # readings after the zero; fewer have no shape
LEAST_COUNT = 5  # a real movement can be 1, 2, 3, 4 mm
STEADY_SHARE = 0.6  # of all its ups and downs, that a steady series keeps as net change
LEAST_PEAK_MM = 1.0  # smaller values are survey noise, which has any shape
LEAST_SUM_MM = 4.0  # increments that add up to less hide no movement that matters
FAR_FROM_ZERO_MM = 10.0
SQUEEZED_SHARE = 0.05  # of a chord, that squeezing ground can take
AIR_C = (-40, 60)

Series = Sequence[Floats]


def _most(series: Series, least: int, test: Callable[[Floats], object]) -> bool:
    """Return whether more than half of the series with `least` values or more pass a test."""
    verdicts = [bool(test(values)) for values in series if len(values) >= least]
    return 2 * sum(verdicts) > len(verdicts)


def _after_zero(series: Series) -> list[Floats]:
    """Return the series from their first movement on, with that of most of it made positive."""
    moved = (np.trim_zeros(values, "f") for values in series)
    return [values * (np.sign(values.sum()) or 1) for values in moved]


def _is_steady(values: Floats, share: float = STEADY_SHARE) -> bool:
    return abs(values[-1] - values[0]) >= share * np.abs(np.diff(values)).sum() > 0


def decimals(values: Floats) -> int:
    """Return how many decimals the values are written with, up to six."""
    known = values[np.isfinite(values)]
    return next((n for n in range(6) if (np.abs(known - known.round(n)) < 1e-7).all()), 6)


def is_round(values: Floats) -> bool:
    """Return whether all the values are multiples of five other than zero, as limits are."""
    known = values[np.isfinite(values)]
    return bool(len(known) and known.all() and not (known % 5).any())


def is_constant(series: Series) -> bool:
    """Return whether no series ever changes. One value of each shows that only if all are 0."""
    is_repeated = any(len(values) > 1 for values in series) or not any(values.any() for values in series)
    return is_repeated and not any(np.ptp(values) for values in series)


def is_fixed_figure(series: Series) -> bool:
    """Return whether each series is one figure other than zero, as a limit is."""
    return is_constant(series) and all(values.all() for values in series)


def is_counter(series: Series, least: int = LEAST_COUNT) -> bool:
    """Return whether each series counts up in ones."""
    is_whole = all(decimals(values) == 0 for values in series)
    return is_whole and _most(series, least, lambda values: (np.diff(values) == 1).all())


def starts_at_zero(series: Series) -> bool:
    """Return whether the series start at zero, as movements do and few other quantities."""
    return _most(series, 2, lambda values: values[0] == 0 and values.any())


def share_one_zero(series: Series) -> bool:
    """Return whether only the first of several series starts at zero, as if they were parts of one."""
    return len(series) > 1 and series[0][0] == 0 and all(abs(one[0]) >= LEAST_PEAK_MM for one in series[1:])


def is_trend(series: Series) -> bool:
    """Return whether the series go one way, with hardly a step back."""
    return _most(series, LEAST_SHAPE, lambda v: abs(v[-1] - v[0]) >= 0.9 * np.abs(np.diff(v)).sum() > 0)


def is_score(series: Series) -> bool:
    """Return whether the series are whole numbers that go up and down, and are never zero."""
    return _most(series, 3, lambda v: decimals(v) == 0 and v.min() > 0 and np.ptp(v) and not _is_steady(v))


def is_raw(series: Series, share: float = 0.005) -> bool:
    """Return whether the series are elevations or lengths in metres.

    Those are finely read, and change by less than `share` of their size.
    """
    return _most(series, 3, lambda v: decimals(v) >= 3 and abs(v[0]) > 2 and np.ptp(v) < share * abs(v[0]))


def is_temperature(series: Series) -> bool:
    """Return whether the series could be of the air, in °C."""
    known = np.concatenate([np.empty(0), *series])
    is_in_range = np.mean((known > AIR_C[0]) & (known < AIR_C[1])) > 0.8 and decimals(known) < 3
    return bool(is_in_range) and not (starts_at_zero(series) or is_counter(series))


def grows(series: Series, least: int = LEAST_SHAPE) -> bool:
    """Return whether the series grow steadily, as totals do."""
    return _most(_after_zero(series), least, lambda v: _is_steady(v) and v[-1] >= 1.5 * v[0] > 0)


def levels_off(series: Series) -> bool:
    """Return whether the series gain less in their second half than in their first."""

    def is_slower(values: Floats) -> bool:
        half = (len(values) - 1) // 2
        return values[-1] - values[-1 - half] < 0.8 * (values[half] - values[0])

    return _most(_after_zero(series), LEAST_SHAPE, is_slower)


def is_like_totals(series: Series) -> bool:
    """Return whether the series grow and level off, through more values than chance would give."""
    is_varied = _most(series, LEAST_SHAPE, lambda values: len(np.unique(values)) >= LEAST_SHAPE)
    return is_varied and grows(series) and levels_off(series)


def persists(series: Series) -> bool:
    """Return whether each value is close to the one before and none has faded, as with totals."""

    def is_held(values: Floats) -> bool:
        return (
            np.median(np.abs(np.diff(values))) < 0.35 * np.median(values) and values[-1] >= 0.7 * values.max()
        )

    return _most(_after_zero(series), 3, is_held)


def hovers(series: Series) -> bool:
    """Return whether the series leap from zero to a level and wander about it, as steady increments do."""

    def wanders(values: Floats) -> bool:
        return values.min() >= LEAST_PEAK_MM and values[0] > values.max() / 2 and not _is_steady(values)

    return starts_at_zero(series) and _most(_after_zero(series), LEAST_SHAPE, wanders)


def recedes(series: Series) -> bool:
    """Return whether the series start far from zero and move towards it all the time, as a length does."""

    def shrinks(values: Floats) -> bool:
        size = np.abs(values)
        is_far = size[0] >= FAR_FROM_ZERO_MM and size.min() > size[0] / 3
        return is_far and size[-1] < size[0] - 2 * LEAST_PEAK_MM and _is_steady(size, 0.9)

    return _most(series, LEAST_SHAPE, shrinks)


def fades(series: Series, mm_per_unit: float = 1.0) -> bool:
    """Return whether the series start high and die away in several steps, as increments do."""

    def dies_away(values: Floats) -> bool:
        at, peak, tail = int(values.argmax()), values.max(), values[-max(len(values) // 3, 1) :]
        is_gradual = -np.diff(values).min() < 0.8 * peak and _is_steady(values[at:], STEADY_SHARE / 2)
        is_early = (
            at <= len(values) / 3
            and values.sum() * mm_per_unit >= LEAST_SUM_MM
            and peak * mm_per_unit >= LEAST_PEAK_MM
        )
        return is_early and is_gradual and np.abs(tail).mean() < 0.35 * peak and values.min() > -0.2 * peak

    return _most(_after_zero(series), LEAST_SHAPE, dies_away)


def roughness(series: Series) -> float:
    """Return the mean size of a step."""
    steps = np.concatenate([np.empty(0), *(np.abs(np.diff(values)) for values in series)])
    return float(steps.mean()) if len(steps) else float("nan")
