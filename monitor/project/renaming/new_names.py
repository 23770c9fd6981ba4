"""Rename a section or a point, or merge it into another."""

import json
from dataclasses import dataclass

from sqlalchemy import Connection, Table

from monitor import clock
from monitor.chainage import parse_chainage, section_key, tidy
from monitor.errors import InputError
from monitor.phrases import say
from monitor.project.editing.readings import require_signature
from monitor.project.importing.storing import LONGEST_NAME
from monitor.project.renaming.applying import Renamed, changing
from monitor.project.renaming.former_names import free_for_reuse, in_words
from monitor.project.workspace import Workspace
from monitor.store import audit, renaming, tables
from monitor.store.places import Places, PointPlace, SectionPlace
from monitor.terms import MAIN_DRIVE


@dataclass(frozen=True)
class Name:
    """A section as someone names it; or, with `point`, one of its points."""

    section: str
    drive: str = ""
    point: str = ""


def rename(
    workspace: Workspace, old: Name, new: Name, who: str, why: str = "", dry_run: bool = False
) -> Renamed:
    """Rename a section or a point, or merge it into the one that has the new name.

    Later files that use the old name follow. Raises InputError, with nothing changed, where both have
    readings at one time that differ.
    """
    require_signature(who)
    if not all(
        0 < len(tidy(name)) <= LONGEST_NAME for name in (new.section, new.point or "-", new.drive or "-")
    ):
        raise InputError(say("A name has 1 to {most} characters.", most=LONGEST_NAME))
    with changing(workspace, who, dry_run) as (db, checks):
        places = Places(db)
        section = places.section(old.section, old.drive)
        if old.point:
            done = _rename_point(db, places, places.point(section, old.point), new, who, why)
        else:
            done = _rename_section(db, places, section, new, who, why)
        audit.record(db, clock.now_s(), who, "rename", done.told, why)
    done.checks = checks
    return done


def _new_drive(section: SectionPlace, new: Name) -> str:
    """A section stays in its drive, unless the new name's prefix says otherwise."""
    was, chainage = parse_chainage(section.name), parse_chainage(new.section)
    if new.drive or not chainage or not chainage.prefix:
        return new.drive or section.drive
    is_same_prefix = chainage.drive == (was.drive if was else MAIN_DRIVE)
    return section.drive if is_same_prefix else chainage.drive


def _rename_section(
    db: Connection, places: Places, section: SectionPlace, new: Name, who: str, why: str
) -> Renamed:
    drive = _new_drive(section, new)
    if (found := places.named_section(new.section, drive)) and found.merged_into:
        free_for_reuse(db, tables.sections, found.id, places.present_section(found.id).id == section.id)
        places = Places(db)
    target = places.sections[places.ensure_section(new.section, drive)]
    if target.id == section.id:
        if section_key(new.section) != section_key(section.name):
            raise InputError(say("The new name is the same as the old one."))
        return _respell(db, tables.sections, section.id, section.name, new.section, section.id)
    needs_drive = target.drive != section.drive and not target.name.upper().startswith(target.drive.upper())
    labels = [f"{one.drive} {one.name}" if needs_drive else one.name for one in (section, target)]
    if renaming.is_unused(db, [one.id for one in places.points_of(target.id)], target.id):
        renaming.exchange_names(db, tables.sections, section.id, target.id)
        renaming.change(db, tables.sections, target.id, merged_into=section.id)
        return _record(db, (target.id, None), section.id, labels, None, who, why)
    renaming.change(db, tables.sections, section.id, merged_into=target.id)
    moved = renaming.move_events(db, section.id, target.id)
    return _record(db, (section.id, None), target.id, labels, moved, who, why)


def _rename_point(
    db: Connection, places: Places, point: PointPlace, new: Name, who: str, why: str
) -> Renamed:
    drive, name = _new_drive(places.sections[point.section_id], new), new.point or point.name
    section = places.present_section(places.ensure_section(new.section, drive))
    if (found := places.named_point(section.id, name)) and found.merged_into:
        free_for_reuse(db, tables.points, found.id, places.present_point(found).id == point.id)
        places = Places(db)
    target = places.ensure_point(section.id, name, point.kind, point.chord_length_m)
    if target.id == point.id:
        return _respell(db, tables.points, point.id, point.name, name, section.id)
    labels = [places.point_label(one.id) for one in (point, target)]
    moved = renaming.move_events(db, point.section_id, section.id, (point.name, target.name))
    if section.id == point.section_id and renaming.is_unused(db, [target.id]):
        renaming.exchange_names(db, tables.points, point.id, target.id)
        renaming.change(db, tables.points, target.id, merged_into=point.id)
        return _record(db, (section.id, target.id), section.id, labels, None, who, why)
    renaming.change(db, tables.points, point.id, merged_into=target.id)
    return _record(db, (point.section_id, point.id), section.id, labels, moved, who, why)


def _respell(db: Connection, table: Table, row_id: int, old: str, new: str, section_id: int) -> Renamed:
    if tidy(new) == old:
        raise InputError(say("The new name is the same as the old one."))
    renaming.change(db, table, row_id, name=tidy(new))
    return Renamed(say("{old} is renamed {new}.", old=old, new=tidy(new)), section_id)


def _record(
    db: Connection,
    former: tuple[int, int | None],
    section_id: int,
    labels: list[str],
    moved: list[renaming.MovedEvent] | None,
    who: str,
    why: str,
) -> Renamed:
    """`former` is the section and the point that now stand for the old name. Only a merge has `moved`."""
    old, new = labels
    id_ = renaming.add(
        db,
        time_s=clock.now_s(),
        who=who,
        why=why,
        section_id=former[0],
        point_id=former[1],
        old_label=old,
        new_label=new,
        is_merge=moved is not None,
        moved_events=json.dumps(moved or []),
    )
    return Renamed(in_words(old, new, moved is not None), section_id, id_)
