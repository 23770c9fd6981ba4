"""Accounts: a password or a token finds its own account, and nothing else does."""

import pytest

from monitor.errors import InputError
from monitor.project.admin.accounts import (
    accounts_by_name,
    authenticate_password,
    authenticate_token,
    remove_account,
    set_account,
)
from tests.support.visitor import PASSWORD


def test_a_password_opens_its_own_account_only(site):
    workspace = site.workspace
    assert set_account(workspace, "Li", "engineer", PASSWORD, "test") is None
    assert authenticate_password(workspace, " Li ", PASSWORD).role == "engineer"
    assert authenticate_password(workspace, "Li", "another long phrase") is None
    assert authenticate_password(workspace, "Wang", PASSWORD) is None
    assert authenticate_token(workspace, PASSWORD) is None


def test_a_token_is_no_password_and_is_not_stored(site):
    workspace = site.workspace
    token = set_account(workspace, "station", "logger", None, "test")
    assert authenticate_token(workspace, token).name == "station"
    assert authenticate_password(workspace, "station", token) is None
    assert token.encode() not in (site.folder / "monitor.db").read_bytes()
    remove_account(workspace, "station", "test")
    assert authenticate_token(workspace, token) is None


def test_a_new_password_changes_the_fingerprint_that_sessions_hold(site):
    workspace = site.workspace
    set_account(workspace, "Li", "viewer", PASSWORD, "test")
    before = accounts_by_name(workspace)["Li"]
    set_account(workspace, "Li", "viewer", "another long phrase", "test")
    assert accounts_by_name(workspace)["Li"].secret_fingerprint != before.secret_fingerprint


@pytest.mark.parametrize(("name", "password", "message"), [(" ", PASSWORD, "a name"), ("Li", "short", "10")])
def test_a_blank_name_and_a_short_password_are_refused(site, name, password, message):
    with pytest.raises(InputError, match=message):
        set_account(site.workspace, name, "viewer", password, "test")
    assert accounts_by_name(site.workspace) == {}
