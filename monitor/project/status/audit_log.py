"""What has happened, for people to read: alerts that have ended, and changes by hand."""

from dataclasses import dataclass

from monitor.alerts.findings import Subject
from monitor.phrases import Phrase, term
from monitor.project.configuration.change_log import describe_audit_subject
from monitor.project.serialisation import from_json
from monitor.project.workspace import Workspace
from monitor.store import alerts, audit
from monitor.terms import DAY_S, Level


@dataclass(frozen=True)
class PastAlert:
    """An alert that has ended, as it was at its worst."""

    id: int
    subject: Subject
    level: Level
    reason: Phrase
    raised_d: float
    ended_d: float
    acknowledged_by: str | None


@dataclass(frozen=True)
class AuditEntry:
    """One entry of the audit log."""

    time_s: int
    who: str
    action: Phrase
    subject: Phrase
    why: str


def past_alerts(workspace: Workspace, most: int) -> list[PastAlert]:
    """Return the `most` alerts that ended last, the latest first."""
    with workspace.database.reading() as db:
        rows = alerts.latest_closed(db, most)
        steps = alerts.steps_of(db, [row.id for row in rows])
    past = []
    for row in rows:
        alert_steps = [step for step in steps if step.alert_id == row.id]
        worst = max(alert_steps, key=lambda step: step.level, default=row)
        acknowledgements = [step for step in alert_steps if step.step == "acknowledged"]
        past.append(
            PastAlert(
                id=row.id,
                subject=Subject(row.rule, row.section_id, row.point_id, row.subject),
                level=Level(worst.level),
                reason=from_json(Phrase, worst.reason),
                raised_d=row.raised_s / DAY_S,
                ended_d=row.changed_s / DAY_S,
                acknowledged_by=acknowledgements[-1].who if acknowledgements else None,
            )
        )
    return past


def audit_entries(workspace: Workspace) -> list[AuditEntry]:
    """Return the audit log, oldest first."""
    with workspace.database.reading() as db:
        rows = audit.entries(db)
    return [
        AuditEntry(
            row.time_s,
            row.who,
            term(row.action),
            from_json(Phrase, row.phrase) if row.phrase else describe_audit_subject(row.action, row.subject),
            row.why,
        )
        for row in rows
    ]
