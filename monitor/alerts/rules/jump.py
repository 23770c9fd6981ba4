"""The `jump` rule: a reading far off the trend may be a slip of the pen, or the collapse."""

from collections.abc import Iterator

import numpy as np

from monitor.alerts.findings import History, Subject, graded
from monitor.alerts.rules.contract import Facts
from monitor.measurements.sections import Series
from monitor.phrases import Phrase, say
from monitor.terms import Level

CONFIRMED_D = 5.0  # a jump that stays keeps its level until the readings show what follows it


def judge(facts: Facts) -> Iterator[History]:
    """Ask for a re-reading. A jump that it bears out keeps its level for some days."""
    for subject, series, _ in facts.points():
        yield _history(subject, series, facts.thresholds.jump_mm)


def _history(subject: Subject, series: Series, watch_mm: float) -> History:
    time_d, value_mm, jump_mm = series.time_d, series.value_mm, series.screened.off_trend_mm
    level = graded(np.abs(jump_mm) / watch_mm, {Level.WATCH: 1, Level.WARNING: 2}, 1)
    confirmed: dict[int, int] = {}  # a reading, and the jump that it bears out
    sound = np.flatnonzero(~series.screened.blunder)
    for jumped in sound[level[sound] > 0].tolist():
        expected_mm = value_mm[jumped] - jump_mm[jumped]
        later = sound[sound > jumped]
        for index in later[: max(np.searchsorted(time_d[later], time_d[jumped] + CONFIRMED_D), 1)].tolist():
            if (value_mm[index] - expected_mm) / jump_mm[jumped] < 0.5:
                break
            if level[index] < level[jumped]:
                level[index], confirmed[index] = level[jumped], jumped

    def reason(index: int) -> Phrase:
        if index in confirmed:
            return say(
                "Read again at {value:.1f} mm: the jump of {jump:+.1f} mm is real.",
                value=value_mm[index],
                jump=jump_mm[confirmed[index]],
            )
        if level[index]:
            return say(
                "{value:.1f} mm is {jump:+.1f} mm off the trend: confirm by re-reading.",
                value=value_mm[index],
                jump=jump_mm[index],
            )
        if series.screened.blunder[max(index - 2, 0) : index].any():
            return say(
                "Read again at {value:.1f} mm. The jump was a blunder, and the fit leaves it out.",
                value=value_mm[index],
            )
        return say("The latest reading, {value:.1f} mm, is in line.", value=value_mm[index])

    return History(subject, time_d, level, reason)
