"""When a section is ready for its secondary lining. `point_forecast.py` gives each point's own date."""

import numpy as np

from monitor.assessment.measured import AFTER_STAGE_D
from monitor.assessment.results import PointResult
from monitor.back_analysis.fit import SectionFit
from monitor.back_analysis.timeline import AHEAD_D

LONGEST_UNREAD_D = 7.0  # an unsettled point that the surveys have left for longer may be doing anything


def section_ready_d(fit: SectionFit, points: list[PointResult]) -> float | None:
    """Return when every point on the wall is ready and the excavation has passed, or None if not known."""
    section = fit.observed.section
    ready_d = [point.forecast.lining_ready_d if point.forecast else None for point in points]
    if None in ready_d:
        return None
    if any(not point.settled and point.last_d < section.last_d - LONGEST_UNREAD_D for point in points):
        return None
    if any(series.reversal_loss_mm[-1] for series in section.points):
        return None  # a total that has leapt back makes the share of the final value meaningless
    excavated_d = _excavated_d(fit)
    return None if excavated_d is None else float(max(excavated_d, *filter(None, ready_d)))


def _excavated_d(fit: SectionFit) -> float | None:
    """Return when the face and each logged or expected stage will have passed, or None if not in a year."""
    timeline, last_d = fit.observed.timeline, fit.observed.section.last_d
    stages_m = timeline.stages_m or [timeline.face_m - (fit.prior.stage_lag_m or 0)]
    has_passed = np.min([timeline.face_m, *stages_m], axis=0)[timeline.now : -1] >= 0
    if not has_passed.any():
        return None
    return last_d if has_passed[0] else last_d + AHEAD_D[has_passed.argmax()] + AFTER_STAGE_D
