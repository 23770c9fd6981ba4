"""The daily, weekly and monthly reports."""

import numpy as np

from monitor.measurements.sections import Section
from monitor.reports.charts.along import state_and_trend
from monitor.reports.content import standing
from monitor.reports.content.history import alert_history
from monitor.reports.content.scope import Scope
from monitor.reports.content.section import each_section, regressions_table
from monitor.reports.document import Block, Heading, PageBreak


def daily(scope: Scope) -> list[Block]:
    return [*_opening(scope, over_period=False), standing.signatures(scope), *_curves(scope, in_full=False)]


def periodic(scope: Scope) -> list[Block]:
    return [
        *_opening(scope, over_period=True),
        *alert_history(scope),
        *along_the_tunnel(scope),
        *_curves(scope, in_full=True),
        *regressions_table(scope, scope.active_ids, most=4),
        standing.signatures(scope),
    ]


def _opening(scope: Scope, over_period: bool) -> list[Block]:
    points = standing.points_table(scope, scope.active_ids, over_period)
    return [
        *standing.first_page(scope),
        PageBreak(),
        *standing.further_incidents(scope),
        Heading(scope.voice("Active points")),
        points,
    ]


def _curves(scope: Scope, in_full: bool) -> list[Block]:
    return (
        [Heading(scope.voice("Curves")), *each_section(scope, scope.active_ids, in_full)]
        if scope.active_ids
        else []
    )


def by_drive(scope: Scope) -> dict[str, list[Section]]:
    """The drives with enough sections to draw a line along."""
    drives: dict[str, list[Section]] = {}
    for section in filter(None, map(scope.sections.get, scope.section_ids)):
        if section.chainage_m is not None:
            drives.setdefault(section.drive, []).append(section)
    return {name: sections for name, sections in drives.items() if len(sections) > 1}


def along_the_tunnel(scope: Scope) -> list[Block]:
    blocks: list[Block] = []
    for name, sections in (drives := by_drive(scope)).items():
        end_d = max(section.last_d for section in sections)
        start_d = min(max(scope.start_d, min(section.first_d for section in sections)), end_d - 4)
        blocks.append(Heading(scope.voice("Along the tunnel") + f": {name}" * (len(drives) > 1)))
        blocks.append(state_and_trend(sections, np.linspace(start_d, end_d, 5)[1:].tolist(), scope.voice))
    return blocks
