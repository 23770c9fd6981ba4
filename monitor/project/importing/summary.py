"""What an import did, or would do."""

from dataclasses import dataclass, field, fields
from typing import Any

from monitor.ingest.account import Account
from monitor.ingest.wording import filled, import_name
from monitor.phrases import Phrase, joined, say

LISTED = 12


def _indented(line: Phrase) -> Phrase:
    return Phrase("  {line}", {"line": line})


@dataclass
class ImportSummary:
    """Its fields up to the account are keys of `import --json`, which spells the account out."""

    file_name: str
    import_id: int | None = None  # None after a dry run
    added: int = 0
    repeated: int = 0
    face_positions: int = 0
    events: int = 0
    newly_held: int = 0
    corrections: list[Phrase] = field(default_factory=list)
    new_sections: list[str] = field(default_factory=list)
    new_points: list[str] = field(default_factory=list)
    held: list[Phrase] = field(default_factory=list)
    warnings: list[Phrase] = field(default_factory=list)
    gaps: list[Phrase] = field(default_factory=list)  # those warnings that may hide a movement
    understood: list[Phrase] = field(default_factory=list)
    readings: list[dict[str, Any]] = field(default_factory=list)  # as read; kept in a dry run only
    account: Account = field(default_factory=Account)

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
        counts += [filled(what, count=int(count)) for what, count in others if count]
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
            lines += [filled(line, count=len(names), names=listed)] * bool(names)
        return lines

    def lines(self, most: int | None = LISTED) -> list[Phrase]:
        """Return the headline and what there is to check, with `most` lines of each kind."""
        lines = self.new_places()
        for line, items in (
            (say("Corrected: {item}"), self.corrections),
            (say("Held: {item}"), self.held),
            (say("Check: {item}"), self.warnings),
        ):
            lines += [filled(line, item=item) for item in items[:most]]
            if most and len(items) > most:
                hint = say("'monitor imports {id}' lists them all.", id=str(self.import_id))
                lines.append(filled(line, item=say("{count} more.", count=len(items) - most).hinted(hint)))
        return [self.headline, *map(_indented, lines)]

    def account_lines(self) -> list[Phrase]:
        """Return how the file was read, and what became of each sheet and column."""
        read = [say("Read: {statement}", statement=statement) for statement in self.understood]
        return [*map(_indented, [*read, *self.account.lines()])]

    def as_json(self) -> dict[str, Any]:
        """Return the summary as `import --json` prints it."""
        found = {one.name: getattr(self, one.name) for one in fields(self)}
        del found["account"], found["is_typed"]
        found |= {name: list(map(str, found[name])) for name in ("corrections", "held", "warnings", "gaps")}
        columns = [
            {"sheet": table.sheet, "row": table.header_row, "column": one.letter, "heading": one.heading}
            | {"outcome": one.outcome, "detail": str(one.detail)}
            for table in self.account.tables
            for one in table.columns
        ]
        sheets = [
            {"sheet": one.name, "outcome": one.outcome, "detail": str(one.detail)}
            for one in self.account.sheets
        ]
        questions = [str(question.reason) for question in self.account.questions]
        understood = list(map(str, [*self.understood, *self.account.lines()]))
        return found | {
            "understood": understood,
            "columns": columns,
            "sheets": sheets,
            "questions": questions,
        }

    def points(self) -> list[dict[str, Any]]:
        """After a dry run: each point's last row, its count of readings and what it closed in this file."""
        by_point: dict[tuple[str, str], list[dict[str, Any]]] = {}
        for row in sorted(self.readings, key=lambda row: row["time"]):
            by_point.setdefault((row["section"], row["point"]), []).append(row)
        found = []
        for own in by_point.values():
            amounts_mm = [row["amount_mm"] for row in own]
            closed_mm = {
                "zero": amounts_mm[-1],
                "first": amounts_mm[-1] - amounts_mm[0],
                "previous": sum(amounts_mm),
            }
            found.append(
                own[-1]
                | {
                    "readings": len(own),
                    "first": own[0]["time"],
                    "closed_mm": closed_mm[own[-1]["counts_from"]],
                }
            )
        return found

    def __str__(self) -> str:
        return "\n".join(map(str, self.lines()))
