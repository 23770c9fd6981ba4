from dataclasses import replace

import numpy as np
import pytest

from monitor.terms import Level
from tests.support.readings import GROUND, at, histories, levels, section, series, settling

CALM = settling(20, final_mm=12).tolist()
SUPPORTED = 'grade = "V"\noverburden_m = 40.0\nbolt_length_m = 3.0\nring_thickness_m = 0.15\n'


def after_calm(*added, days=None):
    """A section whose points have settled, and then move by these totals."""
    later = np.arange(1, len(added[0]) + 1) if days is None else np.array(days)
    days = np.append(np.arange(20.0), 19 + later)
    return section(days, *([*CALM, *(CALM[-1] + np.array(own))] for own in added), face=2 + 2 * days)


@pytest.mark.parametrize(
    ("added", "level"),
    [
        ([[14]], Level.WARNING),
        ([[14, 14.2]], Level.ALARM),
        ([[14], [6]], Level.ALARM),
        ([[14], [0.3]], Level.WARNING),
        ([[90]], Level.ALARM),  # past the limit
        ([[14, 0.1]], Level.NORMAL),
        ([[14, -12]], Level.WARNING),
        ([[14, 42, -12]], Level.ALARM),
        ([[14, 42, 0.1]], Level.ALARM),
        ([[14, -12, 14.3]], Level.ALARM),
        ([[-12, -11.9]], Level.WARNING),  # a new target's zero
        ([[-25, -25]], Level.ALARM),
        ([[-12, -24]], Level.ALARM),
    ],
)
def test_an_alarm_needs_corroboration_and_one_reading_cannot_take_it_back(added, level):
    assert levels(after_calm(*added))[-1] == level


def test_an_unconfirmed_step_asks_for_a_re_reading_and_one_minutes_later_settles_it():
    (history,) = histories(after_calm([14]), ["rate"])
    assert "confirm by re-reading" in str(history.reason(20))
    assert levels(after_calm([14, 14.1], days=[1, 1.01]))[-1] == Level.ALARM
    assert levels(after_calm([14, 0.1], days=[1, 1.01]))[-1] == Level.NORMAL


@pytest.mark.parametrize("values", [[0, 17, 17.1, 17, 17.2, 17.1], [0, -17, -16, -15.2, -14.6, -14.3]])
def test_a_bad_zero_stops_no_work_and_passes(values):
    found = levels(section(range(6), values))
    assert (found.max(), found[-1]) == (Level.WARNING, Level.NORMAL)


def test_minutes_are_not_stretched_to_days():
    days = np.array([0, 0.003, 0.007, 0.01, 2, 2.003, 2.007])
    assert levels(section(days, [0, -2, 1, 3, 4, 5.5, 4.5])).max() == Level.NORMAL


@pytest.mark.parametrize("step_mm", [7, 16])
def test_steps_are_not_learnt_as_noise(step_mm):
    days = np.arange(40.0)
    made = section(days, step_mm * ((days + 1) // 2))
    assert levels(made, ["rate"])[4:].min() == (Level.ALARM if step_mm > 10 else Level.WARNING)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("every_d", "added", "warned_by_d"),
    [
        (1, lambda d: 2.0 * d, 10),
        (1, lambda d: 4.0 * (d // 3), 13),
        (1, lambda d: 0.4 * d, 45),
        (7, lambda d: 1.0 * d, 28),
        (1 / 24, lambda d: 2.0 * d, 10),
    ],
    ids=["steady", "small steps", "slow creep", "weekly", "logger"],
)
def test_movement_that_does_not_slow_is_a_warning_for_as_long_as_it_lasts(sign, every_d, added, warned_by_d):
    days = np.arange(0, 130, every_d)
    values = settling(days, noise_mm=0.4) + added(np.clip(days - 21, 0, 60))
    found = levels(section(days, sign * values, face=2 + 2 * days), ["not_slowing"])
    assert found[days <= 21].max() == Level.NORMAL
    assert found[(days >= 21 + warned_by_d) & (days <= 81)].min() == Level.WARNING
    assert found[-1] == Level.NORMAL


@pytest.mark.parametrize(
    "values",
    [settling(90, 90, 20), settling(90, 40, 5, 0.8), settling(90) + 15 * (np.arange(90) > 40)],
    ids=["large", "noisy", "one step"],
)
def test_ground_that_slows_is_not_said_not_to(values):
    days = np.arange(90.0)
    assert levels(section(days, values, face=2 + 2 * days), ["not_slowing"]).max() < Level.WARNING


@pytest.mark.parametrize(("chord_mm", "level"), [(-4, "watch"), (56, "warning")])
def test_an_inferred_load_warns_only_where_the_whole_ring_closes(site, chord_mm, level):
    site.configure(SUPPORTED)
    site.load(
        series(settling(50, 28, 8), face=range(2, 102, 2)),
        series(settling(50, chord_mm, 8), point="AB", kind="convergence"),
    )
    site("run", "--as-of", at(49))
    assert [alert["level"] for alert in site.alerts("support")] == [level]
    assert all(alert["level"] in ("watch", level) for alert in site.alerts("plastic_zone"))


@pytest.mark.parametrize(
    ("limit_mm", "day", "has_date"), [(300, 39, True), (55, 39, False), (300, 12, False)]
)
def test_no_lining_date_under_a_warning_or_a_gap_in_the_readings(site, tmp_path, limit_mm, day, has_date):
    site.configure(f"allowable_mm = {limit_mm}\n")
    site.load(series(settling(day + 1, 48, 14), face=range(2, 2 * day + 4, 2)))
    if day == 39:
        assert bool(site.json("forecast", "K1+000")[0]["lining_ready"]) == has_date
    site("run", "--as-of", at(39))
    site("report", "daily", "--output", tmp_path / "daily.html")
    assert ("ready for its lining" in (tmp_path / "daily.html").read_text(encoding="utf-8")) == has_date
    for command in (["status"], ["forecast", "K1+000"]):
        assert bool(site.json(*command)[0]["lining_ready"]) == has_date


@pytest.mark.parametrize("error_mm", [6, 10, -10])
def test_one_wrong_weekly_reading_does_not_end_the_warning_on_creep(error_mm):
    days = np.arange(0, 57.0, 7)
    assert levels(section(days, days + error_mm * (days == 35), face=2 + 2 * days))[4:].min() == Level.WARNING


@pytest.mark.parametrize("every_d", [5, 7, 10, 14, 30])
def test_two_fast_and_equal_steps_are_enough(every_d):
    days = every_d * np.arange(3.0)
    assert levels(section(days, 3 * days, face=2 + 2 * days), ["not_slowing"])[-1] == Level.WARNING


def test_a_new_target_that_nobody_recorded_loses_no_movement():
    days = np.arange(130.0)
    true_mm = settling(days, 15) + 0.8 * np.maximum(days - 10, 0)
    made = section(days, true_mm - true_mm[50] * (days >= 50), face=2 + 2 * days)
    assert levels(made, ["not_slowing"])[30:].min() == Level.WARNING
    (history,) = histories(made, ["displacement"])
    assert (history.level[-1], "Record the new target" in str(history.reason(129))) == (Level.ALARM, True)


def test_a_knocked_target_does_not_end_the_warning_on_creep():
    days = np.arange(70.0)
    values = settling(days, 15) + 0.8 * np.maximum(days - 10, 0) - 8 * (days >= 50)
    assert levels(section(days, values, face=2 + 2 * days))[30:].min() == Level.WARNING


def test_a_new_sections_usual_pace_does_not_bear_out_a_typo():
    days = np.arange(8.0)
    crown = settling(days, 30, noise_mm=0) + 7 * (days == 2)
    assert levels(section(days, crown, settling(days, 35, noise_mm=0))).max() == Level.WARNING


def test_a_loggers_short_glitch_is_left_out_once_it_is_over():
    days = np.arange(0, 12, 1 / 12)
    glitch = (days > 8.3) & (days < 8.55)
    made = section(days, settling(days, 10) + 25 * glitch)
    assert made.points[0].screened.blunder.tolist() == glitch.tolist()
    assert levels(made)[days > 8.8].max() == Level.NORMAL


def test_weekly_surveys_that_double_alarm_at_one_point():
    days = np.arange(0, 36.0, 7)
    made = section(days, [0, 5, 14, 31, 63, 126], face=2 + 2 * days)
    assert levels(made, ["acceleration"])[-1] == Level.ALARM


@pytest.mark.parametrize(
    ("days", "offset_mm"),
    [([*range(22), 28, 35, 38, 40], -53.4), (range(41), -42)],
    ids=["weekly", "refitted"],
)
def test_a_total_that_leaps_back_still_counts_towards_the_limit(days, offset_mm):
    days = np.array(days, float)
    values = settling(days, 80, 20) + offset_mm * (days >= 22)
    made = section(days, values, ground=GROUND.model_copy(update={"allowable_mm": 60}))
    found = levels(made, ["displacement"])
    assert (found[days >= 21].min(), found[-1]) == (Level.WARNING, Level.ALARM)


def test_knocks_do_not_put_off_the_warning_on_creep():
    days = np.arange(51.0)
    values = settling(days, 20, 6) + np.maximum(days - 25, 0) - 9 * (days >= 35) - 9 * (days >= 44)
    assert levels(section(days, values, face=2 + 2 * days), ["not_slowing"])[40:].min() == Level.WARNING


@pytest.mark.parametrize("final_mm", [30, 40])
@pytest.mark.parametrize("typo_mm", [10, -10])
@pytest.mark.parametrize("day", [2, 3, 4])
def test_a_typo_in_fast_early_settlement_stops_no_work(final_mm, typo_mm, day):
    days = np.arange(10.0)
    values = settling(days, final_mm, 6, noise_mm=0) + typo_mm * (days == day)
    assert all(levels(section(days[:end], values[:end])).max() < Level.ALARM for end in range(2, 11))


def test_two_points_written_in_each_others_columns_ask_for_a_re_reading():
    days = np.arange(21.0)
    crown, chord = settling(days, 25, 4), settling(days, 10, 4)
    crown[-1], chord[-1] = chord[-1], crown[-1]
    assert levels(section(days, crown, chord, face=2 + 2 * days))[-1] == Level.WARNING


@pytest.mark.parametrize(
    ("chord_days", "chord_share"), [(range(1, 40, 2), 1), (range(41), 0)], ids=["alternate", "daily"]
)
def test_a_point_read_on_other_days_does_not_silence_a_collapse(chord_days, chord_share):
    def read(days, share):
        days = np.array(days, float)
        return section(
            days, 0 * days, settling(days, 15) + share * 20 * np.log(16 / (41 - np.maximum(days, 25)))
        )

    alone = read(range(0, 41, 2), 1)
    made = replace(alone, points=(replace(alone.points[1], id=1), read(chord_days, chord_share).points[1]))
    assert levels(made, ["acceleration"])[-3:].min() == Level.ALARM


def test_a_re_reading_takes_back_a_typo_that_the_early_pace_could_explain():
    assert levels(section([0, 1, 2, 2.02, 3], [0, 4, 17.3, 7.3, 9.9])).tolist() == [0, 0, Level.WARNING, 0, 0]


RUNAWAY = [*settling(29, 15, noise_mm=0), 17.2, 19.6, 22.2, 25.1, 28.2, 31.8, 35.8, 40.4]


def test_a_new_target_during_a_collapse_does_not_end_the_alarm():
    values = [*RUNAWAY, 0, 6.7, 15.3, 27.5]
    found = levels(section(range(41), values, face=range(2, 125, 3)), ["acceleration"])
    assert found[36:].min() >= Level.WARNING and found[-1] == Level.ALARM


def test_a_point_that_speeds_up_and_is_then_lost_keeps_its_alert():
    whole = section(range(45), [*RUNAWAY, *[0] * 8], settling(45, 10), face=range(2, 137, 3))
    made = replace(whole, points=(whole.points[0].until(20_036), whole.points[1]))
    (history,) = histories(made, ["acceleration"])
    assert history.level[-1] == history.level[36] >= Level.WARNING
    assert "has not been read since" in str(history.reason(44))


@pytest.mark.parametrize("factor", [0, 0.001, 0.1])
def test_a_fast_point_whose_unit_changes_keeps_a_warning(factor):
    days = np.arange(61.0)
    values = (settling(days, 15) + 3 * np.maximum(days - 20, 0)) * np.where(days < 26, 1, factor)
    assert levels(section(days, values, face=2 + 3 * days))[26:].min() >= Level.WARNING


def test_new_targets_at_two_settled_points_stop_no_work():
    assert levels(after_calm([-12, -12, -11.9], [-12, -11.9, -12])).max() == Level.WARNING
