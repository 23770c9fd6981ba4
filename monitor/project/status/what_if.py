"""Forecast one section again, at another advance rate. Nothing is stored."""

from dataclasses import replace

from monitor import clock
from monitor.alerts.review import Reviewed, review
from monitor.assessment.results import SectionResult
from monitor.assessment.section import Assessor, Options
from monitor.errors import InputError
from monitor.measurements.sections import Section
from monitor.phrases import say
from monitor.project.cycle.loading import load_tunnel
from monitor.project.status.snapshot import Snapshot
from monitor.terms import DAY_S, Level


def what_if(state: Snapshot, section_id: int, advance_m_d: float | None) -> tuple[Section, SectionResult]:
    """One section as of the latest run, or of now where readings have come since."""
    tunnel, _ = load_tunnel(state.workspace)
    now_d = clock.now_s() / DAY_S if state.behind else state.now_d
    for index, section in enumerate(tunnel.sections):
        if section.id == section_id and section.first_d <= now_d:
            task = tunnel.task(index, now_d)
            thresholds = state.workspace.site.thresholds
            result = Assessor(Options(thresholds, advance_m_d)).assess(task)
            # No run may have seen these readings or settings yet.
            found = review(
                task.section, result, thresholds, now_d, Reviewed(result, task.section.last_reading_id)
            )
            warned = state.lining_is_barred(section_id) or any(one.level >= Level.WARNING for one in found)
            return task.section, replace(result, lining_ready_d=None) if warned else result
    raise InputError(say("Section {name} has no readings yet.", name=state.places.label(section_id)))
