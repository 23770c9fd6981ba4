"""The overview, a section and an alert: what they show, and what their forms do."""

import pytest

from tests.support.readings import at, plain_text, series
from tests.support.visitor import Visitor


def ack_path(site):
    return f"/alerts/{site.alerts('rate')[0]['id']}/acknowledge"


def test_an_empty_project_has_every_page(site):
    visitor = Visitor(site)
    assert "There are no readings yet" in visitor.get("/").text
    assert [
        visitor.get(path).status_code for path in ("/data", "/reports", "/style.css", "/chinese.otf")
    ] == [200] * 4
    for path in ("/sections/1", "/alerts/1", f"/alerts/{10**30}", f"/sections/{10**30}", "/nothing"):
        assert visitor.get(path).status_code == 404
    assert "nothing to report yet" in visitor.get("/reports/download").text


def test_the_overview_and_the_health_check_say_when_the_cycle_is_stale(alarmed, clock_at):
    visitor = Visitor(alarmed)
    assert "12.0 mm/d" in visitor.get("/").text and "not running" not in visitor.get("/").text
    assert visitor.get("/health").json["ok"] is True
    clock_at(5)
    assert "The monitoring is not running" in visitor.get("/").text
    assert visitor.get("/health").status_code == 503


def test_a_section_traces_its_readings_and_has_values_on_hover(alarmed):
    page = Visitor(alarmed).get("/sections/1").text
    assert "file1.csv" in page and "crown, 2024-03-03 08:00: 13.0 mm" in page


def test_the_forms_type_exclude_record_and_acknowledge(alarmed):
    visitor, where = Visitor(alarmed), {"section": "K1+000", "point": "crown"}
    assert visitor.post(ack_path(alarmed), note="Props set").status_code == 200
    assert "Acknowledged by shift boss" in visitor.get("/").text
    assert "is stored" in visitor.post("/readings", value_mm="13.5", time=at(2.05), **where).text
    assert "excluded: Snagged" in visitor.post("/sections/1/exclude", reading=2, why="Snagged").text
    assert alarmed.values() == [0, 13, 13.5]
    assert (
        "support added (Bolts)"
        in visitor.post("/events", kind="support_added", why="Bolts", section="K1+000", time=at(2)).text
    )


@pytest.mark.parametrize(
    ("path", "fields"),
    [
        ("/readings", {"value_mm": "lots"}),
        ("/readings", {"value_mm": "nan"}),
        ("/readings", {"value_mm": "1", "time": "soon"}),
        ("/readings", {"value_mm": "1", "kind": "odd", "point": "new"}),
        ("/readings", {"value_mm": "1", "who": " "}),
        ("/events", {"kind": "party", "why": "x"}),
        ("/events", {"kind": "note", "why": "x", "section": "K9+999"}),
        ("/sections/1/exclude", {"reading": 99, "why": "x"}),
        ("/sections/1/exclude", {"reading": 10**30, "why": "x"}),
        ("/alerts/99/acknowledge", {}),
        (f"/alerts/{10**30}/acknowledge", {}),
        ("/alerts/1/silence", {"until": "", "why": "x"}),
    ],
)
def test_bad_input_is_explained_and_changes_nothing(alarmed, path, fields):
    answer = Visitor(alarmed).post(path, **{"section": "K1+000", "point": "crown"} | fields)
    assert answer.status_code == 400, answer.text[-400:]
    assert alarmed.values() == [0, 1, 13]


def test_users_text_stays_text_on_every_page(site, clock_at):
    clock_at(2.1)
    visitor, name = Visitor(site), '"><script>{{7*7}}'
    preview, ticket = visitor.upload(plain_text(series([0, 1, 13], section=name, point=name)), "<script>.csv")
    pages = [preview, visitor.post("/uploads/confirm", ticket=ticket, name=name + ".csv", who=name)]
    pages.append(visitor.post(ack_path(site), note=name, who=name))
    pages += [
        visitor.get(path) for path in ("/sections/1", "/alerts/1", "/data", "/reports/download?drive=" + name)
    ]
    for page in pages:
        assert "<script>" not in page.text and "&lt;script&gt;{{7*7}}" in page.text, page.request.path


def test_the_overview_charts_each_drive_and_lists_the_day_and_past_alerts(site, clock_at):
    site.configure('allowable_mm = 40.0\n[[zones]]\nname = "Fault"\nfrom = 990\nto = 1010\n')
    clock_at(8.1)
    site.load(
        series([0, 6, 8, 9, 9.5, 9.8, 9.9, 10, 10], section="ZK1+000"), series([0, 1], section="YK1+000")
    )
    site("run")
    page = Visitor(site).get("/").text
    assert page.count('<svg class="along"') == 2 and "<title>Fault</title>" in page
    assert "ZK1+000 crown: normal, 10.0 mm →" in page and 'class="limit"' in page
    today, past = page.partition("Read today")[2].partition("</table>")[::2]
    assert "ZK1+000" in today and "YK1+000" not in today and "Moving at 6.0 mm/d" in past


def test_a_sections_page_opens_on_the_point_in_trouble(site, clock_at):
    clock_at(2.1)
    site.load(series([0, 3, 4]), series([0, 0.1, 7], point="AB", kind="convergence"))
    site("run")
    assert 'aria-current="true">▲ AB' in Visitor(site).get("/sections/1").text
    assert " crown</a>" in Visitor(site).get("/sections/1?point=1").text.partition("aria-current")[2][:30]


def test_a_drive_under_another_name_in_the_settings_still_reaches_its_recipient(site, receiver, clock_at):
    clock_at(2.1)
    zone = '[[drives]]\nname = "Left"\n[[zones]]\nname = "Fault"\ndrive = "Left"\nfrom = 990\nto = 1010\n'
    site.configure("allowable_mm = 100.0\n" + zone + receiver.recipient("a", more='drives = ["Left"]'))
    site.load(series([0, 1, 13], section="ZK1+000"))
    site("run")
    assert "ZK1+000" in receiver.to("a")[0]["title"]
    assert "does not apply to the sections of ZK" in Visitor(site).get("/").text
