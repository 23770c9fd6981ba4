"""Read held reasons and summaries back as phrases, also from the formats that kept only their English."""

import re
from dataclasses import replace

from monitor.phrases import Phrase, verbatim
from monitor.project.serialisation import from_json
from monitor.store.held import HeldRecord

_SENTENCE_BREAK = re.compile(r"(?<=\.) (?=[A-Z'])")
_FOR_A_TERMINAL = re.compile(r"\s--[a-z]|\bmonitor [a-z]|site\.toml")  # an option, a command or the settings


def held_reason(entry: HeldRecord) -> Phrase:
    """Return the reason of a held entry."""
    return from_json(Phrase, entry.phrase) if entry.phrase else _from_english(entry.reason)


def summary_lines(stored: str | None, english: str) -> list[Phrase]:
    """Return the lines of an import's summary, from its JSON or else from its English."""
    return from_json(list[Phrase], stored) if stored else list(map(_from_english, english.splitlines()))


def _from_english(text: str) -> Phrase:
    """Return text of a format before 0004 as a phrase. Later sentences that name commands become its hint."""
    first, *others = _SENTENCE_BREAK.split(text)
    hints = [sentence for sentence in others if _FOR_A_TERMINAL.search(sentence)]
    words = verbatim(" ".join([first, *(sentence for sentence in others if sentence not in hints)]))
    return replace(words, hint=verbatim(" ".join(hints)) if hints else None)
