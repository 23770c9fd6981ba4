"""The load on the shotcrete comes from the arch's closure, and from nothing else."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from monitor.measurements.arch import arch_movement
from monitor.mechanics.shotcrete import Shotcrete
from tests.support.arches import DAYS, EVERY_POINT, arch, arch_file, rising
from tests.support.readings import analysed, at

MEASURING = [EVERY_POINT, ("A", "AB", "AC", "BC"), ("A", "B", "C", "BC")]
RANGING = [("A", "BC"), ("A", "B", "C"), ("A",), ("BC",)]
closures, sinkings, tilts = st.floats(0, 30), st.floats(0, 40), st.floats(-10, 10)


@given(closures, sinkings, tilts, st.sampled_from(MEASURING))
def test_no_movement_of_the_arch_as_a_whole_changes_its_closure(closure_mm, sinking_mm, tilt_mm, names):
    found = arch_movement(arch(rising(closure_mm), rising(sinking_mm), rising(tilt_mm), names))
    assert found.is_measured
    assert found.closure_mm[-1, 0] == pytest.approx(closure_mm, abs=0.1)
    assert found.moved_mm[-1] @ found.sinking[0] == pytest.approx(sinking_mm, abs=0.1)


@settings(max_examples=20)
@given(closures, sinkings, st.sampled_from([*RANGING, ("A", "B", "BC")]))
def test_fewer_points_give_a_range_that_holds_the_truth_and_say_what_to_read(closure_mm, sinking_mm, names):
    whole, part = (
        analysed(arch(rising(closure_mm), rising(sinking_mm), names=each)) for each in (EVERY_POINT, names)
    )
    assert part.arch.closure_mm.low <= closure_mm <= part.arch.closure_mm.high
    assert part.shotcrete.peak.low <= whole.shotcrete.peak.value <= part.shotcrete.peak.high
    assert part.arch.would_narrow and not whole.arch.would_narrow
    assert part.arch.is_measured == (names not in RANGING)


def test_a_held_strain_starts_elastic_and_relaxes():
    age_d = 28 + np.append(0, np.geomspace(1e-4, 100, 60))
    stress_mpa = Shotcrete(25, 22_000).stress_mpa(age_d, 5e-4 * (age_d > 28))
    assert stress_mpa[1] == pytest.approx(11, rel=0.03)
    assert (np.diff(stress_mpa[1:]) < 0).all()
    creep = 3.95 / (0.1 + 28**0.2) * (100 / 750) ** 0.3
    assert stress_mpa[-1] == pytest.approx(11 * (1 - creep / (1 + 0.8 * creep)), rel=0.15)  # Trost's estimate


def test_young_shotcrete_sheds_more_of_its_load():
    early, late = (analysed(arch(rising(5, 1, start_d))).shotcrete for start_d in (0, 20))
    assert early.now.value < 0.75 * late.now.value
    assert early.now.value < early.peak.value and early.peak_d < 20_005


@pytest.mark.parametrize("closure_mm", [3, 8])
def test_the_closure_that_is_said_to_exhaust_it_does(closure_mm):
    limit_mm = analysed(arch(rising(closure_mm, 2)).until(20_020)).shotcrete.exhausted_at_mm.value
    further = rising(limit_mm - closure_mm, 7, start_d=20)
    assert analysed(arch(rising(closure_mm, 2) + further)).shotcrete.peak.value == pytest.approx(1, abs=0.12)


def test_the_sets_add_their_thrust_to_the_pressure():
    bare, with_sets = (
        analysed(arch(rising(3), **keys)).shotcrete for keys in ({}, {"set_area_cm2": 40, "set_spacing_m": 1})
    )
    steel_mpa = 206_000 * 3 / 6000 * 40e-4 / 6
    assert with_sets.pressure_now_mpa.value - bare.pressure_now_mpa.value == pytest.approx(
        steel_mpa, abs=0.003
    )
    assert with_sets.sets_share == pytest.approx(steel_mpa / with_sets.pressure_now_mpa.value, abs=0.02)


@pytest.mark.parametrize(
    ("movement", "patterns"),
    [
        ({"sinking_mm": rising(20), "closure_mm": rising(2)}, ["sinking"]),
        ({"closure_mm": rising(9)}, ["shortening"]),
        ({"tilt_mm": rising(12), "sinking_mm": rising(7)}, ["leaning", "sinking"]),
        ({"closure_mm": rising(-8), "sinking_mm": rising(30)}, ["sinking", "lengthening"]),
        ({"closure_mm": rising(1)}, []),
    ],
)
def test_the_pattern_is_named(movement, patterns):
    assert analysed(arch(**movement)).arch.patterns == patterns


@pytest.mark.parametrize("index", [10, -1])
def test_one_wrong_reading_loads_nothing(index):
    clean = arch(rising(2))
    chord = replace(clean.points[3], value_mm=clean.points[3].value_mm + 40 * (DAYS[index] == DAYS))
    spoilt = replace(clean, points=(*clean.points[:3], chord, *clean.points[4:]))
    assert analysed(spoilt).shotcrete.peak.value == pytest.approx(
        analysed(clean).shotcrete.peak.value, abs=0.03
    )


@settings(max_examples=20)
@given(st.sampled_from([0, 0.001, 0.1, 10, 1000]), st.sets(st.sampled_from(["AB", "AC", "BC"]), min_size=1))
def test_chords_whose_lengths_are_missing_or_in_another_unit_fall_back_on_the_levels(factor, names):
    whole = arch(rising(4), rising(10))
    points = [
        replace(point, chord_length_m=point.chord_length_m * factor or None) if point.name in names else point
        for point in whole.points
    ]
    found = analysed(replace(whole, points=tuple(points))).arch
    assert found.closure_mm.low < 4 < found.closure_mm.high
    assert "lengths" in found.would_narrow.text()


@settings(max_examples=20)
@given(closures, sinkings, st.sampled_from([*MEASURING, *RANGING[:3]]))
def test_an_arch_sinks_no_further_than_its_levels_and_does_not_rise(closure_mm, sinking_mm, names):
    sinking = analysed(arch(rising(closure_mm), rising(sinking_mm), names=names)).arch.sinking_mm
    assert -0.1 <= sinking.value <= closure_mm + sinking_mm + 0.1


def test_a_yielding_support_is_loaded_only_once_its_slots_have_closed():
    rigid, free, closed = (
        analysed(arch(rising(mm, 10), support_yield_mm=yield_mm)).shotcrete.peak.value
        for mm, yield_mm in ((80, 0), (80, 100), (130, 100))
    )
    assert free == pytest.approx(0, abs=0.01) and min(rigid, closed) > 1


def test_a_section_first_read_late_is_not_called_lightly_loaded():
    result = analysed(arch(rising(1), first_m=60))
    assert not result.arch.is_measured and result.shotcrete.peak.high >= 1


def test_a_crushed_arch_warns_under_any_limit_and_gets_no_lining_while_a_sinking_one_is_quiet(site):
    site.configure("allowable_mm = 500.0\nradius_m = 6.0\nring_thickness_m = 0.2\n")
    site("import", site.file(arch_file([{"closure_mm": rising(30, 8)}, {"sinking_mm": rising(30, 8)}])))
    site("run", "--as-of", at(54))
    crushed, sinking = site.json("support")
    assert (crushed["utilisation"], crushed["pattern"]) == (1, "shortening")
    assert (sinking["utilisation"], sinking["sinking_mm"]) == (
        pytest.approx(0, abs=0.02),
        pytest.approx(30, abs=0.3),
    )
    assert [(alert["section"], alert["level"]) for alert in site.alerts("support")] == [("K1+000", "warning")]
    assert [row["ready"] for row in site.json("lining")] == [False, True]
    assert "exhausted" in site("support").out


@pytest.mark.parametrize("names", [EVERY_POINT, ("A", "BC")])
def test_a_loaded_arch_that_has_stopped_is_not_ready_for_its_lining(names):
    result = analysed(arch(rising(25, 3), names=names))
    assert (result.lining_ready_d, result.ready_for_lining) == (None, False)
    assert "shotcrete" in result.lining_condition.text()
