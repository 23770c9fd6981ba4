"""Jobs for a time of day. Each is due until the database says it was done, so a missed one is caught up."""

import logging
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from monitor import clock
from monitor.notify.messages import Message
from monitor.phrases import Phrase, say
from monitor.project.admin.backups import back_up
from monitor.project.cycle.announcements import queue
from monitor.project.status.listings import due_rows
from monitor.project.status.snapshot import snapshot
from monitor.project.workspace import Workspace, write_whole
from monitor.store import marks
from monitor.terms import Level

log = logging.getLogger(__name__)

Outgoing = list[tuple[Message, tuple[str, bytes] | None]]


@dataclass(frozen=True)
class Job:
    name: str
    at: time
    on: Callable[[date], bool]
    work: Callable[[Workspace, date], Outgoing]

    def last_due(self, now: datetime) -> datetime:
        days = (now.date() - timedelta(days=back) for back in range(40))
        moments = (datetime.combine(day, self.at, now.tzinfo) for day in days if self.on(day))
        return next(moment for moment in moments if moment <= now)


_DAYS: dict[str, Callable[[date], bool]] = {
    "daily": lambda day: True,
    "weekly": lambda day: day.weekday() == 0,
    "monthly": lambda day: day.day == 1,
}


def jobs(workspace: Workspace) -> list[Job]:
    schedule = workspace.site.schedule
    found = [Job("daily message", schedule.report_at, _DAYS["daily"], _daily_message)]
    found += [
        Job(f"{kind} report", schedule.report_at, _DAYS[kind], _reporter(kind)) for kind in schedule.reports
    ]
    return found + [Job("backup", schedule.backup_at, _DAYS["daily"], _backup)] * bool(schedule.backups_kept)


def run_if_due(workspace: Workspace, job: Job) -> bool:
    now_s = clock.now_s()
    due = job.last_due(clock.local(now_s, workspace.zone))
    with workspace.alone(job.name):
        with workspace.database.reading() as db:
            done_s = marks.get(db, job.name) or 0
        # A mark in the future is from a clock that was wrong.
        if due.timestamp() <= done_s <= now_s + 3600:
            return False
        outgoing = job.work(workspace, due.date())
        with workspace.database.writing() as db:
            for message, attachment in outgoing:
                queue(db, message, attachment)
            marks.put(db, job.name, now_s)
    return True


def _backup(workspace: Workspace, _day: date) -> Outgoing:
    log.info(say("Backed up to {path}", path=str(back_up(workspace))))
    return []


def _daily_message(workspace: Workspace, _day: date) -> Outgoing:
    """Sent on quiet days too, so that its absence means that something is wrong."""
    state, site = snapshot(workspace), workspace.site
    levels = [incident.level for incident in state.incidents() if state.needs_action(incident)]
    unknown = sum(state.level(section_id) == Level.UNKNOWN for section_id in state.briefs)
    due = len(due_rows(state))
    if state.is_out_of_date:
        headline = say("the monitoring is not running")
    elif levels:
        headline = say(
            "{count} open incidents, the worst {level}", count=len(levels), level=Phrase(max(levels).word)
        )
    else:
        headline = (
            say("no alerts, but {count} sections cannot be judged", count=unknown)
            if unknown
            else say("all quiet")
        )
    body = say(
        "Sections: {sections}. Due to be read: {due}. Last cycle: {time}.",
        sections=len(state.briefs),
        due=due,
        time="-" if state.as_of_s is None else clock.shown(state.as_of_s, workspace.zone),
    ).text(site.language)
    title = f"{site.name}: {headline.text(site.language)}"
    return [
        (Message(one.name, Level.NORMAL, title, body), None)
        for one in site.recipients
        if one.daily_message and not one.after_minutes
    ]


def _reporter(kind: str) -> Callable[[Workspace, date], Outgoing]:
    def work(workspace: Workspace, day: date) -> Outgoing:
        from monitor.reports import writing  # brings matplotlib

        # A weekly or monthly report covers the whole days before the one on which it is due.
        last = day - timedelta(days=1)
        # A daily report covers the day before, and what has been read since.
        first = {"daily": last, "weekly": day - timedelta(days=7), "monthly": last.replace(day=1)}[kind]
        try:
            document, name = writing.make_report(
                workspace, writing.Request(kind, first, None if kind == "daily" else last)
            )
        except writing.NothingToReportError:
            return []
        files = [
            (f"{name}.{suffix}", writing.rendered(document, suffix))
            for suffix in workspace.site.schedule.report_formats
        ]
        for file_name, content in files:
            write_whole(workspace.subfolder("reports") / file_name, content)
            log.info(say("Wrote {path}", path=f"reports/{file_name}"))
        body = f"{document.subtitle}\nreports/{files[0][0]}"
        return [
            (Message(one.name, Level.NORMAL, document.title, body), files[0])
            for one in workspace.site.recipients
            if kind in one.reports
        ]

    return work
