"""Take a renaming back."""

import json

from sqlalchemy import Connection

from monitor import clock
from monitor.chainage import name_key, parse_chainage, section_key
from monitor.errors import InputError
from monitor.phrases import say
from monitor.project.editing.signature import require_signature
from monitor.project.renaming.applying import RenamingOutcome, renaming_transaction
from monitor.project.renaming.former_names import describe_renaming, former_name_row, load_in_force
from monitor.project.workspace import Workspace
from monitor.store import audit, renaming, tables
from monitor.store.places import Places, PointPlace, SectionPlace
from monitor.store.renaming import MovedEvent, RenamingRecord


def undo_renaming(workspace: Workspace, renaming_id: int, who: str, why: str = "") -> RenamingOutcome:
    """Take a renaming back. After a merge, each reading returns to the name under which it came."""
    require_signature(who)
    with renaming_transaction(workspace, who) as (db, checks):
        record, places = load_in_force(db, renaming_id), Places(db)
        _refuse_if_built_on(db, places, record)
        table, former_id = former_name_row(record)
        former = places.points[former_id] if record.point_id else places.sections[former_id]
        into_id = former.merged_into
        assert into_id is not None
        if record.released_s:
            _take_name_back(db, places, former)
        renaming.update_row(db, table, former_id, merged_into=None)
        renaming.move_events_back(db, [MovedEvent(*event) for event in json.loads(record.moved_events)])
        if record.is_merge:
            section_id = record.section_id
            message = say("{old} is parted from {new} again.", old=record.old_label, new=record.new_label)
        else:
            section_id = _exchange_back(db, places, former, into_id)
            message = say("{new} is {old} again.", old=record.old_label, new=record.new_label)
        renaming.update_row(db, tables.renamings, record.id, undone_s=clock.now_s())
        audit.record(db, clock.now_s(), who, "undo rename", message, why)
    return RenamingOutcome(message, section_id, record.id, checks)


def _take_name_back(db: Connection, places: Places, former: SectionPlace | PointPlace) -> None:
    """Let a released name be found again. Raises InputError if another section or point has taken it."""
    in_use_again = InputError(
        say("The name {old} is in use again, so this cannot be undone.", old=former.name)
    )
    if isinstance(former, PointPlace):
        if places.named_point(former.section_id, former.name):
            raise in_use_again
        renaming.update_row(db, tables.points, former.id, key=name_key(former.name))
    else:
        if places.named_section(former.name, former.drive):
            raise in_use_again
        chainage = parse_chainage(former.name)
        chainage_m = chainage.metres if chainage else None
        renaming.update_row(
            db, tables.sections, former.id, key=section_key(former.name), chainage_m=chainage_m
        )


def _refuse_if_built_on(db: Connection, places: Places, record: RenamingRecord) -> None:
    """Raise InputError if a later renaming touches the same section. They are undone from last to first."""
    section_ids = _touched_section_ids(places, record)
    for later in reversed(renaming.load_all(db)):
        if later.id > record.id and not later.undone_s and _touched_section_ids(places, later) & section_ids:
            description = describe_renaming(later.old_label, later.new_label, later.is_merge)
            raise InputError(
                say("First undo renaming {id}, which came later: {told}", id=later.id, told=description)
            )


def _touched_section_ids(places: Places, record: RenamingRecord) -> set[int]:
    """Return the present ids of the sections that a renaming took readings from, and gave them to."""
    ids = [record.section_id]
    if record.point_id:
        ids.append(places.present_point(places.points[record.point_id]).section_id)
    return {places.present_section(id_).id for id_ in ids}


def _exchange_back(db: Connection, places: Places, former: SectionPlace | PointPlace, into_id: int) -> int:
    """Undo a plain rename. All readings stay together, under either name. Return the section's id."""
    if isinstance(former, PointPlace):
        renaming.relabel_readings(db, former.id, into_id)
        renaming.exchange_names(db, tables.points, former.id, into_id)
        renaming.move_events(
            db, former.section_id, former.section_id, (places.points[into_id].name, former.name)
        )
        return former.section_id
    for point in places.points_of(former.id):
        renaming.relabel_readings(db, point.id, places.ensure_point(into_id, point.name, point.kind, None).id)
    renaming.exchange_names(db, tables.sections, former.id, into_id)
    return into_id
