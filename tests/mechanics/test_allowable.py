from dataclasses import replace

import pytest

from monitor.assessment.limits import limit_in_force, limits
from monitor.calc.running import calculate
from monitor.mechanics.allowable import elastoplastic_mm
from monitor.settings.ground import Ground
from monitor.settings.thresholds import Thresholds
from tests.support.readings import section

MODEL_TUNNEL = {"radius_m": 5, "overburden_m": 100, "bolt_length_m": 3}


def allowable_mm(point, made):
    return limit_in_force(made, point, Thresholds()).now_mm


@pytest.mark.parametrize(
    ("grade", "ucs_mpa", "empirical", "code", "eq_4", "eq_5"),
    [
        ("III", 10, 3.79, (10, 25), 2.67, 6.84),
        ("IV", 5, 10.73, (20, 60), 4.16, 10.65),
        ("V", 1, 120, (30, 80), 12.04, 30.87),
    ],
)
def test_table_4(grade, ucs_mpa, empirical, code, eq_4, eq_5):
    values = calculate("allowable", MODEL_TUNNEL | {"grade": grade, "ucs_mpa": ucs_mpa}, "case").values
    keys = ("empirical_crown_mm", "code_low_mm", "code_high_mm", "no_plastic_mm", "with_plastic_mm")
    assert [values[key] for key in keys] == pytest.approx([empirical, *code, eq_4, eq_5], abs=0.006)
    assert values["governing"] == "with_plastic"


def test_zipingpu_is_outside_the_code_and_over_its_limit():
    rock = {"modulus_mpa": 300, "poisson": 0.35, "cohesion_mpa": 0.005, "friction_deg": 20, "grade": "V"}
    outcome = calculate(
        "allowable", rock | {"radius_m": 8, "overburden_m": 33.7, "plastic_depth_m": 5}, "case"
    )
    assert [outcome.values["no_plastic_mm"], outcome.values["allowable_mm"]] == pytest.approx(
        [9.88, 26.12], abs=0.006
    )
    assert outcome.values["code_low_mm"] is None
    assert "spans up to" in " ".join(map(str, outcome.notes))


def test_no_friction_is_the_limit_of_little_friction():
    case = {
        "radius_m": 5,
        "plastic_depth_m": 3,
        "in_situ_mpa": 2,
        "modulus_mpa": 500,
        "poisson": 0.4,
        "cohesion_mpa": 0.3,
    }
    assert elastoplastic_mm(**case, friction_deg=0) == pytest.approx(
        elastoplastic_mm(**case, friction_deg=1e-5), rel=1e-4
    )


def test_a_chord_may_shorten_by_its_length_over_the_radius():
    ground = Ground(**MODEL_TUNNEL, grade="V", limit_method="with_plastic").completed()
    made = section([0, 1], [0, 1], [0, 1], ground=ground)
    crown, chord = made.points
    assert allowable_mm(crown, made) == pytest.approx(30.87, abs=0.01)
    assert allowable_mm(chord, made) == pytest.approx(61.75, abs=0.01)
    assert allowable_mm(replace(chord, chord_length_m=7.5), made) == pytest.approx(46.31, abs=0.01)
    assert allowable_mm(chord, replace(made, ground=ground.model_copy(update={"allowable_mm": 9}))) == 9


def test_missing_data_is_named_and_the_code_stands_in():
    assert "modulus_mpa" in str(limits(Ground(span_m=10).completed()).reason)
    without_bolts = limits(Ground(radius_m=5, overburden_m=100, grade="IV").completed())
    assert without_bolts.governing == "code"
    assert "plastic_depth_m" in str(without_bolts.reason)
