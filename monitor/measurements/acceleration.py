"""Whether a section speeds up: a rate that keeps rising, beyond what noise and excavation explain.

The method is this product's own. It grades the combined rates of `trend.py`. The `acceleration` alert rule
reports the levels, and the assessment gives no forecast while the last of them is above normal.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from monitor.measurements.caching import per_section
from monitor.measurements.face import Excavation, bench_times_d, excavation
from monitor.measurements.hysteresis import BoolArray, with_hysteresis
from monitor.measurements.sections import Section
from monitor.measurements.trend import RECENT_STEPS, STEPS, Trend, combined_trend
from monitor.mechanics import FloatArray
from monitor.settings.thresholds import Thresholds
from monitor.terms import Level

# Each harmless explanation raises the thresholds by a factor. None of them switches the rule off.
EXCAVATION_FACTOR = 2.0  # a face or a bench that passes makes sound ground speed up too
LONE_POINT_FACTOR = 1.5  # one point that moves alone may be a loose target
MISSED_STEP_FACTOR = 1.8  # for each step without a reading, whose rate is only interpolated
LEAST_CO_MOVEMENT = 0.15  # a point moves alone when the others add up to less than this share of it

# What a rise must show.
COMPARED_STEPS = 3  # the latest steps, which are compared with those before them
NOISE_MULTIPLE = 3.5  # a smaller rise, in standard deviations, is common in noise
MOST_MISSED_STEPS = 2  # with more, a single jump would look like a steady rise
# A jump moves in one step only, but failing ground was already moving. These are shares of the threshold.
WARNING_EARLIER_SHARE = 0.6  # the sum of the two rates before the latest
ALARM_EARLIER_SHARE = 0.35  # the rate before the latest
ALARM_GAIN_SHARE = 0.1  # what the latest rate has gained on that one

# When excavation counts as passing.
NEAR_FACE_SPANS = 1.5  # a face further past than this releases little more load
NEAR_STAGE_SHARE = 0.3  # of that distance, for a bench or an invert, whose effect is shorter
LEAST_ADVANCE_M = 2  # less is a face that stands
BENCH_EFFECT_D = 5.0  # how long a bench acts, where only the day of its passing is known
SHORT_PERIOD_D = 4.0  # a longer period also counts a bench that passed earlier within it
LONGEST_EXPLANATION_D = 10.0  # excavation longer ago explains nothing, however rare the surveys


class AccelerationLevels(NamedTuple):
    """A section's trend, and the `Level` that it earns at each of its times."""

    trend: Trend
    level: NDArray[np.int_]


@per_section
def acceleration_levels(section: Section, thresholds: Thresholds) -> AccelerationLevels:
    """Return the section's trend and its levels. At a level above normal, the section is speeding up."""
    trend = combined_trend(section, thresholds.acceleration_step_d)
    if trend.rates_mm_d[:, 0].max() > thresholds.acceleration_warning_mm_d:
        return AccelerationLevels(trend, _levels(section, trend, thresholds))
    return AccelerationLevels(trend, np.zeros(len(trend.time_d), int))


def _levels(section: Section, trend: Trend, thresholds: Thresholds) -> NDArray[np.int_]:
    """Return the level at each time. A level lasts until the rate falls, or is under the plain threshold."""
    latest_mm_d, previous_mm_d, third_mm_d = trend.rates_mm_d.T[:COMPARED_STEPS]
    factor = _threshold_factor(section, trend)
    warning_mm_d = thresholds.acceleration_warning_mm_d * factor
    alarm_mm_d = thresholds.acceleration_alarm_mm_d * factor
    has_risen = _has_risen(section, trend, least_rise_mm_d=warning_mm_d / 2)
    warns = (
        has_risen
        & (latest_mm_d > warning_mm_d)
        & (latest_mm_d > previous_mm_d)
        & (previous_mm_d + third_mm_d > WARNING_EARLIER_SHARE * warning_mm_d)
    )
    alarms = (
        has_risen
        & (latest_mm_d > alarm_mm_d)
        & (latest_mm_d > previous_mm_d + ALARM_GAIN_SHARE * alarm_mm_d)
        & (previous_mm_d > ALARM_EARLIER_SHARE * alarm_mm_d)
    )
    has_not_slowed = latest_mm_d > thresholds.clear_share * (previous_mm_d + third_mm_d) / 2

    def stays_above(threshold_mm_d: float) -> BoolArray:
        return has_not_slowed & (latest_mm_d > thresholds.clear_share * threshold_mm_d)

    level = np.zeros(len(trend.time_d), int)
    level[with_hysteresis(warns | alarms, stays_above(thresholds.acceleration_warning_mm_d))] = Level.WARNING
    # An alarm needs more than one reading: the survey before it, or a second point, must speed up too.
    survey_before = np.searchsorted(trend.time_d, trend.time_d - trend.step_d / 2, side="right")
    was_speeding_up = np.append(0, level)[survey_before] > 0
    alarms &= was_speeding_up | (trend.second_rise_mm_d > thresholds.acceleration_alarm_mm_d / 2)
    level[with_hysteresis(alarms, stays_above(thresholds.acceleration_alarm_mm_d))] = Level.ALARM
    return level


def _threshold_factor(section: Section, trend: Trend) -> FloatArray:
    """Return, for each time, the factor by which harmless explanations raise the thresholds."""
    within_d = np.clip(LONGEST_EXPLANATION_D, trend.step_d, RECENT_STEPS * trend.step_d)
    return (
        np.where(
            is_excavation_passing(section, excavation(section), trend.time_d, within_d), EXCAVATION_FACTOR, 1
        )
        * np.where(trend.co_movement < LEAST_CO_MOVEMENT, LONE_POINT_FACTOR, 1)
        * MISSED_STEP_FACTOR**trend.missed_steps
    )


def _has_risen(section: Section, trend: Trend, least_rise_mm_d: FloatArray) -> BoolArray:
    """Return, for each time, whether the latest rates lie above the earlier ones by more than the noise."""
    rates_mm_d, age_steps = trend.rates_mm_d, (trend.time_d - section.first_d) / trend.step_d
    earlier_steps = np.clip(age_steps - COMPARED_STEPS, 1, STEPS - COMPARED_STEPS)
    earlier_mm_d = rates_mm_d[:, COMPARED_STEPS:].sum(axis=1) / earlier_steps
    # The point must be clear of where it stood at each earlier step, or it is only climbing out of a dip.
    # Any sum of steps is one difference of two readings, and has the noise of one.
    clearance_mm_d = np.cumsum(rates_mm_d, axis=1)[:, COMPARED_STEPS - 1 :].min(axis=1)
    return (
        (clearance_mm_d - np.maximum(earlier_mm_d, 0) > NOISE_MULTIPLE * trend.noise_mm_d)
        & (trend.missed_steps <= MOST_MISSED_STEPS)
        & ((rates_mm_d[:, 0] + rates_mm_d[:, 1]) / 2 - earlier_mm_d > least_rise_mm_d)
    )


def is_excavation_passing(
    section: Section, progress: Excavation, time_d: FloatArray, within_d: FloatArray | float
) -> BoolArray:
    """Return, for each time, whether the face, a bench or an invert moved past in the `within_d` before."""
    before_d = time_d - within_d
    near_face_m, is_passing = NEAR_FACE_SPANS * section.span_m, np.zeros(time_d.shape, bool)
    logged_stages = [stage for stage in progress.stages if len(stage.time_d) > 1]
    for track in (progress.face, *logged_stages):
        near_m = near_face_m if track is progress.face else near_face_m * NEAR_STAGE_SHARE
        before_m, now_m = track.at(before_d), track.at(time_d)
        is_passing |= (before_m < near_m) & (now_m > -section.radius_m) & (now_m - before_m > LEAST_ADVANCE_M)
    for passed_d in bench_times_d(section):
        is_recent = np.minimum(before_d + SHORT_PERIOD_D, time_d) < passed_d + BENCH_EFFECT_D
        is_passing |= (time_d >= passed_d) & is_recent
    return is_passing
