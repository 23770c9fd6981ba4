"""The rules that rest on the fit: `forecast`, `support` and `plastic_zone`."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from monitor.alerts.rules.contract import RuleInputs
from monitor.alerts.rules.estimate_grading import grade_estimate
from monitor.kinds import CROWN, KINDS, SETTLEMENT
from monitor.phrases import say
from monitor.settings.thresholds import Thresholds
from monitor.terms import Level
from tests.support.readings import at, section, series, settling

SUPPORTED = 'grade = "V"\noverburden_m = 40.0\nbolt_length_m = 3.0\nring_thickness_m = 0.15\n'


@pytest.mark.parametrize(("chord_mm", "levels"), [(-4, []), (56, ["watch"]), (120, ["warning"])])
def test_an_inferred_load_warns_only_where_the_whole_ring_closes(site, chord_mm, levels):
    site.configure(SUPPORTED)
    site.load(
        series(settling(50, 28, 8), face=range(2, 102, 2)),
        series(settling(50, chord_mm, 8), point="AB", kind="convergence"),
    )
    site("run", "--as-of", at(49))
    assert [alert["level"] for alert in site.alerts("support")] == levels
    assert chord_mm > 0 or not site.alerts("plastic_zone")
    assert not any("at least 0.0" in alert["reason"] for alert in site.json("alerts"))


def test_a_watch_on_a_point_that_does_not_slow_names_no_chance_of_nothing(site):
    site.configure("allowable_mm = 500.0\n")
    site.load(series(0.5 * np.arange(40)))
    run(site, 39)
    (alert,) = site.alerts("forecast")
    assert alert["reason"].startswith("Not slowing") and "%" not in alert["reason"]


def run(site, day):
    site("run", "--as-of", at(day))


def test_the_forecast_warns_before_the_limit_is_reached(either_site):
    either_site.configure("allowable_mm = 16.0\n")
    either_site.load(series(settling(9, final_mm=25, time_d=9)))
    run(either_site, 8)
    assert either_site.json("status")[0]["value_mm"] < 16
    assert either_site.alerts("forecast")[0]["level"] == "warning"


@pytest.mark.parametrize(("crown_mm", "level"), [(10, Level.WATCH), (40, Level.WARNING)])
def test_a_kind_that_never_has_a_limit_does_not_turn_an_estimate_into_a_warning(monkeypatch, crown_mm, level):
    surface = replace(SETTLEMENT, name="surface_settlement", is_on_wall=False, limit=None)
    monkeypatch.setitem(KINDS, surface.name, surface)
    points = [
        SimpleNamespace(kind=CROWN.name, value_mm=crown_mm, allowable_mm=100),
        SimpleNamespace(kind=surface.name, value_mm=1, allowable_mm=None),
    ]
    inputs = RuleInputs(
        "support", section([0, 1], [0, 1]), SimpleNamespace(points=points), Thresholds(), None, {}
    )
    assert grade_estimate(inputs, 2, 2, say("")).level.tolist() == [level]
