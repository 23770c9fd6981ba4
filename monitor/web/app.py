"""Assemble the application, and serve it."""

import errno
import hashlib
import logging
import secrets
import socket
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from flask import Flask, current_app, g, jsonify, render_template, request, session
from flask.typing import ResponseReturnValue
from jinja2 import ChoiceLoader, PackageLoader
from waitress import create_server
from werkzeug.exceptions import HTTPException

from monitor.chainage import Chainage
from monitor.errors import InputError, MonitorError
from monitor.phrases import LANGUAGES, say
from monitor.project.admin.accounts import accounts
from monitor.project.workspace import Workspace
from monitor.reports.document import number
from monitor.reports.formats.html import equip
from monitor.terms import DAY_S, MAIN_DRIVE
from monitor.web import actions, api, data, day_sheet, overview, pages, reports, sections, security, uploads
from monitor.web.context import account, localiser, may_change, t, workspace
from monitor.web.settings.first_start import first_start
from monitor.web.settings.pages import settings as settings_pages

log = logging.getLogger(__name__)

_HTTP_ERRORS = {404: say("There is no such page."), 413: say("The file is larger than this site allows.")}


def create_app(
    current: Callable[[], Workspace],
    host: str = "127.0.0.1",
    adopt: Callable[[Workspace], None] | None = None,
) -> Flask:
    """Return the application. Sign-in is needed wherever another machine can reach it, also through a proxy.

    `adopt` hands newly saved settings to whoever supplies `current`. Without it, the page keeps them.
    """
    start, app = current(), Flask(__name__, static_folder=None)
    settings = start.site.web
    sign_in = not security.is_loopback(host) or bool(settings.allowed_hosts)
    if sign_in and not any(one.role != "logger" for one in accounts(start).values()):
        raise InputError(
            say("Beyond this computer the page needs sign-in.").hinted(
                say("First run: monitor user add NAME --role engineer")
            )
        )
    app.config.update(
        WORKSPACE=current,
        ADOPT=adopt or (lambda saved: app.config.update(WORKSPACE=lambda: saved)),
        SIGN_IN=sign_in,
        ALLOWED_HOSTS=[name.lower() for name in settings.allowed_hosts],
        SECRET_KEY=(secret := _secret(start)),
        # Cookies ignore ports, and one machine may serve several sites.
        SESSION_COOKIE_NAME="monitor-" + hashlib.sha256(secret.encode()).hexdigest()[:8],
        SESSION_COOKIE_SAMESITE="Lax",
        SESSION_COOKIE_SECURE=settings.https,
        MAX_FORM_PARTS=20_000,  # a day sheet has a few for each point
        MAX_CONTENT_LENGTH=round(settings.upload_mb * 1e6),
    )
    app.json.sort_keys = False  # type: ignore[attr-defined]
    app.jinja_env.loader = ChoiceLoader([PackageLoader("monitor.web"), PackageLoader("monitor.reports")])
    app.jinja_env.trim_blocks = True
    equip(app.jinja_env)
    app.jinja_env.globals.update(number=number, Chainage=Chainage, MAIN_DRIVE=MAIN_DRIVE, DAY_S=DAY_S)
    app.context_processor(_for_every_page)
    app.register_error_handler(Exception, _explain)
    for blueprint in (
        security.guard,
        pages.pages,
        overview.overview,
        sections.sections,
        day_sheet.day_sheet,
        data.data,
        actions.actions,
        uploads.uploads,
        reports.reports,
        settings_pages,
        first_start,
        api.api,
    ):
        app.register_blueprint(blueprint)
    return app


def _secret(project: Workspace) -> str:
    """Signs the session cookies. It is kept so that a restart signs nobody out."""
    path = project.folder / ".web-secret"
    if not path.is_file() or not path.read_text():
        path.touch(mode=0o600)
        path.write_text(secrets.token_hex(32))
    return path.read_text()


def _for_every_page() -> dict[str, Any]:
    return {
        "t": localiser(),
        "site": workspace().site,
        "account": account(),
        "may_change": may_change(),
        "typed_name": session.get("typed_name", ""),
        "languages": {code: say("English").text(code) for code in LANGUAGES},  # each under its own name
    }


def _explain(error: Exception) -> ResponseReturnValue:
    is_api = request.path.startswith("/api/") or request.path == "/health"
    if isinstance(error, HTTPException):
        status, message = error.code or 500, str(error.description)
        if error.description == type(error).description and not is_api:  # Werkzeug's own, in English
            message = localiser().tell(_HTTP_ERRORS.get(status, say("The request was not understood.")))
    elif isinstance(error, MonitorError):
        status = 400 if isinstance(error, InputError) else 503
        message = str(error) if is_api else localiser().tell(error.phrase)
    else:
        log.error("%s failed", request.endpoint, exc_info=error)
        status, message = 500, t("Something went wrong. The details are in logs/monitor.log.")
    if is_api:
        return jsonify(error=message), status
    g.problem = message
    page = _page_of_the_form() if isinstance(error, MonitorError) else None
    return page or render_template("problem.html"), status


def _page_of_the_form() -> str | None:
    """Return the page that a refused form was on, where `parts.form` fills in what was typed."""
    if request.endpoint in security.OPEN_TO_ALL:  # whoever sent it has not been let in
        return None
    with suppress(HTTPException, MonitorError):
        g.page = request.form["page"]
        endpoint, arguments = current_app.url_map.bind("").match(g.page, "GET")
        if not endpoint.startswith("api."):
            shown = current_app.view_functions[endpoint](**arguments)
            return shown if isinstance(shown, str) else None
    return None


@contextmanager
def serving(app: Flask, host: str, port: int) -> Iterator[str]:
    """Yields the page's address."""
    try:
        # Waitress would bind with SO_REUSEADDR, which on Windows lets a second server take the same port.
        listener = socket.create_server(
            (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET
        )
    except OSError as error:
        taken = error.errno == errno.EADDRINUSE
        cause = (
            say("it is in use, perhaps by another copy of monitor") if taken else error.strerror or str(error)
        )
        told = say("Cannot listen on {host}, port {port}: {cause}.", host=host, port=port, cause=cause)
        raise MonitorError(told.hinted(say("Choose another with --port or --host."))) from None
    # Flask refuses what is a little too large, with a page that says so. Waitress refuses the rest unread.
    most_bytes = 2 * app.config["MAX_CONTENT_LENGTH"]
    server: Any = create_server(app, sockets=[listener], threads=6, max_request_body_size=most_bytes)
    threading.Thread(target=server.run, daemon=True).start()
    try:
        yield f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}/"
    finally:
        server.task_dispatcher.shutdown()
