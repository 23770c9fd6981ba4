"""The accounts of the web page. A person has a password, and a logger or a script has a token."""

import hashlib
import hmac
import secrets
from dataclasses import dataclass

from werkzeug.security import check_password_hash, generate_password_hash

from monitor import clock
from monitor.chainage import normalise_text
from monitor.errors import InputError
from monitor.phrases import say
from monitor.project.workspace import Workspace
from monitor.store import audit, users

MIN_PASSWORD_LENGTH = 10
_TOKEN_SCHEME = "token:"  # starts a token's stored hash, as "scrypt:" starts a password's


@dataclass(frozen=True)
class UserAccount:
    """An account, without its secret."""

    name: str
    role: str  # "engineer" may change things, "viewer" may only look, and "logger" may only send readings
    secret_fingerprint: str  # changes with the password, and so ends the sessions that used the old one


def _token_hash(token: str) -> str:
    return _TOKEN_SCHEME + hashlib.sha256(token.encode()).hexdigest()


def _accounts_with_hashes(workspace: Workspace) -> dict[str, tuple[UserAccount, str]]:
    """Return each account with the hash of its password or token, by name."""
    with workspace.database.reading() as db:
        rows = users.all_users(db)
    by_name = {}
    for row in rows:
        fingerprint = hashlib.sha256(row.secret_hash.encode()).hexdigest()[:16]
        by_name[row.name] = UserAccount(row.name, row.role, fingerprint), row.secret_hash
    return by_name


def accounts_by_name(workspace: Workspace) -> dict[str, UserAccount]:
    """Return every account by its name."""
    return {name: account for name, (account, _) in _accounts_with_hashes(workspace).items()}


def set_account(workspace: Workspace, name: str, role: str, password: str | None, author: str) -> str | None:
    """Add or replace an account. Without a password it gets a token, which is returned this once."""
    if not normalise_text(name):
        raise InputError(say("An account needs a name."))
    if password is not None and len(password) < MIN_PASSWORD_LENGTH:
        raise InputError(say("A password needs {count} characters or more.", count=MIN_PASSWORD_LENGTH))
    token = secrets.token_urlsafe(32)
    with workspace.database.writing() as db:
        users.remove(db, normalise_text(name))
        users.add(
            db,
            normalise_text(name),
            role,
            _token_hash(token) if password is None else generate_password_hash(password),
        )
        audit.record(db, clock.now_s(), author, "set account", f"{normalise_text(name)} ({role})", "")
    return token if password is None else None


def remove_account(workspace: Workspace, name: str, author: str) -> None:
    """Remove an account, which also ends its sessions."""
    with workspace.database.writing() as db:
        if not users.remove(db, normalise_text(name)):
            raise InputError(say("There is no account '{name}'.", name=name))
        audit.record(db, clock.now_s(), author, "remove account", normalise_text(name), "")


def authenticate_password(workspace: Workspace, name: str, password: str) -> UserAccount | None:
    """Return the account with this name and password, or None."""
    account, secret_hash = _accounts_with_hashes(workspace).get(normalise_text(name), (None, ""))
    if account is None or secret_hash.startswith(_TOKEN_SCHEME):
        generate_password_hash(password)  # so that an unknown name takes as long as a wrong password
        return None
    return account if check_password_hash(secret_hash, password) else None


def authenticate_token(workspace: Workspace, token: str) -> UserAccount | None:
    """Return the account with this token, or None."""
    token_hash = _token_hash(token)
    for account, secret_hash in _accounts_with_hashes(workspace).values():
        if hmac.compare_digest(secret_hash, token_hash):
            return account
    return None
