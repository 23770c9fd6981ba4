"""Who may use the web page, and as what."""

import hashlib
import hmac
import secrets
from dataclasses import dataclass

from werkzeug.security import check_password_hash, generate_password_hash

from monitor import clock
from monitor.chainage import tidy
from monitor.errors import InputError
from monitor.phrases import say
from monitor.project.workspace import Workspace
from monitor.store import audit, users

SHORTEST_PASSWORD = 10


@dataclass(frozen=True)
class Account:
    name: str
    role: str
    stamp: str  # changes with the password, and so ends the sessions that used the old one


def _token_hash(token: str) -> str:
    return "token:" + hashlib.sha256(token.encode()).hexdigest()


def _stored(workspace: Workspace) -> dict[str, tuple[Account, str]]:
    with workspace.database.reading() as db:
        rows = users.everyone(db)
    return {
        r.name: (
            Account(r.name, r.role, hashlib.sha256(r.secret_hash.encode()).hexdigest()[:16]),
            r.secret_hash,
        )
        for r in rows
    }


def accounts(workspace: Workspace) -> dict[str, Account]:
    return {name: account for name, (account, _) in _stored(workspace).items()}


def set_account(workspace: Workspace, name: str, role: str, password: str | None, who: str) -> str | None:
    """Without a password the account gets a token, which is returned this once."""
    if not tidy(name):
        raise InputError(say("An account needs a name."))
    if password is not None and len(password) < SHORTEST_PASSWORD:
        raise InputError(say("A password needs {count} characters or more.", count=SHORTEST_PASSWORD))
    token = secrets.token_urlsafe(32)
    with workspace.database.writing() as db:
        users.remove(db, tidy(name))
        users.add(
            db, tidy(name), role, _token_hash(token) if password is None else generate_password_hash(password)
        )
        audit.record(db, clock.now_s(), who, "set account", f"{tidy(name)} ({role})", "")
    return token if password is None else None


def remove_account(workspace: Workspace, name: str, who: str) -> None:
    with workspace.database.writing() as db:
        if not users.remove(db, tidy(name)):
            raise InputError(say("There is no account '{name}'.", name=name))
        audit.record(db, clock.now_s(), who, "remove account", tidy(name), "")


def by_password(workspace: Workspace, name: str, password: str) -> Account | None:
    account, secret_hash = _stored(workspace).get(tidy(name), (None, "token:"))
    if secret_hash.startswith("token:"):
        generate_password_hash(password)  # so that an unknown name takes as long as a wrong password
        return None
    return account if check_password_hash(secret_hash, password) else None


def by_token(workspace: Workspace, token: str) -> Account | None:
    given = _token_hash(token)
    return next(
        (account for account, stored in _stored(workspace).values() if hmac.compare_digest(stored, given)),
        None,
    )
