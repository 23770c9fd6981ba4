"""What earlier sections, and a section's other points, teach about the next forecast."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from monitor.analysis.ensemble import ensemble
from monitor.analysis.evidence import DRIFT_SHARES, PointEvidence, SectionEvidence
from monitor.analysis.priors import bell
from monitor.analysis.screening import TYPICAL_NOISE_MM
from monitor.mechanics import FloatArray

# Points are not copies of each other, so what one says of another is discounted by these weights.
TEACHER = 0.5
OTHER_POINT = 0.4  # a teacher's point of another name
SIBLING = 0.3
MEMBER = 0.3  # for one member of the ensemble, which may fit by luck
CURVE = 3.0  # for a whole family of curves, which cannot
DISSENT = 0.05  # the chance that a point behaves unlike all the others

TYPICAL_DRIFT = 0.2
NO_BENCH_AFTER_BENCHES = 0.2


@dataclass(frozen=True)
class Lesson:
    """What one point's own readings say. Values count from its first reading."""

    name: str
    kind: str
    likelihood: FloatArray  # of each member that has a final value, summing to one
    finals_mm: FloatArray  # by each member
    member_vote: FloatArray  # log weights that it lends to other points
    drift_vote: FloatArray
    size_mm: float
    size_error_mm: float
    scatter_mm: float
    drift_to_come_mm: float
    progress: FloatArray
    face_m: FloatArray
    value_mm: FloatArray


@dataclass(frozen=True)
class SectionLessons:
    points: tuple[Lesson, ...]
    stage_lag_radii: float | None


@dataclass(frozen=True)
class Expectation:
    """The prior for one point."""

    member: FloatArray
    cell: FloatArray
    alike: list[tuple[float, Lesson]]  # the same point in earlier sections, with weights

    def neighbours_mm(self, face_m: float) -> list[float]:
        """What they had measured at this face distance. Those in other ground weigh too little to count."""
        near = (
            one for weight, one in self.alike if weight > 0.25 and one.face_m[0] <= face_m <= one.face_m[-1]
        )
        return [round(float(np.interp(face_m, one.face_m, one.value_mm)), 1) for one in near]


def lessons(evidence: SectionEvidence) -> SectionLessons:
    lag_radii = None
    if evidence.dug.stages:
        passed_d = np.array(evidence.dug.stages[0].passed_d)
        lag_radii = max(float(evidence.dug.face.at(passed_d)) / evidence.line.radius_m, 0.5)
    return SectionLessons(
        tuple(_lesson(point, evidence.dug.face.at(point.time_d)) for point in evidence.points), lag_radii
    )


def _lesson(point: PointEvidence, face_m: FloatArray) -> Lesson:
    members, cell_prior = ensemble(), bell(point.drift_share, TYPICAL_DRIFT, 1.0)
    by_cell = point.likelihood.sum(axis=1)
    by_member = cell_prior.astype(np.float32) @ point.likelihood
    by_member /= by_member.sum()
    by_curve = np.add.reduceat(by_member, members.curve_starts) / members.curve_counts
    by_drift = by_cell.reshape(-1, len(DRIFT_SHARES)).sum(axis=0)
    cell_weights = cell_prior * by_cell / (cell_prior @ by_cell)
    cell = int(cell_weights.argmax())
    sizes_mm = point.size_mm[cell]
    size_mm = float(by_member @ sizes_mm)
    # The floors keep any one point from ruling a possibility out.
    member_vote = MEMBER * np.log(by_member * len(by_member) + 0.03)
    member_vote += CURVE * np.log(by_curve / by_curve.max() + 0.05)[members.curve_index]
    level_mm = float(point.level_mm[cell] - point.value_mm[0])
    return Lesson(
        name=point.series.name,
        kind=point.series.kind,
        likelihood=by_member * members.has_final_value + 1e-20,
        finals_mm=level_mm + sizes_mm * (point.level_per_size(cell) + point.seen.share_to_come),
        member_vote=member_vote,
        drift_vote=np.log(by_drift / by_drift.max() + 0.01),
        size_mm=size_mm,
        size_error_mm=float(by_member @ ((sizes_mm - size_mm) ** 2 + 1 / point.size_precision[cell])) ** 0.5,
        scatter_mm=float(np.exp(cell_weights @ np.log(point.scatter_mm))),
        drift_to_come_mm=point.scale_mm
        * float(point.drift_share[cell])
        * (1 - point.seen.progress[-1]) ** 0.5,
        progress=point.seen.progress,
        face_m=face_m,
        value_mm=point.value_mm - point.value_mm[0],
    )


class Schooling:
    """The teachers' lessons, gathered once for all the points of a section."""

    def __init__(self, own: SectionLessons, taught: Sequence[tuple[float, SectionLessons]]) -> None:
        self._own = own.points
        self._heard = [(weight, lesson) for weight, section in taught for lesson in section.points]
        voters = [lesson for _, lesson in self._heard] + list(own.points)
        self._member_votes = np.array([lesson.member_vote for lesson in voters])
        self._drift_votes = np.array([lesson.drift_vote for lesson in voters])
        self._log_scatters = np.log([lesson.scatter_mm for lesson in voters])
        self._maturity = np.array([len(lesson.value_mm) / (len(lesson.value_mm) + 10) for lesson in voters])
        self._benches: FloatArray | float = 1.0
        if lags := [
            (weight, section.stage_lag_radii) for weight, section in taught if section.stage_lag_radii
        ]:
            weights, radii = np.array(lags).T
            draws = ensemble().stage_draws
            near = bell(draws["lag_radii"], float(np.exp(weights @ np.log(radii) / weights.sum())), 0.5)
            self._benches = np.where(draws["benched"], near / near.mean(), np.float32(NO_BENCH_AFTER_BENCHES))

    def expectation(self, index: int, point: PointEvidence) -> Expectation:
        name, kind = point.series.name, point.series.kind
        heard = [(weight if one.name == name else weight * OTHER_POINT, one) for weight, one in self._heard]
        siblings = [SIBLING * (other != index) for other in range(len(self._own))]
        weights = np.array([TEACHER * weight for weight, _ in heard] + siblings, np.float32)

        votes = weights @ self._member_votes
        member = np.exp(np.maximum(votes - votes.max(), -40)) * self._benches
        drift_votes = weights @ self._drift_votes
        drift = np.exp(drift_votes - drift_votes.max()) * bell(DRIFT_SHARES, TYPICAL_DRIFT, 0.7)
        trust = weights * self._maturity
        scatter_mm = np.exp(
            (trust @ self._log_scatters + 0.3 * np.log(TYPICAL_NOISE_MM)) / (trust.sum() + 0.3)
        )
        cell = (bell(point.scatter_mm, scatter_mm, 0.6).reshape(-1, len(drift)) * drift).ravel()

        alike = [pair for pair in heard if pair[1].name == name] or [
            pair for pair in heard if pair[1].kind == kind
        ]
        member = member * ((1 - DISSENT) / member.sum()) + DISSENT / len(member)
        return Expectation(member, cell / cell.sum() + 1e-3, alike)
