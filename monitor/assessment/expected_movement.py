"""What ground that has not been read yet will do, judged by the sections behind it (eqs. 36 and 37).

This serves a new section until it has a fit of its own, and the stretch ahead of the face.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from monitor.assessment.results import Forecast, PointResult, SectionResult
from monitor.back_analysis import hyperparameters as hyper
from monitor.back_analysis.estimates import Z_90, Interval
from monitor.back_analysis.neighbours import NEAR_RANKS
from monitor.back_analysis.observations import Observations
from monitor.back_analysis.timeline import AHEAD_D
from monitor.measurements.arch import points_read_from_start
from monitor.measurements.face import excavation
from monitor.measurements.sections import Section, Series
from monitor.mechanics import FloatArray

# Movements are compared as asinh(mm / LINEAR_MM): by their ratios where they are large, and by their
# differences where they are small or change sign.
LINEAR_MM = 3.0
USUAL_SCATTER, USUAL_SCATTER_SECTIONS = 0.36, 4.0  # on that scale, and its weight against a site's own; field
LARGEST_DEVIATION = 2.0  # on that scale; one wild section must not blow up the band
# Sections are alike only within these factors of stress and of span.
LIKE_STRESS_FACTOR, LIKE_SPAN_FACTOR = 2.0, 1.25

# Worse ground: the latest sections against those before them, at the same distance behind the face.
LATEST_SECTIONS, LEAST_EARLIER_SECTIONS = 2, 3
WORSE_FACTOR, EACH_WORSE_FACTOR = 1.8, 1.3  # together, and each alone; sections scatter by about 1.4
LONE_WORSE_FACTOR = 2.5  # from this, the latest section alone raises a doubt
LEAST_WORSE_MM = 3.0  # by which they must exceed the earlier ones, so that small movements give no advice
LEAST_COMPARED_MM = 1.0  # earlier sections that had moved less at that distance give no ratio


class SectionBehind(NamedTuple):
    """The wall part of an earlier section, with its result and its weight as a neighbour."""

    weight: float
    section: Section
    result: SectionResult


@dataclass(frozen=True)
class WorseGround:
    """The latest sections have moved further than the earlier ones had."""

    latest: list[Section]
    earlier: list[Section]
    latest_mm: float
    earlier_mm: float

    @property
    def factor(self) -> float:
        """How many times as far."""
        return self.latest_mm / self.earlier_mm

    @property
    def is_confirmed(self) -> bool:
        """Whether more than one section shows it."""
        return len(self.latest) > 1

    @property
    def is_foreseen(self) -> bool:
        """Whether the design already has ground there that is about so much poorer."""
        ratio = float(np.median([designed_ratio(self.latest[0], other) for other in self.earlier]))
        return self.factor / ratio < EACH_WORSE_FACTOR


def worse_ground(sections: Sequence[Section]) -> WorseGround | None:
    """Return how far the latest of some sections outdo the others, or None unless they clearly do."""
    remaining, findings = sorted(sections, key=lambda section: section.first_d), list[WorseGround]()
    while len(findings) < LATEST_SECTIONS and len(remaining) > LEAST_EARLIER_SECTIONS:
        *remaining, section = remaining
        ends_m = excavation(section).face.at(np.array([section.first_d, section.last_d]))
        usual_mm = [_moved_mm(other, ends_m) for other in remaining if _has_reached(other, ends_m[1])]
        if len(usual_mm) >= LEAST_EARLIER_SECTIONS and ends_m[1] - ends_m[0] >= section.radius_m / 2:
            moved_mm, earlier_mm = (
                _moved_mm(section, ends_m),
                max(float(np.median(usual_mm)), LEAST_COMPARED_MM),
            )
            findings.append(WorseGround([section], remaining, moved_mm, earlier_mm))
    candidates = [(finding, LONE_WORSE_FACTOR) for finding in findings[:1]]
    if len(findings) == LATEST_SECTIONS and all(each.factor >= EACH_WORSE_FACTOR for each in findings):
        latest_mm, earlier_mm = np.mean(
            [(each.latest_mm, each.earlier_mm) for each in findings], axis=0
        ).tolist()
        together = WorseGround([each.latest[0] for each in findings], remaining, latest_mm, earlier_mm)
        candidates.insert(0, (together, WORSE_FACTOR))
    for worse, least_factor in candidates:
        if worse.factor >= least_factor and worse.latest_mm - worse.earlier_mm >= LEAST_WORSE_MM:
            return worse
    return None


def _has_reached(section: Section, face_m: float) -> bool:
    return bool(excavation(section).face.at(np.array(section.last_d)) >= face_m)


def _moved_mm(section: Section, ends_m: FloatArray) -> float:
    """Return the largest radial movement of a section's points while the face went between two distances."""
    ends_d = excavation(section).face.reaches_d(ends_m)
    points = (section.points[index] for index in points_read_from_start(section))
    return max(
        float(np.diff(np.interp(ends_d, *point.without_blunders))[0]) / section.radial_factor(point)
        for point in points
    )


class ExpectedFinal(NamedTuple):
    """The final value that is expected of a point, and on how many sections that rests."""

    final_mm: Interval
    sections: int


def expected_final(
    section: Section, series: Series, behind: Sequence[SectionBehind], worse: WorseGround | None
) -> ExpectedFinal | None:
    """Return the weighted median of the like points behind, with a prediction interval; or None with none.

    Points match by name, or else by kind. Other ground counts only until three sections show this one.
    Worse ground, and ground that the design has as poorer, scale the result up.
    """
    candidates = [
        (each, point, end)
        for each in behind[: len(NEAR_RANKS)]
        for point in each.result.wall_points
        if point.kind == series.kind and (end := _end_mm(each.result, point))
    ]
    matches = [candidate for candidate in candidates if candidate[1].name == series.name] or candidates
    alike = [match for match in matches if is_alike(section, match[0].section)]
    matches = alike if len({each.section.id for each, _, _ in alike}) >= LEAST_EARLIER_SECTIONS else matches
    if not matches:
        return None
    ends_mm = np.array([(end.value, end.low, end.high) for _, _, end in matches]).T
    if worse and worse.is_confirmed:
        # Those before the change are scaled up to it. An earlier one that moved as far is already past it.
        is_earlier = np.array([each.section in worse.earlier for each, _, _ in matches])
        level_mm = np.abs(ends_mm[0, ~is_earlier]).mean() if (~is_earlier).any() else math.inf
        ends_mm *= np.where(
            is_earlier & (np.abs(ends_mm[0]) < level_mm / math.sqrt(worse.factor)), worse.factor, 1
        )
    values, lows, highs = np.arcsinh(ends_mm / LINEAR_MM)
    # A young section's own forecast is still uncertain, and counts for less.
    weights = [each.weight for each, _, _ in matches] / (
        1 + ((highs - lows) / (2 * Z_90 * USUAL_SCATTER)) ** 2
    )
    weights /= weights.sum()
    sections = len({each.section.id for each, _, _ in matches})
    count, order = min(1 / (weights @ weights), sections), np.argsort(values)
    median = np.interp(0.5, np.cumsum(weights[order]) - weights[order] / 2, values[order])
    deviations = (values - median).clip(-LARGEST_DEVIATION, LARGEST_DEVIATION)
    squares = (
        count * weights @ (deviations - weights @ deviations) ** 2 + USUAL_SCATTER_SECTIONS * USUAL_SCATTER**2
    )
    reach = Z_90 * math.sqrt(squares / (count - 1 + USUAL_SCATTER_SECTIONS) * (1 + 1 / count))
    final = Interval(median, median - reach, median + reach).map(lambda value: LINEAR_MM * math.sinh(value))
    poorer = float(weights @ [designed_ratio(section, each.section) for each, _, _ in matches])
    # The design may be wrong, and one section may be chance. So these stretch the band, and the middle
    # follows the design halfway, and only until a section has been read in the new ground.
    middle_mm = final.value * (1 if alike else math.sqrt(poorer))
    reach_factor = poorer * (worse.factor if worse and not worse.is_confirmed else 1)
    held_mm = middle_mm, final.low, final.high, max(final.low, final.high, key=abs) * reach_factor
    return ExpectedFinal(Interval(middle_mm, min(held_mm), max(held_mm)).rounded(2), sections)


def is_alike(section: Section, other: Section) -> bool:
    """Return whether two sections have the same ground, and about the same stress and size."""
    ours, theirs = section.ground, other.ground
    pairs = (
        (ours.in_situ_mpa, theirs.in_situ_mpa, LIKE_STRESS_FACTOR),
        (ours.overburden_m, theirs.overburden_m, LIKE_STRESS_FACTOR),
        (section.span_m, other.span_m, LIKE_SPAN_FACTOR),
    )
    is_unlike = any(
        first and second and max(first / second, second / first) > most for first, second, most in pairs
    )
    return section.ground_name == other.ground_name and not is_unlike


def designed_ratio(section: Section, other: Section) -> float:
    """Return how many times the movement of an unlike section the design expects, by p0·r0/E; at least 1."""
    if is_alike(section, other):
        return 1.0
    ours, theirs, ratio = section.ground, other.ground, section.radius_m / other.radius_m
    if ours.in_situ_mpa and theirs.in_situ_mpa:
        ratio *= ours.in_situ_mpa / theirs.in_situ_mpa
    if ours.modulus_mpa and theirs.modulus_mpa:
        ratio *= theirs.modulus_mpa / ours.modulus_mpa
    return max(ratio, 1)


def _end_mm(result: SectionResult, point: PointResult) -> Interval | None:
    """Return where a point ends. One that does not slow counts with what is known, rather than not at all."""
    if forecast := point.own_forecast:
        return forecast.end_mm
    return Interval.exact(point.value_mm) if result.speeding_up else None


def expected_forecast(observed: Observations, point: int, expected: ExpectedFinal) -> Forecast:
    """Return a new point's forecast: the rest of what is expected, along the typical curve."""
    section, curve = observed.section, observed.typical_curve
    series, (first, last) = section.points[point], curve[observed.indices[point][[0, -1]]]
    to_come = (curve[observed.timeline.now :] - last) / max(curve[-1] - first, hyper.LEAST_OBSERVED_SHARE)
    final = expected.final_mm
    ends_mm = series.value_mm[-1] + np.outer((final.value, final.low, final.high), to_come)
    middle_mm, low_mm, high_mm = ends_mm.round(2).tolist()
    return Forecast(
        final_mm=Interval(middle_mm[-1], low_mm[-1], high_mm[-1]),
        start_d=section.last_d,
        ahead_d=AHEAD_D.tolist(),
        middle_mm=middle_mm[:-1],
        low_mm=low_mm[:-1],
        high_mm=high_mm[:-1],
        scatter_mm=round(series.latest_noise_mm, 3),
        curve_weights={},
        advance_m_d=round(observed.excavation.face.advance_after_m_d, 2),
        sections_behind=expected.sections,
    )
