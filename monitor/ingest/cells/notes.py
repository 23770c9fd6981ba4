"""What titles and notes say about a table: its section, drive, date, unit and sign."""

import re
from collections.abc import Sequence
from datetime import date
from pathlib import PurePath
from typing import Any, Literal

from monitor.chainage import find_chainages, parse_chainage
from monitor.ingest.cells.headings import parse_heading, parse_unit
from monitor.ingest.cells.kind_words import kinds_named
from monitor.ingest.cells.numbers import cell_text
from monitor.kinds import is_chord

Direction = Literal["vertical", "chord"]  # a note may give each of these its own sign

LABEL_CHARS = 24  # before a unit in brackets: enough for its own label, and too few for the one before

# 正 and 负 are also parts of other words, such as 修正 (corrected) and 负责人 (person in charge).
_AS_A_WORD = (
    r"(?<=[为為取]){0}(?![常式确责])|(?<![修改校补補请請订纠]){0}(?=[号符值値数方为為表のはがでをと:=)\s]|$)"
)
_SIGN_WORDS = {
    -1: _AS_A_WORD.format("[负負]")
    + r"|マイナス|negative|minus|[\"“'(「]\s?[-−–]\s?[\"”')」]|(?:^|\s)[-−]\s?(?=[=:为表はが])",
    1: _AS_A_WORD.format("正")
    + r"|プラス|positive|plus|[\"“'(「]\s?\+\s?[\"”')」]|(?:^|\s)\+\s?(?=[=:为表はが])",
}
_CLAUSE_END = re.compile(r"[;,。、\n]|\. |\band\b|\bwhile\b|(?<=为[正负])(?=[上下向隆沉收内外扩拉伸缩])")
_NOT_A_DEFINITION = re.compile(r"\b(no|not|never|if|any)\b|出现|若|如果|[应须需]|場合")
_OF_A_FORECAST = re.compile(r"(?i)forecast|predict|regression|fitted|extrapolat|预测|回归|拟合|予測|回帰")
# Whether each word means closing (1) or opening (-1), and in which directions.
_MOVEMENT_WORDS: tuple[tuple[int, set[Direction], str], ...] = (
    (1, {"vertical"}, "下沉|沉降|沈下|向下|下向|settl|subsid|down"),
    (-1, {"vertical"}, "上抬|隆起|上升|向上|上向|heav|uplift|upward"),
    (1, {"chord"}, "内收|收敛|收缩|缩短|向内|縮|converg|shorten|contract"),
    (-1, {"chord"}, "拉伸|扩张|伸长|外扩|向外|伸び|拡|diverg|exten|lengthen"),
    (1, {"vertical", "chord"}, "clos(ing|ure)|inward|内空側"),
    (-1, {"vertical", "chord"}, "opening|outward|地山側"),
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
_UNIT_IN_NOTE = re.compile(
    r"(?i)(?:(?:单位|単位|units?)\s?[:=为]?|\bin |[(\[])\s?((?:0\.0?1)?mm"
    r"|cm|m|毫米|厘米|米|millimet\w+|met\w+s)(?![a-z/])"
)
_SUMMARY_WORDS = (
    r"(grand |sub)?totals?|sum|mean|average|avg|max|maximum|min|minimum|count|limit|allowable",
    r"合计|总计|小计|累计|平均|最大|最小|允许|合計|小計|本[周月]|备注|注|说明|備考",
)
_SUMMARY_LABEL = re.compile(
    rf"(?i)({_SUMMARY_WORDS[0]}|{_SUMMARY_WORDS[1]})( value|值|値|量)?\.?\s*([(（].*[)）])?\s*([:：].*)?"
)
_REMARK = re.compile(rf"(?i)#|({_SUMMARY_WORDS[0]})\b|{_SUMMARY_WORDS[1]}")


def join_cells(cells: Sequence[Any]) -> str:
    """Return a row's cells as one line of text."""
    return " ".join(cell.isoformat() if isinstance(cell, date) else cell_text(cell) for cell in cells)


def name_as_words(file_name: str) -> str:
    """Return a file's name as a line that may state a section, a drive or a date."""
    return PurePath(file_name).stem.replace("_", " ")


def closing_signs(lines: Sequence[str]) -> dict[Direction, set[int]]:
    """Return each sign that the notes give to closing, for vertical movements and for chords.

    >>> closing_signs(["负号表明下沉（内收）；正号表明上抬"])
    {'vertical': {-1}, 'chord': {-1}}
    """
    closing: dict[Direction, set[int]] = {}
    for clause in _CLAUSE_END.split("\n".join(map(cell_text, lines)).lower()):
        if _NOT_A_DEFINITION.search(clause):  # as in "read again if the settlement is negative"
            continue
        signs = [sign for sign, pattern in _SIGN_WORDS.items() if re.search(pattern, clause)]
        if len(signs) != 1:
            continue
        named = [
            (sense, direction)
            for sense, directions, pattern in _MOVEMENT_WORDS
            if re.search(pattern, clause)
            for direction in directions
        ]
        # In "settlement: positive is upward" the first word names the quantity, and the second the sense.
        for _, direction in named:
            closing.setdefault(direction, set()).add(-signs[0] if (-1, direction) in named else signs[0])
    return dict(sorted(closing.items(), reverse=True))


def stated_unit(lines: Sequence[str], kind: str | None) -> str | None:
    """Return the one unit that the notes give for movements of this kind, or else for all movements."""
    all_units, units_of_kind = set(), set()
    for line in lines:
        for match in filter(_is_unit_of_movements, _UNIT_IN_NOTE.finditer(line)):
            all_units.add(unit := parse_unit(match[1]))
            clause = re.split("[;,。、]", line[: match.start()])[-1]
            if kind and set(map(is_chord, kinds_named(clause))) == {is_chord(kind)}:
                units_of_kind.add(unit)
    units = units_of_kind or all_units
    return units.pop() if len(units) == 1 else None


def _is_unit_of_movements(match: re.Match[str]) -> bool:
    """Return whether a unit in a note can be the readings'. That of "Overburden (m): 35" cannot."""
    before, after = match.string[: match.start()], match.string[match.end() :]
    if _OTHER_QUANTITY.search(before):
        return False
    has_own_figure = match[0][0] in "([" and re.match(r"\s?[)\]]\s*[:=]?\s*-?\d", after)
    return not has_own_figure or parse_heading(before[-LABEL_CHARS:]).role in ("value", "total", "increment")


def is_of_another_date(words: str) -> bool:
    """Return whether words announce a date other than the reading's, such as that of installation."""
    return bool(_OTHER_DATE.search(words))


def mentions_forecast(line: str) -> bool:
    """Return whether a sheet's name, or a line between rows, speaks of values that were not measured."""
    return bool(_OF_A_FORECAST.search(line))


def stated_sections(lines: Sequence[str]) -> list[str]:
    """Return the sections in the last line that names any. The face's chainage is no section."""
    for line in reversed(lines):
        line = re.sub(r"(?i)(掌子面|切羽|\bface)[^\d]{0,18}\d+\s?\+\s?[\d.]+", "", line)
        if len(find_chainages(line)) == 1:  # nor is the place that some work has reached
            line = re.sub(r"(?i)(\b(to|past|reached)|至|到|达)\s?[a-z\d]{0,8}\s?\+\s?[\d.]+", "", line)
        if spellings := {str(chainage): spelled for spelled, chainage in find_chainages(line)}:
            return list(spellings.values())
        labelled = re.search(
            r"(?i)(?:断面(?:里程|桩号|编号)?|里程|桩号|section|chainage)\s?(?::\s?|\s(?=\S*\d))([^\s,;]+)",
            line,
        )
        if labelled and (parse_chainage(labelled[1]) or re.search(r"\d", labelled[1])):
            return [labelled[1]]
    return []


def stated_drive(lines: Sequence[str]) -> str:
    """Return the one tube of a twin tunnel that these lines name, or "".

    >>> stated_drive(["左洞 K1+250"]), stated_drive(["Northbound tube"]), stated_drive(["左线、右线"])
    ('左线', 'northbound', '')
    """
    pattern = r"([左右])[洞线幅]|([上下]り線|(?:north|south|east|west)bound|(?:left|right) tube)"
    tubes = {f"{side}线" if side else word for side, word in re.findall(pattern, " ".join(lines).lower())}
    return tubes.pop() if len(tubes) == 1 else ""


def is_title_of(line: str, section: str) -> bool:
    """Return whether a line names a section and little else, as against a remark that mentions one."""
    rest = parse_heading(line.replace(section, " "))
    return bool(re.match(r"(?i)\W*(cross.)?(section|chainage|.{0,4}断面|里程|桩号)", line)) or not rest.name


def stated_dates(lines: Sequence[str]) -> list[str]:
    """Return the dates in the last line that has any, less those of other things, such as installation."""
    for line in reversed(lines):
        matches = re.finditer(rf"(?:{_DATE})(?:[ T]\d{{1,2}}:\d\d(?::\d\d)?)?", line)
        if dates := [match[0] for match in matches if not is_of_another_date(line[: match.start()])]:
            return list(dict.fromkeys(dates))
    return []


def is_summary_label(cell: object) -> bool:
    """Return whether a cell is wholly the label of a sum, a mean, a limit or a remark.

    >>> [is_summary_label(cell) for cell in ("Total (mm)", "平均值", "Max Street", "注浆段", "#3")]
    [True, True, False, False, False]
    """
    return isinstance(cell, str) and bool(_SUMMARY_LABEL.fullmatch(cell))


def starts_like_remark(cell: object) -> bool:
    """Return whether a cell starts with such a label or with "#", as the name "Max Street" also does."""
    return isinstance(cell, str) and bool(_REMARK.match(cell))
