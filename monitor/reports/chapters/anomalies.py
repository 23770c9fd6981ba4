"""What was out of the ordinary in a period: alerts, and readings that are in doubt."""

from monitor.alerts.findings import Subject
from monitor.alerts.lifecycle import AlertStep
from monitor.reports.chapters.data_quality import doubtful_readings_table
from monitor.reports.content.current_status import incidents_table
from monitor.reports.content.scope import Scope
from monitor.reports.document import Block, Cell, Heading, Paragraph, Table
from monitor.reports.localiser import Localiser
from monitor.terms import Level


def anomalies(scope: Scope) -> list[Block]:
    """Return the incidents that are open at the period's end, those of the period, and doubtful readings."""
    t, blocks = scope.localiser, list[Block]()
    if incidents := scope.reported_incidents:
        blocks += [Heading(t("Open at the period's end"), 2), incidents_table(scope, incidents)]
    if (raised := _raised_alerts_table(scope)).rows:
        blocks += [Heading(raised.title, 2), raised]
    if not blocks:
        blocks.append(Paragraph(t("No alert was raised in this period, and none needs action.")))
    if (doubtful := doubtful_readings_table(scope)).rows:
        blocks += [Heading(doubtful.title, 2), doubtful]
    return [Heading(t("Anomalies")), *blocks]


def _raised_alerts_table(scope: Scope) -> Table:
    """Return a row for each place where an alert rose in the period, with its worst step and the outcome."""
    t, steps_by_place = scope.localiser, dict[Subject, list[AlertStep]]()
    for step in scope.alert_steps:
        steps_by_place.setdefault(step.alert.subject.incident_key, []).append(step)
    open_levels = {incident.place: incident.level for incident in scope.state.incidents()}
    # An alarm may have been withdrawn after the period's end.
    withdrawn_ids = {step.alert.id for step in scope.state.history(scope.start_d) if step.name == "withdrawn"}
    rows: list[list[Cell]] = []
    for place, steps in steps_by_place.items():
        if rises := [step for step in steps if step.is_rise]:
            worst = max(rises, key=lambda step: step.level)
            rows.append(
                [
                    scope.subject_label(place),
                    t.time(worst.time_d),
                    t.badge(worst.level),
                    _reason_text(scope, worst, rises),
                    _outcome_text(steps, open_levels.get(place), worst.alert.id in withdrawn_ids, t),
                ]
            )
    columns = [
        (t("Where"), 2.2),
        (t("Time"), 2.2),
        (t("Highest level"), 2.3),
        (t("Why"), 7.5),
        (t("Outcome"), 4),
    ]
    return Table(t("Alerts in the period"), columns, rows)


def _reason_text(scope: Scope, worst: AlertStep, rises: list[AlertStep]) -> str:
    """Return the reason for the worst rise at a place, and the names of the other rules that rose there."""
    t = scope.localiser
    rule = t.term(worst.alert.subject.rule)
    rule_and_point = t.join_names(filter(None, [rule, scope.state.point_names_text([worst.alert])]))
    sentences = [f"[{rule_and_point}] {t.translate(worst.reason)}"]
    rules = dict.fromkeys(t.term(step.alert.subject.rule) for step in rises)
    if other_rules := [other for other in rules if other != rule]:
        sentences.append(t("Also: {rules}.", rules=t.join_names(other_rules)))
    return t.join_sentences(sentences)


def _outcome_text(steps: list[AlertStep], open_level: Level | None, is_withdrawn: bool, t: Localiser) -> str:
    """Return whether a place's alerts are still open, and who acknowledged them with what note."""
    sentences = [t("Still open: {level}.", level=t.term(open_level.word)) if open_level else t("Cleared.")]
    if is_withdrawn:
        sentences.append(t("The alarm was withdrawn, as its reading was corrected or excluded."))
    sentences += [
        t.join_sentences([t("Acknowledged by {who}.", who=step.who or ""), t.translate(step.reason)])
        for step in steps
        if step.name == "acknowledged"
    ]
    return t.join_sentences(dict.fromkeys(sentences))
