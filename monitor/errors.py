"""Errors whose message is written for the user."""

from collections.abc import Iterable
from difflib import get_close_matches


class MonitorError(Exception):
    """The job could not be done (exit status 1)."""


class InputError(MonitorError):
    """Input or settings were refused (exit status 2)."""


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence naming the known word that was probably meant, or nothing."""
    by_folded = {name.casefold(): name for name in known}
    close = get_close_matches(word.casefold(), by_folded, n=1, cutoff=0.6)
    return f" Did you mean '{by_folded[close[0]]}'?" if close else ""
