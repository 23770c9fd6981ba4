"""A table and its columns, as their headings describe them."""

from dataclasses import dataclass, replace
from typing import Any

from monitor.chainage import find_chainages
from monitor.ingest.cells.dates import looks_like_date
from monitor.ingest.cells.headings import DATE_PARTS, KEY_ROLES, Meaning, meaning
from monitor.ingest.cells.numbers import text
from monitor.ingest.cells.sheet import Cells, Sheet, column_letter, present
from monitor.ingest.wording import NOTHING
from monitor.phrases import Phrase, say
from monitor.settings.profile import ColumnUse

MOVED_ROLES = ("total", "increment", "value")
RAW_ROLES = ("elevation", "length", "reading", "corrected", "mean", "repeat")
MEASURES = (*MOVED_ROLES, *RAW_ROLES, "x", "y", "z")
TIME_ROLES = ("time", "day_number", *DATE_PARTS)


@dataclass(frozen=True)
class Column:
    """One column of a table. Its role is None where nothing explains it."""

    index: int
    heading: str
    role: str | None
    kind: str | None = None
    unit: str | None = None  # of its own heading
    wider_unit: str | None = None  # of a heading over several columns
    name: str = ""
    label: str = ""
    aside: str = ""
    section: str | None = None
    date: Any = None  # where each column is a day
    names_movement: bool = False
    is_vague: bool = False
    mentions_limit: bool = False
    use: ColumnUse | None = None  # as a profile or a person states it, which the values do not overrule
    doubt: Phrase = NOTHING  # why its values took away the role that its heading gives

    @property
    def letter(self) -> str:
        """The column's letter, as a spreadsheet shows it."""
        return column_letter(self.index)

    @property
    def is_plain(self) -> bool:
        """Whether this is the plain file's own column, which by definition has closing totals."""
        return any(
            "".join(filter(str.isalnum, part)).casefold() == "valuemm" for part in self.heading.split(" / ")
        )

    @property
    def says_movement(self) -> bool:
        """Whether its heading says that it is of a movement, by a word or by a unit."""
        return self.names_movement or self.wider_unit in ("mm", "cm") or self.role in ("total", "increment")

    def doubted(self, doubt: Phrase) -> "Column":
        """Return this column with no role, so that a person is asked about it."""
        return replace(self, role=None, doubt=doubt)

    @property
    def named(self) -> Phrase:
        """The column as a message names it."""
        if self.heading:
            return say("column {letter} ({heading})", letter=self.letter, heading=self.heading)
        return say("column {letter}", letter=self.letter)

    def told(self, finding: Phrase) -> Phrase:
        """Return the sentence that says a finding of this column."""
        return say("{column} {finding}.", finding=finding, column=self.named)


@dataclass(frozen=True)
class Table:
    """Headings, and the rows under them. It has every column that is not empty."""

    sheet: Sheet
    header_row: int  # as the user sees it
    titles: list[str]
    columns: list[Column]
    rows: range

    def cells(self, column: Column) -> Cells:
        """Return the cells under a column's heading."""
        return self.sheet.cells[self.rows.start : self.rows.stop, column.index]


def headed_columns(sheet: Sheet, heading_rows: range, rows: range) -> list[Column]:
    """Return the columns that have a heading or any value."""
    top = heading_rows.start
    band = sheet.cells[top : heading_rows.stop].copy()
    for first_row, left, last_row, right in sheet.merged:
        if first_row in heading_rows and left < band.shape[1]:
            band[first_row - top : last_row - top + 1, left : right + 1] = band[first_row - top, left]
    inherited: list[Meaning] = [Meaning()] * len(band)
    columns = []
    for index, cells in enumerate(band.T):
        own = list(dict.fromkeys(cells[present(cells)]))
        for level, cell in enumerate(cells[:-1]):
            if cell is not None or not own:
                inherited[level] = meaning(text(cell)) if cell is not None else Meaning()
        # A heading over several columns stands in the first of them only, once the merging is lost.
        above = [
            inherited[level]
            for level in range(len(cells) - 1)
            if cells[level] is None and present(cells[level:]).any()
        ]
        if own or present(sheet.cells[rows.start : rows.stop, index]).any():
            columns.append(_described(index, own, above))
    return columns


def _described(index: int, cells: list[Any], above: list[Meaning]) -> Column:
    heading, section, day, own = " / ".join(map(text, cells)), None, None, []
    for cell in cells:
        if looks_like_date(cell):
            day = cell
            continue
        spelled = text(cell)
        if found := find_chainages(spelled):
            section, spelled = found[0][0], spelled.replace(found[0][0], " ")
        own.append(meaning(spelled))
    lowest_first = [*own[::-1], *(one for one in above[::-1] if one.role not in KEY_ROLES)]
    strong = (one.role for one in lowest_first if one.role not in (None, "value"))
    role = next(strong, "value" if day or section or any(one.role for one in lowest_first) else None)
    kinds = [one.kind for one in lowest_first if one.kind]
    # The lowest heading that is more than a unit owns the units from there down.
    leaf = next((level for level in range(len(own) - 1, -1, -1) if own[level].role or own[level].name), 0)
    return Column(
        index=index,
        heading=heading,
        role=role,
        kind="crown" if "crown" in kinds and kinds[0] == "settlement" else next(iter(kinds), None),
        unit=next((one.unit for one in own[leaf:] if one.unit), None),
        wider_unit=next((one.unit for one in lowest_first if one.unit), None),
        name=" ".join(dict.fromkeys(one.name for one in own if one.name)),
        label=next((one.label for one in [*own, *above] if one.kind), ""),
        aside=" ".join(one.aside for one in lowest_first if one.aside),
        section=section,
        date=day,
        names_movement=any(one.names_movement for one in lowest_first),
        is_vague=next((one.is_vague for one in lowest_first if one.role == role), False),
        mentions_limit=any(one.mentions_limit for one in own),
    )
