"""What ground that has not been read yet will do, judged by the sections behind it (eqs. 36 and 37).

This serves a new section until it has a fit of its own, and the stretch ahead of the face.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from monitor.assessment.results import Forecast, PointResult, SectionResult
from monitor.back_analysis import hyperparameters as hyper
from monitor.back_analysis.estimates import Z_90, Interval
from monitor.back_analysis.neighbours import NEAR_RANKS
from monitor.back_analysis.observations import Observations
from monitor.back_analysis.timeline import AHEAD_D, HORIZON_D
from monitor.measurements.arch import points_read_from_start
from monitor.measurements.face import excavation
from monitor.measurements.sections import Section, Series
from monitor.mechanics import FloatArray

# Movements are compared as asinh(mm / LINEAR_MM): by their ratios where they are large, and by their
# differences where they are small or change sign.
LINEAR_MM = 3.0
USUAL_SCATTER, USUAL_SCATTER_SECTIONS = 0.36, 4.0  # on that scale, and its weight against a site's own; field

# Worse ground: the latest sections against those before them, at the same distance behind the face.
LATEST_SECTIONS, LEAST_EARLIER_SECTIONS = 2, 3
WORSE_FACTOR, EACH_WORSE_FACTOR = 1.8, 1.3  # together, and each alone; sections scatter by about 1.4
LEAST_WORSE_MM = 3.0  # by which they must exceed the earlier ones, so that small movements give no advice
LEAST_COMPARED_MM = 1.0  # earlier sections that had moved less at that distance give no ratio


class SectionBehind(NamedTuple):
    """The wall part of an earlier section, with its result and its weight as a neighbour."""

    weight: float
    section: Section
    result: SectionResult


@dataclass(frozen=True)
class WorseGround:
    """The latest sections have moved `factor` times as far as the earlier ones had."""

    factor: float
    latest: list[Section]
    earlier: list[Section]
    latest_mm: float
    earlier_mm: float

    @property
    def is_foreseen(self) -> bool:
        """Whether the design already has ground there that is about so much poorer."""
        ratio = float(np.median([designed_ratio(self.latest[0], other) for other in self.earlier]))
        return self.factor / ratio < EACH_WORSE_FACTOR


def worse_ground(sections: Sequence[Section]) -> WorseGround | None:
    """Return how far the latest of some sections outdo the others, or None unless they clearly do."""
    remaining, pairs = (
        sorted(sections, key=lambda section: section.first_d),
        list[tuple[Section, float, float]](),
    )
    while len(pairs) < LATEST_SECTIONS and len(remaining) > LEAST_EARLIER_SECTIONS:
        section = remaining.pop()
        ends_m = excavation(section).face.at(np.array([section.first_d, section.last_d]))
        usual_mm = [_moved_mm(other, ends_m) for other in remaining if _has_reached(other, ends_m[1])]
        moved_mm = _moved_mm(section, ends_m)
        if len(usual_mm) >= LEAST_EARLIER_SECTIONS and ends_m[1] - ends_m[0] >= section.radius_m / 2:
            pairs.append((section, moved_mm, max(float(np.median(usual_mm)), LEAST_COMPARED_MM)))
    if len(pairs) < LATEST_SECTIONS:
        return None
    latest_mm, earlier_mm = np.array([pair[1:] for pair in pairs]).T
    factor = float(latest_mm.sum() / earlier_mm.sum())
    if factor < WORSE_FACTOR or min(latest_mm / earlier_mm) < EACH_WORSE_FACTOR:
        return None
    if latest_mm.mean() - earlier_mm.mean() < LEAST_WORSE_MM:
        return None
    return WorseGround(factor, [pair[0] for pair in pairs], remaining, latest_mm.mean(), earlier_mm.mean())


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
    In `worse` ground, the sections before it are scaled up to it. Where the design has poorer ground than
    behind, the band reaches that much further.
    """
    candidates = [
        (each, point, end)
        for each in behind[: len(NEAR_RANKS)]
        for point in each.result.wall_points
        if point.kind == series.kind and (end := _end_mm(each.result, point))
    ]
    matches = [candidate for candidate in candidates if candidate[1].name == series.name] or candidates
    alike = [match for match in matches if match[0].section.ground_name == section.ground_name]
    matches = alike if len({each.section.id for each, _, _ in alike}) >= LEAST_EARLIER_SECTIONS else matches
    if not matches:
        return None
    earlier_ids = {section.id for section in worse.earlier} if worse else set()
    factors = [worse.factor if worse and each.section.id in earlier_ids else 1 for each, _, _ in matches]
    ends_mm = np.array([(end.value, end.low, end.high) for _, _, end in matches]).T * factors
    values, lows, highs = np.arcsinh(ends_mm / LINEAR_MM)
    # A young section's own forecast is still uncertain, and counts for less.
    weights = [each.weight for each, _, _ in matches] / (
        1 + ((highs - lows) / (2 * Z_90 * USUAL_SCATTER)) ** 2
    )
    weights /= weights.sum()
    sections = len({each.section.id for each, _, _ in matches})
    count, order = min(1 / (weights @ weights), sections), np.argsort(values)
    median = np.interp(0.5, np.cumsum(weights[order]) - weights[order] / 2, values[order])
    squares = count * weights @ (values - weights @ values) ** 2 + USUAL_SCATTER_SECTIONS * USUAL_SCATTER**2
    reach = Z_90 * math.sqrt(squares / (count - 1 + USUAL_SCATTER_SECTIONS) * (1 + 1 / count))
    final = Interval(median, median - reach, median + reach).map(lambda value: LINEAR_MM * math.sinh(value))
    poorer = float(weights @ [designed_ratio(section, each.section) for each, _, _ in matches])
    final = replace(final, high=max(final.high, final.high * poorer))
    return ExpectedFinal(final.rounded(2), sections)


def designed_ratio(section: Section, other: Section) -> float:
    """Return by what factor the design expects more movement than at a section in other ground, or else 1."""
    ours, theirs = section.ground, other.ground
    if section.ground_name == other.ground_name or not (ours.modulus_mpa and theirs.modulus_mpa):
        return 1.0
    stress_ratio = ours.in_situ_mpa / theirs.in_situ_mpa if ours.in_situ_mpa and theirs.in_situ_mpa else 1
    return max(stress_ratio * theirs.modulus_mpa / ours.modulus_mpa, 1)


def _end_mm(result: SectionResult, point: PointResult) -> Interval | None:
    """Return where a point ends. One that does not slow counts with what is known, rather than not at all."""
    if forecast := point.own_forecast:
        return forecast.final_mm or forecast.after(HORIZON_D)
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
