"""What a heading means, in English, Chinese or Japanese."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from monitor.chainage import tidy


def _words(pattern: str) -> re.Pattern[str]:
    """`<` and `>` mark the ends of a Latin word, which a digit or a Chinese character may touch."""
    return re.compile(pattern.replace("<", "(?<![a-z])").replace(">", "(?![a-z])"), re.IGNORECASE)


_READ = (
    "(观测|监测|测量|量测|测试|検測|計測|測定|観測"
    "|reading|survey|measurement|measured|monitoring|observation|local|site)?"
)
_NUMBER = "(编号|名称|名|号|番号|no|id|name|number)?"
# Matched against the whole heading, less its spaces, punctuation and brackets.
_WHOLE = {
    "time": (
        rf"{_READ}(date|time|datetime|dateandtime|timestamp|when"
        rf"|日期|时间|日期时间|时刻|日時|日付|時刻|時間|年月日)|計測日|測定日"
    ),
    "face_distance": (
        r"(dist(ance)?(to|from|behind)?(the)?face|facedist(ance)?)|[至距离到与]?(掌子面"
        r"|开挖面|工作面)的?距离|[距离](掌子面|开挖面)|切羽(距離|離れ|からの距離|との距離)"
    ),
    "face_chainage": (
        r"face(chainage|position|station)?|(当日)?(掌子面"
        r"|开挖面)(当日)?(桩号|里程|位置)|切羽(td|位置|測点|sta)"
    ),
    "section": (
        rf"{_READ}((cross)?section|chainage|sectionchainage|station"
        rf"|sta|断面(里程|桩号)?|里程(桩号)?|桩号|距離程){_NUMBER}"
    ),
    "point": rf"{_READ}(point|target|测点|测线|测点测线|測点|測線|点){_NUMBER}",
    "drive": rf"(drive|tube|heading|洞别|线别|线路|左右线|左右洞|工区){_NUMBER}",
    "kind": rf"{_READ}(kind|type|item|类型|类别|项目|種別|種類|項目)",
    "unit": r"units?|单位|単位",
    "stage": r"stage|台阶|工序|加背",
    "event": r"event|事件|イベント",
    "note": r"notes?|remarks?|comments?|备注|说明|備考",
    "chord_length": r"chordlength",
    "year": "year|yyyy|yr|年份?|년|연도|jahr|année|año|ano|anno|год",
    "month": "month|mon|月份?|월|monat|mois|mes|mês|mese|месяц",
    "day": "days?|dd|日|일|tage?|jours?|días?|dias?|giorn[oi]|день",
    "hour": "hour|hh|时|時|시|stunde|heure",
    "minute": "minute|分|분",
    "ignore": (
        r"no|id|n|index|unnamed\d*|row|record|elapsed(days|time)?|序号|编号"
        r"|番号|[a-z]*status|weather|天气|天候|surveyor|observer|.*[人员者]"
    ),
}
# Searched for in this order.
_WITHIN = {
    "ignore": _words(
        "<(rate|velocity|speed|limit|allowable|threshold|trigger|forecast|predicted|previous|last|backsight)>"
        "|<(days|offset|design|reserved|remaining|theoretical|fitted|benchmark|std|stdev|deviation|d[xy])>"
        "|速率|速度|允许|限值|极限|预警|等级|预测|回归|上次|前次|前回値|后视|後視|天数|日数|時間間隔|间隔"
        "|修正值|改正值|管理|オフセット|设计|設計|预留|剩余|理论|拟合|基准点|水准点|标准差|中误差"
        "|<(yesterday|alarm|alert|warning|amber)>|控制值|报警|警戒|昨日"
    ),
    "temperature": _words("<temp(erature)?>|温度|气温|気温"),
    "initial": _words(
        "<(initial|baseline|zero)>( (reading|value))?|初始(读数|测值|值)?|初测值?|初読|初期値|初读数|初值"
    ),
    "corrected": _words("<corrected>|修正后|改正后|補正後"),
    "mean": _words("<(mean|average)>|平均值?|均值"),
    "repeat": _words(
        r"第[一二三四五1-5]次|[1-5]回目|<[1-5](st|nd|rd|th)>|(<(reading|length)|读数|测值)\s?[1-5](?!\d)"
    ),
    "total": _words("<(cumulative|cumul|cum|total|accumulated)>|累计|累积|累計|累積|总"),
    "x": _words(r"<easting>|x\s?(坐标|座標)|东坐标|^x(?![a-z])|[ -]x$"),
    "y": _words(r"<northing>|y\s?(坐标|座標)|北坐标|^y(?![a-z])|[ -]y$"),
    "z": _words(r"z\s?(坐标|座標)|^z(?![a-z])|[ -]z$"),
    "elevation": _words("<(elevation|elev|level|height|rl)>|(前视点)?高程|标高|標高"),
    "sight": _words("<foresight>|前视|前視"),
    "length": _words("<(length|distance)>|(测线|基线|測線|弦)[长長]度?|长度|距离|距離"),
    "reading": _words("<readings?>|读数|(观|实|量)?测值|測定値|計測値"),
    "increment": _words(
        "<(increment(al)?|daily|change|delta|today)>|^差|单日|单次|本次|当日|本日|日变|增量|增值|前回差|差分|増分|今回"
    ),
}
_SINCE_LAST = re.compile(
    r"(?i)\b(since|from|vs\.?) (the )?(last|previous|yesterday)( (reading|survey|measurement|day|week))?"
    r"|\b(in (the )?)?(last|past) (24 ?h\w*|day|week)\b|(?<![\d.])24 ?(h[a-z]*|小时|時間)"
    r"|\b(this|per) (week|month|period"
    r"|shift)|\b(weekly|monthly|diff|difference)\b|[Δ△∆]"
    r"|较(上次|前次)|与(上次|前次)之?差|本[期周月]|每日|(?<![\d单本当每])[日周月](?=沉降|下沉|收敛|位移)"
)
_SINCE_ZERO = re.compile(
    r"(?i)\b(since|from) (the )?(initial|base(line)?|zero|start|first|install\w*|datum|origin\w*|begin\w*)"
    r"( (reading|value|survey))?|\b(to date|overall)\b"
)
# These say that something changed, and not since when.
_VAGUE_CHANGE = _words("<(change|delta|diff|difference|today)>|[Δ△∆]|差分")
_PREVIOUS = _words("<(previous|yesterday)>|上次|前次|前回[値值]|昨日")
_MOVEMENT = _words("<(settlement|subsidence|convergence|closure|displacement|deformation|movement)>")
_CJK_MOVEMENT = re.compile("下沉|沉降|沈下|收敛|位移|变形|変位|内空|净空")
_LIMIT = r"(?:limit|allow\w*|threshold|trigger|alarm|alert|warning|max\w*|允许|限值|极限|预警|控制|管理|許容)"
_LIMIT_MENTION = re.compile(rf"(?i)[(\[,;]?\s*{_LIMIT}[^\d()]{{0,12}}\d+([.,]\d+)?\s*(mm|cm)?\s*[)\]]?")
_FACE = _words("<face>|掌子面|开挖面|工作面|切羽")
_OF_THE_FACE = {
    "face_distance": _words("<(dist(ance)?|behind)>|距|離"),
    "face_chainage": _words("<(chainage|station|position)>|桩号|里程|位置"),
}
_COUNTS_DAYS = _words("<days?>|天数|日数|第几天|[(\\[/ ]\\s*(d|天|日)\\s*[)\\]]?$")
_PER_DAY = _words("(/|per )\\s*(d|day|天|日)>|<interval>|间隔|間隔")
_WEAK = _words("<(value|displacement|deformation|movement)s?>|位移|变形|变化|変位|数值")
_KINDS = {
    "crown": _words("<(crown|vault|roof)>( settlement)?|拱顶(下沉|沉降)?|天端(沈下)?"),
    "settlement": _words("<(settlement|subsidence|vertical)>|下沉|沉降|沈下"),
    "convergence": _words(
        "<(convergence|closure|chord)>|(周边|净空|水平)?收敛|周边(位移)?|净空(变化)?|内空(変位)?"
    ),
}
_FILLER = _words("<(point|line|of|the|wall)>|测点|测线|測点|測線|本次|今回|[量值値]")
_UNITS = {"mm": "mm", "毫米": "mm", "cm": "cm", "厘米": "cm", "m": "m", "米": "m"}
_UNITS |= {
    f"{prefix}{word}": unit
    for prefix, unit in (("milli", "mm"), ("centi", "cm"), ("", "m"))
    for word in ("metres", "meters")
}
_UNITS |= {"inch": "in", "inches": "in", "feet": "ft", "μm": "um"}
_OTHER_UNITS = "in|ft|um|0\\.1mm|0\\.01mm"
_UNIT = re.compile(
    rf"(?:^|(?:\bin)? |[(\[【/,]|(?<=[^\x00-\x7f]))\s*(?:(?:单位|単位"
    rf"|unit):?\s*)?({'|'.join(_UNITS)}|{_OTHER_UNITS}|°?c|d|天|日)"
    r"(\s*(?:/|per )\s*(?:d|day|h|天|日)|[·.]d-1)?\s*(?:[)\]】]|$)",
    re.IGNORECASE,
)
_OTHER_UNIT = re.compile(
    r"(?i)[(\[ /](°[cf]|deg\w*|%|k[nv]|m?v(?=[)\]])|[kmh]?pa|hz|l/\w+)[)\]]?$|\([cfn]\)$|℃"
)
KEY_ROLES = ("time", "section", "point")
DATE_PARTS = ("year", "month", "day", "hour", "minute")


@dataclass(frozen=True)
class Meaning:
    role: str | None = None  # "value" where it only says that something is measured
    kind: str | None = None
    unit: str | None = None
    name: str = ""  # what is left over
    label: str = ""  # the heading without its unit and its role, for a point that has no other name
    aside: str = ""  # in brackets
    names_movement: bool = False  # by a word such as "settlement"
    is_vague: bool = False  # it says "change", and not since when
    mentions_limit: bool = False  # with its figure, as in "Crown (limit 100)"


@lru_cache(maxsize=8192)
def meaning(heading: str) -> Meaning:
    """Return what a heading says. The column's values have the last word (see layout/roles.py).

    >>> found = meaning("G1累计沉降(mm)")
    >>> found.role, found.kind, found.unit, found.name
    ('total', 'settlement', 'mm', 'G1')
    """
    plain = tidy(heading[:200]).replace("_", " ").strip("#* ")
    mention = _LIMIT_MENTION.search(plain)
    if mention and (found := _meaning(plain.replace(mention[0], " ").strip())).role:
        return replace(found, mentions_limit=True)
    return _meaning(plain)


def is_of_the_previous_survey(heading: str) -> bool:
    """Return whether a heading is of the value that was read last time."""
    return meaning(heading).role == "ignore" and bool(_PREVIOUS.search(heading))


def has_other_unit(heading: str) -> bool:
    """Return whether a heading ends with a unit that is no length.

    >>> [has_other_unit(one) for one in ("Convergence (%)", "Load kN", "Crown (mm)", "Point C")]
    [True, True, False, False]
    """
    return bool(_OTHER_UNIT.search(tidy(heading)))


def counts_days(heading: str) -> bool:
    """Return whether a heading is of a number of days.

    >>> [counts_days(one) for one in ("elapsed_time_day", "t (d)", "経過日数", "Rate (mm/d)", "Hours")]
    [True, True, True, False, False]
    """
    plain = tidy(heading).replace("_", " ")
    return meaning(plain).role == "day" or bool(_COUNTS_DAYS.search(plain) and not _PER_DAY.search(plain))


def _meaning(rest: str) -> Meaning:
    unit = None
    for found in _UNIT.finditer(rest):
        word, bracketed = found[1].lower(), bool(re.search(r"[(\[【/]", found[0]))
        if found[2] or (word in ("d", "天", "日") and bracketed):
            return Meaning("ignore", kind=next(iter(kinds_named(rest)), None))
        # A lone capital is a point's name, and "in" without brackets is a word.
        a_name = found[1] == "M" and not re.search(r"(?i)(distance|length|elevation|chainage|value) M$", rest)
        if bracketed or (word in _UNITS and not a_name) or word == "°c":
            unit, rest = (
                _UNITS.get(word, None if word.endswith("c") else word),
                rest.replace(found[0], " ", 1),
            )
            break
    is_vague = bool(_VAGUE_CHANGE.search(rest)) and not _is_step(_VAGUE_CHANGE.sub(" ", rest))
    names_movement = bool(_MOVEMENT.search(rest) or _CJK_MOVEMENT.search(rest))
    rest = _plainer(rest, unit)
    brackets = r"[(\[【](.*?)[)\]】]"
    aside, bare = " ".join(re.findall(brackets, rest)), re.sub(brackets, " ", rest)
    squashed = re.sub(r"[\W_]", "", bare).casefold()
    if role := next((role for role, pattern in _WHOLE.items() if re.fullmatch(pattern, squashed)), None):
        return Meaning(role, unit=unit, aside=aside)
    if _FACE.search(bare) and not names_movement:
        for role, pattern in _OF_THE_FACE.items():
            if pattern.search(bare):
                return Meaning(role, unit=unit, aside=aside)
    role = next((role for role, pattern in _WITHIN.items() if pattern.search(rest)), None)
    kind = next((kind for kind, pattern in _KINDS.items() if pattern.search(rest)), None)
    for pattern in _WITHIN.values():
        bare = pattern.sub(" ", bare)
    label = name = " ".join(bare.split())
    for pattern in (*_KINDS.values(), _WEAK, _FILLER):
        name = pattern.sub(" ", name)
    name = " ".join(name.split()).strip(" -:,./、")
    if kind and re.fullmatch(r"\d{1,2}|[左右上下中]", name):
        name = label  # "沈下量1" says more than "1"
    role = role or ("value" if kind or _WEAK.search(rest) else None)
    return Meaning(role, kind, unit, name, label, aside, names_movement, is_vague)


def _is_step(heading: str) -> bool:
    return bool(_SINCE_LAST.search(heading) or _WITHIN["increment"].search(heading))


def _plainer(heading: str, unit: str | None) -> str:
    """Reword the phrases in which a word does not have its usual role."""
    heading = _SINCE_ZERO.sub(" total ", _SINCE_LAST.sub(" increment ", heading))
    if unit == "mm" and _words("<change>|变化").search(heading):  # a change of length is no length
        heading = _WITHIN["length"].sub(" ", heading)
    if _MOVEMENT.search(heading) and (unit != "m" or " at " in heading):
        return _words("<(level|height)>").sub(" ", heading)  # "convergence at bench level" is no elevation
    return heading


def kinds_named(text: str) -> set[str]:
    found = {kind for kind, pattern in _KINDS.items() if pattern.search(text)}
    return found - {"settlement"} if "crown" in found else found


def kind_from_name(name: str) -> str | None:
    """The sites' own habits: G for the crown, and two ends for a chord."""
    if kind := meaning(name).kind:
        return kind
    if re.fullmatch(r"(?i)gd?[-_]?\d{0,2}", name):
        return "crown"
    return (
        "convergence"
        if re.fullmatch(r"[A-F][A-H]|(?i:sl[-_]?\d*|[a-z]{1,2}\d*-[a-z]{1,2}\d*)", name)
        else None
    )
