"""Read and compare chainages and names, however they are spelled."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from monitor.terms import MAIN_DRIVE

_WITH_PLUS = r"([A-Z]{1,3}\d?K|[A-Z]{0,4})\s?(\d{1,4})\s?\+\s?(\d{1,3}(?:[.,]\d+)?)"
_IN_TEXT = re.compile(rf"(?<![A-Z0-9]){_WITH_PLUS}(?!\d)", re.ASCII)


@dataclass(frozen=True)
class Chainage:
    """A position along a drive. K1+250 is 1,250 m."""

    prefix: str  # "K", "ZK", ... or "" where none was written
    metres: float

    @property
    def drive(self) -> str:
        """The drive that the prefix names: ZK and YK are the two tubes of one tunnel."""
        return MAIN_DRIVE if self.prefix in ("", "K") else self.prefix

    def __str__(self) -> str:
        kilometres, metres = divmod(round(self.metres, 3), 1000)
        return f"{self.prefix or 'K'}{kilometres:.0f}+{metres:07.3f}".rstrip("0").rstrip(".")


def normalise_text(text: str) -> str:
    """Return text with full-width characters made plain, invisible ones dropped, and spaces folded."""
    plain = " ".join(unicodedata.normalize("NFKC", text).split())
    return plain if plain.isprintable() else "".join(filter(str.isprintable, plain))


def name_key(name: str) -> str:
    """Return a key that is equal for every spelling of a name."""
    return normalise_text(name).casefold()


@lru_cache(maxsize=65_536)
def parse_chainage(text: str) -> Chainage | None:
    """Return the chainage that the whole text spells, or None.

    >>> parse_chainage("zk67+220"), parse_chainage("k0+4.3").metres, parse_chainage("67220").metres
    (Chainage(prefix='ZK', metres=67220.0), 4.3, 67220.0)
    """
    spelled = normalise_text(text).upper()
    if match := _IN_TEXT.fullmatch(spelled):
        return _from_match(match)
    if re.fullmatch(r"\d{1,7}([.,]\d+)?", spelled, re.ASCII):
        return Chainage("", round(float(spelled.replace(",", ".")), 3))
    return None


def find_chainages(text: str) -> list[tuple[str, Chainage]]:
    """Return each chainage inside a title, with its spelling."""
    plain = normalise_text(text)
    upper = "".join(letter.upper() if letter.isascii() else letter for letter in plain)
    return [(plain[m.start() : m.end()].strip(), _from_match(m)) for m in _IN_TEXT.finditer(upper)]


def _from_match(match: re.Match[str]) -> Chainage:
    return Chainage(match[1], round(int(match[2]) * 1000 + float(match[3].replace(",", ".")), 3))


def section_key(name: str) -> str:
    """Return a key that is equal for every spelling of one section.

    >>> section_key("k0+4.3") == section_key("K0+004.30")
    True
    """
    chainage = parse_chainage(name)
    return str(chainage) if chainage else name_key(name)


def guard_formula(name: str) -> str:
    """Return a name for a CSV file, with an apostrophe where a spreadsheet would run it as a formula."""
    return "'" + name if name.lstrip("'").startswith(("=", "+", "-", "@")) else name


def unguard_formula(name: str) -> str:
    """Return a name without the apostrophe that `guard_formula` adds."""
    return name[1:] if name[:1] == "'" and guard_formula(name) != name else name
