"""A change that can alter a level is previewed, and the preview is what then happens."""

import re

import pytest

from tests.support.forms import fields_of, submit
from tests.support.readings import series, settling
from tests.support.visitor import Visitor, site_file, words


@pytest.fixture
def site_with_readings(site, clock_at, receiver):
    """Three sections that have settled at about 20 mm, with limits of 100, 25 and 200 mm."""
    clock_at(29.1)
    limits = '[[sections]]\nname = "K1+020"\nreserved_deformation_mm = 200\n'
    limits += '[[sections]]\nname = "K1+040"\nallowable_mm = 25\n'
    site.configure("allowable_mm = 100.0\n" + limits + receiver.recipient("a"))
    site.load(*(series(settling(30, seed=at), section=f"K1+0{at}0") for at in (0, 2, 4)))
    site("run")
    return site


def levels_and_limits(site):
    return {row["section"]: (row["level"], row["allowable_mm"]) for row in site.json("status")}


def previewed_levels_and_limits(page):
    rows = re.findall(r"(K1\+\d+) crown (?:\w+ → )?(\w+) (?:[\d.]+ → )?([\d.]+)", words(page))
    return {section: (level, float(limit)) for section, level, limit in rows}


@pytest.mark.parametrize(
    ("path", "typed", "message"),
    [
        ("defaults", {"allowable_mm": "18"}, "would rise: 1"),
        ("defaults", {"allowable_mm": "110"}, "No point would change its level."),
        ("sections/2", {"allowable_mm": "150"}, "would fall: 1"),
        ("sections/2/remove", {}, "would fall: 1"),
        ("thresholds", {"watch_share": "0.05"}, "would rise: 2"),
        ("zones", {"name": "Z", "from": "K0+990", "to": "K1+030", "allowable_mm": "40"}, "would rise: 1"),
        ("sections", {"name": "K7+000", "allowable_mm": "40"}, "no readings have that name"),
    ],
)
def test_the_preview_stores_nothing_and_equals_what_then_happens(site_with_readings, path, typed, message):
    visitor, path, before = (
        Visitor(site_with_readings),
        f"/settings/{path}",
        levels_and_limits(site_with_readings),
    )
    files = site_file(site_with_readings), (site_with_readings.folder / "monitor.db").read_bytes()
    preview = submit(visitor, path.removesuffix("/remove"), path, **typed)
    assert message in words(preview)
    assert (site_file(site_with_readings), (site_with_readings.folder / "monitor.db").read_bytes()) == files
    assert "saved, and in force" in submit(visitor, preview).text
    assert {
        key: now for key, now in levels_and_limits(site_with_readings).items() if now != before[key]
    } == previewed_levels_and_limits(preview)


def test_a_raised_limit_does_not_hide_an_alarm_that_awaits_acknowledgement(site_with_readings, receiver):
    visitor = Visitor(site_with_readings)
    submit(visitor, submit(visitor, "/settings/defaults", allowable_mm="18"))
    site_with_readings("run")
    assert "Allowable displacement (mm): 100 → 18" in receiver.to("a")[-1]["message"]
    preview = submit(visitor, "/settings/defaults", allowable_mm="100")
    assert "K1+000 crown alarm only until it is acknowledged 18.0 → 100.0" in words(preview)
    submit(visitor, preview)
    assert levels_and_limits(site_with_readings)["K1+000"] == ("alarm", 100)


def test_a_confirmation_holds_only_for_what_was_shown(site_with_readings):
    visitor, before = Visitor(site_with_readings), site_file(site_with_readings)
    preview = submit(visitor, "/settings/defaults", allowable_mm="90")
    assert "Check again" in submit(visitor, preview, allowable_mm="900").text
    assert fields_of(submit(visitor, preview, back="yes"), "/settings/defaults")["allowable_mm"] == "90"
    site_with_readings.load(series([20.1], days=[29.05]))
    assert "Check again" in submit(visitor, preview).text and site_file(site_with_readings) == before


def test_a_zone_in_a_drive_that_no_file_names_is_pointed_out(site_with_readings):
    site_with_readings.configure('[[zones]]\nname = "A"\ndrive = "Left"\nfrom = 0\nto = 2000\n')
    assert "No readings are in drive 'Left'" in words(Visitor(site_with_readings).get("/settings/zones"))


def test_a_new_time_zone_is_warned_of_only_where_there_are_readings(site_with_readings, twin):
    visitor = Visitor(site_with_readings)
    warning = submit(visitor, "/settings/site", timezone="Asia/Shanghai")
    assert (
        "This project has readings" in warning.text
        and site_with_readings.workspace.site.timezone == "Asia/Tokyo"
    )
    submit(visitor, warning)
    submit(Visitor(twin), "/settings/site", timezone="Asia/Shanghai")
    assert site_with_readings.workspace.site.timezone == twin.workspace.site.timezone == "Asia/Shanghai"
