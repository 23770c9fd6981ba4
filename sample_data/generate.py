"""Generate the sample tunnel. Nothing in it was measured.

Run `python sample_data/generate.py` to write readings.csv, face.csv and events.csv again. The seed is fixed.
With `--workbook FILE` it writes only the workbook of docs/getting-started.md, which ends today.

The ground is a Nishihara body with the retardation times of Hu et al. (2022), Table 3, and stiffnesses in
keeping with site.toml. The face stops for five days, a bench follows it, one reading is mistyped, and the
section in the fault zone runs away until it is reinforced.
"""

import csv
from collections.abc import Iterable, Sequence
from datetime import date, datetime, timedelta
from pathlib import Path
from typing import NamedTuple

import click
import numpy as np
import xlsxwriter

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

WORKBOOK_SECTIONS_M = (1064, 1078, 1092, 1104, 1116)
WORKBOOK_LAST_DAY = 66  # the fault zone has begun to speed up, and is not yet reinforced
CROWN_ELEVATION_M, CHORD_LENGTH_M = 512.3456, 12.1873  # at the zero reading


class SheetWords(NamedTuple):
    """The text of the workbook's sheets in one language."""

    title: str
    note: str
    date: str
    face_distance: str
    crown: tuple[str, str, str, str]  # the heading of a block, then those of its three columns
    chord: tuple[str, str, str, str]


SHEET_WORDS = {
    "en": SheetWords(
        title="Sample tunnel: monitoring record of section {section}",
        note="Generated data. Nothing here was measured.",
        date="Date",
        face_distance="Distance to face (m)",
        crown=("Crown settlement", "Elevation (m)", "Change (mm)", "Total (mm)"),
        chord=("Convergence AB", "Length (m)", "Change (mm)", "Total (mm)"),
    ),
    "zh": SheetWords(
        title="示例隧道 {section} 断面监控量测记录表",
        note="本表数据由程序生成，并非实测。",
        date="日期",
        face_distance="距掌子面距离(m)",
        crown=("拱顶下沉", "高程(m)", "本次下沉(mm)", "累计下沉(mm)"),
        chord=("周边收敛 AB", "测线长(m)", "本次收敛(mm)", "累计收敛(mm)"),
    ),
}


def face_m(day: FloatArray) -> FloatArray:
    """Return the chainage of the face, which advances 2 m a day except during the stoppage."""
    return 1004 + 2.0 * (day - np.clip(day - STOPPAGE_DAYS[0], 0, STOPPAGE_DAYS[1] - STOPPAGE_DAYS[0]))


def wall_mm(chainage_m: int) -> FloatArray:
    """Return the radial displacement of a section's wall at each time of `DAY`."""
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
    """Return the days on which a section is read: daily for a month, then every third day."""
    first = next(day for day in range(LAST_DAY) if face_m(np.array(day)) >= chainage_m + 2)
    return [day for day in range(first, LAST_DAY + 1) if day - first <= 30 or (LAST_DAY - day) % 3 == 0]


def lining_day(chainage_m: int) -> int | None:
    """Return the day on which a section's lining is cast, if it is."""
    return {1010: 62, 1020: 68}.get(chainage_m)


def when(day: float) -> str:
    """Return a day of the drive as a date and time."""
    return f"{START + timedelta(days=day):%Y-%m-%d %H:%M}"


def name(chainage_m: float) -> str:
    """Return a chainage as a section's name, such as K1+092."""
    return f"K{chainage_m // 1000:.0f}+{chainage_m % 1000:03.0f}"


def readings(random: np.random.Generator) -> Iterable[tuple[object, ...]]:
    """Yield the rows of readings.csv."""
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
    """Yield the rows of face.csv."""
    for day in range(LAST_DAY + 1):
        top_m = float(face_m(np.array(day)))
        yield when(day), "top", name(top_m)
        if top_m - BENCH_LAG_M >= 1000:
            yield when(day), "bench", name(top_m - BENCH_LAG_M)


def events() -> Iterable[tuple[object, ...]]:
    """Yield the rows of events.csv."""
    for chainage_m in SECTIONS_M:
        if day := lining_day(chainage_m):
            yield when(day + 0.25), name(chainage_m), "lining_cast", ""
    yield when(REINFORCED_DAY + 0.1), name(FAULT_M), "support_added", "Grouting and 9 m bolts"


def write(path: Path, header: str, rows: Iterable[Sequence[object]]) -> None:
    """Write rows to a CSV file in order of time."""
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(
            [header.split(","), *sorted(rows, key=lambda r: str(r[0]))]
        )


def generate(folder: Path) -> None:
    """Write the demo's three CSV files into a folder."""
    random = np.random.default_rng(2025)
    write(folder / "readings.csv", "time,section,point,kind,value_mm,face_distance_m", readings(random))
    write(folder / "face.csv", "time,stage,face_chainage", faces())
    write(folder / "events.csv", "time,section,event,note", events())


def sheet_columns(chainage_m: int, days: FloatArray, random: np.random.Generator) -> Iterable[FloatArray]:
    """Yield a sheet's numbers: the face distance, then the raw value, change and total of each point."""
    yield face_m(days) - chainage_m
    for zero_m, factor in ((CROWN_ELEVATION_M, 1.0), (CHORD_LENGTH_M, 1.5)):
        moved_mm = np.interp(days, DAY, wall_mm(chainage_m)) * factor + random.normal(0, NOISE_MM, len(days))
        total_mm = np.round(moved_mm - moved_mm[0], 1)
        yield np.round(zero_m - total_mm / 1000, 4)
        yield np.round(np.diff(total_mm, prepend=0), 1)
        yield total_mm


def write_workbook(path: Path, last_date: date, language: str = "en") -> None:
    """Write a workbook as sites keep them: a sheet for each section, with merged headings and raw values."""
    words, random = SHEET_WORDS[language], np.random.default_rng(2025)
    with xlsxwriter.Workbook(path) as book:
        heading = book.add_format({"bold": True, "align": "center", "valign": "vcenter", "border": 1})
        dated = book.add_format({"num_format": "yyyy-mm-dd"})
        in_mm, in_m = book.add_format({"num_format": "0.0"}), book.add_format({"num_format": "0.0000"})
        for chainage_m in WORKBOOK_SECTIONS_M:
            sheet = book.add_worksheet(name(chainage_m))
            sheet.set_column("A:H", 20)
            sheet.merge_range("A1:H1", words.title.format(section=name(chainage_m)), heading)
            sheet.write("A2", words.note)
            sheet.merge_range("A3:A4", words.date, heading)
            sheet.merge_range("B3:B4", words.face_distance, heading)
            sheet.merge_range("C3:E3", words.crown[0], heading)
            sheet.merge_range("F3:H3", words.chord[0], heading)
            sheet.write_row("C4", [*words.crown[1:], *words.chord[1:]], heading)
            days = [day for day in reading_days(chainage_m) if day <= WORKBOOK_LAST_DAY]
            sheet.write_column("A5", [last_date - timedelta(WORKBOOK_LAST_DAY - day) for day in days], dated)
            columns = sheet_columns(chainage_m, np.array(days, float), random)
            for letter, numbers in zip("BCDEFGH", columns, strict=True):
                sheet.write_column(f"{letter}5", numbers.tolist(), in_m if letter in "CF" else in_mm)


@click.command()
@click.option(
    "--workbook", type=click.Path(dir_okay=False, path_type=Path), help="Write only this xlsx file."
)
@click.option("--language", type=click.Choice(list(SHEET_WORDS)), default="en", help="Of the workbook.")
def main(workbook: Path | None, language: str) -> None:
    """Write the demo's CSV files again, or a workbook whose last readings are today's."""
    if workbook:
        write_workbook(workbook, date.today(), language)
        click.echo(f"Wrote {workbook}")
    else:
        generate(Path(__file__).parent)


if __name__ == "__main__":
    main()
