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
from monitor.alerts.rules.operational import SERVICE
from monitor.errors import MonitorError
from monitor.locale.system_words import system_cause
from monitor.phrases import Phrase, say, term, verbatim
from monitor.project.cycle.responses import set_operational_alert
from monitor.project.cycle.run import run_cycle
from monitor.project.importing.inbox import inbox_stamps
from monitor.project.status.snapshot import any_unanalysed_changes
from monitor.project.workspace import BusyError, open_workspace
from monitor.service import calendar
from monitor.service.delivery import deliver
from monitor.service.logs import service_log
from monitor.store import results
from monitor.terms import Level

log = logging.getLogger(__name__)

POLL_S = 2.0  # how often each job asks whether it is due
RETRY_S = 60  # the pause after a job has failed
HEARTBEAT_TIMEOUT_S = 10
LONGEST_CAUSE = 300  # characters of an unexpected error that an alert repeats
# Deliveries overlap, so that addresses that hang cannot delay the next message to the others.
DELIVERIES_AT_ONCE = 30


class Service:
    """The jobs `cycle`, `deliver` and `calendar`, each of which `run_in_background` calls every few seconds.

    Each asks the database whether it has work, so a sleep or a restart loses nothing. None raises an
    exception: a failure becomes a `service` alert.
    """

    def __init__(self, folder: Path) -> None:
        self.workspace = open_workspace(folder)
        self._loaded_settings: bytes | None = None  # site.toml as it was last loaded, or refused
        self._last_inbox: object = None  # the inbox's listing at the last cycle
        self._has_cycled = False
        self._failed_s: dict[str, int] = {}  # by job, the time of its failure
        self._working_jobs: set[str] = set()  # their alerts have been cleared since they last failed

    def cycle(self) -> None:
        """Run a cycle if the data, the inbox or the settings have changed, or if `cycle_minutes` are up."""
        self._run_job("cycle", self._cycle_if_due)

    def deliver(self) -> None:
        """Send the messages that are due."""
        self._run_job("delivery", self._deliver_and_log)

    def calendar(self) -> None:
        """Run the daily message, the reports and the backup, if they are due."""
        # After a restart or a sleep, the reports wait for a fresh cycle, unless the cycle is what is failing.
        if "cycle" in self._failed_s or (self._has_cycled and not self._is_cycle_due()):
            for job in calendar.scheduled_jobs(self.workspace):
                self._run_job(job.name, partial(calendar.run_if_due, self.workspace, job))

    def _deliver_and_log(self) -> bool:
        for line in deliver(self.workspace):
            log.info(line)
        return True

    def _is_cycle_due(self) -> bool:
        """Return whether the last run was `cycle_minutes` ago, or lies ahead of a clock that was set back."""
        with self.workspace.database.reading() as db:
            last_run = results.latest_run(db)
        interval_s = 60 * self.workspace.site.schedule.cycle_minutes
        return last_run is None or not 0 <= clock.now_s() - last_run.time_s < interval_s

    def _cycle_if_due(self) -> bool:
        settings_changed, inbox = self._reload_settings(), inbox_stamps(self.workspace)
        with self.workspace.database.reading() as db:
            has_changes = any_unanalysed_changes(db) or settings_changed or inbox != self._last_inbox
        if self._has_cycled and not has_changes and not self._is_cycle_due():
            return False
        summary = run_cycle(self.workspace, will_run_again=True)
        self._last_inbox, self._has_cycled = inbox, True
        did_something = summary.analysed or summary.files or summary.level_changes
        for line in summary.lines():
            log.log(logging.INFO if did_something else logging.DEBUG, line)
        self._send_heartbeat()
        return True

    def _reload_settings(self) -> bool:
        """Load site.toml if it has changed, and return whether it had.

        A bad edit leaves the last good settings in force, and raises an alert.
        """
        content = b""
        with suppress(OSError):
            content = (self.workspace.folder / "site.toml").read_bytes()
        if content == self._loaded_settings:
            return False
        try:
            self.workspace = open_workspace(self.workspace.folder)
            self._set_alert("site.toml", Level.NORMAL, say("The settings are in force."))
        except MonitorError as error:
            log.error(error.phrase)
            reason = say(
                "The edit was refused, and the earlier settings stay in force. {cause}", cause=error.phrase
            )
            self._set_alert("site.toml", Level.WARNING, reason)
        self._loaded_settings = content
        return True

    def _send_heartbeat(self) -> None:
        """Call the site's heartbeat URL, so that something outside notices when the service stops."""
        schedule = self.workspace.site.schedule
        if url := schedule.heartbeat_url or os.environ.get(schedule.heartbeat_url_env or ""):
            import requests

            try:
                requests.get(url, timeout=HEARTBEAT_TIMEOUT_S).raise_for_status()
            except requests.RequestException as error:  # only its type is logged: its text holds the URL
                log.warning(say("The heartbeat failed ({kind}).", kind=type(error).__name__))

    def _run_job(self, name: str, work: Callable[[], bool]) -> None:
        """Run a job, whose `work` returns whether it did anything. A failure alerts, and is tried again."""
        if 0 <= clock.now_s() - self._failed_s.get(name, 0) < RETRY_S:
            return
        try:
            if work() and name not in self._working_jobs:
                self._set_alert(name, Level.NORMAL, say("The job works again."))
                self._working_jobs.add(name)
            self._failed_s.pop(name, None)
        except BusyError:
            pass  # another process is doing it
        except Exception as error:
            self._failed_s[name] = clock.now_s()
            self._working_jobs.discard(name)
            cause, is_unexpected = _cause(error), not isinstance(error, MonitorError)
            log.error(say("The {job} failed: {cause}", job=term(name), cause=cause), exc_info=is_unexpected)
            with suppress(MonitorError):  # the database may be what is failing
                self._set_alert(name, Level.WARNING, say("The job failed: {cause}", cause=cause))

    def _set_alert(self, name: str, level: Level, reason: Phrase) -> None:
        set_operational_alert(self.workspace, SERVICE.name, name, level, reason)


def _cause(error: Exception) -> Phrase:
    """Return an error in words for the log and the alert."""
    if isinstance(error, MonitorError):
        return error.phrase
    if isinstance(error, OSError) and error.filename:
        return say("{place}: {cause}.", place=str(error.filename), cause=system_cause(error))
    return verbatim(str(error)[:LONGEST_CAUSE])


@contextmanager
def run_in_background(service: Service) -> Iterator[None]:
    """Run a service's jobs in the background during the block. On leaving, those under way are finished."""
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
        clock_watcher = threading.Thread(
            target=_watch_for_clock_set_back, args=(scheduler, stop), daemon=True
        )
        clock_watcher.start()
        try:
            yield
        finally:
            stop.set()
            clock_watcher.join()
            scheduler.shutdown(wait=True)
            log.info(say("Stopped."))


def _watch_for_clock_set_back(scheduler: BackgroundScheduler, stop: threading.Event) -> None:
    """Bring the jobs forward when the clock is set back. APScheduler would wait for it to catch up."""
    while not stop.wait(POLL_S):
        now = datetime.now(UTC)
        latest_expected = now + timedelta(seconds=2 * POLL_S)
        if postponed := [job for job in scheduler.get_jobs() if job.next_run_time > latest_expected]:
            log.warning(say("The clock was set back. The service goes on."))
            for job in postponed:
                job.modify(next_run_time=now)


def wait_for_stop() -> None:
    """Return when the process is asked to stop, by Ctrl+C or by the system."""
    stop = threading.Event()
    for name in ("SIGINT", "SIGTERM", "SIGBREAK"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), lambda *_: stop.set())
    while not stop.wait(0.5):  # on Windows, an endless wait is deaf to Ctrl+C
        pass
