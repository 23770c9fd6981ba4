"""Renaming, moving and merging: no reading is lost, later files follow, and each step can be taken back."""

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tests.conftest import Site
from tests.support.readings import at, series
from tests.support.visitor import Visitor

TYPO = "K1+900"


def stored(site):
    found = {}
    for row in site.json("export"):
        found.setdefault(f"{row['section']} {row['point']}", []).append(row["value_mm"])
    return found


def test_a_renamed_section_keeps_its_alert_and_its_acknowledgement(either_site, clock_at):
    site = either_site
    clock_at(2.1)
    site.load(series([0, 1, 13], section=TYPO))
    site("run")
    site("ack", site.alerts("rate")[0]["id"], "--by", "boss")
    before = site.json("alerts")
    site("rename", TYPO, "K1+000", "--by", "clerk", "--why", "typo")
    site("run")
    assert site.json("alerts") == [alert | {"section": "K1+000"} for alert in before]
    assert [(c["who"], c["action"], c["why"]) for c in site.json("changes")] == [("clerk", "rename", "typo")]


def test_a_merge_joins_the_series_and_tomorrows_workbook_follows(either_site):
    site, book = either_site, [series([0, 2, 3]), series([3.5, 4], [3, 4], section=TYPO)]
    site.load(*book, name="book.csv")
    assert "merged into K1+000" in site("rename", TYPO, "k1+0").err
    told = site.load(*book, series([4.2], [5], section=TYPO), name="book.csv").err
    assert f"{TYPO} is stored under K1+000" in told
    assert stored(site) == {"K1+000 crown": [0, 2, 3, 3.5, 4, 4.2]}
    site("run", "--as-of", at(5))
    assert [row["section"] for row in site.json("status")] == ["K1+000"]
    site("renamings", "--undo", 1)
    assert stored(site) == {"K1+000 crown": [0, 2, 3], f"{TYPO} crown": [3.5, 4, 4.2]}


def test_a_movement_hidden_under_a_mistyped_name_alerts_after_the_merge(site):
    site.load(series([0, 1, 2]), series([16], [3], section=TYPO))
    site("run", "--as-of", at(3))
    assert site.alerts("rate") == []
    assert "leaps from 2.0 to 16.0" in site("rename", TYPO, "K1+000").err
    site("run", "--as-of", at(3))
    assert [(a["section"], a["level"]) for a in site.alerts("rate")] == [("K1+000", "warning")]


def test_two_real_sections_are_not_merged_until_the_clash_is_excluded(site):
    site.load(series([0, 2, 3]), series([0, 9], section=TYPO))
    before = stored(site)
    assert "both read at 2024-03-02 08:00" in site("rename", TYPO, "K1+000", expect=2).err
    assert stored(site) == before and site.json("renamings") == []
    site("exclude", site.json("readings", TYPO)[-1]["id"], "--why", "wrong")
    site("rename", TYPO, "K1+000")
    assert stored(site) == {"K1+000 crown": [0, 2, 3]}
    site("renamings", "--undo", 1)
    assert [row["state"] for row in site.json("readings", TYPO)] == ["in use", "excluded"]


def test_a_real_section_with_the_former_name_is_held_until_the_name_is_released(site):
    site.load(series([0, 8, 12]), series([13], [3], section=TYPO))
    site("rename", TYPO, "K1+000")
    new = series([0, 4], [30, 31], section=TYPO)
    assert "former name" in site.load(new, expect=2).err
    site("renamings", "--release", 1)
    site.load(new)
    assert stored(site) == {"K1+000 crown": [0, 8, 12, 13], f"{TYPO} crown": [0, 4]}
    assert "in use again" in site("renamings", "--undo", 1, expect=2).err


def test_a_sections_own_limit_goes_with_its_name(site):
    site.configure(f'allowable_mm = 100.0\n[[sections]]\nname = "{TYPO}"\nallowable_mm = 40.0\n')
    site.load(series([0, 1], section=TYPO))
    site("rename", TYPO, "K1+000")
    site("run")
    assert site.json("status")[0]["allowable_mm"] == pytest.approx(40)
    assert "site.toml" not in {change["who"] for change in site.json("changes")}
    site("renamings", "--undo", 1)
    assert [(one.name, one.allowable_mm) for one in site.workspace.site.sections] == [(TYPO, 40)]


def test_a_rename_on_the_page_never_judges_by_another_limit(site):
    site.configure(f'allowable_mm = 100.0\n[[sections]]\nname = "{TYPO}"\nallowable_mm = 4.0\n')
    site.load(series([0, 2, 3], section=TYPO))
    site("run")
    steps = site.json("alerts", "--history")
    Visitor(site).post("/sections/1/rename", new_section="K1+000", confirmed=1)
    assert len(site.json("alerts", "--history")) == len(steps) and site.alerts("displacement")


def test_a_merge_says_that_the_limit_changes(site):
    site.configure(f'allowable_mm = 100.0\n[[sections]]\nname = "{TYPO}"\nallowable_mm = 4.0\n')
    site.load(series([0, 2]), series([3], [2], section=TYPO))
    assert "Check its limit" in site("rename", TYPO, "K1+000", "--dry-run").err


def test_a_section_moves_to_the_other_tube(site):
    site.load(series([0, 1], section="ZK1+000"), series([0, 2], section="YK1+020"))
    site("rename", "ZK1+000", "YK1+000")
    site("run")
    assert {row["drive"] for row in site.json("status")} == {"YK"}


@pytest.mark.parametrize(
    ("arguments", "name"),
    [(["K1+000", "--to-point", "top"], "K1+000 top"), (["K1+020"], "K1+020 crown")],
)
def test_a_point_takes_its_replaced_target_along(site, arguments, name):
    site.load(series([0, 5, 0, 1]), series([0, 1], point="AB", kind="convergence"))
    site("rezero", "K1+000", "crown", "--time", at(1.5), "--why", "blasted")
    before = stored(site)
    site("rename", "K1+000", *arguments, "--point", "crown")
    assert stored(site) == {name: [0, 5, 5, 6], "K1+000 AB": [0, 1]}
    site("renamings", "--undo", 1)
    assert stored(site) == before


def test_closing_the_mistyped_section_does_not_close_the_real_one(site):
    site.load(series([0, 2, 3]), series([3.5], [3], section=TYPO))
    site("close", TYPO)
    site("rename", TYPO, "K1+000")
    site("run", "--as-of", at(3))
    assert site.json("status")[0]["closed"] is False


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["K9+999", "K1+000"], "no section"),
        (["K1+000", " "], "1 to 200"),
        (["K1+000", "K1+000"], "the same"),
        (["K1+000", "K1+000", "--point", "AB", "--to-point", "crown"], "only one is a chord"),
    ],
)
def test_a_bad_renaming_changes_nothing(site, arguments, cause):
    site.load(series([0, 2]), series([0, 1], [2, 3], point="AB", kind="convergence"))
    before = stored(site)
    assert cause in site("rename", *arguments, expect=2).err
    assert stored(site) == before and site.json("changes") == []


def test_a_dry_run_changes_nothing_and_renaming_back_works(either_site):
    site = either_site
    site.load(series([0, 2], section=TYPO))
    site("rename", TYPO, "K1+000", "--dry-run")
    assert list(stored(site)) == [f"{TYPO} crown"] and site.json("changes") == []
    site("rename", TYPO, "K1+000")
    site("rename", "K1+000", TYPO)
    assert stored(site) == {f"{TYPO} crown": [0, 2]}
    first, second = (one["id"] for one in site.json("renamings"))
    assert f"First undo renaming {second}" in site("renamings", "--undo", first, expect=2).err


def test_the_next_days_of_a_real_section_wait_with_its_first(site):
    site.load(series([0, 8, 12]), series([13], [3], section=TYPO))
    site("rename", TYPO, "K1+000")
    for day, mm in enumerate([0, 7, 15], 30):
        site.load(series([mm], [day], section=TYPO), series([day - 30], [day], section="K1+500"))
    assert "former name" in site("add", TYPO, "crown", "0", "--time", at(33), expect=2).err
    assert stored(site)["K1+000 crown"] == [0, 8, 12, 13] and len(site.json("held")) == 3


def test_a_merge_leaves_an_alarm_open_until_it_is_acknowledged(site, clock_at):
    clock_at(4)
    site.configure(f'allowable_mm = 100.0\n[[sections]]\nname = "{TYPO}"\nallowable_mm = 4.0\n')
    site.load(series([0, 2]), series([4.2, 4.5], [2, 3], section=TYPO))
    site("run")
    site("rename", TYPO, "K1+000")
    site("run")
    (alarm,) = site.alerts("displacement")
    assert alarm["level"] == "alarm" and "merged into K1+000" in alarm["reason"]
    assert "merged into K1+000" in Visitor(site).get("/").text
    assert Visitor(site).get("/reports/download?kind=monthly&format=html").status_code == 200
    site("ack", alarm["id"])
    assert site.alerts("displacement") == []


def test_a_reading_excluded_for_a_merge_never_displaces_the_good_one(either_site):
    site, books = either_site, [series([0, 2, 3]), series([9], [2], section=TYPO)]
    for book in books:
        site.load(book)
    site("exclude", site.json("readings", TYPO)[0]["id"], "--why", "wrong")
    site("rename", TYPO, "K1+000")
    site("undo", 1, "--why", "trial")
    site("undo", 1, "--restore", "--why", "trial")
    site("add", "K1+000", "crown", "3.5", "--time", at(2))
    site("undo", 3, "--why", "trial")
    site.load(*books)
    assert site.values() == [0, 2, 3] and site.json("held") == []


SECTIONS, POINTS = st.sampled_from(["K1+000", "K1+020", "K1+040", "K1+060"]), st.sampled_from(["a", "b", "c"])


@settings(max_examples=15, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(st.tuples(SECTIONS, SECTIONS, st.none() | st.tuples(POINTS, POINTS)), min_size=2, max_size=6))
def test_any_renamings_lose_nothing_and_undo_to_the_start(tmp_path_factory, capsys, steps):
    site = Site(tmp_path_factory.mktemp("renamed"), capsys)
    places = [("K1+000", "a"), ("K1+000", "b"), ("K1+020", "a"), ("K1+040", "b")]
    book = [
        series([n + 1, n + 1.5], [2 * n, 2 * n + 1], *place, "settlement") for n, place in enumerate(places)
    ]
    site.load(*book)
    start = stored(site)
    for old, new, points in steps:
        site(
            "rename",
            old,
            new,
            *(["--point", points[0], "--to-point", points[1]] if points else []),
            expect=None,
        )
        assert sorted(site.values()) == sorted(value for own in start.values() for value in own)
    for one in site.json("renamings")[::-1]:
        site("renamings", "--undo", one["id"])
    assert stored(site) == start
    assert "0 new readings" in site.load(*book).err
