"""The commands that rename, move and merge sections and points."""

import click

from monitor.cli.output import RightAligned, format_minute, print_json, print_message, print_table
from monitor.cli.root import (
    author,
    cli,
    drive_option,
    json_option,
    note_option,
    open_project,
    who_option,
)
from monitor.errors import InputError
from monitor.phrases import say, term


@cli.command()
@click.argument("old")
@click.argument("new")
@click.option(
    "--point", default="", metavar="NAME", help="Only this point of OLD. NEW may then be OLD itself."
)
@click.option("--to-point", default="", metavar="NAME", help="The point's new name.")
@drive_option
@click.option("--to-drive", default="", metavar="NAME", help="Move it to this drive.")
@click.option("--dry-run", is_flag=True, help="Say what would happen, and change nothing.")
@note_option
@who_option
def rename(
    old: str,
    new: str,
    point: str,
    to_point: str,
    drive: str,
    to_drive: str,
    dry_run: bool,
    why: str,
    who: str | None,
) -> None:
    """Rename a section; where NEW exists, merge into it.

    No reading is lost, and later files that use the old name follow.
    """
    from monitor.project import renaming

    if to_point and not point:
        raise InputError(say("--to-point needs --point."))
    names = renaming.PlaceName(old, drive, point), renaming.PlaceName(new, to_drive, to_point)
    renamed = renaming.rename(open_project(), *names, author(who), why, dry_run)
    print_message(renamed.message, *renamed.checks)
    if dry_run:
        print_message(say("Nothing is changed yet"))
    elif renamed.id:
        print_message(say("'monitor renamings --undo {id}' takes it back.", id=renamed.id))


@cli.command()
@click.option("--undo", type=int, metavar="ID", help="Take one back.")
@click.option("--release", type=int, metavar="ID", help="Let its old name be a new section's or point's.")
@note_option
@who_option
@json_option
def renamings(undo: int | None, release: int | None, why: str, who: str | None, as_json: bool) -> None:
    """List the sections and points that were renamed or merged."""
    from monitor import clock
    from monitor.project import renaming

    project = open_project()
    if undo is not None:
        renamed = renaming.undo_renaming(project, undo, author(who), why)
        print_message(renamed.message, *renamed.checks)
    if release is not None:
        print_message(renaming.release_name(project, release, author(who), why))
    rows = [
        {"id": entry.id, "time": clock.iso(entry.time_s, project.zone), "who": entry.who, "why": entry.why}
        | {"old": entry.old, "new": entry.new, "merged": entry.is_merge, "state": entry.state}
        for entry in renaming.renamings(project)
    ]
    if as_json:
        return print_json(rows)
    print_table(
        [RightAligned(say("Id")), say("Time"), say("By"), say("Old name"), say("New name"), say("State")],
        [
            [
                row["id"],
                format_minute(str(row["time"])),
                row["who"],
                row["old"],
                row["new"],
                term(str(row["state"])),
            ]
            for row in rows
        ],
        say("Nothing has been renamed."),
    )
