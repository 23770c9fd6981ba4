"""The rules that compare a point with its forecast, its neighbours or its own rest."""

import numpy as np
import pytest

from tests.support.readings import at, series, settling


def test_a_reading_outside_its_band(site):
    site.load(series(settling(31) + 4.5 * (np.arange(31) == 30)))
    for day in (29, 30, 30.1):
        site("run", "--as-of", at(day))
    assert "was forecast" in site.alerts("band")[0]["reason"]


def test_a_section_far_worse_than_its_neighbours(site):
    days = np.arange(12)
    site.load(
        *(
            series(settling(12, mm, 8), days + 5 * n, f"K1+0{n}0", face=1 + 2 * days)
            for n, mm in enumerate((8, 9, 7, 10, 30))
        )
    )
    site("run", "--as-of", at(31))
    assert [alert["section"] for alert in site.alerts("neighbours")] == ["K1+040"]


@pytest.mark.parametrize("sign", [1, -1])
def test_a_settled_section_is_not_due_until_it_moves_again(site, sign):
    site.load(series(settling(60)))
    site("run", "--as-of", at(90))
    assert (site.json("due"), site.json("alerts"), site.json("status")[0]["level"]) == ([], [], "normal")
    site.load(series([20, 20 + sign * 2, 20 + sign * 4.5], days=[91, 93, 95]))
    site("run", "--as-of", at(96))
    assert "It had settled" in site.alerts("reactivation")[0]["reason"]
    site("run", "--as-of", at(98))
    assert site.json("due")[0]["section"] == "K1+000"
