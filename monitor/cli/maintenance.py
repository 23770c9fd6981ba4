"""The commands that check the service and look after its database."""

from pathlib import Path

import click

from monitor.cli.output import language, print_message, print_result
from monitor.cli.root import FILE, author, cli, open_project, project_folder, who_option
from monitor.errors import MonitorError
from monitor.phrases import say


@cli.group()
def notify() -> None:
    """Try the message channels."""


@notify.command("test")
def notify_test() -> None:
    """Send a test message to every recipient."""
    from monitor.service.delivery import send_test_messages

    faults = send_test_messages(open_project(), language=language())
    for name, fault in faults.items():
        print_result(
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

    print_message(say("Wrote {path}", path=str(back_up(open_project(), output))))


@cli.command()
@click.argument("backup", type=FILE)
@who_option
def restore(backup: Path, who: str | None) -> None:
    """Replace the database by a backup's. Stop the service first."""
    from monitor.project.admin import backups

    old_database = backups.restore(project_folder(), backup, author(who))
    message = say("Restored {backup}. Import again any files that came after it.", backup=str(backup))
    print_message(
        message.with_hint(say("The old database is {path}.", path=str(old_database)))
        if old_database
        else message
    )


@cli.command()
def check() -> None:
    """Check the database, the kept files, the channels and the disk."""
    from monitor.service import health

    faults, advice = health.check_health(open_project())
    print_result(*(say("Fault: {line}", line=line) for line in faults))
    print_result(*(say("Note: {line}", line=line) for line in advice))
    if faults:
        raise MonitorError(say("{count} fault(s) found.", count=len(faults)))
    print_result(say("No fault found."))


@cli.command("copy-to-postgresql")
def copy_to_postgresql() -> None:
    """Copy the SQLite database to the server that site.toml names."""
    from monitor.project.admin import backups

    count = backups.copy_to_postgresql(project_folder())
    print_message(say("Copied {count} rows. The old file is kept as monitor.db.copied.", count=count))
