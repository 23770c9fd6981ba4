"""The commands that rename, move and merge sections and points."""

import click

from monitor.cli.output import minute, print_json, print_table, right, tell
from monitor.cli.root import cli, drive_option, json_option, person, who_option, workspace
from monitor.errors import InputError
from monitor.phrases import say, term

note_option = click.option("--why", default="", help="A note, for the log.")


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
    names = renaming.Name(old, drive, point), renaming.Name(new, to_drive, to_point)
    done = renaming.rename(workspace(), *names, person(who), why, dry_run)
    tell(done.told, *done.checks)
    if dry_run:
        tell(say("Nothing is changed yet"))
    elif done.id:
        tell(say("'monitor renamings --undo {id}' takes it back.", id=done.id))


@cli.command()
@click.option("--undo", type=int, metavar="ID", help="Take one back.")
@click.option("--release", type=int, metavar="ID", help="Let its old name be a new section's or point's.")
@note_option
@who_option
@json_option
def renamings(undo: int | None, release: int | None, why: str, who: str | None, as_json: bool) -> None:
    """The sections and points that were renamed or merged."""
    from monitor import clock
    from monitor.project import renaming

    project = workspace()
    if undo is not None:
        done = renaming.undo_renaming(project, undo, person(who), why)
        tell(done.told, *done.checks)
    if release is not None:
        tell(renaming.release_name(project, release, person(who), why))
    rows = [
        {"id": one.id, "time": clock.iso(one.time_s, project.zone), "who": one.who, "why": one.why}
        | {"old": one.old, "new": one.new, "merged": one.is_merge, "state": one.state}
        for one in renaming.renamings(project)
    ]
    if as_json:
        return print_json(rows)
    print_table(
        [right(say("Id")), say("Time"), say("By"), say("Old name"), say("New name"), say("State")],
        [
            [r["id"], minute(str(r["time"])), r["who"], r["old"], r["new"], term(str(r["state"]))]
            for r in rows
        ],
        say("Nothing has been renamed."),
    )
