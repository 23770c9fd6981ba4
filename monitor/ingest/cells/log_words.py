"""The words of a face log and of an event log, in English, Chinese or Japanese."""

import re

from monitor.terms import EVENT_KINDS

STAGE_WORDS = {
    "top": "top(heading)?|heading|face|full(face)?|上台阶|全断面|掌子面|上半",
    "bench": "bench|[中下]台阶|下半",
    "invert": "invert|仰拱|インバート",
    "lining": "(secondary|final|inner)?lining|二衬|二次衬砌|衬砌|覆工",
}
EVENT_WORDS = {kind: kind.replace("_", "") for kind in EVENT_KINDS} | {
    "support_added": "supportadded|reinforced|加固|加强支护|補強|増し?支保",
    "ring_closed": "ringclosed|封闭成环|成环|閉合",
    "lining_cast": "liningcast|二衬(浇筑)?|衬砌浇筑|覆工(打設)?",
    "target_replaced": "targetreplaced|测点重埋|更换测点|盛替え?",
    "bench_passed": "benchpassed|下台阶(通过|开挖)|下半通過",
    "note": "note|备注|備考",
}
_POSITION_WORD = re.compile(r"(?i)chainage|position|station|里程|桩号|位置|測点|\(.*\)")


def match_log_term(text: str, terms: dict[str, str]) -> str | None:
    """Return which of `STAGE_WORDS` or `EVENT_WORDS` a cell names."""
    letters = re.sub(r"[\W_]", "", text).casefold()
    return next((term for term, pattern in terms.items() if re.fullmatch(pattern, letters)), None)


def stage_of_heading(heading: str) -> str | None:
    """Return the stage whose positions a column holds.

    >>> [stage_of_heading(heading) for heading in ("Bench chainage", "仰拱里程", "Section")]
    ['bench', 'invert', None]
    """
    return match_log_term(_POSITION_WORD.sub("", heading), STAGE_WORDS)
