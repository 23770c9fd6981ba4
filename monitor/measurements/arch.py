"""How a section's arch moves: how far it closes, sinks as a whole, and leans.

The closure is the hoop strain times the radius, so it is the radial movement of an arch that closes evenly.
Only the closure loads the support. Each of the three is a weighted sum of the points' movements. Where the
points cannot separate them, the weights of the low and the high end take the two extremes.
"""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from monitor.kinds import CROWN, is_chord
from monitor.measurements.caching import per_section
from monitor.measurements.face import excavation
from monitor.measurements.hysteresis import BoolArray
from monitor.measurements.sections import Section, Series
from monitor.mechanics import FloatArray
from monitor.mechanics.geometry import arc_length_m, hoop_strain_factors
from monitor.phrases import Phrase, say

LONGEST_UNREAD_D = 7.0  # a point that the surveys have left for longer may be doing anything
SAME_START_RADII = 1.0  # a point that was first read this much advance later has missed the main movement
SAME_START_D = 1.0  # but one that was first read within this time has not
# What is assumed of movement that no point shows. docs/advice.md says how often the ranges then hold.
ARCH_RISES_SHARE = 0.15  # of the base's shortening: walls that close may push the crown up
UNSEEN_CLOSURE_FACTOR = 1.5  # the arch may close this many times as far as its only kind of point shows
WALL_DOUBT_SHARE = 0.3  # of the crown's settlement: how far one wall may differ from the mean of the two
_MOST_TIMES, _LAST_TIMES = 48, 16  # a longer record is thinned, apart from its end
# Lengths that fail these are mistyped, or in another unit, and count as not given.
_LEAST_RISE_SHARE = 0.05  # of the base
_BASE_SPANS = 0.5, 1.5  # the least and the most that a chord between the walls can be

_Weights = dict[int, float]  # by the point's index in its section


@dataclass(frozen=True)
class Arch:
    """A section's closure, sinking and leaning, as weights on its points' movements.

    `closure` and `sinking` have three rows: the best estimate, the low end and the high end.
    """

    time_d: FloatArray  # from when all the points that count had been read
    moved_mm: FloatArray  # since then, smoothed; a row for each time and a column for each point
    is_level: BoolArray  # of each point: it is read as an elevation
    closure: FloatArray
    sinking: FloatArray | None  # None where no level is read
    leaning: FloatArray | None  # one wall's settlement less the other's, or else the crown's sway
    is_measured: bool  # the points separate the closure from the sinking
    would_narrow: Phrase | None  # the reading that would make the range narrower

    @property
    def closure_mm(self) -> FloatArray:
        """The closure at each time, with columns for the best estimate, the low end and the high end."""
        return self.moved_mm @ self.closure.T

    @property
    def sinking_mm(self) -> FloatArray | None:
        """The sinking at each time, likewise. It is never more than the levels show, either way."""
        if self.sinking is None:
            return None
        levels_mm = np.column_stack([self.moved_mm[:, self.is_level], np.zeros(len(self.time_d))])
        return (self.moved_mm @ self.sinking.T).clip(
            levels_mm.min(axis=1)[:, None], levels_mm.max(axis=1)[:, None]
        )

    @property
    def point_indices(self) -> list[int]:
        """The points on which the closure rests."""
        return np.flatnonzero(self.closure.any(axis=0)).tolist()


@dataclass(frozen=True)
class _Estimate:
    """What one choice of points gives. Each triple is the best estimate, the low end and the high end."""

    closure: Sequence[_Weights]
    sinking: Sequence[_Weights] | None = None
    leaning: _Weights | None = None
    is_measured: bool = False
    would_narrow: Phrase | None = None


@per_section
def arch_movement(section: Section) -> Arch:
    """Return the movement of a section's wall part, by the best of the methods that its points allow."""
    since_d = section.last_d - LONGEST_UNREAD_D
    still_read = [index for index, point in enumerate(section.points) if point.time_d[-1] >= since_d]
    usable = points_read_from_start(section, still_read)
    smoothed = [_smoothed(point) for point in section.points]
    totals_mm = {index: float(smoothed[index][1][-1] - smoothed[index][1][0]) for index in usable}
    estimate = _PointChoice(section, totals_mm).best_estimate()

    def rows(weights: Sequence[_Weights]) -> FloatArray:
        return np.array([[row.get(index, 0.0) for index in range(len(section.points))] for row in weights])

    counted = [section.points[index] for index in usable if any(index in row for row in estimate.closure)]
    time_d = np.unique(np.concatenate([point.without_blunders.time_d for point in counted]))
    time_d = _thinned(time_d[time_d >= max(point.time_d[0] for point in counted)])
    moved_mm = np.column_stack([np.interp(time_d, *readings) for readings in smoothed])
    return Arch(
        time_d=time_d,
        moved_mm=moved_mm - moved_mm[0],
        is_level=np.array([not is_chord(point.kind) for point in section.points]),
        closure=rows(estimate.closure),
        sinking=rows(estimate.sinking) if estimate.sinking else None,
        leaning=rows([estimate.leaning])[0] if estimate.leaning else None,
        is_measured=estimate.is_measured,
        would_narrow=estimate.would_narrow,
    )


def points_read_from_start(section: Section, among: Sequence[int] | None = None) -> list[int]:
    """Return the indices of the points, of all or of some, whose readings began with the first of them."""
    first_d = {index: float(section.points[index].time_d[0]) for index in among or range(len(section.points))}
    face, start_d = excavation(section).face, min(first_d.values())
    advanced_d = float(face.reaches_d(face.at(np.array(start_d)) + SAME_START_RADII * section.radius_m))
    latest_d = max(start_d + SAME_START_D, min(advanced_d, (start_d + section.last_d) / 2))
    return [index for index, time_d in first_d.items() if time_d <= latest_d]


def _smoothed(point: Series) -> tuple[FloatArray, FloatArray]:
    """Return a running median of five readings, which leaves a steady movement as it is.

    The last value follows Tukey's end-point rule, so that a jump counts once a second reading confirms it.
    """
    time_d, value_mm = point.with_reversals_bridged
    smooth_mm = value_mm.copy()
    for width in (3, 5):
        if len(value_mm) >= width:
            windows_mm = np.sort(np.lib.stride_tricks.sliding_window_view(value_mm, width), axis=1)
            smooth_mm[width // 2 : -(width // 2)] = windows_mm[:, width // 2]
    if len(value_mm) > 2:
        interval_ratio = max((time_d[-1] - time_d[-2]) / (time_d[-2] - time_d[-3]), 1)
        onward_mm = smooth_mm[-2] + 2 * interval_ratio * (smooth_mm[-2] - smooth_mm[-3])
        smooth_mm[-1] = sorted((value_mm[-1], smooth_mm[-2], onward_mm))[1]
    return time_d, smooth_mm


def _thinned(time_d: FloatArray) -> FloatArray:
    """Return fewer times, which are densest at the start, where the shotcrete changes fastest."""
    if len(time_d) <= _MOST_TIMES:
        return time_d
    wanted_d = time_d[0] + np.ptp(time_d) * np.linspace(0, 1, _MOST_TIMES - _LAST_TIMES, endpoint=False) ** 2
    return np.union1d(time_d[np.searchsorted(time_d, wanted_d)], time_d[-_LAST_TIMES:])


def _sum(*terms: tuple[float, _Weights]) -> _Weights:
    """Return a linear combination of weights."""
    total: _Weights = {}
    for factor, weights in terms:
        for index, weight in weights.items():
            total[index] = total.get(index, 0.0) + factor * weight
    return total


def _target_names(chord_name: str) -> frozenset[str]:
    """Return the two targets that a chord's name joins, as in AB or L1-R1. Other names give none.

    >>> sorted(_target_names("sl01 - sl02")), sorted(_target_names("AB")), sorted(_target_names("upper"))
    (['sl01', 'sl02'], ['a', 'b'], [])
    """
    parts = re.findall(r"[^\W_]+", chord_name.casefold())
    names = frozenset(parts[0] if len(parts) == 1 and len(parts[0]) == 2 else parts)
    return names if len(names) == 2 else frozenset()


class _PointChoice:
    """Sorts a section's usable points into the crown, the walls and the chords, and weighs them."""

    def __init__(self, section: Section, moved_mm: dict[int, float]) -> None:
        """`moved_mm` is the movement of each usable point, by its index."""
        self._section, self._points, self._moved_mm = section, section.points, moved_mm
        self._chords = [index for index in moved_mm if is_chord(self._points[index].kind)]
        levels = [index for index in moved_mm if index not in self._chords]
        crowns = [index for index in levels if self._points[index].kind == CROWN.name]
        self._crown = max(crowns or levels, key=self._moved_mm.__getitem__, default=None)
        self._walls = [index for index in levels if crowns and index not in crowns]

    def best_estimate(self) -> _Estimate:
        """Return the estimate of three chords, or else of the levels and one chord, or else of less."""
        if triangles := [self._from_triangle(*chords) for chords in self._triangles()]:
            return max(triangles, key=lambda estimate: self._value_mm(estimate.closure[0]))
        if not self._chords:
            return self._from_levels()
        # The longest chord joins the walls. Without lengths, the one that shortens most is the safe choice.
        base = max(self._chords, key=lambda at: (self._base_length_m(at) or 0, self._moved_mm[at]))
        if self._crown is None:
            closure = {base: 1 / self._section.radial_factor(self._points[base])}
            return _Estimate(
                self._ordered(closure, {}, _sum((UNSEEN_CLOSURE_FACTOR, closure))),
                would_narrow=say("Read the settlement of the crown and of both walls, too."),
            )
        return self._from_levels_and_chord({self._crown: 1.0}, base)

    def _value_mm(self, weights: _Weights) -> float:
        return sum(weight * self._moved_mm[index] for index, weight in weights.items())

    def _ordered(self, best: _Weights, *others: _Weights) -> list[_Weights]:
        """Return the best weights, and then those that give the least and the most."""
        return [best, min(best, *others, key=self._value_mm), max(best, *others, key=self._value_mm)]

    def _base_length_m(self, index: int) -> float | None:
        """Return a chord's length, if it is one that can join the walls."""
        length_m, (least, most) = self._points[index].chord_length_m or 0, _BASE_SPANS
        return length_m if least <= length_m / self._section.span_m <= most else None

    def _half_angle_rad(self, base: int | None) -> float:
        """Return the angle from the crown to a chord's ends. One of unknown length is taken as the span."""
        length_m = (base is not None and self._base_length_m(base)) or self._section.span_m
        return math.asin(min(length_m / (2 * self._section.radius_m), 1))

    def _walls_at(self, base: int | None) -> list[int]:
        """Return the settlement points that are named as a chord's ends, or else all on the walls."""
        ends = frozenset() if base is None else _target_names(self._points[base].name)
        return [index for index in self._walls if self._points[index].name.casefold() in ends] or self._walls

    def _wall_lean(self, walls: list[int]) -> _Weights | None:
        least, most = (pick(walls, key=self._moved_mm.__getitem__, default=0) for pick in (min, max))
        return {most: 1.0, least: -1.0} if least != most else None

    def _named_triangles(self) -> Iterator[tuple[int, ...]]:
        """Yield each three chords whose names join three targets."""
        targets = {
            index: names for index in self._chords if (names := _target_names(self._points[index].name))
        }
        for chords in combinations(targets, 3):
            sides = {targets[index] for index in chords}
            if len(sides) == len(frozenset().union(*sides)) == 3:
                yield chords

    def _triangles(self) -> Iterator[list[int]]:
        """Yield those of them whose lengths make an arch, with the base last."""
        for chords in self._named_triangles():
            lengths_m = {index: self._points[index].chord_length_m or 0.0 for index in chords}
            first_m, second_m, base_m = sorted(lengths_m.values())
            ordered = sorted(chords, key=lengths_m.__getitem__)
            has_rise = first_m + second_m > base_m * math.hypot(1, 2 * _LEAST_RISE_SHARE)
            if self._base_length_m(ordered[2]) and has_rise and first_m > second_m / 2:
                yield ordered

    def _from_triangle(self, *chords: int) -> _Estimate:
        """Return the shortening of the arc through three targets."""
        lengths_m = np.array([self._points[index].chord_length_m for index in chords], float)
        step_m, (first_m, second_m, base_m) = 1e-4, lengths_m.tolist()
        strains = [
            1 - arc_length_m(*(lengths_m - step)) / arc_length_m(*lengths_m) for step in step_m * np.eye(3)
        ]
        closure = {
            at: strain * self._section.radius_m / step_m for at, strain in zip(chords, strains, strict=True)
        }
        angle_rad, walls = self._half_angle_rad(chords[2]), self._walls_at(chords[2])
        sinking = None
        if walls:
            sinking = _sum((1 / len(walls), dict.fromkeys(walls, 1.0)), (-math.cos(angle_rad), closure))
        elif self._crown is not None:
            by_rise, by_base = hoop_strain_factors(angle_rad)
            rise = _sum((1 / by_rise, closure), (-by_base / by_rise, {chords[2]: 1.0}))
            sinking = _sum((1, {self._crown: 1.0}), (-1, rise), (-math.cos(angle_rad), closure))
        sway = {chords[0]: first_m / base_m, chords[1]: -second_m / base_m}
        return _Estimate(
            [closure] * 3, [sinking] * 3 if sinking else None, self._wall_lean(walls) or sway, True
        )

    def _from_levels_and_chord(self, crown: _Weights, base: int) -> _Estimate:
        """Return the closure from the base's shortening, and the fall of the crown towards it."""
        angle_rad, chord, walls = self._half_angle_rad(base), {base: 1.0}, self._walls_at(base)
        by_rise, by_base = hoop_strain_factors(angle_rad)
        if walls:
            rise = _sum((1, crown), (-1 / len(walls), dict.fromkeys(walls, 1.0)))
            doubt = WALL_DOUBT_SHARE / min(len(walls), 2)  # an arch that leans is seldom symmetrical
            rises = self._ordered(rise, *(_sum((1, rise), (sign * doubt, crown)) for sign in (-1, 1)))
            would_narrow = say("Read the two chords from the crown to the walls.")
        else:
            # The arch is taken to close evenly as far as both points show it, and to sink by the rest.
            even = _sum((1 / (2 * math.sin(angle_rad)), chord))
            even = max({}, min(even, crown, key=self._value_mm), key=self._value_mm)
            rises = self._ordered(
                _sum((1 - math.cos(angle_rad), even)), crown, {}, _sum((-ARCH_RISES_SHARE, chord))
            )
            would_narrow = say("Read the settlement of both walls, or the two chords from the crown to them.")
        if any(self._named_triangles()):
            would_narrow = say("Give the lengths of the three chords, or check those that are given.")
        closures = [_sum((by_rise, rise), (by_base, chord)) for rise in rises]
        sinkings = [
            _sum((1, crown), (-1, rise), (-math.cos(angle_rad), closure))
            for rise, closure in zip(rises, closures, strict=True)
        ]
        return _Estimate(
            closures, self._ordered(*sinkings), self._wall_lean(walls), bool(walls), would_narrow
        )

    def _from_levels(self) -> _Estimate:
        """Return the range that levels alone allow: from an arch that only sinks to one that only closes."""
        crown = dict.fromkeys([] if self._crown is None else [self._crown], 1.0)
        closure = crown
        if self._walls:
            rise = _sum((1, crown), (-1 / len(self._walls), dict.fromkeys(self._walls, 1.0)))
            closure = _sum((1 / (1 - math.cos(self._half_angle_rad(None))), rise))
        return _Estimate(
            self._ordered(closure, {}, _sum((UNSEEN_CLOSURE_FACTOR, crown))),
            self._ordered(_sum((1, crown), (-1, closure)), {}, crown),
            self._wall_lean(self._walls),
            would_narrow=say("Read the three chords between the crown and both walls."),
        )
