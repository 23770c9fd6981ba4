"""What was out of the ordinary in a period: alerts, and readings that are in doubt."""

from monitor.alerts.findings import Subject
from monitor.alerts.ledger import Step
from monitor.reports.content import standing
from monitor.reports.content.quality import doubtful_readings
from monitor.reports.content.scope import Scope
from monitor.reports.document import Block, Cell, Heading, Paragraph, Table


def anomalies(scope: Scope) -> list[Block]:
    """Return the incidents that are open at the period's end, those of the period, and doubtful readings."""
    t, blocks = scope.localiser, list[Block]()
    if scope.reported_incidents:
        blocks += [
            Heading(t("Open at the period's end"), 2),
            standing.incidents_table(scope, scope.reported_incidents),
        ]
    if rows := _raised(scope):
        columns = [
            (t("Where"), 2.2),
            (t("Time"), 2.2),
            (t("Highest level"), 2.3),
            (t("Why"), 7.5),
            (t("Outcome"), 4),
        ]
        title = t("Alerts in the period")
        blocks += [Heading(title, 2), Table(title, columns, rows)]
    if not blocks:
        blocks.append(Paragraph(t("No alert was raised in this period, and none needs action.")))
    if doubtful := doubtful_readings(scope):
        blocks += [Heading(doubtful.title, 2), doubtful]
    return blocks


def _raised(scope: Scope) -> list[list[Cell]]:
    """Return a row for each place where an alert rose, with its worst step and the responses."""
    t, by_place = scope.localiser, dict[Subject, list[Step]]()
    for step in scope.steps:
        by_place.setdefault(step.alert.subject.place, []).append(step)
    still_open = {one.place: one.level for one in scope.state.incidents()}
    withdrawn = {step.alert.id for step in scope.state.history(scope.start_d) if step.name == "withdrawn"}
    rows: list[list[Cell]] = []
    for place, steps in by_place.items():
        if not (rises := [step for step in steps if step.is_rise]):
            continue
        worst = max(rises, key=lambda step: step.level)
        about = [t.term(worst.alert.subject.rule), scope.state.points_of([worst.alert])]
        others = dict.fromkeys(t.term(step.alert.subject.rule) for step in rises)
        del others[about[0]]
        why = [f"[{t.listed(filter(None, about))}] {t.tell(worst.reason)}"]
        why += [t("Also: {rules}.", rules=t.listed(others))] if others else []
        level = still_open.get(place)
        outcome = [t("Still open: {level}.", level=t.term(level.word)) if level else t("Cleared.")]
        if worst.alert.id in withdrawn:
            outcome.append(t("The alarm was withdrawn, as its reading was corrected or excluded."))
        for step in steps:
            if step.name == "acknowledged":
                outcome.append(
                    t.sentences([t("Acknowledged by {who}.", who=step.who or ""), t.tell(step.reason)])
                )
        rows.append(
            [
                scope.where(place),
                t.time(worst.time_d),
                t.badge(worst.level),
                t.sentences(why),
                t.sentences(dict.fromkeys(outcome)),
            ]
        )
    return rows
