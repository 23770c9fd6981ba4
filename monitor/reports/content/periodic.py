"""The daily, weekly and monthly reports."""

import numpy as np

from monitor.measurements.sections import Section
from monitor.reports.charts.along import state_and_trend
from monitor.reports.content import standing
from monitor.reports.content.anomalies import anomalies
from monitor.reports.content.conclusions import Opinion, conclusions
from monitor.reports.content.curves import curves
from monitor.reports.content.progress import progress
from monitor.reports.content.regressions import regressions_table
from monitor.reports.content.results import change_note, measured_results
from monitor.reports.content.scope import Scope
from monitor.reports.document import Block, Heading, Paragraph
from monitor.terms import Level


def daily(scope: Scope, opinion: Opinion | None) -> list[Block]:
    """Return the day's readings, then what needs action and what is due."""
    t, first, last = scope.localiser, *scope.dates
    read = [one for id_ in scope.active_ids for one in scope.movements(id_) if one.is_read]
    unread = [one for id_ in scope.active_ids for one in scope.movements(id_) if not one.is_read]
    days = first if first == last else t("{first} to {last}", first=first, last=last)
    blocks = [
        *standing.caveats(scope),
        *standing.urgent_line(scope),
        Heading(t("Readings of {days}", days=days)),
        standing.period_table(scope, read),
    ]
    if unread:
        blocks += [Heading(t("Not read in the period"), 2), standing.period_table(scope, unread)]
    return [
        *blocks,
        Paragraph(t.sentences([standing.convention(scope), change_note(scope)]), quiet=True),
        *standing.to_do(scope),
        *conclusions(scope, opinion),
        standing.signatures(scope),
        *curves(scope, in_full_from=None),
    ]


def periodic(scope: Scope, opinion: Opinion | None) -> list[Block]:
    """Return a weekly or monthly report, in the outline that sites use."""
    t = scope.localiser
    return [
        *standing.caveats(scope),
        *standing.urgent_line(scope),
        Heading(t("Progress")),
        *progress(scope),
        Heading(t("Results of the monitoring")),
        Paragraph(standing.convention(scope)),
        *measured_results(scope),
        *regressions_table(scope, scope.read_ids),
        Heading(t("Anomalies")),
        *anomalies(scope),
        *conclusions(scope, opinion),
        standing.signatures(scope),
        *curves(scope, in_full_from=Level.WATCH),
        *along_the_tunnel(scope, scope.reported_ids),
    ]


def by_drive(scope: Scope, section_ids: list[int]) -> dict[str, list[Section]]:
    """Return the drives with enough of these sections to draw a line along."""
    wanted = set(section_ids)
    placed = {
        name: [one for one in sections if one.id in wanted and one.chainage_m is not None]
        for name, sections in scope.drives.items()
    }
    return {name: sections for name, sections in placed.items() if len(sections) > 1}


def along_the_tunnel(scope: Scope, section_ids: list[int]) -> list[Block]:
    """Return the state and trend lines of each drive."""
    t, blocks = scope.localiser, list[Block]()
    for name, sections in (drives := by_drive(scope, section_ids)).items():
        end_d = max(section.last_d for section in sections)
        start_d = min(max(scope.start_d, min(section.first_d for section in sections)), end_d - 4)
        blocks.append(Heading(t("Along the tunnel") + f" · {t.drive(name)}" * (len(drives) > 1), 2))
        blocks.append(state_and_trend(sections, np.linspace(start_d, end_d, 5)[1:].tolist(), t))
    return blocks
