"""Leica GSI, Trimble M5 and Campbell TOA5 files."""

import pytest

from tests.support import workbooks

POINTS = """
[profiles.site.points]
"1" = { section = "K1+000", point = "crown", kind = "crown" }
"2" = { section = "K1+000", point = "L", kind = "target" }
"3" = { section = "K1+000", point = "R", kind = "target" }
[profiles.site.chords]
upper = ["L", "R"]
"""


def gsi(digits, unit, per_m, points):
    return "".join(
        "*" * (digits == 16)
        + f"11{n:04d}+{name:0>{digits}} "
        + "".join(
            f"8{axis}..1{unit}{round(metres * per_m):+0{digits + 1}d} "
            for axis, metres in enumerate(place, 1)
        )
        + "\r\n"
        for n, (name, place) in enumerate(points.items(), 1)
    )


def m5(*records):
    return "".join(
        f"For M5|Adr {n:5d}|KD1 {name:>8}{mark:5}{'1':>14}|{'':22}|{'':22}|Z  {height:14.4f} m   | \r\n"
        for n, (name, mark, height) in enumerate(records, 1)
    )


@pytest.mark.parametrize(
    ("digits", "unit", "per_m"), [(8, 0, 1e3), (16, 6, 1e4), (16, 8, 1e5), (16, 7, 1e4 / 0.3048)]
)
def test_gsi_targets_become_settlement_and_chords(site, digits, unit, per_m):
    site.configure(POINTS)
    for day, close in ((1, 0), (2, 0.003)):
        points = {"1": (0, 50, -2 - close), "2": (close - 5, 50, -8), "3": (5, 50, -8), "BM": (0, 0, 1)}
        path = site.file(gsi(digits, unit, per_m, points))
        assert (
            "not in the profile" in site("import", path, "--profile", "site", "--time", f"2023-05-0{day}").err
        )
    assert site.values("crown") == pytest.approx([0, 3], abs=0.04)
    assert site.values("upper") == pytest.approx([0, 3], abs=0.04)
    assert len(site.values()) == 4


def test_an_instrument_file_needs_a_time_and_a_section(site):
    path = site.file(m5(("1", "", 100)))
    assert "--time" in site("import", path, expect=2).err
    assert '"1" = { section' in site("import", path, "--time", "2023-05-01", "--dry-run", expect=2).out


def test_m5_leaves_rejected_sights_out_and_averages_the_rest(site):
    site("import", site.file(m5(("7", "", 100)), "2023-05-01.dat"), "--section", "K1+000")
    later = m5(("7", "#####", 99.5), ("7", "", 99.9981), ("7", "", 99.9979)) + "For M5|Adr     4|KD1"
    site("import", site.file(later, "2023-05-02.dat"), "--section", "K1+000")
    assert site.values() == [0, 2]
    assert [row["row"] for row in site.json("held")] == [4]


def test_toa5_channels_are_mapped_by_the_profile(site):
    path = site.file(
        '"TOA5","A","CR1000X","1","OS","CPU:a","1","Hourly"\n"TIMESTAMP","RECORD","BattV","Ext(1)"\n'
        '"TS","RN","Volts","mm"\n"","","Avg","Smp"\n'
        '"2023-05-01 00:00:00",1,13.2,0\n"2023-05-01 01:00:00",2,13.2,"NAN"\n'
        '"2023-05-01 02:00:00",3,13.2,7999\n"2023-05-01 03:00:00",4,13.2,-0.25\n',
        "logger.dat",
    )
    assert "mapped" in site("import", path, expect=2).err
    site.configure(
        '[profiles.logger]\nfiles = "*.DAT"\nsign = "negative"\n[profiles.logger.points]\n'
        '"Ext(1)" = { section = "K1+000", point = "AB", kind = "convergence" }\n'
    )
    site("import", path)
    assert site.values("AB") == [0, 0.25]
    assert [row["row"] for row in site.json("held")] == [7]


def sighted(name, height_mm, words=""):
    return f"110001+{name:0>8} 83..00+{height_mm:08d} {words}\n"


def times_and_values(site):
    return [(row["time"][:16], row["value_mm"]) for row in site.json("export")]


@pytest.mark.parametrize(
    "words",
    [
        "17....+{day:02d}032024 19....+03{day:02d}1405 ",
        "18....+24310000 19....+03{day:02d}1405 ",
        "560..6+00140500 561..6+0003{day:02d}00 562...+00002024 ",
        "19....+03{day:02d}1405 ",
    ],
)
def test_each_gsi_sight_has_its_own_time(site, words):
    job = "".join(sighted("A", mm, words.format(day=day)) for day, mm in ((1, 5000), (2, 4993)))
    site("import", site.file(job, "2024-03-09.gsi"), "--section", "K1+000")
    assert times_and_values(site) == [("2024-03-01T14:05", 0), ("2024-03-02T14:05", 7)]


def test_a_growing_job_without_times_gives_each_day_its_new_lines(site, twin):
    job = ""
    for day, mm in ((1, 5000), (2, 4988), (3, 4970)):
        job += sighted("A", mm)
        site("import", site.file(job, f"2024-03-0{day}.gsi"), "--section", "K1+000")
    assert site.values() == [0, 12, 30]
    refusal = twin("import", twin.file(job, "2024-03-03.gsi"), "--section", "K1+000", expect=2).err
    assert "several days" in refusal


def test_a_failed_sight_is_no_reading_and_is_queried(site):
    job = sighted("A", 5000, "31..00+00012000 ") + sighted("B", 0, "31..00+00000000 ")
    assert "sight of B failed" in site("import", site.file(job, "2024-03-01.gsi"), "--section", "K1+000").err
    assert [row["point"] for row in site.json("export")] == ["A"]


def test_gsi_16_is_read_without_its_stars(site):
    job = gsi(16, 6, 1e4, {"A": (1, 2, 3)}).replace("*", "")
    site("import", site.file(job, "2024-03-01.gsi"), "--section", "K1+000")
    assert site.values() == [0]


def levelled(clock, height, middle=""):
    return f"For M5|Adr     1|KD1 {'A':>8}      {clock}1   1|{middle:22}|{'':22}|Z  {height:14.4f} m   | \n"


def test_m5_has_the_time_of_day_and_a_closing_line_is_no_sight(site):
    rounds = levelled("07:10:00", 100) + levelled("19:40:00", 99.994)
    closing = levelled("19:41:00", 100, "Sh        -0.0060 m")
    site("import", site.file(rounds + closing, "2024-03-01.dat"), "--section", "K1+000")
    assert times_and_values(site) == [("2024-03-01T07:10", 0), ("2024-03-01T19:40", 6)]
    several_days = site.file(levelled("14:00:00", 100) + rounds, "2024-03-05.dat")
    assert "several days" in site("import", several_days, "--section", "K1+000", expect=2).err


def test_m5_from_a_total_station_gives_settlements_and_chords(site):
    for day, close in ((1, 0), (2, 0.004)):
        job = "".join(
            f"For M5|Adr 00001|PI1 {name:>27}|Y {y:15.4f} m   |X {50:15.4f} m   |Z "
            f"{10 - close:15.4f} m   | \n"
            for name, y in (("L", 20 + close), ("R", 30))
        )
        site("import", site.file(job, f"2024-03-0{day}.m5"), "--section", "K1+000")
    assert site.values("L") == site.values("L-R") == [0, 4]


def toa5(channels, units, *rows):
    head = f'"TOA5","A","CR1000X"\n"TMSTAMP","RECNBR",{channels}\n"TS","RN",{units}\n"","","Smp"\n'
    return head + "".join(f'"{time}",1,{values}\n' for time, values in rows)


LOGGER = """
[profiles.logger]
files = "*.dat"
section = "K1+000"
unit = "mm"
timezone = "UTC"
points = { C = { kind = "crown" }, W = { kind = "convergence" } }
"""


def test_toa5_has_its_own_units_programs_midnight_and_time_zone(site):
    site.configure(LOGGER)
    first = toa5("C,W", "inches,mm", ("2024-03-01 12:00:00", "0,0"), ("2024-03-01 24:00:00", "0.5,1"))
    second = toa5("W,C", "mm,mm", ("2024-03-02 12:00:00", "2,14"), ("2024-03-03 12:00:00", "3,-99999"))
    site("import", site.file(first + second, "a.dat"))
    assert (site.values("C"), site.values("W")) == ([0, 12.7, 14], [0, 1, 2, 3])
    assert times_and_values(site)[1][0] == "2024-03-02T09:00"
    assert "no length" in site("import", site.file(toa5("C", "mV", ("2024-03-04", 7)), "b.dat"), expect=2).err


def test_a_sight_of_the_wrong_target_that_is_shot_again_does_not_become_the_zero(site):
    sights = [("05060802", 1058000), ("05060803", 1070000), ("05070802", 1069969)]
    lines = [
        f"11000{n}+000000C1 83..06+{z:08d} 18....+24000000 19....+{at} \n" for n, (at, z) in enumerate(sights)
    ]
    site("import", site.file("".join(lines), "job.gsi"), "--section", "K1+000")
    assert site.values() == pytest.approx([0, 3.1]) and len(site.json("held")) == 1


def test_a_loggers_statistics_are_no_points(site):
    lines = ["TOA5,T1", "TIMESTAMP,Crown,Crown_Std,Crown_Max", "TS,mm,mm,mm", ",Avg,Std,Max"]
    lines += ["2024-03-01 08:00:00,0,0.1,0.3", "2024-03-02 08:00:00,4.6,0.2,5"]
    site("import", site.file("\n".join(lines) + "\n", "logger.dat"), "--section", "K1+000")
    assert site.values() == [0, 4.6]


def test_toa5_is_read_from_a_workbook_that_has_its_values_as_numbers(site):
    rows = [["TOA5", "T1"], ["TIMESTAMP", "Crown"], ["TS", "mm"], [None, "Smp"]]
    rows += [[f"2024-03-0{day} 08:00:00", value] for day, value in ((1, 0), (2, 7999), (3, 4.6))]
    site("import", site.file(workbooks.xlsx({"a": rows}), "logger.xlsx"), "--section", "K1+000")
    (held,) = site.json("held")
    assert site.values() == [0, 4.6] and "7999, the mark for no data" in held["reason"]
