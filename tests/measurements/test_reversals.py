"""The two tests for a total that leaps back, and where they differ."""

import numpy as np
import pytest

from tests.support.readings import section

DAYS = np.arange(40.0)


def shifted(shift_mm, noise_mm=0.0):
    """A point that closes at 1 mm/d, and whose zero shifts on day 30."""
    values = DAYS + noise_mm * (-1) ** DAYS - shift_mm * (DAYS >= 30)
    return section(DAYS, values).points[0]


def test_a_new_target_is_found_by_both_and_is_bridged():
    point = shifted(29)
    assert point.backward_jumps_mm.sum() == pytest.approx(-29)
    assert point.reversal_loss_mm[[29, 30, -1]] == pytest.approx([0, 29, 29])
    assert point.with_reversals_bridged.value_mm == pytest.approx(DAYS)


def test_a_small_leap_in_a_precise_survey_is_a_backward_jump_and_no_loss():
    point = shifted(5)
    assert point.backward_jumps_mm.any()
    assert not point.reversal_loss_mm.any()


def test_a_leap_within_heavy_noise_is_a_loss_and_no_backward_jump():
    point = shifted(14, noise_mm=0.8)
    assert not point.backward_jumps_mm.any()
    assert point.reversal_loss_mm[-1] > 7
