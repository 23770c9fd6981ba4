"""Generated sections behind a steady face, for the tests of the forecast."""

import numpy as np

from monitor.mechanics import ldp
from tests.support.readings import section

DAYS = np.arange(60.0)
FACE_M = 1 + 2 * DAYS


def face_driven(size_mm, bench_share=0.0, seed=0):
    moved = ldp.release("hoek", FACE_M, 6) + bench_share * ldp.hoek((FACE_M - 50) / 2)
    return size_mm * (moved - moved[0]) + np.random.default_rng(seed).normal(0, 0.2, 60)


def earlier_sections(size_mm, bench_share=0.0):
    return [
        section(DAYS - 80 + 5 * n, face_driven(size_mm, bench_share, n), face=FACE_M, number=n)
        for n in range(1, 6)
    ]


def new_section(values, days=8):
    return section(DAYS[:days], values[:days], face=FACE_M[:days], number=6)
