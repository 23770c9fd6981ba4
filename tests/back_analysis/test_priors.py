"""What earlier sections add to a forecast."""

from dataclasses import asdict, replace

import pytest

from monitor.assessment.section import AssessmentOptions, Assessor
from monitor.back_analysis.neighbours import SectionSequence
from monitor.measurements.sections import Event
from monitor.settings.thresholds import Thresholds
from tests.support import tunnels
from tests.support.face_driven import earlier_sections, face_driven, new_section
from tests.support.readings import analysed, close_to


def test_earlier_sections_narrow_the_interval():
    alone = analysed(new_section(face_driven(20))).points[0].final_mm
    with_neighbours = analysed(*earlier_sections(20), new_section(face_driven(20))).points[0].final_mm
    assert with_neighbours.high - with_neighbours.low < (alone.high - alone.low) / 2
    assert with_neighbours.value == pytest.approx(13, rel=0.12)


def test_a_step_that_earlier_sections_showed_is_allowed_for():
    values = face_driven(20, bench_share=0.4)
    final = analysed(*earlier_sections(20, 0.4), new_section(values, days=12)).points[0].final_mm
    assert final.value == pytest.approx(values[-1], rel=0.15)


def test_ground_far_worse_than_any_before_is_believed():
    values = face_driven(200)
    final = analysed(*earlier_sections(10), new_section(values, days=5)).points[0].final_mm
    assert final.low < values[-1] < final.high
    assert final.value > 0.8 * values[-1]


def test_a_stage_that_is_only_expected_is_named_and_is_dropped_once_neighbours_show_none():
    alone = analysed(new_section(face_driven(20), days=20))
    with_neighbours = analysed(*earlier_sections(20), new_section(face_driven(20), days=20))
    assert "not yet on record" in str(alone.notes[-1])
    assert with_neighbours.notes == []


def test_a_bench_that_is_overdue_is_still_to_come():
    with_bench = [
        replace(earlier, events=(Event("bench_passed", earlier.first_d + 24.5),))
        for earlier in earlier_sections(20, 0.5)
    ]
    result = analysed(*with_bench, new_section(face_driven(20), days=32))
    assert result.points[0].final_mm.value > result.points[0].value_mm + 5
    assert "not yet on record" in str(result.notes[-1])


def test_results_do_not_depend_on_what_was_analysed_before():
    tunnel = SectionSequence(tunnels.tunnel("nishihara", 0, count=5)[0])
    tasks, assessor = tunnel.all_tasks(20_030), Assessor(AssessmentOptions(Thresholds()))
    alone = Assessor(AssessmentOptions(Thresholds())).assess(tasks[-1])
    assert asdict([assessor.assess(task) for task in tasks][-1]) == close_to(alone)
