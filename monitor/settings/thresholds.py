"""The numbers behind every level. config/site.toml gives the source of each."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from monitor.settings.ground import Positive, Share
from monitor.settings.toml import Table


class Thresholds(Table):
    watch_share: Positive = 1 / 3
    warning_share: Positive = 2 / 3
    alarm_share: Positive = 1.0
    reduce_limit_near_face: bool = False

    rate_warning_mm_d: Positive = 5.0
    rate_alarm_mm_d: Positive = 10.0
    jump_mm: Positive = 5.0
    not_slowing_mm: Positive = 12.0
    rapid_mm_d: Positive = 1.0
    stable_mm_d: Positive = 0.2
    stable_crown_mm_d: Positive = 0.15
    lining_share: Share = 0.8

    acceleration_step_d: Annotated[float, Field(ge=0.01, le=100)] = 1.0
    acceleration_warning_mm_d: Positive = 1.3
    acceleration_alarm_mm_d: Positive = 3.0
    surprise_mm: Positive = 3.0
    neighbour_factor: Annotated[float, Field(ge=1, le=100)] = 2.5

    forecast_watch_chance: Share = 0.2
    forecast_warning_chance: Share = 0.7
    support_share: Positive = 0.8

    # Days between readings: (up to this many spans behind the face, days) and (from this rate, days).
    interval_by_distance: tuple[tuple[Positive, Positive], ...] = ((1, 0.5), (2, 1), (5, 3))
    interval_by_rate: tuple[tuple[Positive, Positive], ...] = ((5, 0.5), (1, 1), (0.5, 3), (0.2, 3))
    longest_interval_d: Positive = 7.0
    overdue_factor: Annotated[float, Field(ge=1, le=100)] = 2.0
    stale_d: Positive = 14.0

    clear_share: Annotated[float, Field(ge=0.1, le=1)] = 0.85

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        self.rising("watch_share", "warning_share", "alarm_share")
        self.rising("acceleration_warning_mm_d", "acceleration_alarm_mm_d")
        self.rising("rate_warning_mm_d", "rate_alarm_mm_d")
        return self.rising("forecast_watch_chance", "forecast_warning_chance")
