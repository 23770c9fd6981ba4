"""Read one cell of a column's heading: the role that it proposes, and its kind, unit and point's name.

The words are in heading_words.py. The column's values have the last word: see layout/roles/choose.py.
"""

import re
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

from monitor.chainage import normalise_text
from monitor.ingest.cells import heading_words as words
from monitor.ingest.cells.kind_words import kinds_named, without_kind_words

MAX_HEADING_CHARS = 200  # a longer cell is a note, and searching all of it would be slow

_IN_BRACKETS = re.compile(r"[(\[【](.*?)[)\]】]")


@dataclass(frozen=True)
class HeadingMeaning:
    """What one cell of a heading says."""

    role: str | None = None  # "value" where it only says that something is measured
    kind: str | None = None
    unit: str | None = None
    name: str = ""  # what is left when every known word is taken out, which may name a point
    label: str = ""  # the heading without its unit and its role, for a point that has no other name
    bracketed: str = ""  # what stands in brackets, other than the unit
    names_movement: bool = False  # by a word such as "settlement"
    is_vague_change: bool = False  # it says "change", and not since when
    mentions_limit: bool = False  # with its figure, as in "Crown (limit 100)"


class _UnitSplit(NamedTuple):
    rest: str  # the heading without the unit
    unit: str | None = None  # of length
    is_of_time: bool = False  # the unit is of a rate, or is days


@lru_cache(maxsize=8192)
def parse_heading(heading: str) -> HeadingMeaning:
    """Return what a heading says.

    >>> meaning = parse_heading("G1累计沉降(mm)")
    >>> meaning.role, meaning.kind, meaning.unit, meaning.name
    ('total', 'settlement', 'mm', 'G1')
    """
    heading = normalise_text(heading[:MAX_HEADING_CHARS]).replace("_", " ").strip("#* ")
    limit = words.LIMIT_WITH_FIGURE.search(heading)
    if limit and (meaning := _parse(heading.replace(limit[0], " ").strip())).role:
        return replace(meaning, mentions_limit=True)
    return _parse(heading)


def _parse(heading: str) -> HeadingMeaning:
    """Take out the unit, then look for the role of a key column, and failing that for a measured quantity."""
    heading, unit, is_of_time = _split_unit(heading)
    if is_of_time:
        return HeadingMeaning("ignore", kind=_first_kind(heading))
    names_movement = bool(words.MOVEMENT.search(heading) or words.CJK_MOVEMENT.search(heading))
    is_vague_change = _is_vague_change(heading)
    heading = _reword_phrases(heading, unit)
    bracketed, unbracketed = " ".join(_IN_BRACKETS.findall(heading)), _IN_BRACKETS.sub(" ", heading)
    if role := _role_by_whole_heading(unbracketed) or (None if names_movement else _face_role(unbracketed)):
        return HeadingMeaning(role, unit=unit, bracketed=bracketed)
    kind, label = _first_kind(heading), _without_role_words(unbracketed)
    role = _first_role(words.ROLE_BY_WORD, heading)
    return HeadingMeaning(
        role=role or ("value" if kind or words.ANY_VALUE.search(heading) else None),
        kind=kind,
        unit=unit,
        name=_point_name(label, kind),
        label=label,
        bracketed=bracketed,
        names_movement=names_movement,
        is_vague_change=is_vague_change,
    )


def _split_unit(heading: str) -> _UnitSplit:
    """Find the first unit in a heading. Degrees Celsius are taken out too, but are no unit of length."""
    for match in words.UNIT.finditer(heading):
        word, is_bracketed = match["unit"].lower(), bool(re.search(r"[(\[【/]", match[0]))
        if match["per_time"] or (word in words.DAY_UNITS and is_bracketed):
            return _UnitSplit(heading, is_of_time=True)
        # A lone capital is a point's name, and "in" without brackets is a word.
        is_point_name = match["unit"] == "M" and not words.CAPITAL_M_AS_METRES.search(heading)
        if is_bracketed or (word in words.LENGTH_UNITS and not is_point_name) or word == "°c":
            unit = words.LENGTH_UNITS.get(word, None if word.endswith("c") else word)
            return _UnitSplit(heading.replace(match[0], " ", 1), unit)
    return _UnitSplit(heading)


def _is_vague_change(heading: str) -> bool:
    """Return whether a heading has a word such as "change", and no other word that makes it an increment."""
    rest, count = words.VAGUE_CHANGE.subn(" ", heading)
    return bool(count) and not (words.SINCE_LAST.search(rest) or words.ROLE_BY_WORD["increment"].search(rest))


def _reword_phrases(heading: str, unit: str | None) -> str:
    """Reword the phrases in which a word does not have its usual role, as "last" in "since last reading"."""
    heading = words.SINCE_ZERO.sub(" total ", words.SINCE_LAST.sub(" increment ", heading))
    if unit == "mm" and words.CHANGE.search(heading):  # a change of length is no length
        heading = words.ROLE_BY_WORD["length"].sub(" ", heading)
    if words.MOVEMENT.search(heading) and (unit != "m" or " at " in heading):
        return words.LEVEL_OR_HEIGHT.sub(" ", heading)  # "convergence at bench level" is no elevation
    return heading


def _role_by_whole_heading(heading: str) -> str | None:
    letters = re.sub(r"[\W_]", "", heading).casefold()
    roles = (role for role, pattern in words.ROLE_BY_WHOLE_HEADING.items() if re.fullmatch(pattern, letters))
    return next(roles, None)


def _face_role(heading: str) -> str | None:
    return _first_role(words.ROLE_BY_FACE_WORD, heading) if words.FACE.search(heading) else None


def _first_role(patterns: dict[str, re.Pattern[str]], heading: str) -> str | None:
    return next((role for role, pattern in patterns.items() if pattern.search(heading)), None)


def _first_kind(heading: str) -> str | None:
    return next(iter(kinds_named(heading)), None)


def _without_role_words(heading: str) -> str:
    for pattern in words.ROLE_BY_WORD.values():
        heading = pattern.sub(" ", heading)
    return " ".join(heading.split())


def _point_name(label: str, kind: str | None) -> str:
    """Return what is left of a label without the words for its kind and the words that say nothing."""
    name = words.FILLER.sub(" ", words.ANY_VALUE.sub(" ", without_kind_words(label)))
    name = " ".join(name.split()).strip(" -:,./、")
    is_too_short = kind and re.fullmatch(r"\d{1,2}|[左右上下中]", name)  # "沈下量1" says more than "1"
    return label if is_too_short else name


def parse_unit(word: str) -> str | None:
    """Return the unit of length that a word spells, or None.

    >>> parse_unit("毫米"), parse_unit("Volts")
    ('mm', None)
    """
    return parse_heading(f"({word})").unit


def is_of_the_previous_survey(heading: str) -> bool:
    """Return whether a heading is of the value that was read last time."""
    return parse_heading(heading).role == "ignore" and bool(words.PREVIOUS.search(heading))


def has_non_length_unit(heading: str) -> bool:
    """Return whether a heading ends with a unit that is no length.

    >>> [has_non_length_unit(heading) for heading in ("Convergence (%)", "Load kN", "Crown (mm)", "Point C")]
    [True, True, False, False]
    """
    return bool(words.NON_LENGTH_UNIT.search(normalise_text(heading)))


def counts_days(heading: str) -> bool:
    """Return whether a heading is of a number of days.

    >>> [counts_days(text) for text in ("elapsed_time_day", "t (d)", "経過日数", "Rate (mm/d)", "Hours")]
    [True, True, True, False, False]
    """
    heading = normalise_text(heading).replace("_", " ")
    names_days = words.DAY_COUNT.search(heading) and not words.RATE_OR_INTERVAL.search(heading)
    return parse_heading(heading).role == "day" or bool(names_days)
