"""The day sheet: what is to be read, what the typed numbers would mean, and storing them as one import."""

import hashlib
import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from monitor import clock
from monitor.chainage import name_key, normalise_text, parse_chainage, section_key
from monitor.errors import InputError
from monitor.ingest.batch import Batch, FaceRow, ReadingRow
from monitor.ingest.reduction.plausibility import CLOCK_SLACK_S, MAX_MOVEMENT_MM
from monitor.kinds import KINDS, is_chord
from monitor.phrases import Phrase, joined, say
from monitor.project.editing.typed_entries import store_typed
from monitor.project.editing.typed_values import typed_number
from monitor.project.editing.typo_checks import face_queries, reading_queries
from monitor.project.importing.point_record import Mode, PointRecord, ResolvedValue, load_records
from monitor.project.importing.summary import ImportSummary
from monitor.project.status.faces import Face, drive_directions, face_positions, working_drives
from monitor.project.status.snapshot import Snapshot
from monitor.store.places import Places, PointPlace, SectionPlace
from monitor.terms import DAY_S, MAIN_DRIVE, STAGES, Basis


@dataclass(kw_only=True)
class InputBox:
    """One box of the sheet, with what was typed in it and what the check made of that."""

    name: str  # of the box, in the form
    text: str = ""
    error: Phrase | None = None  # it cannot be stored
    queries: list[Phrase] = field(default_factory=list)  # it is stored once someone confirms it

    @property
    def confirmation(self) -> str:
        """The token that the tick beside a query sends. It confirms only this number under these queries."""
        return hashlib.sha256(repr((self.name, self.text, self.queries)).encode()).hexdigest()[:12]


@dataclass(kw_only=True)
class ReadingBox(InputBox):
    """A point's box."""

    section: SectionPlace
    record: PointRecord
    is_new: bool = False  # the user names the point, rather than finding it on the sheet
    mode: Mode = "total"
    number: float = 0.0  # as typed, once the box is checked
    value: ResolvedValue | None = None  # what that number means


@dataclass(kw_only=True)
class FaceBox(InputBox):
    """The box of one stage of one drive."""

    drive: str
    stage: str
    last: Face | None
    new: Face | None = None  # once the box is checked


@dataclass
class DaySheet:
    """The boxes for one round of the survey. `sign` is -1 where the site writes closing as negative."""

    state: Snapshot
    time_s: int
    sign: int
    readings: list[ReadingBox]
    faces: list[FaceBox]
    directions: dict[str, int]  # by drive: +1 where chainages rise towards the face, -1 where they fall
    # What was typed for points that have been merged or undone since the sheet was shown.
    orphaned_texts: list[str] = field(default_factory=list)

    @classmethod
    def blank(cls, state: Snapshot, section_ids: Sequence[int], time_s: int) -> "DaySheet":
        """Return a sheet for these sections, each drive in the order in which one walks to its face."""
        site, directions = state.workspace.site, drive_directions(state)
        with state.workspace.database.reading() as db:
            places = Places(db)
            records = load_records(db, places, section_ids)
        reading_boxes = [
            ReadingBox(
                name=f"point-{id_}",
                section=places.sections[record.point.section_id],
                record=record,
                mode=record.before(time_s).usual_mode,
            )
            for id_, record in sorted(records.items())
        ]
        reading_boxes.sort(
            key=lambda box: (
                box.section.drive,
                (directions.get(box.section.drive) or 1) * (box.section.chainage_m or 0),
                box.section.name,
            )
        )
        last_faces = {(face.drive, face.stage): face for face in face_positions(state)}
        face_boxes = [
            FaceBox(
                name=f"face-{stage}-{name_key(drive)}",
                drive=drive,
                stage=stage,
                last=last_faces.get((drive, stage)),
            )
            for drive in working_drives(state)
            for stage in STAGES
        ]
        return cls(
            state,
            time_s,
            -1 if site.report.sign == "negative" else 1,
            reading_boxes,
            face_boxes,
            directions,
        )

    def add_point(self, name: str, drive: str, section: str, point: str, kind: str) -> ReadingBox:
        """Add a box for a point that the user names, and return it. The point may turn out to exist.

        `name` is that of the box. A fault in the other arguments becomes the box's `error`.
        """
        place = SectionPlace(0, drive, normalise_text(section), None)  # what is not stored yet has the id 0
        record = PointRecord(PointPlace(0, 0, normalise_text(point), kind, None))
        box = ReadingBox(name=name, section=place, record=record, is_new=True)
        self.readings.append(box)
        try:
            if not (place.name and record.point.name and kind in KINDS):
                raise InputError(say("A new point needs a section, a name and a kind."))
            with self.state.workspace.database.reading() as db:
                places = Places(db)
                if known_section := places.named_section(section, drive):
                    known_point = places.named_point(known_section.id, point)
                    if known_section.merged_into or (known_point and known_point.merged_into):
                        raise InputError(
                            say(
                                "This is a former name. Use the present one, in {section}, "
                                "or release the name on the Data page.",
                                section=places.label(places.present_section(known_section.id).id),
                            )
                        )
                    box.section = known_section
                    box.record = load_records(db, places, [known_section.id]).get(
                        known_point.id if known_point else 0, record
                    )
        except InputError as error:
            box.error = error.phrase
        return box

    @property
    def drives(self) -> list[str]:
        """The drives that the sheet has boxes for."""
        return list(dict.fromkeys(box.drive for box in self.faces))

    @property
    def filled(self) -> list[InputBox]:
        """The boxes that hold something."""
        return [box for box in (*self.faces, *self.readings) if box.text.strip() or box.error]

    @property
    def digest(self) -> str:
        """A hash of all that the check showed. The page compares it, so that only what was seen is stored."""
        shown = [(box.name, box.text, box.queries) for box in self.filled]
        meanings = [
            (box.section.name, box.record.point.name, box.record.point.kind, box.value)
            for box in self.readings
            if box.value
        ]
        return hashlib.sha256(repr((self.time_s, shown, meanings)).encode()).hexdigest()[:16]

    def check(self) -> None:
        """Work out each filled box's total or position, and its queries. A bad box raises InputError."""
        if self.time_s > clock.now_s() + CLOCK_SLACK_S:
            raise InputError(say("The time of the readings is in the future."))
        if self.orphaned_texts:
            raise InputError(
                say(
                    "A point has been changed meanwhile. Type these again under its new name: {values}.",
                    values=joined(self.orphaned_texts),
                )
            )
        if not self.filled:
            raise InputError(say("Type at least one reading or position."))
        checked_points: set[tuple[str, str, str]] = set()
        for box in self.filled:
            try:
                if isinstance(box, FaceBox):
                    self._check_face(box)
                elif isinstance(box, ReadingBox) and not box.error:
                    self._check_reading(box, checked_points)
            except InputError as error:
                box.error = error.phrase
        if any(box.error for box in self.filled):
            raise InputError(say("Nothing is stored yet. Correct the marked boxes."))

    def _check_reading(self, box: ReadingBox, checked_points: set[tuple[str, str, str]]) -> None:
        """Set a box's number, value and queries. Raises InputError if it cannot be stored."""
        key = (box.section.drive, section_key(box.section.name), name_key(box.record.point.name))
        if key in checked_points:
            raise InputError(say("This point is on the sheet twice."))
        checked_points.add(key)
        box.number, earlier = typed_number(box.text), box.record.before(self.time_s)
        value = earlier.resolve(box.mode, box.number * (1 if box.mode == "raw" else self.sign), self.time_s)
        if box.mode == "raw" and box.number == 0:
            raise InputError(say("An elevation or a length cannot be zero. Check what it is typed as."))
        in_metres = box.mode == "raw" and earlier.raw_unit == "m"
        if abs(value.total_mm) > MAX_MOVEMENT_MM or (in_metres and box.number > earlier.largest_raw_m):
            raise InputError(say("That is no possible movement. Check the number, and what it is typed as."))
        thresholds, box.value = self.state.workspace.site.thresholds, value
        box.queries = list(reading_queries(box.record, self.time_s, box.mode, value, thresholds))
        chainage = parse_chainage(box.section.name)
        drive = box.section.drive or (chainage.drive if chainage else MAIN_DRIVE)
        if self.state.summaries and name_key(drive) not in map(name_key, self.drives):
            box.queries.append(say("This would start a new drive. Check the letters before the chainage."))

    def _check_face(self, box: FaceBox) -> None:
        """Set a box's position and queries. Raises InputError if it cannot be stored."""
        if (chainage := parse_chainage(box.text)) is None:
            raise InputError(say("'{text}' is not a chainage. Write it as K1+250.", text=box.text))
        other_drives = set(map(name_key, self.drives)) - {name_key(box.drive), MAIN_DRIVE}
        if name_key(chainage.drive) in other_drives:
            raise InputError(say("This chainage is of drive {drive}.", drive=chainage.drive))
        box.new = Face(box.drive, box.stage, chainage.metres, self.time_s / DAY_S)
        top = next(other for other in self.faces if (other.drive, other.stage) == (box.drive, "top"))
        top_face = top.new or top.last
        direction = self.directions.get(box.drive, 0)
        box.queries = list(
            face_queries(box.new, box.last, top_face.chainage_m if top_face else None, direction)
        )

    def store(self, who: str) -> ImportSummary:
        """Store a checked sheet as one import. The caller must have had its queries confirmed."""
        readings = [_reading_row(box, box.value, self.time_s) for box in self.readings if box.value]
        positions = [
            FaceRow(drive=box.drive, stage=box.stage, time_s=self.time_s, chainage_m=box.new.chainage_m)
            for box in self.faces
            if box.new
        ]
        batch = Batch.from_rows(readings=readings, faces=positions)
        confirmed = sum(bool(box.queries) for box in self.filled)
        subject = say(
            "Read at {time}. Readings: {readings}. Positions: {positions}. "
            "Queried and confirmed: {confirmed}.",
            time=clock.minute_text(self.time_s, self.state.workspace.zone),
            readings=len(readings),
            positions=len(positions),
            confirmed=confirmed,
        )
        return store_typed(self.state.workspace, batch, "day sheet", subject, who, "", accept=bool(confirmed))


def _reading_row(box: ReadingBox, value: ResolvedValue, time_s: int) -> ReadingRow:
    """Return a checked box as a row. A chord that was typed as a length also gives the point its length."""
    is_length = is_chord(box.record.point.kind) and value.basis == Basis.ABSOLUTE
    return ReadingRow(
        drive=box.section.drive,
        section=box.section.name,
        point=box.record.point.name,
        kind=box.record.point.kind,
        time_s=time_s,
        amount_mm=value.amount_mm,
        basis=int(value.basis),
        raw_value=box.number,
        chord_length_m=-value.amount_mm / 1000 if is_length else math.nan,
    )
