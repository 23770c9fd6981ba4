"""A survey that is typed first, and then arrives in the workbook."""

import pytest

from tests.support.dropped_files import import_chord_book
from tests.support.readings import at, series


def test_the_workbooks_length_supersedes_a_typed_zero(site):
    lengths = ["11.0000", "10.9950", "10.9908", "11.0500", "11.0350"]
    import_chord_book(site, "Length (m)", lengths[:3])
    site("rezero", "K1+000", "AB", "--time", "2024-03-04 06:00", "--why", "hit")
    site("add", "K1+000", "AB", "0", "--time", "2024-03-04 08:00")
    for _ in range(2):
        import_chord_book(site, "Length (m)", lengths)
        assert site.values() == pytest.approx([0, 5, 9.2, 9.2, 24.2])


def test_a_survey_that_was_both_typed_and_imported_outlives_either_undoing(site):
    heading = "Convergence increment (mm)"
    import_chord_book(site, heading, [0, 5, 3])
    site("add", "K1+000", "AB", "12", "--time", "2024-03-04 07:30")
    import_chord_book(site, heading, [0, 5, 3, 4, 1])
    site("undo", 2, "--why", "twice")
    assert site.values() == [0, 5, 8, 12, 13]
    import_chord_book(site, heading, [0, 5, 3, 4, 1])
    site("undo", 2, "--restore", "--why", "trial")
    assert site.values() == [0, 5, 8, 12, 13]
    site("undo", 3, "--why", "trial")
    assert site.values() == [0, 5, 8, 12]


def test_a_later_survey_of_the_day_does_not_replace_the_one_that_was_typed(site):
    site.load(series([0, 2]))
    site("add", "K1+000", "crown", "3", "--time", at(2.02))
    for day, mm in ((2, 3), (2.25, 3.5)):
        site.load(series([mm], [day]))
    assert site.values() == [0, 2, 3, 3.5]
