"""The `overdue` rule."""

from tests.support.readings import at, series


def run(site, day):
    site("run", "--as-of", at(day))


def test_overdue_comes_and_goes(either_site):
    either_site.load(series([0, 2, 3.5, 5]))
    run(either_site, 4)
    assert not either_site.alerts("overdue")
    run(either_site, 8)
    assert "5.0 days ago" in either_site.alerts("overdue")[0]["reason"]
    assert either_site.json("status")[0]["level"] == "watch"
    either_site.load(series([8], days=[8.1]))
    run(either_site, 8.2)
    assert not either_site.alerts("overdue")


def test_a_lined_section_stops_being_due(either_site):
    either_site.load(series([0, 0.5, 1]))
    either_site("event", "K1+000", "lining_cast", "--time", at(3), "--why", "pour 12")
    either_site("run", "--as-of", at(40))
    assert either_site.alerts("overdue") == []
