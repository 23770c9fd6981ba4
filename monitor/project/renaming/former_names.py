"""The list of renamings, and the former names that later files follow."""

from dataclasses import dataclass
from typing import Literal

from sqlalchemy import Connection, Table

from monitor import clock
from monitor.errors import InputError
from monitor.phrases import Phrase, say
from monitor.project.editing.signature import require_signature
from monitor.project.workspace import Workspace
from monitor.store import audit, renaming, tables
from monitor.store.renaming import RenamingRecord


@dataclass(frozen=True)
class Renaming:
    """One entry of the list of renamings."""

    id: int
    time_s: int
    who: str
    why: str
    old: str  # the names, as they were shown at the time
    new: str
    is_merge: bool
    state: Literal["followed", "released", "undone"]  # only while it is followed do later files follow it


def renamings(workspace: Workspace) -> list[Renaming]:
    """Return every renaming, oldest first."""
    with workspace.database.reading() as db:
        records = renaming.load_all(db)
    return [
        Renaming(
            id=record.id,
            time_s=record.time_s,
            who=record.who,
            why=record.why,
            old=record.old_label,
            new=record.new_label,
            is_merge=record.is_merge,
            state="undone" if record.undone_s else "released" if record.released_s else "followed",
        )
        for record in records
    ]


def release_name(workspace: Workspace, renaming_id: int, who: str, why: str = "") -> Phrase:
    """Stop later files from following a renaming, so that its old name can be a new section's or point's."""
    require_signature(who)
    with workspace.database.writing() as db:
        record = load_in_force(db, renaming_id)
        if record.released_s:
            raise InputError(say("The name {old} is already released.", old=record.old_label))
        _release(db, record)
        message = say(
            "Later files that name {old} no longer go to {new}.", old=record.old_label, new=record.new_label
        )
        audit.record(db, clock.now_s(), who, "release name", message, why)
    return message


def describe_renaming(old: str, new: str, is_merge: bool) -> Phrase:
    """Return what a renaming did."""
    if is_merge:
        return say("{old} is merged into {new}.", old=old, new=new)
    return say("{old} is renamed {new}.", old=old, new=new)


def load_in_force(db: Connection, renaming_id: int) -> RenamingRecord:
    """Return a renaming. Raises InputError if it does not exist, or has been undone."""
    in_force = next(
        (record for record in renaming.load_all(db) if record.id == renaming_id and not record.undone_s), None
    )
    if in_force is None:
        message = say("Renaming {id} does not exist, or is already undone.", id=renaming_id)
        raise InputError(message.with_hint(say("'monitor renamings' lists them.")))
    return in_force


def former_name_row(record: RenamingRecord) -> tuple[Table, int]:
    """Return the table and the id of the row that stands for a renaming's old name."""
    return (tables.points, record.point_id) if record.point_id else (tables.sections, record.section_id)


def _release(db: Connection, record: RenamingRecord) -> None:
    """Free a former name. Its row keeps it for the record, under a key that no name can have."""
    table, former_id = former_name_row(record)
    renaming.update_row(db, table, former_id, key=f"RELEASED {record.id}")  # keys of names have no capitals
    if table is tables.sections:  # a section is also found by its chainage
        renaming.update_row(db, table, former_id, chainage_m=None)
    renaming.update_row(db, tables.renamings, record.id, released_s=clock.now_s())


def free_for_reuse(db: Connection, table: Table, former_id: int, is_own: bool) -> None:
    """Release a former name that is wanted again.

    Raises InputError unless `is_own`, which says that it is wanted by the section or point that had it.
    """
    record = next(
        record
        for record in renaming.load_all(db)
        if former_name_row(record) == (table, former_id) and not record.undone_s
    )
    if not is_own:
        message = say(
            "{old} is a former name of {new}. Give that name instead, or first release the former name.",
            old=record.old_label,
            new=record.new_label,
        )
        raise InputError(message.with_hint(say("Use 'monitor renamings --release {id}'.", id=record.id)))
    _release(db, record)
