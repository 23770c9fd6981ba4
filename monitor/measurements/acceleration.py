"""Whether a section speeds up: a rate that keeps rising, beyond what noise and excavation explain."""

import numpy as np
from numpy.typing import NDArray

from monitor.measurements.caching import per_section
from monitor.measurements.face import Excavation, bench_times_d, excavation
from monitor.measurements.hysteresis import Flags, latched
from monitor.measurements.sections import Section
from monitor.measurements.trend import RECENT_STEPS, Trend, trend
from monitor.mechanics import FloatArray
from monitor.settings.thresholds import Thresholds
from monitor.terms import Level

# An innocent explanation raises the thresholds by these factors. None switches the rule off.
EXCAVATION = 2.0
ALONE = 1.5
EACH_GAP = 1.8
LEAST_COMPANY = 0.15  # the other points move at least this share of the leading one, or it moves alone
NEAR_FACE_SPANS = 1.5
BENCH_D = 5.0
SHORT_PERIOD_D = 4.0  # a longer period also counts a bench that passed earlier within it
EXCUSE_D = 10.0  # excavation longer ago explains nothing, however rare the surveys
NOISE_MULTIPLE = 3.5


@per_section
def graded_trend(section: Section, thresholds: Thresholds) -> tuple[Trend, NDArray[np.int_]]:
    """Return the trend, and the level that it earns at each of its times. Above normal, it speeds up."""
    dug, seen = excavation(section), trend(section, thresholds.acceleration_step_d)
    level = np.zeros(len(seen.time_d), int)
    latest, second, third = seen.rates_mm_d.T[:3]
    if latest.max() > thresholds.acceleration_warning_mm_d:
        earlier = seen.rates_mm_d[:, 3:].sum(axis=1) / np.clip(
            (seen.time_d - section.first_d) / seen.step_d - 3, 1, 3
        )
        alone = seen.company < LEAST_COMPANY
        excused = (
            np.where(
                excavating(
                    section, dug, seen.time_d, np.clip(EXCUSE_D, seen.step_d, RECENT_STEPS * seen.step_d)
                ),
                EXCAVATION,
                1,
            )
            * np.where(alone, ALONE, 1)
            * EACH_GAP**seen.gaps
        )
        warning = thresholds.acceleration_warning_mm_d * excused
        alarm = thresholds.acceleration_alarm_mm_d * excused
        # The point must stand clear of where it stood at each earlier step, or it is only climbing out of a
        # dip.
        # Any sum of steps is one difference of two readings, and has the noise of one.
        cleared = np.cumsum(seen.rates_mm_d, axis=1)[:, 2:].min(axis=1)
        real = cleared - np.maximum(earlier, 0) > NOISE_MULTIPLE * seen.noise_mm_d
        gaining = real & (seen.gaps <= 2) & ((latest + second) / 2 - earlier > warning / 2)
        # A step moves once. Failing ground was already on the move in the steps before.
        warned = gaining & (latest > warning) & (latest > second) & (second + third > 0.6 * warning)
        alarmed = gaining & (latest > alarm) & (latest > second + 0.1 * alarm) & (second > 0.35 * alarm)
        keeping = latest > thresholds.clear_share * (second + third) / 2
        warning_mm_d, alarm_mm_d = thresholds.acceleration_warning_mm_d, thresholds.acceleration_alarm_mm_d
        level[latched(warned | alarmed, keeping & (latest > thresholds.clear_share * warning_mm_d))] = (
            Level.WARNING
        )
        # An alarm needs more than one reading: the survey before it, or a second point, must speed up too.
        survey_before = np.searchsorted(seen.time_d, seen.time_d - seen.step_d / 2, side="right")
        alarmed &= (np.append(0, level)[survey_before] > 0) | (seen.second_rise_mm_d > alarm_mm_d / 2)
        level[latched(alarmed, keeping & (latest > thresholds.clear_share * alarm_mm_d))] = Level.ALARM
    return seen, level


def excavating(section: Section, dug: Excavation, time_d: FloatArray, within_d: FloatArray | float) -> Flags:
    """The face, a bench or an invert is moving past."""
    before_d = time_d - within_d
    near_m, busy = NEAR_FACE_SPANS * section.span_m, np.zeros(time_d.shape, bool)
    logged = [stage for stage in dug.stages if len(stage.time_d) > 1]
    for track in (dug.face, *logged):
        was_m, now_m = track.at(before_d), track.at(time_d)
        busy |= (
            (was_m < near_m * (1 if track is dug.face else 0.3))
            & (now_m > -section.radius_m)
            & (now_m - was_m > 2)
        )
    for passed_d in bench_times_d(section):
        busy |= (time_d >= passed_d) & (np.minimum(before_d + SHORT_PERIOD_D, time_d) < passed_d + BENCH_D)
    return busy
