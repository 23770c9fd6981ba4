"""Rows, columns and titles in which a movement could go unnoticed."""

from datetime import date

import pytest

from tests.support import workbooks
from tests.support.imports import dated, import_messages, stored


@pytest.mark.parametrize(
    ("headings", "lines"),
    [
        ("Crown change (mm),Crown total (mm)", ["0,0", "2,2", "30,"]),
        ("Crown elevation (m),Crown change (mm)", ["100.000,0", "99.998,2", ",30"]),
        ("Crown elevation (m),Crown total (mm)", ["100.000,0", "99.998,2", ",45*"]),
        ("Crown elevation (m),Crown total (mm)", ["100.000,0", "99.998,2", ",600"]),
        ("Foresight (m),Crown elevation (m)", ["1.5,100.000", "1.502,99.998", ",99.951"]),
        ("Point,X (m),Y (m),Z (m)", ["G,1,2,100", "G,1,2,99.998", "G,#N/A,#N/A,#N/A"]),
    ],
)
def test_a_row_whose_main_cell_is_blank_is_held(site, headings, lines):
    assert "Held: row 5" in import_messages(site, dated(headings, *lines))
    assert site.values() == [0, 2] and len(site.alerts("import")) == 1


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (
            dated("Crown (mm),Sidewall", "0,", "1,", "2,0", "3,35"),
            "(Sidewall) holds numbers that nothing explains",
        ),
        (dated("Crown (mm)", 0, "NaN", "N/A", 3), "no value in 2 rows"),
        (
            dated("Initial elevation (m),Crown elevation (m)", "100,100", "100,99.971", "99.5,99.5"),
            "new zero",
        ),
        (dated("Crown (mm)", 0, 2) + "K1+012 bench mucked out\n2024-03-03,9\n", "stored as K1+000"),
        (
            dated("Survey date,Crown (mm)", "2024-02-01,0", "2024-02-02,1"),
            "column B (Survey date) and column A",
        ),
        (dated("Crown change (mm)", 0, 3) + "2024-03-02,3\n", "row 4 already has a value"),
        (
            workbooks.xlsx(
                {"K1+000": [["Date", "Crown (mm)"], *([date(2024, 3, d), d, 9 * d] for d in (1, 2, 3))]}
            ),
            "column C holds numbers that nothing explains",
        ),
    ],
    ids=range(7),
)
def test_what_is_in_doubt_is_reported(site, content, words):
    assert words in import_messages(site, content)


@pytest.mark.parametrize("remark", ["Bench excavated to K1+012", "仰拱施工至K1+012"])
def test_a_remark_starts_no_section(site, remark):
    assert stored(site, dated("Crown (mm)", 0, 2) + f"{remark}\n2024-03-03,9\n") == {
        "K1+000 Crown crown": [0, 2, 9]
    }


@pytest.mark.parametrize("note", ["Overburden (m): 35", "Bolts (m): 4", "Chainages in m"])
def test_the_unit_of_another_figure_is_not_the_readings(site, note):
    content = f"{note}\n" + dated("Crown", 0, 1.2)
    assert "unit" in site("import", site.file(content), expect=2).err


@pytest.mark.parametrize("names", [("ZK1+000", "YK1+000"), ("左洞", "右洞"), ("Northbound", "Southbound")])
def test_twin_tubes_stay_apart(site, names):
    import_messages(site, workbooks.twin_tubes(names, "Section K1+000"), "twins.xlsx")
    assert len({(row.get("drive"), row["section"]) for row in site.json("export")}) == 2


def test_a_drive_written_once_holds_for_the_rows_below(site):
    lines = [
        "Left,2024-03-01,K1+000,0",
        ",2024-03-02,K1+000,1",
        "Right,2024-03-01,K1+000,0",
        ",2024-03-03,K1+000,9",
    ]
    import_messages(site, "\n".join(["Drive,Date,Section,Crown (mm)", *lines]))
    assert [row["value_mm"] for row in site.json("export") if row["drive"] == "Right"] == [0, 9]
