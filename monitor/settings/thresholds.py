"""The numbers behind every level, each with its reason or source. docs/alert-rules.md has the rules.

The texts of the standards were not checked: "recalled" is from memory of them, and "second-hand" is from site
plans that quote them. "Our own" has no outside source. No default is a claim of compliance.
"""

from typing import Annotated, Self

from pydantic import Field, model_validator

from monitor.settings.ground import NotNegative, Positive, Share
from monitor.settings.toml import SettingsTable

Intercept = Annotated[float, Field(ge=0, le=5)]


class Thresholds(SettingsTable):
    """The [thresholds] table. config/site.toml repeats each default, and a test keeps the two equal."""

    # The usual three management levels, as shares of the limit in force (recalled).
    watch_share: Positive = 1 / 3
    warning_share: Positive = 2 / 3
    alarm_share: Positive = 1.0
    # Allow 65% of the limit at one span behind the face, and 90% at two (Q/CR 9218, recalled).
    reduce_limit_near_face: bool = False

    # Movement in the last 24 hours (railway practice, recalled).
    rate_warning_mm_d: Positive = 5.0
    rate_alarm_mm_d: Positive = 10.0
    # A reading this far off the trend is a blunder or a slip of the ground, so it is read again (our own).
    jump_mm: Positive = 5.0
    # Movement at an undiminished pace. It finds creep too slow for the rate rule; half is a watch (our own).
    not_slowing_mm: Positive = 12.0
    # The rate classes: rapid above the first, stable below the second (JTG/T 3660, 18.6.3, second-hand).
    rapid_mm_d: Positive = 1.0
    stable_mm_d: Positive = 0.2
    # The lining may be cast once the crown is this slow and has this share of its final value (second-hand).
    stable_crown_mm_d: Positive = 0.15
    lining_share: Share = 0.8

    # Rates are compared over steps of this length, which suits daily surveys (our own).
    acceleration_step_d: Annotated[float, Field(ge=0.01, le=100)] = 1.0
    # A rising rate counts from these. They trade early warning of simulated collapses against false alerts
    # on tunnels that stood (our own; docs/alert-rules.md gives both figures).
    acceleration_warning_mm_d: Positive = 1.3
    acceleration_alarm_mm_d: Positive = 3.0
    # The least unexpected movement that is worth an alert, however narrow the forecast's band (our own).
    surprise_mm: Positive = 3.0
    # Times what earlier sections had at the same face distance. It allows for their usual scatter (our own).
    neighbour_factor: Annotated[float, Field(ge=1, le=100)] = 2.5

    # The chance of passing the limit: a watch once that is possible, a warning once it is likely (our own).
    forecast_watch_chance: Share = 0.2
    forecast_warning_chance: Share = 0.7
    # Of the shotcrete's strength. The load is an estimate, so the alert comes before it is full (our own).
    support_share: Positive = 0.8
    # Added to the movement in the reserved deformation, for errors of setting out (our own).
    building_tolerance_mm: NotNegative = 20.0
    # Of Sakurai's warning strains, log10 ε = -0.25·log10 E - intercept. They raise no alert (recalled).
    sakurai_first_intercept: Intercept = 1.59
    sakurai_second_intercept: Intercept = 1.22
    sakurai_third_intercept: Intercept = 0.85

    # Days between readings: (up to this many spans behind the face, days) and (from this rate in mm/d, days),
    # and the days where neither table applies. The shortest governs (second-hand).
    interval_by_distance: tuple[tuple[Positive, Positive], ...] = ((1, 0.5), (2, 1), (5, 3))
    interval_by_rate: tuple[tuple[Positive, Positive], ...] = ((5, 0.5), (1, 1), (0.5, 3), (0.2, 3))
    longest_interval_d: Positive = 7.0
    # A reading is overdue after this many intervals, so that one late survey raises no alert (our own).
    overdue_factor: Annotated[float, Field(ge=1, le=100)] = 2.0
    # A quiet section left out of the surveys for this long, two of the longest intervals, was probably given
    # up. It is offered for closing (our own).
    stale_d: Positive = 14.0

    # Hysteresis: an alert eases only below this share of its threshold, so noise cannot toggle it (our own).
    clear_share: Annotated[float, Field(ge=0.1, le=1)] = 0.85

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        self.require_ascending("watch_share", "warning_share", "alarm_share")
        self.require_ascending("acceleration_warning_mm_d", "acceleration_alarm_mm_d")
        self.require_ascending("rate_warning_mm_d", "rate_alarm_mm_d")
        self.require_ascending("forecast_watch_chance", "forecast_warning_chance")
        return self
