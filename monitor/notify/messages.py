"""The words of the messages."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from monitor import clock
from monitor.alerts.actions import action
from monitor.alerts.findings import Subject
from monitor.alerts.incidents import Incident
from monitor.alerts.ledger import Alert, Step
from monitor.notify.routing import News
from monitor.phrases import Phrase, say
from monitor.settings.site import Site
from monitor.terms import DAY_S, Level, MessageKind

LONGEST_BODY = 600  # characters; at three bytes each it fits WeCom, and Teams takes 1,000
_ENDINGS = {Level.NORMAL: say("all clear"), Level.UNKNOWN: say("cleared, but cannot be judged")}


@dataclass(frozen=True)
class Message:
    recipient: str
    level: Level
    title: str
    body: str
    section_id: int | None = None
    kind: MessageKind | None = None


@dataclass(frozen=True)
class Directory:
    """How to name and place what an alert is about."""

    site: Site
    where: Callable[[Subject], str]
    drive: Callable[[int], str]
    is_judged: Callable[[int], bool]  # whether each point of a section has readings, a limit and a forecast

    def text(self, phrase: Phrase) -> str:
        return phrase.text(self.site.language)

    def title(self, level: Level, about: str | Phrase) -> str:
        word = _ENDINGS.get(level, Phrase(level.word))
        return f"{self.text(word).upper()}: {self.text(say('{note}', note=about))} ({self.site.name})"[:200]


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


def announcement(recipient: str, bundle: Sequence[News], directory: Directory) -> Message:
    """Return the message about one incident's rise, or the summary of several."""
    first, level = bundle[0], max(news.level for news in bundle)
    if len(bundle) > 1:
        about: str | Phrase = say("alerts at {count} sections", count=len(bundle))
        lines, section_id = [_line(news.steps[:1], _lead(news).id, directory) for news in bundle], None
    else:
        about, lines, section_id = (
            directory.where(first.place),
            _evidence(first, directory),
            first.place.section_id,
        )
    body = fitted(lines, _action(_lead(first), directory), directory.site.language)
    return Message(recipient, level, directory.title(level, about), body, section_id, "incident")


def all_clear(recipient: str, news: News, directory: Directory) -> Message:
    """Return the message that an incident is over, which says so if its section cannot now be judged."""
    ended = Level.NORMAL if directory.is_judged(news.place.section_id or 0) else Level.UNKNOWN
    now = max(ended, news.incident.level) if news.incident else ended
    ending = directory.text(say("Now: {level}.", level=Phrase(now.word)))
    if ended == Level.UNKNOWN:
        ending += " " + directory.text(say("It has no limit, or too few readings."))
    title = directory.title(ended, directory.where(news.place))
    body = fitted(_evidence(news, directory), ending, directory.site.language)
    return Message(recipient, Level.NORMAL, title, body, news.place.section_id, "all_clear")


def _evidence(news: News, directory: Directory) -> list[str]:
    """Return a line for each rule: first those that changed, and then the rest of the incident."""
    by_rule: dict[str, list[Step]] = {}
    for step in news.steps if news.level else news.steps[:1]:
        by_rule.setdefault(step.alert.subject.rule, []).append(step)
    lines = [
        _line(steps, None if at else _lead(news).id, directory) for at, steps in enumerate(by_rule.values())
    ]
    standing = [alerts[0] for alerts in news.incident.by_rule] if news.incident else []
    return lines + [
        f"{directory.where(alert.subject)}: {directory.text(alert.shown_reason)}"
        for alert in standing
        if alert.subject.rule not in by_rule
    ]


def _lead(news: News) -> Alert:
    return news.incident.lead if news.incident and news.level else news.steps[0].alert


def _line(steps: Sequence[Step], incident_id: int | None, directory: Directory) -> str:
    """Return what one rule says, by its worst point."""
    step, alert = steps[0], steps[0].alert
    when = clock.shown(step.time_d * DAY_S, directory.site.zone_info)
    told, when = alert.reason, directory.text(say("since {time}", time=when))
    if step.is_rise and alert.level < step.level:
        told = say(
            "{cause} {told}", cause=step.reason, told=say("Now: {level}.", level=Phrase(alert.level.word))
        )
    if step.is_rise and len(steps) > 1:
        told = say("{told} Other points with this alert: {count}.", told=told, count=len(steps) - 1)
    return (
        f"#{incident_id} " * bool(incident_id)
        + f"{directory.where(alert.subject)}, {when}: {directory.text(told)}"
    )


def _action(alert: Alert, directory: Directory) -> str:
    return directory.text(action(alert.subject.rule, alert.shown_level, directory.site.actions))


def reminder(recipient: str, unanswered: Sequence[Incident], directory: Directory) -> Message:
    """Return the message about alarms that nobody has acknowledged, with a line for each section."""
    leads = [incident.lead for incident in unanswered]
    lines = [f"#{one.id} {directory.where(one.subject)}: {directory.text(one.shown_reason)}" for one in leads]
    body = fitted(lines, _action(leads[0], directory), directory.site.language)
    return Message(
        recipient,
        Level.ALARM,
        directory.title(Level.ALARM, say("not yet acknowledged")),
        body,
        kind="reminder",
    )
