"""Leica GSI-8 and GSI-16: a line is a block of words, and each word starts with its index.

In the word "83..06+01058000", 83 is the index (an elevation), 6 gives the unit, and the value follows.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

from monitor import clock
from monitor.ingest.cells.numbers import UnreadableError
from monitor.ingest.context import Context
from monitor.ingest.format_contract import Sight, SurveyFormat
from monitor.ingest.instruments.sights import FOOT_M, hold_line
from monitor.phrases import say, term

# The metres in one count of a value, by the digit that gives its unit.
_METRES_PER_COUNT = {"0": 1e-3, ".": 1e-3, "1": FOOT_M / 1e3, "6": 1e-4, "7": FOOT_M / 1e4, "8": 1e-5}
_GSI8_WORD_CHARS, _GSI16_WORD_CHARS = 16, 24  # with the space that follows
_TWO_DIGIT_YEARS = range(100)
# The indices of words.
_CODE_BLOCK = "41"
_POINT, _SLOPE_DISTANCE, _COORDINATES = "11", "31", ("81", "82", "83")
_OBSERVATIONS = {"21", "22", _SLOPE_DISTANCE}  # the two angles, and the distance
# Where each part of the time stands in the last eight digits of a word.
_TIME_PARTS = {
    "17": {"day": slice(0, 2), "month": slice(2, 4), "year": slice(4, 8)},
    "18": {"year": slice(0, 2)},
    "19": {"month": slice(0, 2), "day": slice(2, 4), "hour": slice(4, 6), "minute": slice(6, 8)},
    "560": {"hour": slice(2, 4), "minute": slice(4, 6)},
    "561": {"month": slice(2, 4), "day": slice(4, 6)},
    "562": {"year": slice(4, 8)},
}


@dataclass
class _InstrumentClock:
    """The latest time words. An instrument may write the date once, and only the time with each sight."""

    parts: dict[str, int]
    stated: datetime | None  # by the user or the file's name

    def update(self, words: dict[str, str]) -> None:
        """Take in the time words of one block."""
        parts: dict[str, int] = {}
        for index in sorted(words.keys() & _TIME_PARTS.keys()):
            if not words[index][-8:].isdigit():
                raise UnreadableError(say("'{word}' is not a time", word=words[index]))
            for name, digits in _TIME_PARTS[index].items():
                value = int(words[index][-8:][digits])
                value += 2000 if name == "year" and value in _TWO_DIGIT_YEARS else 0
                if parts.setdefault(name, value) != value:
                    raise UnreadableError(say("its time words disagree about the {part}", part=term(name)))
        self.parts |= parts

    def moment(self) -> datetime | None:
        """Return the time of the latest block, or None if its date is unknown."""
        stated, parts = self.stated, self.parts
        if "day" not in parts or not (stated or "year" in parts):
            return None
        # With no year, a date later than the stated one is of the year before.
        year = parts.get("year") or (
            stated.year - ((parts["month"], parts["day"]) > (stated.month, stated.day)) if stated else 0
        )
        return datetime(year, parts["month"], parts["day"], parts.get("hour", 0), parts.get("minute", 0))


def _split_words(line: str) -> dict[str, str]:
    """Return a block's words by their index."""
    line = line.removeprefix("*").rstrip()
    is_gsi16 = re.match(r"\d\d[\d.]{4}[+-](\S{16}|.{16} \d\d[\d.]{4}[+-])", line)
    size = _GSI16_WORD_CHARS if is_gsi16 else _GSI8_WORD_CHARS
    words = [line[start : start + size].rstrip() for start in range(0, len(line), size)]
    whole_word = rf"\d\d[\d.]{{4}}[+-].{{{size - 8}}}"
    if not all(
        re.fullmatch(whole_word, word.ljust(size - 1) if word[:2] == _CODE_BLOCK else word) for word in words
    ):
        raise UnreadableError(say("it is not a whole GSI block"))
    # The first word's index is followed by the number of its block.
    return {word[:3] if at and word[2].isdigit() else word[:2]: word for at, word in enumerate(words)}


def _metres(word: str | None) -> float:
    """Return the length in a word, or NaN if there is none."""
    if word is None or word.endswith("--"):  # dashes stand for "not measured"
        return float("nan")
    if not word[7:].isdigit() or word[5] not in _METRES_PER_COUNT:
        raise UnreadableError(say("'{word}' is not a length", word=word))
    return round(int(word[6:]) * _METRES_PER_COUNT[word[5]], 6)


def _read_sights(lines: list[str], context: Context) -> Iterator[Sight]:
    instrument_clock = _InstrumentClock(
        {}, None if context.time_s is None else clock.local(context.time_s, context.zone)
    )
    for row, line in enumerate(lines, 1):
        try:
            words = _split_words(line.lstrip())
            instrument_clock.update(words)
            if _POINT in words and words.keys() & {*_COORDINATES, *_OBSERVATIONS}:
                x_m, y_m, z_m = (_metres(words.get(index)) for index in _COORDINATES)
                no_distance = _SLOPE_DISTANCE in words and not words[_SLOPE_DISTANCE][7:].strip("0")
                name = words[_POINT][7:].strip().lstrip("0") or "0"
                failed = no_distance or x_m == y_m == z_m == 0
                yield Sight(row, name, x_m, y_m, z_m, moment=instrument_clock.moment(), failed=failed)
        except ValueError as error:
            hold_line(context, row, line, error)


GSI = SurveyFormat(
    name="Leica GSI", start=re.compile(r"\s*\*?\d\d[\d.]{4}[+-]\S{8}"), read_sights=_read_sights
)
