"""A book of increments, with totals typed between its rows."""

import pytest

from tests.support.readings import at

BOOK = {0: 0, 1: 4, 2: 3, 3: 1.5}  # by day; the total is 8.5


def book(site, later):
    rows = [f"{at(day)},K1+000,crown,{mm}" for day, mm in (BOOK | later).items()]
    text = "\n".join(["Time,Section,Point,Crown settlement increment (mm)", *rows])
    return site("import", site.file(text, "book.csv")).err


@pytest.mark.parametrize(
    ("typed", "later", "total_mm"),
    [
        ({4.1: 8.8, 4.2: 8.9}, {4: 15, 5: 1, 6: 1}, 25.5),  # the book has a movement that the typed lack
        ({4.375: 14.8}, {4: 0.3, 4.42: 6, 5: 0.3}, 15.1),  # it has the typed survey as a second row
        ({4: 8.8, 4.3: 14.8}, {4: 0.3, 5: 6.5, 6: 0.3}, 15.6),  # it lacks a re-reading
        ({4: 14.5}, {5: 0.5}, 15),  # it skips a day that was typed instead
    ],
)
def test_no_movement_is_lost_or_counted_twice_and_the_doubt_is_told(site, typed, later, total_mm):
    book(site, {})
    for day, mm in typed.items():
        site("add", "K1+000", "crown", mm, "--time", at(day))
    assert "so the total may be" in book(site, later)
    assert site.values()[-1] == pytest.approx(total_mm)


@pytest.mark.parametrize("typed_first", [True, False])
def test_a_corrected_increment_reaches_the_later_totals(site, typed_first):
    book(site, {} if typed_first else {4: 1.2})
    site("add", "K1+000", "crown", "9.7", "--time", at(3.96 if typed_first else 4.04))
    book(site, {4: 1.2})
    book(site, {4: 12, 5: 0.5})
    assert site.values()[-1] == pytest.approx(21)
