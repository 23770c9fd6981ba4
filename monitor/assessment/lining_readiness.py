"""When a section is ready for its secondary lining, and what holds it back.

`point_forecast.py` gives each point's own date and condition.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from monitor.assessment.measured import AFTER_STAGE_D
from monitor.assessment.results import LINING_SPEEDING_UP, PointResult, SectionResult
from monitor.back_analysis.fit import SectionFit
from monitor.back_analysis.timeline import AHEAD_D
from monitor.measurements.arch import LONGEST_UNREAD_D
from monitor.measurements.sections import Series
from monitor.phrases import Phrase, say
from monitor.settings.thresholds import Thresholds


class _Condition(NamedTuple):
    """Something that holds the lining back until a time, or for an unknown time."""

    until_d: float | None
    reason: Phrase | None


def add_lining_date(result: SectionResult, fit: SectionFit | None, thresholds: Thresholds) -> SectionResult:
    """Return a result with the date of its lining, and the condition that is met last."""
    if result.speeding_up:
        return result.without_lining_date(LINING_SPEEDING_UP)
    if fit is None:
        return result.without_lining_date(say("The section has no forecast of its own yet."))
    section = fit.observed.section
    conditions = [
        *(
            _point_condition(*pair, section.last_d)
            for pair in zip(result.wall_points, section.points, strict=True)
        ),
        _Condition(_excavated_d(fit), say("The face, the bench or the invert has yet to pass.")),
    ]
    if result.shotcrete and result.arch and result.shotcrete.now.value >= thresholds.support_share:
        reason = say("The shotcrete may be overloaded. The designer must check the lining first.")
        if result.arch.is_measured:
            reason = say(
                "The shotcrete is at {share:.0%} of its strength. The designer must check the lining first.",
                share=min(result.shotcrete.now.value, 1),
            )
        conditions.append(_Condition(None, reason))
    last = max(conditions, key=lambda condition: np.inf if condition.until_d is None else condition.until_d)
    is_met = last.until_d is not None and last.until_d <= section.last_d
    return replace(result, lining_ready_d=last.until_d, lining_condition=None if is_met else last.reason)


def _point_condition(point: PointResult, series: Series, last_read_d: float) -> _Condition:
    if (forecast := point.own_forecast) is None:
        return _Condition(None, say("{point} has too few readings.", point=point.name))
    if not point.settled and point.last_d < last_read_d - LONGEST_UNREAD_D:
        return _Condition(None, say("{point} had not settled when it was last read.", point=point.name))
    if series.reversal_loss_mm[-1]:  # the share of the final value then means nothing
        return _Condition(None, say("The total of {point} has jumped back, unexplained.", point=point.name))
    return _Condition(forecast.lining_ready_d, forecast.lining_condition)


def _excavated_d(fit: SectionFit) -> float | None:
    """Return when the face and each logged or expected stage will have passed, or None if not in a year."""
    timeline, last_d = fit.observed.timeline, fit.observed.section.last_d
    stages_m = timeline.stages_m or [timeline.face_m - (fit.prior.stage_lag_m or 0)]
    has_passed = np.min([timeline.face_m, *stages_m], axis=0)[timeline.now : -1] >= 0
    if not has_passed.any():
        return None
    return last_d if has_passed[0] else float(last_d + AHEAD_D[has_passed.argmax()] + AFTER_STAGE_D)
