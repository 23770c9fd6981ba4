"""The ground, the limits and the thresholds that a report rests on."""

from monitor.alerts.actions import action
from monitor.measurements.sections import Section
from monitor.reports.content.scope import Scope
from monitor.reports.content.section import limits_table
from monitor.reports.document import Block, Cell, Heading, Paragraph, Table
from monitor.settings.ground import Ground
from monitor.settings.labels import label, value_label
from monitor.terms import Level


def settings_text(scope: Scope, settings: dict[str, object]) -> str:
    """Return settings as a list in words."""
    t = scope.localiser
    return t.listed(
        (
            t("{name}: {value}", name=label(key), value=value_label(key, value))
            for key, value in settings.items()
        ),
        "; ",
    )


def ground_and_criteria(scope: Scope) -> list[Block]:
    """Return each kind of ground with its limits, and the thresholds of the levels."""
    t, alike = scope.localiser, dict[tuple[str | None, Ground], list[Section]]()
    for section in filter(None, map(scope.sections.get, scope.section_ids)):
        alike.setdefault((section.zone, section.ground), []).append(section)
    blocks: list[Block] = [Heading(t("Ground and criteria"))]
    for (zone, ground), sections in alike.items():
        ends = dict.fromkeys(scope.label(section.id) for section in (sections[0], sections[-1]))
        stated = {key: value for key, value in ground if key in ground.model_fields_set and value is not None}
        values = settings_text(scope, stated)
        blocks += [
            Heading(f"{zone or t('Default ground')}: {' – '.join(ends)}", 2),
            Paragraph(values or t("No ground data.")),
        ]
        blocks.append(limits_table(scope.results[sections[0].id].limits, t))
    return [*blocks, Heading(t("Thresholds"), 2), _thresholds(scope)]


def _thresholds(scope: Scope) -> Table:
    t, site = scope.localiser, scope.state.workspace.site
    given = site.thresholds
    steps = {
        Level.WATCH: (given.watch_share, None, None),
        Level.WARNING: (given.warning_share, given.rate_warning_mm_d, given.acceleration_warning_mm_d),
        Level.ALARM: (given.alarm_share, given.rate_alarm_mm_d, given.acceleration_alarm_mm_d),
    }
    rows: list[list[Cell]] = [
        [
            t.badge(level),
            f"{share:.0%}",
            *(f"{rate:g}" if rate else "–" for rate in rates),
            t.tell(action("", level, site.actions)),
        ]
        for level, (share, *rates) in steps.items()
    ]
    columns = [
        (t("Level"), 2.2),
        (t("Share of the limit"), 2),
        (t("Rate (mm/d)"), 2),
        (t("Rising rate (mm/d)"), 2.4),
        (t("Action"), 8),
    ]
    return Table(t("Thresholds"), columns, rows)
