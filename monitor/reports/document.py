"""The content model that every format renders. All text in it is plain text."""

import re
from dataclasses import dataclass, field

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
LEVEL_FILLS = LEVEL_COLOURS | {Level.NORMAL: "#D9F0E8", Level.UNKNOWN: "#E3E3E3"}


def printable(content: object) -> str:
    """Without the control characters that Word and Excel files may not hold."""
    return re.sub("[\\x00-\\x08\\x0b-\\x1f\\ud800-\\udfff\\ufffe\\uffff]", "", str(content))


def level_ink(level: Level) -> str:
    return "#FFFFFF" if level == Level.ALARM else "#000000"


@dataclass(frozen=True)
class Number:
    value: float
    decimals: int = 1

    def __str__(self) -> str:
        return f"{round(self.value, self.decimals) + 0.0:.{self.decimals}f}"


@dataclass(frozen=True)
class Badge:
    level: Level
    word: str

    def __str__(self) -> str:
        return f"{LEVEL_MARKS[self.level]}\u00a0{self.word}"


Cell = str | Number | Badge


def three_figures(value: float) -> str:
    """Return a number to three significant figures, as 25400 and not as 2.54e+04."""
    return f"{float(f'{value:.3g}'):g}"


def number(value: float | None, decimals: int = 1) -> Cell:
    return "–" if value is None else Number(value, decimals)


@dataclass(frozen=True)
class Heading:
    text: str
    depth: int = 1


@dataclass(frozen=True)
class Paragraph:
    text: str
    loud: bool = False
    quiet: bool = False  # a note, in smaller type


@dataclass(frozen=True)
class Table:
    title: str  # names the sheet in a workbook
    columns: list[tuple[str, float]]  # each heading, with its share of the width
    rows: list[list[Cell]]

    def numeric(self, column: int) -> bool:
        return any(isinstance(row[column], Number) for row in self.rows)


@dataclass(frozen=True)
class Hotspot:
    """A place in a picture, as shares of its width and height from the top left, and what it shows."""

    x: float
    y: float
    text: str


@dataclass(frozen=True)
class Picture:
    image: bytes  # PNG, in reports
    description: str
    width_in: float
    aspect: float  # height over width
    hotspots: list[Hotspot] = field(default_factory=list)

    @property
    def is_narrow(self) -> bool:
        """Whether it was drawn to be read on a phone."""
        return self.width_in < 4


@dataclass(frozen=True)
class Signatures:
    roles: list[str]


@dataclass(frozen=True)
class PageBreak:
    pass


Block = Heading | Paragraph | Table | Picture | Signatures | PageBreak


@dataclass(frozen=True)
class Cover:
    """A report's first page."""

    site: str
    title: str
    facts: list[tuple[str, str]]  # each with its label


@dataclass(frozen=True)
class Document:
    """A whole report, with its charts already drawn."""

    title: str
    subtitle: str
    footer: str
    language: str
    blocks: list[Block]
    status: str  # its number, or that it is not issued; it stands on every page
    cover: Cover | None = None
    logo: bytes | None = None  # PNG
    word_template: bytes | None = None
    placeholders: dict[str, str] = field(default_factory=dict)  # what a Word template can show
