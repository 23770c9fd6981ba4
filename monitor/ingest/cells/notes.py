"""What titles and notes say about a table: its section, date, unit and sign."""

import re
from collections.abc import Sequence
from datetime import date
from pathlib import PurePath
from typing import Any

from monitor.chainage import find_chainages, parse_chainage
from monitor.ingest.cells.headings import kinds_named, meaning
from monitor.ingest.cells.numbers import text

# 正 and 负 are also parts of other words, such as 修正 (corrected) and 负责人 (person in charge).
_AS_A_WORD = (
    r"(?<=[为為取]){0}(?![常式确责])|(?<![修改校补補请請订纠]){0}(?=[号符值値数方为為表のはがでをと:=)\s]|$)"
)
_SIGNS = {
    -1: _AS_A_WORD.format("[负負]")
    + r"|マイナス|negative|minus|[\"“'(「]\s?[-−–]\s?[\"”')」]|(?:^|\s)[-−]\s?(?=[=:为表はが])",
    1: _AS_A_WORD.format("正")
    + r"|プラス|positive|plus|[\"“'(「]\s?\+\s?[\"”')」]|(?:^|\s)\+\s?(?=[=:为表はが])",
}
_CLAUSE_END = re.compile(r"[;,。、\n]|\. |\band\b|\bwhile\b|(?<=为[正负])(?=[上下向隆沉收内外扩拉伸缩])")
_NO_DEFINITION = re.compile(r"\b(no|not|never|if|any)\b|出现|若|如果|[应须需]|場合")
_OF_A_FORECAST = re.compile(r"(?i)forecast|predict|regression|fitted|extrapolat|预测|回归|拟合|予測|回帰")
# Which way each word points, and for which points it speaks.
_MOVES = (
    (1, "vertical", "下沉|沉降|沈下|向下|下向|settl|subsid|down"),
    (-1, "vertical", "上抬|隆起|上升|向上|上向|heav|uplift|upward"),
    (1, "chord", "内收|收敛|收缩|缩短|向内|縮|converg|shorten|contract"),
    (-1, "chord", "拉伸|扩张|伸长|外扩|向外|伸び|拡|diverg|exten|lengthen"),
    (1, "vertical chord", "clos(ing|ure)|inward|内空側"),
    (-1, "vertical chord", "opening|outward|地山側"),
)
_DATE = (
    r"\d{4}\s?[-/.年]\s?\d{1,2}\s?[-/.月]\s?\d{1,2}日?|\d{1,2}[-/.]\d{1,2}[-/.]\d{4}"
    r"|\d{1,2} [A-Za-z]{3,9} \d{4}|(?<!\d)(?:19|20)\d{6}(?!\d)"
)
_OTHER_QUANTITY = re.compile(
    r"(?i)(chainage|overburden|cover|depth|span|distance|elevation"
    r"|level|length|里程|桩号|埋深|跨度|距离|高程)s?( are| is)?\W?$"
)
_OTHER_DATE = re.compile(
    "(测设|埋设|埋点|初始|初测|开挖|打印|报告|設置|初期|install|initial|zero|print|excavat)[^\\d]{0,14}$",
    re.IGNORECASE,
)


def line_of(cells: Sequence[Any]) -> str:
    return " ".join(cell.isoformat() if isinstance(cell, date) else text(cell) for cell in cells)


def name_as_words(file_name: str) -> str:
    """Return a file's name as a line that may state a section, a drive or a date."""
    return PurePath(file_name).stem.replace("_", " ")


def closing_signs(lines: Sequence[str]) -> dict[str, set[int]]:
    """For "vertical" and "chord": each sign that the notes give to closing.

    >>> closing_signs(["负号表明下沉（内收）；正号表明上抬"])
    {'vertical': {-1}, 'chord': {-1}}
    """
    found: dict[str, set[int]] = {}
    for clause in _CLAUSE_END.split("\n".join(map(text, lines)).lower()):
        if _NO_DEFINITION.search(clause):  # as in "read again if the settlement is negative"
            continue
        signs = [sign for sign, pattern in _SIGNS.items() if re.search(pattern, clause)]
        moves = [(way, points) for way, points, pattern in _MOVES if re.search(pattern, clause)]
        # In "settlement: positive is upward" the first word names the quantity, and the second the direction.
        opening = {point for way, points in moves if way < 0 for point in points.split()}
        for point in {point for _, points in moves for point in points.split()} if len(signs) == 1 else ():
            found.setdefault(point, set()).add(-signs[0] if point in opening else signs[0])
    return dict(sorted(found.items(), reverse=True))


def stated_unit(lines: Sequence[str], kind: str | None) -> str | None:
    """Return the one unit that the notes give for movements of this kind."""
    pattern = (
        r"(?i)(?:(?:单位|単位|units?)\s?[:=为]?|\bin |[(\[])\s?((?:0\.0?1)?mm"
        r"|cm|m|毫米|厘米|米|millimet\w+|met\w+s)(?![a-z/])"
    )
    units, own_units = set(), set()
    for line in lines:
        for found in re.finditer(pattern, line):
            if _OTHER_QUANTITY.search(line[: found.start()]):
                continue
            # "Overburden (m): 35" gives the unit of its own figure only.
            own_figure = found[0][0] in "([" and re.match(r"\s?[)\]]\s*[:=]?\s*-?\d", line[found.end() :])
            if not own_figure or meaning(line[: found.start()][-24:]).role in ("value", "total", "increment"):
                units.add(unit := meaning(f"({found[1]})").unit)
                named = kinds_named(re.split("[;,。、]", line[: found.start()])[-1])
                if kind and {one == "convergence" for one in named} == {kind == "convergence"}:
                    own_units.add(unit)
    units = own_units or units
    return units.pop() if len(units) == 1 else None


def is_of_another_date(words: str) -> bool:
    """Return whether words announce a date other than the reading's, such as that of installation."""
    return bool(_OTHER_DATE.search(words))


def is_of_a_forecast(line: str) -> bool:
    """Return whether a sheet's name, or a line between rows, speaks of values that were not measured."""
    return bool(_OF_A_FORECAST.search(line))


def stated_sections(lines: Sequence[str]) -> list[str]:
    """From the nearest line that names any. The face's chainage is no section."""
    for line in reversed(lines):
        line = re.sub(r"(?i)(掌子面|切羽|\bface)[^\d]{0,18}\d+\s?\+\s?[\d.]+", "", line)
        if len(find_chainages(line)) == 1:  # nor is the place that some work has reached
            line = re.sub(r"(?i)(\b(to|past|reached)|至|到|达)\s?[a-z\d]{0,8}\s?\+\s?[\d.]+", "", line)
        if found := {str(chainage): spelled for spelled, chainage in find_chainages(line)}:
            return list(found.values())
        labelled = re.search(
            r"(?i)(?:断面(?:里程|桩号|编号)?|里程|桩号|section|chainage)\s?(?::\s?|\s(?=\S*\d))([^\s,;]+)",
            line,
        )
        if labelled and (parse_chainage(labelled[1]) or re.search(r"\d", labelled[1])):
            return [labelled[1]]
    return []


def stated_drive(lines: Sequence[str]) -> str:
    """The one tube of a twin tunnel that these lines name.

    >>> stated_drive(["左洞 K1+250"]), stated_drive(["Northbound tube"]), stated_drive(["左线、右线"])
    ('左线', 'northbound', '')
    """
    pattern = r"([左右])[洞线幅]|([上下]り線|(?:north|south|east|west)bound|(?:left|right) tube)"
    found = {f"{side}线" if side else word for side, word in re.findall(pattern, " ".join(lines).lower())}
    return found.pop() if len(found) == 1 else ""


def is_title_of(line: str, section: str) -> bool:
    """Whether a line names a section and little else, as against a remark that mentions one."""
    rest = meaning(line.replace(section, " "))
    return bool(re.match(r"(?i)\W*(cross.)?(section|chainage|.{0,4}断面|里程|桩号)", line)) or not rest.name


def stated_dates(lines: Sequence[str]) -> list[str]:
    """From the nearest line that has any, less the dates of other things."""
    for line in reversed(lines):
        found = re.finditer(rf"(?:{_DATE})(?:[ T]\d{{1,2}}:\d\d(?::\d\d)?)?", line)
        if dates := [date[0] for date in found if not is_of_another_date(line[: date.start()])]:
            return list(dict.fromkeys(dates))
    return []


_SUMS = (
    r"(grand |sub)?totals?|sum|mean|average|avg|max|maximum|min|minimum|count|limit|allowable",
    r"合计|总计|小计|累计|平均|最大|最小|允许|合計|小計|本[周月]|备注|注|说明|備考",
)
_SUM_LABEL = re.compile(rf"(?i)({_SUMS[0]}|{_SUMS[1]})( value|值|値|量)?\.?\s*([(（].*[)）])?\s*([:：].*)?")
_REMARK = re.compile(rf"(?i)#|({_SUMS[0]})\b|{_SUMS[1]}")


def is_sum_label(cell: object) -> bool:
    """
    >>> [is_sum_label(cell) for cell in ("Total (mm)", "平均值", "Max Street", "注浆段", "#3")]
    [True, True, False, False, False]
    """
    return isinstance(cell, str) and bool(_SUM_LABEL.fullmatch(cell))


def starts_like_remark(cell: object) -> bool:
    return isinstance(cell, str) and bool(_REMARK.match(cell))
