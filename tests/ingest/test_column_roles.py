"""The values of a column decide what it is, and every column is accounted for."""

import io
import zipfile
from datetime import date

import pytest
import xlsxwriter

from monitor.store.series import load_face_logs
from tests.support import workbooks
from tests.support.imports import dated, import_messages, stored

TOTALS = [1.8, 3.1, 4.0, 4.4, 4.3, 4.7]
INCREMENTS = [0, 4.2, 2.6, 1.5, 0.9, 0.4, 0.2]


def outcomes(site, content, *options):
    (summary,) = site.json("import", site.file(content), "--dry-run", *options)
    return {column["column"]: column["outcome"] for column in summary["columns"]}


def test_every_column_has_one_outcome(site):
    rows = [f"{n + 1},{mm},{step},{step},100,wet,{own}" for n, (mm, step, own) in enumerate(
        zip([0, 4, 6.5, 7.7], [0, 4, 2.5, 1.2], [3.3, 9.1, 2.7, 5.5], strict=True)
    )]  # fmt: skip
    content = dated("No.,Crown (mm),Schritt,Rate (mm/d),Limit,Weather,Foo", *rows)
    assert outcomes(site, content) == dict(
        zip("ABCDEFGH", ["read"] * 3 + ["derived"] * 2 + ["read", "text", "unexplained"], strict=True)
    )
    said = import_messages(site, content)
    assert "column C (Crown (mm)): Crown (crown), totals in mm; positive is closing" in said
    assert "Unexplained: column H (Foo)" in said
    assert [alert["level"] for alert in site.alerts("import")] == ["warning"]
    site.configure('[profiles.a]\nfiles = "*.csv"\ncolumns = { Foo = "ignore" }\n')
    assert outcomes(site, content)["H"] == "ignored"


@pytest.mark.parametrize(
    ("headings", "rows"),
    [
        ("Crown (mm),Temperature (°C)", ["0,18.5", "2,19.5", "3,17", "3.5,18"]),
        ("Crown (mm),Battery (V)", ["0,13.2", "2,13.1", "3,13", "3.5,12.9"]),
        ("Crown (mm),Used (%)", ["0,0", "2,4", "3,6", "3.5,7"]),
        ("Elapsed days,Crown (mm),Previous", ["0,0,", "1,2,0", "2,3,2", "3,3.5,3"]),
        ("Crown (mm),Crown limit 100 (mm)", ["0,100", "2,100", "3,100", "3.5,100"]),
        ("Crown (mm),Mean (mm)", ["0,0", "2,2", "3,3", "3.5,3.5"]),
        ("Crown (mm),剩余沉降(mm)", ["0,100", "2,98", "3,97", "3.5,96.5"]),
        ("Crown (mm),Convergence (%)", ["0,0", "2,0.02", "3,0.03", "3.5,0.035"]),
        ("Crown (mm),Ortsbrust,Abstand", ["0,1002,2", "2,1005,5", "3,1005,5", "3.5,1009,9"]),
    ],
)
def test_a_column_that_is_plainly_no_movement_raises_nothing(site, headings, rows):
    assert list(stored(site, dated(headings, *rows)).values()) == [[0, 2, 3, 3.5]]
    assert site.json("held") == site.json("alerts") == []


@pytest.mark.parametrize(
    ("heading", "values", "words"),
    [
        ("Crown change (mm)", TOTALS, "looks like totals"),
        ("Crown Δ (mm)", [0, 9, 40, 130], "looks like totals"),
        ("单日沉降(mm)", TOTALS, "levels off like totals"),
        ("Crown settlement (mm)", INCREMENTS, "dies away like increments"),
        ("Crown total (mm)", [512.3456, 512.3441, 512.3432], "looks like an elevation"),
        ("Crown elevation", [0, 3.1, 5.2], "is unlike one"),
    ],
)
def test_where_heading_and_values_disagree_it_asks(site, heading, values, words):
    assert words in site("import", site.file(dated(heading, *values)), expect=2).err
    assert site.values() == []


def test_increments_that_speed_up_are_stored_and_queried(site):
    assert "grows like totals" in import_messages(
        site, dated("Crown daily increment (mm)", 0, 1, 2, 4, 9, 20)
    )
    assert site.values() == [0, 1, 3, 7, 16, 36]


@pytest.mark.parametrize(
    "heading",
    [
        "Crown change to date (mm)",
        "Crown (mm), trigger 25 mm",
        "天端沈下(mm)(管理値50)",
        "Overall crown change (mm)",
    ],
)
def test_these_head_totals(site, heading):
    assert list(stored(site, dated(f'"{heading}"', *TOTALS)).values()) == [TOTALS]


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("Messtag,Querschnitt,Crown (mm)\n13.03.2024,K1+000,0\n14.03.2024,K1+000,2\n", []),
        (",Section,Crown (mm)\n2024-03-13,K1+000,0\n2024-03-14,K1+000,2\n", []),
        ("Tag,Section,Crown (mm)\n20240313,K1+000,0\n20240314,K1+000,2\n", []),
        (
            "Installed,Wann,Section,Crown "
            "(mm)\n2024-01-01,2024-03-13,K1+000,0\n2024-01-01,2024-03-14,K1+000,2\n",
            [],
        ),
        ("Day,Month,Year,Section,Crown (mm)\n13,3,2024,K1+000,0\n14,,,K1+000,2\n", []),
        ("a,b,c,Section,Crown (mm)\n2024,3,13,K1+000,0\n2024,3,14,K1+000,2\n", []),
        ("経過日数,断面,天端沈下(mm)\n0,K1+000,0\n1,K1+000,2\n", ["--start", "2024-03-13"]),
        ("t,Section,Crown (mm)\n3,K1+000,0\n4,K1+000,2\n", ["--start", "2024-03-10"]),
    ],
)
def test_the_time_is_found_by_its_values(site, content, options):
    site("import", site.file(content), *options)
    assert [(row["time"][:10], row["section"], row["value_mm"]) for row in site.json("export")] == [
        ("2024-03-13", "K1+000", 0),
        ("2024-03-14", "K1+000", 2),
    ]


def test_a_hint_is_given_only_where_it_can_work(site):
    def refusal(content):
        return site("import", site.file(content), expect=2).err

    assert "--start" in refusal("Section K1+000\nday,Crown (mm)\n0,0\n1,2\n2,3\n")
    assert "--time" not in refusal("Section K1+000\nWhen it was,Crown (mm)\nmon,0\ntue,2\nwed,3\n")
    assert "--kind" not in refusal(dated("Firste (mm),Ulme (mm)", "0,0", "2,1"))
    assert "--section" not in refusal(
        "Date,Crown (mm)\n2024-03-01,0\n2024-03-01,0\n2024-03-02,1\n2024-03-02,5\n"
    )


@pytest.mark.parametrize(("names", "key"), [(("7", "8"), "point"), (("左洞", "右洞"), "drive")])
def test_a_column_whose_values_repeat_at_each_time_tells_the_series_apart(site, names, key):
    rows = "".join(
        f"2024-03-0{day},{name},{day * size}\n" for day in (1, 2, 3) for size, name in enumerate(names, 1)
    )
    import_messages(site, "Section K1+000\nDate,Bolzen,Settlement (mm)\n" + rows)
    assert [[row["value_mm"] for row in site.json("export") if row[key] == name] for name in names] == [
        [1, 2, 3],
        [2, 4, 6],
    ]


def test_an_elevation_and_a_length_side_by_side_are_two_points(site):
    content = dated("Crown elevation (m),AB length (m)", "100.0000,10.0000", "99.9980,9.9950")
    assert list(stored(site, content).values()) == [[0, 2], [0, 5]]


def test_a_face_log_may_have_other_columns(site):
    rows = ["K1+002,35.5,IV,2", "K1+005,36.1,IV,3", "K1+007,38,V,2"]
    content = dated("Face chainage,Overburden (m),Grade,Round (m)", *rows).partition("\n")[2]
    assert "0 new readings, 3 face positions." in import_messages(site, content)
    assert site.json("alerts") == []


@pytest.mark.parametrize(
    ("headings", "rows"),
    [
        ("Top heading,Invert chainage", ["K1+030,K1+002", "K1+033,K1+002"]),
        ("掌子面里程,仰拱里程", ["K1+030,K1+002", "K1+033,K1+002"]),
        ("stage,face_chainage", ["top,K1+030", "invert,K1+002", "top,K1+033", "invert,K1+002"]),
        ("Phase,Face chainage", ["top,K1+030", "invert,K1+002", "top,K1+033", "invert,K1+002"]),
    ],
)
def test_a_face_log_has_a_row_or_a_column_for_each_stage(site, headings, rows):
    days = [1 + 2 * at // len(rows) for at in range(len(rows))]
    lines = [f"2024-03-0{day},{row}\n" for day, row in zip(days, rows, strict=True)]
    import_messages(site, f"Date,{headings}\n" + "".join(lines))
    with site.workspace.database.reading() as db:
        found = {stage: list(metres) for (_, stage), (_, metres) in load_face_logs(db).items()}
    assert found == {"top": [1030, 1033], "invert": [1002, 1002]}


def test_scores_of_the_face_are_no_settlements_whatever_the_options(site):
    content = "Datum,Station,Wasser,Klüftung\n2024-03-01,5,2,3\n2024-03-02,9,1,4\n2024-03-03,14,3,2\n"
    options = ["--kind", "settlement", "--unit", "mm", "--sign", "positive"]
    assert "log of the face" in site("import", site.file(content), *options, expect=2).err


@pytest.mark.parametrize("content", ["Unit: mm\n" + dated("Crown", 0, 1.5), dated("Crown", "0 mm", "1.5 mm")])
def test_a_unit_in_the_file_outranks_an_option(site, content):
    assert "outranks" in site("import", site.file(content), "--unit", "m").err
    assert site.values() == [0, 1.5]


def test_a_held_row_is_listed_once(site):
    import_messages(site, dated("Crown (mm),AB (mm)", "0,0", "x,y", "2,3"))
    (held,) = site.json("held")
    assert "'x'" in held["reason"] and "'y'" in held["reason"]


def written_by_a_program(fill, **options):
    with xlsxwriter.Workbook(content := io.BytesIO(), options) as book:
        fill(book)
    return content.getvalue()


def add_sheet(book, name, section, values):
    sheet = book.add_worksheet(name)
    sheet.write_row(0, 0, ["Date", "Section", "Crown (mm)"])
    for row, value in enumerate(values, 1):
        sheet.write_row(row, 0, [44_000 + row, section, value])
    return sheet


def test_a_hidden_sheet_adds_only_what_no_other_has(site):
    def fill(book):
        add_sheet(book, "now", "K1+000", [0, 9])
        add_sheet(book, "old", "K1+000", [0, 1, 2]).hide()
        add_sheet(book, "finished", "K0+900", [0, 4]).hide()

    assert import_messages(site, written_by_a_program(fill)).count("is hidden") == 2
    assert sorted(site.values()) == [0, 0, 4, 9]


def test_formulas_that_were_never_calculated_are_not_zeros(site):
    content = written_by_a_program(lambda book: add_sheet(book, "a", "K1+000", [0, "=3+4"]))
    assert "has no result" in import_messages(site, content)
    assert site.values() == [0]


@pytest.mark.parametrize(("from_1904", "day"), [(False, "2020-06-19"), (True, "2024-06-20")])
def test_date_numbers_follow_the_workbooks_own_count(site, from_1904, day):
    import_messages(
        site, written_by_a_program(lambda book: add_sheet(book, "a", "K1+000", [0]), date_1904=from_1904)
    )
    assert site.json("export")[0]["time"][:10] == day


def test_one_unclear_sheet_leaves_the_others_to_be_stored(site):
    def sheet(heading):
        return [["Date", heading], [date(2024, 3, 1), 0], [date(2024, 3, 2), 2]]

    assert "sheet 'K1+010', row 1" in import_messages(
        site, workbooks.xlsx({"K1+000": sheet("Crown (mm)"), "K1+010": sheet("Crown")})
    )
    assert site.values() == [0, 2] and site.alerts("import")[0]["level"] == "warning"


def zipped(name):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr(name, "text")
    return content.getvalue()


@pytest.mark.parametrize(
    ("content", "what"),
    [
        (b"%PDF-1.7\n", "a PDF document"),
        (zipped("word/document.xml"), "a Word document"),
        (zipped("today.csv"), "a zip archive"),
        ('"GROUP","PROJ"\n"HEADING","PROJ_ID"\n', "an AGS4"),
        ("<html><table>", "a web page"),
        ("110001+00000001 21.322+03496940 22.322+09364360 31..00+00030485 \n", "only angles and distances"),
        ("Date,Section,Crown (mm)\n", "holds no readings"),
    ],
    ids=range(7),
)
def test_a_file_that_gives_nothing_is_named_and_refused(site, content, what):
    assert what in site("import", site.file(content), expect=2).err


@pytest.mark.parametrize(
    ("encoding", "point"), [("cp949", "좌측벽 천단"), ("cp1251", "свод тоннеля"), ("gb18030", "左墙拱脚")]
)
def test_other_code_pages_are_read_or_asked_for(site, encoding, point):
    path = site.file(
        f"time,section,point,kind,value_mm\n2024-03-01,K1+000,{point},crown,0\n".encode(encoding)
    )
    if (done := site("import", path, expect=None)).status:
        assert f"--encoding {encoding}" in done.err
        site("import", path, "--encoding", encoding)
    assert site.json("export")[0]["point"] == point


def twice_a_day(headings, first, second, values=(0, 4.6, 8.5, 11.8)):
    rows = [f"2024-03-0{1 + at // 2},{(first, second)[at % 2]},{mm}\n" for at, mm in enumerate(values)]
    return f"Section K1+000\nDate,{headings}\n" + "".join(rows)


@pytest.mark.parametrize(("heading", "hour"), [("Time", "16:30"), ("Time (UTC)", "01:30")])
def test_a_time_of_day_may_lack_its_colon_and_may_be_in_utc(site, heading, hour):
    assert list(stored(site, twice_a_day(f"{heading},Crown (mm)", "0800", "1630")).values()) == [
        [0, 4.6, 8.5, 11.8]
    ]
    assert site.json("export")[1]["time"][11:16] == hour


@pytest.mark.parametrize(("heading", "names"), [("时段", ("上午", "下午")), ("Schicht", ("Früh", "Spät"))])
def test_the_shifts_of_a_day_are_no_points(site, heading, names):
    assert list(stored(site, twice_a_day(f"{heading},Crown (mm)", *names)).values()) == [[0, 8.5]]
    assert len(site.json("held")) == 2


def test_japanese_stations_are_sections(site):
    content = twice_a_day("測点,天端沈下(mm)", "No.62+10", "No.63+10", [0, 0, 4, 2]).partition("\n")[2]
    assert stored(site, content) == {"No.62+10 天端沈下 crown": [0, 4], "No.63+10 天端沈下 crown": [0, 2]}


@pytest.mark.parametrize("heading", ["Item", "Parameter"])
def test_rows_of_another_quantity_are_held_and_the_rest_is_stored(site, heading):
    content = twice_a_day(f"{heading},Value (mm)", "Crown settlement", "Bolt load", [0, 0, 4, 55])
    assert list(stored(site, content).values()) == [[0, 4]]
    assert len(site.json("held")) == 2


@pytest.mark.parametrize(
    ("others", "words"),
    [([95, 90, 88, 81], "far from zero"), ([120] * 4, "like limits"), ([12] * 4, "like limits")],
)
def test_a_column_with_a_word_for_its_name_and_no_zero_is_asked_about(site, twin, others, words):
    rows = [f"{mm},{other}" for mm, other in zip([0, 2, 3, 3.5], others, strict=True)]
    assert list(stored(site, dated("Crown (mm),Rest settlement (mm)", *rows)).values()) == [[0, 2, 3, 3.5]]
    assert words in site.json("held")[0]["reason"]
    if len(set(others)) == 1:  # a place on the wall is a point, though it is at rest
        assert others in stored(twin, dated("Crown (mm),Left shoulder settlement (mm)", *rows)).values()


@pytest.mark.parametrize(
    ("headings", "rows", "expected"),
    [
        ("Crown (mm),Invert settlement (mm)", ["0,0", "2,2", "3,1", "4,1"], [[0, 2, 3, 4], [0, 2, 1, 1]]),
        (
            "拱顶左(mm),拱顶右(mm),平均(mm)",
            ["0,0,0", "4,2,3", "6,5,5.5", "9,6,7.5"],
            [[0, 4, 6, 9], [0, 2, 5, 6]],
        ),
        (
            "本次下沉(mm),周边收敛(mm),拱顶累计下沉(mm)",
            ["0,0,0", "3.5,2,3.5", "2.1,3,5.6", "1.2,5,6.8"],
            [[0, 3.5, 5.6, 6.8], [0, 2, 3, 5]],
        ),
        ("Chord length (m)", [11.234, 11.2317, 11.2301], [[0, 2.3, 3.9]]),
        (
            "后视(m),前视(m),拱顶高程(m)",
            ["1.3312,-3.2104,104.5416", "1.4478,-3.0918,104.5396", "1.2035,-3.3351,104.5386"],
            [[0, 2, 3]],
        ),
        ("Chord reading 1 (m),Chord reading 2 (m)", ["8.5001,8.5001", "8.4971,0"], [[0, 3]]),
    ],
)
def test_ordinary_sheets_are_read_with_no_question(site, headings, rows, expected):
    assert sorted(stored(site, dated(headings, *rows)).values()) == sorted(expected)
    assert site.json("held") == site.json("alerts") == []


def test_whole_increments_that_quicken_are_stored(site):
    assert list(stored(site, dated("Crown increment (mm)", 0, 1, 1, 2, 2, 2)).values()) == [
        [0, 1, 2, 4, 6, 8]
    ]


def test_steady_increments_under_an_unknown_heading_are_queried(site):
    said = site("import", site.file(dated("Zuwachs (mm)", 0, 3.1, 3.4, 2.9, 3.3)), "--kind", "crown").err
    assert "does not grow like totals" in said


def daily(headings, *rows):
    return f"Crown settlement report 2024-03-20\nChainage,{headings}\n" + "".join(
        f"K1+0{at}0,{row}\n" for at, row in enumerate(rows)
    )


@pytest.mark.parametrize(
    "content",
    [
        daily("Installed,Total (mm)", "2024-02-02,20.5", "2024-02-15,15.3"),
        daily("Total (mm),控制值(mm)", "20.5,100", "15.3,100"),
        daily("Today (mm),Total (mm)", "0.4,20.5", "1.1,15.3"),
        daily("前回値(mm),今回値(mm),差(mm)", "20.1,20.5,0.4", "14.2,15.3,1.1").replace("Chainage", "測点"),
        "单位:0.1mm\n" + daily("Total", "205", "153"),
    ],
)
def test_a_daily_sheet_gives_each_section_its_total_of_that_day(site, content):
    assert list(stored(site, content).values()) == [[20.5], [15.3]]
    assert {row["time"][:10] for row in site.json("export")} == {"2024-03-20"} and site.json("held") == []


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (daily("Yesterday (mm),Today (mm)", "20.1,20.5", "14.2,15.3"), "may be a total or an increment"),
        (dated("Crown (mm)", 60, 56.9, 54.3, 52.5, 51.1), "only falls"),
        (dated("Chainage,Crown overbreak (mm)", "K1+250,142", "K1+253,44", "K1+256,85"), "log of the face"),
        ("日期,断面,拱顶下沉(mm)\n11.5,K1+000,0\n11.6,K1+000,2\n11.7,K1+000,3\n", "no column gives them"),
    ],
)
def test_what_cannot_be_told_from_the_file_is_asked(site, content, words):
    assert words in site("import", site.file(content), expect=2).err


@pytest.mark.parametrize("days", ["0,3.1,2.6", "0,3.1,5.7"])
def test_a_total_beside_a_column_a_day_says_what_the_days_hold(site, days):
    content = f"Crown settlement (mm)\nSection,2024-03-01,2024-03-02,2024-03-03,Total\nK1+000,{days},5.7\n"
    assert list(stored(site, content).values()) == [[0, 3.1, 5.7]] and site.json("held") == []
