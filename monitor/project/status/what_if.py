"""Forecast one section again, at another advance rate. Nothing is stored."""

from monitor import clock
from monitor.alerts.review import PreviousReview, review_section
from monitor.assessment.results import SectionResult
from monitor.assessment.section import AssessmentOptions, Assessor
from monitor.errors import InputError
from monitor.measurements.sections import Section
from monitor.phrases import say
from monitor.project.cycle.loading import load_tunnel
from monitor.project.status.snapshot import LINING_UNDER_WARNING, Snapshot
from monitor.terms import DAY_S, Level


def what_if(state: Snapshot, section_id: int, advance_m_d: float | None) -> tuple[Section, SectionResult]:
    """Return a section's readings and a new analysis of them. With no advance rate, it assumes its own.

    The analysis is as of the latest run, or of now if the data has changed since.
    """
    (tunnel, _), thresholds = load_tunnel(state.workspace), state.workspace.site.thresholds
    now_d = clock.now_s() / DAY_S if state.has_unanalysed_changes else state.now_d
    index = next((index for index, section in enumerate(tunnel.sections) if section.id == section_id), None)
    if index is None or tunnel.sections[index].first_d > now_d:
        raise InputError(say("Section {name} has no readings yet.", name=state.places.label(section_id)))
    task = tunnel.task_for(index, now_d)
    section, result = task.section, Assessor(AssessmentOptions(thresholds, advance_m_d)).assess(task)
    # No run may have seen these readings or settings yet, so the rules are applied here too.
    findings = review_section(
        section, result, thresholds, now_d, PreviousReview(result, section.last_reading_id)
    )
    is_warned = any(finding.level >= Level.WARNING for finding in findings)
    reason = LINING_UNDER_WARNING if is_warned else state.reason_against_lining(section_id)
    return section, result.without_lining_date(reason) if reason else result
