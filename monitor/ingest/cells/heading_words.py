"""The words of column headings, in English, Chinese and Japanese. headings.py applies them.

layout/columns.py explains the roles. The words for the kinds of measurement are in monitor/kinds.py.
"""

import re


def compile_words(pattern: str) -> re.Pattern[str]:
    """Compile a pattern in which `<` and `>` mark the ends of a Latin word.

    Unlike the usual word boundary, these let a digit or a Chinese character touch the word.
    """
    return re.compile(pattern.replace("<", "(?<![a-z])").replace(">", "(?![a-z])"), re.IGNORECASE)


# Roles

_OF_THE_SURVEY = (
    "(观测|监测|测量|量测|测试|検測|計測|測定|観測"
    "|reading|survey|measurement|measured|monitoring|observation|local|site)?"
)
_IDENTIFIER = "(编号|名称|名|号|番号|no|id|name|number)?"
# Each is matched against the whole heading, less its spaces, punctuation and brackets.
ROLE_BY_WHOLE_HEADING = {
    "time": (
        rf"{_OF_THE_SURVEY}(date|time|datetime|dateandtime|timestamp|when"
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
        rf"{_OF_THE_SURVEY}((cross)?section|chainage|sectionchainage|station"
        rf"|sta|断面(里程|桩号)?|里程(桩号)?|桩号|距離程){_IDENTIFIER}"
    ),
    "point": rf"{_OF_THE_SURVEY}(point|target|测点|测线|测点测线|測点|測線|点){_IDENTIFIER}",
    "drive": rf"(drive|tube|heading|洞别|线别|线路|左右线|左右洞|工区){_IDENTIFIER}",
    "kind": rf"{_OF_THE_SURVEY}(kind|type|item|类型|类别|项目|種別|種類|項目)",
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
# A heading that names the face, and no movement, has the first of these roles whose word it has.
FACE = compile_words("<face>|掌子面|开挖面|工作面|切羽")
ROLE_BY_FACE_WORD = {
    "face_distance": compile_words("<(dist(ance)?|behind)>|距|離"),
    "face_chainage": compile_words("<(chainage|station|position)>|桩号|里程|位置"),
}
# Any other heading has the first of these roles whose word it has: "total limit" is ignored, and no total.
ROLE_BY_WORD = {
    "ignore": compile_words(
        "<(rate|velocity|speed|limit|allowable|threshold|trigger|forecast|predicted|previous|last|backsight)>"
        "|<(days|offset|design|reserved|remaining|theoretical|fitted|benchmark|std|stdev|deviation|d[xy])>"
        "|速率|速度|允许|限值|极限|预警|等级|预测|回归|上次|前次|前回値|后视|後視|天数|日数|時間間隔|间隔"
        "|修正值|改正值|管理|オフセット|设计|設計|预留|剩余|理论|拟合|基准点|水准点|标准差|中误差"
        "|<(yesterday|alarm|alert|warning|amber)>|控制值|报警|警戒|昨日"
    ),
    "temperature": compile_words("<temp(erature)?>|温度|气温|気温"),
    "initial": compile_words(
        "<(initial|baseline|zero)>( (reading|value))?|初始(读数|测值|值)?|初测值?|初読|初期値|初读数|初值"
    ),
    "corrected": compile_words("<corrected>|修正后|改正后|補正後"),
    "mean": compile_words("<(mean|average)>|平均值?|均值"),
    "repeat": compile_words(
        r"第[一二三四五1-5]次|[1-5]回目|<[1-5](st|nd|rd|th)>|(<(reading|length)|读数|测值)\s?[1-5](?!\d)"
    ),
    "total": compile_words("<(cumulative|cumul|cum|total|accumulated)>|累计|累积|累計|累積|总"),
    "x": compile_words(r"<easting>|x\s?(坐标|座標)|东坐标|^x(?![a-z])|[ -]x$"),
    "y": compile_words(r"<northing>|y\s?(坐标|座標)|北坐标|^y(?![a-z])|[ -]y$"),
    "z": compile_words(r"z\s?(坐标|座標)|^z(?![a-z])|[ -]z$"),
    "elevation": compile_words("<(elevation|elev|level|height|rl)>|(前视点)?高程|标高|標高"),
    "foresight": compile_words("<foresight>|前视|前視"),
    "length": compile_words("<(length|distance)>|(测线|基线|測線|弦)[长長]度?|长度|距离|距離"),
    "reading": compile_words("<readings?>|读数|(观|实|量)?测值|測定値|計測値"),
    "increment": compile_words(
        "<(increment(al)?|daily|change|delta|today)>|^差|单日|单次|本次|当日|本日|日变|增量|增值|前回差|差分|増分|今回"
    ),
}
# These say only that something is measured, which is the role "value".
ANY_VALUE = compile_words("<(value|displacement|deformation|movement)s?>|位移|变形|变化|変位|数值")
# These say nothing, and are no part of a point's name.
FILLER = compile_words("<(point|line|of|the|wall)>|测点|测线|測点|測線|本次|今回|[量值値]")

# Since when a movement counts

SINCE_LAST = re.compile(
    r"(?i)\b(since|from|vs\.?) (the )?(last|previous|yesterday)( (reading|survey|measurement|day|week))?"
    r"|\b(in (the )?)?(last|past) (24 ?h\w*|day|week)\b|(?<![\d.])24 ?(h[a-z]*|小时|時間)"
    r"|\b(this|per) (week|month|period"
    r"|shift)|\b(weekly|monthly|diff|difference)\b|[Δ△∆]"
    r"|较(上次|前次)|与(上次|前次)之?差|本[期周月]|每日|(?<![\d单本当每])[日周月](?=沉降|下沉|收敛|位移)"
)
SINCE_ZERO = re.compile(
    r"(?i)\b(since|from) (the )?(initial|base(line)?|zero|start|first|install\w*|datum|origin\w*|begin\w*)"
    r"( (reading|value|survey))?|\b(to date|overall)\b"
)
# These say that something changed, and not since when.
VAGUE_CHANGE = compile_words("<(change|delta|diff|difference|today)>|[Δ△∆]|差分")
PREVIOUS = compile_words("<(previous|yesterday)>|上次|前次|前回[値值]|昨日")

# Other things that a heading may say

MOVEMENT = compile_words("<(settlement|subsidence|convergence|closure|displacement|deformation|movement)>")
CJK_MOVEMENT = re.compile("下沉|沉降|沈下|收敛|位移|变形|変位|内空|净空")
_LIMIT = r"(?:limit|allow\w*|threshold|trigger|alarm|alert|warning|max\w*|允许|限值|极限|预警|控制|管理|許容)"
LIMIT_WITH_FIGURE = re.compile(rf"(?i)[(\[,;]?\s*{_LIMIT}[^\d()]{{0,12}}\d+([.,]\d+)?\s*(mm|cm)?\s*[)\]]?")
CHANGE = compile_words("<change>|变化")
LEVEL_OR_HEIGHT = compile_words("<(level|height)>")
DAY_COUNT = compile_words("<days?>|天数|日数|第几天|[(\\[/ ]\\s*(d|天|日)\\s*[)\\]]?$")
RATE_OR_INTERVAL = compile_words("(/|per )\\s*(d|day|天|日)>|<interval>|间隔|間隔")

# Units

# These spellings of a length need no brackets around them.
LENGTH_UNITS = {"mm": "mm", "毫米": "mm", "cm": "cm", "厘米": "cm", "m": "m", "米": "m"}
LENGTH_UNITS |= {
    f"{prefix}{word}": unit
    for prefix, unit in (("milli", "mm"), ("centi", "cm"), ("", "m"))
    for word in ("metres", "meters")
}
LENGTH_UNITS |= {"inch": "in", "inches": "in", "feet": "ft", "μm": "um"}
_BRACKETED_LENGTH_UNITS = "in|ft|um|0\\.1mm|0\\.01mm"
DAY_UNITS = ("d", "天", "日")
UNIT = re.compile(
    r"(?:^|(?:\bin)? |[(\[【/,]|(?<=[^\x00-\x7f]))\s*(?:(?:单位|単位|unit):?\s*)?"
    rf"(?P<unit>{'|'.join(LENGTH_UNITS)}|{_BRACKETED_LENGTH_UNITS}|°?c|{'|'.join(DAY_UNITS)})"
    r"(?P<per_time>\s*(?:/|per )\s*(?:d|day|h|天|日)|[·.]d-1)?\s*(?:[)\]】]|$)",
    re.IGNORECASE,
)
CAPITAL_M_AS_METRES = re.compile(r"(?i)(distance|length|elevation|chainage|value) M$")
NON_LENGTH_UNIT = re.compile(
    r"(?i)[(\[ /](°[cf]|deg\w*|%|k[nv]|m?v(?=[)\]])|[kmh]?pa|hz|l/\w+)[)\]]?$|\([cfn]\)$|℃"
)
