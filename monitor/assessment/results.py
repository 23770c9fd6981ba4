"""What the analysis of a section yields.

These are stored as JSON. So a new field needs a default, and a field's stored name, which is its alias where
it has one, must never change. Times that end in `_d` are days since 1970, unless a comment says otherwise.
"""

from dataclasses import dataclass, field, replace
from typing import Annotated

import numpy as np
from pydantic import Field

from monitor.back_analysis.estimates import Interval, Parameter
from monitor.back_analysis.parameters import absent_parameters
from monitor.back_analysis.timeline import HORIZON_D
from monitor.kinds import KINDS
from monitor.phrases import Phrase, say

SPEEDING_UP = say("The section is speeding up. The model assumes that it slows, so there is no forecast.")
LINING_SPEEDING_UP = say("The section is speeding up.")
REMEDIES = {
    "sinking": say(
        "Sinking is checked by wider feet, foot bolts or an earlier invert, and not by more shotcrete."
    ),
    "shortening": say("Shortening is checked by longer or closer bolts, or taken up by a yielding support."),
    "lengthening": say(
        "An arch that lengthens is in tension. Look for cracks, or for a target that has moved."
    ),
    "leaning": say(
        "Leaning points to uneven ground or a slope. Look at the side that moves more, and its foot."
    ),
}


@dataclass(frozen=True)
class ChartCurve:
    """A curve for the charts. Days count from the point's first reading."""

    day: list[float]
    value_mm: list[float]


@dataclass(frozen=True)
class Forecast:
    """A point's forecast: the middle and the ends of its 90% band on each day ahead, and what follows."""

    final_mm: Interval | None  # None while the ground is not slowing
    start_d: float  # the section's last reading, from which `ahead_d` counts
    ahead_d: list[float]
    middle_mm: list[float]
    low_mm: list[float]
    high_mm: list[float]
    scatter_mm: float  # the survey noise, as a standard deviation
    curve_weights: dict[str, float]  # the probability of each profile
    advance_m_d: float  # the rate of advance that is assumed from `start_d` on
    chance_of_passing: float | None = None  # the limit, on any day (eq. 27); None with no limit
    passes_d: float | None = None  # when the middle passes the limit
    settles_d: float | None = None  # when the rate falls under the stable rate for good
    lining_ready_d: float | None = None  # when this point no longer holds up the lining
    lining_latest_d: float | None = None  # the same along the band's onward end
    lining_condition: Phrase | None = None  # what holds it up until then, or for an unknown time
    sections_behind: int | None = None  # given where it rests on these alone, for want of readings

    @property
    def end_mm(self) -> Interval:
        """The final value, or that at the horizon for a point that has none."""
        return self.final_mm or self.after(HORIZON_D)

    def after(self, days: float) -> Interval:
        """Return the forecast and its band, in mm, for some days after the section's last reading."""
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
    fit: ChartCurve  # the fitted curve (eq. 19)
    unmeasured: Interval | None = None  # `unmeasured_mm` with its interval
    drift_mm: float | None = None  # how far the curve departs from the Nishihara terms

    @property
    def absent(self) -> set[str]:
        """The names of the parameters whose term is too small to measure."""
        return absent_parameters(self.parameters)


@dataclass(frozen=True)
class Limit:
    """The allowable displacement by one method, or the reason that the method gives none."""

    method: str
    crown_mm: float | None = None
    wall_mm: float | None = None
    unavailable_reason: Annotated[Phrase | None, Field(alias="why_not")] = (
        None  # why the method gives no limit
    )


@dataclass(frozen=True)
class Limits:
    """A section's allowable displacements by every method, and which of them governs."""

    options: list[Limit]
    governing: str | None  # the method of the limit that governs; None where there is no limit
    reason: Phrase
    range_mm: tuple[float, float] | None = None  # the range of practice, where it holds the governing limit

    @property
    def governing_limit(self) -> Limit | None:
        """The option that governs, before the range of practice holds it."""
        return next((option for option in self.options if option.method == self.governing), None)

    def within_practice_mm(self, limit_mm: float) -> float:
        """Return a limit moved into the range of practice, where that applies."""
        return min(max(limit_mm, self.range_mm[0]), self.range_mm[1]) if self.range_mm else limit_mm


@dataclass(frozen=True)
class PointResult:
    """One point's measured values and its limit, with its back-analysis and forecast where it has them."""

    id: int
    name: str
    kind: str
    readings: int  # how many are in use
    first_d: float
    last_d: float
    value_mm: float
    increment_mm: float | None  # since the reading before
    rate_mm_d: float | None
    allowable_mm: float | None  # for the measured value
    settled: bool
    interval_d: float | None  # between readings; None once none is due
    blunder_ids: list[int]
    forecast: Forecast | None = None
    back_analysis: BackAnalysis | None = None
    notes: list[Phrase] = field(default_factory=list)
    # What earlier sections in like ground had moved at this face distance.
    neighbours_mm: list[float] = field(default_factory=list)
    analytical_mm: float | None = None  # the formula's limit, where the range of practice replaces it
    limit_is_complete: bool = True  # False: the limit is on the total, which is not known

    @property
    def unmeasured_mm(self) -> float | None:
        """The estimated movement before the first reading."""
        return self.back_analysis.unmeasured_mm if self.back_analysis else None

    @property
    def final_mm(self) -> Interval | None:
        """The forecast final value with its 90% band, or None where there is none."""
        return self.forecast.final_mm if self.forecast else None

    @property
    def own_forecast(self) -> Forecast | None:
        """The forecast, if it rests on the point's own readings and not only on the sections behind."""
        return self.forecast if self.forecast and not self.forecast.sections_behind else None


@dataclass(frozen=True)
class ArchResult:
    """How the arch has moved since its zero readings. "Ahead" is as in `GroundInference`."""

    points: list[str]  # the names of those on which the closure rests
    is_measured: bool  # False: the points give only a range, and the best estimates rest on an assumption
    closure_mm: Interval  # the hoop strain times the radius
    closure_ahead_mm: Interval | None
    sinking_mm: Interval | None  # of the arch as a whole; None where no level is read
    leaning_mm: float | None
    patterns: list[str]  # keys of `REMEDIES`, as far as they show; largest first
    would_narrow: Phrase | None  # the reading that would narrow the ranges

    @property
    def remedy(self) -> Phrase | None:
        """What checks the main part of the movement, if there is need."""
        return REMEDIES[self.patterns[0]] if self.patterns else None


@dataclass(frozen=True)
class ShotcreteLoad:
    """The shotcrete's stress as a share of its strength. Above 1 it is the demand on exhausted shotcrete."""

    peak: Interval  # so far
    peak_d: float
    now: Interval
    ahead: Interval | None  # the most from now on; None without a forecast
    pressure_now_mpa: Interval  # that the shotcrete and the sets put on the ground
    pressure_ahead_mpa: Interval | None
    sets_utilisation: Interval | None  # their strain over that at yield; None where there are no sets
    sets_share: float | None  # of the thrust, now
    exhausted_at_mm: Interval  # the closure at which it reaches its strength


@dataclass(frozen=True)
class GroundInference:
    """What the ground checks infer from the radial movement. A figure is None if its check is skipped.

    "Ahead" is at the end, or in 30 days where there is no final value yet. `measured_mm` is measured, and the
    designed figures are the design's. All others are estimates.
    """

    radial_now_mm: float
    radial_ahead_mm: float | None
    skipped_checks: Annotated[
        dict[str, Phrase], Field(alias="off")
    ]  # each check that could not be made, and why
    strain_percent: float | None = None
    squeezing: str | None = None  # one of the classes of mechanics/squeezing.py
    designed_wall_mm: float | None = None
    designed_support_mpa: float | None = None
    plastic_radius_now_m: float | None = None
    plastic_radius_ahead_m: float | None = None
    support_now_mpa: float | None = None
    support_ahead_mpa: float | None = None
    support_used_now: float | None = None  # the load as a share of the capacity
    support_used_ahead: float | None = None
    stiffness_ratio: float | None = None  # the back-analysed ground's moduli over the design's
    modulus_mpa: float | None = None
    release: float | None = None  # the share of the final displacement that comes before the lining
    lining_axial_kn: float | None = None
    lining_moment_knm: float | None = None
    lining_safety_factor: float | None = None
    lining_handed_on_mpa: float | None = None  # the support's pressure, which the lining takes over
    measured_mm: float | None = None
    unmeasured_mm: float | None = None
    has_final: bool = True
    squeezing_range: tuple[str, str] | None = None
    contradicts_design: bool | None = None
    radius_m: float | None = None  # of the tunnel, from which the plastic zone's depth counts
    ranges: dict[str, tuple[float, float]] = field(default_factory=dict)  # by the name of the figure


@dataclass(frozen=True)
class SectionResult:
    """All that the analysis says of one section at its last reading."""

    id: int
    last_d: float
    face_distance_m: float | None  # at the last reading; None where the advance is assumed
    limits: Limits
    points: list[PointResult]
    lined: bool
    lining_ready_d: float | None
    notes: list[Phrase]
    inference: GroundInference | None = (
        None  # the ground checks; None with no point on the wall, or if they failed
    )
    speeding_up: bool = False  # then no point has a forecast
    closed: bool = False  # by a person, and not read since
    written_face: tuple[float, float] | None = None  # the time and size of the last distance beside a reading
    arch: ArchResult | None = None  # None with no point on the wall
    shotcrete: ShotcreteLoad | None = None  # None where the settings give no shotcrete, too
    lining_condition: Phrase | None = None  # what holds the lining back; None once nothing does

    @property
    def wall_points(self) -> list[PointResult]:
        """The points on the tunnel's wall, which are those that the model describes."""
        return [point for point in self.points if KINDS[point.kind].is_on_wall]

    @property
    def back_analyses(self) -> list[BackAnalysis]:
        """The back-analyses of its points. Each holds the section's profile and parameters."""
        return [point.back_analysis for point in self.points if point.back_analysis]

    @property
    def lining_latest_d(self) -> float | None:
        """The lining's date if every point follows the onward end of its band; None if that gives none."""
        latest_d = [point.forecast.lining_latest_d if point.forecast else None for point in self.wall_points]
        if self.lining_ready_d is None or self.lining_condition is None or None in latest_d:
            return None
        return max(self.lining_ready_d, *filter(None, latest_d))

    def without_forecasts(self) -> "SectionResult":
        """Return the result as it stands for a section that speeds up."""
        points = [replace(point, forecast=None) for point in self.points]
        arch = self.arch and replace(self.arch, closure_ahead_mm=None)
        shotcrete = self.shotcrete and replace(self.shotcrete, ahead=None, pressure_ahead_mpa=None)
        result = replace(
            self, points=points, inference=None, arch=arch, shotcrete=shotcrete, speeding_up=True
        )
        return result.without_lining_date(LINING_SPEEDING_UP)

    def without_lining_date(self, condition: Phrase) -> "SectionResult":
        """Return the result with no date for the lining, because of a condition."""
        return replace(self, lining_ready_d=None, lining_condition=condition)

    @property
    def ready_for_lining(self) -> bool:
        """Whether it is unlined, and the readings on its wall have reached the day on which it is ready."""
        if self.lined or self.lining_ready_d is None:
            return False
        return any(self.lining_ready_d <= point.last_d for point in self.wall_points)


@dataclass(frozen=True)
class PointSummary:
    """The summary of a point's result. The fields are those of `PointResult`."""

    id: int
    name: str
    last_d: float
    interval_d: float | None
    value_mm: float
    rate_mm_d: float | None
    allowable_mm: float | None
    has_forecast: bool  # from its own readings
    limit_is_complete: bool = True
    increment_mm: float | None = None
    final_mm: Interval | None = None

    @property
    def is_judged(self) -> bool:
        """Whether the lack of an alert means that it is normal, and not that it is unknown."""
        return self.allowable_mm is not None and self.limit_is_complete and self.has_forecast


@dataclass(frozen=True)
class SectionSummary:
    """The summary of a section's result: the little that each cycle and the overview need."""

    last_d: float
    ready_for_lining: bool
    points: list[PointSummary]
    closed: bool = False
    written_face: tuple[float, float] | None = None
    first_d: float = 0.0


def summarise_section(result: SectionResult) -> SectionSummary:
    """Return the summary of a section's result."""
    points = [
        PointSummary(
            id=point.id,
            name=point.name,
            last_d=point.last_d,
            interval_d=point.interval_d,
            value_mm=point.value_mm,
            rate_mm_d=point.rate_mm_d,
            allowable_mm=point.allowable_mm,
            has_forecast=bool(point.own_forecast),
            limit_is_complete=point.limit_is_complete,
            increment_mm=point.increment_mm,
            final_mm=point.final_mm,
        )
        for point in result.points
    ]
    return SectionSummary(
        last_d=result.last_d,
        ready_for_lining=result.ready_for_lining,
        points=points,
        closed=result.closed,
        written_face=result.written_face,
        first_d=min(point.first_d for point in result.points),
    )
