"""What a point's name says about the point, by the habits of tunnel sites."""

import re

from monitor.ingest.cells.headings import parse_heading
from monitor.kinds import CONVERGENCE, CROWN

_POINT_CODE = re.compile(
    r"[A-Za-z]{0,3}[- ]?\d{1,3}|[A-Z]{1,3}|\w{1,4}-\w{1,4}"
    r"|(?i:upper|lower|left|right|middle)|[左右上下中].{0,3}"
)
_POSITION_WORD = re.compile(
    r"(?i)\b(left|right|upper|lower|middle|top|shoulder|invert|floor|side\w*|haunch|spring\w*|bench|foot"
    r"|surface|horizontal|diagonal)|[左右]|拱[腰脚肩底]|仰拱|[边邊側侧][墙壁]|地表|台阶|水平|斜|[上下]半|脚部|盤"
)
_KIND_BY_CODE = {
    CROWN.name: re.compile(r"(?i)gd?[-_]?\d{0,2}"),  # G or GD, for 拱顶 (gongding)
    # The two ends of a chord, or SL for 收敛 (shoulian).
    CONVERGENCE.name: re.compile(r"[A-F][A-H]|(?i:sl[-_]?\d*|[a-z]{1,2}\d*-[a-z]{1,2}\d*)"),
}


def is_point_code(name: str) -> bool:
    """Return whether a name is a short code of the sort that points have, such as G1, AB or 左."""
    return bool(_POINT_CODE.fullmatch(name))


def names_a_position(name: str) -> bool:
    """Return whether a name is a point's code, or has a word for a position in the cross-section."""
    return is_point_code(name) or bool(_POSITION_WORD.search(name))


def kind_from_name(name: str) -> str | None:
    """Return the kind that a point's name gives, by a word or by its code.

    >>> [kind_from_name(name) for name in ("G1", "AB", "Left settlement", "Q7")]
    ['crown', 'convergence', 'settlement', None]
    """
    by_code = (kind for kind, pattern in _KIND_BY_CODE.items() if pattern.fullmatch(name))
    return parse_heading(name).kind or next(by_code, None)
