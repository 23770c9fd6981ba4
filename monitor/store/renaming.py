"""Give sections and points other names, and keep each reading with the point that its name now means.

A merge marks one row as the former name of another. A plain rename does the same with a new row, after
exchanging the two names, so that the section or the point keeps its id, and with it its alerts.
"""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, Row, Table, and_, func, select

from monitor.chainage import name_key
from monitor.store.database import in_chunks, insert_one
from monitor.store.imports import settle_versions
from monitor.store.places import Places, PointPlace
from monitor.store.tables import events, points, readings, renamings, sections

_NAMING = {sections: ("drive_id", "key", "name", "chainage_m"), points: ("key", "name")}
_MOVES = events.c.kind != "monitoring_ended"  # the end of one section's monitoring does not end another's
# An event's id, with the section and the point that it had. A copy had none.
MovedEvent = tuple[int, int | None, str]


def change(db: Connection, table: Table, row_id: int, **values: Any) -> None:
    """Set columns of one section, point, event or renaming."""
    db.execute(table.update().where(table.c.id == row_id).values(**values))


def add(db: Connection, **values: Any) -> int:
    """Record a renaming, and return its id."""
    return insert_one(db, renamings, **values)


def listed(db: Connection) -> Sequence[Row[Any]]:
    """Return every renaming, oldest first."""
    return db.execute(select(renamings).order_by(renamings.c.id)).all()


def is_unused(db: Connection, point_ids: Sequence[int], section_id: int | None = None) -> bool:
    """Return whether these points never had a reading, and this section never had an event."""
    queries = (
        select(readings.c.id).where(readings.c.point_id.in_(point_ids)),
        select(events.c.id).where(events.c.section_id == section_id),
    )
    return all(db.scalar(query.limit(1)) is None for query in queries)


def exchange_names(db: Connection, table: Table, one_id: int, other_id: int) -> None:
    """Give two sections, or two points of one section, each other's name."""
    query = select(*(table.c[name] for name in _NAMING[table]))
    one, other = (db.execute(query.where(table.c.id == id_)).mappings().one() for id_ in (one_id, other_id))
    change(db, table, one_id, key="")  # keys are unique
    change(db, table, other_id, **one)
    change(db, table, one_id, **other)


def clashes(db: Connection, one_id: int, other_id: int) -> Sequence[int]:
    """Return the times at which two points both have a reading in use, with amounts that differ."""
    one, other = readings.alias(), readings.alias()
    query = select(one.c.time_s)
    query = query.join(other, and_(other.c.time_s == one.c.time_s, other.c.point_id == other_id))
    query = query.where(one.c.point_id == one_id, one.c.current, other.c.current)
    query = query.where(one.c.excluded.is_(None), other.c.excluded.is_(None))
    differs = (func.abs(one.c.amount_mm - other.c.amount_mm) > 1e-5) | (one.c.basis != other.c.basis)
    return db.scalars(query.where(differs).order_by(one.c.time_s)).all()


def misplaced(db: Connection, places: Places) -> list[tuple[PointPlace, int, PointPlace]]:
    """Return each name whose readings are at the wrong point, with that point's id and the right point."""
    named_id = func.coalesce(readings.c.named_point_id, readings.c.point_id)
    pairs = db.execute(select(named_id, readings.c.point_id).distinct()).all()
    found = [
        (places.points[id_], at, places.present_point(places.points[id_]))
        for id_, at in sorted(map(tuple, pairs))
    ]
    return [one for one in found if one[1] != one[2].id]


def move_readings(db: Connection, named_id: int, from_id: int, to_id: int) -> None:
    """Move the readings that came under one name. Both points keep one current reading for each time."""
    is_named = func.coalesce(readings.c.named_point_id, readings.c.point_id) == named_id
    moved = readings.update().where(readings.c.point_id == from_id, is_named)
    db.execute(moved.values(point_id=to_id, named_point_id=None if named_id == to_id else named_id))
    settle_versions(db, readings, readings.c.point_id.in_([from_id, to_id]))


def relabel_readings(db: Connection, named_id: int, as_id: int) -> None:
    """Count the readings that came under one name as having come under another."""
    db.execute(readings.update().where(readings.c.named_point_id == named_id).values(named_point_id=as_id))


def move_events(
    db: Connection, from_id: int, to_id: int, point_names: tuple[str, str] | None = None
) -> list[MovedEvent]:
    """Move a section's events to another, or with `point_names` only one point's. Return what was moved."""
    old_key, new_key = map(name_key, point_names or ("", ""))
    moved: list[MovedEvent] = []
    query = select(events).where(events.c.section_id == from_id, _MOVES)
    for row in db.execute(query.order_by(events.c.id)).all():
        if not point_names or row.point_key == old_key:
            change(db, events, row.id, section_id=to_id, point_key=new_key or row.point_key)
            moved.append((row.id, from_id, row.point_key))
        elif (row.kind, row.point_key, row.current) == ("target_replaced", "", True) and from_id != to_id:
            # The point's totals rest on it, and so do those of the points that stay.
            copy = {name: value for name, value in row._mapping.items() if name != "id"}
            moved.append(
                (insert_one(db, events, **copy | {"section_id": to_id, "point_key": new_key}), None, "")
            )
    settle_versions(db, events, _MOVES & (events.c.section_id == to_id))
    return moved


def return_events(db: Connection, moved: Sequence[MovedEvent]) -> None:
    """Put events back where they were."""
    ids = [id_ for id_, _, _ in moved]
    query = select(events.c.section_id)
    section_ids = {id_ for some in in_chunks(ids) for id_ in db.scalars(query.where(events.c.id.in_(some)))}
    for id_, section_id, point_key in moved:
        if section_id is None:
            db.execute(events.delete().where(events.c.id == id_))
        else:
            change(db, events, id_, section_id=section_id, point_key=point_key)
            section_ids.add(section_id)
    settle_versions(db, events, _MOVES & events.c.section_id.in_(section_ids))
