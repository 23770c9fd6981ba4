"""The commands that trace and correct the data."""

from typing import Literal

import click

from monitor.cli.output import (
    figure,
    minute,
    print_json,
    print_table,
    right,
    show,
    tell,
)
from monitor.cli.root import cli, drive_option, json_option, person, who_option, workspace
from monitor.errors import InputError
from monitor.kinds import KINDS
from monitor.phrases import joined, say, term
from monitor.terms import EVENT_KINDS, Level

why_option = click.option("--why", required=True, help="The reason, for the log.")
time_option = click.option("--time", metavar="TIME", help="When it happened.  [default: now]")
_AFTER = say("The next run takes it into account.")


@cli.command()
@click.argument("section")
@drive_option
@json_option
def readings(section: str, drive: str, as_json: bool) -> None:
    """A section's readings, with their ids, files and rows."""
    from monitor.project.status.provenance import traced_readings
    from monitor.project.status.snapshot import snapshot

    project = workspace()
    rows = traced_readings(project, snapshot(project).places.section(section, drive).id)
    if as_json:
        return print_json(rows)
    cells = [
        [
            r["id"],
            minute(r["time"]),
            r["point"],
            figure(r["value_mm"], 2),
            f"{r['raw_value']:.10g}",
            term(r["state"]),
            r["file"],
            r["sheet"],
            r["row"],
        ]
        for r in rows
    ]
    print_table(
        [
            right(say("Id")),
            say("Time"),
            say("Point"),
            ">mm",
            right(say("As written")),
            say("State"),
            say("File"),
            say("Sheet"),
            right(say("Row")),
        ],
        cells,
        say("No readings."),
    )


@cli.command(context_settings={"ignore_unknown_options": True})  # so that -1.5 is a value
@click.argument("section")
@click.argument("point")
@click.argument("value_mm", type=float)
@time_option
@click.option("--kind", type=click.Choice(list(KINDS)), help="Makes the point, if it is new.")
@click.option("--face-distance", type=float, metavar="M")
@click.option("--why", default="", help="A note, for the log.")
@click.option("--accept", is_flag=True, help="Store a value that looks like a slip of unit or a code.")
@click.option(
    "--zero", type=click.Choice(["first", "new"]), help="After rezero: the target that the value counts from."
)
@drive_option
@who_option
def add(
    section: str,
    point: str,
    value_mm: float,
    time: str | None,
    kind: str | None,
    face_distance: float | None,
    accept: bool,
    zero: Literal["first", "new"] | None,
    why: str,
    drive: str,
    who: str | None,
) -> None:
    """Type one reading: its total in mm, positive closing.

    After rezero, the value may count from the new target instead. The answer says which zero was used, and
    what the total is. --zero settles it.
    """
    from monitor.project.editing.readings import add_reading

    summary = add_reading(
        workspace(),
        (drive, section, point),
        value_mm,
        who=person(who),
        why=why,
        time=time,
        kind=kind,
        face_distance_m=face_distance,
        accept=accept,
        zero=zero,
    )
    tell(*summary.lines())


@cli.command()
@click.argument("reading_ids", metavar="ID...", type=int, nargs=-1, required=True)
@click.option("--restore", is_flag=True, help="Bring excluded readings back into use.")
@why_option
@who_option
def exclude(reading_ids: tuple[int, ...], restore: bool, why: str, who: str | None) -> None:
    """Take readings out of use, or restore them."""
    from monitor.project.editing.readings import set_excluded

    subjects, checks = set_excluded(workspace(), reading_ids, not restore, person(who), why)
    for what in subjects:
        told = say("Restored {what}.", what=what) if restore else say("Excluded {what}.", what=what)
        tell(told.hinted(_AFTER))
    tell(*checks)


@cli.command()
@click.argument("section")
@click.argument("kind", type=click.Choice(EVENT_KINDS), metavar="KIND")
@time_option
@why_option
@drive_option
@who_option
def event(section: str, kind: str, time: str | None, why: str, drive: str, who: str | None) -> None:
    """Record an event at a section.

    KIND is support_added, ring_closed, lining_cast, bench_passed, target_replaced, monitoring_ended or note.
    """
    from monitor.project.editing.readings import add_event

    summary = add_event(workspace(), (drive, section, ""), kind, who=person(who), why=why, time=time)
    tell(say("Recorded as import {id}.", id=str(summary.import_id)).hinted(_AFTER), *summary.warnings)


@cli.command()
@click.argument("section")
@click.argument("point")
@time_option
@why_option
@drive_option
@who_option
def rezero(section: str, point: str, time: str | None, why: str, drive: str, who: str | None) -> None:
    """A target was replaced: carry its total on.

    The new target's first reading from TIME on is taken as its zero, at the total reached before.
    """
    from monitor.project.editing.readings import add_event

    summary = add_event(
        workspace(), (drive, section, point), "target_replaced", who=person(who), why=why, time=time
    )
    tell(say("Recorded as import {id}.", id=str(summary.import_id)).hinted(_AFTER), *summary.warnings)


@cli.command()
@click.argument("sections", metavar="SECTION...", nargs=-1)
@click.option("--stale", is_flag=True, help="The quiet sections that have long gone unread.")
@click.option("--reopen", is_flag=True, help="Make closed sections due again.")
@click.option("--why", default="", help="A note, for the log.")
@drive_option
@who_option
def close(
    sections: tuple[str, ...], stale: bool, reopen: bool, why: str, drive: str, who: str | None
) -> None:
    """End the monitoring of sections. A later reading opens one again."""
    from monitor.chainage import name_key
    from monitor.project.editing.closing import close_sections, reopen_sections
    from monitor.project.status.snapshot import snapshot

    state = snapshot(workspace())
    if not (sections or stale):
        raise InputError(say("Name the sections to close, or give --stale."))
    if stale and state.behind:
        raise InputError(say("The data has changed since the last run. Run 'monitor run' first."))
    ids = [state.places.section(name, drive).id for name in sections]
    if reopen:
        reopen_sections(state.workspace, ids, person(who), why)
        return tell(say("The change is logged.").hinted(_AFTER))
    if stale:
        ids += [
            id_
            for id_ in state.stale_ids
            if name_key(drive) in ("", name_key(state.places.sections[id_].drive))
        ]
    if not ids:
        return tell(say("No section is stale."))
    summary = close_sections(state.workspace, ids, person(who), why)
    names = joined(map(state.places.label, dict.fromkeys(ids)))
    if summary.events:
        undoing = say("'monitor undo {id}' takes it back.", id=str(summary.import_id))
        tell(say("Closed {names}. {after}", names=names, after=_AFTER).hinted(undoing))
    else:
        tell(say("Already closed: {names}.", names=names))
    for incident in state.incidents():
        if incident.place.section_id in ids and incident.level >= Level.WARNING:
            tell(
                say(
                    "Check: {where} is at {level}. Its alerts stay open, and no reading will be due.",
                    where=state.where(incident.place),
                    level=term(incident.level.word),
                )
            )


@cli.command()
@click.argument("import_id", metavar="[ID]", type=int, required=False)
@json_option
def imports(import_id: int | None, as_json: bool) -> None:
    """The imports; or all that one of them reported."""
    from monitor import clock
    from monitor.project.status.provenance import import_entries, import_rows

    project = workspace()
    entries = [one for one in import_entries(project) if import_id in (None, one.id)]
    if import_id is not None and not entries:
        raise InputError(say("Import {id} does not exist.", id=import_id))
    if as_json:
        return print_json([row for row in import_rows(project) if import_id in (None, row["id"])])
    if import_id is not None:
        return show(*entries[0].lines)
    cells = [
        [
            one.id,
            clock.shown(one.time_s, project.zone),
            one.who,
            say("(undone) {what}", what=one.lines[0]) if one.is_undone else one.lines[0],
        ]
        for one in entries
    ]
    print_table(
        [right(say("Id")), say("Time"), say("By"), say("What")], cells, say("Nothing has been imported.")
    )


@cli.command()
@click.argument("import_id", metavar="ID", type=int)
@click.option("--restore", is_flag=True, help="Bring an undone import back.")
@why_option
@who_option
def undo(import_id: int, restore: bool, why: str, who: str | None) -> None:
    """Undo an import, and bring back what it replaced."""
    from monitor.project.editing.readings import set_undone

    tell(*set_undone(workspace(), import_id, not restore, person(who), why), _AFTER)


@cli.command()
@click.option(
    "--dismiss", type=int, multiple=True, metavar="ID", help="Take a row off the list; needs --why."
)
@click.option("--restore", type=int, multiple=True, metavar="ID", help="Put a dismissed row back on it.")
@click.option("--why", default="", help="The reason, for the log.")
@who_option
@json_option
def held(
    dismiss: tuple[int, ...], restore: tuple[int, ...], why: str, who: str | None, as_json: bool
) -> None:
    """The rows, columns and files that were not stored, and why."""
    from monitor.project.status.provenance import held_entries, held_rows

    project = workspace()
    for ids, dismissed in ((dismiss, True), (restore, False)):
        if ids:
            from monitor.project.editing.readings import set_dismissed

            set_dismissed(project, ids, dismissed, person(who), why)
    if as_json:
        return print_json(held_rows(project))
    rows = held_entries(project)
    print_table(
        [right(say("Id")), say("File"), say("Sheet"), right(say("Row")), say("Reason"), say("Cells")],
        [[row.id, row.file_name, row.sheet, row.row, row.reason, row.cells] for row in rows],
        say("No row is held."),
    )
    if rows:
        tell(say("Correct the file and import it again, or type the reading with 'monitor add'."))


@cli.command()
@json_option
def changes(as_json: bool) -> None:
    """Every change made by hand or in site.toml, with who and why."""
    from monitor import clock
    from monitor.project.status import audit_log
    from monitor.project.status.provenance import change_rows

    project = workspace()
    if as_json:
        return print_json(change_rows(project))
    cells = [
        [clock.shown(one.time_s, project.zone), one.who, one.action, one.subject, one.why]
        for one in audit_log.changes(project)
    ]
    print_table(
        [say("Time"), say("By"), say("Operation"), say("What"), say("Why")], cells, say("No changes.")
    )
