"""What an import did, or would do."""

from dataclasses import dataclass, field, fields
from typing import Any, Literal, TypedDict

from monitor.ingest.message_parts import fill_phrase, import_name
from monitor.ingest.outcomes import FileOutcome
from monitor.phrases import Phrase, joined, say
from monitor.terms import Basis

LISTED = 12  # names or lines of each kind in the short form of a summary

# How a dry run names each basis: an amount counts from the zero, the previous reading or the file's first.
CountsFrom = Literal["zero", "previous", "first"]
COUNTS_FROM: dict[int, CountsFrom] = {
    Basis.TOTAL.value: "zero",
    Basis.INCREMENT.value: "previous",
    Basis.ABSOLUTE.value: "first",
    Basis.FIRST_ZERO.value: "zero",
}


class PreviewReading(TypedDict):
    """A reading that a dry run would store, as `import --json` lists it. See `ReadingRow` for the fields."""

    sheet: str
    row: int
    section: str
    point: str
    kind: str
    raw_value: float
    amount_mm: float
    face_distance_m: float | None
    time: str  # ISO 8601, in the site's zone
    counts_from: CountsFrom


class PreviewPoint(PreviewReading):
    """A point's last reading in a dry run, with figures for all its readings in the file."""

    readings: int  # how many there are
    first: str  # the time of the first
    closed_mm: float  # the total, or the movement within the file where that has no totals


def _closed_mm(readings: list[PreviewReading]) -> float:
    """Return how far one point has closed or settled by its last reading, as far as these readings show."""
    amounts_mm = [reading["amount_mm"] for reading in readings]
    match readings[-1]["counts_from"]:
        case "zero":
            return amounts_mm[-1]
        case "first":
            return amounts_mm[-1] - amounts_mm[0]
        case "previous":
            return sum(amounts_mm)


def _indented(line: Phrase) -> Phrase:
    return Phrase("  {line}", {"line": line})


@dataclass
class ImportSummary:
    """The counts, corrections, held rows and warnings of one import.

    The fields before `outcome` are keys of `import --json`, and keep their names for that reason.
    """

    file_name: str
    import_id: int | None = None  # None after a dry run
    added: int = 0  # new readings
    repeated: int = 0  # readings that were stored already
    face_positions: int = 0  # new ones
    events: int = 0  # new or corrected ones
    newly_held: int = 0  # entries of `held` that no earlier import had held
    corrections: list[Phrase] = field(default_factory=list)
    new_sections: list[str] = field(default_factory=list)
    new_points: list[str] = field(default_factory=list)
    held: list[Phrase] = field(default_factory=list)
    warnings: list[Phrase] = field(default_factory=list)
    queries: list[Phrase] = field(default_factory=list)  # warnings of what may hide a movement
    understood: list[Phrase] = field(default_factory=list)  # how the file was read
    readings: list[PreviewReading] = field(default_factory=list)  # as read; kept in a dry run only
    outcome: FileOutcome = field(default_factory=FileOutcome)  # what became of each sheet and column
    is_typed: bool = False

    @property
    def name(self) -> Phrase:
        """What the import is called."""
        return import_name(self.file_name, self.is_typed)

    @property
    def headline(self) -> Phrase:
        """The name, with the counts that are not 0."""
        others = (
            (say("{count} corrected"), len(self.corrections)),
            (say("{count} already stored"), self.repeated),
            (say("{count} face positions"), self.face_positions),
            (say("{count} events"), self.events),
            (say("{count} held for review"), len(self.held)),
        )
        counts = [say("{count} new readings", count=self.added)]
        counts += [fill_phrase(what, count=int(count)) for what, count in others if count]
        return say("{name}: {counts}.", name=self.name, counts=joined(counts))

    def new_places(self) -> list[Phrase]:
        """Return a line for the new sections and one for the new points, if there are any."""
        lines = []
        for line, names in (
            (say("New sections ({count}): {names}"), self.new_sections),
            (say("New points ({count}): {names}"), self.new_points),
        ):
            listed = joined(names[:LISTED])
            if len(names) > LISTED:
                listed = say("{names} and {count} more", names=listed, count=len(names) - LISTED)
            if names:
                lines.append(fill_phrase(line, count=len(names), names=listed))
        return lines

    def lines(self, most: int | None = LISTED) -> list[Phrase]:
        """Return the headline and what there is to check, with `most` lines of each kind."""
        lines = self.new_places()
        for line, items in (
            (say("Corrected: {item}"), self.corrections),
            (say("Held: {item}"), self.held),
            (say("Check: {item}"), self.warnings),
        ):
            lines += [fill_phrase(line, item=item) for item in items[:most]]
            if most and len(items) > most:
                hint = say("'monitor imports {id}' lists them all.", id=str(self.import_id))
                lines.append(
                    fill_phrase(line, item=say("{count} more.", count=len(items) - most).with_hint(hint))
                )
        return [self.headline, *map(_indented, lines)]

    def outcome_lines(self) -> list[Phrase]:
        """Return how the file was read, and what became of each sheet and column."""
        read = [say("Read: {statement}", statement=statement) for statement in self.understood]
        return [*map(_indented, [*read, *self.outcome.lines()])]

    def as_json(self) -> dict[str, Any]:
        """Return the summary as `import --json` prints it, in English."""
        values = {each.name: getattr(self, each.name) for each in fields(self)}
        del values["outcome"], values["is_typed"]
        values["gaps"] = values.pop("queries")  # the key that scripts know
        for name in ("corrections", "held", "warnings", "gaps"):
            values[name] = list(map(str, values[name]))
        values["understood"] = list(map(str, [*self.understood, *self.outcome.lines()]))
        values["columns"] = [
            {
                "sheet": table.sheet,
                "row": table.header_row,
                "column": column.letter,
                "heading": column.heading,
                "outcome": column.outcome,
                "detail": str(column.detail),
            }
            for table in self.outcome.tables
            for column in table.columns
        ]
        values["sheets"] = [
            {"sheet": sheet.name, "outcome": sheet.outcome, "detail": str(sheet.detail)}
            for sheet in self.outcome.sheets
        ]
        values["questions"] = [str(question.reason) for question in self.outcome.questions]
        return values

    def points(self) -> list[PreviewPoint]:
        """Return the readings of a dry run, summed up for each point."""
        by_point: dict[tuple[str, str], list[PreviewReading]] = {}
        for reading in sorted(self.readings, key=lambda reading: reading["time"]):
            by_point.setdefault((reading["section"], reading["point"]), []).append(reading)
        return [
            {**rows[-1], "readings": len(rows), "first": rows[0]["time"], "closed_mm": _closed_mm(rows)}
            for rows in by_point.values()
        ]

    def __str__(self) -> str:
        return "\n".join(map(str, self.lines()))
