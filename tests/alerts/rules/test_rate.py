"""The `rate` rule, and what confirms its alarm."""

import numpy as np
import pytest

from monitor.terms import Level
from tests.support.readings import at, histories, levels, section, series, settling

CALM = settling(20, final_mm=12).tolist()


def after_calm(*added, days=None):
    """A section whose points have settled, and then move by these totals."""
    later = np.arange(1, len(added[0]) + 1) if days is None else np.array(days)
    days = np.append(np.arange(20.0), 19 + later)
    return section(days, *([*CALM, *(CALM[-1] + np.array(values))] for values in added), face=2 + 2 * days)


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
    actual = levels(section(range(6), values))
    assert (actual.max(), actual[-1]) == (Level.WARNING, Level.NORMAL)


def test_minutes_are_not_stretched_to_days():
    days = np.array([0, 0.003, 0.007, 0.01, 2, 2.003, 2.007])
    assert levels(section(days, [0, -2, 1, 3, 4, 5.5, 4.5])).max() == Level.NORMAL


@pytest.mark.parametrize("step_mm", [7, 16])
def test_steps_are_not_learnt_as_noise(step_mm):
    days = np.arange(40.0)
    tunnel_section = section(days, step_mm * ((days + 1) // 2))
    assert levels(tunnel_section, ["rate"])[4:].min() == (Level.ALARM if step_mm > 10 else Level.WARNING)


def test_a_new_sections_usual_pace_does_not_bear_out_a_typo():
    days = np.arange(8.0)
    crown = settling(days, 30, noise_mm=0) + 7 * (days == 2)
    assert levels(section(days, crown, settling(days, 35, noise_mm=0))).max() == Level.WARNING


def test_a_loggers_short_glitch_is_left_out_once_it_is_over():
    days = np.arange(0, 12, 1 / 12)
    glitch = (days > 8.3) & (days < 8.55)
    tunnel_section = section(days, settling(days, 10) + 25 * glitch)
    assert tunnel_section.points[0].screening.blunder.tolist() == glitch.tolist()
    assert levels(tunnel_section)[days > 8.8].max() == Level.NORMAL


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


def test_a_re_reading_takes_back_a_typo_that_the_early_pace_could_explain():
    assert levels(section([0, 1, 2, 2.02, 3], [0, 4, 17.3, 7.3, 9.9])).tolist() == [0, 0, Level.WARNING, 0, 0]


def test_new_targets_at_two_settled_points_stop_no_work():
    assert levels(after_calm([-12, -12, -11.9], [-12, -11.9, -12])).max() == Level.WARNING


def run(site, day):
    site("run", "--as-of", at(day))


@pytest.mark.parametrize(
    ("days", "values", "level"),
    [
        ([0, 1], [0, 4], None),
        ([0, 1], [0, 6], "warning"),
        ([0, 2], [0, -21], "warning"),
        ([0, 2, 4], [0, -21, -42], "alarm"),
        ([0, 0.01], [0, 0.5], None),
        ([0, 0.2], [0, 11], "warning"),
        ([0, 0.2, 0.4], [0, 11, 17], "alarm"),
    ],
)
def test_rate_levels(either_site, days, values, level):
    either_site.load(series(values, days))
    run(either_site, days[-1])
    assert [alert["level"] for alert in either_site.alerts("rate")] == ([level] if level else [])
