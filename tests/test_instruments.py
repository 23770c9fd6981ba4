import pytest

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
