"""Drives, sections and points: finding them however they are spelled, and making new ones.

A section or a point that was renamed or merged leaves a row under its former name, which says where it went.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace

from sqlalchemy import Connection, select

from monitor.chainage import name_key, normalise_text, parse_chainage, section_key
from monitor.errors import InputError, suggestion
from monitor.phrases import joined, say
from monitor.store.database import insert_one
from monitor.store.tables import drives, points, sections
from monitor.terms import MAIN_DRIVE


@dataclass(frozen=True)
class SectionPlace:
    """A section, or a former name of one."""

    id: int
    drive: str
    name: str
    chainage_m: float | None  # None where the name is no chainage
    merged_into: int | None = None  # for a former name: the id of the section that takes its readings


@dataclass(frozen=True)
class PointPlace:
    """A point of a section, or a former name of one."""

    id: int
    section_id: int
    name: str
    kind: str  # a key of `KINDS`
    chord_length_m: float | None
    merged_into: int | None = None  # for a former name: the id of the point that takes its readings


class Places:
    """Every drive, section and point, read once and looked up by id or by name.

    `drives`, `sections` and `points` are by id, and include former names. `new_drives`, `new_sections` and
    `new_points` list the ids that the `ensure_` methods have made. Those methods, and any that may reach
    `present_point` for a merged section, need the connection to be still open.
    """

    def __init__(self, db: Connection) -> None:
        self._db = db
        self.drives = {row.id: row.name for row in db.execute(select(drives))}
        self.sections: dict[int, SectionPlace] = {}
        self.points: dict[int, PointPlace] = {}
        self.new_drives: list[int] = []
        self.new_sections: list[int] = []
        self.new_points: list[int] = []
        self._by_key: dict[str, list[SectionPlace]] = defaultdict(list)
        self._by_chainage: dict[float | None, list[SectionPlace]] = defaultdict(list)
        self._point_ids: dict[tuple[int, str], int] = {}
        section_rows = db.execute(select(sections).order_by(sections.c.id))
        for id_, drive_id, key, name, chainage_m, merged_into in section_rows:
            self._index_section(key, SectionPlace(id_, self.drives[drive_id], name, chainage_m, merged_into))
        point_rows = db.execute(select(points).order_by(points.c.id))
        for id_, section_id, key, name, kind, length_m, merged_into in point_rows:
            self.points[id_] = PointPlace(id_, section_id, name, kind, length_m, merged_into)
            self._point_ids[section_id, key] = id_

    def _index_section(self, key: str, place: SectionPlace) -> None:
        self.sections[place.id] = place
        self._by_key[key].append(place)
        self._by_chainage[place.chainage_m].append(place)

    def in_chainage_order(self, section_ids: Iterable[int]) -> list[SectionPlace]:
        """Return some sections by drive, and then by chainage."""
        places = (self.sections[id_] for id_ in section_ids)
        return sorted(places, key=lambda place: (place.drive, place.chainage_m or 0, place.name))

    def label(self, section_id: int) -> str:
        """Return a section's name, with its drive if another drive has a section of that name."""
        place = self.sections[section_id]
        twins = [twin for twin in self._by_key[section_key(place.name)] if not twin.merged_into]
        return place.name if len(twins) <= 1 else f"{place.drive} {place.name}"

    def point_label(self, point_id: int) -> str:
        """Return a point's name after its section's label."""
        point = self.points[point_id]
        return f"{self.label(point.section_id)} {point.name}"

    def named_section(self, name: str, drive: str = "") -> SectionPlace | None:
        """Return the row that has this name, even if it is a former name.

        A chainage without a prefix matches any prefix. Raises InputError if several sections match.
        """
        chainage = parse_chainage(name)
        is_bare_chainage = chainage is not None and not chainage.prefix
        if chainage and is_bare_chainage:
            matches = self._by_chainage[chainage.metres]
        else:
            matches = self._by_key[section_key(name)]
        if drive:
            matches = [place for place in matches if name_key(place.drive) == name_key(drive)]
        elif len(matches) > 1 and not is_bare_chainage:
            # Rows that named no drive when the section was made still mean that section.
            matches = [place for place in matches if place.drive == MAIN_DRIVE] or matches
        if len({self.present_section(place.id).id for place in matches}) > 1:
            choices = [
                say("{name} of drive {drive}", name=place.name, drive=place.drive) for place in matches
            ]
            message = say(
                "section '{name}' could be {choices}. Name the drive.",
                name=name,
                choices=joined(choices, " or "),
            )
            raise InputError(message.with_hint(say("Use a drive column, or --drive.")))
        return matches[0] if matches else None

    def present_section(self, section_id: int) -> SectionPlace:
        """Return the section that takes the readings given under a row's name."""
        place = self.sections[section_id]
        return self.present_section(place.merged_into) if place.merged_into else place

    def present_point(self, point: PointPlace) -> PointPlace:
        """Return the point that takes the readings given under a row's name, and make it if need be."""
        if point.merged_into:
            return self.present_point(self.points[point.merged_into])
        if merged_into := self.sections[point.section_id].merged_into:
            return self.present_point(
                self.ensure_point(merged_into, point.name, point.kind, point.chord_length_m)
            )
        return point

    def find_section(self, name: str, drive: str = "") -> SectionPlace | None:
        """Return the section that has this name, or once had it."""
        named = self.named_section(name, drive)
        return self.present_section(named.id) if named else None

    def section(self, name: str, drive: str = "") -> SectionPlace:
        """Return the section that has this name, or once had it. Raises InputError if there is none."""
        if place := self.find_section(name, drive):
            return place
        hint = suggestion(name, (place.name for place in self.sections.values() if not place.merged_into))
        raise InputError(say("There is no section '{name}'.{hint}", name=name, hint=hint))

    def named_point(self, section_id: int, name: str) -> PointPlace | None:
        """Return the row that has this name, even if it is a former name."""
        return self.points.get(self._point_ids.get((section_id, name_key(name)), 0))

    def find_point(self, section_id: int, name: str) -> PointPlace | None:
        """Return the point that has this name, or once had it."""
        named = self.named_point(section_id, name)
        return self.present_point(named) if named else None

    def points_of(self, section_id: int) -> list[PointPlace]:
        """Return a section's points, without former names."""
        return [
            point
            for point in self.points.values()
            if point.section_id == section_id and not point.merged_into
        ]

    def point(self, section: SectionPlace, name: str) -> PointPlace:
        """Return the point that has this name, or once had it. Raises InputError if there is none."""
        if point := self.find_point(section.id, name):
            return point
        names = joined(point.name for point in self.points_of(section.id))
        raise InputError(
            say(
                "Section {section} has no point '{name}'. It has: {names}.",
                section=section.name,
                name=name,
                names=names,
            )
        )

    def ensure_drive(self, name: str) -> int:
        """Return the id of the drive that has this name, and make the drive if there is none."""
        for id_, known in self.drives.items():
            if name_key(known) == name_key(name):
                return id_
        id_ = insert_one(self._db, drives, key=name_key(name), name=normalise_text(name))
        self.drives[id_] = normalise_text(name)
        self.new_drives.append(id_)
        return id_

    def ensure_section(self, name: str, drive: str) -> int:
        """Return the id of the row that has this name, even a former one, and make the row if need be."""
        if place := self.named_section(name, drive):
            return place.id
        chainage, key = parse_chainage(name), section_key(name)
        drive_id = self.ensure_drive(drive or (chainage.drive if chainage else MAIN_DRIVE))
        metres = chainage.metres if chainage else None
        id_ = insert_one(
            self._db, sections, drive_id=drive_id, key=key, name=normalise_text(name), chainage_m=metres
        )
        self._index_section(key, SectionPlace(id_, self.drives[drive_id], normalise_text(name), metres))
        self.new_sections.append(id_)
        return id_

    def ensure_point(self, section_id: int, name: str, kind: str, chord_length_m: float | None) -> PointPlace:
        """Return the row that has this name, even a former one, and make the row if need be.

        A point that exists keeps its kind, and takes the chord length only if it had none.
        """
        point = self.named_point(section_id, name)
        if point is None:
            values = {
                "section_id": section_id,
                "name": normalise_text(name),
                "kind": kind,
                "chord_length_m": chord_length_m,
            }
            id_ = insert_one(self._db, points, key=name_key(name), **values)
            self._point_ids[section_id, name_key(name)] = id_
            if not self.sections[section_id].merged_into:
                self.new_points.append(id_)
            point = PointPlace(id_, section_id, normalise_text(name), kind, chord_length_m)
        elif chord_length_m and not point.chord_length_m:
            self._db.execute(
                points.update().where(points.c.id == point.id).values(chord_length_m=chord_length_m)
            )
            point = replace(point, chord_length_m=chord_length_m)
        self.points[point.id] = point
        return point


def drive_names(db: Connection) -> list[str]:
    """Return the names of the drives that have sections, in order."""
    return list(
        db.scalars(
            select(drives.c.name).where(drives.c.id.in_(select(sections.c.drive_id))).order_by(drives.c.name)
        )
    )
