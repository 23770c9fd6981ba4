"""What the present request works on, and whom it is for."""

import math
from collections.abc import Sequence
from typing import TypeVar

from flask import abort, current_app, request, session
from flask_login import current_user

from monitor.errors import InputError
from monitor.phrases import LANGUAGES, Phrase, say
from monitor.project import ignore_progress
from monitor.project.admin.accounts import UserAccount
from monitor.project.status.snapshot import Snapshot
from monitor.project.workspace import Workspace
from monitor.reports.content.scope import Scope
from monitor.reports.localiser import Localiser

MAX_ROWS_SHOWN = 60  # of a long list, until the reader asks for all
MAX_NAME_LENGTH = 200  # of a person, a file or an entry of the settings

Item = TypeVar("Item")


def current_workspace() -> Workspace:
    """Return the service's workspace, which keeps its last good settings if site.toml gets a mistake."""
    return current_app.config["GET_WORKSPACE"]()


def current_localiser() -> Localiser:
    """Return the localiser of this reader's language, which is the site's unless they chose another."""
    chosen, workspace = session.get("language"), current_workspace()
    return Localiser(chosen if chosen in LANGUAGES else workspace.site.language, workspace.zone)


def t(template: str, /, **values: str | float | Phrase) -> str:
    """Translate a sentence into this reader's language, as `t` does in a template."""
    return current_localiser().translate(say(template, **values))


def page_scope(state: Snapshot, section_id: int | None = None) -> Scope:
    """Return the scope in which a page shows a report's blocks: all time, and every section or just one."""
    return Scope(
        state, current_localiser(), -math.inf, None, None, ignore_progress, only_section_id=section_id
    )


def visible_rows(rows: Sequence[Item], limit: int = MAX_ROWS_SHOWN) -> Sequence[Item]:
    """Return the start of a long list, or all of it if the address has `?all`."""
    return rows if "all" in request.args else rows[:limit]


def requested_number(name: str, default: float) -> float:
    """Return a number from the address, or refuse what is none."""
    try:
        return float(request.args.get(name, default))
    except ValueError:
        raise InputError(say("{place}: {cause}", place=name, cause=say("give a number"))) from None


def current_account() -> UserAccount | None:
    """Return the account of whoever is signed in or sent a token."""
    return current_user.account if current_user.is_authenticated else None


def may_change() -> bool:
    """Return whether this reader is an engineer. Where there is no sign-in, everyone is."""
    account = current_account()
    return account.role == "engineer" if account else not current_app.config["NEEDS_SIGN_IN"]


def require_engineer() -> None:
    """Refuse anyone but an engineer.

    A view for engineers calls this itself, since a refused form's page is drawn without the request hooks.
    """
    if not may_change():
        abort(403, t("Your role does not allow this."))


def author_name(typed_name: str | None) -> str:
    """Return the name for the audit log: the account's, or without an account the name that was typed."""
    account = current_account()
    return account.name if account else (typed_name or "").strip()[:MAX_NAME_LENGTH]


def form_author() -> str:
    """Return who sent the form, and keep the name to fill in the next one. A blank name is refused."""
    if not (name := author_name(request.form.get("who"))):
        raise InputError(say("Give your name."))
    session["typed_name"] = name
    return name


def form_reason() -> str:
    """Return the reason that the form gives for a change, which may be blank."""
    return request.form.get("why", "")
