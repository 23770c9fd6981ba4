"""Numbers as people and spreadsheets spell them."""

import re
from collections.abc import Iterable
from typing import Any

from monitor.chainage import normalise_text
from monitor.ingest.message_parts import NO_DATA_MARK, UNCALCULATED
from monitor.phrases import Phrase, say

# What people type for "not read".
BLANKS = frozenset(
    {"", "/", "\\", "-", "--", "---", "—", "——", "–", "―", "ー", "n/a", "na", "nan", "null", "none"}
    | {"未测", "无", "欠測", "未計測"}
)
MM_PER_UNIT = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4, "ft": 304.8, "um": 0.001}
MM_PER_UNIT |= {"0.1mm": 0.1, "0.01mm": 0.01}
MM_PER_M = 1000

ROUNDING_MM = 0.15  # two figures for one reading, each rounded to 0.1 mm, can differ by this much
MAX_NUMBER = 1e12  # nothing on a site is so large; this also keeps infinity out

_MINUS_SIGNS = str.maketrans(dict.fromkeys("−–—‐‑▲", "-"))
_SIMPLE_NUMBER = re.compile(r"-?\d+(\.\d+)?", re.ASCII)
_ANY_NUMBER = re.compile(
    r"(?P<sign>[+-]?) ?(?P<digits>\d[\d.,' ]*?|[.,]\d+)(?P<exponent>[eE][+-]?\d+)?"
    r"(?P<trailing_minus>-?) ?(?P<unit>mm|cm|m)?",
    re.ASCII,
)
# For each decimal mark, a number that is grouped in thousands.
_IN_THOUSANDS = {".": r"\d{1,3}([,' ]\d{3})+(\.\d*)?", ",": r"\d{1,3}([.' ]\d{3})+(,\d*)?"}
_NOT_A_NUMBER = say("'{cell}' is not a number")


class UnreadableError(ValueError):
    """A cell or a line cannot be read. `convert_cells` fills in the field `cell` of its phrase."""

    def __init__(self, phrase: Phrase) -> None:
        super().__init__(phrase.template)
        self.phrase = phrase


def is_blank(cell: Any) -> bool:
    """Return whether a cell is empty, or has a mark for "not read"."""
    return cell is None or (isinstance(cell, str) and normalise_text(cell).casefold() in BLANKS)


def cell_text(cell: Any) -> str:
    """Return a cell as tidy text. A spreadsheet's 3.0 is "3"."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return "" if cell is None else normalise_text(str(cell))


def format_numbers(numbers: Iterable[float]) -> str:
    """Return numbers as the cells of a held entry."""
    return " | ".join(f"{number:.10g}" for number in numbers)


def _match_number(cell: str) -> re.Match[str] | None:
    """Split a number into its parts. Brackets around it make it negative, as in accounts."""
    plain = normalise_text(cell).translate(_MINUS_SIGNS).removeprefix("=").strip("'\"")
    return _ANY_NUMBER.fullmatch(f"-{plain[1:-1]}" if plain[:1] + plain[-1:] == "()" else plain)


def looks_numeric(cell: Any) -> bool:
    """Return whether a cell is a number in some spelling, whatever its decimal mark or unit."""
    return isinstance(cell, float) or (
        isinstance(cell, str) and bool(_SIMPLE_NUMBER.fullmatch(cell) or _match_number(cell))
    )


def unit_in_cell(cell: Any) -> str | None:
    """Return the unit that follows the number in a cell such as "1.5 mm"."""
    return match["unit"] if isinstance(cell, str) and (match := _match_number(cell)) else None


def infer_decimal_mark(cells: Iterable[Any]) -> str:
    """Return the decimal mark that most of the cells prove.

    Raises ValueError, with a cell such as "1,500", where none proves either.
    """
    votes, ambiguous_cell = {".": 0, ",": 0}, None
    for cell in cells:
        if not isinstance(cell, str) or not (match := _match_number(cell)):
            continue
        marks = re.findall("[.,]", match["digits"])
        if len(marks) == 1 and re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", match["digits"]):
            ambiguous_cell = cell if marks == [","] else ambiguous_cell
        elif marks and marks.count(marks[-1]) == 1:
            votes[marks[-1]] += 1
    if ambiguous_cell and not any(votes.values()):
        raise ValueError(ambiguous_cell)
    return "," if votes[","] > votes["."] else "."


def parse_number(cell: Any, decimal_mark: str, unit: str | None = None) -> float | None:
    """Return a cell's number, or None for a blank.

    Raises UnreadableError for anything that is not one finite number in this unit.
    """
    if isinstance(cell, float):
        value = cell
    elif decimal_mark == "." and isinstance(cell, str) and _SIMPLE_NUMBER.fullmatch(cell):
        value = float(cell)
    elif is_blank(cell):
        return None
    elif isinstance(cell, str) and (match := _match_number(cell)):
        if match["unit"] and match["unit"] != unit:
            cause = say("'{cell}' is in {unit}, unlike its column", cell=cell, unit=match["unit"])
            raise UnreadableError(cause)
        value = _join_parts(match, decimal_mark)
    else:
        raise UnreadableError(_why_not_a_number(cell))
    if not abs(value) < MAX_NUMBER:
        raise UnreadableError(_NOT_A_NUMBER)
    return value


def _join_parts(match: re.Match[str], mark: str) -> float:
    """Return the number that `_match_number` has split, given the file's decimal mark."""
    sign, digits, exponent, trailing_minus, _ = match.groups()
    if re.fullmatch(_IN_THOUSANDS[mark], digits) and digits[0] != "0":
        if mark not in digits and re.search("[.,]", digits):
            raise UnreadableError(say("'{cell}' could be a decimal or a number in thousands"))
        digits = re.sub(rf"[^\d{mark}]", "", digits)
    if not re.fullmatch(rf"\d*[{mark}]?\d*", digits) or (sign and trailing_minus):
        raise UnreadableError(say("'{cell}' is not a number as this file writes them"))
    return float((sign or trailing_minus) + digits.replace(",", ".") + (exponent or ""))


def _why_not_a_number(cell: Any) -> Phrase:
    if cell == UNCALCULATED:
        return say(
            "'=formula never calculated' has no result. Open the workbook in Excel, save it, and "
            "import it again"
        )
    if str(cell).endswith(NO_DATA_MARK):
        code = str(cell).removesuffix(NO_DATA_MARK)
        return say("'{code}, the mark for no data' is not a number", code=code)
    return _NOT_A_NUMBER
