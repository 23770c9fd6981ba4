"""Who is told what. These are functions of the alerts and the time alone."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from monitor import clock
from monitor.alerts.actions import action
from monitor.alerts.findings import Subject
from monitor.alerts.ledger import Alert, Step
from monitor.chainage import name_key
from monitor.phrases import Phrase, say
from monitor.settings.site import Recipient, Site
from monitor.terms import DAY_S, Level

LONGEST_BODY = 600  # characters; at three bytes each it fits WeCom, and Teams takes 1,000
MOST_SECTIONS = 5  # beyond this, one summary
HISTORY_D = 7.0  # a level change this old is history, not news


@dataclass(frozen=True)
class Message:
    recipient: str
    level: Level
    title: str
    body: str
    section_id: int | None = None


@dataclass(frozen=True)
class Directory:
    """How to name and place what an alert is about."""

    site: Site
    where: Callable[[Subject], str]
    drive: Callable[[int], str]

    def concerns(self, recipient: Recipient, subject: Subject) -> bool:
        drives = {name_key(name) for name in recipient.drives}
        return not drives or subject.section_id is None or name_key(self.drive(subject.section_id)) in drives

    def text(self, phrase: Phrase) -> str:
        return phrase.text(self.site.language)

    def title(self, level: Level, about: str | Phrase) -> str:
        return (
            f"{self.text(Phrase(level.word)).upper()}: "
            f"{self.text(say('{note}', note=about))} ({self.site.name})"
        )[:200]


def fitted(lines: Sequence[str], ending: str, language: str) -> str:
    """As many lines as a phone shows, with the ending always kept."""
    kept: list[str] = []
    ending = ending[: LONGEST_BODY // 2]
    room = LONGEST_BODY - len(ending) - 30
    for line in lines:
        if kept and sum(map(len, kept)) + len(kept) + len(line) > room:
            kept.append(say("... and {count} more.", count=len(lines) - len(kept)).text(language))
            break
        kept.append(line[:room])
    return "\n".join(filter(None, [*kept, ending]))


def announcements(steps: Sequence[Step], now_d: float, directory: Directory) -> list[Message]:
    """One message a section for each recipient; one summary where that would be a flood."""
    worst: dict[int, Step] = {}
    for step in steps:
        if step.name in ("raised", "escalated") and step.level >= worst.get(step.alert.id, step).level:
            worst[step.alert.id] = step
    messages = []
    for recipient in directory.site.recipients:
        by_section: dict[int | None, list[Step]] = defaultdict(list)
        for step in sorted(
            worst.values(), key=lambda step: (-step.alert.shown_level, -step.level, -step.time_d)
        ):
            # Telling a dead channel that it is dead would only lengthen its queue.
            own_fault = step.alert.subject == Subject("delivery", None, file_name=recipient.name)
            wanted = (
                step.level >= Level.named(recipient.level) and not recipient.after_minutes and not own_fault
            )
            if wanted and directory.concerns(recipient, step.alert.subject):
                by_section[step.alert.subject.section_id].append(step)
        every = [step for own in by_section.values() for step in own]
        history = len(by_section) > 1 and min(step.time_d for step in every) < now_d - HISTORY_D
        if history or len(by_section) > MOST_SECTIONS:
            messages.append(_summary(recipient, list(by_section.values()), directory))
        else:
            messages += [_about_section(recipient, own, directory) for own in by_section.values()]
    return messages


def _line(step: Step, directory: Directory) -> str:
    alert, when = step.alert, clock.shown(step.time_d * DAY_S, directory.site.zone_info)
    line = f"#{alert.id} {directory.where(alert.subject)}, {when}: {directory.text(step.reason)}"
    eased = say("Now: {level}.", level=Phrase(alert.level.word))
    return line if alert.level >= step.level else f"{line} {directory.text(eased)}"


def _action(alert: Alert, directory: Directory) -> str:
    return directory.text(action(alert.subject.rule, alert.shown_level, directory.site.actions))


def _about_section(recipient: Recipient, steps: list[Step], directory: Directory) -> Message:
    lead, level = steps[0].alert, max(step.level for step in steps)
    place = directory.where(Subject("", lead.subject.section_id, file_name=lead.subject.file_name))
    body = fitted(
        [_line(step, directory) for step in steps], _action(lead, directory), directory.site.language
    )
    return Message(recipient.name, level, directory.title(level, place), body, lead.subject.section_id)


def _summary(recipient: Recipient, sections: list[list[Step]], directory: Directory) -> Message:
    level = max(step.level for steps in sections for step in steps)
    lines = [_line(steps[0], directory) for steps in sections]
    body = fitted(lines, _action(sections[0][0].alert, directory), directory.site.language)
    return Message(
        recipient.name,
        level,
        directory.title(level, say("alerts at {count} sections", count=len(sections))),
        body,
    )


def reminder(
    recipient: Recipient,
    alarms: Sequence[tuple[Alert, float]],
    last_told_d: float | None,
    now_d: float,
    directory: Directory,
) -> Message | None:
    """`alarms` are those not yet acknowledged, each with when it was recorded."""
    waited_d = recipient.after_minutes / 1440
    due = [
        alert
        for alert, recorded_d in alarms
        if now_d - recorded_d >= waited_d
        and (alert.silenced_until_d or 0) <= now_d
        and directory.concerns(recipient, alert.subject)
    ]
    if not due or (
        last_told_d is not None and now_d - last_told_d < directory.site.schedule.repeat_minutes / 1440
    ):
        return None
    lines = [
        f"#{alert.id} {directory.where(alert.subject)}: {directory.text(alert.shown_reason)}" for alert in due
    ]
    body = fitted(lines, _action(due[0], directory), directory.site.language)
    return Message(
        recipient.name, Level.ALARM, directory.title(Level.ALARM, say("not yet acknowledged")), body
    )
