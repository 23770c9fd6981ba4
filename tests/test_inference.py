import numpy as np
import pytest

from monitor.assessment import design
from monitor.measurements.sections import Event
from monitor.settings.ground import Ground
from tests.making import analysed, at, section, series, settling

DAYS = np.arange(50.0)
FACE_M = 2 + 2 * DAYS
KEYS = {"radius_m": 6, "grade": "IV", "overburden_m": 200, "bolt_length_m": 4, "ring_thickness_m": 0.2}
KEYS |= {"lining_thickness_m": 0.4, "lateral_ratio": 0.6}


def inferred(scale=1.0, days=50, events=(), **more):
    planned = design.design(Ground(**KEYS).completed())
    wall_mm = scale * planned.wall_mm(FACE_M[:days])
    made = section(
        DAYS[:days],
        wall_mm - wall_mm[0],
        face=FACE_M[:days],
        ground=Ground(**KEYS | more).completed(),
        events=events,
    )
    return analysed(made), planned


def test_ground_that_moves_as_designed_is_inferred_near_the_design():
    result, planned = inferred()
    found = result.inference
    assert found.off == {}
    assert found.support_ahead_mpa == pytest.approx(planned.balance.support_mpa, rel=0.1)
    assert found.plastic_radius_ahead_m == pytest.approx(planned.balance.plastic_radius_m, rel=0.25)
    assert found.squeezing == "no squeezing"


def test_more_movement_means_a_wider_plastic_zone_and_softer_ground():
    usual, worse = inferred()[0].inference, inferred(scale=3)[0].inference
    assert worse.plastic_radius_now_m > usual.plastic_radius_now_m + 2
    assert worse.stiffness_ratio < usual.stiffness_ratio / 2


@pytest.mark.parametrize(
    "more", [{"water_mpa": 1, "far_radius_m": 80}, {"residual_cohesion_mpa": 0.1, "softening_strain": 0.002}]
)
def test_water_and_softening_count(more):
    dry, other = inferred(scale=3)[0].inference, inferred(scale=3, **more)[0].inference
    assert other.designed_wall_mm > dry.designed_wall_mm
    assert other.plastic_radius_now_m != dry.plastic_radius_now_m


def test_a_lining_cast_early_carries_more():
    early, late = inferred(days=5)[0].inference, inferred(days=15)[0].inference
    assert early.lining_axial_kn > 2 * late.lining_axial_kn
    assert early.lining_safety_factor < late.lining_safety_factor
    assert inferred(events=(Event("lining_cast", 20_002.0),))[0].inference.release < 0.85


def test_the_design_is_the_prior_of_a_zones_first_section():
    without = inferred(days=3, ring_thickness_m=None)[0].points[0].final_mm
    result, planned = inferred(days=3)
    final = result.points[0].final_mm
    assert final.high - final.low < without.high - without.low
    assert final.low < planned.balance.wall_mm - planned.wall_mm(FACE_M)[0] < final.high


def test_missing_data_turns_a_check_off_with_its_reason():
    found = inferred(ring_thickness_m=None, lateral_ratio=None)[0].inference
    assert found.plastic_radius_now_m > 6
    assert "ring_thickness_m" in str(found.off["support"])
    assert str(found.off["lining"]) == "needs lateral_ratio"


def test_the_plastic_zone_and_the_support_raise_alerts(site):
    site.configure('grade = "IV"\noverburden_m = 200\nbolt_length_m = 4\nring_thickness_m = 0.2\n')
    site.load(
        series(settling(30, 40), face=FACE_M[:30]),
        series(settling(30, 3), section="K9+000", face=FACE_M[:30]),
    )
    site("run", "--as-of", at(29))
    for rule in ("plastic_zone", "support"):
        assert [(alert["section"], alert["level"]) for alert in site.alerts(rule)] == [("K1+000", "warning")]
