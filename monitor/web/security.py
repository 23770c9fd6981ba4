"""Who may ask for what: the Host header, sign-in and roles, and cross-site requests."""

import ipaddress
import socket
import time
from collections import defaultdict, deque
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
from monitor.web.context import account, t, workspace

guard = Blueprint("security", __name__)
csrf, logins = CSRFProtect(), LoginManager()

OPEN_TO_ALL = (
    "security.sign_in",
    "api.health",
    "pages.style",
    "pages.script",
    "pages.font",
    "pages.language",
)
MOST_FAILURES, FAILURE_WINDOW_S = 5, 60
_POLICY = (
    "default-src 'none'; img-src 'self' data:; style-src 'self'; script-src 'self'; font-src 'self'; "
    "form-action 'self'; frame-ancestors 'none'; base-uri 'none'"
)


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _host_is_ours(host: str) -> bool:
    """Another site's name can be pointed at this machine (DNS rebinding). An address cannot."""
    if is_loopback(host) or host in current_app.config["ALLOWED_HOSTS"]:
        return True
    if not current_app.config["SIGN_IN"]:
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
    """An account as Flask-Login knows it. Its id has the stamp, so a new password ends old sessions."""

    def __init__(self, own: accounts.UserAccount) -> None:
        self.account, self.id = own, f"{own.secret_fingerprint} {own.name}"


@logins.user_loader
def _by_session(user_id: str) -> _User | None:
    users = map(_User, accounts.accounts(workspace()).values())
    return next((user for user in users if user.id == user_id and not _has_token()), None)


@logins.request_loader
def _by_token(_request: Request) -> _User | None:
    token = _has_token() and getattr(request.authorization, "token", None)
    found = token and accounts.authenticate_token(workspace(), token)
    return _User(found) if found else None


def _has_token() -> bool:
    return request.authorization is not None and request.authorization.type == "bearer"


@guard.record_once
def _set_up(state: BlueprintSetupState) -> None:
    # `admit` makes the check, since tokens need none. A day sheet may stay open for a whole shift.
    state.app.config.update(
        WTF_CSRF_CHECK_DEFAULT=False, WTF_CSRF_FIELD_NAME="form_token", WTF_CSRF_TIME_LIMIT=None
    )
    csrf.init_app(state.app)
    logins.init_app(state.app)


@guard.before_app_request
def admit() -> ResponseReturnValue | None:
    """Refuse a request for another host, from a stranger, beyond its role, or from another site's page."""
    if not _host_is_ours(_hostname(f"//{request.host}")):
        abort(400, t("This host name is not allowed. Whoever set up the server can add it."))
    changing = request.method not in ("GET", "HEAD", "OPTIONS")
    if _has_token() and account() is None:
        abort(401, t("Unknown token."))
    if request.endpoint not in OPEN_TO_ALL:
        if current_app.config["SIGN_IN"] and account() is None:
            return (
                abort(401, t("Sign in first."))
                if changing or request.blueprint == "api"
                else redirect(url_for("security.sign_in"))
            )
        if not _allowed(changing):
            abort(403, t("Your role does not allow this."))
    if changing and not _has_token() and not _from_our_page():
        abort(403, t("This request did not come from this page. Reload the page and try again."))
    return None


def _allowed(changing: bool) -> bool:
    role = own.role if (own := account()) else "engineer"
    if role == "logger":
        return request.endpoint == "api.take_readings"
    return role == "engineer" or not changing or request.endpoint in ("security.sign_out", "api.calc")


def _from_our_page() -> bool:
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


@guard.after_app_request
def harden(response: Response) -> Response:
    response.headers.update({"Content-Security-Policy": _POLICY, "X-Content-Type-Options": "nosniff"})
    if request.endpoint != "pages.font":
        # The back button can return to a checked day sheet only if the browser may keep it.
        response.headers["Cache-Control"] = (
            "private, no-cache" if request.blueprint == "day_sheet" else "no-store"
        )
    return response


@guard.route("/sign-in", methods=["GET", "POST"])
def sign_in() -> ResponseReturnValue:
    if request.method == "GET":
        return render_template("sign_in.html", failed=False)
    tries = current_app.extensions.setdefault("sign-ins", defaultdict(lambda: deque(maxlen=MOST_FAILURES)))[
        request.remote_addr
    ]
    if len(tries) == MOST_FAILURES and time.monotonic() - tries[0] < FAILURE_WINDOW_S:
        abort(429, t("Too many attempts. Wait a minute."))
    tries.append(time.monotonic())
    found = accounts.authenticate_password(
        workspace(), request.form.get("name", ""), request.form.get("password", "")
    )
    if found is None:
        return render_template("sign_in.html", failed=True), 401
    tries.pop()
    session.pop("form_token", None)
    login_user(_User(found))
    return redirect(url_for("overview.index"))


@guard.post("/sign-out")
def sign_out() -> ResponseReturnValue:
    logout_user()
    return redirect(url_for("security.sign_in"))
