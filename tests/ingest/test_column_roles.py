"""The values of a column decide what it is, and every column has an outcome."""

import pytest

from tests.support.imports import dated, import_messages, stored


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
    messages = import_messages(site, content)
    assert "column C (Crown (mm)): Crown (crown), totals in mm; positive is closing" in messages
    assert "Unexplained: column H (Foo)" in messages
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


def test_a_hint_is_given_only_where_it_can_work(site):
    def refusal(content):
        return site("import", site.file(content), expect=2).err

    assert "--start" in refusal("Section K1+000\nday,Crown (mm)\n0,0\n1,2\n2,3\n")
    assert "--time" not in refusal("Section K1+000\nWhen it was,Crown (mm)\nmon,0\ntue,2\nwed,3\n")
    assert "--kind" not in refusal(dated("Firste (mm),Ulme (mm)", "0,0", "2,1"))
    assert "--section" not in refusal(
        "Date,Crown (mm)\n2024-03-01,0\n2024-03-01,0\n2024-03-02,1\n2024-03-02,5\n"
    )


def test_an_elevation_and_a_length_side_by_side_are_two_points(site):
    content = dated("Crown elevation (m),AB length (m)", "100.0000,10.0000", "99.9980,9.9950")
    assert list(stored(site, content).values()) == [[0, 2], [0, 5]]


@pytest.mark.parametrize("content", ["Unit: mm\n" + dated("Crown", 0, 1.5), dated("Crown", "0 mm", "1.5 mm")])
def test_a_unit_in_the_file_outranks_an_option(site, content):
    assert "outranks" in site("import", site.file(content), "--unit", "m").err
    assert site.values() == [0, 1.5]


def test_a_held_row_is_listed_once(site):
    import_messages(site, dated("Crown (mm),AB (mm)", "0,0", "x,y", "2,3"))
    (held,) = site.json("held")
    assert "'x'" in held["reason"] and "'y'" in held["reason"]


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
