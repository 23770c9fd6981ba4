"""Numbers as people and spreadsheets spell them."""

import re
from collections.abc import Iterable
from typing import Any

from monitor.chainage import tidy
from monitor.ingest.wording import NO_DATA_MARK, UNCALCULATED
from monitor.phrases import Phrase, say

BLANKS = frozenset(
    {"", "/", "\\", "-", "--", "---", "—", "——", "–", "―", "ー", "n/a", "na", "nan", "null", "none"}
)
BLANKS |= {"未测", "无", "欠測", "未計測"}
MM_PER_UNIT = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4, "ft": 304.8, "um": 0.001}
MM_PER_UNIT |= {"0.1mm": 0.1, "0.01mm": 0.01}

ROUNDING_MM = 0.15  # two figures for one reading can differ by this much

_MINUS = str.maketrans(dict.fromkeys("−–—‐‑▲", "-"))
_SPELLED = re.compile(r"([+-]?) ?(\d[\d.,' ]*?|[.,]\d+)([eE][+-]?\d+)?(-?) ?(mm|cm|m)?", re.ASCII)
_ORDINARY = re.compile(r"-?\d+(\.\d+)?", re.ASCII)
_GROUPED = {".": r"\d{1,3}([,' ]\d{3})+(\.\d*)?", ",": r"\d{1,3}([.' ]\d{3})+(,\d*)?"}


_NO_NUMBER = say("'{cell}' is not a number")


class UnreadableError(ValueError):
    """A cell or a line cannot be read. `each_distinct` fills in the field `cell` of its phrase."""

    def __init__(self, phrase: Phrase) -> None:
        super().__init__(phrase.template)
        self.phrase = phrase


def is_blank(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and tidy(cell).casefold() in BLANKS)


def text(cell: Any) -> str:
    """A cell as a name. A spreadsheet's 3.0 is "3"."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return "" if cell is None else tidy(str(cell))


def listed(numbers: Iterable[float]) -> str:
    """Return numbers as the cells of a held entry."""
    return " | ".join(f"{number:.10g}" for number in numbers)


def _parts(cell: str) -> re.Match[str] | None:
    plain = tidy(cell).translate(_MINUS).removeprefix("=").strip("'\"")
    return _SPELLED.fullmatch(f"-{plain[1:-1]}" if plain[:1] + plain[-1:] == "()" else plain)


def looks_numeric(cell: Any) -> bool:
    return isinstance(cell, float) or (
        isinstance(cell, str) and bool(_ORDINARY.fullmatch(cell) or _parts(cell))
    )


def written_unit(cell: Any) -> str | None:
    """Return the unit that follows the number in a cell such as "1.5 mm"."""
    return match[5] if isinstance(cell, str) and (match := _parts(cell)) else None


def decimal_mark(cells: Iterable[Any]) -> str:
    """The mark that most of the cells prove. Raises ValueError, with a cell, where all could be either."""
    votes, doubtful = {".": 0, ",": 0}, None
    for cell in cells:
        if not isinstance(cell, str) or not (match := _parts(cell)):
            continue
        marks = re.findall("[.,]", match[2])
        if len(marks) == 1 and re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", match[2]):
            doubtful = cell if marks == [","] else doubtful
        elif marks and marks.count(marks[-1]) == 1:
            votes[marks[-1]] += 1
    if doubtful and not any(votes.values()):
        raise ValueError(doubtful)
    return "," if votes[","] > votes["."] else "."


def number(cell: Any, mark: str, unit: str | None = None) -> float | None:
    """None for a blank. Raises ValueError for anything that is not one finite number in this unit."""
    if isinstance(cell, float):
        value = cell
    elif mark == "." and isinstance(cell, str) and _ORDINARY.fullmatch(cell):
        value = float(cell)
    elif is_blank(cell):
        return None
    elif isinstance(cell, str) and (match := _parts(cell)):
        sign, digits, exponent, trailing, own_unit = match.groups()
        if own_unit and own_unit != unit:
            raise UnreadableError(say("'{cell}' is in {unit}, unlike its column", cell=cell, unit=own_unit))
        if re.fullmatch(_GROUPED[mark], digits) and digits[0] != "0":
            if mark not in digits and re.search("[.,]", digits):
                raise UnreadableError(say("'{cell}' could be a decimal or a number in thousands"))
            digits = re.sub(rf"[^\d{mark}]", "", digits)
        if not re.fullmatch(rf"\d*[{mark}]?\d*", digits) or (sign and trailing):
            raise UnreadableError(say("'{cell}' is not a number as this file writes them"))
        value = float((sign or trailing) + digits.replace(",", ".") + (exponent or ""))
    elif cell == UNCALCULATED:
        raise UnreadableError(
            say(
                "'=formula never calculated' has no result. Open the workbook in Excel, save it, and "
                "import it again"
            )
        )
    elif str(cell).endswith(NO_DATA_MARK):
        code = str(cell).removesuffix(NO_DATA_MARK)
        raise UnreadableError(say("'{code}, the mark for no data' is not a number", code=code))
    else:
        raise UnreadableError(_NO_NUMBER)
    if not abs(value) < 1e12:
        raise UnreadableError(_NO_NUMBER)
    return value
