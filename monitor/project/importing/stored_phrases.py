"""Held reasons and summaries, to and from the JSON that keeps them for any language."""

import re
from dataclasses import replace
from typing import Any

from pydantic import TypeAdapter
from sqlalchemy import Row

from monitor.phrases import Phrase, verbatim

_PHRASE, _LINES = TypeAdapter(Phrase), TypeAdapter(list[Phrase])
_FOR_A_TERMINAL = re.compile(r"\s--[a-z]|\bmonitor [a-z]|site\.toml")


def reason_json(reason: Phrase) -> str:
    """Return what is stored of a held entry's reason, beside its English."""
    return _PHRASE.dump_json(reason, exclude_none=True).decode()


def lines_json(lines: list[Phrase]) -> str:
    """Return what is stored of an import's summary, beside its English."""
    return _LINES.dump_json(lines, exclude_none=True).decode()


def reason_of(row: Row[Any]) -> Phrase:
    """Return the reason of a stored entry."""
    return _PHRASE.validate_json(row.phrase) if row.phrase else _from_english(row.reason)


def lines_of(stored: str | None, english: str) -> list[Phrase]:
    """Return the lines of a stored summary."""
    return _LINES.validate_json(stored) if stored else list(map(_from_english, english.splitlines()))


def _from_english(text: str) -> Phrase:
    """Formats before 0004 kept only the English. Its later sentences that name commands become the hint."""
    first, *others = re.split(r"(?<=\.) (?=[A-Z'])", text)
    hints = [one for one in others if _FOR_A_TERMINAL.search(one)]
    words = verbatim(" ".join([first, *(one for one in others if one not in hints)]))
    return replace(words, hint=verbatim(" ".join(hints)) if hints else None)
