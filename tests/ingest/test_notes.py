"""Titles, notes and rows that stand beside the readings are not taken for more than they say."""

from datetime import date

import pytest

from tests.support import workbooks
from tests.support.imports import dated, import_messages, stored

CROWN = [0, 4.6, 8.5, 11.8]
DAYS = [date(2024, 3, day) for day in range(1, 9)]


def sheet(values, days=DAYS):
    return [["Date", "Crown (mm)"], *zip(days, values, strict=False)]


@pytest.mark.parametrize(
    "note",
    [
        "拱顶下沉负责人：王工",
        "天端沈下 請負者：某建設",
        "结论：本周拱顶下沉为正常变形，收敛负荷小",
        "注：下沉出现负值时应复测",
        "Note: no negative settlement was observed",
    ],
)
def test_other_words_are_no_note_on_the_sign(site, note):
    assert list(stored(site, f"{note}\n" + dated("Crown (mm)", *CROWN)).values()) == [CROWN]


@pytest.mark.parametrize("note", ["上抬为正下沉为负", "负值表示下沉", "沈下を負とする", "下沉取负号"])
def test_a_note_on_the_sign_is_followed(site, note):
    assert list(stored(site, f"{note}\n" + dated("Crown (mm)", *(-mm for mm in CROWN))).values()) == [CROWN]


def test_a_note_that_the_values_speak_against_is_queried(site):
    import_messages(site, "Settlement is negative\n" + dated("Crown (mm)", *CROWN))
    assert "opens or heaves" in site.alerts("import")[0]["reason"]


def test_a_note_may_give_each_kind_its_own_unit(site):
    content = "注：拱顶下沉单位为cm，周边收敛单位为mm\n" + dated("拱顶下沉,周边收敛", "0,0", "0.5,3")
    assert list(stored(site, content, "--unit", "mm").values()) == [[0, 5], [0, 3]]


def test_a_total_that_a_formula_carries_down_is_no_reading(site):
    content = dated("本次下沉(mm),累计下沉(mm)", "0,0", "2,2", "0,2", "6,8", ",8", ",8")
    assert list(stored(site, content).values()) == [[0, 2, 2, 8]]


def test_a_forecast_is_not_stored_as_readings(site, twin):
    forecast = [0, 4.4, 8.3, 11.9, 14, 15]
    sheets = {"K1+000预测": sheet(forecast), "K1+000": sheet(CROWN)}
    assert list(stored(site, workbooks.xlsx(sheets), name="a.xlsx").values()) == [CROWN]
    sheets = {"K1+000": [*sheet(CROWN), ["Forecast from here on"], *sheet(forecast)[5:]]}
    assert list(stored(twin, workbooks.xlsx(sheets), name="a.xlsx").values()) == [CROWN]
    assert len(twin.json("held")) == 2


@pytest.mark.parametrize(("last_mm", "held"), [(11.8, 0), (25.0, 1)])
def test_an_undated_sheet_is_a_summary_only_if_it_repeats_the_totals(site, last_mm, held):
    sheets = {"All": [["Section", "Crown total (mm)"], ["K1+000", last_mm]], "K1+000": sheet(CROWN)}
    assert list(stored(site, workbooks.xlsx(sheets), name="a.xlsx").values()) == [CROWN]
    assert len(site.json("held")) == held


def test_a_row_of_means_is_no_point(site):
    rows = [f"2024-03-0{day},{name},{mm}" for day, mm in ((1, 0), (2, 3)) for name in ("C1", "C2", "Average")]
    content = "\n".join(["Section K1+000", "Date,Point,Settlement (mm)", *rows, ""])
    assert list(stored(site, content)) == ["K1+000 C1 settlement", "K1+000 C2 settlement"]
    assert site.json("held") == []


def test_a_total_is_compared_with_its_own_points_last_and_not_with_the_row_above(site):
    rows = ["01,K1+250,0,0", "01,K1+260,0,0", "02,K1+250,8,8", "02,K1+260,,8"]
    content = "Date,Section,Crown increment (mm),Crown total (mm)\n" + "".join(f"2024-03-{r}\n" for r in rows)
    assert list(stored(site, content).values()) == [[0, 8], [0, 8]]


def test_a_total_typed_in_the_first_row_without_its_elevation_is_stored(site):
    content = "Section,Crown elevation (m),Crown total (mm)\nK1+250,,35\nK1+260,100.1234,4\n"
    assert list(stored(site, content, name="2024-03-02.csv").values()) == [[35], [4]]


@pytest.mark.parametrize(
    "content",
    [
        dated("AB length (m),AB increment (mm)", "10.5000,0", "10.4980,2", "10.4970,1", ",11"),
        dated("Chord reading 1 (m),Chord reading 2 (m)", "8.5001,8.5001", "8.4971,8.4972", "8.4961,8.9461"),
        "Section,Point,2024-05-01,2024-05-02,2204-05-03\nK1+250,crown,0,1,2\n",
    ],
)
def test_a_reading_that_cannot_be_used_is_held(site, content):
    site("import", site.file(content), "--unit", "mm")
    assert len(site.json("held")) == 1 and max(site.values()) < 4


@pytest.mark.parametrize("row", ["2024-03-03,,36.9", "2024-03-03;08:00;36.9", '"2024-03-03,08:00,36.9"'])
def test_a_value_in_the_wrong_cell_is_held(site, row):
    import_messages(site, dated("Crown (mm)", 0, 1.5) + f"{row}\n2024-03-04 rain stopped work\n")
    assert site.values() == [0, 1.5] and len(site.json("held")) == 1


def test_a_row_on_a_sheet_with_no_headings_is_queried(site):
    import_messages(site, workbooks.xlsx({"K1+000": sheet(CROWN), "Sheet1": [[DAYS[4], 36.9]]}), "a.xlsx")
    assert "no table was recognised" in site.alerts("import")[0]["reason"]


@pytest.mark.parametrize(
    "rows",
    [
        [["Section", *DAYS[:2], "本日"], ["K1+000", 0, 1.5, 36.1]],
        [*sheet([0]), [DAYS[1], 1.5, None, DAYS[2], 36.1]],
        [["Date", "Crown (mm)", "Remarks"], [DAYS[0], 0], [DAYS[1], 1.5], [DAYS[2], None, "crown 36.1"]],
    ],
    ids=["a day with no date", "beside the table", "in the remarks"],
)
def test_todays_reading_in_the_wrong_place_is_held(site, rows):
    site("import", site.file(workbooks.xlsx({"K1+000": rows}), "a.xlsx"), "--unit", "mm", "--kind", "crown")
    assert site.values() == [0, 1.5] and len(site.json("held")) == 1
