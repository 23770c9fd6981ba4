import io

import pytest

from monitor.errors import InputError
from monitor.project.admin.accounts import remove_account, set_account
from tests.support.readings import at, plain_text, series
from tests.support.visitor import PASSWORD, SHARED, Visitor


@pytest.fixture
def alarmed(site, clock_at):
    clock_at(2.1)
    site.load(series([0, 1, 13]))
    site("run")
    return site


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


def test_the_json_is_that_of_the_commands(alarmed):
    visitor = Visitor(alarmed)
    for command in ("status", "alerts", "due", "export", "replay", "backtest"):
        assert visitor.get(f"/api/{command}").json == alarmed.json(command), command


def test_an_upload_is_stored_only_once_confirmed(site, clock_at):
    clock_at(2.1)
    visitor = Visitor(site)
    page, ticket = visitor.upload(plain_text(series([0, 1, 13])), "..\\..\\site.toml.csv")
    assert "New readings: 3" in page.text and site.values() == []
    assert "12.0 mm/d" in visitor.post("/uploads/confirm", ticket=ticket, name="today.csv").text
    assert site.values() == [0, 1, 13]
    assert visitor.post("/uploads/confirm", ticket="../site.toml").status_code == 404


def test_a_refused_upload_says_why_and_can_be_answered(site):
    visitor = Visitor(site)
    page, ticket = visitor.upload(
        "date,section,crown settlement\n2024-03-01,K1+000,0\n2024-03-02,K1+000,0.2\n"
    )
    assert page.status_code == 422 and "today.csv" in page.text and "unit" in page.text
    visitor.post("/uploads/confirm", ticket=ticket, name="today.csv", unit="cm", sign="positive")
    assert site.values() == [0, 2]


def test_an_upload_over_the_limit_is_refused(site):
    site.configure("[web]\nupload_mb = 0.01\n")
    assert Visitor(site).post("/uploads", file=(io.BytesIO(b"0" * 20_000), "big.csv")).status_code == 413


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


def test_a_change_needs_our_own_page(alarmed):
    visitor, path = Visitor(alarmed), ack_path(alarmed)
    assert visitor.client.post(path, data={"who": "x"}).status_code == 403
    assert visitor.post(path, form_token="guess").status_code == 403
    assert visitor.post(path, headers={"Origin": "http://other.invalid"}).status_code == 403
    assert visitor.client.post("/api/readings", data="[]", content_type="text/plain").status_code == 403
    assert "Acknowledged" not in visitor.get("/").text


@pytest.mark.parametrize("host", ["other.invalid", "localhost.other.invalid", "other.invalid:8765"])
def test_a_foreign_host_name_is_refused(alarmed, host):
    answer = Visitor(alarmed).get("/api/status", headers={"Host": host})
    assert answer.status_code == 400 and "K1+000" not in answer.text


def test_beyond_loopback_there_must_be_an_account(site):
    with pytest.raises(InputError, match="monitor user add"):
        Visitor(site, SHARED)


def test_roles(alarmed):
    for role in ("viewer", "engineer"):
        set_account(alarmed.workspace, role, role, PASSWORD, "test")
    visitor = Visitor(alarmed, SHARED)
    assert visitor.get("/").status_code == visitor.get("/reports/download").status_code == 302
    assert (visitor.get("/api/status").status_code, visitor.get("/health").status_code) == (401, 200)
    assert visitor.post("/sign-in", name="viewer", password="wrong").status_code == 401
    assert "K1+000" in visitor.post("/sign-in", name="viewer", password=PASSWORD).text
    assert visitor.post(ack_path(alarmed)).status_code == 403
    visitor.post("/sign-in", name="engineer", password=PASSWORD)
    assert "Acknowledged by engineer" in visitor.post(ack_path(alarmed), who="someone else").text
    remove_account(alarmed.workspace, "engineer", "test")
    assert visitor.get("/").status_code == 302


def test_guessing_passwords_is_slowed(site):
    set_account(site.workspace, "viewer", "viewer", PASSWORD, "test")
    visitor = Visitor(site, SHARED)
    answers = [visitor.post("/sign-in", name="viewer", password="wrong").status_code for _ in range(6)]
    assert answers == [401] * 5 + [429]


def test_a_loggers_token_sends_readings_and_nothing_else(alarmed):
    set_account(alarmed.workspace, "viewer", "viewer", PASSWORD, "test")
    token = alarmed("user", "add", "station", "--role", "logger").out.strip()
    client, bearer = Visitor(alarmed, SHARED).client, {"Authorization": f"Bearer {token}"}
    row = {"time": at(2.05), "section": "K1+000", "point": "crown", "kind": "crown", "value_mm": 14}
    assert client.post("/api/readings", json=[row]).status_code == 401
    assert client.post("/api/readings", json=[row], headers={"Authorization": "Bearer no"}).status_code == 401
    assert [client.post("/api/readings", json=[row], headers=bearer).json["added"] for _ in "12"] == [1, 0]
    assert client.get("/api/status", headers=bearer).status_code == 403
    refused = client.post("/api/readings", json=[{"valu_mm": 1}], headers=bearer)
    assert refused.status_code == 400 and "value_mm" in refused.json["error"]
    assert alarmed.values() == [0, 1, 13, 14] and len(alarmed.alerts("import")) == 1
