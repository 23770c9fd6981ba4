"""The `acceleration` rule."""

from dataclasses import replace

import numpy as np
import pytest

from monitor.terms import Level
from tests.support.readings import histories, levels, section, settling

RUNAWAY = [*settling(29, 15, noise_mm=0), 17.2, 19.6, 22.2, 25.1, 28.2, 31.8, 35.8, 40.4]


def test_weekly_surveys_that_double_alarm_at_one_point():
    days = np.arange(0, 36.0, 7)
    tunnel_section = section(days, [0, 5, 14, 31, 63, 126], face=2 + 2 * days)
    assert levels(tunnel_section, ["acceleration"])[-1] == Level.ALARM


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
    tunnel_section = replace(
        alone, points=(replace(alone.points[1], id=1), read(chord_days, chord_share).points[1])
    )
    assert levels(tunnel_section, ["acceleration"])[-3:].min() == Level.ALARM


def test_a_new_target_during_a_collapse_does_not_end_the_alarm():
    values = [*RUNAWAY, 0, 6.7, 15.3, 27.5]
    actual = levels(section(range(41), values, face=range(2, 125, 3)), ["acceleration"])
    assert actual[36:].min() >= Level.WARNING and actual[-1] == Level.ALARM


def test_a_point_that_speeds_up_and_is_then_lost_keeps_its_alert():
    whole = section(range(45), [*RUNAWAY, *[0] * 8], settling(45, 10), face=range(2, 137, 3))
    tunnel_section = replace(whole, points=(whole.points[0].until(20_036), whole.points[1]))
    (history,) = histories(tunnel_section, ["acceleration"])
    assert history.level[-1] == history.level[36] >= Level.WARNING
    assert "has not been read since" in str(history.reason(44))
