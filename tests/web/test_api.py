"""The JSON API gives what the commands do, and takes readings from a logger."""

from monitor.project.admin.accounts import set_account
from tests.support.readings import at
from tests.support.visitor import PASSWORD, SHARED, Visitor


def test_the_json_is_that_of_the_commands(alarmed):
    visitor = Visitor(alarmed)
    for command in ("status", "alerts", "due", "export", "replay", "backtest"):
        assert visitor.get(f"/api/{command}").json == alarmed.json(command), command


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
