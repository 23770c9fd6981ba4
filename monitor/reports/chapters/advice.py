"""The answers for the support meeting: the stretch ahead, the shotcrete's load, the lining and the ground."""

from itertools import groupby

from monitor.project.advice.ahead import Stretch
from monitor.project.advice.zones import SectionGroup, section_groups
from monitor.reports.charts.advice import ahead_chart, lining_chart, load_chart
from monitor.reports.charts.ground import zone_chart
from monitor.reports.content.ahead import advice_text, stretch_blocks, stretch_title
from monitor.reports.content.lining import lining_blocks, unlined_ids
from monitor.reports.content.scope import Scope
from monitor.reports.content.support import support_blocks
from monitor.reports.content.zone_ground import ground_footnote, zone_blocks, zones_table
from monitor.reports.document import Block, Heading, Paragraph


def support_advice(scope: Scope) -> list[Block]:
    """Return every answer for the sections under monitoring, with a summary of their zones."""
    section_ids = scope.reported_ids
    return [
        *stretches_ahead_of_faces(scope, scope.stretches),
        *shotcrete_load(scope, section_ids),
        *lining_dates(scope, section_ids),
        *ground_of_zones(scope, section_ids, in_full=False),
    ]


def advice_in_brief(scope: Scope) -> list[Block]:
    """Return a paragraph for each stretch ahead, which is all that a day's report needs."""
    t = scope.localiser
    paragraphs: list[Block] = [
        Paragraph(
            t("{places}: {text}", places=stretch_title(stretch, t), text=advice_text(stretch.advice, t)),
            is_warning=stretch.advice.advice == "heavier",
        )
        for stretch in scope.stretches
    ]
    return [Heading(t("Ahead of the face")), *paragraphs] if paragraphs else []


def ground_and_support_as_found(scope: Scope) -> list[Block]:
    """Return the ground of every zone in full, and the load at every section."""
    return [*ground_of_zones(scope, scope.read_ids, in_full=True), *shotcrete_load(scope, scope.read_ids)]


def stretches_ahead_of_faces(scope: Scope, stretches: list[Stretch]) -> list[Block]:
    """Return the advice for each stretch, and a chart for each drive."""
    t, blocks = scope.localiser, list[Block]()
    for _, group in groupby(stretches, key=lambda stretch: stretch.drive):
        of_drive = list(group)
        blocks += [block for stretch in of_drive for block in stretch_blocks(stretch, t)]
        blocks += filter(None, [ahead_chart(of_drive, t)])
    return [Heading(t("Ahead of the face")), *blocks] if blocks else []


def shotcrete_load(scope: Scope, section_ids: list[int]) -> list[Block]:
    """Return a chart for each drive, and a row for each section."""
    t, share = scope.localiser, scope.state.workspace.site.thresholds.support_share
    drives, blocks = scope.chartable_drives(section_ids), list[Block]()
    for drive, sections in drives.items():
        if chart := load_chart(sections, scope.results, share, t):
            blocks += [*[Heading(t.drive(drive), 2)] * (len(drives) > 1), chart]
    return [Heading(t("Load on the shotcrete")), *blocks, *support_blocks(scope, section_ids)]


def lining_dates(scope: Scope, section_ids: list[int]) -> list[Block]:
    """Return when each section may be lined, with a chart for each drive that has dates to come."""
    t, drives = scope.localiser, scope.chartable_drives(unlined_ids(scope, section_ids))
    blocks = [Heading(t("Ready for the lining")), *lining_blocks(scope, section_ids)]
    for drive, sections in drives.items():
        if chart := lining_chart(sections, scope.results, scope.state.now_d, t):
            blocks += [*[Heading(t.drive(drive), 2)] * (len(drives) > 1), chart]
    return blocks


def ground_of_zones(scope: Scope, section_ids: list[int], in_full: bool) -> list[Block]:
    """Return a row for each zone of these sections, and details: for all, or for each drive's latest."""
    t, wanted_ids = scope.localiser, set(section_ids)
    groups = [group for group in section_groups(scope.state) if not wanted_ids.isdisjoint(group.section_ids)]
    fitted = [group for group in groups if (zone := scope.ground_finder.ground(group)) and zone.fit]
    fitted_ids = {id_ for group in fitted for id_ in group.section_ids}
    latest_ids = {
        max(sections, key=lambda section: (section.id in fitted_ids, section.first_d)).id
        for sections in scope.sections_by_drive.values()
    }
    blocks = [Heading(t("Back-calculated ground")), *zones_table(scope, groups)]
    for group in fitted:
        if in_full or not latest_ids.isdisjoint(group.section_ids):
            blocks += [Heading(t.translate(group.title), 2), *group_details(scope, group)]
    return [*blocks, *ground_footnote(scope, groups)]


def group_details(scope: Scope, group: SectionGroup) -> list[Block]:
    """Return one group's sentences, table and chart."""
    if (zone := scope.ground_finder.ground(group)) is None:
        return []
    chart = zone_chart(zone, scope.localiser.translate(group.title), scope.localiser)
    return [*zone_blocks(scope, zone), *filter(None, [chart])]
