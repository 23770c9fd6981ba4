"""The service: the cycle, the deliveries and the calendar, each on its own thread."""

import logging
import os
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime, timedelta
from functools import partial
from pathlib import Path

from apscheduler.executors.pool import ThreadPoolExecutor
from apscheduler.schedulers.background import BackgroundScheduler

from monitor import clock
from monitor.errors import MonitorError
from monitor.locale.system_words import system_cause
from monitor.phrases import Phrase, say, term, verbatim
from monitor.project.cycle.responses import flag
from monitor.project.cycle.run import run_cycle
from monitor.project.importing.inbox import arrivals
from monitor.project.status.snapshot import is_behind
from monitor.project.workspace import BusyError, open_workspace
from monitor.service import calendar
from monitor.service.delivery import deliver
from monitor.service.logs import service_log
from monitor.store import results
from monitor.terms import Level

log = logging.getLogger(__name__)

POLL_S = 2.0
RETRY_S = 60
LONGEST_CAUSE = 300  # characters of an unexpected error that an alert repeats
# Deliveries overlap, so that addresses that hang cannot delay the next message to the others.
DELIVERIES_AT_ONCE = 30


class Service:
    """Every few seconds each job asks the database whether it is due, so sleep or a restart loses nothing."""

    def __init__(self, folder: Path) -> None:
        self.workspace = open_workspace(folder)
        self._settings, self._inbox = self._settings_stamp(), object()
        self._failed_s: dict[str, int] = {}
        self._proven: set[str] = set()
        self._cycled = False

    def _settings_stamp(self) -> bytes:
        with suppress(OSError):
            return (self.workspace.folder / "site.toml").read_bytes()
        return b""

    def cycle(self) -> None:
        self._guarded("cycle", self._cycle)

    def deliver(self) -> None:
        def work() -> bool:
            for line in deliver(self.workspace):
                log.info(line)
            return True

        self._guarded("delivery", work)

    def calendar(self) -> None:
        # After a restart or a sleep, the reports wait for a fresh cycle, unless the cycle is what is failing.
        if "cycle" in self._failed_s or (self._cycled and not self._cycle_overdue()):
            for job in calendar.jobs(self.workspace):
                self._guarded(job.name, partial(calendar.run_if_due, self.workspace, job))

    def _cycle_overdue(self) -> bool:
        with self.workspace.database.reading() as db:
            run = results.latest_run(db)
        return (
            run is None
            or not 0 <= clock.now_s() - run.time_s < 60 * self.workspace.site.schedule.cycle_minutes
        )

    def _cycle(self) -> bool:
        edited, inbox = self._reload(), arrivals(self.workspace)
        with self.workspace.database.reading() as db:
            changed = is_behind(db) or edited or inbox != self._inbox
        if self._cycled and not changed and not self._cycle_overdue():
            return False
        summary = run_cycle(self.workspace, patient=True)
        self._inbox, self._cycled = inbox, True
        is_news = summary.analysed or summary.files or summary.level_changes
        for line in summary.lines():
            log.log(logging.INFO if is_news else logging.DEBUG, line)
        self._heartbeat()
        return True

    def _reload(self) -> bool:
        """A bad edit leaves the last good settings in force, and raises an alert."""
        stamp = self._settings_stamp()
        if stamp == self._settings and "settings" in self._proven:
            return False
        try:
            self.workspace = open_workspace(self.workspace.folder)
            flag(self.workspace, "service", "site.toml", Level.NORMAL, say("The settings are in force."))
        except MonitorError as error:
            log.error(error.phrase)
            reason = say(
                "The edit was refused, and the earlier settings stay in force. {cause}", cause=error.phrase
            )
            flag(self.workspace, "service", "site.toml", Level.WARNING, reason)
        self._settings = stamp
        self._proven.add("settings")
        return True

    def _heartbeat(self) -> None:
        schedule = self.workspace.site.schedule
        if url := schedule.heartbeat_url or os.environ.get(schedule.heartbeat_url_env or ""):
            import requests

            try:
                requests.get(url, timeout=10).raise_for_status()
            except requests.RequestException as error:
                log.warning(say("The heartbeat failed ({kind}).", kind=type(error).__name__))

    def _guarded(self, name: str, work: Callable[[], bool]) -> None:
        """`work` returns whether it did anything. A failure alerts, and is tried again after a pause."""
        if 0 <= clock.now_s() - self._failed_s.get(name, 0) < RETRY_S:
            return
        try:
            if work() and name not in self._proven:
                flag(self.workspace, "service", name, Level.NORMAL, say("The job works again."))
                self._proven.add(name)
            self._failed_s.pop(name, None)
        except BusyError:
            pass
        except Exception as error:
            self._failed_s[name] = clock.now_s()
            self._proven.discard(name)
            cause = _cause(error)
            told = say("The {job} failed: {cause}", job=term(name), cause=cause)
            log.error(told, exc_info=not isinstance(error, MonitorError))
            with suppress(MonitorError):
                flag(
                    self.workspace,
                    "service",
                    name,
                    Level.WARNING,
                    say("The job failed: {cause}", cause=cause),
                )


def _cause(error: Exception) -> Phrase:
    if isinstance(error, MonitorError):
        return error.phrase
    if isinstance(error, OSError) and error.filename:
        return say("{place}: {cause}.", place=str(error.filename), cause=system_cause(error))
    return verbatim(str(error)[:LONGEST_CAUSE])


@contextmanager
def running(service: Service) -> Iterator[None]:
    """On leaving, the jobs under way are finished first."""
    scheduler = BackgroundScheduler(
        timezone=UTC,
        executors={"default": ThreadPoolExecutor(DELIVERIES_AT_ONCE + 2)},
        job_defaults={"misfire_grace_time": None, "coalesce": True},
    )
    for job, at_once in ((service.cycle, 1), (service.deliver, DELIVERIES_AT_ONCE), (service.calendar, 1)):
        scheduler.add_job(
            job, "interval", seconds=POLL_S, max_instances=at_once, next_run_time=datetime.now(UTC)
        )
    with service_log(service.workspace):
        log.info(
            say("Watching {folder}. Press Ctrl+C to stop.", folder=str(service.workspace.folder.resolve()))
        )
        if not service.workspace.site.recipients:
            log.warning(say("site.toml has no recipients: alerts are recorded, but nobody is told."))
        scheduler.start()
        stop = threading.Event()
        (follower := threading.Thread(target=_follow_the_clock, args=(scheduler, stop), daemon=True)).start()
        try:
            yield
        finally:
            stop.set()
            follower.join()
            scheduler.shutdown(wait=True)
            log.info(say("Stopped."))


def _follow_the_clock(scheduler: BackgroundScheduler, stop: threading.Event) -> None:
    """Bring the jobs forward when the clock is set back. APScheduler would wait for it to catch up."""
    while not stop.wait(POLL_S):
        now = datetime.now(UTC)
        if ahead := [
            job for job in scheduler.get_jobs() if job.next_run_time > now + timedelta(seconds=2 * POLL_S)
        ]:
            log.warning(say("The clock was set back. The service goes on."))
            for job in ahead:
                job.modify(next_run_time=now)


def wait_for_stop() -> None:
    stop = threading.Event()
    for name in ("SIGINT", "SIGTERM", "SIGBREAK"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), lambda *_: stop.set())
    while not stop.wait(0.5):  # on Windows, an endless wait is deaf to Ctrl+C
        pass
