"""What a section's movement implies about the ground, the support and the lining."""

from dataclasses import replace
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from monitor.assessment import design
from monitor.measurements.sections import Event
from monitor.reports.content.ground import ground_check_sentences
from monitor.reports.localiser import Localiser
from monitor.settings.ground import Ground
from tests.support.readings import analysed, at, section, series, settling

DAYS = np.arange(50.0)
FACE_M = 2 + 2 * DAYS
KEYS = {"radius_m": 6, "grade": "IV", "overburden_m": 200, "bolt_length_m": 4, "ring_thickness_m": 0.2}
KEYS |= {"lining_thickness_m": 0.4, "lateral_ratio": 0.6}


def inferred(scale=1.0, days=50, events=(), **more):
    planned = design.support_design(Ground(**KEYS).with_derived_values())
    wall_mm = scale * planned.wall_mm(FACE_M[:days])
    measured = section(
        DAYS[:days],
        wall_mm - wall_mm[0],
        face=FACE_M[:days],
        ground=Ground(**KEYS | more).with_derived_values(),
        events=events,
    )
    return analysed(measured), planned


def test_ground_that_moves_as_designed_is_inferred_near_the_design():
    result, planned = inferred()
    checks = result.inference
    assert checks.skipped_checks == {}
    assert checks.support_ahead_mpa == pytest.approx(planned.equilibrium.support_mpa, rel=0.15)
    assert checks.plastic_radius_ahead_m == pytest.approx(planned.equilibrium.plastic_radius_m, rel=0.25)
    assert checks.squeezing == "no squeezing"


def test_more_movement_means_a_wider_plastic_zone_and_softer_ground():
    usual, worse = inferred()[0].inference, inferred(scale=3)[0].inference
    assert worse.plastic_radius_now_m > usual.plastic_radius_now_m + 1
    assert worse.stiffness_ratio < usual.stiffness_ratio / 2


@pytest.mark.parametrize(
    "more", [{"water_mpa": 1, "far_radius_m": 80}, {"residual_cohesion_mpa": 0.1, "softening_strain": 0.002}]
)
def test_water_and_softening_count(more):
    dry, other = inferred(scale=3)[0].inference, inferred(scale=3, **more)[0].inference
    assert other.designed_wall_mm > dry.designed_wall_mm
    assert other.plastic_radius_now_m != dry.plastic_radius_now_m


def test_a_lining_cast_early_carries_more():
    early, late = inferred(days=5)[0].inference, inferred(days=50)[0].inference
    assert early.lining_axial_kn > 2 * late.lining_axial_kn
    assert early.lining_safety_factor < late.lining_safety_factor
    assert inferred(events=(Event("lining_cast", 20_002.0),))[0].inference.release < 0.85


def test_the_lining_carries_the_supports_load_even_when_the_rock_is_at_rest():
    checks = inferred()[0].inference
    assert checks.release > 0.9
    assert checks.lining_handed_on_mpa == pytest.approx(checks.support_now_mpa)
    assert checks.lining_axial_kn > 0.5 * 1000 * checks.support_now_mpa * 5.8


def test_a_lining_bears_what_it_keeps_the_rock_from_moving():
    values, ground = settling(50, final_mm=8, noise_mm=0.02), Ground(**KEYS).with_derived_values()
    lined_mm = np.minimum(values, values[4] + 0.05)
    measured = section(DAYS, lined_mm, face=FACE_M, ground=ground, events=(Event("lining_cast", 20_004.0),))
    assert analysed(measured).inference.release < 0.85


@pytest.mark.parametrize(("final_mm", "reason"), [(35, "support passes its capacity"), (300, "squeezes")])
def test_the_lining_gets_a_reason_and_no_number_outside_its_range(final_mm, reason):
    checks = analysed(
        section(DAYS, settling(50, final_mm), face=FACE_M, ground=Ground(**KEYS).with_derived_values())
    ).inference
    assert (checks.lining_safety_factor, checks.lining_axial_kn) == (None, None)
    assert reason in str(checks.skipped_checks["lining"])


def test_the_unmeasured_movement_is_never_the_designs():
    measured = section(DAYS, settling(50, 6.7, 3), face=FACE_M)
    without = analysed(measured).inference
    checks = analysed(
        replace(measured, ground=Ground(**KEYS | {"grade": "V"}).with_derived_values())
    ).inference
    assert checks.designed_wall_mm > 80
    assert checks.radial_ahead_mm == pytest.approx(without.radial_ahead_mm)
    assert checks.radial_ahead_mm < 15
    assert checks.squeezing_range == ("no squeezing", "no squeezing")
    assert checks.contradicts_design
    assert checks.stiffness_ratio > 2


def test_ground_that_overloads_its_support_is_never_called_better_than_designed():
    ground = Ground(**KEYS | {"grade": "V", "overburden_m": 300}).with_derived_values()
    checks = analysed(section(DAYS, settling(50, 100), face=FACE_M, ground=ground)).inference
    assert checks.radial_ahead_mm < checks.designed_wall_mm / 2
    assert (checks.stiffness_ratio, checks.contradicts_design) == (None, None)
    assert "capacity" in str(checks.skipped_checks["stiffness"])


def test_every_estimate_lies_in_its_range_and_the_text_says_what_was_measured():
    result = inferred(days=10)[0]
    checks = result.inference
    estimates = {
        "unmeasured_mm",
        "strain_percent",
        "plastic_radius_now_m",
        "support_used_ahead",
        "modulus_mpa",
    }
    assert estimates <= set(checks.ranges)
    assert all(low <= getattr(checks, name) <= high for name, (low, high) in checks.ranges.items())
    text = " ".join(ground_check_sentences(result, Localiser("en", ZoneInfo("UTC"))))
    assert (
        f"Radial movement measured: {checks.measured_mm:.1f} mm. Estimated before the first reading:" in text
    )


def test_a_strain_beyond_the_method_gives_no_plastic_radius_and_keeps_the_warning(site):
    site.configure('grade = "IV"\noverburden_m = 200\nbolt_length_m = 4\n')
    site.load(series(settling(30, 800), face=FACE_M[:30]))
    site("run", "--as-of", at(29))
    assert site.json("status")[0]["ground"]["plastic_radius_now_m"] is None
    assert [alert["level"] for alert in site.alerts("plastic_zone")] == ["warning"]


def test_missing_data_turns_a_check_off_with_its_reason():
    checks = inferred(ring_thickness_m=None, lateral_ratio=None)[0].inference
    assert checks.plastic_radius_now_m > 6
    assert "ring_thickness_m" in str(checks.skipped_checks["support"])
    assert str(checks.skipped_checks["lining"]) == "needs Lateral pressure ratio (keys: lateral_ratio)"


def test_the_plastic_zone_and_the_support_raise_alerts(site):
    site.configure('grade = "IV"\noverburden_m = 200\nbolt_length_m = 4\nring_thickness_m = 0.2\n')
    site.load(
        series(settling(30, 40), face=FACE_M[:30]),
        series(settling(30, 77), point="AB", kind="convergence"),
        series(settling(30, 11), point="wall", kind="settlement"),
        series(settling(30, 3), section="K9+000", face=FACE_M[:30]),
    )
    site("run", "--as-of", at(29))
    for rule in ("plastic_zone", "support"):
        assert [(alert["section"], alert["level"]) for alert in site.alerts(rule)] == [("K1+000", "warning")]
