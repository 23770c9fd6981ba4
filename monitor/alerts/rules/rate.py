"""The `rate` rule: how far a point has moved in a day, by its raw readings."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from monitor.alerts.findings import History, Subject, graded, held_for_a_second_reading, stages
from monitor.alerts.rules.contract import Facts
from monitor.measurements.hysteresis import latched
from monitor.measurements.rates import day_before_mm
from monitor.measurements.sections import Series
from monitor.mechanics import FloatArray
from monitor.phrases import Phrase, say
from monitor.settings.thresholds import Thresholds
from monitor.terms import Level

SAME_SURVEY_D = 0.25  # points read within this time of each other can bear each other out
LEAP = 1.5  # times the day before; a new section is fast everywhere, which bears out no step
CONFIRMS_WITHIN_D = 3.0  # a later reading shows that a step was real, but not that it is still going on


@dataclass(frozen=True)
class _Rates:
    series: Series
    mm_d: FloatArray  # at each reading, the movement of the 24 hours before it


def judge(facts: Facts) -> Iterator[History]:
    """Warn on any fast day. Raise the alarm only where a second reading or a second point bears it out."""
    points = [
        _Rates(one, one.value_mm - day_before_mm(one.time_d, one.value_mm, ~one.screened.blunder))
        for one in facts.section.points
    ]
    for (subject, _, _), own in zip(facts.points(), points, strict=True):
        yield _history(subject, own, [other for other in points if other is not own], facts.thresholds)


def _history(subject: Subject, own: _Rates, others: list[_Rates], given: Thresholds) -> History:
    size_mm_d, series = np.abs(own.mm_d), own.series
    level = graded(
        size_mm_d, {Level.WARNING: given.rate_warning_mm_d}, given.clear_share, series.screened.blunder
    )
    fast, alarmed = size_mm_d >= given.rate_alarm_mm_d - 1e-9, np.zeros(len(level), bool)
    confirms: dict[int, int] = {}  # a reading, and the fast one that it bears out
    for index in np.flatnonzero(fast).tolist():
        alarmed[index] |= any(_moves_too(other, own, index, given) for other in others)
        if later := _confirmation(own, index, given):
            alarmed[later], confirms[later] = True, index
    level[latched(alarmed, size_mm_d >= given.clear_share * given.rate_alarm_mm_d)] = Level.ALARM

    def reason(index: int) -> Phrase:
        if index in confirms and not fast[index]:
            return say(
                "Moved {step:+.1f} mm in a day, and the next reading, {value:.1f} mm, bears it out.",
                step=own.mm_d[confirms[index]],
                value=series.value_mm[index],
            )
        told = say(
            "Moving at {rate:.1f} mm/d (warning from {warning:g}, alarm from {alarm:g} mm/d).",
            rate=own.mm_d[index],
            warning=given.rate_warning_mm_d,
            alarm=given.rate_alarm_mm_d,
        )
        if fast[index] and level[index] < Level.ALARM:
            return say(
                "{told} One step shows this: confirm by re-reading now. Until then, treat it as real.",
                told=told,
            )
        return told

    return held_for_a_second_reading(
        History(subject, series.time_d, level, reason, stages(size_mm_d / given.rate_alarm_mm_d, 2)),
        series.screened.blunder,
    )


def _moves_too(other: _Rates, own: _Rates, index: int, given: Thresholds) -> bool:
    """Return whether another point has the alarm's rate in the same survey, or has leapt to the warning's.

    The lower rate does not count at the start, because a badly set-up first survey shifts every zero. Two
    points that have taken each other's values were written in the wrong columns.
    """
    time_d, step_mm = own.series.time_d[index], own.mm_d[index]
    same_survey = np.flatnonzero(np.abs(other.series.time_d - time_d) <= SAME_SURVEY_D)
    if not len(same_survey) or _is_back_towards_zero(own, index):
        return False
    at = same_survey[np.abs(other.mm_d[same_survey]).argmax()]
    swap_miss_mm = abs(other.series.value_mm[at] - own.series.value_mm[index] + step_mm) + abs(
        other.mm_d[at] + step_mm
    )
    least_mm_d = (
        _unusual_mm_d(other, time_d, given) if _start_is_known(own, index, given) else given.rate_alarm_mm_d
    )
    return bool(abs(other.mm_d[at]) >= least_mm_d and swap_miss_mm > abs(step_mm) / 4)


def _is_back_towards_zero(own: _Rates, index: int) -> bool:
    """Return whether a step gives back earlier movement and little more, as new targets do."""
    return bool(own.series.value_mm[index] / own.mm_d[index] <= 1 / 4)


def _pace_before_mm_d(rates: _Rates, time_d: float) -> float:
    """Return the size of a point's rate at the survey a day or more earlier, or 0 where there was none."""
    return float(np.abs(rates.mm_d[rates.series.time_d <= time_d - 1 + SAME_SURVEY_D][-1:]).sum())


def _unusual_mm_d(rates: _Rates, time_d: float, given: Thresholds) -> float:
    """Return the rate from which a point does more than keep the pace that it had."""
    return min(max(LEAP * _pace_before_mm_d(rates, time_d), given.rate_warning_mm_d), given.rate_alarm_mm_d)


def _start_is_known(own: _Rates, index: int, given: Thresholds) -> bool:
    """Return whether two readings in a row show where a fast day began. One alone may have been wrong."""
    earlier_mm, step_mm = own.series.value_mm[:index][~own.series.screened.blunder[:index]], own.mm_d[index]
    behind_mm = np.sign(step_mm) * (own.series.value_mm[index] - earlier_mm)
    behind = np.flatnonzero(behind_mm >= max(2 / 3 * abs(step_mm), given.rate_alarm_mm_d) - 1e-9)
    return len(behind) >= 2 and bool(behind[-1] - behind[-2] == 1)


def _confirmation(own: _Rates, index: int, given: Thresholds) -> int | None:
    """Return the next reading that is no blunder, if it bears out a fast day.

    A reading that keeps the step, on top of half the earlier pace, confirms it. It cannot confirm a step
    that rests on the zero reading alone, or one back towards zero, because a bad or a shifted zero looks the
    same. There the movement must go on.
    """
    sound = np.flatnonzero(~own.series.screened.blunder[index + 1 :])
    if not len(sound):
        return None
    later, time_d, step_mm = index + 1 + int(sound[0]), own.series.time_d[index], abs(own.mm_d[index])
    value_mm, later_mm = np.sign(own.mm_d[index]) * own.series.value_mm[[index, later]]
    since_d, added_mm = own.series.time_d[later] - time_d, later_mm - value_mm
    if added_mm >= _unusual_mm_d(own, time_d, given) * max(since_d, 1):
        return later
    is_step = (
        _start_is_known(own, index, given)
        and not _is_back_towards_zero(own, index)
        and since_d <= CONFIRMS_WITHIN_D
    )
    keeps_it = added_mm >= _pace_before_mm_d(own, time_d) * since_d / 2 - (1 - given.clear_share) * step_mm
    still_fast = step_mm + added_mm >= given.rate_alarm_mm_d * (1 + since_d)
    return later if is_step and (keeps_it or still_fast) else None
