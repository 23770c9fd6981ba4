"""Drives, sections and points: finding them however they are spelled, and making new ones."""

from collections import defaultdict
from dataclasses import dataclass

from sqlalchemy import Connection, select

from monitor.chainage import name_key, parse_chainage, section_key, tidy
from monitor.errors import InputError, suggestion
from monitor.store.database import insert_one
from monitor.store.tables import drives, points, sections
from monitor.terms import MAIN_DRIVE


@dataclass(frozen=True)
class SectionPlace:
    id: int
    drive: str
    name: str
    chainage_m: float | None


@dataclass(frozen=True)
class PointPlace:
    id: int
    section_id: int
    name: str
    kind: str
    chord_length_m: float | None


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
        for id_, drive_id, key, name, chainage_m, _ in db.execute(select(sections).order_by(sections.c.id)):
            self._remember(key, SectionPlace(id_, self.drives[drive_id], name, chainage_m))
        for id_, section_id, key, name, kind, length_m, _ in db.execute(select(points).order_by(points.c.id)):
            self.points[id_] = PointPlace(id_, section_id, name, kind, length_m)
            self._point_ids[section_id, key] = id_

    def _remember(self, key: str, place: SectionPlace) -> None:
        self.sections[place.id] = place
        self._by_key[key].append(place)
        self._by_chainage[place.chainage_m].append(place)

    def label(self, section_id: int) -> str:
        """The name, with the drive where the name alone would not tell it from its twin."""
        place = self.sections[section_id]
        return (
            place.name if len(self._by_key[section_key(place.name)]) == 1 else f"{place.drive} {place.name}"
        )

    def point_label(self, point_id: int) -> str:
        point = self.points[point_id]
        return f"{self.label(point.section_id)} {point.name}"

    def find_section(self, name: str, drive: str = "") -> SectionPlace | None:
        chainage = parse_chainage(name)
        bare = chainage is not None and not chainage.prefix
        found = self._by_chainage[chainage.metres] if chainage and bare else self._by_key[section_key(name)]
        if drive:
            found = [place for place in found if name_key(place.drive) == name_key(drive)]
        if len(found) > 1 and not drive:
            # Rows that named no drive when the section was made still mean that section.
            found = [place for place in found if place.drive == MAIN_DRIVE and not bare] or found
        if len(found) > 1:
            choices = " and ".join(f"{place.name} of drive {place.drive}" for place in found)
            raise InputError(
                f"section '{name}' could be {choices}. Name the drive (a drive column, or --drive)."
            )
        return found[0] if found else None

    def section(self, name: str, drive: str = "") -> SectionPlace:
        if place := self.find_section(name, drive):
            return place
        raise InputError(
            f"There is no section '{name}'.{suggestion(name, (s.name for s in self.sections.values()))}"
        )

    def find_point(self, section_id: int, name: str) -> PointPlace | None:
        return self.points.get(self._point_ids.get((section_id, name_key(name)), 0))

    def point(self, section: SectionPlace, name: str) -> PointPlace:
        if point := self.find_point(section.id, name):
            return point
        names = ", ".join(point.name for point in self.points.values() if point.section_id == section.id)
        raise InputError(f"Section {section.name} has no point '{name}'. It has: {names}.")

    def ensure_drive(self, name: str) -> int:
        for id_, known in self.drives.items():
            if name_key(known) == name_key(name):
                return id_
        id_ = insert_one(self._db, drives, key=name_key(name), name=tidy(name))
        self.drives[id_] = tidy(name)
        self.new_drives.append(id_)
        return id_

    def ensure_section(self, name: str, drive: str) -> int:
        if place := self.find_section(name, drive):
            return place.id
        chainage, key = parse_chainage(name), section_key(name)
        drive_id = self.ensure_drive(drive or (chainage.drive if chainage else MAIN_DRIVE))
        metres = chainage.metres if chainage else None
        id_ = insert_one(self._db, sections, drive_id=drive_id, key=key, name=tidy(name), chainage_m=metres)
        self._remember(key, SectionPlace(id_, self.drives[drive_id], tidy(name), metres))
        self.new_sections.append(id_)
        return id_

    def ensure_point(self, section_id: int, name: str, kind: str, chord_length_m: float | None) -> PointPlace:
        point = self.find_point(section_id, name)
        if point is None:
            values = {
                "section_id": section_id,
                "name": tidy(name),
                "kind": kind,
                "chord_length_m": chord_length_m,
            }
            id_ = insert_one(self._db, points, key=name_key(name), **values)
            self._point_ids[section_id, name_key(name)] = id_
            self.new_points.append(id_)
            point = PointPlace(id_, section_id, tidy(name), kind, chord_length_m)
        elif chord_length_m and not point.chord_length_m:
            self._db.execute(
                points.update().where(points.c.id == point.id).values(chord_length_m=chord_length_m)
            )
            point = PointPlace(point.id, section_id, point.name, point.kind, chord_length_m)
        self.points[point.id] = point
        return point
