"""The rules that rest on the fit: `forecast`, `support` and `plastic_zone`."""

import pytest

from tests.support.readings import at, series, settling

SUPPORTED = 'grade = "V"\noverburden_m = 40.0\nbolt_length_m = 3.0\nring_thickness_m = 0.15\n'


@pytest.mark.parametrize(("chord_mm", "level"), [(-4, "watch"), (56, "warning")])
def test_an_inferred_load_warns_only_where_the_whole_ring_closes(site, chord_mm, level):
    site.configure(SUPPORTED)
    site.load(
        series(settling(50, 28, 8), face=range(2, 102, 2)),
        series(settling(50, chord_mm, 8), point="AB", kind="convergence"),
    )
    site("run", "--as-of", at(49))
    assert [alert["level"] for alert in site.alerts("support")] == [level]
    assert all(alert["level"] in ("watch", level) for alert in site.alerts("plastic_zone"))


def run(site, day):
    site("run", "--as-of", at(day))


def test_the_forecast_warns_before_the_limit_is_reached(either_site):
    either_site.configure("allowable_mm = 16.0\n")
    either_site.load(series(settling(9, final_mm=25, time_d=9)))
    run(either_site, 8)
    assert either_site.json("status")[0]["value_mm"] < 16
    assert either_site.alerts("forecast")[0]["level"] == "warning"
