"""Ending the monitoring of a section, and taking it up again."""

import re

import pytest
from werkzeug.datastructures import MultiDict

from monitor.web.app import create_app
from tests.support.readings import at, series, settling


def load(site, *starts, values=None):
    values = settling(12, 4) if values is None else values
    site.load(*(series(values, range(day, day + len(values)), f"K1+{day:03d}") for day in starts))


def overdue(site):
    return sorted(alert["section"] for alert in site.alerts("overdue"))


def test_a_closed_section_is_not_due_until_it_is_read_again(either_site):
    site = either_site
    load(site, 0, 1)
    site("run", "--as-of", at(60))
    assert "no section 'K1+002'" in site("close", "K1+000", "K1+002", expect=2).err
    site("close", "k1+0", "--why", "membrane is up")
    assert "Already closed" in site("close", "K1+000", "--why", "membrane is up").err
    site("run", "--as-of", at(60))
    assert overdue(site) == [row["section"] for row in site.json("due")] == ["K1+001"]
    assert site.json("changes")[0]["action"] == "close"
    site.load(series([9], [20]))
    site("run", "--as-of", at(60))
    assert overdue(site) == ["K1+000", "K1+001"]


def test_closing_hides_no_warning(site):
    load(site, 0, values=[0, 7, 14])
    site("run", "--as-of", at(2))
    assert "is at warning" in site("close", "K1+000").err
    site("run", "--as-of", at(30))
    assert "WARNING" in site("alerts").out
    site("ack", site.json("alerts")[0]["incident"])
    assert site("alerts").out == "Closed sections that keep a level: K1+000 (warning).\n"
    assert site.json("status")[0]["level"] == "warning"


@pytest.mark.parametrize(
    ("log", "still_due"),
    [
        ([(13, "lining", 1)], ["K1+002"]),
        ([(13, "二衬", 0), (14, "二衬", 1.5)], ["K1+002"]),
        ([(1, "top", 5), (13, "top", 30), (13, "lining", 900)], ["K1+000", "K1+001", "K1+002"]),
        ([(1, "top", 5), (13, "top", 30), (13, "lining", 20), (14, "lining", 0.5)], ["K1+001", "K1+002"]),
    ],
    ids=["one position", "two", "beyond the face", "taken back"],
)
def test_the_lining_in_the_face_log_ends_the_readings_behind_it(site, log, still_due):
    load(site, 0, 1, 2)
    rows = "".join(f"{at(day)},{stage},K1+{metres:05.1f}\n" for day, stage, metres in log)
    site("import", site.file("time,stage,face_chainage\n" + rows))
    site("run", "--as-of", at(60))
    assert overdue(site) == still_due


def test_quiet_sections_that_the_surveys_have_left_are_offered_in_one_line(site):
    load(site, 0, 5, 10, 80)
    load(site, 20, values=[0, 2, 4, 6])
    assert "3 quiet section(s)" in site("run", "--as-of", at(92)).err
    assert overdue(site) == ["K1+020"]
    assert "3 quiet section(s)" in site("due").err
    assert {row["level"] for row in site.json("status") if row["section"] == "K1+005"} == {"unknown"}
    assert "K1+000, K1+005, K1+010" in site("close", "--stale").err
    assert "quiet" not in site("run", "--as-of", at(92)).err
    assert overdue(site) == ["K1+020"]


def test_the_page_closes_the_sections_that_it_offers(site, clock_at):
    clock_at(92)
    load(site, 0, 5, 80)
    site("run")
    client = create_app(lambda: site.workspace).test_client()
    fields = re.findall(r'name="(section_id|form_token)" value="(.+?)"', client.get("/").text)
    after = client.post(
        "/sections/close", data=MultiDict([*fields, ("who", "engineer")]), follow_redirects=True
    )
    assert after.status_code == 200 and "quiet section" not in after.text
    assert {row["section"] for row in site.json("status") if row["closed"]} == {"K1+000", "K1+005"}


def test_a_closed_section_is_opened_again(site):
    site.load(series([0, 2, 3]))
    site("close", "K1+000")
    site("run", "--as-of", at(3))
    site("close", "K1+000", "--reopen")
    site("run", "--as-of", at(9))
    assert [row["section"] for row in site.json("due")] == ["K1+000"]
    assert "not closed" in site("close", "K1+000", "--reopen", expect=2).err
