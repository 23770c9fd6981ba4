"""What earlier sections, and a section's other points, teach about the next forecast."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from monitor.analysis.data import Section
from monitor.analysis.ensemble import ensemble
from monitor.analysis.evidence import PointEvidence, SectionEvidence
from monitor.analysis.screening import TYPICAL_NOISE_MM
from monitor.mechanics import FloatArray

MOST_TEACHERS = 10
LOOK_BACK = 200  # sections
NEAR_SPANS = 3.0
OTHER_GROUND = 0.2
OTHER_DRIVE = 0.5
OTHER_POINT = 0.4
TEACHING_WEIGHT = 0.5
SIBLING_WEIGHT = 0.3
DISSENT = 0.05  # the chance that a point behaves unlike all its teachers
TYPICAL_DRIFT = 0.14
DRIFT_SPREAD = 0.7
LAG_SPREAD = 0.5
SHAPE_DRIFT = 0.03


@dataclass(frozen=True)
class Lesson:
    """What one point's own readings say. Small enough to keep for many sections."""

    name: str
    kind: str
    member_log_likelihood: FloatArray
    drift_log_likelihood: FloatArray
    size_mm: float
    size_error_mm: float
    scatter_mm: float
    readings: int


@dataclass(frozen=True)
class SectionLessons:
    points: tuple[Lesson, ...]
    stage_lag_radii: float | None


@dataclass(frozen=True)
class Expectation:
    """The prior for one point."""

    member: FloatArray
    cell: FloatArray
    sizes_mm: FloatArray  # what similar points moved, how sure that is, and how much each counts
    size_errors_mm: FloatArray
    size_weights: FloatArray


def teachers(section: Section, earlier: Sequence[Section]) -> list[tuple[float, Section]]:
    """The sections to learn from, with their weights, as they were known at this section's last reading."""

    def weight(age: int, other: Section) -> float:
        spans = float(age)
        if section.chainage_m is not None and other.chainage_m is not None:
            spans = abs(section.chainage_m - other.chainage_m) / section.span_m
        same_ground = other.zone == section.zone or (section.ground.grade or 0) == other.ground.grade
        likeness = (1 if same_ground else OTHER_GROUND) * (1 if other.drive == section.drive else OTHER_DRIVE)
        return likeness / (1 + spans / NEAR_SPANS)

    weighed = [(weight(age, other), other) for age, other in enumerate(reversed(earlier[-LOOK_BACK:]), 1)]
    weighed.sort(key=lambda pair: -pair[0])
    return [(share, other.until(section.last_d)) for share, other in weighed[:MOST_TEACHERS]]


def lessons(evidence: SectionEvidence) -> SectionLessons:
    lag_radii = None
    if evidence.dug.stages:
        passed_d = np.array(evidence.dug.stages[0].reaches_d(0))
        lag_radii = max(float(evidence.dug.face.at(passed_d)) / evidence.line.radius_m, 0.5)
    return SectionLessons(tuple(_lesson(point) for point in evidence.points), lag_radii)


def _lesson(point: PointEvidence) -> Lesson:
    likelihood = np.exp(np.maximum(point.log_likelihood, -60))
    by_cell = likelihood.sum(axis=1)
    cell_prior = _near(point.drift_share, TYPICAL_DRIFT, 1.0)
    by_member = cell_prior.astype(np.float32) @ likelihood
    posterior = cell_prior * by_cell / (cell_prior @ by_cell)
    cell = int(np.argmax(posterior))
    members = by_member / by_member.sum()
    size_mm = float(members @ point.size_mm[cell])
    variance = members @ ((point.size_mm[cell] - size_mm) ** 2 + 1 / point.size_precision[cell])
    by_drift = np.array([by_cell[point.drift_share == share].sum() for share in point.drift_share])
    return Lesson(
        name=point.series.name,
        kind=point.series.kind,
        member_log_likelihood=np.log(by_member / by_member.mean() + SHAPE_DRIFT),
        drift_log_likelihood=np.log(by_drift / by_drift.max() + 0.01),
        size_mm=size_mm,
        size_error_mm=float(np.sqrt(variance)),
        scatter_mm=float(np.exp(posterior @ np.log(point.scatter_mm))),
        readings=len(point.time_d),
    )


def expectation(
    point: PointEvidence, siblings: Sequence[Lesson], taught: Sequence[tuple[float, SectionLessons]]
) -> Expectation:
    name, kind = point.series.name, point.series.kind
    heard = [
        (weight * (1 if lesson.name == name else OTHER_POINT), lesson)
        for weight, section in taught
        for lesson in section.points
    ]
    log_member = np.zeros(len(ensemble().curve_index), np.float32)
    log_cell = np.log(_near(point.drift_share, TYPICAL_DRIFT, DRIFT_SPREAD))
    scatter = [(0.3, TYPICAL_NOISE_MM)]
    for weight, lesson in [
        *((TEACHING_WEIGHT * w, one) for w, one in heard),
        *((SIBLING_WEIGHT, one) for one in siblings),
    ]:
        log_member += np.float32(weight) * lesson.member_log_likelihood
        log_cell += weight * lesson.drift_log_likelihood
        scatter.append((weight * lesson.readings / (lesson.readings + 10), lesson.scatter_mm))
    member = np.exp(np.maximum(log_member - log_member.max(), -60))
    if lags := [(weight, section.stage_lag_radii) for weight, section in taught if section.stage_lag_radii]:
        member = member * _near(ensemble().stage_draws["lag_radii"], _geometric_mean(lags), LAG_SPREAD)
    cell = np.exp(log_cell - log_cell.max()) * _near(point.scatter_mm, _geometric_mean(scatter), 0.6)
    alike = [(w, one) for w, one in heard if one.name == name] or [
        (w, one) for w, one in heard if one.kind == kind
    ]
    return Expectation(
        member=(1 - DISSENT) * member / member.sum() + DISSENT / len(member),
        cell=cell / cell.sum() + 1e-3,
        sizes_mm=np.array([lesson.size_mm for _, lesson in alike]),
        size_errors_mm=np.array([lesson.size_error_mm for _, lesson in alike]),
        size_weights=np.array([weight for weight, _ in alike]),
    )


def _near(values: FloatArray, centre: float, log_spread: float) -> FloatArray:
    """A heavy-tailed bell on a logarithmic scale."""
    return (1 + (np.log(values / centre) / log_spread) ** 2 / 5) ** -3


def _geometric_mean(weighted: Sequence[tuple[float, float]]) -> float:
    weights, values = np.array(weighted).T
    return float(np.exp(weights @ np.log(values) / weights.sum()))
