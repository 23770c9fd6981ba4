import csv
import io
import zipfile
from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from monitor.errors import InputError
from monitor.ingest.batch import READING, joined
from monitor.ingest.context import Context
from monitor.ingest.layout import shapes
from monitor.ingest.reading import read_file
from monitor.settings.profile import Profile
from tests.support import workbooks
from tests.support.imports import stored

SITE_MERGES = ["A3:G3", "I3:L3", "M3:M5", "A4:A5", "B4:D4", "E4:G4", "I4:I5", "K4:L4"]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        pytest.param(
            "Section K1+000 (negative means closing)\nDate,Crown settlement,AB\n,(mm),(mm)\n"
            "2023-05-01,0,0\n2023-05-02,-1.5,/\n2023-05-03,-2,-3\nMax,-2,-3\n",
            {"K1+000 crown crown": [0, 1.5, 2], "K1+000 AB convergence": [0, 3]},
            id="a column a point",
        ),
        pytest.param(
            "日期,时间,断面里程,测点编号,监测项目,累计变形(m)\n2023年5月6日,8:00,K1+000,G1,拱顶下沉,0\n"
            "2023年5月7日,下午2:30,Ｋ１＋０００,G1,拱顶下沉,０．００１２\n",
            {"K1+000 G1 crown": [0, 1.2]},
            id="long, in Chinese and in metres",
        ),
        pytest.param(
            "計測日,断面,天端沈下(mm),内空変位(mm)\n令和5年5月6日,K1+000,0,0\n2023/5/7,K1+000,▲1.5,▲2.5\n注:マイナスは沈下・縮小\n",
            {"K1+000 天端沈下 crown": [0, 1.5], "K1+000 内空変位 convergence": [0, 2.5]},
            id="Japanese",
        ),
        pytest.param(
            "监测日报 监测日期:2023-05-06 单位:mm\n序号,桩号,拱顶下沉,,周边收敛,\n,,本次,累计,本次,累计\n"
            "1,ZK1+000,0.2,5.5,0.3,7\n2,YK1+000,0.1,3,-,-\n合计,,0.3,8.5,0.3,7\n",
            {
                "ZK1+000 拱顶下沉 crown": [5.5],
                "ZK1+000 周边收敛 convergence": [7],
                "YK1+000 拱顶下沉 crown": [3],
            },
            id="a daily sheet",
        ),
        pytest.param(
            "chainage;date;G increment (mm)\n67220;45052;0\n67220;45053;1,5\n67220;45054,5;0,25\n",
            {"67220 G crown": [0, 1.5, 1.75]},
            id="increments, serials and decimal commas",
        ),
        pytest.param(
            "K1+000\ndate,AB length (m),temperature (°C)\n2023-05-01,10.0000,20\n2023-05-02,9.9980,30\n",
            {"K1+000 AB convergence": [0, 0.8002]},
            id="a warm tape",
        ),
        pytest.param(
            "K1+000 收敛\n日期,第一次,第二次,第三次,平均值\n2023-05-01,10.0001,10.0000,9.9999,10\n"
            "2023-05-02,9.9981,9.9980,9.9985,1\n",
            {"K1+000 convergence convergence": [0, 1.8]},
            id="repeated readings",
        ),
        pytest.param(
            "date,section,point,initial elevation (m),elevation "
            "(m)\n2023-05-09,K1+000,L1,100.0100,100.0055\n",
            {"K1+000 L1 settlement": [4.5]},
            id="an initial value",
        ),
        pytest.param(
            "time,section,target,x,y,z\n"
            + "".join(
                f"2023-05-0{day} 08:0{n},K1+000,{name},{x},100.123,{z}\n"
                for day, close in ((1, 0), (2, 0.002))
                for n, (name, x, z) in enumerate(
                    [("A", 0, 7 - close), ("B", close - 5, 1.0), ("C", 5 - close, 1.0)]
                )
            ),
            {"K1+000 A crown": [0, 2], "K1+000 B settlement": [0, 0], "K1+000 C settlement": [0, 0]}
            | {
                "K1+000 A-B convergence": [0, 2.8168],
                "K1+000 A-C convergence": [0, 2.8168],
                "K1+000 B-C convergence": [0, 4],
            },
            id="coordinates",
        ),
        pytest.param(
            "Section,K1+000\ndate,crown (mm)\n2023-05-01,0\n2023-05-02,1\n\nSection,K1+010\ndate,crown (mm)\n"
            "2023-05-02,0\nSection K1+020\n2023-05-03,4\n",
            {"K1+000 crown crown": [0, 1], "K1+010 crown crown": [0], "K1+020 crown crown": [4]},
            id="stacked tables",
        ),
        pytest.param(
            "Convergence in mm\nsection,point,2023-05-01,2023-05-02\n"
            "K1+000,AB,0,1\n,CD,0,2\nK1+010,AB,0,3\n,CD,0,4\n",
            {f"K1+0{n}0 {p} convergence": [0, 2 * n + i] for n in (0, 1) for i, p in ((1, "AB"), (2, "CD"))},
            id="a column a day",
        ),
        pytest.param(
            "Crown settlement (mm)\ndate,K1+000,K1+010\n2023-05-01,0,\n2023-05-02,1,0\n",
            {"K1+000 crown crown": [0, 1], "K1+010 crown crown": [0]},
            id="a column a section",
        ),
        pytest.param(
            "time section point kind value_mm\n2023-05-01 08:00  K1+000 c crown "
            "0\n2023-05-02 08:00  K1+000 c crown 1.5\n",
            {"K1+000 c crown": [0, 1.5]},
            id="spaces",
        ),
    ],
)
def test_layouts_need_no_profile(site, content, expected):
    assert stored(site, content) == expected
    assert site.json("held") == []


@pytest.mark.parametrize(
    "save", [workbooks.xlsx, workbooks.xls, workbooks.ods, lambda sheets: workbooks.xlsx(sheets, SITE_MERGES)]
)
def test_a_sheet_a_section(site, save):
    content = save({"zk1+000": workbooks.site_sheet("zk1+000", [0, 1.2, 2]), "notes": [["Nothing here"]]})
    assert stored(site, content, name="book.xlsx") == {
        "zk1+000 G1 settlement": [0, 1.2, 2],
        "zk1+000 G2 settlement": [0, 2.4, 4],
        "zk1+000 AB convergence": [0, 3.6, 6],
    }
    assert [row["face_distance_m"] for row in site.json("export")] == [2, 4, 6] * 3
    assert site.json("held") == []


def test_raw_values_that_disagree_with_the_totals_are_reported(site):
    content = workbooks.xlsx({"K1+000": workbooks.site_sheet("K1+000", [0, 1, 3], totals_mm=[0, 1, 1.4])})
    assert "G1: the raw values and the sheet's totals disagree" in site("import", site.file(content)).err
    assert site.values("G1") == [0, 1, 3]


def test_a_mistyped_sheet_name_is_a_conflict_and_no_new_section(site):
    told = site("import", site.file(workbooks.xlsx({"7K8+997": workbooks.site_sheet("K78+997", [0, 1])}))).err
    assert "conflicts with the title" in told
    assert {row["section"] for row in site.json("export")} == {"K78+997"}


def test_error_cells_and_uncalculated_formulas_are_held_not_blank(site):
    rows = [
        [],
        ["date", "section", "crown (mm)"],
        *([date(2023, 5, d), "K1+000", v] for d, v in ((1, 0), (2, "#REF!"), (3, "=1+1"))),
    ]
    site("import", site.file(workbooks.xlsx({"a": rows})))
    assert [(row["sheet"], row["row"]) for row in site.json("held")] == [("a", 4), ("a", 5)]


def test_separate_date_and_time_cells(site):
    rows = [["Date", "Time", "Section", "Crown (mm)"], [date(2023, 5, 1), time(8, 30), 1000, 0]]
    site("import", site.file(workbooks.xlsx({"a": rows})))
    assert site.json("export")[0]["time"] == "2023-05-01T08:30:00+09:00"


@pytest.mark.parametrize(
    ("rows", "cause", "options", "value"),
    [
        ("date,crown (mm)\n01/02/2023,1.5\n", "--date-order dmy or", ["--date-order", "dmy"], 1.5),
        ("date,crown (mm)\n21/05/23,1.5\n", "--date-order ymd", ["--date-order", "dmy"], 1.5),
        ("date,crown\n2023-02-01,0.0015\n", "--unit mm or --unit m", ["--unit", "m"], 1.5),
        ("date,crown (mm)\n2023-02-01,-1.5\n", "--sign negative or", ["--sign", "negative"], 1.5),
        ('date,crown (mm)\n2023-02-01,"1,500"\n', "--decimal comma or", ["--decimal", "comma"], 1.5),
        ("date,Q7 (mm)\n2023-02-01,1.5\n", "--kind settlement or", ["--kind", "settlement"], 1.5),
        ("point,crown (mm)\nA,1.5\n", "--time", ["--time", "2023-02-01"], 1.5),
    ],
)
def test_ambiguity_is_refused_with_its_remedy(site, rows, cause, options, value):
    path = site.file("K1+000\n" + rows)
    error = site("import", path, expect=2).err
    assert f"{path.name}, row 2" in error
    assert cause in error
    assert site.values() == []
    site("import", path, *options)
    assert site.values() == [value]


def test_a_drafted_profile_reads_an_unknown_layout(site):
    path = site.file("Messprotokoll\nTag;Firste;Ulme\n13.02.2023;0;0\n14.02.2023;-1,5;-2\n", "mess-1.csv")
    draft = site("import", path, "--dry-run", expect=2).out
    draft = (
        draft.replace("# section", "section")
        .replace("# unit", "unit")
        .replace('# sign = "positive"', 'sign = "negative"')
    )
    site.configure(
        draft.replace('"Firste" }', '"Firste", kind = "crown" }').replace(
            '"Ulme" }', '"Ulme", kind = "convergence" }'
        )
    )
    told = site("import", path, "--dry-run").out
    assert "column B (Firste): Firste (crown), totals in mm; negative is closing" in told
    assert "day, month, year" in told
    assert site.values() == []
    site("import", path)
    assert site.values() == [0, 1.5, 0, 2]


def test_a_japanese_section_export(site):
    content = (
        "ｻｲｸﾙNo,TD(m),STA,実TD,切羽TD,初期値計測日時1\n1,30,STA 1+30,30,31,2023/05/01 08:00:00\n\n"
        "ｻｲｸﾙNo,TD(m),STA,計測日時,実TD,切羽TD,変位量A,変位量B,沈下量1,沈下量2,沈下量ｵﾌｾｯﾄ1\n"
        "1,30,STA 1+30,2023/05/01 08:00:00,30.1,31.1,0,0,0,0,0\n"
        "1,30,STA 1+30,2023/05/02 08:00:00,-117,33.1,-2.5,0,-1.5,0,-1.5\n"
        "1,30,STA 1+30,2023/05/03 08:00:00,30.1,35.1,1,0,-3,,-3\n"
    )
    assert stored(site, content.encode("cp932")) == {
        "K0+030.0 変位量A convergence": [0, 2.5, -1],
        "K0+030.0 沈下量1 crown": [0, 1.5, 3],
    }
    assert [row["face_distance_m"] for row in site.json("export")][:3] == [1, 3, 5]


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
    # Totals that only fall are asked about (see test_column_roles.py).
    assume(not (shapes.fades([np.array(values)]) or shapes.recedes([np.array(values)])))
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
        times, mark = [one.strftime(spelling) for one in moments], draw(st.sampled_from(".,"))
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
    rows = joined(batch.readings, READING)
    assert batch.held == []
    assert rows.amount_mm.tolist() == pytest.approx(values)
    assert rows.time_s.tolist() == [(one - datetime(1970, 1, 1)).total_seconds() for one in moments]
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
        assert set(joined(read(bytes(content)).readings, READING).kind) <= {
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
    monkeypatch.setattr("monitor.ingest.containers.workbook.MOST_UNPACKED_MB", 0.001)
    with pytest.raises(InputError, match="MB unpacked"):
        read(workbooks.xlsx({"a": [["x"]]}))
