"""Allowable displacements, against Zhang et al. (2022)."""

import pytest

from monitor.calc.running import calculate
from monitor.mechanics.allowable import elastoplastic_mm

MODEL_TUNNEL = {"radius_m": 5, "overburden_m": 100, "bolt_length_m": 3}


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
