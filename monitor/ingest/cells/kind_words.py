"""Find the kinds of measurement that a text names, by the `heading_words` of monitor/kinds.py.

A kind is more specific than another if its own words, or its name, contain the other's words, as "crown
settlement" contains "settlement". Where a text names both, it means the more specific one.
"""

from collections.abc import Sequence

from monitor.ingest.cells.heading_words import compile_words
from monitor.kinds import KINDS

_PATTERNS = {name: compile_words(kind.heading_words) for name, kind in KINDS.items()}


def _contains_words(kind: str, other: str) -> bool:
    return bool(_PATTERNS[other].search(f"{KINDS[kind].heading_words} {kind}"))


def is_more_specific(kind: str, other: str) -> bool:
    """Return whether one kind is a special case of another.

    >>> is_more_specific("crown", "settlement"), is_more_specific("settlement", "crown")
    (True, False)
    """
    return _contains_words(kind, other) and not _contains_words(other, kind)


def _specific_first() -> list[str]:
    """Return the kinds in the table's order, but with each ahead of those that it is a special case of."""
    ordered: list[str] = []
    for kind in KINDS:
        general = (at for at, other in enumerate(ordered) if is_more_specific(kind, other))
        ordered.insert(next(general, len(ordered)), kind)
    return ordered


_SEARCH_ORDER = _specific_first()


def kinds_named(text: str) -> list[str]:
    """Return the kinds that a text names, less those of which it also names a special case.

    >>> kinds_named("Settlement of the crown, and convergence")
    ['crown', 'convergence']
    """
    named = [kind for kind in _SEARCH_ORDER if _PATTERNS[kind].search(text)]
    return [kind for kind in named if not any(is_more_specific(other, kind) for other in named)]


def most_specific(kinds: Sequence[str]) -> str | None:
    """Return the first of several kinds, or a later one that is a special case of it."""
    special_cases = (kind for kind in kinds if is_more_specific(kind, kinds[0]))
    return next(special_cases, kinds[0]) if kinds else None


def without_kind_words(text: str) -> str:
    """Return a text with a space in place of each word that names a kind."""
    for kind in _SEARCH_ORDER:
        text = _PATTERNS[kind].sub(" ", text)
    return text
