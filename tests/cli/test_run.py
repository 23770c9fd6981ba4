"""`monitor run`: every point gets a result or a reason."""

import lmfit
import numpy as np
import pytest

from tests.support.readings import at, series, settling


def test_odd_series_each_get_a_result_or_a_reason(site):
    shuffled = series(settling(20), section="K1+030")
    np.random.default_rng(0).shuffle(shuffled)
    face_m = [2.0 * day + 1 for day in range(20)]
    face_m[9:11] = -80, 3
    site.load(
        series(np.zeros(20)),
        series(-settling(20), section="K1+010"),
        series([0, 1.5], days=[18, 19], section="K1+020"),
        shuffled,
        series(settling(20), section="K1+040", face=face_m),
    )
    site("run", "--as-of", at(19))
    flat, opening, short, unordered, jumping = sorted(site.json("status"), key=lambda row: row["section"])
    assert flat["final_low_mm"] <= 0 <= flat["final_high_mm"] < 2
    assert opening["final_mm"] == pytest.approx(-20, abs=3)
    assert (short["sections_behind"], short["level"]) == (4, "unknown")
    assert "Too few readings" in short["notes"][0]
    assert unordered["final_mm"] == pytest.approx(20, abs=2.5)
    assert jumping["final_low_mm"] < 20 < jumping["final_high_mm"]
    assert jumping["final_mm"] == pytest.approx(20, abs=2.5)
    assert "2 face positions go backwards" in " ".join(jumping["notes"])


def test_a_failed_fit_still_checks_the_measured_values(site, monkeypatch):
    def fail(*_arguments, **_options):
        raise np.linalg.LinAlgError

    monkeypatch.setattr(lmfit.Minimizer, "leastsq", fail)
    site.load(series(settling(30, final_mm=120, time_d=14)), series(settling(30), section="K1+010"))
    site("run", "--as-of", at(29))
    assert [(row["level"], row["final_mm"]) for row in site.json("status")] == [
        ("alarm", None),
        ("unknown", None),
    ]


def test_no_limit_is_unknown(site):
    site.configure("")
    site.load(series(settling(20)))
    site("run", "--as-of", at(19))
    (row,) = site.json("status")
    assert (row["level"], row["allowable_mm"]) == ("unknown", None)
    assert row["final_mm"] is not None


def test_as_of_hides_later_readings_and_cannot_go_back(site):
    site.load(series(range(10)))
    site("run", "--as-of", at(4.5))
    assert site.json("status")[0]["value_mm"] == 4
    assert "before the last run" in site("run", "--as-of", at(3), expect=2).err
    assert "not a time" in site("run", "--as-of", "noon", expect=2).err


def test_the_limit_on_the_total_allows_for_unmeasured_movement(site):
    site.configure('allowable_mm = 100.0\nlimit_applies_to = "total"\n')
    site.load(series(settling(20), face=2.0 + 2 * np.arange(20)))
    site("run", "--as-of", at(19))
    (row,) = site.json("status")
    assert row["unmeasured_mm"] > 3
    assert row["allowable_mm"] == pytest.approx(100 - row["unmeasured_mm"])
