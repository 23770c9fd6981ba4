"""Undoing, dismissing and excluding, and taking each of those back."""

from tests.support.readings import at, series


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


def test_readings_are_excluded_together_or_not_at_all(site):
    site.load(series([0, 2, 3]))
    site("exclude", 2, 99, "--why", "snagged", expect=2)
    assert site.values() == [0, 2, 3]
