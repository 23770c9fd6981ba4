"""The words of the messages: an incident, a summary, an all-clear and a reminder."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from monitor import clock
from monitor.alerts.actions import recommended_action
from monitor.alerts.findings import Subject
from monitor.alerts.incidents import Incident
from monitor.alerts.lifecycle import Alert, AlertStep
from monitor.notify.routing import DriveOfSection, Notification
from monitor.phrases import Phrase, say, term, verbatim
from monitor.settings.site import Site
from monitor.terms import DAY_S, Level, MessageKind

# Lengths are in characters.
LONGEST_BODY = 600  # at three bytes each it fits WeCom, and Teams takes 1,000
LONGEST_TITLE = 200
_OMISSION_LENGTH = 30  # kept free for the line that says how many lines were left out
_ALL_CLEAR_TITLES = {Level.NORMAL: say("all clear"), Level.UNKNOWN: say("cleared, but cannot be judged")}


class Attachment(NamedTuple):
    """A file that goes with a message."""

    file_name: str
    content: bytes


@dataclass(frozen=True)
class Message:
    """A message for one recipient, in the site's language."""

    recipient: str
    level: Level
    title: str
    body: str
    section_id: int | None = None
    kind: MessageKind | None = None  # None for a report or the daily message
    attachment: Attachment | None = None


@dataclass(frozen=True)
class MessageContext:
    """What the wording needs to know of the site, without a database."""

    site: Site
    name_of: Callable[[Subject], str]  # the section and point, or the file, recipient or job
    drive_of: DriveOfSection
    is_judged: Callable[[int], bool]  # whether each point of a section has readings, a limit and a forecast

    def text(self, phrase: Phrase) -> str:
        """Return a phrase in the site's language."""
        return phrase.text(self.site.language)

    def title(self, level: Level, about: str | Phrase) -> str:
        """Return a title such as "ALARM: K1+000 (North portal)"."""
        heading = self.text(_ALL_CLEAR_TITLES.get(level, term(level.word))).upper()
        return f"{heading}: {self.text(verbatim(about))} ({self.site.name})"[:LONGEST_TITLE]

    def body(self, lines: Sequence[str], ending: str) -> str:
        """Return as many lines as fit in `LONGEST_BODY`, and always the ending, which says what to do."""
        ending = ending[: LONGEST_BODY // 2]
        room = LONGEST_BODY - len(ending) - _OMISSION_LENGTH
        kept: list[str] = []
        for line in lines:
            if kept and len("\n".join([*kept, line])) > room:
                kept.append(self.text(say("... and {count} more.", count=len(lines) - len(kept))))
                break
            kept.append(line[:room])
        return "\n".join(filter(None, [*kept, ending]))


def incident_message(recipient: str, rises: Sequence[Notification], context: MessageContext) -> Message:
    """Return the message about one incident's rise, or the summary of several."""
    first, level = rises[0], max(rise.level for rise in rises)
    if len(rises) > 1:
        title, section_id = context.title(level, say("alerts at {count} sections", count=len(rises))), None
        lines = [_rule_line(rise.steps[:1], _lead_alert(rise).id, context) for rise in rises]
    else:
        title, section_id = context.title(level, context.name_of(first.place)), first.place.section_id
        lines = _evidence_lines(first, context)
    body = context.body(lines, _action_text(_lead_alert(first), context))
    return Message(recipient, level, title, body, section_id, "incident")


def all_clear_message(recipient: str, all_clear: Notification, context: MessageContext) -> Message:
    """Return the message that an incident is over, which says so if its section cannot now be judged."""
    place, incident = all_clear.place, all_clear.incident
    outcome = Level.NORMAL if context.is_judged(place.section_id or 0) else Level.UNKNOWN
    ending = context.text(_level_now(max(outcome, incident.level) if incident else outcome))
    if outcome == Level.UNKNOWN:
        ending += " " + context.text(say("It has no limit, or too few readings."))
    title = context.title(outcome, context.name_of(place))
    body = context.body(_evidence_lines(all_clear, context), ending)
    return Message(recipient, Level.NORMAL, title, body, place.section_id, "all_clear")


def reminder_message(recipient: str, unacknowledged: Sequence[Incident], context: MessageContext) -> Message:
    """Return the message about alarms that nobody has acknowledged, with a line for each section."""
    alerts = [incident.lead for incident in unacknowledged]
    lines = [f"#{alert.id} {_alert_line(alert, context)}" for alert in alerts]
    title = context.title(Level.ALARM, say("not yet acknowledged"))
    body = context.body(lines, _action_text(alerts[0], context))
    return Message(recipient, Level.ALARM, title, body, kind="reminder")


def _evidence_lines(notification: Notification, context: MessageContext) -> list[str]:
    """Return a line for each rule: first those that changed, and then the rest of the incident."""
    steps_by_rule: dict[str, list[AlertStep]] = {}
    for step in notification.steps[:1] if notification.is_all_clear else notification.steps:
        steps_by_rule.setdefault(step.alert.subject.rule, []).append(step)
    first, *others = steps_by_rule.values()
    worst_by_rule = [alerts[0] for alerts in notification.incident.by_rule] if notification.incident else []
    return [
        _rule_line(first, _lead_alert(notification).id, context),
        *(_rule_line(steps, None, context) for steps in others),
        *(_alert_line(alert, context) for alert in worst_by_rule if alert.subject.rule not in steps_by_rule),
    ]


def _lead_alert(notification: Notification) -> Alert:
    """Return the alert whose id and action the message gives."""
    if notification.incident and not notification.is_all_clear:
        return notification.incident.lead
    return notification.steps[0].alert


def _rule_line(steps: Sequence[AlertStep], incident_id: int | None, context: MessageContext) -> str:
    """Return what one rule says, by its worst point, whose step is the first."""
    step, alert = steps[0], steps[0].alert
    reason = alert.reason
    if step.is_rise and alert.level < step.level:  # it rose and eased again within one batch of readings
        reason = say("{cause} {told}", cause=step.reason, told=_level_now(alert.level))
    if step.is_rise and len(steps) > 1:
        reason = say("{told} Other points with this alert: {count}.", told=reason, count=len(steps) - 1)
    since = context.text(
        say("since {time}", time=clock.minute_text(step.time_d * DAY_S, context.site.zone_info))
    )
    line = f"{context.name_of(alert.subject)}, {since}: {context.text(reason)}"
    return f"#{incident_id} {line}" if incident_id else line


def _alert_line(alert: Alert, context: MessageContext) -> str:
    return f"{context.name_of(alert.subject)}: {context.text(alert.shown_reason)}"


def _level_now(level: Level) -> Phrase:
    return say("Now: {level}.", level=term(level.word))


def _action_text(alert: Alert, context: MessageContext) -> str:
    return context.text(recommended_action(alert.subject.rule, alert.shown_level, context.site.actions))
