"""Generated files in many spellings and containers are read back, and damaged ones are refused."""

import csv
import io
import zipfile
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from monitor.errors import InputError
from monitor.ingest.context import Context
from monitor.ingest.layout import shapes
from monitor.ingest.reading import read_file
from monitor.settings.profile import Profile
from tests.support import workbooks


def read(content, **profile):
    return read_file(content, Context("file", Profile(**profile), ZoneInfo("UTC")))


HEADINGS = {
    "en": ("Date", "Chainage", "Point", "Type", "Cumulative ({})", "Crown", "Negative means closing"),
    "zh": ("监测日期", "断面里程", "测点编号", "类型", "累计变形({})", "拱顶下沉", "负值表示下沉"),
    "ja": ("計測日時", "断面", "測点", "種別", "累計変位({})", "天端沈下", "マイナスは沈下"),
}


ENCODINGS = {"en": "cp1252", "zh": "gb18030", "ja": "cp932"}


@st.composite
def layouts(draw):
    language, unit = draw(st.sampled_from(sorted(HEADINGS))), draw(st.sampled_from(["mm", "m"]))
    when, section, point, kind, total, crown, note = HEADINGS[language]
    values = draw(st.lists(st.integers(-900, 900).map(lambda n: n / 10), min_size=2, max_size=6))
    # Totals that only fall are asked about (see test_totals_or_increments.py).
    assume(not (shapes.dies_away([np.array(values)]) or shapes.only_falls([np.array(values)])))
    moments = [datetime(2023, 5, 13, 8, 30) + timedelta(days=day) for day in range(len(values))]
    container = draw(st.sampled_from([",", ";", "\t", workbooks.xlsx, workbooks.xls, workbooks.ods]))
    written = [round(-value / (1000 if unit == "m" else 1), 4) for value in values]
    times = moments
    if isinstance(container, str) or draw(st.booleans()):
        spelling = draw(
            st.sampled_from(
                [
                    "%Y-%m-%d %H:%M",
                    "%Y/%m/%d %H:%M:%S",
                    "%d.%m.%Y %H:%M",
                    "%m/%d/%Y %I:%M %p",
                    "%d %b %Y %H:%M",
                ]
            )
        )
        times, mark = [moment.strftime(spelling) for moment in moments], draw(st.sampled_from(".,"))
        written = [f"{value:.4f}".replace(".", mark) for value in written]
    if draw(st.booleans()):
        table = [
            [when, section, point, kind, total.format(unit)],
            *([t, "K1+000", "G1", crown, v] for t, v in zip(times, written, strict=True)),
        ]
    else:
        table = [
            [when, section, f"G1 {crown}({unit})"],
            *([t, "k1+0", v] for t, v in zip(times, written, strict=True)),
        ]
    order, case = (
        draw(st.permutations(range(len(table[0])))),
        draw(st.sampled_from([str.upper, str.lower, str])),
    )
    table = [[case(row[i]) if row is table[0] else row[i] for i in order] for row in table]
    rows = [["Report 7"]] * draw(st.integers(0, 1)) + [[note]] + [[]] * draw(st.integers(0, 2)) + table[:2]
    rows += [[]] * draw(st.integers(0, 1)) + table[2:]
    if not isinstance(container, str):
        return container({"data": rows}), moments, values
    csv.writer(text := io.StringIO(), delimiter=container).writerows(rows)
    return (
        text.getvalue().encode(
            draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", ENCODINGS[language]]))
        ),
        moments,
        values,
    )


@settings(max_examples=150)
@given(layouts())
def test_generated_layouts_round_trip(layout):
    content, moments, values = layout
    batch = read(content)
    rows = batch.take_readings()
    assert batch.held == []
    assert rows.amount_mm.tolist() == pytest.approx(values)
    assert rows.time_s.tolist() == [(moment - datetime(1970, 1, 1)).total_seconds() for moment in moments]
    assert {(row.point.upper(), row.kind) for row in rows.itertuples()} == {("G1", "crown")}


@settings(max_examples=200)
@given(layouts(), st.data())
def test_damaged_files_are_read_or_refused_by_name(layout, data):
    content = bytearray(layout[0])
    at = (
        data.draw(st.integers(0, 999)) * len(content) // 1000
    )  # a workbook's length varies with its time stamp
    content[at : at + data.draw(st.sampled_from([0, 1, 5, 10**6]))] = data.draw(st.binary(max_size=4))
    try:
        assert set(read(bytes(content)).take_readings().kind) <= {
            "crown",
            "settlement",
            "convergence",
        }
    except InputError as error:
        assert str(error).startswith("file")


def test_sizes_past_the_limits_are_refused(monkeypatch):
    with pytest.raises(InputError, match="2,000,000 rows"):
        read(b"a,b\n" * 2_000_001)
    with (
        zipfile.ZipFile(io.BytesIO(workbooks.xlsx({"a": [["x", 1]]}))) as book,
        zipfile.ZipFile(far := io.BytesIO(), "w") as copy,
    ):
        for name in book.namelist():
            copy.writestr(name, book.read(name).replace(b'r="B1"', b'r="XFD1048576"'))
    with pytest.raises(InputError, match="stray cell"):
        read(far.getvalue())
    monkeypatch.setattr("monitor.ingest.containers.workbook_scan.MAX_UNPACKED_MB", 0.001)
    with pytest.raises(InputError, match="MB unpacked"):
        read(workbooks.xlsx({"a": [["x"]]}))
