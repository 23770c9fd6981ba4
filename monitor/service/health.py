"""`monitor check`: test whether everything that a warning depends on is in order."""

import hashlib
import shutil
from collections.abc import Iterator
from typing import NamedTuple

from monitor import clock
from monitor.phrases import Phrase, say
from monitor.project.admin.backups import backups_in
from monitor.project.configuration.unmatched import recipient_drive_warnings
from monitor.project.status.snapshot import Snapshot, snapshot
from monitor.project.workspace import Workspace
from monitor.service.destinations import destinations_of, failing_destinations
from monitor.store import copying, imports
from monitor.terms import DAY_S

LEAST_FREE_MB = 500  # so that the fault is seen well before a full disk stops the imports
OLDEST_BACKUP_D = 2  # backups are daily, so one has been missed; the wording of the advice repeats this


class HealthReport(NamedTuple):
    """What a check found."""

    faults: list[Phrase]
    advice: list[Phrase]  # worth a look, but no fault


def check_health(workspace: Workspace) -> HealthReport:
    """Check the database, the kept files, the addresses, the disk and the settings. Nothing is sent."""
    faults = [*_stored_data_faults(workspace), *_delivery_faults(workspace)]
    if (free_mb := shutil.disk_usage(workspace.folder).free // 10**6) < LEAST_FREE_MB:
        faults.append(say("Only {free} MB is free on the disk.", free=free_mb))
    state = snapshot(workspace)
    drives = {state.places.sections[section_id].drive for section_id in state.summaries}
    faults += [
        say("In site.toml, {note}", note=note) for note in recipient_drive_warnings(workspace.site, drives)
    ]
    return HealthReport(faults, list(_advice(workspace, state)))


def _stored_data_faults(workspace: Workspace) -> Iterator[Phrase]:
    for cause in copying.find_damage(workspace.database):
        yield say("The database is damaged: {cause}. Restore a backup.", cause=cause)
    with workspace.database.reading() as db:
        originals = {row.original for row in imports.all_imports(db)} - {None}
    for name in sorted(originals):
        path = workspace.folder / "originals" / name  # each is named after the digest of its content
        if not path.is_file() or not hashlib.sha256(path.read_bytes()).hexdigest().startswith(path.stem):
            yield say("The kept file originals/{name} is missing or changed.", name=name)


def _delivery_faults(workspace: Workspace) -> Iterator[Phrase]:
    destinations = destinations_of(workspace.site.recipients)
    for destination in destinations:
        if cause := destination.address.unusable_reason:
            yield say("Recipient {name}: {cause}.", name=destination.label, cause=cause)
    for failure in failing_destinations(workspace, destinations):
        yield say(
            "Messages to {name} are not getting through: {cause}.", name=failure.label, cause=failure.cause
        )


def _advice(workspace: Workspace, state: Snapshot) -> Iterator[Phrase]:
    if state.is_out_of_date:
        yield say("No cycle has run lately. Is 'monitor watch' running?")
    if not workspace.site.recipients:
        yield say("Nobody is told of alarms: site.toml has no recipients.")
    backups = backups_in(workspace.backup_folder)
    if not backups or clock.now_s() - backups[-1].stat().st_mtime > OLDEST_BACKUP_D * DAY_S:
        yield say("There is no backup from the last two days.")
    points = [point for summary in state.summaries.values() for point in summary.points]
    if count := sum(point.allowable_mm is None for point in points):
        yield say("{count} points have no limit.", count=count)
