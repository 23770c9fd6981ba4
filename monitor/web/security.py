"""Who may ask for what: the Host header, sign-in and roles, and cross-site requests."""

import hmac
import ipaddress
import secrets
import socket
import time
from collections import defaultdict, deque
from urllib.parse import urlsplit

from flask import (
    Blueprint,
    Response,
    abort,
    current_app,
    g,
    redirect,
    render_template,
    request,
    session,
    url_for,
)
from flask.typing import ResponseReturnValue

from monitor.project import accounts
from monitor.web.context import voice, workspace

guard = Blueprint("security", __name__)

OPEN_TO_ALL = ("security.sign_in", "api.health", "pages.style", "pages.font")
MOST_FAILURES, FAILURE_WINDOW_S = 5, 60
_POLICY = (
    "default-src 'none'; img-src 'self' data:; style-src 'self'; font-src 'self'; "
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


def form_token() -> str:
    return session.setdefault("form_token", secrets.token_urlsafe(24))


@guard.before_app_request
def admit() -> ResponseReturnValue | None:
    g.account, t = None, voice()
    if not _host_is_ours(_hostname(f"//{request.host}")):
        abort(400, t("This host name is not allowed. Add it to allowed_hosts under [web]."))
    changing, by_token = (
        request.method not in ("GET", "HEAD", "OPTIONS"),
        request.authorization is not None and request.authorization.type == "bearer",
    )
    if by_token:
        g.account = accounts.by_token(
            workspace(), getattr(request.authorization, "token", None) or ""
        ) or abort(401, t("Unknown token."))
    elif "name" in session:
        account = accounts.accounts(workspace()).get(session["name"])
        g.account = account if account and account.stamp == session.get("stamp") else None
    if request.endpoint not in OPEN_TO_ALL:
        if current_app.config["SIGN_IN"] and g.account is None:
            return (
                abort(401, t("Sign in first."))
                if changing or request.blueprint == "api"
                else redirect(url_for("security.sign_in"))
            )
        if not _allowed(changing):
            abort(403, t("Your role does not allow this."))
    if changing and not by_token and not _from_our_page():
        abort(403, t("This request did not come from this page. Reload the page and try again."))
    return None


def _allowed(changing: bool) -> bool:
    role = g.account.role if g.account else "engineer"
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
    return "form_token" in session and hmac.compare_digest(
        request.form.get("form_token", "").encode(), form_token().encode()
    )


@guard.after_app_request
def harden(response: Response) -> Response:
    response.headers.update({"Content-Security-Policy": _POLICY, "X-Content-Type-Options": "nosniff"})
    if request.endpoint != "pages.font":
        response.headers["Cache-Control"] = "no-store"
    return response


@guard.route("/sign-in", methods=["GET", "POST"])
def sign_in() -> ResponseReturnValue:
    if request.method == "GET":
        return render_template("sign_in.html", failed=False)
    tries = current_app.extensions.setdefault("sign-ins", defaultdict(lambda: deque(maxlen=MOST_FAILURES)))[
        request.remote_addr
    ]
    if len(tries) == MOST_FAILURES and time.monotonic() - tries[0] < FAILURE_WINDOW_S:
        abort(429, voice()("Too many attempts. Wait a minute."))
    tries.append(time.monotonic())
    account = accounts.by_password(
        workspace(), request.form.get("name", ""), request.form.get("password", "")
    )
    if account is None:
        return render_template("sign_in.html", failed=True), 401
    tries.pop()
    session.clear()
    session.update(name=account.name, stamp=account.stamp)
    return redirect(url_for("pages.overview"))


@guard.post("/sign-out")
def sign_out() -> ResponseReturnValue:
    session.clear()
    return redirect(url_for("security.sign_in"))
