"""The document that every format renders: a list of blocks, in which all text is plain text."""

import re
from dataclasses import dataclass, field

from monitor.back_analysis.estimates import significant
from monitor.terms import Level

# Okabe and Ito's colours. Each level also has its own mark and its word, for grey print.
LEVEL_COLOURS = {
    Level.NORMAL: "#009E73",
    Level.UNKNOWN: "#8A8A8A",
    Level.WATCH: "#F0E442",
    Level.WARNING: "#E69F00",
    Level.ALARM: "#B3280B",
}
LEVEL_MARKS = {Level.NORMAL: "○", Level.UNKNOWN: "?", Level.WATCH: "◇", Level.WARNING: "▲", Level.ALARM: "■"}
# The backgrounds of badges. The levels that need no action are pale, so that the others stand out.
LEVEL_FILLS = LEVEL_COLOURS | {Level.NORMAL: "#D9F0E8", Level.UNKNOWN: "#E3E3E3"}
_WIDEST_PHONE_PICTURE_IN = 4


def printable(content: object) -> str:
    """Return text without the control characters that Word and Excel files may not hold."""
    return re.sub("[\\x00-\\x08\\x0b-\\x1f\\ud800-\\udfff\\ufffe\\uffff]", "", str(content))


def capitalised(text: str) -> str:
    """Return text with a capital first letter. Unlike `str.capitalize`, it leaves the others as they are."""
    return text[:1].upper() + text[1:]


def level_ink(level: Level) -> str:
    """Return the colour of text on a level's fill."""
    return "#FFFFFF" if level == Level.ALARM else "#000000"


@dataclass(frozen=True)
class Number:
    """A table's cell that is set to the right, and stays a number in a workbook."""

    value: float
    decimals: int = 1

    def __str__(self) -> str:
        return f"{round(self.value, self.decimals) + 0.0:.{self.decimals}f}"  # adding 0.0 turns -0.0 into 0.0


@dataclass(frozen=True)
class Badge:
    """A table's cell that shows a level by its colour, its mark and its word."""

    level: Level
    word: str

    def __str__(self) -> str:
        return f"{LEVEL_MARKS[self.level]}\u00a0{self.word}"


Cell = str | Number | Badge


def three_figures(value: float) -> str:
    """Return a number to three significant figures, as 25400 and not as 2.54e+04."""
    return f"{significant(value, 3):g}"


def number(value: float | None, decimals: int = 1) -> Cell:
    """Return the cell for a value, which is a dash if there is none."""
    return "–" if value is None else Number(value, decimals)


@dataclass(frozen=True)
class Heading:
    """The heading of a chapter, or with a `depth` of 2 that of a part of one."""

    text: str
    depth: int = 1


@dataclass(frozen=True)
class Paragraph:
    """A paragraph of text."""

    text: str
    is_warning: bool = False  # set in bold, and boxed where the format allows
    is_note: bool = False  # set in smaller type


@dataclass(frozen=True)
class Table:
    """A table with one row of headings."""

    title: str  # names the sheet in a workbook
    columns: list[tuple[str, float]]  # each heading, with its share of the width
    rows: list[list[Cell]]

    def is_numeric(self, column: int) -> bool:
        """Return whether a column has any number, and so is set to the right."""
        return any(isinstance(row[column], Number) for row in self.rows)

    def without_empty_columns(self) -> "Table":
        """Return the table without the columns that hold only dashes."""
        kept = [at for at in range(len(self.columns)) if any(row[at] != "–" for row in self.rows)]
        return Table(
            self.title, [self.columns[at] for at in kept], [[row[at] for at in kept] for row in self.rows]
        )


@dataclass(frozen=True)
class Hotspot:
    """A tooltip, at a place given in shares of a picture's width and height from its top left."""

    x: float
    y: float
    text: str


@dataclass(frozen=True)
class Picture:
    """A chart that has been drawn."""

    image: bytes  # PNG, in reports
    description: str
    width_in: float
    aspect: float  # height over width
    hotspots: list[Hotspot] = field(default_factory=list)

    @property
    def is_narrow(self) -> bool:
        """Whether it was drawn to be read on a phone."""
        return self.width_in < _WIDEST_PHONE_PICTURE_IN


@dataclass(frozen=True)
class Signatures:
    """A line to sign on for each role."""

    roles: list[str]


@dataclass(frozen=True)
class PageBreak:
    """The start of a new page, in the formats that have pages."""


Block = Heading | Paragraph | Table | Picture | Signatures | PageBreak


@dataclass(frozen=True)
class Cover:
    """A report's first page."""

    site: str
    title: str
    facts: list[tuple[str, str]]  # each label, with its text


@dataclass(frozen=True)
class Document:
    """A whole report, with its charts already drawn."""

    title: str
    subtitle: str
    footer: str
    language: str
    blocks: list[Block]
    status: str  # its number, or that it is not issued; it is shown on every page
    cover: Cover | None = None
    logo: bytes | None = None  # PNG
    word_template: bytes | None = None
    placeholders: dict[str, str] = field(default_factory=dict)  # what a Word template can show
