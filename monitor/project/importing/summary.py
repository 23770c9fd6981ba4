"""What an import did, or would do."""

from dataclasses import dataclass, field, fields
from typing import Any

from monitor.ingest.account import Account

LISTED = 12


@dataclass
class ImportSummary:
    """Its fields are the keys of `import --json`, except that the account is spelled out."""

    file_name: str
    import_id: int | None = None  # None after a dry run
    added: int = 0
    repeated: int = 0
    face_positions: int = 0
    events: int = 0
    newly_held: int = 0
    corrections: list[str] = field(default_factory=list)
    new_sections: list[str] = field(default_factory=list)
    new_points: list[str] = field(default_factory=list)
    held: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    gaps: list[str] = field(default_factory=list)  # those warnings that may hide a movement
    understood: list[str] = field(default_factory=list)
    readings: list[dict[str, Any]] = field(default_factory=list)  # as read; kept in a dry run only
    account: Account = field(default_factory=Account)

    @property
    def headline(self) -> str:
        others = {
            "corrected": len(self.corrections),
            "already stored": self.repeated,
            "face positions": self.face_positions,
            "events": self.events,
            "held for review": len(self.held),
        }
        counts = [
            f"{self.added} new readings",
            *(f"{count} {what}" for what, count in others.items() if count),
        ]
        return f"{self.file_name}: {', '.join(counts)}."

    def lines(self, most: int | None = LISTED) -> list[str]:
        lines = [self.headline]
        for title, names in (("New sections", self.new_sections), ("New points", self.new_points)):
            if names:
                more = f" and {len(names) - LISTED} more" if len(names) > LISTED else ""
                lines.append(f"  {title} ({len(names)}): {', '.join(names[:LISTED])}{more}")
        for title, items in (("Corrected", self.corrections), ("Held", self.held), ("Check", self.warnings)):
            lines += [f"  {title}: {item}" for item in items[:most]]
            if most and len(items) > most:
                lines.append(
                    f"  {title}: {len(items) - most} more. 'monitor imports {self.import_id}' lists them all."
                )
        return lines

    def account_lines(self) -> list[str]:
        """Return how the file was read, and what became of each sheet and column."""
        return [
            f"  {line}" for line in (*(f"Read: {said}" for said in self.understood), *self.account.lines())
        ]

    def as_json(self) -> dict[str, Any]:
        """Return the summary as `import --json` prints it."""
        found = {one.name: getattr(self, one.name) for one in fields(self) if one.name != "account"}
        columns = [
            {"sheet": table.sheet, "row": table.header_row, "column": one.letter, "heading": one.heading}
            | {"outcome": one.outcome, "detail": one.detail}
            for table in self.account.tables
            for one in table.columns
        ]
        sheets = [
            {"sheet": one.name, "outcome": one.outcome, "detail": one.detail} for one in self.account.sheets
        ]
        questions = [question.reason for question in self.account.questions]
        understood = [*self.understood, *self.account.lines()]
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
        return "\n".join(self.lines())
