"""Take a renaming back."""

import json
from typing import Any

from sqlalchemy import Connection, Row

from monitor import clock
from monitor.chainage import name_key, parse_chainage, section_key
from monitor.errors import InputError
from monitor.phrases import say
from monitor.project.editing.readings import require_signature
from monitor.project.renaming.applying import Renamed, changing
from monitor.project.renaming.former_names import former_row, in_force, in_words
from monitor.project.workspace import Workspace
from monitor.store import audit, renaming, tables
from monitor.store.places import Places, PointPlace, SectionPlace


def undo_renaming(workspace: Workspace, renaming_id: int, who: str, why: str = "") -> Renamed:
    """Take a renaming back. After a merge, each reading returns to the name under which it came."""
    require_signature(who)
    with changing(workspace, who) as (db, checks):
        row, places = in_force(db, renaming_id), Places(db)
        _refuse_if_built_on(db, places, row)
        table, former_id = former_row(row)
        former = places.points[former_id] if row.point_id else places.sections[former_id]
        into_id = former.merged_into
        assert into_id is not None
        if row.released_s:
            _take_name_back(db, places, former)
        renaming.change(db, table, former_id, merged_into=None)
        renaming.return_events(db, json.loads(row.moved_events))
        section_id = row.section_id
        if not row.is_merge:
            section_id = _exchange_back(db, places, former, into_id)
        renaming.change(db, tables.renamings, row.id, undone_s=clock.now_s())
        told = say("{new} is {old} again.", old=row.old_label, new=row.new_label)
        if row.is_merge:
            told = say("{old} is parted from {new} again.", old=row.old_label, new=row.new_label)
        audit.record(db, clock.now_s(), who, "undo rename", told, why)
    return Renamed(told, section_id, row.id, checks)


def _take_name_back(db: Connection, places: Places, former: SectionPlace | PointPlace) -> None:
    if isinstance(former, PointPlace):
        is_taken = places.named_point(former.section_id, former.name) is not None
        table, values = tables.points, dict[str, Any](key=name_key(former.name))
    else:
        is_taken = places.named_section(former.name, former.drive) is not None
        chainage = parse_chainage(former.name)
        table, values = (
            tables.sections,
            {"key": section_key(former.name), "chainage_m": chainage and chainage.metres},
        )
    if is_taken:
        raise InputError(say("The name {old} is in use again, so this cannot be undone.", old=former.name))
    renaming.change(db, table, former.id, **values)


def _refuse_if_built_on(db: Connection, places: Places, row: Row[Any]) -> None:
    """Renamings of one section are undone from the last to the first."""

    def sections(one: Row[Any]) -> set[int]:
        ends = [one.section_id]
        ends += [places.present_point(places.points[one.point_id]).section_id] if one.point_id else []
        return {places.present_section(id_).id for id_ in ends}

    for later in renaming.listed(db)[::-1]:
        if later.id > row.id and not later.undone_s and sections(later) & sections(row):
            told = in_words(later.old_label, later.new_label, later.is_merge)
            raise InputError(
                say("First undo renaming {id}, which came later: {told}", id=later.id, told=told)
            )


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
