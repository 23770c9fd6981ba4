"""Generate the sample tunnel. Nothing in it was measured.

Run `python sample_data/generate.py` to write readings.csv, face.csv and events.csv again. The seed is fixed.

The ground is a Nishihara body with the retardation times of Hu et al. (2022), Table 3, and stiffnesses in
keeping with site.toml. The face stops for five days, a bench follows it, one reading is mistyped, and the
section in the fault zone runs away until it is reinforced.
"""

import csv
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

from monitor.mechanics import FloatArray, ldp
from monitor.mechanics.creep import Nishihara

START = datetime(2025, 3, 1, 8, 0)
LAST_DAY = 74
RADIUS_M = 7.05
STOPPAGE_DAYS = (22, 27)
BENCH_LAG_M, BENCH_SHARE = 32.0, 0.15
NOISE_MM = 0.2
SECTIONS_M = (1010, 1020, 1030, 1040, 1052, 1064, 1078, 1092, 1104, 1116, 1128, 1138)
POINTS = (("crown", "crown", 1.0), ("upper", "convergence", 1.5), ("lower", "convergence", 1.1))
FAULT_M, RUNAWAY_DAY, REINFORCED_DAY = 1092, 60, 70
MISTYPED = (1052, "upper", 36)
DAY = np.arange(-60, LAST_DAY + 0.01, 0.125)

SLATE = Nishihara(RADIUS_M, 3.1, e1_mpa=4200, e2_mpa=7500, eta1_mpa_d=21_000, a_per_mpa=2e-5, b_d=8)
WEATHERED = Nishihara(RADIUS_M, 2.5, e1_mpa=1000, e2_mpa=1600, eta1_mpa_d=5900, a_per_mpa=1e-4, b_d=10)
FAULT = Nishihara(RADIUS_M, 3.1, e1_mpa=700, e2_mpa=800, eta1_mpa_d=3000, a_per_mpa=1e-4, b_d=10)


def face_m(day: FloatArray) -> FloatArray:
    return 1004 + 2.0 * (day - np.clip(day - STOPPAGE_DAYS[0], 0, STOPPAGE_DAYS[1] - STOPPAGE_DAYS[0]))


def wall_mm(chainage_m: int) -> FloatArray:
    distance_m = face_m(DAY) - chainage_m
    bench = ldp.hoek((distance_m - BENCH_LAG_M) / 3)
    load = (1 - BENCH_SHARE) * ldp.release("hoek", distance_m, RADIUS_M) + BENCH_SHARE * bench
    body = SLATE if chainage_m < 1085 else FAULT if chainage_m == FAULT_M else WEATHERED
    moved_mm = body.wall_mm(DAY - np.interp(0, distance_m, DAY), load)
    if chainage_m == FAULT_M:
        # The inverse of the added rate falls towards zero two days after the bolts go in.
        share = np.clip(DAY - RUNAWAY_DAY, 0, REINFORCED_DAY - RUNAWAY_DAY) / (
            REINFORCED_DAY + 2 - RUNAWAY_DAY
        )
        bedding_mm = 5 * (1 - np.exp(-np.maximum(DAY - REINFORCED_DAY, 0) / 1.2))
        moved_mm += -22 * (np.log(1 - share) + share) + bedding_mm
    return moved_mm


def reading_days(chainage_m: int) -> list[int]:
    first = next(day for day in range(LAST_DAY) if face_m(np.array(day)) >= chainage_m + 2)
    return [day for day in range(first, LAST_DAY + 1) if day - first <= 30 or (LAST_DAY - day) % 3 == 0]


def lining_day(chainage_m: int) -> int | None:
    return {1010: 62, 1020: 68}.get(chainage_m)


def when(day: float) -> str:
    return f"{START + timedelta(days=day):%Y-%m-%d %H:%M}"


def name(chainage_m: float) -> str:
    return f"K{chainage_m // 1000:.0f}+{chainage_m % 1000:03.0f}"


def readings(random: np.random.Generator) -> Iterable[tuple[object, ...]]:
    for chainage_m in SECTIONS_M:
        days = np.array(
            [day for day in reading_days(chainage_m) if day <= (lining_day(chainage_m) or LAST_DAY)]
        )
        moved_mm = np.interp(days, DAY, wall_mm(chainage_m)) * random.lognormal(0, 0.1)
        for point, kind, factor in POINTS:
            values_mm = moved_mm * factor * random.lognormal(0, 0.05) + random.normal(0, NOISE_MM, len(days))
            for day, value_mm in zip(days.tolist(), values_mm - values_mm[0], strict=True):
                typed_mm = value_mm + 20 * ((chainage_m, point, day) == MISTYPED)
                distance_m = float(face_m(np.array(day)) - chainage_m)
                yield when(day), name(chainage_m), point, kind, round(typed_mm, 1) + 0.0, distance_m


def faces() -> Iterable[tuple[object, ...]]:
    for day in range(LAST_DAY + 1):
        top_m = float(face_m(np.array(day)))
        yield when(day), "top", name(top_m)
        if top_m - BENCH_LAG_M >= 1000:
            yield when(day), "bench", name(top_m - BENCH_LAG_M)


def events() -> Iterable[tuple[object, ...]]:
    for chainage_m in SECTIONS_M:
        if day := lining_day(chainage_m):
            yield when(day + 0.25), name(chainage_m), "lining_cast", ""
    yield when(REINFORCED_DAY + 0.1), name(FAULT_M), "support_added", "Grouting and 9 m bolts"


def write(path: Path, header: str, rows: Iterable[Sequence[object]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(
            [header.split(","), *sorted(rows, key=lambda r: str(r[0]))]
        )


def generate(folder: Path) -> None:
    random = np.random.default_rng(2025)
    write(folder / "readings.csv", "time,section,point,kind,value_mm,face_distance_m", readings(random))
    write(folder / "face.csv", "time,stage,face_chainage", faces())
    write(folder / "events.csv", "time,section,event,note", events())


if __name__ == "__main__":
    generate(Path(__file__).parent)
