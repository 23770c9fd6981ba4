"""The words that every layer shares. The kinds of measurement are in kinds.py."""

from enum import IntEnum
from typing import Literal, get_args

DAY_S = 86_400
TIME_TOLERANCE_D = 1e-6  # times are stored to the second, so two that are closer than this are the same
MAIN_DRIVE = "main"
GROUPINGS = ("zone", "class", "rock", "drive")  # by which sections are fitted together
RISING_STEPS = ("raised", "escalated", "worsened")  # the steps of an alert that need a new acknowledgement

Stage = Literal["top", "bench", "invert", "lining"]
EventKind = Literal[
    "support_added",
    "ring_closed",
    "lining_cast",
    "target_replaced",
    "bench_passed",
    "note",
    "monitoring_ended",
]
MessageKind = Literal["incident", "all_clear", "reminder"]
ReportFormat = Literal["pdf", "html", "docx", "xlsx"]
REPORT_FORMATS: tuple[ReportFormat, ...] = get_args(ReportFormat)
STAGES: tuple[Stage, ...] = get_args(Stage)
EVENT_KINDS: tuple[EventKind, ...] = get_args(EventKind)


class Level(IntEnum):
    """The level of an alert or a point. The worst is the largest, and not knowing ranks above normal."""

    NORMAL = 0
    UNKNOWN = 1
    WATCH = 2
    WARNING = 3
    ALARM = 4

    @property
    def word(self) -> str:
        """The level as JSON and the database spell it."""
        return self.name.lower()

    @classmethod
    def named(cls, word: str) -> "Level":
        """Return the level that a word names."""
        return cls[word.upper()]


class Basis(IntEnum):
    """What a stored amount counts from. Every basis is in mm, positive closing."""

    TOTAL = 0  # the zero reading
    INCREMENT = 1  # the reading before
    ABSOLUTE = 2  # anywhere: an elevation or a length, of which only the changes matter
    FIRST_ZERO = 3  # the first target's zero reading, although the target has been replaced
