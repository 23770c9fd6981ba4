"""What the analysis of a section yields. These are stored as JSON, so a new field needs a default."""

from dataclasses import dataclass, field, replace

import numpy as np

from monitor.back_analysis.estimates import Interval, Parameter
from monitor.phrases import Phrase, say

SPEEDING_UP = say("The section is speeding up. The model assumes that it slows, so there is no forecast.")


@dataclass(frozen=True)
class Line:
    """A curve for the charts. Days count from the point's first reading."""

    day: list[float]
    value_mm: list[float]


@dataclass(frozen=True)
class Forecast:
    final_mm: Interval | None  # None while the ground is not slowing
    start_d: float  # the section's last reading, from which `ahead_d` counts
    ahead_d: list[float]
    middle_mm: list[float]
    low_mm: list[float]
    high_mm: list[float]
    scatter_mm: float
    curve_weights: dict[str, float]  # the probability of each profile
    advance_m_d: float
    chance_of_passing: float | None = None
    passes_d: float | None = None
    settles_d: float | None = None
    lining_ready_d: float | None = None

    def after(self, days: float) -> Interval:
        curves = (self.middle_mm, self.low_mm, self.high_mm)
        return Interval(*(round(float(np.interp(days, self.ahead_d, curve)), 2) for curve in curves))


@dataclass(frozen=True)
class BackAnalysis:
    """The section's profile and parameters, the same at each of its points, and this point's own curve."""

    profile: str
    parameters: dict[str, Parameter]
    unmeasured_mm: float | None  # moved before the first reading; None where that cannot be estimated
    rms_mm: float
    r_squared: float | None
    failed_checks: dict[str, Phrase]
    fit: Line
    unmeasured: Interval | None = None  # `unmeasured_mm` with its interval
    drift_mm: float | None = None  # how far the curve departs from the Nishihara terms


@dataclass(frozen=True)
class Limit:
    method: str
    crown_mm: float | None = None
    wall_mm: float | None = None
    why_not: Phrase | None = None


@dataclass(frozen=True)
class Limits:
    options: list[Limit]
    governing: str | None
    reason: Phrase
    range_mm: tuple[float, float] | None = None  # the range of practice, where it holds the governing limit

    def held_mm(self, limit_mm: float) -> float:
        """Return a limit moved into the range of practice, where that applies."""
        return min(max(limit_mm, self.range_mm[0]), self.range_mm[1]) if self.range_mm else limit_mm


@dataclass(frozen=True)
class PointResult:
    id: int
    name: str
    kind: str
    readings: int
    first_d: float
    last_d: float
    value_mm: float
    increment_mm: float | None
    rate_mm_d: float | None
    allowable_mm: float | None  # for the measured value
    settled: bool
    interval_d: float | None  # between readings; None once none is due
    blunder_ids: list[int]
    forecast: Forecast | None = None
    back_analysis: BackAnalysis | None = None
    notes: list[Phrase] = field(default_factory=list)
    neighbours_mm: list[float] = field(
        default_factory=list
    )  # earlier sections in like ground, at this face distance
    analytical_mm: float | None = None  # the formula's limit, where the range of practice replaces it
    limit_is_complete: bool = True  # False: the limit is on the total, which is not known

    @property
    def unmeasured_mm(self) -> float | None:
        """The estimated movement before the first reading."""
        return self.back_analysis.unmeasured_mm if self.back_analysis else None

    @property
    def final_mm(self) -> Interval | None:
        return self.forecast.final_mm if self.forecast else None


@dataclass(frozen=True)
class Inference:
    """Radial figures. "Ahead" is at the end, or in 30 days where there is no final value yet.

    `measured_mm` is measured, and the designed figures are the design's. All others are estimates.
    """

    radial_now_mm: float
    radial_ahead_mm: float | None
    off: dict[str, Phrase]  # each check that could not be made, and why
    strain_percent: float | None = None
    squeezing: str | None = None
    designed_wall_mm: float | None = None
    designed_support_mpa: float | None = None
    plastic_radius_now_m: float | None = None
    plastic_radius_ahead_m: float | None = None
    support_now_mpa: float | None = None
    support_ahead_mpa: float | None = None
    support_used_now: float | None = None
    support_used_ahead: float | None = None
    stiffness_ratio: float | None = None
    modulus_mpa: float | None = None
    release: float | None = None
    lining_axial_kn: float | None = None
    lining_moment_knm: float | None = None
    lining_safety_factor: float | None = None
    lining_handed_on_mpa: float | None = None
    measured_mm: float | None = None
    unmeasured_mm: float | None = None
    has_final: bool = True
    squeezing_range: tuple[str, str] | None = None
    contradicts_design: bool | None = None
    ranges: dict[str, tuple[float, float]] = field(default_factory=dict)  # by the name of the figure


@dataclass(frozen=True)
class SectionResult:
    id: int
    last_d: float
    face_distance_m: float | None
    limits: Limits
    points: list[PointResult]
    lined: bool
    lining_ready_d: float | None
    notes: list[Phrase]
    inference: Inference | None = None
    speeding_up: bool = False  # then no point has a forecast
    closed: bool = False  # by a person, and not read since
    written_face: tuple[float, float] | None = None  # the time and size of the last distance beside a reading

    @property
    def back_analyses(self) -> list[BackAnalysis]:
        """Those of its points. Each holds the section's profile and parameters."""
        return [point.back_analysis for point in self.points if point.back_analysis]

    def without_forecasts(self) -> "SectionResult":
        """Return the result as it stands for a section that speeds up."""
        points = [replace(point, forecast=None) for point in self.points]
        return replace(self, points=points, lining_ready_d=None, inference=None, speeding_up=True)

    @property
    def ready_for_lining(self) -> bool:
        return not self.lined and self.lining_ready_d is not None and self.lining_ready_d <= self.last_d


@dataclass(frozen=True)
class PointBrief:
    id: int
    name: str
    last_d: float
    interval_d: float | None
    value_mm: float
    rate_mm_d: float | None
    allowable_mm: float | None
    has_forecast: bool
    limit_is_complete: bool = True
    increment_mm: float | None = None
    final_mm: Interval | None = None

    @property
    def is_judged(self) -> bool:
        """Whether the lack of an alert means that it is normal, and not that it is unknown."""
        return self.allowable_mm is not None and self.limit_is_complete and self.has_forecast


@dataclass(frozen=True)
class Brief:
    """The little that every cycle and the overview need of every section."""

    last_d: float
    ready_for_lining: bool
    points: list[PointBrief]
    closed: bool = False
    written_face: tuple[float, float] | None = None
    first_d: float = 0.0


def brief(result: SectionResult) -> Brief:
    points = [
        PointBrief(
            p.id,
            p.name,
            p.last_d,
            p.interval_d,
            p.value_mm,
            p.rate_mm_d,
            p.allowable_mm,
            bool(p.forecast),
            p.limit_is_complete,
            p.increment_mm,
            p.final_mm,
        )
        for p in result.points
    ]
    return Brief(
        result.last_d,
        result.ready_for_lining,
        points,
        result.closed,
        result.written_face,
        min(p.first_d for p in result.points),
    )
