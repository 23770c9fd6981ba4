"""Drives, sections and points: finding them however they are spelled, and making new ones.

A section or a point that was renamed or merged leaves a row under its former name, which says where it went.
"""

from collections import defaultdict
from dataclasses import dataclass, replace

from sqlalchemy import Connection, select

from monitor.chainage import name_key, parse_chainage, section_key, tidy
from monitor.errors import InputError, suggestion
from monitor.phrases import joined, say
from monitor.store.database import insert_one
from monitor.store.tables import drives, points, sections
from monitor.terms import MAIN_DRIVE


@dataclass(frozen=True)
class SectionPlace:
    id: int
    drive: str
    name: str
    chainage_m: float | None
    merged_into: int | None = None


@dataclass(frozen=True)
class PointPlace:
    id: int
    section_id: int
    name: str
    kind: str
    chord_length_m: float | None
    merged_into: int | None = None


class Places:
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
        for id_, drive_id, key, name, chainage_m, into in db.execute(
            select(sections).order_by(sections.c.id)
        ):
            self._remember(key, SectionPlace(id_, self.drives[drive_id], name, chainage_m, into))
        for id_, section_id, key, name, kind, length_m, into in db.execute(
            select(points).order_by(points.c.id)
        ):
            self.points[id_] = PointPlace(id_, section_id, name, kind, length_m, into)
            self._point_ids[section_id, key] = id_

    def _remember(self, key: str, place: SectionPlace) -> None:
        self.sections[place.id] = place
        self._by_key[key].append(place)
        self._by_chainage[place.chainage_m].append(place)

    def label(self, section_id: int) -> str:
        """The name, with the drive where the name alone would not tell it from its twin."""
        place = self.sections[section_id]
        twins = [one for one in self._by_key[section_key(place.name)] if not one.merged_into]
        return place.name if len(twins) <= 1 else f"{place.drive} {place.name}"

    def point_label(self, point_id: int) -> str:
        point = self.points[point_id]
        return f"{self.label(point.section_id)} {point.name}"

    def named_section(self, name: str, drive: str = "") -> SectionPlace | None:
        """Return the row that has this name, even if it is a former name."""
        chainage = parse_chainage(name)
        bare = chainage is not None and not chainage.prefix
        found = self._by_chainage[chainage.metres] if chainage and bare else self._by_key[section_key(name)]
        if drive:
            found = [place for place in found if name_key(place.drive) == name_key(drive)]
        if len(found) > 1 and not drive:
            # Rows that named no drive when the section was made still mean that section.
            found = [place for place in found if place.drive == MAIN_DRIVE and not bare] or found
        if len({self.present_section(place.id).id for place in found}) > 1:
            choices = [say("{name} of drive {drive}", name=one.name, drive=one.drive) for one in found]
            told = say(
                "section '{name}' could be {choices}. Name the drive.",
                name=name,
                choices=joined(choices, " or "),
            )
            raise InputError(told.hinted(say("Use a drive column, or --drive.")))
        return found[0] if found else None

    def present_section(self, section_id: int) -> SectionPlace:
        """Return the section that takes the readings given under a row's name."""
        place = self.sections[section_id]
        return self.present_section(place.merged_into) if place.merged_into else place

    def present_point(self, point: PointPlace) -> PointPlace:
        """Return the point that takes the readings given under a row's name, and make it if need be."""
        if point.merged_into:
            return self.present_point(self.points[point.merged_into])
        if into := self.sections[point.section_id].merged_into:
            return self.present_point(self.ensure_point(into, point.name, point.kind, point.chord_length_m))
        return point

    def find_section(self, name: str, drive: str = "") -> SectionPlace | None:
        """Return the section that has this name, or once had it."""
        named = self.named_section(name, drive)
        return self.present_section(named.id) if named else None

    def section(self, name: str, drive: str = "") -> SectionPlace:
        if place := self.find_section(name, drive):
            return place
        hint = suggestion(name, (one.name for one in self.sections.values() if not one.merged_into))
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
        return [one for one in self.points.values() if one.section_id == section_id and not one.merged_into]

    def point(self, section: SectionPlace, name: str) -> PointPlace:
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
        for id_, known in self.drives.items():
            if name_key(known) == name_key(name):
                return id_
        id_ = insert_one(self._db, drives, key=name_key(name), name=tidy(name))
        self.drives[id_] = tidy(name)
        self.new_drives.append(id_)
        return id_

    def ensure_section(self, name: str, drive: str) -> int:
        """Return the id of the row that has this name. See `present_section`."""
        if place := self.named_section(name, drive):
            return place.id
        chainage, key = parse_chainage(name), section_key(name)
        drive_id = self.ensure_drive(drive or (chainage.drive if chainage else MAIN_DRIVE))
        metres = chainage.metres if chainage else None
        id_ = insert_one(self._db, sections, drive_id=drive_id, key=key, name=tidy(name), chainage_m=metres)
        self._remember(key, SectionPlace(id_, self.drives[drive_id], tidy(name), metres))
        self.new_sections.append(id_)
        return id_

    def ensure_point(self, section_id: int, name: str, kind: str, chord_length_m: float | None) -> PointPlace:
        """Return the row that has this name. See `present_point`."""
        point = self.named_point(section_id, name)
        if point is None:
            values = {
                "section_id": section_id,
                "name": tidy(name),
                "kind": kind,
                "chord_length_m": chord_length_m,
            }
            id_ = insert_one(self._db, points, key=name_key(name), **values)
            self._point_ids[section_id, name_key(name)] = id_
            self.new_points += [] if self.sections[section_id].merged_into else [id_]
            point = PointPlace(id_, section_id, tidy(name), kind, chord_length_m)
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
