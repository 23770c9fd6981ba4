"""Rows that are held, files that are refused, and the inbox."""

import os
import time
from types import SimpleNamespace

import numpy as np
import pytest

from monitor.project.importing import inbox
from tests.support.readings import at, plain_text, series, settling


@pytest.fixture
def site(either_site):
    return either_site


@pytest.fixture(autouse=True)
def no_waiting(monkeypatch):
    monkeypatch.setattr(inbox, "STILL_S", 0)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("2024-03-04 08:00,K1+000,crown,crown,1.2.3,", "'1.2.3' is not a number"),
        ("2024-03-04 08:00,K1+000,crown,crown,inf,", "is not a number"),
        ("2024-03-04 08:00,K1+000,crown,crown,-9999,", "no possible movement"),
        ("2023-03-04 08:00,K1+000,crown,crown,3,", "wrong year"),
        ("2025-03-04 08:00,K1+000,crown,crown,3,", "wrong year"),
        ("0224-03-04 08:00,K1+000,crown,crown,3,", "wrong year"),
        ("2124-03-04 08:00,K1+000,crown,crown,3,", "future"),
        ("2024-02-30 08:00,K1+000,crown,crown,3,", "not a date"),
        (",K1+000,crown,crown,3,", "no time"),
        ("2024-03-04 08:00,,crown,crown,3,", "no section"),
        ("2024-03-04 08:00,K1+0O0,crown,crown,3,", "not a chainage"),
        ("2024-03-04 08:00,K1+000,crown,crwn,3,", "kind 'crwn'"),
        ("2024-03-04 08:00,K1+000,crown,convergence,3,", "another kind"),
        ("2024-03-04 08:00,K1+000,crown,crown,3,5,", "more cells"),
        ("2024-03-03 08:00,K1+000,crown,crown,3,", "row 4 already has a value"),
    ],
)
def test_one_bad_row_is_held_and_the_rest_are_stored(site, row, cause):
    path = site.file(plain_text(series([0, 1, 2])) + row + "\n" + f"{at(5)},K1+000,crown,crown,4,\n")
    assert "row 5" in site("import", path, "--strict", expect=2).err
    assert site.values() == []
    site("import", path)
    site("import", path)
    assert site.values() == [0, 1, 2, 4]
    (held,) = site.json("held")
    assert (held["row"], held["file"]) == (5, path.name)
    assert cause in held["reason"]


def test_a_wrong_year_in_a_one_row_file_is_known_from_the_record(site):
    site.load(series([0, 1, 2]))
    assert "wrong year" in site.load(series([3], days=[3 - 366]), expect=2).err
    site.load(series([3], days=[250]))


def test_a_corrected_book_resolves_its_held_row_and_others_can_be_dismissed(site):
    text = plain_text(series([0, 1.5, 2.5]))
    site("import", site.file(text.replace("1.5", "l.5").replace("2.5", "x"), "book.csv"))
    site("import", site.file(text.replace("2.5", "x"), "book.csv"))
    (held,) = site.json("held")
    assert site.json("held", "--dismiss", held["id"], "--why", "target covered") == []


def test_copied_readings_are_flagged_and_honest_ones_are_not(site):
    honest = [
        series(np.round(settling(40, noise_mm=0.3, seed=n), 1), section=f"K1+{n:03d}") for n in range(30)
    ]
    assert (
        "copied"
        not in site.load(
            *honest, series(np.zeros(40), section="K2+000"), series(np.zeros(40), section="K2+010")
        ).err
    )
    copied = series([row[4] + 3 for row in honest[7][10:30]], days=range(50, 70), section="K3+000")
    assert "K3+000 crown repeats 19 increments of K1+007 crown" in site.load(copied).err


def test_folders_and_wildcards_and_one_bad_file_among_good(site):
    (site.folder / "in").mkdir()
    for name, text in {
        "a.csv": plain_text(series([0])),
        "b.csv": "x",
        "c.csv": plain_text(series([1], [1])),
        "~$a.csv": "x",
    }.items():
        site.file(text, f"in/{name}")
    for given in (site.folder / "in" / "*.csv", site.folder / "in"):
        assert "~$" not in site("import", given, expect=2).err
        assert site.values() == [0, 1]


def test_the_inbox_moves_each_file_aside_and_alerts_on_a_refused_one(site):
    site("status")
    for name, text in {
        "good.csv": plain_text(series([0, 1])),
        "bad.csv": "a,b\n1,2\n",
        "~$open.xlsx": "x",
    }.items():
        site.file(text, f"inbox/{name}")
    site("run", "--as-of", at(1))
    assert site.values() == [0, 1]
    left = {path.name: path.parts[-3] for path in (site.folder / "inbox").rglob("*.*")}
    assert left == {
        "good.csv": "imported",
        "bad.csv": "refused",
        "bad.csv.reason.txt": "refused",
        "~$open.xlsx": "site",
    }
    (alert,) = site.alerts("import")
    assert (alert["level"], "bad.csv" in alert["reason"]) == ("warning", True)


def test_a_file_that_is_still_growing_waits(site, monkeypatch):
    site("status")
    path = site.file(plain_text(series([0, 1])), "inbox/slow.csv")
    monkeypatch.setattr(inbox.time, "sleep", lambda _: path.write_text(plain_text(series([0, 1, 2]))))
    assert inbox.import_inbox(site.workspace) == []
    monkeypatch.setattr(inbox.time, "sleep", lambda _: None)
    inbox.import_inbox(site.workspace)
    assert site.values() == [0, 1, 2]


def test_an_unreadable_file_that_keeps_being_rewritten_is_refused_in_the_end(site, monkeypatch):
    site("status")
    start_s = time.time()

    def rewrite_and_import(after_s, text):
        now_s = start_s + after_s
        monkeypatch.setattr(inbox, "time", SimpleNamespace(time=lambda: now_s, sleep=lambda _: None))
        os.utime(site.file(text, "inbox/logger.csv"), (now_s, now_s))
        return inbox.import_inbox(site.workspace, will_run_again=True)

    assert rewrite_and_import(0, "time,sec") == []
    assert rewrite_and_import(40, plain_text(series([0, 1]))) != []  # the copy ended, so the wait starts anew
    assert [rewrite_and_import(after_s, "a,b\n1,2\n") for after_s in (400, 440, 690)] == [[], [], []]
    assert site.alerts("import") == []
    assert rewrite_and_import(730, "a,b\n1,2\n") != []
    assert [alert["level"] for alert in site.alerts("import")] == ["warning"]
    assert rewrite_and_import(770, "time,sec") == []
    (site.folder / "inbox/logger.csv").unlink()
    inbox.import_inbox(site.workspace, will_run_again=True)
    assert rewrite_and_import(2000, "time,sec") == []


def test_headings_alone_in_the_inbox_wait_for_their_rows_and_are_never_taken_for_done(site, monkeypatch):
    monkeypatch.setattr(inbox, "STILL_S", 0)
    site("status")
    path = site.file(plain_text(), "inbox/logger.csv")
    assert inbox.import_inbox(site.workspace, will_run_again=True) == [] and path.exists()
    inbox.import_inbox(site.workspace)
    assert [alert["level"] for alert in site.alerts("import")] == ["warning"]


def test_a_name_that_looks_like_a_formula_stays_text_in_the_export(site, twin):
    site.load(series([0, 1], section="=1+1", point="@sum"))
    assert ",'=1+1,'@sum," in site("export").out
    twin("import", twin.file(site("export").out))
    assert twin.json("export") == site.json("export")
