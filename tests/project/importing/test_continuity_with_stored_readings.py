"""A file is checked against the readings and targets that are already stored."""

from tests.support import workbooks
from tests.support.imports import TITLE, dated, import_messages
from tests.support.readings import series


def test_sheets_that_take_turns_at_a_point_are_reported(site):
    assert "takes turns" in import_messages(
        site, workbooks.twin_tubes(("A", "B"), "Section K1+000"), "twins.xlsx"
    )


def test_a_row_that_leaves_the_workbook_is_reported(site):
    import_messages(site, dated("Crown change (mm)", 0, 6) + "2024-03-13,5\n", "book.csv")
    assert "2024-03-13 00:00 is no longer in this file" in import_messages(
        site, dated("Crown change (mm)", 0, 6, 5), "book.csv"
    )


def test_a_daily_total_is_checked_against_the_stored_elevation(site):
    headings = TITLE + "Date,Crown elevation (m),Crown total (mm)\n"
    import_messages(site, headings + "2024-03-01,100.000,0\n")
    assert "raw value has" not in import_messages(site, headings + "2024-03-02,99.998,2\n")
    assert "moved 27.0 mm since the reading before, and the total 0.9" in import_messages(
        site, headings + "2024-03-03,99.971,2.9\n"
    )


def test_a_first_elevation_after_totals_says_that_it_measures_nothing(site):
    site.load(series([0, 5]))
    assert "is not measured" in import_messages(site, TITLE + "Date,Crown elevation (m)\n2024-03-04,99.901\n")


def test_a_target_replaced_on_the_day_of_its_undated_zero(site):
    import_messages(site, dated("Crown (mm)", 0, 20, 30, 0, 5))
    import_messages(site, "time,section,event\n2024-03-04 07:00,K1+000,target_replaced\n")
    assert site.values() == [0, 20, 30, 30, 35]
    assert "no point 'G1'" in import_messages(
        site, "time,section,event,point\n2024-03-05,K1+000,target_replaced,G1\n"
    )
