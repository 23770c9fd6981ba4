"""Run the cycle and the daily report on the schedule."""

import logging
from datetime import UTC, datetime
from pathlib import Path

from apscheduler.schedulers.blocking import BlockingScheduler

from monitor import clock
from monitor.reports.writing import write_report
from monitor.store import marks
from monitor.workflow.cycle import run_cycle
from monitor.workflow.project import open_workspace

log = logging.getLogger(__name__)


def tick(folder: Path) -> None:
    workspace = open_workspace(folder)
    log.info("%s", run_cycle(workspace))
    today = clock.local(clock.now_s(), workspace.zone).date()
    due_s = clock.seconds(datetime.combine(today, workspace.site.schedule.report_at), workspace.zone)
    with workspace.database.reading() as db:
        done_s = marks.get(db, "daily report") or 0
    if done_s < due_s <= clock.now_s():
        log.info("Wrote %s", write_report(workspace, "daily"))
        with workspace.database.writing() as db:
            marks.put(db, "daily report", clock.now_s())


def watch(folder: Path) -> None:
    minutes = open_workspace(folder).site.schedule.cycle_minutes
    scheduler = BlockingScheduler(timezone=UTC, job_defaults={"misfire_grace_time": None, "coalesce": True})
    scheduler.add_job(tick, "interval", [folder], minutes=minutes, next_run_time=datetime.now(UTC))
    scheduler.start()
