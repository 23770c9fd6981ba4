"""`monitor check`: is everything that a warning depends on in order?"""

import hashlib
import shutil

from monitor import clock
from monitor.phrases import Phrase, say
from monitor.project.admin.backups import backups_in
from monitor.project.configuration.unapplied import unknown_drives
from monitor.project.status.snapshot import snapshot
from monitor.project.workspace import Workspace
from monitor.service.delivery import failures, last_cause, routes
from monitor.store import copying, imports
from monitor.terms import DAY_S

LEAST_FREE_MB = 500


def check(workspace: Workspace) -> tuple[list[Phrase], list[Phrase]]:
    """The faults, and the things worth a look."""
    faults = [
        say("The database is damaged: {cause}. Restore a backup.", cause=line)
        for line in copying.damage(workspace.database)
    ]
    with workspace.database.reading() as db:
        originals = {row.original for row in imports.listed(db)} - {None}
    for name in sorted(originals):
        path = workspace.folder / "originals" / name
        if not path.is_file() or not hashlib.sha256(path.read_bytes()).hexdigest().startswith(path.stem):
            faults.append(say("The kept file originals/{name} is missing or changed.", name=name))
    every = routes(workspace.site.recipients)
    faults += [
        say("Recipient {name}: {cause}.", name=one.label, cause=one.address.unusable)
        for one in every
        if one.address.unusable
    ]
    faults += [
        say("Messages to {name} are not getting through: {cause}.", name=label, cause=last_cause(rows[0]))
        for label, rows in failures(workspace, every).items()
    ]
    if (free_mb := shutil.disk_usage(workspace.folder).free // 10**6) < LEAST_FREE_MB:
        faults.append(say("Only {free} MB is free on the disk.", free=free_mb))

    state, backups = snapshot(workspace), backups_in(workspace.backup_folder)
    faults += [
        say("In site.toml, {note}", note=note)
        for note in unknown_drives(workspace.site, {state.places.sections[id_].drive for id_ in state.briefs})
    ]
    unlimited = sum(point.allowable_mm is None for brief in state.briefs.values() for point in brief.points)
    advice = {
        say("No cycle has run lately. Is 'monitor watch' running?"): state.is_out_of_date,
        say("Nobody is told of alarms: site.toml has no recipients."): not every,
        say("There is no backup from the last two days."): not backups
        or clock.now_s() - backups[-1].stat().st_mtime > 2 * DAY_S,
        say("{count} points have no limit.", count=unlimited): unlimited,
    }
    return faults, [line for line, applies in advice.items() if applies]
