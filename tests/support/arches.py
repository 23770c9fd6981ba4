"""Generated arches that close, sink and lean by known amounts, and drives in known ground."""

import math

import numpy as np

from monitor.measurements.sections import Section, Series
from monitor.mechanics import ldp
from monitor.mechanics.creep import Nishihara
from monitor.settings.ground import Ground
from tests.support.readings import section, series

DAYS = np.append(np.arange(0, 5, 0.5), np.arange(5.0, 51))
RADIUS_M, ANGLE_RAD = 6.0, math.radians(65)
SHOTCRETE = {"radius_m": RADIUS_M, "grade": "IV", "overburden_m": 100, "ring_thickness_m": 0.2}
TARGETS = {"A": 0.0, "B": -ANGLE_RAD, "C": ANGLE_RAD}
EVERY_POINT = ("A", "B", "C", "AB", "AC", "BC")


def rising(final_mm, time_d=4.0, start_d=0.0):
    return final_mm * -np.expm1(-np.maximum(DAYS - start_d, 0) / time_d)


def arch_readings(closure_mm=0.0, sinking_mm=0.0, tilt_mm=0.0):
    """Each point's kind, length and readings, from its targets' coordinates. The tilt turns the arch."""
    places = {}
    for name, angle in TARGETS.items():
        start = 1000j * RADIUS_M * np.exp(-1j * angle)
        turn = np.exp(1j * (tilt_mm + 0 * DAYS) / (2000 * RADIUS_M * math.sin(ANGLE_RAD)))
        places[name] = start * (1 - (closure_mm + 0 * DAYS) / (1000 * RADIUS_M)) * turn - 1j * sinking_mm
    points = {
        name: ("crown" if name == "A" else "settlement", None, (at[0] - at).imag)
        for name, at in places.items()
    }
    for first, second in ("AB", "AC", "BC"):
        length_mm = np.abs(places[first] - places[second])
        points[first + second] = "convergence", length_mm[0] / 1000, length_mm[0] - length_mm
    return points


def arch(closure_mm=0.0, sinking_mm=0.0, tilt_mm=0.0, names=EVERY_POINT, first_m=1.5, **keys):
    readings = arch_readings(closure_mm, sinking_mm, tilt_mm)
    ids = np.arange(len(DAYS)) + 1
    points = tuple(
        Series(index, name, kind, 20_000 + DAYS, mm, first_m + 3 * DAYS, ids, length_m)
        for index, (name, (kind, length_m, mm)) in enumerate(readings.items())
        if name in names
    )
    return Section(1, "K1+000", "main", 1000.0, Ground(**SHOTCRETE | keys).with_derived_values(), points)


def arch_file(arches, spacing_m=10, advance_m_d=3):
    """The plain file of a drive, from the keywords of `arch_readings` for each section."""
    lines = ["time,section,point,kind,value_mm,face_distance_m,chord_length_m"]
    for number, keys in enumerate(arches):
        days, name = DAYS + number * spacing_m / advance_m_d, f"K1+{number * spacing_m:03d}"
        for point, (kind, length_m, mm) in arch_readings(**keys).items():
            rows = series(mm, days, name, point, kind, 1.5 + advance_m_d * DAYS)
            lines += [",".join(map(str, (*row, round(length_m, 3) if length_m else ""))) for row in rows]
    return "\n".join(lines) + "\n"


def nishihara_zone(seed, count=10, e1_mpa=700.0, e2_mpa=900.0, retardation_d=8.0, ground=None, noise_mm=0.6):
    """Sections 10 m apart behind a face of uneven pace. Each moves within a quarter of the zone."""
    random, day = np.random.default_rng(seed), np.arange(-40, 250, 0.1)
    pace_m_d = np.repeat(random.uniform(0.5, 3.5, 290) * (np.arange(290) % 7 > 0), 10)
    face_m, sections = np.cumsum(pace_m_d) / 10 - 70, []
    ground = ground or Ground(radius_m=RADIUS_M, in_situ_mpa=2.4, allowable_mm=200).with_derived_values()
    for number in range(1, count + 1):
        size, distance_m = random.lognormal(0, 0.25), face_m - 10 * number
        moduli = e1_mpa / size, e2_mpa / size, retardation_d * e2_mpa / size
        body = Nishihara(RADIUS_M, ground.in_situ_mpa, *moduli)
        wall_mm = body.wall_mm(day - day[np.argmax(distance_m > 0)], ldp.hoek(distance_m / 6.6))
        days = day[np.argmax(distance_m > 2)] + np.append(np.arange(12), np.arange(12, 50, 3))
        read_mm = np.outer([1, 2], np.interp(days, day, wall_mm)) + random.normal(0, noise_mm, (2, len(days)))
        face = np.interp(days, day, distance_m)
        sections.append(section(days, *(read_mm - read_mm[:, :1]), face=face, number=number, ground=ground))
    return sections
