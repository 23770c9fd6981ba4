"""Jobs for a time of day. Each is due until the database says it was done, so a missed one is caught up."""

import logging
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import partial
from itertools import count

from monitor import clock
from monitor.notify.messages import Attachment, Message
from monitor.phrases import Phrase, say, term
from monitor.project.admin.backups import back_up
from monitor.project.cycle.announcements import queue_message
from monitor.project.status.listings import due_rows
from monitor.project.status.snapshot import Snapshot, snapshot
from monitor.project.workspace import Workspace, write_atomically
from monitor.store import checkpoints
from monitor.terms import Level

log = logging.getLogger(__name__)

# A job marked as done later than this ahead of the clock was done while the clock was wrong, and runs again.
CLOCK_TOLERANCE_S = 3600

_RUNS_ON: dict[str, Callable[[date], bool]] = {
    "daily": lambda day: True,
    "weekly": lambda day: day.weekday() == 0,
    "monthly": lambda day: day.day == 1,
}


@dataclass(frozen=True)
class ScheduledJob:
    """A job that is due at a time of day, on some days."""

    name: str  # stored, and so listed in locale/stored_words.py
    time_of_day: time
    runs_on: Callable[[date], bool]
    run: Callable[[Workspace, date], list[Message]]  # takes the day on which it fell due

    def last_due(self, now: datetime) -> datetime:
        """Return the latest moment, up to now, at which it fell due."""
        days = filter(self.runs_on, (now.date() - timedelta(days=days_ago) for days_ago in count()))
        moments = (datetime.combine(day, self.time_of_day, now.tzinfo) for day in days)
        return next(moment for moment in moments if moment <= now)


def scheduled_jobs(workspace: Workspace) -> list[ScheduledJob]:
    """Return the jobs that site.toml asks for: the daily message, the reports and the backup."""
    schedule = workspace.site.schedule
    jobs = [ScheduledJob("daily message", schedule.report_at, _RUNS_ON["daily"], _daily_messages)]
    jobs += [
        ScheduledJob(f"{kind} report", schedule.report_at, _RUNS_ON[kind], partial(_write_report, kind))
        for kind in schedule.reports
    ]
    if schedule.backups_kept:
        jobs.append(ScheduledJob("backup", schedule.backup_at, _RUNS_ON["daily"], _make_backup))
    return jobs


def run_if_due(workspace: Workspace, job: ScheduledJob) -> bool:
    """Run a job and queue its messages, unless that was done since it fell due. Return whether it ran."""
    now_s = clock.now_s()
    due = job.last_due(clock.local(now_s, workspace.zone))
    with workspace.job_lock(job.name):
        with workspace.database.reading() as db:
            done_s = checkpoints.get(db, job.name) or 0
        if due.timestamp() <= done_s <= now_s + CLOCK_TOLERANCE_S:
            return False
        messages = job.run(workspace, due.date())
        with workspace.database.writing() as db:
            for message in messages:
                queue_message(db, message)
            checkpoints.put(db, job.name, now_s)
    return True


def _make_backup(workspace: Workspace, _day: date) -> list[Message]:
    log.info(say("Backed up to {path}", path=str(back_up(workspace))))
    return []


def _daily_messages(workspace: Workspace, _day: date) -> list[Message]:
    """Return the daily message for each recipient. It goes on quiet days too, so its absence is a fault."""
    state, site = snapshot(workspace), workspace.site
    title = f"{site.name}: {_headline(state).text(site.language)}"
    body = say(
        "Sections: {sections}. Due to be read: {due}. Last cycle: {time}.",
        sections=len(state.summaries),
        due=len(due_rows(state)),
        time="-" if state.as_of_s is None else clock.minute_text(state.as_of_s, workspace.zone),
    ).text(site.language)
    return [
        Message(recipient.name, Level.NORMAL, title, body)
        for recipient in site.recipients
        if recipient.daily_message and not recipient.after_minutes
    ]


def _headline(state: Snapshot) -> Phrase:
    if state.is_out_of_date:
        return say("the monitoring is not running")
    if levels := [incident.level for incident in state.incidents() if state.needs_action(incident)]:
        return say(
            "{count} open incidents, the worst {level}", count=len(levels), level=term(max(levels).word)
        )
    if unknown_count := sum(state.level(section_id) == Level.UNKNOWN for section_id in state.summaries):
        return say("no alerts, but {count} sections cannot be judged", count=unknown_count)
    return say("all quiet")


def _write_report(kind: str, workspace: Workspace, day: date) -> list[Message]:
    """Write a report in each scheduled format, and return the messages that carry the first of them."""
    from monitor.reports import writing  # matplotlib is slow to import

    # A weekly or monthly report covers the whole days before the one on which it is due. A daily report
    # covers the day before, and what has been read since.
    yesterday = day - timedelta(days=1)
    first_days = {"daily": yesterday, "weekly": day - timedelta(days=7), "monthly": yesterday.replace(day=1)}
    request = writing.ReportRequest(kind, first_days[kind], None if kind == "daily" else yesterday)
    try:
        document, name = writing.make_report(workspace, request)
    except writing.NothingToReportError:
        return []
    files = [
        Attachment(f"{name}.{suffix}", writing.render_report(document, suffix))
        for suffix in workspace.site.schedule.report_formats
    ]
    for file in files:
        write_atomically(workspace.subfolder("reports") / file.file_name, file.content)
        log.info(say("Wrote {path}", path=f"reports/{file.file_name}"))
    body = f"{document.subtitle}\nreports/{files[0].file_name}"
    return [
        Message(recipient.name, Level.NORMAL, document.title, body, attachment=files[0])
        for recipient in workspace.site.recipients
        if kind in recipient.reports
    ]
