"""The `jump` rule: a reading far off the trend. It may be a wrong number, or the start of a collapse."""

from collections.abc import Iterator

import numpy as np

from monitor.alerts.findings import LevelHistory, Subject
from monitor.alerts.grading import levels_with_hysteresis
from monitor.alerts.rules.contract import Rule, RuleInputs
from monitor.measurements.sections import Series
from monitor.phrases import Phrase, say
from monitor.terms import Level

# In multiples of the site's `jump_mm`, so that one setting scales both with the noise of its surveys.
JUMP_MULTIPLES = {Level.WATCH: 1.0, Level.WARNING: 2.0}
CONFIRMING_SHARE = 0.5  # a later reading confirms a jump if it is nearer to the jump than to the old trend
CONFIRMED_HOLD_D = 5.0  # a confirmed jump keeps its level until the readings show what follows it
BLUNDER_MENTION_READINGS = 2  # for this many readings after a blunder, the reason says that it was one


def evaluate(inputs: RuleInputs) -> Iterator[LevelHistory]:
    """Yield each point's levels. A jump asks for a re-reading, and keeps its level if that confirms it."""
    for subject, series, _ in inputs.points():
        yield _point_history(subject, series, inputs.thresholds.jump_mm)


def _point_history(subject: Subject, series: Series, watch_mm: float) -> LevelHistory:
    value_mm, jump_mm, blunder = series.value_mm, series.screening.off_trend_mm, series.screening.blunder
    levels = levels_with_hysteresis(np.abs(jump_mm) / watch_mm, JUMP_MULTIPLES, clear_share=1)
    confirmed_jump: dict[int, int] = {}  # by the index of a reading, that of the jump which it confirms
    for jump_index in np.flatnonzero((levels > Level.NORMAL) & ~blunder).tolist():
        for index in _confirming_readings(series, jump_index):
            if levels[index] < levels[jump_index]:
                levels[index], confirmed_jump[index] = levels[jump_index], jump_index

    def reason(index: int) -> Phrase:
        if index in confirmed_jump:
            return say(
                "Read again at {value:.1f} mm: the jump of {jump:+.1f} mm is real.",
                value=value_mm[index],
                jump=jump_mm[confirmed_jump[index]],
            )
        if levels[index]:
            return say(
                "{value:.1f} mm is {jump:+.1f} mm off the trend: confirm by re-reading.",
                value=value_mm[index],
                jump=jump_mm[index],
            )
        if blunder[max(index - BLUNDER_MENTION_READINGS, 0) : index].any():
            return say(
                "Read again at {value:.1f} mm. The jump was a blunder, and the fit leaves it out.",
                value=value_mm[index],
            )
        return say("The latest reading, {value:.1f} mm, is in line.", value=value_mm[index])

    return LevelHistory(subject, series.time_d, levels, reason)


def _confirming_readings(series: Series, jump_index: int) -> Iterator[int]:
    """Yield the readings that follow a jump and keep it, for `CONFIRMED_HOLD_D` or at least one reading."""
    time_d, jump_mm = series.time_d, series.screening.off_trend_mm[jump_index]
    trend_mm = series.value_mm[jump_index] - jump_mm
    valid = np.flatnonzero(~series.screening.blunder)
    later = valid[valid > jump_index]
    count = max(int(np.searchsorted(time_d[later], time_d[jump_index] + CONFIRMED_HOLD_D)), 1)
    for index in later[:count].tolist():
        if (series.value_mm[index] - trend_mm) / jump_mm < CONFIRMING_SHARE:
            return
        yield index


RULE = Rule(
    name="jump",
    label=say("jump"),
    evaluate=evaluate,
    action=say("Confirm by re-reading now. Until then, treat the movement as real."),
    shows_movement=True,
    always_notifies=True,  # each jump needs its own re-reading
    explains_all_clear=True,  # its end says whether the reading was a blunder
)
