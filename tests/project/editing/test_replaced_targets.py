"""After a target was replaced, each typed or imported number counts from the right zero."""

import pytest

from tests.support.dropped_files import import_chord_book
from tests.support.readings import at, series
from tests.support.visitor import Visitor


@pytest.fixture
def rezeroed(site):
    site.load(series([0, 10, 16, 18.8, 0]))
    message = site("rezero", "K1+000", "crown", "--time", at(3.5), "--why", "blasted").err
    assert "2024-03-05 08:00 is the new target's zero" in message and "now 18.8 mm" in message
    return site


@pytest.mark.parametrize(
    ("typed", "total_mm", "message"),
    [
        (["19.5"], 19.5, "taken as the total"),
        (["0.7"], 19.5, "so the total is 19.5 mm"),
        (["35"], 53.8, "so the total is 53.8 mm"),
        (["12"], 30.8, "so the total is 30.8 mm"),
        (["19.5", "--zero", "new"], 38.3, "so the total is 38.3 mm"),
        (["12", "--zero", "first"], 12, "taken as the total"),
    ],
)
def test_a_typed_reading_says_which_zero_applies(rezeroed, typed, total_mm, message):
    assert message in rezeroed("add", "K1+000", "crown", *typed, "--time", at(5)).err
    assert rezeroed.values()[-1] == pytest.approx(total_mm)


def test_a_value_between_the_two_zeros_is_asked_about(rezeroed):
    rezeroed("add", "K1+000", "crown", "19.5", "--time", at(5))
    assert "--zero" in rezeroed("add", "K1+000", "crown", "12", "--time", at(6), expect=2).err
    assert len(rezeroed.values()) == 6


def test_a_collapse_counted_from_the_new_target_never_passes_for_the_total(rezeroed):
    for day, value in ((5, "0.5"), (6, "19")):
        rezeroed("add", "K1+000", "crown", value, "--time", at(day))
    rezeroed.load(series([38], [7]))
    assert rezeroed.values()[-2:] == pytest.approx([37.8, 56.8])


def test_with_a_small_total_every_number_counts_from_the_new_target(site):
    site.load(series([0, 2, 3]))
    site("rezero", "K1+000", "crown", "--time", at(2.5), "--why", "hit")
    for day, value in enumerate(["0", "2.2", "4.5"], 3):
        site("add", "K1+000", "crown", value, "--time", at(day))
    assert site.values()[-3:] == pytest.approx([3, 5.2, 7.5])


@pytest.mark.parametrize("typed", [[], ["0"], ["0", "19.5"]])
def test_a_workbook_that_carries_the_total_on_is_not_counted_twice(site, typed):
    before = series([0, 10, 16, 18.8])
    site.load(before)
    site("rezero", "K1+000", "crown", "--time", at(3.5), "--why", "hit")
    for day, value in enumerate(typed, 4):
        site("add", "K1+000", "crown", value, "--time", at(day))
    for later in ([19.5, 32], [19.5, 32, 33]):
        site.load(before, series(later, range(5, 5 + len(later))), name="book.csv")
        assert site.values()[-len(later) :] == pytest.approx(later)
    site.load(series([34], [8]))
    assert site.values()[-1] == pytest.approx(34)


def test_a_workbook_with_the_zero_and_then_totals_agrees_with_what_was_typed(rezeroed):
    rezeroed("add", "K1+000", "crown", "19.5", "--time", at(5))
    rezeroed.load(series([0, 10, 16, 18.8, 0, 19.5, 20.1]))
    assert rezeroed.values()[-3:] == pytest.approx([18.8, 19.5, 20.1])


def test_an_undated_elevation_on_the_day_of_the_replacement_is_the_new_targets(site):
    levels = ["512.3450", "512.3350", "512.3306", "512.3340", "512.3260"]
    lines = [
        "Date,Section,Point,Elevation (m)",
        *(f"2024-03-0{n + 1},K1+000,G1,{z}" for n, z in enumerate(levels)),
    ]
    site("import", site.file("\n".join(lines[:4])))
    site("rezero", "K1+000", "G1", "--time", "2024-03-04 07:00", "--why", "hit")
    for _ in range(2):
        site("import", site.file("\n".join(lines)))
        assert site.values() == pytest.approx([0, 10, 14.4, 14.4, 22.4])


def test_a_typed_total_leaves_the_new_targets_readings_as_they_were(rezeroed):
    rezeroed("add", "K1+000", "crown", "19.5", "--time", at(5))
    rezeroed.load(series([1.0], [6]))
    assert rezeroed.values()[-3:] == pytest.approx([18.8, 19.5, 19.8])


def test_a_total_typed_straight_after_rezero_keeps_its_movement(site):
    site.load(series([0, 10, 16, 18.8]))
    assert "the total is 18.8 mm" in site("rezero", "K1+000", "crown", "--time", at(3.5), "--why", "hit").err
    site("add", "K1+000", "crown", "19.5", "--time", at(4))
    assert site.values()[-1] == pytest.approx(19.5)


def test_a_replacement_that_is_recorded_late_says_what_it_takes_away(site):
    site.load(series([0, 5, 9.2, 24.2, 25.5]))
    fields = {"section": "K1+000", "kind": "target_replaced", "why": "hit", "time": at(2.5), "page": "/"}
    assert "falls from 25.5 to 10.5 mm" in Visitor(site).post("/events", **fields).text
    assert site.values()[-1] == 25.5
    assert (
        "falls from 25.5 to 10.5" in site("rezero", "K1+000", "crown", "--time", at(2.5), "--why", "hit").err
    )


def test_after_a_typed_zero_a_step_off_the_trend_counts_from_that_zero(site):
    before = series([0, 7, 8.7, 9, 9.2])
    site.load(before)
    site("rezero", "K1+000", "crown", "--time", at(4.9), "--why", "hit")
    site("add", "K1+000", "crown", "0", "--time", at(5))
    assert "for a total of 21.2 mm" in site.load(before, series([12, 13], [6, 7])).err
    assert site.values()[-2:] == pytest.approx([21.2, 22.2])


def test_each_of_two_replacements_is_judged_by_itself(site):
    book = [0, 5, 8, 8.7, 9.2, 0, 15]
    for count, replaced_d in ((3, 2.5), (5, 4.5)):
        site.load(series(book[:count]), name="book.csv")
        site("rezero", "K1+000", "crown", "--time", at(replaced_d), "--why", "hit")
    site.load(series(book), name="book.csv")
    assert site.values() == pytest.approx([0, 5, 8, 8.7, 9.2, 9.2, 24.2]) and site.json("held") == []


def test_an_increment_across_a_replacement_and_a_leaping_length_are_named(site, twin):
    import_chord_book(site, "Convergence increment (mm)", [0, 5, 3])
    site("rezero", "K1+000", "AB", "--time", "2024-03-03 12:00", "--why", "hit")
    assert "15.0 mm is not in the total" in import_chord_book(
        site, "Convergence increment (mm)", [0, 5, 3, 15]
    )
    assert "If the target was replaced" in import_chord_book(
        twin, "Length (m)", ["11.000", "10.995", "11.300", "11.298"]
    )


def test_excluding_a_new_targets_zero_says_what_becomes_of_the_total(rezeroed):
    rezeroed.load(series([15, 15.5], [5, 6]))
    assert "goes from 34.3 to 19.3 mm" in rezeroed("exclude", 5, "--why", "doubtful").err
