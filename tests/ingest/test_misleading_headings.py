"""Whatever its headings say, a file gives the right readings or a question, and loses no series."""

import csv
import io
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from monitor.errors import InputError
from monitor.ingest.context import Context
from monitor.ingest.reading import read_file
from monitor.settings.profile import Profile
from monitor.terms import Basis
from tests.support import workbooks

UNKNOWN = ["Firste", "Messwert 2", "foo", "그것", "甲栏", "Qx (mm)"]
MISLEADING = [
    *(
        "Date",
        "Time",
        "Day",
        "Year",
        "Section",
        "Point",
        "Type",
        "Unit",
        "Drive",
        "Remarks",
        "No.",
        "Weather",
    ),
    *("Rate (mm/d)", "Limit", "Previous", "Forecast", "Temperature", "Mean", "Reading", "Initial", "Z"),
    *(
        "Change (mm)",
        "Daily increment (mm)",
        "Total (mm)",
        "Crown settlement (mm)",
        "Elevation (m)",
        "Length",
    ),
    *("Face distance", "Face chainage", "Foresight", "日期", "断面", "测点", "高程", "单日沉降", "累计位移"),
    *("沉降速率", "允许值", "备注", "至掌子面距离", "前视", "测线长"),
]
START = datetime(2023, 5, 13, 8, 30)


@dataclass(frozen=True)
class Layout:
    rows: list  # of one sheet
    heading_rows: range
    series: list  # each point's days and totals
    merged: tuple = ()
    is_workbook: bool = False

    @property
    def headings(self):
        return [(r, c) for r in self.heading_rows for c, cell in enumerate(self.rows[r]) if cell]

    def with_heading(self, place, word):
        rows = [list(row) for row in self.rows]
        rows[place[0]][place[1]] = word
        return replace(self, rows=rows)

    def with_column(self, at, word, cells):
        rows, cells = [list(row) for row in self.rows], iter(cells)
        for number, row in enumerate(rows[self.heading_rows.start :], self.heading_rows.start):
            cell = word if number == self.heading_rows[-1] else None
            row += [None] * (at - len(row))
            row.insert(at, next(cells, None) if number >= self.heading_rows.stop else cell)
        return replace(self, rows=rows, merged=())

    @property
    def content(self):
        if self.is_workbook:
            return workbooks.xlsx({"zk1+250": self.rows}, self.merged)
        csv.writer(text := io.StringIO()).writerows(self.rows)
        return text.getvalue().encode()


def survey(seed):
    """The days of a survey, and the totals of five points that slow down."""
    random = np.random.default_rng(seed)
    days = np.append(0, np.cumsum(random.choice([1, 1, 1, 2], random.integers(7, 14))))
    totals = [
        random.uniform(8, 60) * (1 - np.exp(-days / random.uniform(2, 6))) + random.normal(0, 0.2, len(days))
        for _ in range(5)
    ]
    return days.tolist(), [(np.round(own - own[0], 1) + 0.0).tolist() for own in totals]


def when(day):
    return START + timedelta(days=day)


def steps(totals):
    return np.round(np.diff(totals, prepend=0), 1).tolist()


def wide(days, totals):
    rows = [
        [n + 1, when(day), "K1+250", crown, chord, 3 + 2.5 * day, "dry"]
        for n, (day, crown, chord) in enumerate(zip(days, *totals[:2], strict=True))
    ]
    headings = ["No.", "Date", "Section", "Crown (mm)", "AB convergence (mm)", "Face distance (m)", "Remarks"]
    return Layout([headings, *rows], range(1), [(days, own) for own in totals[:2]])


def long(days, totals):
    places = [(section, point) for section in ("K1+250", "K1+260") for point in ("G1", "G2")]
    rows = [
        [when(day), *place, "拱顶下沉", own[n], steps(own)[n]]
        for n, day in enumerate(days)
        for place, own in zip(places, totals, strict=False)
    ]
    headings = ["监测日期", "断面里程", "测点编号", "类型", "累计变形(mm)", "本次变形(mm)"]
    return Layout([headings, *rows], range(1), [(days, own) for own in totals[:4]])


def increments(days, totals):
    rows = [[when(day), *own] for day, *own in zip(days, *map(steps, totals[:2]), strict=True)]
    headings = ["Date", "Crown increment (mm)", "Convergence increment (mm)"]
    return Layout([["Section K1+250"], headings, *rows], range(1, 2), [(days, own) for own in totals[:2]])


def levels(days, totals):
    rows = [
        [when(day), round(512.3456 - crown / 1000, 4), round(11.2345 - chord / 1000, 4)]
        for day, crown, chord in zip(days, *totals[:2], strict=True)
    ]
    headings = ["Date", "Crown elevation (m)", "AB length (m)"]
    return Layout([["Section K1+250"], headings, *rows], range(1, 2), [(days, own) for own in totals[:2]])


def site_book(days, totals):
    """Two blocks under three heading rows: sights, raw values, increments, totals, rates, the face."""

    def worked_out(own, n):
        step = -steps(own)[n]
        return [step, -own[n], step / (days[n] - days[n - 1]) if n else 0]

    rows = [
        ["某隧道左洞zk1+250初衬断面 拱顶沉降 及 周边位移 监测数据汇总表"],
        [
            "测设日期",
            None,
            START,
            None,
            "符号说明：负号表明测点（测线）下沉（内收）；正号表明测点（测线）上抬（拉伸）",
        ],
        ["拱顶下沉(mm)", *[None] * 12, "周边位移(mm)", *[None] * 8, "掌子面当日桩号", "至掌子面距离"],
        ["日期", None, "G1", *[None] * 4, "G2", *[None] * 5, "日期", None, "AB", None, None, None, "BC"],
        [None, "后视点高程", *["前视", "前视点高程", "单日沉降", "累计沉降", "沉降速率"] * 2, None, None],
    ]
    rows[-1] += ["测线长", "单日位移", "累计位移", "位移速率"] * 2
    for n, day in enumerate(days):
        row = [when(day), 789.243]
        for sight, own in zip((5.6795, 6.7867), totals, strict=False):
            row += [
                round(sight - own[n] / 1000, 4),
                round(789.243 + sight - own[n] / 1000, 4),
                *worked_out(own, n),
            ]
        row += [None, when(day)]
        for length, own in zip((9.1259, 11.9184), totals[2:], strict=False):
            row += [round(length - own[n] / 1000, 4), *worked_out(own, n)]
        rows.append([*row, 1260 + 3 * day + n % 2, 10 + 3 * day + n % 2])
    rows += [[], [None, None, None, None, 0.3, -0.1, -2.7]]
    merged = ("A3:L3", "N3:V3", "W3:W5", "X3:X5", "A4:A5", "C4:G4", "H4:L4", "N4:N5", "P4:R4", "T4:V4")
    return Layout(rows, range(2, 5), [(days, own) for own in totals[:4]], merged, is_workbook=True)


SHAPES = [wide, long, increments, levels, site_book]


def series_read(layout):
    """Each point's days and totals, or None if the import would ask or alert."""
    try:
        batch = read_file(layout.content, Context("book", Profile(), ZoneInfo("UTC")))
    except InputError:
        return None
    rows = batch.take_readings().drop_duplicates(["section", "point", "time_s", "amount_mm"])
    if batch.held or batch.queries or rows.duplicated(["section", "point", "time_s"]).any():
        return None
    found = []
    for _, own in rows.sort_values("time_s").groupby(["section", "point"]):
        mm = own["amount_mm"].to_numpy(float)
        mm = {Basis.INCREMENT: mm.cumsum(), Basis.ABSOLUTE: mm - mm[0], Basis.TOTAL: mm}[own["basis"].iloc[0]]
        days = (own["time_s"] - (START - datetime(1970, 1, 1)).total_seconds()) / 86_400
        found.append((days.tolist(), (mm.round(1) + 0.0).tolist()))
    return sorted(found)


def added_columns(layout, totals):
    """Cells for a new column, by what they are. Only a layout with a row a day can take a movement."""
    count, days = len(layout.series[0][0]), layout.series[0][0]
    rows = count * (len(layout.series) if layout.rows[0][0] == "监测日期" else 1)
    found = {"text": ["ok", "wet", "ok"] * rows, "counter": list(range(1, rows + 1))}
    found |= {"dates": [when(-3)] * rows, "movement": None}
    if rows == len(days):  # in the workbook's own sign
        found["movement"] = [-mm for mm in totals[4]] if layout.is_workbook else totals[4]
    return {name: cells[:rows] for name, cells in found.items() if cells}


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("seed", range(3))
def test_each_layout_is_read_with_no_question(shape, seed):
    layout = shape(*survey(seed))
    assert series_read(layout) == sorted(layout.series)


@settings(max_examples=250)
@given(
    st.sampled_from(SHAPES), st.integers(0, 999), st.sampled_from(UNKNOWN + MISLEADING), st.integers(0, 999)
)
def test_any_heading_may_be_replaced(shape, seed, word, at):
    layout = shape(*survey(seed))
    changed = layout.with_heading(layout.headings[at % len(layout.headings)], word)
    assert series_read(changed) in (None, sorted(layout.series))


@pytest.mark.parametrize(("at", "word", "what"), [(13, "Limit", "movement"), (4, "高程", "text")])
def test_a_column_that_resembles_its_neighbours_by_chance_is_not_taken_for_one_of_them(at, word, what):
    days, totals = survey(5)
    layout = site_book(days, totals)
    found = series_read(layout.with_column(at, word, added_columns(layout, totals)[what]))
    assert found == (None if what == "movement" else sorted(layout.series))


def test_a_total_that_is_parted_from_its_elevations_is_no_second_point():
    days, totals = survey(10)
    layout = site_book(days, totals)
    assert series_read(layout.with_column(10, "Qx (mm)", added_columns(layout, totals)["movement"])) is None
    assert series_read(layout.with_heading((4, 10), "Bench")) == sorted(layout.series)


@settings(max_examples=250)
@given(st.sampled_from(SHAPES), st.integers(0, 999), st.sampled_from(UNKNOWN + MISLEADING), st.data())
def test_any_column_may_be_added(shape, seed, word, data):
    days, totals = survey(seed)
    layout = shape(days, totals)
    what, cells = data.draw(st.sampled_from(list(added_columns(layout, totals).items())))
    at = data.draw(st.integers(0, len(layout.rows[layout.heading_rows.stop])))
    expected = layout.series + [(days, totals[4])] * (what == "movement")
    assert series_read(layout.with_column(at, word, cells)) in (None, sorted(expected))
