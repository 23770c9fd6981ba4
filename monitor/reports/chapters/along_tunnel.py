"""The state and trend lines of each drive."""

import numpy as np

from monitor.reports.charts.along_tunnel import state_and_trend_chart
from monitor.reports.content.scope import Scope
from monitor.reports.document import Block, Heading

_STATE_LINES = 4  # at even steps through the period, which are a day apart at least


def along_active_sections(scope: Scope) -> list[Block]:
    """Return a chart for each drive, of the sections that are under monitoring."""
    return _along_tunnel(scope, scope.reported_ids)


def along_read_sections(scope: Scope) -> list[Block]:
    """Return a chart for each drive, of the sections that were read in the period."""
    return _along_tunnel(scope, scope.read_ids)


def _along_tunnel(scope: Scope, section_ids: list[int]) -> list[Block]:
    t, drives, blocks = scope.localiser, scope.chartable_drives(section_ids), list[Block]()
    for drive, sections in drives.items():
        first_d = min(section.first_d for section in sections)
        end_d = max(section.last_d for section in sections)
        start_d = min(max(scope.start_d, first_d), end_d - _STATE_LINES)
        times_d = np.linspace(start_d, end_d, _STATE_LINES + 1)[1:].tolist()
        title = t("Along the tunnel") + (f" · {t.drive(drive)}" if len(drives) > 1 else "")
        blocks += [Heading(title, 2), state_and_trend_chart(sections, times_d, t)]
    return blocks
