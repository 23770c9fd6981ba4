"""The day sheet: what is to be read, what the typed numbers would mean, and storing them as one import."""

import hashlib
import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import pandas as pd

from monitor import clock
from monitor.chainage import name_key, parse_chainage, section_key, tidy
from monitor.errors import InputError
from monitor.ingest.batch import Batch
from monitor.ingest.reduction.plausibility import CLOCK_SLACK_S, LARGEST_MM
from monitor.kinds import KINDS
from monitor.phrases import Phrase, joined, say
from monitor.project.editing.readings import store_typed
from monitor.project.editing.typed_values import LARGEST_M, Mode, PointRecord, Value, load_records
from monitor.project.editing.typo_checks import face_queries, reading_queries
from monitor.project.importing.summary import ImportSummary
from monitor.project.status.faces import Face, directions, faces, working_drives
from monitor.project.status.snapshot import Snapshot
from monitor.store.places import Places, PointPlace, SectionPlace
from monitor.terms import DAY_S, MAIN_DRIVE, STAGES, Basis

_NUMBER = re.compile(r"[-+]?(\d{1,9}([.,]\d*)?|[.,]\d+)([eE][-+]?\d)?", re.ASCII)


@dataclass(kw_only=True)
class Line:
    """One box of the sheet, with what was typed in it and what the check made of that."""

    name: str  # of the box
    text: str = ""
    error: Phrase | None = None  # it cannot be stored
    queries: list[Phrase] = field(default_factory=list)  # it is stored once someone confirms it

    @property
    def confirmation(self) -> str:
        """What the tick beside a query sends. It confirms this number under these queries, and no other."""
        return hashlib.sha256(repr((self.name, self.text, self.queries)).encode()).hexdigest()[:12]


@dataclass(kw_only=True)
class ReadingLine(Line):
    """A point's box."""

    section: SectionPlace
    record: PointRecord
    mode: Mode = "total"
    number: float = 0.0
    value: Value | None = None

    @property
    def is_new(self) -> bool:
        """Whether the sheet's user names the point."""
        return self.name.startswith("new")


@dataclass(kw_only=True)
class FaceLine(Line):
    """The box of one stage of one drive."""

    drive: str
    stage: str
    last: Face | None
    new: Face | None = None


@dataclass
class DaySheet:
    """The boxes for one round of the survey. `sign` is -1 where the site writes closing as negative."""

    state: Snapshot
    time_s: int
    sign: int
    readings: list[ReadingLine]
    faces: list[FaceLine]
    directions: dict[str, int]
    unplaced: list[str] = field(
        default_factory=list
    )  # typed for points that have since been merged or undone

    @classmethod
    def blank(cls, state: Snapshot, section_ids: Sequence[int], time_s: int) -> "DaySheet":
        """Return a sheet for these sections, each drive in the order in which one walks to its face."""
        site, ways = state.workspace.site, directions(state)
        with state.workspace.database.reading() as db:
            records = load_records(db, places := Places(db), section_ids)
        lines = [
            ReadingLine(
                name=f"point-{id_}",
                section=places.sections[record.point.section_id],
                record=record,
                mode=record.before(time_s).usual_mode,
            )
            for id_, record in sorted(records.items())
        ]
        lines.sort(
            key=lambda line: (
                line.section.drive,
                (ways.get(line.section.drive) or 1) * (line.section.chainage_m or 0),
                line.section.name,
            )
        )
        last = {(face.drive, face.stage): face for face in faces(state)}
        face_lines = [
            FaceLine(
                name=f"face-{stage}-{name_key(drive)}",
                drive=drive,
                stage=stage,
                last=last.get((drive, stage)),
            )
            for drive in working_drives(state)
            for stage in STAGES
        ]
        return cls(state, time_s, -1 if site.report.sign == "negative" else 1, lines, face_lines, ways)

    def add_point(self, name: str, drive: str, section: str, point: str, kind: str) -> ReadingLine:
        """Add a box for a point that the user names. It may turn out to exist."""
        place, record = (
            SectionPlace(0, drive, tidy(section), None),
            PointRecord(PointPlace(0, 0, tidy(point), kind, None)),
        )
        line = ReadingLine(name=name, section=place, record=record)
        self.readings.append(line)
        try:
            if not (place.name and record.point.name and kind in KINDS):
                raise InputError(say("A new point needs a section, a name and a kind."))
            with self.state.workspace.database.reading() as db:
                places = Places(db)
                if found := places.named_section(section, drive):
                    known = places.named_point(found.id, point)
                    if found.merged_into or (known and known.merged_into):
                        raise InputError(
                            say(
                                "This is a former name. Use the present one, in {section}, "
                                "or release the name on the Data page.",
                                section=places.label(places.present_section(found.id).id),
                            )
                        )
                    line.section = found
                    line.record = load_records(db, places, [found.id]).get(known.id if known else 0, record)
        except InputError as error:
            line.error = error.phrase
        return line

    @property
    def drives(self) -> list[str]:
        """The drives that the sheet has boxes for."""
        return list(dict.fromkeys(line.drive for line in self.faces))

    @property
    def filled(self) -> list[Line]:
        """The boxes that hold something."""
        return [line for line in (*self.faces, *self.readings) if line.text.strip() or line.error]

    @property
    def digest(self) -> str:
        """Changes with anything that the check showed, so that only what was seen is stored."""
        shown = [(line.name, line.text, line.queries) for line in self.filled]
        meant = [
            (line.section.name, line.record.point.name, line.record.point.kind, line.value)
            for line in self.readings
            if line.value
        ]
        return hashlib.sha256(repr((self.time_s, shown, meant)).encode()).hexdigest()[:16]

    def check(self) -> None:
        """Work out each filled box's total or position, and its queries. A bad box raises InputError."""
        if self.time_s > clock.now_s() + CLOCK_SLACK_S:
            raise InputError(say("The time of the readings is in the future."))
        if self.unplaced:
            raise InputError(
                say(
                    "A point has been changed meanwhile. Type these again under its new name: {values}.",
                    values=joined(self.unplaced),
                )
            )
        if not self.filled:
            raise InputError(say("Type at least one reading or position."))
        seen: set[tuple[str, str, str]] = set()
        for line in self.filled:
            try:
                if isinstance(line, FaceLine):
                    self._check_face(line)
                elif isinstance(line, ReadingLine) and not line.error:
                    self._check_reading(line, seen)
            except InputError as error:
                line.error = error.phrase
        if any(line.error for line in self.filled):
            raise InputError(say("Nothing is stored yet. Correct the marked boxes."))

    def _check_reading(self, line: ReadingLine, seen: set[tuple[str, str, str]]) -> None:
        if (
            key := (line.section.drive, section_key(line.section.name), name_key(line.record.point.name))
        ) in seen:
            raise InputError(say("This point is on the sheet twice."))
        seen.add(key)
        line.number, earlier = typed_number(line.text), line.record.before(self.time_s)
        value = earlier.value(line.mode, line.number * (1 if line.mode == "raw" else self.sign), self.time_s)
        if line.mode == "raw" and line.number == 0:
            raise InputError(say("An elevation or a length cannot be zero. Check what it is typed as."))
        in_metres = line.mode == "raw" and earlier.raw_unit == "m"
        if abs(value.total_mm) > LARGEST_MM or (in_metres and line.number > LARGEST_M[earlier.point.kind]):
            raise InputError(say("That is no possible movement. Check the number, and what it is typed as."))
        thresholds, line.value = self.state.workspace.site.thresholds, value
        line.queries = list(reading_queries(line.record, self.time_s, line.mode, value, thresholds))
        chainage = parse_chainage(line.section.name)
        drive = line.section.drive or (chainage.drive if chainage else MAIN_DRIVE)
        if self.state.briefs and name_key(drive) not in map(name_key, self.drives):
            line.queries.append(say("This would start a new drive. Check the letters before the chainage."))

    def _check_face(self, line: FaceLine) -> None:
        if (chainage := parse_chainage(line.text)) is None:
            raise InputError(say("'{text}' is not a chainage. Write it as K1+250.", text=line.text))
        others = set(map(name_key, self.drives)) - {name_key(line.drive), MAIN_DRIVE}
        if name_key(chainage.drive) in others:
            raise InputError(say("This chainage is of drive {drive}.", drive=chainage.drive))
        line.new = Face(line.drive, line.stage, chainage.metres, self.time_s / DAY_S)
        top = next(one for one in self.faces if (one.drive, one.stage) == (line.drive, "top"))
        front = top.new or top.last
        way = self.directions.get(line.drive, 0)
        line.queries = list(face_queries(line.new, line.last, front.chainage_m if front else None, way))

    def store(self, who: str) -> ImportSummary:
        """Store a checked sheet, whose queries someone has confirmed."""
        readings = [
            {"drive": line.section.drive, "section": line.section.name, "point": line.record.point.name}
            | {"kind": line.record.point.kind, "time_s": self.time_s, "raw_value": line.number}
            | {"amount_mm": line.value.amount_mm, "basis": int(line.value.basis)}
            | {"chord_length_m": _chord_length_m(line, line.value)}
            for line in self.readings
            if line.value
        ]
        positions = [
            {
                "drive": line.drive,
                "stage": line.stage,
                "time_s": self.time_s,
                "chainage_m": line.new.chainage_m,
            }
            for line in self.faces
            if line.new
        ]
        batch = Batch(
            readings=[pd.DataFrame(readings)] * bool(readings),
            faces=[pd.DataFrame(positions)] * bool(positions),
        )
        confirmed = sum(bool(line.queries) for line in self.filled)
        subject = say(
            "Read at {time}. Readings: {readings}. Positions: {positions}. "
            "Queried and confirmed: {confirmed}.",
            time=clock.shown(self.time_s, self.state.workspace.zone),
            readings=len(readings),
            positions=len(positions),
            confirmed=confirmed,
        )
        return store_typed(self.state.workspace, batch, "day sheet", subject, who, "", accept=bool(confirmed))


def _chord_length_m(line: ReadingLine, value: Value) -> float:
    is_length = line.record.point.kind == "convergence" and value.basis == Basis.ABSOLUTE
    return -value.amount_mm / 1000 if is_length else float("nan")


def typed_number(text: str) -> float:
    """Read a number from any keyboard: full-width digits, either decimal mark, and either minus sign."""
    plain = tidy(text).replace("。", ".").replace("−", "-")
    if not _NUMBER.fullmatch(plain):
        raise InputError(say("'{text}' is not a number.", text=text))
    return float(plain.replace(",", "."))
