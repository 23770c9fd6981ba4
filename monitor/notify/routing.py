"""Who is told of what. It depends on the alerts, on what people were told before, and on the time."""

from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace

from monitor.alerts.findings import Subject
from monitor.alerts.incidents import Incident, incident_at, incidents, rule_rank
from monitor.alerts.ledger import Alert, Ledger, Step
from monitor.chainage import name_key
from monitor.settings.site import Recipient
from monitor.terms import Level

MOST_SECTIONS = 5  # beyond this, one summary
HISTORY_D = 7.0  # a level change this old is history, not news
QUIET_D = 3.0  # for this long, more evidence at a level that was told and not yet answered sends no message


@dataclass(frozen=True)
class Told:
    """What a recipient was last told of a section's incident, which they take to be still open."""

    level: Level
    time_d: float | None  # None once somebody has acknowledged it


ToldLog = dict[tuple[str, int], Told]  # by recipient and section


@dataclass(frozen=True)
class News:
    """An incident's rise, or its all-clear, for one recipient."""

    place: Subject
    level: Level  # normal for an all-clear
    steps: list[Step]  # what has happened, worst first
    incident: Incident | None  # as it stands now


def with_unfollowed(recipients: Sequence[Recipient], drives: Collection[str]) -> list[Recipient]:
    """Return the recipients, with the drives that nobody follows given to those who name an unknown one.

    A drive may be "left tube" in the settings and ZK in the files. Its alarms must not go to nobody.
    """
    known = set(map(name_key, drives))
    followed = {name_key(name) for one in recipients for name in one.drives or drives}
    unfollowed = tuple(name for name in drives if name_key(name) not in followed)
    return [
        one.model_copy(update={"drives": one.drives + unfollowed})
        if set(map(name_key, one.drives)) - known
        else one
        for one in recipients
    ]


def concerns(recipient: Recipient, subject: Subject, drive: Callable[[int], str]) -> bool:
    """Return whether a subject lies in one of the recipient's drives. Files and jobs concern everyone."""
    drives = {name_key(name) for name in recipient.drives}
    return not drives or subject.section_id is None or name_key(drive(subject.section_id)) in drives


def news_for(
    recipient: Recipient, ledger: Ledger, told: ToldLog, now_d: float, drive: Callable[[int], str]
) -> list[list[News]]:
    """Return the news in the ledger's steps, as a list for each message, and bring `told` up to date."""
    by_place: dict[Subject, list[Step]] = defaultdict(list)
    for step in ledger.steps:
        by_place[step.alert.subject.place].append(step)
    found = []
    for place, steps in by_place.items():
        # Telling a dead channel that it is dead would only lengthen its queue.
        if place == Subject("delivery", None, file_name=recipient.name) or not concerns(
            recipient, place, drive
        ):
            continue
        incident = incident_at(ledger, place)
        key = recipient.name, place.section_id or 0
        news, now_told = _decide(
            recipient, News(place, Level.NORMAL, steps, incident), told.pop(key, None), now_d
        )
        found += [news] if news else []
        if now_told and place.section_id:
            told[key] = now_told
    found.sort(key=lambda news: (-(news.incident.level if news.incident else 0), -news.level))
    return [
        *_bundled([news for news in found if news.level], now_d),
        *_bundled([news for news in found if not news.level], now_d),
    ]


def _decide(
    recipient: Recipient, changed: News, told: Told | None, now_d: float
) -> tuple[News | None, Told | None]:
    """Return what to tell a recipient of the changes at one place, and what they then know of it."""
    least, level = Level.named(recipient.level), changed.incident.level if changed.incident else Level.NORMAL
    is_over = level < min(least, Level.WARNING)
    if told and any(step.name == "acknowledged" for step in changed.steps):
        told = replace(told, time_d=None)
    worst: dict[int, Step] = {}
    for step in changed.steps:
        if step.is_rise and step.level >= max(least, worst.get(step.alert.id, step).level):
            worst[step.alert.id] = step
    rises = sorted(worst.values(), key=lambda s: (-s.alert.shown_level, -s.level, rule_rank(s.alert)))
    if rises and not recipient.after_minutes:
        highest = max(step.level for step in rises)
        is_recent = told is not None and told.time_d is not None and 0 <= now_d - told.time_d < QUIET_D
        is_worse = any(
            step.name == "worsened" or step.alert.subject.rule == "jump"
            for step in changed.steps
            if step.is_rise and step.level >= least
        )
        if is_worse or not (told and is_recent and told.level >= highest):
            news = replace(changed, level=max(highest, level), steps=rises)
            return news, None if is_over else Told(level, now_d)
    if told and is_over:
        ends = {
            step.alert.id: step for step in changed.steps if not step.is_rise and step.name != "withdrawn"
        }
        # A jump's end says whether it was a blunder, which explains the rest.
        steps = sorted(
            ends.values() or changed.steps, key=lambda s: (s.alert.subject.rule != "jump", rule_rank(s.alert))
        )
        return replace(changed, steps=steps), None
    # An easing sends nothing, but is noted so that the next rise is news.
    return None, replace(told, level=min(told.level, level)) if told else None


def _bundled(found: list[News], now_d: float) -> list[list[News]]:
    """One message a section; one summary where that would be a flood, or where it is history."""
    oldest_d = min((step.time_d for news in found for step in news.steps), default=now_d)
    is_history = len(found) > 1 and oldest_d < now_d - HISTORY_D
    return [found] if is_history or len(found) > MOST_SECTIONS else [[news] for news in found]


def unanswered(
    recipient: Recipient, alarms: Sequence[tuple[Alert, float]], now_d: float, drive: Callable[[int], str]
) -> list[Incident]:
    """Return the incidents to remind a recipient of. `alarms` await acknowledgement since the time given."""
    return incidents(
        alert
        for alert, recorded_d in alarms
        # A time in the future is from before the clock was set back.
        if not 0 <= now_d - recorded_d < recipient.after_minutes / 1440
        and (alert.silenced_until_d or 0) <= now_d
        and concerns(recipient, alert.subject, drive)
    )
