"""The columns of times, sections, points and drives are found by their values."""

from datetime import date, time

import pytest

from tests.support import workbooks
from tests.support.imports import import_messages, stored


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


def test_separate_date_and_time_cells(site):
    rows = [["Date", "Time", "Section", "Crown (mm)"], [date(2023, 5, 1), time(8, 30), 1000, 0]]
    site("import", site.file(workbooks.xlsx({"a": rows})))
    assert site.json("export")[0]["time"] == "2023-05-01T08:30:00+09:00"
