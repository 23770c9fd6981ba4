"""The list of renamings, and the former names that later files follow."""

from dataclasses import dataclass
from typing import Any, Literal

from sqlalchemy import Connection, Row, Table

from monitor import clock
from monitor.errors import InputError
from monitor.phrases import Phrase, say
from monitor.project.editing.readings import require_signature
from monitor.project.workspace import Workspace
from monitor.store import audit, renaming, tables


@dataclass(frozen=True)
class Renaming:
    """One entry of the list of renamings."""

    id: int
    time_s: int
    who: str
    why: str
    old: str
    new: str
    is_merge: bool
    state: Literal["followed", "released", "undone"]


def renamings(workspace: Workspace) -> list[Renaming]:
    """Return every renaming, oldest first."""
    with workspace.database.reading() as db:
        rows = renaming.listed(db)
    return [
        Renaming(
            *(row.id, row.time_s, row.who, row.why, row.old_label, row.new_label, row.is_merge),
            "undone" if row.undone_s else "released" if row.released_s else "followed",
        )
        for row in rows
    ]


def release_name(workspace: Workspace, renaming_id: int, who: str, why: str = "") -> Phrase:
    """Stop later files from following a renaming, so that its old name can be a new section's or point's."""
    require_signature(who)
    with workspace.database.writing() as db:
        row = in_force(db, renaming_id)
        if row.released_s:
            raise InputError(say("The name {old} is already released.", old=row.old_label))
        release(db, row)
        told = say("Later files that name {old} no longer go to {new}.", old=row.old_label, new=row.new_label)
        audit.record(db, clock.now_s(), who, "release name", told, why)
    return told


def in_words(old: str, new: str, is_merge: bool) -> Phrase:
    """Return what a renaming did."""
    if is_merge:
        return say("{old} is merged into {new}.", old=old, new=new)
    return say("{old} is renamed {new}.", old=old, new=new)


def in_force(db: Connection, renaming_id: int) -> Row[Any]:
    """Return a renaming that has not been undone."""
    found = next((row for row in renaming.listed(db) if row.id == renaming_id and not row.undone_s), None)
    if found is None:
        told = say("Renaming {id} does not exist, or is already undone.", id=renaming_id)
        raise InputError(told.hinted(say("'monitor renamings' lists them.")))
    return found


def former_row(row: Row[Any]) -> tuple[Table, int]:
    """Return the table and the id of the row that stands for a renaming's old name."""
    return (tables.points, row.point_id) if row.point_id else (tables.sections, row.section_id)


def release(db: Connection, row: Row[Any]) -> None:
    """Free a former name. Its row keeps it for the record, under a key that no name can have."""
    table, former_id = former_row(row)
    renaming.change(
        db, table, former_id, key=f"RELEASED {row.id}", **{} if row.point_id else {"chainage_m": None}
    )
    renaming.change(db, tables.renamings, row.id, released_s=clock.now_s())


def free_for_reuse(db: Connection, table: Table, former_id: int, is_own: bool) -> None:
    """Release a former name that its own section or point takes back. Another's is refused."""
    row = next(
        one for one in renaming.listed(db) if former_row(one) == (table, former_id) and not one.undone_s
    )
    if not is_own:
        told = say(
            "{old} is a former name of {new}. Give that name instead, or first release the former name.",
            old=row.old_label,
            new=row.new_label,
        )
        raise InputError(told.hinted(say("Use 'monitor renamings --release {id}'.", id=row.id)))
    release(db, row)
