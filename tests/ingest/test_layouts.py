"""The layouts that sites use are read with no profile, and an unclear one is refused with its remedy."""

import pytest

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
    messages = site(
        "import", site.file(workbooks.xlsx({"7K8+997": workbooks.site_sheet("K78+997", [0, 1])}))
    ).err
    assert "conflicts with the title" in messages
    assert {row["section"] for row in site.json("export")} == {"K78+997"}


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
    messages = site("import", path, "--dry-run").out
    assert "column B (Firste): Firste (crown), totals in mm; negative is closing" in messages
    assert "day, month, year" in messages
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
