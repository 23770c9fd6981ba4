"""Errors whose message is written for the user."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches

from monitor.phrases import Phrase, joined, say, verbatim


class MonitorError(Exception):
    """The job could not be done (exit status 1). As a string, its message is in English."""

    def __init__(self, message: str | Phrase = "") -> None:
        super().__init__(str(message))
        self.phrase = verbatim(message)


class InputError(MonitorError):
    """Input or settings were refused (exit status 2)."""


def suggestion(word: str, known: Iterable[str]) -> Phrase:
    """Return a sentence, after a space, that names the known word that was probably meant; or nothing."""
    by_folded = {name.casefold(): name for name in known}
    close = get_close_matches(word.casefold(), by_folded, n=1, cutoff=0.6)
    return say(" Did you mean '{word}'?", word=by_folded[close[0]]) if close else Phrase("")


def unknown_choice(word: str, choices: Sequence[str]) -> Phrase:
    """Return the sentence that refuses a word, lists the choices and names the likely one."""
    return say(
        "'{code}' is not one of {known}.{likely}",
        code=word,
        known=joined(choices),
        likely=suggestion(word, choices),
    )
