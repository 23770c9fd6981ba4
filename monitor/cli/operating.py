"""The commands that keep the service healthy."""

from pathlib import Path

import click

from monitor.cli.output import language, show, tell
from monitor.cli.root import FILE, cli, person, project_folder, who_option, workspace
from monitor.errors import MonitorError
from monitor.phrases import say


@cli.group()
def notify() -> None:
    """Try the message channels."""


@notify.command("test")
def notify_test() -> None:
    """Send a test message to every recipient."""
    from monitor.service.delivery import try_channels

    faults = try_channels(workspace(), language=language())
    for name, fault in faults.items():
        show(
            say("{name}: delivered", name=name)
            if fault is None
            else say("{name}: FAILED: {cause}", name=name, cause=fault)
        )
    if failed := sum(fault is not None for fault in faults.values()):
        raise MonitorError(say("{failed} of {count} channels failed.", failed=failed, count=len(faults)))


@cli.command()
@click.option("--output", type=FILE, help="A .zip file.  [default: in the backup folder]")
def backup(output: Path | None) -> None:
    """Back up the database, the settings and the imported files."""
    from monitor.project.admin.backups import back_up

    tell(say("Wrote {path}", path=str(back_up(workspace(), output))))


@cli.command()
@click.argument("backup", type=FILE)
@who_option
def restore(backup: Path, who: str | None) -> None:
    """Replace the database by a backup's. Stop the service first."""
    from monitor.project.admin import backups

    aside = backups.restore(project_folder(), backup, person(who))
    told = say("Restored {backup}. Import again any files that came after it.", backup=str(backup))
    tell(told.hinted(say("The old database is {path}.", path=str(aside))) if aside else told)


@cli.command()
def check() -> None:
    """Check the database, the kept files, the channels and the disk."""
    from monitor.service import health

    faults, advice = health.check(workspace())
    show(*(say("Fault: {line}", line=line) for line in faults))
    show(*(say("Note: {line}", line=line) for line in advice))
    if faults:
        raise MonitorError(say("{count} fault(s) found.", count=len(faults)))
    show(say("No fault found."))


@cli.command("copy-to-postgresql")
def copy_to_postgresql() -> None:
    """Copy the SQLite database to the server that site.toml names."""
    from monitor.project.admin import backups

    count = backups.copy_to_postgresql(project_folder())
    tell(say("Copied {count} rows. The old file is kept as monitor.db.copied.", count=count))
