"""The one way in which the back-analysis changes a limit: stiffer ground behind tightens a new section's.

In stiffer ground, the plastic zone reaches the bolts' ends after less movement. The limit is set from what
the sections behind had shown at the zero reading. So later readings cannot loosen it again.
"""

from monitor.assessment.limits import DEFAULT_METHOD, allowable_limits, analytical_limit_mm, tightened
from monitor.assessment.results import Limits
from monitor.assessment.zone_ground import zone_ground
from monitor.back_analysis.neighbours import AnalysisTask
from monitor.back_analysis.zone_parameters import LEAST_SECTIONS
from monitor.settings.thresholds import Thresholds


def section_limits(task: AnalysisTask, thresholds: Thresholds) -> Limits:
    """Return a section's limits. One that the engineer stated or chose is never changed."""
    section, limits = task.section, allowable_limits(task.section.ground)
    if limits.governing != DEFAULT_METHOD or limits.range_mm is None or (wall := section.wall_part) is None:
        return limits
    designed_mm = (limits.governing_limit and limits.governing_limit.crown_mm) or 0
    if designed_mm * max(map(wall.radial_factor, wall.points)) <= limits.range_mm[0]:
        return limits  # the range of practice already holds it as low as it goes
    behind = [
        other.until(wall.first_d)
        for _, other in task.neighbours
        if other.zone == section.zone and other.ground == section.ground
    ]
    if len(behind) < LEAST_SECTIONS:
        return limits
    zone = zone_ground(behind, thresholds)
    if not (zone.rock_mass and zone.is_well_known):
        return limits
    # The softest ground that fits gives the largest limit, so the limit falls only as far as is sure.
    limit_mm = analytical_limit_mm(zone.rock_mass.softest.ground, DEFAULT_METHOD)
    if limit_mm is None or limit_mm >= designed_mm:
        return limits
    return tightened(limits, limit_mm, len(zone.section_ids))
