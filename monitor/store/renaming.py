"""Give sections and points other names, and keep each reading with the point that its name now means.

A merge marks one row as the former name of another. A plain rename does the same with a new row, after
exchanging the two names, so that the section or the point keeps its id, and with it its alerts.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

from sqlalchemy import Connection, Table, and_, func, select

from monitor.chainage import name_key
from monitor.store.database import in_chunks, insert_one
from monitor.store.imports import choose_current_versions
from monitor.store.places import Places, PointPlace
from monitor.store.tables import SAME_VALUE_TOLERANCE, events, points, readings, renamings, sections

_NAME_COLUMNS = {sections: ("drive_id", "key", "name", "chainage_m"), points: ("key", "name")}
# The end of one section's monitoring does not end another's, so that event stays behind in a merge.
_IS_MOVABLE = events.c.kind != "monitoring_ended"


class RenamingRecord(NamedTuple):
    """One renaming, as it is stored."""

    time_s: int
    who: str
    why: str
    section_id: int  # with `point_id`, the row that stands for the former name
    point_id: int | None  # None where a whole section was renamed
    old_label: str
    new_label: str
    is_merge: bool
    moved_events: str  # JSON: a list of `MovedEvent`
    released_s: int | None = None  # when later files stopped following it
    undone_s: int | None = None
    id: int = 0  # given by the database


class MovedEvent(NamedTuple):
    """An event that a renaming moved, with the place that it had."""

    id: int
    section_id: int | None  # None for a copy, which had no place
    point_key: str


class MisplacedReadings(NamedTuple):
    """The readings that came under one name, and are not at the point which that name now means."""

    named: PointPlace
    stored_point_id: int
    present: PointPlace


def update_row(db: Connection, table: Table, row_id: int, **values: Any) -> None:
    """Set columns of one section, point, event or renaming."""
    db.execute(table.update().where(table.c.id == row_id).values(**values))


def add(db: Connection, record: RenamingRecord) -> int:
    """Record a renaming, and return its id."""
    values = {name: value for name, value in record._asdict().items() if name != "id"}
    return insert_one(db, renamings, **values)


def load_all(db: Connection) -> list[RenamingRecord]:
    """Return every renaming, oldest first."""
    return [RenamingRecord(**row._mapping) for row in db.execute(select(renamings).order_by(renamings.c.id))]


def is_unused(db: Connection, point_ids: Sequence[int], section_id: int | None = None) -> bool:
    """Return whether these points never had a reading, and this section never had an event."""
    queries = (
        select(readings.c.id).where(readings.c.point_id.in_(point_ids)),
        select(events.c.id).where(events.c.section_id == section_id),
    )
    return all(db.scalar(query.limit(1)) is None for query in queries)


def exchange_names(db: Connection, table: Table, first_id: int, second_id: int) -> None:
    """Give two sections, or two points of one section, each other's name."""
    query = select(*(table.c[name] for name in _NAME_COLUMNS[table]))
    first, second = (
        db.execute(query.where(table.c.id == id_)).mappings().one() for id_ in (first_id, second_id)
    )
    update_row(db, table, first_id, key="")  # keys are unique
    update_row(db, table, second_id, **first)
    update_row(db, table, first_id, **second)


def conflicting_times_s(db: Connection, first_id: int, second_id: int) -> Sequence[int]:
    """Return the times at which two points both have a reading in use, with amounts that differ."""
    first, second = readings.alias(), readings.alias()
    query = select(first.c.time_s)
    query = query.join(second, and_(second.c.time_s == first.c.time_s, second.c.point_id == second_id))
    query = query.where(first.c.point_id == first_id, first.c.current, second.c.current)
    query = query.where(first.c.excluded.is_(None), second.c.excluded.is_(None))
    gap_mm = func.abs(first.c.amount_mm - second.c.amount_mm)
    differs = (gap_mm > SAME_VALUE_TOLERANCE) | (first.c.basis != second.c.basis)
    return db.scalars(query.where(differs).order_by(first.c.time_s)).all()


def find_misplaced(db: Connection, places: Places) -> list[MisplacedReadings]:
    """Return the groups of readings that must move, since their name now means another point."""
    named_id = func.coalesce(readings.c.named_point_id, readings.c.point_id)
    pairs = db.execute(select(named_id, readings.c.point_id).distinct()).all()
    groups = [
        MisplacedReadings(places.points[id_], stored_id, places.present_point(places.points[id_]))
        for id_, stored_id in sorted(map(tuple, pairs))
    ]
    return [group for group in groups if group.stored_point_id != group.present.id]


def move_readings(db: Connection, named_id: int, from_id: int, to_id: int) -> None:
    """Move the readings that came under one name. Both points keep one current reading for each time."""
    is_named = func.coalesce(readings.c.named_point_id, readings.c.point_id) == named_id
    moved = readings.update().where(readings.c.point_id == from_id, is_named)
    db.execute(moved.values(point_id=to_id, named_point_id=None if named_id == to_id else named_id))
    choose_current_versions(db, readings, readings.c.point_id.in_([from_id, to_id]))


def relabel_readings(db: Connection, named_id: int, as_id: int) -> None:
    """Count the readings that came under one name as having come under another."""
    db.execute(readings.update().where(readings.c.named_point_id == named_id).values(named_point_id=as_id))


def move_events(
    db: Connection, from_id: int, to_id: int, point_names: tuple[str, str] | None = None
) -> list[MovedEvent]:
    """Move a section's events to another, or with `point_names` only one point's. Return what was moved."""
    old_key, new_key = map(name_key, point_names or ("", ""))
    moved: list[MovedEvent] = []
    query = select(events).where(events.c.section_id == from_id, _IS_MOVABLE)
    for row in db.execute(query.order_by(events.c.id)).all():
        if not point_names or row.point_key == old_key:
            update_row(db, events, row.id, section_id=to_id, point_key=new_key or row.point_key)
            moved.append(MovedEvent(row.id, from_id, row.point_key))
        elif (row.kind, row.point_key, row.current) == ("target_replaced", "", True) and from_id != to_id:
            # All of the section's targets were replaced. The points that stay need the event too.
            copy = {name: value for name, value in row._mapping.items() if name != "id"}
            copy_id = insert_one(db, events, **copy | {"section_id": to_id, "point_key": new_key})
            moved.append(MovedEvent(copy_id, None, ""))
    choose_current_versions(db, events, _IS_MOVABLE & (events.c.section_id == to_id))
    return moved


def move_events_back(db: Connection, moved: Sequence[MovedEvent]) -> None:
    """Put events back where they were."""
    ids = [event.id for event in moved]
    query = select(events.c.section_id)
    section_ids = {id_ for chunk in in_chunks(ids) for id_ in db.scalars(query.where(events.c.id.in_(chunk)))}
    for id_, section_id, point_key in moved:
        if section_id is None:
            db.execute(events.delete().where(events.c.id == id_))
        else:
            update_row(db, events, id_, section_id=section_id, point_key=point_key)
            section_ids.add(section_id)
    choose_current_versions(db, events, _IS_MOVABLE & events.c.section_id.in_(section_ids))
