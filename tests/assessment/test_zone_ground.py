"""A zone's joint fit recovers known ground, says what it cannot tell, and may tighten a limit."""

from dataclasses import replace

import numpy as np
import pytest

from monitor.assessment import design
from monitor.assessment import zone_ground as zones
from monitor.assessment.limit_comparison import compare_limits
from monitor.assessment.limits import allowable_limits
from monitor.assessment.section import AssessmentOptions, Assessor
from monitor.assessment.zone_ground import FIRST_READ_LATE, NOT_SLOWING, TOO_FEW_READINGS, zone_ground
from monitor.back_analysis.neighbours import SectionSequence
from monitor.settings.ground import Ground
from monitor.settings.thresholds import Thresholds
from tests.support.arches import arch, nishihara_zone, rising
from tests.support.readings import analysed, section, settling

TRUE = {"e1_mpa": 700, "e2_mpa": 900, "eta1_mpa_d": 7200, "length_m": 6.6}
DEEP = {"radius_m": 6, "grade": "V", "cohesion_mpa": 0.25, "overburden_m": 200, "bolt_length_m": 4}
DEEP |= {"ring_thickness_m": 0.25}


def ground_of(sections):
    return zone_ground(sections, Thresholds())


def test_known_parameters_are_determined_and_lie_in_their_intervals():
    fits = [ground_of(nishihara_zone(seed)).fit.parameters for seed in range(6)]
    found = [(parameters[name], true) for parameters in fits for name, true in TRUE.items()]
    assert np.mean([parameter.determined for parameter, _ in found]) >= 0.8
    assert np.mean([parameter.low <= true <= parameter.high for parameter, true in found]) >= 0.85
    assert np.median([abs(np.log(parameter.value / true)) for parameter, true in found]) < 0.2


def test_ground_without_creep_gets_a_bound_and_no_modulus():
    fit = ground_of(nishihara_zone(0, e2_mpa=1e7, noise_mm=0.1)).fit
    assert fit.parameters["e1_mpa"].determined
    assert {"e2_mpa", "eta1_mpa_d"} <= fit.absent and fit.parameters["creep_mm"].high < 2.5
    assert not any(fit.parameters[name].determined for name in fit.absent)


def test_the_order_of_the_sections_does_not_matter_and_only_a_changed_zone_is_fitted_again(monkeypatch):
    sections, calls, fit_zone = nishihara_zone(11, count=4), [], zones.fit_zone
    monkeypatch.setattr(zones, "fit_zone", lambda given: calls.append(1) or fit_zone(given))
    assert ground_of(sections) is ground_of(nishihara_zone(11, count=4)[::-1])
    ground_of([*sections[:-1], sections[-1].until(sections[-1].last_d - 1)])
    assert len(calls) == 2


def test_sections_that_the_model_cannot_take_are_named_and_change_nothing():
    sections, days = nishihara_zone(1, count=5), np.arange(30.0)
    odd = {
        TOO_FEW_READINGS: section(days[:2], [0, 9], face=[1, 3], number=21),
        FIRST_READ_LATE: section(days, settling(30, 1), face=90 + days, number=22),
        NOT_SLOWING: section(days, 2 * days, face=1 + 3 * days, number=23),
    }
    zone = ground_of([*sections, *odd.values()])
    assert zone.left_out == {reason: [each.id] for reason, each in odd.items()}
    assert zone.fit.parameters == ground_of(sections).fit.parameters
    assert ground_of(sections).is_well_known and not zone.is_well_known


def test_too_few_sections_or_no_face_positions_determine_nothing():
    sections = nishihara_zone(2, count=6)
    unplaced = [
        replace(
            each, points=tuple(replace(point, face_distance_m=np.nan * point.time_d) for point in each.points)
        )
        for each in sections
    ]
    for given in (sections[:2], unplaced):
        assert not any(parameter.determined for parameter in ground_of(given).fit.parameters.values())


def test_every_pair_of_modulus_and_cohesion_gives_the_zones_total():
    zone = ground_of(nishihara_zone(3, count=5, ground=Ground(**DEEP).with_derived_values()))
    pairs = zone.rock_mass.pairs
    assert len(pairs) >= 5 and pairs == sorted(pairs, key=lambda pair: -pair[0])
    for modulus_mpa, cohesion_mpa in pairs:
        ground = zone.designed.model_copy(update={"modulus_mpa": modulus_mpa, "cohesion_mpa": cohesion_mpa})
        assert design.support_design(ground).equilibrium.wall_mm == pytest.approx(
            zone.fit.total_mm.value, rel=0.02
        )


def test_a_section_in_other_ground_is_named_and_stops_the_zone_from_being_trusted():
    sections = nishihara_zone(5, count=7)
    points = tuple(replace(point, value_mm=5 * point.value_mm) for point in sections[3].points)
    zone = ground_of([*sections[:3], replace(sections[3], points=points), *sections[4:]])
    assert zone.fit.outlier_ids == [sections[3].id] and not zone.is_well_known


def test_squeezing_ground_behind_a_yielded_support_gets_no_modulus():
    zone = ground_of(nishihara_zone(3, 5, 200, 250, ground=Ground(**DEEP).with_derived_values()))
    assert zone.fit and zone.rock_mass is None and "squeezes" in zone.why_no_rock_mass.text()


def limits_over_time(e1_mpa, **keys):
    ground = Ground(**DEEP | keys).with_derived_values()
    tunnel = SectionSequence(nishihara_zone(4, 8, e1_mpa, 2 * e1_mpa, ground=ground, noise_mm=0.2))
    assessor, first_d = Assessor(AssessmentOptions(Thresholds())), tunnel.sections[-1].first_d
    results = [assessor.assess(tunnel.task_for(7, first_d + day)) for day in (0, 5, 40)]
    return [result.points[0].allowable_mm for result in results], results[-1].limits, allowable_limits(ground)


def test_stiffer_ground_tightens_a_new_sections_limit_once():
    limits_mm, limits, designed = limits_over_time(3000)
    assert limits.governing == "back_calculated" and "tightened" in limits.reason.text()
    assert designed.range_mm[0] <= limits_mm[0] < 0.8 * designed.governing_limit.crown_mm
    assert limits_mm == pytest.approx([limits_mm[0]] * 3)


@pytest.mark.parametrize(
    ("e1_mpa", "keys"), [(120, {}), (3000, {"allowable_mm": 140}), (3000, {"limit_method": "with_plastic"})]
)
def test_softer_ground_never_loosens_a_limit_and_the_engineers_own_stands(e1_mpa, keys):
    _, limits, designed = limits_over_time(e1_mpa, **keys)
    assert limits == designed


def chances(made):
    checks = compare_limits(made, analysed(made), None, Thresholds())
    return {check.method: check.chance for check in checks}


def test_each_limit_is_compared_with_the_movement_that_it_is_about():
    keys = {"bolt_length_m": 4, "allowable_mm": 100}
    sinking, closing = (chances(arch(**{part: rising(45)}, **keys)) for part in ("sinking_mm", "closure_mm"))
    assert max(sinking["with_plastic"], sinking["shotcrete"], sinking["in_force"]) < 0.05
    assert closing["with_plastic"] == closing["shotcrete"] == closing["sakurai"] == sinking["sakurai"] == 1
    assert chances(arch(rising(45), names=("A",), **keys))["with_plastic"] is None
