"""Who may ask for what: cross-site requests, host names, sign-in and roles."""

import pytest

from monitor.errors import InputError
from monitor.project.admin.accounts import remove_account, set_account
from tests.support.visitor import PASSWORD, SHARED, Visitor


def ack_path(site):
    return f"/alerts/{site.alerts('rate')[0]['id']}/acknowledge"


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
