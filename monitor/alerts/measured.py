"""Rules on the readings themselves. They run even when every fit fails, and in either direction."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from monitor.alerts.findings import History, Subject, graded
from monitor.measurements.face import Excavation
from monitor.measurements.rates import RATE_WINDOW_D, window_rates
from monitor.measurements.screening import Screened
from monitor.measurements.sections import Section, Series
from monitor.mechanics import FloatArray
from monitor.phrases import Phrase, say
from monitor.settings.thresholds import Thresholds
from monitor.terms import Level

# Q/CR 9218: the share of the limit allowed at so many spans behind the face. It is whole from three.
NEAR_FACE_SPANS, NEAR_FACE_SHARES = (1, 2, 3), (0.65, 0.9, 1.0)
CONFIRMED_D = 3.0  # a jump that stays keeps its level until the readings show what follows it


@dataclass(frozen=True)
class Watched:
    """A point as the rules see it."""

    section: Section
    dug: Excavation
    series: Series
    allowable_mm: float | None
    thresholds: Thresholds

    @property
    def screened(self) -> Screened:
        return self.series.screened

    @cached_property
    def clean(self) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Times, values and noise without the blunders. The noise is as known before each reading."""
        kept = ~self.screened.blunder
        noise_mm = np.append(self.screened.noise_mm[0], self.screened.noise_mm[:-1])
        return *self.series.clean, noise_mm[kept]

    def subject(self, rule: str) -> Subject:
        return Subject(rule, self.section.id, self.series.id)


def displacement(point: Watched) -> History | None:
    """Every reading counts here, blunder or not: a crossing is for a person to dismiss."""
    if point.allowable_mm is None:
        return None
    series, given = point.series, point.thresholds
    limit_mm = np.full(len(series.time_d), point.allowable_mm)
    if given.reduce_limit_near_face and point.dug.recorded:
        limit_mm *= np.interp(
            point.dug.face.at(series.time_d) / point.section.span_m, NEAR_FACE_SPANS, NEAR_FACE_SHARES
        )
    share = np.abs(series.value_mm) / limit_mm
    steps = {
        Level.WATCH: given.watch_share,
        Level.WARNING: given.warning_share,
        Level.ALARM: given.alarm_share,
    }

    def reason(index: int) -> Phrase:
        template = "{value:.1f} mm is {share:.0%} of the allowable {limit:.1f} mm."
        told = say(template, value=series.value_mm[index], share=share[index], limit=limit_mm[index])
        return (
            say("{told} Later readings suggest a blunder.", told=told)
            if point.screened.blunder[index]
            else told
        )

    return History(
        point.subject("displacement"), series.time_d, graded(share, steps, given.clear_share), reason
    )


def rate(point: Watched) -> History:
    (time_d, value_mm, noise_mm), given = point.clean, point.thresholds
    rate_mm_d, error, span_d = (np.nan_to_num(part) for part in window_rates(time_d, value_mm, RATE_WINDOW_D))
    beyond_noise = np.abs(rate_mm_d) > 2 * error * noise_mm
    # In a point's first hours, only what has really moved counts towards the day's rate.
    rate_mm_d = np.where(span_d < RATE_WINDOW_D - 1e-6, rate_mm_d * span_d, rate_mm_d)
    steps = {Level.WARNING: given.rate_warning_mm_d, Level.ALARM: given.rate_alarm_mm_d}
    level = graded(np.abs(rate_mm_d) * beyond_noise, steps, given.clear_share)

    def reason(index: int) -> Phrase:
        return say(
            "Moving at {rate:.1f} mm/d (warning from {warning:g}, alarm from {alarm:g} mm/d).",
            rate=rate_mm_d[index],
            warning=given.rate_warning_mm_d,
            alarm=given.rate_alarm_mm_d,
        )

    return History(point.subject("rate"), time_d, level, reason)


def jump(point: Watched) -> History:
    """A reading far off the trend may be a slip of the pen, or the collapse. Only another can tell."""
    series, jump_mm = point.series, point.screened.jump_mm
    level = graded(np.abs(jump_mm) / point.thresholds.jump_mm, {Level.WATCH: 1, Level.WARNING: 2}, 1)
    confirmed: dict[int, int] = {}  # a reading, and the jump that it bears out
    for jumped in np.flatnonzero(level).tolist():
        expected_mm = series.value_mm[jumped] - jump_mm[jumped]
        for index in range(jumped + 1, np.searchsorted(series.time_d, series.time_d[jumped] + CONFIRMED_D)):
            if (series.value_mm[index] - expected_mm) / jump_mm[jumped] < 0.5:
                break
            if level[index] < level[jumped]:
                level[index], confirmed[index] = level[jumped], jumped

    def reason(index: int) -> Phrase:
        if index in confirmed:
            template = "Read again at {value:.1f} mm: the jump of {jump:+.1f} mm is real."
            return say(template, value=series.value_mm[index], jump=jump_mm[confirmed[index]])
        if level[index]:
            template = "{value:.1f} mm is {jump:+.1f} mm off the trend: confirm by re-reading."
            return say(template, value=series.value_mm[index], jump=jump_mm[index])
        if point.screened.blunder[max(index - 2, 0) : index].any():
            return say(
                "Read again at {value:.1f} mm. The jump was a blunder, and the fit leaves it out.",
                value=series.value_mm[index],
            )
        return say("Read again at {value:.1f} mm.", value=series.value_mm[index])

    return History(point.subject("jump"), series.time_d, level, reason)
