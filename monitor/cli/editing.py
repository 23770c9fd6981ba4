"""The commands that type readings and events, and correct the record."""

from typing import Literal

import click

from monitor.cli.output import (
    print_message,
)
from monitor.cli.root import (
    author,
    cli,
    drive_option,
    note_option,
    open_project,
    who_option,
    why_option,
)
from monitor.errors import InputError
from monitor.kinds import KINDS
from monitor.phrases import joined, say, term
from monitor.terms import EVENT_KINDS, Level

time_option = click.option("--time", metavar="TIME", help="When it happened.  [default: now]")
_APPLIES_AT_NEXT_RUN = say("The next run takes it into account.")


@cli.command(context_settings={"ignore_unknown_options": True})  # so that -1.5 is a value
@click.argument("section")
@click.argument("point")
@click.argument("value_mm", type=float)
@time_option
@click.option("--kind", type=click.Choice(list(KINDS)), help="Makes the point, if it is new.")
@click.option("--face-distance", type=float, metavar="M")
@note_option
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
        open_project(),
        (drive, section, point),
        value_mm,
        who=author(who),
        why=why,
        time=time,
        kind=kind,
        face_distance_m=face_distance,
        accept=accept,
        zero=zero,
    )
    print_message(*summary.lines())


@cli.command()
@click.argument("reading_ids", metavar="ID...", type=int, nargs=-1, required=True)
@click.option("--restore", is_flag=True, help="Bring excluded readings back into use.")
@why_option
@who_option
def exclude(reading_ids: tuple[int, ...], restore: bool, why: str, who: str | None) -> None:
    """Take readings out of use, or restore them."""
    from monitor.project.editing.exclusions import set_excluded

    subjects, checks = set_excluded(open_project(), reading_ids, not restore, author(who), why)
    for what in subjects:
        message = say("Restored {what}.", what=what) if restore else say("Excluded {what}.", what=what)
        print_message(message.with_hint(_APPLIES_AT_NEXT_RUN))
    print_message(*checks)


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
    _record_event((drive, section, ""), kind, time, why, who)


@cli.command()
@click.argument("section")
@click.argument("point")
@time_option
@why_option
@drive_option
@who_option
def rezero(section: str, point: str, time: str | None, why: str, drive: str, who: str | None) -> None:
    """Record that a target was replaced, so that its total carries on.

    The new target's first reading from TIME on is taken as its zero, at the total reached before.
    """
    _record_event((drive, section, point), "target_replaced", time, why, who)


def _record_event(
    place: tuple[str, str, str], kind: str, time: str | None, why: str, who: str | None
) -> None:
    from monitor.project.editing.events import add_event

    summary = add_event(open_project(), place, kind, who=author(who), why=why, time=time)
    print_message(
        say("Recorded as import {id}.", id=str(summary.import_id)).with_hint(_APPLIES_AT_NEXT_RUN),
        *summary.warnings,
    )


@cli.command()
@click.argument("sections", metavar="SECTION...", nargs=-1)
@click.option("--stale", is_flag=True, help="The quiet sections that have long gone unread.")
@click.option("--reopen", is_flag=True, help="Make closed sections due again.")
@note_option
@drive_option
@who_option
def close(
    sections: tuple[str, ...], stale: bool, reopen: bool, why: str, drive: str, who: str | None
) -> None:
    """End the monitoring of sections.

    A later reading opens a section again.
    """
    from monitor.chainage import name_key
    from monitor.project.editing.closing import close_sections, reopen_sections
    from monitor.project.status.snapshot import snapshot

    state = snapshot(open_project())
    if not (sections or stale):
        raise InputError(say("Name the sections to close, or give --stale."))
    if stale and state.has_unanalysed_changes:
        raise InputError(say("The data has changed since the last run. Run 'monitor run' first."))
    section_ids = [state.places.section(name, drive).id for name in sections]
    if reopen:
        reopen_sections(state.workspace, section_ids, author(who), why)
        return print_message(say("The change is logged.").with_hint(_APPLIES_AT_NEXT_RUN))
    if stale:
        section_ids += [
            section_id
            for section_id in state.stale_ids
            if name_key(drive) in ("", name_key(state.places.sections[section_id].drive))
        ]
    if not section_ids:
        return print_message(say("No section is stale."))
    summary = close_sections(state.workspace, section_ids, author(who), why)
    names = joined(map(state.places.label, dict.fromkeys(section_ids)))
    if summary.events:
        undoing = say("'monitor undo {id}' takes it back.", id=str(summary.import_id))
        print_message(
            say("Closed {names}. {after}", names=names, after=_APPLIES_AT_NEXT_RUN).with_hint(undoing)
        )
    else:
        print_message(say("Already closed: {names}.", names=names))
    for incident in state.incidents():
        if incident.place.section_id in section_ids and incident.level >= Level.WARNING:
            print_message(
                say(
                    "Check: {where} is at {level}. Its alerts stay open, and no reading will be due.",
                    where=state.where(incident.place),
                    level=term(incident.level.word),
                )
            )


@cli.command()
@click.argument("import_id", metavar="ID", type=int)
@click.option("--restore", is_flag=True, help="Bring an undone import back.")
@why_option
@who_option
def undo(import_id: int, restore: bool, why: str, who: str | None) -> None:
    """Undo an import, and bring back what it replaced."""
    from monitor.project.editing.undoing import set_undone

    print_message(*set_undone(open_project(), import_id, not restore, author(who), why), _APPLIES_AT_NEXT_RUN)
