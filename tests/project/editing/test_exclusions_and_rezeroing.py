"""Excluding and restoring readings, undoing an import, and recording a new target."""

import pytest

from tests.support.readings import at, series


@pytest.fixture
def site(either_site):
    return either_site


def test_exclude_restore_and_undo_are_logged(site):
    site.load(series([0, 11, 2]))
    site.load(series([0, 1.1, 2, 3]))
    reading = next(row for row in site.json("readings", "K1+000") if row["value_mm"] == 2)
    assert (reading["file"], reading["row"]) == ("file1.csv", 4)
    site("exclude", reading["id"], "--why", "dust", "--by", "A")
    assert site.values() == [0, 1.1, 3]
    site.load(series([0, 1.1, 2, 3]))
    assert site.values() == [0, 1.1, 3]
    site("exclude", reading["id"], "--restore", "--why", "it was right", "--by", "B")
    site("undo", 2, "--why", "wrong book", "--by", "C")
    assert site.values() == [0, 11, 2]
    assert [(c["who"], c["action"], c["why"]) for c in site.json("changes")] == [
        ("A", "exclude", "dust"),
        ("B", "include", "it was right"),
        ("C", "undo", "wrong book"),
    ]
    site("undo", 2, "--why", "again", expect=2)
    site("exclude", 10**30, "--why", "none", expect=2)


def test_a_replaced_target_carries_its_total_on(site):
    site.load(series([0, 5, 8, 0, 0.5]), series([0, 1, 2, 3, 4], point="AB", kind="convergence"))
    site("rezero", "K1+000", "crown", "--time", at(2.5), "--why", "hit by the excavator")
    site("add", "K1+000", "crown", "-0.2", "--time", at(5))
    assert site.values("crown") == [0, 5, 8, 8, 8.5, 7.8]
    assert site.values("AB") == [0, 1, 2, 3, 4]
