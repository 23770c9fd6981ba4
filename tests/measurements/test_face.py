"""Face positions that stand still or cannot be believed."""

import numpy as np
import pytest

from tests.support.face_driven import DAYS, FACE_M
from tests.support.readings import analysed, section, settling


def test_a_face_that_stands_near_the_section_is_noted():
    result = analysed(section(DAYS[:15], settling(15), face=np.minimum(FACE_M[:15], 5)))
    assert "standing still" in str(result.notes[0])


def test_a_last_face_position_that_leaps_is_left_out():
    face_m = np.minimum(FACE_M[:15], 5)
    clean = analysed(section(DAYS[:15], settling(15), face=face_m))
    result = analysed(section(DAYS[:15], settling(15), face=[*face_m[:-1], 105]))
    assert "leaps ahead" in str(result.notes[0])
    assert result.points[0].final_mm.value == pytest.approx(clean.points[0].final_mm.value, rel=0.01)
