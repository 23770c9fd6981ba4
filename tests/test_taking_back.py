"""Replaced targets, and changes by hand that are themselves taken back."""

import pytest

from tests.making import at, series


@pytest.fixture
def rezeroed(site):
    site.load(series([0, 10, 16, 18.8, 0]))
    told = site("rezero", "K1+000", "crown", "--time", at(3.5), "--why", "blasted").err
    assert "2024-03-05 08:00 is the new target's zero" in told and "now 18.8 mm" in told
    return site


@pytest.mark.parametrize(
    ("typed", "total_mm", "told"),
    [
        (["19.5"], 19.5, "taken as the total"),
        (["0.7"], 19.5, "so the total is 19.5 mm"),
        (["35"], 35, "taken as the total"),
        (["19.5", "--zero", "new"], 38.3, "so the total is 38.3 mm"),
        (["12", "--zero", "first"], 12, "taken as the total"),
    ],
)
def test_a_typed_reading_says_which_zero_applies(rezeroed, typed, total_mm, told):
    assert told in rezeroed("add", "K1+000", "crown", *typed, "--time", at(5)).err
    assert rezeroed.values()[-1] == pytest.approx(total_mm)


def test_a_value_between_the_two_zeros_is_asked_about(rezeroed):
    assert "--zero" in rezeroed("add", "K1+000", "crown", "12", "--time", at(5), expect=2).err
    assert len(rezeroed.values()) == 5


def test_a_typed_total_leaves_the_new_targets_readings_as_they_were(rezeroed):
    rezeroed("add", "K1+000", "crown", "19.5", "--time", at(5))
    rezeroed.load(series([1.0], [6]))
    assert rezeroed.values()[-3:] == pytest.approx([18.8, 19.5, 19.8])


def test_a_total_typed_straight_after_rezero_keeps_its_movement(site):
    site.load(series([0, 10, 16, 18.8]))
    assert "the total is 18.8 mm" in site("rezero", "K1+000", "crown", "--time", at(3.5), "--why", "hit").err
    site("add", "K1+000", "crown", "19.5", "--time", at(4))
    assert site.values()[-1] == pytest.approx(19.5)


def test_an_undone_import_is_restored_but_not_over_a_later_correction(either_site):
    site = either_site
    site.load(series([0, 2, 3]))
    site("undo", 1, "--why", "wrong site")
    site("add", "K1+000", "crown", "2.5", "--time", at(1))
    site("undo", 1, "--restore", "--why", "it was ours")
    assert site.values() == [0, 2.5, 3]
    assert "not undone" in site("undo", 1, "--restore", "--why", "again", expect=2).err


def test_a_dismissed_row_is_held_again(site):
    site(
        "import",
        site.file(f"time,section,point,kind,value_mm\n{at(0)},K1+000,c,crown,0\n{at(1)},K1+000,c,crown,4O\n"),
    )
    assert site.json("held", "--dismiss", 1, "--why", "junk") == []
    assert [row["row"] for row in site.json("held", "--restore", 1, "--why", "it was 40")] == [3]


def test_a_closed_section_is_opened_again(site):
    site.load(series([0, 2, 3]))
    site("close", "K1+000")
    site("run", "--as-of", at(3))
    site("close", "K1+000", "--reopen")
    site("run", "--as-of", at(9))
    assert [row["section"] for row in site.json("due")] == ["K1+000"]
    assert "not closed" in site("close", "K1+000", "--reopen", expect=2).err


def test_readings_are_excluded_together_or_not_at_all(site):
    site.load(series([0, 2, 3]))
    site("exclude", 2, 99, "--why", "snagged", expect=2)
    assert site.values() == [0, 2, 3]
