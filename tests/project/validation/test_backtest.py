"""The backtest."""

from tests.support.alerting import drive
from tests.support.readings import at, close_to

FINAL = ("final_mm", "final_low_mm", "final_high_mm")


def test_a_backtest_never_looks_ahead(site, twin):
    """Take away everything after a row's moment, run as of that moment, and get the same forecast."""
    logs = [
        ("time,stage,face_chainage", [(at(day + 0.4), "bench", 985 + 2.5 * day) for day in range(60)]),
        ("time,stage,face_chainage", [(at(day + 0.4), "top", 1002 + 2.5 * day) for day in range(60)]),
        (
            "time,section,event",
            [(at(day), f"K1+0{n}0", "ring_closed") for n, day in ((1, 12), (2, 19.5), (3, 30))],
        ),
    ]

    def load(project, until):
        project.load([row for row in drive() if row[0] <= until])
        for header, rows in logs:
            lines = [",".join(map(str, row)) for row in rows if row[0] <= until]
            project("import", project.file("\n".join([header, *lines])))

    load(site, at(999))
    trials = [row for row in site.json("backtest", "--days", "3,7") if row["section"] == "K1+030"]
    assert len(trials) == 4
    for trial in sorted(trials, key=lambda row: row["time"]):
        load(twin, trial["time"][:19].replace("T", " "))
        twin("run", "--as-of", trial["time"])
        (row,) = [r for r in twin.json("status") if (r["section"], r["point"]) == ("K1+030", trial["point"])]
        assert trial["final_mm"] is not None
        assert [row[key] for key in FINAL] == close_to([trial[key] for key in FINAL])


def test_the_table_sets_this_sites_error_beside_the_regressions(site):
    site.load(drive())
    heading, _, row = site("backtest", "--days", "7").out.splitlines()
    assert "Regression" in heading
    assert row.split()[:2] == ["7", "10"]
    site("backtest", "--days", "a week", expect=2)
