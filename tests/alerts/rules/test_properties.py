"""Seeded properties of the rules on the readings, taken together."""

from dataclasses import replace

import numpy as np
import pytest

from monitor.terms import Level
from tests.support.readings import MEASURED_RULES, levels, section, settling

SEEDS = range(40)


def movement(random, days, onset):
    """Steady, in steps, or running away: from `onset` on, and never fading."""
    since, kind = np.maximum(days - onset, 0), random.integers(3)
    if kind == 0:
        return random.uniform(2, 12) * since
    if kind == 1:
        return random.uniform(6, 20) * (since // random.integers(2, 4))
    share = since / (since[-1] + 1)
    return -random.uniform(10, 30) * (np.log(1 - share) + share)


def settling_points(random):
    days = np.arange(0.0, random.integers(28, 45), random.choice([1, 1, 2]))
    shape = random.uniform(5, 40), random.uniform(2, 8), random.uniform(0.1, 0.6)
    return days, [settling(days, *shape, seed=random.integers(10**6)) for _ in range(random.integers(1, 3))]


def advancing_section(days, points):
    return section(days, *points, face=2 + 2 * days)


def without_reading(whole, at):
    crown, columns = whole.points[0], ("time_d", "value_mm", "face_distance_m", "reading_id")
    crown = replace(crown, **{name: np.delete(getattr(crown, name), at) for name in columns})
    return replace(whole, points=(crown, *whole.points[1:]))


@pytest.mark.parametrize("seed", SEEDS)
def test_adding_movement_never_lowers_the_worst_level(seed):
    """Added steps can break a rising rate's pattern, so an acceleration alarm alone may become a warning."""
    random = np.random.default_rng(seed)
    days, points = settling_points(random)
    for _ in range(3):
        before = advancing_section(days, points)
        added_mm = random.uniform(0.05, 1) * movement(random, days, random.uniform(0, days[-2]))
        points = [values + random.choice([0, 0.5, 1]) * added_mm for values in points]
        least = max(levels(before, MEASURED_RULES[1:]).max(), min(levels(before).max(), Level.WARNING))
        assert levels(advancing_section(days, points)).max() >= least


@pytest.mark.parametrize("seed", SEEDS)
def test_no_single_wrong_reading_hides_a_movement(seed):
    random = np.random.default_rng(seed)
    days, points = settling_points(random)
    points[0] = points[0] + movement(random, days, random.uniform(10, days[-1] - 12))
    crown, *chords = random.choice([1, -1]) * np.array(points)
    for at in {0, random.integers(len(days)), *range(len(days) - 5, len(days))}:
        without_slip = levels(without_reading(advancing_section(days, [crown, *chords]), at))
        slips_mm = (
            0,
            -crown[at],
            10 * crown[at],
            crown[at] / 10,
            crown[at - 1],
            crown[at] + random.normal(0, 6),
        )
        for wrong_mm in slips_mm:
            with_slip = levels(
                advancing_section(days, [np.where(days == days[at], wrong_mm, crown), *chords])
            )
            assert with_slip[-1] >= min(without_slip[-1], Level.WARNING), (at - len(days), wrong_mm)


@pytest.mark.parametrize("seed", SEEDS)
def test_one_wrong_reading_of_a_settling_section_never_stops_work(seed):
    random = np.random.default_rng(seed)
    days = np.arange(30.0)
    crown, chord = (settling(days, random.uniform(5, 22), 6, 0.4, seed=2 * seed + n) for n in range(2))
    for at in (0, 1, *random.integers(2, 30, 6)):
        wrong = crown + random.choice([1, -1]) * random.uniform(5, 60) * (days == at)
        for end in {min(at + more, 30) for more in (1, 2, 3, 30)}:
            assert levels(advancing_section(days[:end], [wrong[:end], chord[:end]])).max() < Level.ALARM, (
                at,
                end,
            )
