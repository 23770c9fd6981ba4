"""Generated tunnels whose true final values are known."""

import itertools

import numpy as np

from monitor.assessment.section import AssessmentOptions, Assessor
from monitor.back_analysis.neighbours import SectionSequence
from monitor.mechanics import ldp
from monitor.mechanics.creep import Nishihara
from monitor.settings.thresholds import Thresholds
from tests.support.readings import section

DAY = np.append(np.arange(-40, 400, 0.25), 1e12)


def _nishihara(random, site, day, face_m):
    e1, ratio, retardation, length, flow = site * random.lognormal(0, [0.3, 0.25, 0.25, 0.15, 0.3])
    e1_mpa, e2_mpa = 1200 * e1, 1500 * e1 * ratio
    body = Nishihara(6, 3, e1_mpa, e2_mpa, 6 * retardation * e2_mpa, a_per_mpa=0.15 * flow / e1_mpa, b_d=15)
    return body.wall_mm(day, ldp.hoek(face_m / (6.6 * length)))


def _sulem(random, site, day, face_m):
    size, ratio, time, length, _ = site * random.lognormal(0, [0.3, 0.25, 0.25, 0.15, 0.3])
    face = 1 - (1 + np.maximum(face_m, 0) / (10.8 * length)) ** -2
    return 10 * size * face * (1 + 3 * ratio * (1 - (1 + np.maximum(day, 0) / (2 * time)) ** -0.3))


GROUNDS = {"nishihara": _nishihara, "sulem": _sulem}


def tunnel(ground, seed, count=14):
    """Sections 10 m apart behind a face of uneven pace, and each point's true final value."""
    random = np.random.default_rng(seed)
    site, noise_mm = random.lognormal(0, 0.35, 5), random.uniform(0.1, 0.5)
    pace_m_d = np.repeat(random.uniform(1.2, 3.5) * random.choice([0, 0.7, 1, 1, 1.3], 147), 12)[: len(DAY)]
    face_m = np.cumsum(np.where((DAY < 0) | (DAY > 300), 2, pace_m_d) * np.diff(DAY, prepend=DAY[0])) - 80
    sections, finals = [], {}
    for number in range(1, count + 1):
        distance_m = face_m - 10 * number
        moved_mm = GROUNDS[ground](random, site, DAY - DAY[np.argmax(distance_m > 0)], distance_m)
        days = np.ceil(DAY[np.argmax(distance_m > 1)]) + np.append(np.arange(21), np.arange(23, 90, 3))
        true_mm = np.outer(
            np.array([1, 1.6]) * random.lognormal(0, 0.15, 2), np.interp([*days, DAY[-1]], DAY, moved_mm)
        )
        read_mm = true_mm[:, :-1] + random.normal(0, noise_mm, (2, len(days)))
        made = section(
            days, *(read_mm - read_mm[:, :1]), face=np.interp(days, DAY, distance_m), number=number
        )
        sections.append(made)
        finals |= {
            point.id: final for point, final in zip(made.points, true_mm[:, -1] - read_mm[:, 0], strict=True)
        }
    return sections, finals


def coverage(ground, seeds, days=(3, 7, 14, 40)):
    """The share of true final values inside the 90% interval. No final value counts as a miss."""
    inside = []
    for seed in seeds:
        sections, finals = tunnel(ground, seed, count=8)
        whole, assessor = SectionSequence(sections), Assessor(AssessmentOptions(Thresholds()))
        for index, day in itertools.product(range(len(sections)), days):
            for point in assessor.assess(whole.task_for(index, whole.sections[index].first_d + day)).points:
                inside.append(
                    bool(point.final_mm) and point.final_mm.low <= finals[point.id] <= point.final_mm.high
                )
    return float(np.mean(inside))
