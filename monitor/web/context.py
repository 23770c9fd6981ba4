"""What a request works on, and whom it is for."""

from collections.abc import Sequence
from typing import TypeVar

from flask import abort, current_app, flash, request, session
from flask_login import current_user

from monitor.errors import InputError
from monitor.phrases import LANGUAGES, Phrase, say, verbatim
from monitor.project.admin.accounts import UserAccount
from monitor.project.workspace import Workspace
from monitor.reports.language import Localiser

LONGEST_NOTICE = 700  # characters; notices travel in a cookie, which holds 4 kB
SHOWN = 60  # rows of a list, until all are asked for

Item = TypeVar("Item")


def workspace() -> Workspace:
    """The service's, so that a bad edit of site.toml does not take the page down."""
    return current_app.config["WORKSPACE"]()


def localiser() -> Localiser:
    """Return the words of this reader's language, which is the site's unless they chose another."""
    chosen = session.get("language")
    return Localiser(chosen if chosen in LANGUAGES else workspace().site.language, workspace().zone)


def t(template: str, /, **values: str | float | Phrase) -> str:
    """Return a sentence in this reader's language."""
    return localiser().tell(say(template, **values))


def notice(*told: Phrase) -> None:
    """Show sentences at the top of the next page."""
    text = " ".join(localiser().tell(verbatim(one)) for one in told)
    flash(text if len(text) <= LONGEST_NOTICE else f"{text[:LONGEST_NOTICE]}…")


def shown(items: Sequence[Item]) -> Sequence[Item]:
    """Return the start of a long list, or all of it where the address asks for all."""
    return items if "all" in request.args else items[:SHOWN]


def account() -> UserAccount | None:
    """Return the account of whoever is signed in or sent a token."""
    return current_user.account if current_user.is_authenticated else None


def may_change() -> bool:
    """Return whether this reader is an engineer. Where there is no sign-in, everyone is."""
    own = account()
    return own.role == "engineer" if own else not current_app.config["SIGN_IN"]


def need_engineer() -> None:
    """Refuse anyone else. Each view asks, since a refused form's page is drawn without the request hooks."""
    if not may_change():
        abort(403, t("Your role does not allow this."))


def who(typed: str | None) -> str:
    """The account; or, where there is no sign-in, the name that the person gave."""
    own = account()
    return own.name if own else (typed or "").strip()[:200]


def person() -> str:
    """Return who signs the form that was sent, and remember a typed name for the next one."""
    if not (name := who(request.form.get("who"))):
        raise InputError(say("Give your name."))
    session["typed_name"] = name
    return name
