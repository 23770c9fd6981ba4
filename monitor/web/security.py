"""Who may ask for what: the Host header, sign-in and roles, and cross-site requests."""

import ipaddress
import socket
import time
from collections import deque
from urllib.parse import urlsplit

from flask import (
    Blueprint,
    Request,
    Response,
    abort,
    current_app,
    redirect,
    render_template,
    request,
    session,
    url_for,
)
from flask.blueprints import BlueprintSetupState
from flask.typing import ResponseReturnValue
from flask_login import LoginManager, UserMixin, login_user, logout_user
from flask_wtf.csrf import CSRFError, CSRFProtect

from monitor.project.admin import accounts
from monitor.web.context import current_account, current_workspace, t

blueprint = Blueprint("security", __name__)
csrf, login_manager = CSRFProtect(), LoginManager()

PUBLIC_ENDPOINTS = (
    "security.sign_in",
    "api.health",
    "assets.style",
    "assets.script",
    "assets.font",
    "assets.choose_language",
)
# One address may fail to sign in this often within this time, which makes guessing a password too slow.
MAX_SIGN_IN_FAILURES = 5
SIGN_IN_WINDOW_S = 60
_CONTENT_SECURITY_POLICY = (
    "default-src 'none'; img-src 'self' data:; style-src 'self'; script-src 'self'; font-src 'self'; "
    "form-action 'self'; frame-ancestors 'none'; base-uri 'none'"
)


def is_loopback(host: str) -> bool:
    """Return whether only this computer can reach a host name or an address."""
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _is_allowed_host(host: str) -> bool:
    """Return whether a Host header may be answered.

    Another site's name can be pointed at this machine (DNS rebinding). An address cannot.
    """
    if is_loopback(host) or host in current_app.config["ALLOWED_HOSTS"]:
        return True
    if not current_app.config["NEEDS_SIGN_IN"]:
        return False
    try:
        return bool(ipaddress.ip_address(host))
    except ValueError:
        return host == socket.gethostname().lower()


def _hostname(url: str) -> str:
    try:
        return urlsplit(url).hostname or ""
    except ValueError:
        return ""


class _User(UserMixin):
    """An account as Flask-Login knows it. Its id changes with the password, which ends the old sessions."""

    def __init__(self, account: accounts.UserAccount) -> None:
        self.account, self.id = account, f"{account.secret_fingerprint} {account.name}"


@login_manager.user_loader
def _user_of_session(user_id: str) -> _User | None:
    users = map(_User, accounts.accounts_by_name(current_workspace()).values())
    return next((user for user in users if user.id == user_id and not _has_token()), None)


@login_manager.request_loader
def _user_of_token(_request: Request) -> _User | None:
    token = _has_token() and getattr(request.authorization, "token", None)
    account = token and accounts.authenticate_token(current_workspace(), token)
    return _User(account) if account else None


def _has_token() -> bool:
    return request.authorization is not None and request.authorization.type == "bearer"


@blueprint.record_once
def _set_up(setup: BlueprintSetupState) -> None:
    # `check_access` checks the form token itself, since a request with a bearer token needs none.
    # The form token never expires, as a day sheet may stay open for a whole shift.
    setup.app.config.update(
        WTF_CSRF_CHECK_DEFAULT=False, WTF_CSRF_FIELD_NAME="form_token", WTF_CSRF_TIME_LIMIT=None
    )
    csrf.init_app(setup.app)
    login_manager.init_app(setup.app)


@blueprint.before_app_request
def check_access() -> ResponseReturnValue | None:
    """Refuse a request for another host, without sign-in, beyond its role, or from another site's page."""
    if not _is_allowed_host(_hostname(f"//{request.host}")):
        abort(400, t("This host name is not allowed. Whoever set up the server can add it."))
    is_change = request.method not in ("GET", "HEAD", "OPTIONS")
    if _has_token() and current_account() is None:
        abort(401, t("Unknown token."))
    if request.endpoint not in PUBLIC_ENDPOINTS:
        if current_app.config["NEEDS_SIGN_IN"] and current_account() is None:
            if is_change or request.blueprint == "api":
                abort(401, t("Sign in first."))
            return redirect(url_for("security.sign_in"))
        if not _role_allows(is_change):
            abort(403, t("Your role does not allow this."))
    if is_change and not _has_token() and not _is_from_our_page():
        abort(403, t("This request did not come from this page. Reload the page and try again."))
    return None


def _role_allows(is_change: bool) -> bool:
    """Return whether the role may make this request. Signing out and calculating change no data."""
    role = account.role if (account := current_account()) else "engineer"
    if role == "logger":
        return request.endpoint == "api.add_readings"
    return role == "engineer" or not is_change or request.endpoint in ("security.sign_out", "api.calc")


def _is_from_our_page() -> bool:
    """Return whether a request comes from this site's own page, and is no cross-site forgery."""
    origin = request.headers.get("Origin")
    if (
        origin
        and origin.partition("://")[2] != request.host
        and _hostname(origin) not in current_app.config["ALLOWED_HOSTS"]
    ):
        return False
    if request.blueprint == "api":
        # No page can send these types to another site without that site's consent.
        return request.mimetype in ("application/json", "text/csv")
    try:
        csrf.protect()
    except CSRFError:
        return False
    return True


@blueprint.after_app_request
def add_security_headers(response: Response) -> Response:
    """Forbid the browser to load anything from elsewhere, and to keep a page."""
    response.headers.update(
        {"Content-Security-Policy": _CONTENT_SECURITY_POLICY, "X-Content-Type-Options": "nosniff"}
    )
    if request.endpoint != "assets.font":
        # The back button can return to a checked day sheet only if the browser may keep it.
        response.headers["Cache-Control"] = (
            "private, no-cache" if request.blueprint == "day_sheet" else "no-store"
        )
    return response


@blueprint.route("/sign-in", methods=["GET", "POST"])
def sign_in() -> ResponseReturnValue:
    """Show the sign-in form, or check a name and a password and start a session."""
    if request.method == "GET":
        return render_template("sign_in.html", has_failed=False)
    failures_s = _failure_times_s()
    if len(failures_s) == MAX_SIGN_IN_FAILURES and time.monotonic() - failures_s[0] < SIGN_IN_WINDOW_S:
        abort(429, t("Too many attempts. Wait a minute."))
    failures_s.append(time.monotonic())  # before the slow check, so that parallel attempts count too
    name, password = request.form.get("name", ""), request.form.get("password", "")
    if (account := accounts.authenticate_password(current_workspace(), name, password)) is None:
        return render_template("sign_in.html", has_failed=True), 401
    failures_s.pop()
    session.pop("form_token", None)
    login_user(_User(account))
    return redirect(url_for("overview.index"))


def _failure_times_s() -> deque[float]:
    """Return the times of the latest failed sign-ins from this request's address, oldest first."""
    by_address = current_app.extensions.setdefault("sign_in_failures", {})
    return by_address.setdefault(request.remote_addr, deque(maxlen=MAX_SIGN_IN_FAILURES))


@blueprint.post("/sign-out")
def sign_out() -> ResponseReturnValue:
    """End the session, and go to the sign-in page."""
    logout_user()
    return redirect(url_for("security.sign_in"))
