"""The ground, the limits and the thresholds that a report rests on."""

from monitor.alerts.actions import recommended_action
from monitor.assessment.limits import allowable_limits
from monitor.measurements.sections import Section
from monitor.reports.content.limits import limits_table
from monitor.reports.content.scope import Scope
from monitor.reports.document import Block, Cell, Heading, Paragraph, Table
from monitor.reports.localiser import Localiser
from monitor.settings.ground import Ground
from monitor.settings.labels import label, value_label
from monitor.terms import Level


def ground_and_criteria(scope: Scope) -> list[Block]:
    """Return each kind of ground with its limits, and the thresholds of the levels."""
    t, sections_by_ground = scope.localiser, dict[tuple[str | None, Ground], list[Section]]()
    for section in filter(None, map(scope.sections.get, scope.section_ids)):
        sections_by_ground.setdefault((section.zone, section.ground), []).append(section)
    blocks: list[Block] = [Heading(t("Ground and criteria"))]
    for (zone, ground), sections in sections_by_ground.items():
        first_and_last = dict.fromkeys(scope.label(section.id) for section in (sections[0], sections[-1]))
        stated = {key: value for key, value in ground if key in ground.model_fields_set and value is not None}
        blocks += [
            Heading(f"{zone or t('Default ground')}: {' – '.join(first_and_last)}", 2),
            Paragraph(settings_text(stated, t) or t("No ground data.")),
            limits_table(allowable_limits(ground), t),
        ]
    return [*blocks, Heading(t("Thresholds"), 2), _thresholds_table(scope)]


def settings_text(settings: dict[str, object], t: Localiser) -> str:
    """Return settings, given by their keys in site.toml, as a list in words."""
    entries = [
        t("{name}: {value}", name=label(key), value=value_label(key, value))
        for key, value in settings.items()
    ]
    return t.join_names(entries, "; ")


def _thresholds_table(scope: Scope) -> Table:
    """Return a row a level, with its share of the limit, its two rates, and its action."""
    t, site = scope.localiser, scope.state.workspace.site
    thresholds = site.thresholds

    def row(level: Level, share: float, *rates_mm_d: float | None) -> list[Cell]:
        rates = (f"{rate_mm_d:g}" if rate_mm_d else "–" for rate_mm_d in rates_mm_d)
        return [
            t.badge(level),
            f"{share:.0%}",
            *rates,
            t.translate(recommended_action("", level, site.actions)),
        ]

    rows = [
        row(Level.WATCH, thresholds.watch_share, None, None),
        row(
            Level.WARNING,
            thresholds.warning_share,
            thresholds.rate_warning_mm_d,
            thresholds.acceleration_warning_mm_d,
        ),
        row(
            Level.ALARM,
            thresholds.alarm_share,
            thresholds.rate_alarm_mm_d,
            thresholds.acceleration_alarm_mm_d,
        ),
    ]
    columns = [
        (t("Level"), 2.2),
        (t("Share of the limit"), 2),
        (t("Rate (mm/d)"), 2),
        (t("Rising rate (mm/d)"), 2.4),
        (t("Action"), 8),
    ]
    return Table(t("Thresholds"), columns, rows)
