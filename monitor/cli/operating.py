"""The commands that keep the service healthy."""

from pathlib import Path

import click

from monitor.cli.output import tell
from monitor.cli.root import FILE, cli, person, project_folder, who_option, workspace
from monitor.errors import MonitorError


@cli.group()
def notify() -> None:
    """Try the message channels."""


@notify.command("test")
def notify_test() -> None:
    """Send a test message to every recipient."""
    from monitor.service.delivery import try_channels

    faults = try_channels(workspace())
    for name, fault in faults.items():
        click.echo(f"{name}: {'delivered' if fault is None else f'FAILED: {fault}'}")
    if failed := sum(fault is not None for fault in faults.values()):
        raise MonitorError(f"{failed} of {len(faults)} channels failed.")


@cli.command()
@click.option("--output", type=FILE, help="A .zip file.  [default: in the backup folder]")
def backup(output: Path | None) -> None:
    """Back up the database, the settings and the imported files."""
    from monitor.project.backups import back_up

    tell(f"Wrote {back_up(workspace(), output)}")


@cli.command()
@click.argument("backup", type=FILE)
@who_option
def restore(backup: Path, who: str | None) -> None:
    """Replace the database by a backup's. Stop the service first."""
    from monitor.project import backups

    aside = backups.restore(project_folder(), backup, person(who))
    tell(
        f"Restored {backup}. Import again any files that came after it."
        + (f" The old database is {aside}." if aside else "")
    )


@cli.command()
def check() -> None:
    """Check the database, the kept files, the channels and the disk."""
    from monitor.service import health

    faults, advice = health.check(workspace())
    click.echo(
        "\n".join(
            [
                *(f"Fault: {line}" for line in faults),
                *(f"Note: {line}" for line in advice),
                *["No fault found."] * (not faults),
            ]
        )
    )
    if faults:
        raise MonitorError(f"{len(faults)} fault(s) found.")


@cli.command("copy-to-postgresql")
def copy_to_postgresql() -> None:
    """Copy the SQLite database to the server that site.toml names."""
    from monitor.project import backups

    tell(
        f"Copied {backups.copy_to_postgresql(project_folder())} rows. "
        f"The old file is kept as monitor.db.copied."
    )
