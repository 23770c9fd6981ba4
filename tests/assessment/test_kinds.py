"""A new row in the table of kinds governs the analysis, with no other change."""

from dataclasses import replace

import numpy as np
import pytest

from monitor.alerts.review import review_section
from monitor.assessment.limits import allowable_limits, limit_in_force
from monitor.assessment.results import summarise_section
from monitor.assessment.section import AssessmentOptions, Assessor
from monitor.assessment.skill import BacktestForecast, forecast_skills
from monitor.back_analysis.neighbours import SectionSequence
from monitor.kinds import KINDS, SETTLEMENT
from monitor.measurements.face import bench_times_d, excavation
from monitor.measurements.sections import Event, FaceLog, Series
from monitor.settings.ground import Ground
from monitor.settings.thresholds import Thresholds
from monitor.terms import Level
from tests.support.readings import analysed, levels, section, settling

DAYS = np.arange(60.0)
FACE_M = 1 + 2 * DAYS
START_D = 20_000


@pytest.fixture(autouse=True)
def add_kind(monkeypatch):
    """Add the kind "trial", which is off the wall and has no limit unless a test says otherwise."""

    def add(**changes):
        properties = {"is_on_wall": False, "limit": None} | changes
        monkeypatch.setitem(KINDS, "trial", replace(SETTLEMENT, name="trial", **properties))

    add()
    return add


def trial_point(days, values, number=1):
    days = START_D + np.asarray(days, float)
    no_face = np.full(len(days), np.nan)
    return Series(900 + number, "T", "trial", days, np.asarray(values, float), no_face, np.arange(len(days)))


def with_points(base, *points):
    return replace(base, points=points)


def wall(days=60, **more):
    return section(DAYS[:days], settling(days), 1.5 * settling(days, seed=1), face=FACE_M[:days], **more)


def only_trial(values, **more):
    return with_points(wall(**more), trial_point(DAYS[: len(values)], values))


@pytest.mark.parametrize("days", [np.arange(-20.0, 60), np.arange(20.0, 60)], ids=["early", "late"])
@pytest.mark.parametrize("place", [0, 2])
@pytest.mark.parametrize("has_face", [True, False])
def test_a_point_off_the_wall_changes_nothing_on_the_wall(days, place, has_face):
    ground = Ground(radius_m=6, grade="IV", overburden_m=200, bolt_length_m=4, ring_thickness_m=0.2)
    base = section(
        DAYS,
        settling(60),
        settling(60),
        face=FACE_M if has_face else None,
        ground=ground.with_derived_values(),
    )
    points = list(base.points)
    points.insert(place, trial_point(days, settling(len(days), final_mm=90)))
    mixed = with_points(base, *points)
    result = analysed(mixed)
    assert replace(result, points=result.wall_points) == analysed(base)
    assert [point.id for point in result.points] == [point.id for point in points]
    assert result.ready_for_lining
    assert bench_times_d(mixed) == []


def test_a_point_off_the_wall_is_measured_and_says_why_it_has_no_forecast():
    point = analysed(with_points(wall(), *wall().points, trial_point(DAYS, 0.5 * DAYS))).points[-1]
    assert (point.value_mm, point.rate_mm_d) == (29.5, 0.5)
    assert (point.forecast, point.back_analysis) == (None, None)
    assert "not on the tunnel's wall" in str(point.notes[0])


def test_a_section_may_have_only_points_off_the_wall():
    result = analysed(only_trial(settling(60)))
    assert result.points[0].settled
    assert (result.inference, result.lining_ready_d, result.ready_for_lining) == (None, None, False)
    assert not any("failed" in str(note) for note in (*result.notes, *result.points[0].notes))


def test_the_rules_on_readings_run_off_the_wall():
    collapsing = only_trial(settling(40) + 0.5 * np.maximum(DAYS[:40] - 33, 0) ** 2.5)
    findings = review_section(collapsing, analysed(collapsing), Thresholds(), collapsing.last_d)
    assert {"rate", "acceleration"} <= {
        finding.subject.rule for finding in findings if finding.level == Level.ALARM
    }
    assert levels(only_trial(0.8 * DAYS), ["not_slowing"])[-1] == Level.WARNING


def test_readings_off_the_wall_do_not_make_the_wall_ready_for_its_lining():
    young = wall(days=12)
    result = analysed(with_points(young, *young.points, trial_point(np.arange(300), settling(300))))
    assert result.lining_ready_d == analysed(young).lining_ready_d < result.last_d
    assert not result.ready_for_lining


def test_the_lining_does_not_end_the_readings_off_the_wall():
    lined = section(DAYS, 0.5 * DAYS, face=FACE_M, events=(Event("lining_cast", START_D + 59.5),))
    on_wall, off_wall = analysed(with_points(lined, *lined.points, trial_point(DAYS, 0.5 * DAYS))).points
    assert (on_wall.interval_d, off_wall.interval_d) == (None, 3)


def test_points_off_the_wall_do_not_change_which_sections_are_neighbours():
    walls = [section(DAYS + 5 * n, settling(60, seed=n), face=FACE_M, number=n) for n in range(1, 5)]
    early = np.arange(-30.0, 60)
    mixed = [
        *walls[:3],
        with_points(walls[3], *walls[3].points, trial_point(early, settling(90), number=4)),
        with_points(replace(walls[0], id=9, name="S9"), trial_point(early, settling(90), number=9)),
    ]

    def wall_results(sections, day):
        results = map(
            Assessor(AssessmentOptions(Thresholds())).assess,
            SectionSequence(sections).all_tasks(START_D + day),
        )
        return {result.id: result.wall_points for result in results if result.wall_points}

    for day in (0, 12, 30):
        assert wall_results(mixed, day) == wall_results(walls, day)


def test_a_backtest_does_not_count_a_point_off_the_wall_as_a_missing_forecast():
    mixed = with_points(wall(), *wall().points, trial_point(DAYS, settling(60)))
    results = analysed(mixed.until(START_D + 7)).points
    trials = [
        BacktestForecast(1, series, 7, START_D + 7, point)
        for series, point in zip(mixed.points, results, strict=True)
    ]
    (skill,) = forecast_skills(trials)
    assert (skill.points, skill.without_final) == (2, 0)


@pytest.mark.parametrize("is_on_wall", [True, False])
def test_a_kind_with_no_limit_does_not_get_the_stated_one_and_is_never_judged_normal(add_kind, is_on_wall):
    add_kind(is_on_wall=is_on_wall)
    alone = only_trial(settling(60))
    result = analysed(alone)
    assert alone.ground.allowable_mm == 100
    assert limit_in_force(alone, alone.points[0], allowable_limits(alone.ground), Thresholds()) is None
    assert result.points[0].allowable_mm is None
    assert bool(result.points[0].forecast) == is_on_wall
    assert "No allowable displacement applies" in str(result.points[0].notes[-1])
    assert not summarise_section(result).points[0].is_judged


@pytest.mark.parametrize(
    ("limit", "is_chord", "expected_mm"),
    [("crown", False, 3.79), ("wall", False, 1.42), ("wall", True, 2.28)],
)
def test_a_kind_gets_the_limit_that_it_names(add_kind, limit, is_chord, expected_mm):
    add_kind(limit=limit, is_chord=is_chord)
    ground = Ground(span_m=10, height_m=10, ucs_mpa=10, limit_method="empirical").with_derived_values()
    point = analysed(only_trial(settling(10), ground=ground)).points[0]
    assert point.allowable_mm == pytest.approx(expected_mm, abs=0.01)


@pytest.mark.parametrize(("key", "settled"), [("stable_mm_d", True), ("stable_crown_mm_d", False)])
def test_a_kind_settles_by_the_stable_rate_that_it_names(add_kind, key, settled):
    add_kind(stable_rate_key=key)
    assert analysed(only_trial(0.09 * DAYS)).points[0].settled == settled


@pytest.mark.parametrize("is_only_behind_face", [True, False])
def test_only_a_kind_that_is_read_from_inside_can_contradict_the_face_log(add_kind, is_only_behind_face):
    add_kind(is_only_behind_face=is_only_behind_face)
    progress = excavation(only_trial(settling(60), face_logs={"top": FaceLog(START_D + DAYS, FACE_M - 40)}))
    assert progress.is_recorded != is_only_behind_face
