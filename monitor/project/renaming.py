"""Rename, move and merge sections and points. No reading is lost, and each change can be undone."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, Literal

from sqlalchemy import Connection, Row, Table

from monitor import clock
from monitor.chainage import name_key, parse_chainage, section_key, tidy
from monitor.errors import InputError
from monitor.phrases import Phrase, say
from monitor.project.cycle import CYCLE_WAIT_S
from monitor.project.editing import require_signature
from monitor.project.importing.storing import LONGEST_NAME
from monitor.project.settings_editing import editing_settings
from monitor.project.total_changes import leaps_at_joins, shifted_totals
from monitor.project.workspace import Workspace
from monitor.settings.site import Site
from monitor.store import audit, renaming, tables
from monitor.store.places import Places, PointPlace, SectionPlace
from monitor.store.series import load_series
from monitor.terms import MAIN_DRIVE


@dataclass(frozen=True)
class Name:
    """A section as someone names it; or, with `point`, one of its points."""

    section: str
    drive: str = ""
    point: str = ""


@dataclass
class Renamed:
    """What a renaming, or the undoing of one, did or would do."""

    told: Phrase
    section_id: int  # where the readings now are
    id: int | None = None  # None where only the spelling changed
    checks: list[Phrase] = field(default_factory=list)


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
    with _changing(workspace, dry_run) as (db, checks):
        places = Places(db)
        section = places.section(old.section, old.drive)
        if old.point:
            done = _rename_point(db, places, places.point(section, old.point), new, who, why)
        else:
            done = _rename_section(db, places, section, new, who, why)
        audit.record(db, clock.now_s(), who, "rename", done.told, why)
        after = Places(db).sections[done.section_id]
        keeps_own = not old.point and after.id == section.id
        checks += _changed_ground(workspace.site, section, after, keeps_own)
        if keeps_own and not dry_run:
            _rename_in_settings(workspace, section, after)
    done.checks = checks
    return done


def undo_renaming(workspace: Workspace, renaming_id: int, who: str, why: str = "") -> Renamed:
    """Take a renaming back. After a merge, each reading returns to the name under which it came."""
    require_signature(who)
    with _changing(workspace) as (db, checks):
        row, places = _standing(db, renaming_id), Places(db)
        _refuse_if_built_on(db, places, row)
        table, former_id = _former(row)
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


def release_name(workspace: Workspace, renaming_id: int, who: str, why: str = "") -> Phrase:
    """Stop later files from following a renaming, so that its old name can be a new section's or point's."""
    require_signature(who)
    with workspace.database.writing() as db:
        row = _standing(db, renaming_id)
        if row.released_s:
            raise InputError(say("The name {old} is already released.", old=row.old_label))
        _release(db, row)
        told = say("Later files that name {old} no longer go to {new}.", old=row.old_label, new=row.new_label)
        audit.record(db, clock.now_s(), who, "release name", told, why)
    return told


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


@contextmanager
def _changing(workspace: Workspace, dry_run: bool = False) -> Iterator[tuple[Connection, list[Phrase]]]:
    """Open a transaction. At its end, add to the list what the change did to the totals."""
    checks: list[Phrase] = []
    with workspace.alone("cycle", CYCLE_WAIT_S), workspace.database.writing() as db:
        before = load_series(db)
        yield db, checks
        _move_readings(db, workspace)
        places, after = Places(db), load_series(db)
        checks += shifted_totals(before, after, places)
        checks += leaps_at_joins(before, after, places, workspace.zone)
        if dry_run:
            db.rollback()


def _move_readings(db: Connection, workspace: Workspace) -> None:
    places = Places(db)
    for named, from_id, point in renaming.misplaced(db, places):
        labels = {"one": places.point_label(from_id), "other": places.point_label(point.id)}
        if (named.kind == "convergence") != (point.kind == "convergence"):
            raise InputError(say("{one} and {other} cannot be one point: only one is a chord.", **labels))
        is_leaving = places.present_point(places.points[from_id]).id != from_id
        if is_leaving and (clashes := renaming.clashes(db, from_id, point.id)):
            raise InputError(
                say(
                    "{one} and {other} were both read at {time}, with different values. Times like that: "
                    "{count}. If they are one point, first exclude the wrong readings. Nothing was changed.",
                    time=clock.shown(clashes[0], workspace.zone),
                    count=len(clashes),
                    **labels,
                )
            )
        renaming.move_readings(db, named.id, from_id, point.id)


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
        _free(db, tables.sections, found.id, places.present_section(found.id).id == section.id)
        places = Places(db)
    target = places.sections[places.ensure_section(new.section, drive)]
    if target.id == section.id:
        if section_key(new.section) != section_key(section.name):
            raise InputError(say("The new name is the same as the old one."))
        return _respell(db, tables.sections, section.id, section.name, new.section, section.id)
    labels = [
        f"{one.drive} {one.name}" if target.drive != section.drive else one.name for one in (section, target)
    ]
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
        _free(db, tables.points, found.id, places.present_point(found).id == point.id)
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
    return Renamed(_told(old, new, moved is not None), section_id, id_)


def _told(old: str, new: str, is_merge: bool) -> Phrase:
    if is_merge:
        return say("{old} is merged into {new}.", old=old, new=new)
    return say("{old} is renamed {new}.", old=old, new=new)


def _standing(db: Connection, renaming_id: int) -> Row[Any]:
    found = next((row for row in renaming.listed(db) if row.id == renaming_id and not row.undone_s), None)
    if found is None:
        told = say("Renaming {id} does not exist, or is already undone.", id=renaming_id)
        raise InputError(told.hinted(say("'monitor renamings' lists them.")))
    return found


def _former(row: Row[Any]) -> tuple[Table, int]:
    return (tables.points, row.point_id) if row.point_id else (tables.sections, row.section_id)


def _release(db: Connection, row: Row[Any]) -> None:
    """The row keeps its name for the record, under a key that no name can have."""
    table, former_id = _former(row)
    renaming.change(
        db, table, former_id, key=f"RELEASED {row.id}", **{} if row.point_id else {"chainage_m": None}
    )
    renaming.change(db, tables.renamings, row.id, released_s=clock.now_s())


def _free(db: Connection, table: Table, former_id: int, is_own: bool) -> None:
    """Release a former name that its own section or point takes back. Another's is refused."""
    row = next(one for one in renaming.listed(db) if _former(one) == (table, former_id) and not one.undone_s)
    if not is_own:
        told = say(
            "{old} is a former name of {new}. Give that name instead, or first release the former name.",
            old=row.old_label,
            new=row.new_label,
        )
        raise InputError(told.hinted(say("Use 'monitor renamings --release {id}'.", id=row.id)))
    _release(db, row)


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
            told = _told(later.old_label, later.new_label, later.is_merge)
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


def _changed_ground(site: Site, old: SectionPlace, new: SectionPlace, keeps_own: bool) -> list[Phrase]:
    has_own = any(one.covers(old.drive, old.name, old.chainage_m) for one in site.sections)
    if keeps_own and has_own:
        differs = site.zone_at(old.drive, old.chainage_m) != site.zone_at(new.drive, new.chainage_m)
    else:
        differs = site.ground_at(old.drive, old.name, old.chainage_m) != site.ground_at(
            new.drive, new.name, new.chainage_m
        )
    told = say("{new} has other settings than {old}. Check its limit.", old=old.name, new=new.name)
    return [told] if differs else []


def _rename_in_settings(workspace: Workspace, old: SectionPlace, new: SectionPlace) -> None:
    """A section's own limit goes with it. The old entry stays, for a twin tube or for an undoing."""
    site = workspace.site
    own = [at for at, one in enumerate(site.sections) if one.covers(old.drive, old.name, old.chainage_m)]
    if own := [at for at in own if not site.sections[at].covers(new.drive, new.name, new.chainage_m)]:
        with editing_settings(workspace) as document:
            entries: Any = document["sections"]
            for at in own:
                entries.append(entries[at].unwrap() | {"name": new.name, "drive": new.drive})
