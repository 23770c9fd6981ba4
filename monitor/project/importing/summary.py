"""What an import did, or would do."""

from dataclasses import dataclass, field
from typing import Any

LISTED = 12


@dataclass
class ImportSummary:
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
