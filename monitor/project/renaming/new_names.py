"""Rename a section or a point, or merge it into another."""

import json
from dataclasses import dataclass

from sqlalchemy import Connection, Table

from monitor import clock
from monitor.chainage import normalise_text, parse_chainage, section_key
from monitor.errors import InputError
from monitor.phrases import say
from monitor.project.editing.signature import require_signature
from monitor.project.importing.open_import import LONGEST_NAME
from monitor.project.renaming.applying import RenamingOutcome, renaming_transaction
from monitor.project.renaming.former_names import describe_renaming, free_for_reuse
from monitor.project.workspace import Workspace
from monitor.store import audit, renaming, tables
from monitor.store.places import Places, PointPlace, SectionPlace
from monitor.terms import MAIN_DRIVE


@dataclass(frozen=True)
class PlaceName:
    """A section as someone names it; or, with `point`, one of its points. The drive may be left out."""

    section: str
    drive: str = ""
    point: str = ""


def rename(
    workspace: Workspace, old: PlaceName, new: PlaceName, who: str, why: str = "", dry_run: bool = False
) -> RenamingOutcome:
    """Rename a section or a point, or merge it into the one that has the new name.

    Later files that use the old name follow. Raises InputError, with nothing changed, where both have
    readings at one time that differ.
    """
    require_signature(who)
    given_names = [new.section, *filter(None, (new.point, new.drive))]
    if not all(0 < len(normalise_text(name)) <= LONGEST_NAME for name in given_names):
        raise InputError(say("A name has 1 to {most} characters.", most=LONGEST_NAME))
    with renaming_transaction(workspace, who, dry_run) as (db, checks):
        places = Places(db)
        section = places.section(old.section, old.drive)
        if old.point:
            renamed = _rename_point(db, places, places.point(section, old.point), new, who, why)
        else:
            renamed = _rename_section(db, places, section, new, who, why)
        audit.record(db, clock.now_s(), who, "rename", renamed.message, why)
    renamed.checks = checks
    return renamed


def _new_drive(section: SectionPlace, new: PlaceName) -> str:
    """Return the drive that is given, or else that of a changed prefix, or else the section's own."""
    old_chainage, chainage = parse_chainage(section.name), parse_chainage(new.section)
    if new.drive or not chainage or not chainage.prefix:
        return new.drive or section.drive
    is_same_prefix = chainage.drive == (old_chainage.drive if old_chainage else MAIN_DRIVE)
    return section.drive if is_same_prefix else chainage.drive


def _rename_section(
    db: Connection, places: Places, section: SectionPlace, new: PlaceName, who: str, why: str
) -> RenamingOutcome:
    drive = _new_drive(section, new)
    if (former := places.named_section(new.section, drive)) and former.merged_into:
        free_for_reuse(
            db, tables.sections, former.id, is_own=places.present_section(former.id).id == section.id
        )
        places = Places(db)
    target = places.sections[places.ensure_section(new.section, drive)]
    if target.id == section.id:
        if section_key(new.section) != section_key(
            section.name
        ):  # such as its own chainage without the prefix
            raise InputError(say("The new name is the same as the old one."))
        return _respell(db, tables.sections, section, new.section, section.id)
    needs_drive = target.drive != section.drive and not target.name.upper().startswith(target.drive.upper())
    labels = [f"{place.drive} {place.name}" if needs_drive else place.name for place in (section, target)]
    if renaming.is_unused(db, [point.id for point in places.points_of(target.id)], target.id):
        _exchange_names(db, tables.sections, section.id, target.id)
        return _record(db, target, section.id, labels, who, why)
    renaming.update_row(db, tables.sections, section.id, merged_into=target.id)
    moved_events = renaming.move_events(db, section.id, target.id)
    return _record(db, section, target.id, labels, who, why, moved_events)


def _rename_point(
    db: Connection, places: Places, point: PointPlace, new: PlaceName, who: str, why: str
) -> RenamingOutcome:
    drive, name = _new_drive(places.sections[point.section_id], new), new.point or point.name
    section = places.present_section(places.ensure_section(new.section, drive))
    if (former := places.named_point(section.id, name)) and former.merged_into:
        free_for_reuse(db, tables.points, former.id, is_own=places.present_point(former).id == point.id)
        places = Places(db)
    target = places.ensure_point(section.id, name, point.kind, point.chord_length_m)
    if target.id == point.id:
        return _respell(db, tables.points, point, name, section.id)
    labels = [places.point_label(point.id), places.point_label(target.id)]
    moved_events = renaming.move_events(db, point.section_id, section.id, (point.name, target.name))
    if section.id == point.section_id and renaming.is_unused(db, [target.id]):
        _exchange_names(db, tables.points, point.id, target.id)
        return _record(db, target, section.id, labels, who, why)
    renaming.update_row(db, tables.points, point.id, merged_into=target.id)
    return _record(db, point, section.id, labels, who, why, moved_events)


def _exchange_names(db: Connection, table: Table, row_id: int, unused_id: int) -> None:
    """Give a row the name of an unused one, which then stands for its former name."""
    renaming.exchange_names(db, table, row_id, unused_id)
    renaming.update_row(db, table, unused_id, merged_into=row_id)


def _respell(
    db: Connection, table: Table, place: SectionPlace | PointPlace, name: str, section_id: int
) -> RenamingOutcome:
    """Change only how a name is written. Both spellings mean the same, so no former name is kept."""
    if normalise_text(name) == place.name:
        raise InputError(say("The new name is the same as the old one."))
    renaming.update_row(db, table, place.id, name=normalise_text(name))
    return RenamingOutcome(describe_renaming(place.name, normalise_text(name), is_merge=False), section_id)


def _record(
    db: Connection,
    former: SectionPlace | PointPlace,
    section_id: int,
    labels: list[str],
    who: str,
    why: str,
    moved_events: list[renaming.MovedEvent] | None = None,
) -> RenamingOutcome:
    """Add a renaming to the list. Only a merge has `moved_events`, even if that is empty.

    `former` is the row that now stands for the old name, and `section_id` is where the readings now are.
    """
    (old_label, new_label), is_merge = labels, moved_events is not None
    record = renaming.RenamingRecord(
        time_s=clock.now_s(),
        who=who,
        why=why,
        section_id=former.section_id if isinstance(former, PointPlace) else former.id,
        point_id=former.id if isinstance(former, PointPlace) else None,
        old_label=old_label,
        new_label=new_label,
        is_merge=is_merge,
        moved_events=json.dumps(moved_events or []),
    )
    return RenamingOutcome(
        describe_renaming(old_label, new_label, is_merge), section_id, renaming.add(db, record)
    )
