"""A reading that was typed, and later arrives in the workbook, counts once."""

import pytest


def import_workbook(site, values):
    rows = [f"2024-03-0{day + 1},K1+000,crown,crown,{mm}" for day, mm in enumerate(values)]
    return site("import", site.file("\n".join(["time,section,point,kind,value_mm", *rows]), "book.csv")).err


def test_a_day_that_was_typed_and_then_comes_in_the_workbook_does_not_confirm_itself(site):
    import_workbook(site, [0, 1, 2])
    site("add", "K1+000", "crown", "13", "--time", "2024-03-04 09:00")
    assert "not stored twice: 1" in import_workbook(site, [0, 1, 2, 13])
    site("run", "--as-of", "2024-03-04 12:00")
    assert site.values() == [0, 1, 2, 13] and site.json("status")[0]["level"] == "warning"


def test_a_workbook_that_disagrees_with_the_typed_day_takes_nothing_away(site):
    import_workbook(site, [0, 1, 2])
    site("add", "K1+000", "crown", "13", "--time", "2024-03-04 09:00")
    assert "differs by 10.0 mm" in import_workbook(site, [0, 1, 2, 3])
    assert site.values() == [0, 1, 2, 3, 13]


@pytest.mark.parametrize(("typed_mm", "later"), [(22.4, [22.9, 23.2]), (17.4, [25.4, 26])])
def test_typing_a_survey_first_changes_no_level_once_the_book_has_it(site, twin, typed_mm, later):
    for project in (site, twin):
        import_workbook(project, [7, 8.5, 9.2, 9.4])
    site("add", "K1+000", "crown", typed_mm, "--time", "2024-03-05 17:00")
    for project in (site, twin):
        import_workbook(project, [7, 8.5, 9.2, 9.4, typed_mm, *later])
        project("run", "--as-of", "2024-03-07 12:00")
    assert site.json("export") == twin.json("export")
    assert [a["level"] for a in site.alerts("rate")] == [a["level"] for a in twin.alerts("rate")]
