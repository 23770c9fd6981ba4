"""Assemble the application, and serve it."""

import errno
import hashlib
import secrets
import socket
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from flask import Flask
from waitress import create_server

from monitor.errors import InputError, MonitorError
from monitor.phrases import say
from monitor.project.admin.accounts import accounts_by_name
from monitor.project.workspace import Workspace
from monitor.web import (
    advice,
    alerts,
    api,
    assets,
    data,
    day_sheet,
    manual_entry,
    overview,
    reports,
    sections,
    security,
    uploads,
)
from monitor.web.error_pages import handle_error
from monitor.web.settings import first_start
from monitor.web.settings import views as settings_views
from monitor.web.templating import set_up_templates

# Security comes first, since the hooks before a request run in this order.
BLUEPRINTS = (
    security.blueprint,
    assets.blueprint,
    overview.blueprint,
    sections.blueprint,
    advice.blueprint,
    alerts.blueprint,
    day_sheet.blueprint,
    manual_entry.blueprint,
    data.blueprint,
    uploads.blueprint,
    reports.blueprint,
    settings_views.blueprint,
    first_start.blueprint,
    api.blueprint,
)
SERVER_THREADS = 6


def create_app(
    get_workspace: Callable[[], Workspace],
    host: str = "127.0.0.1",
    set_workspace: Callable[[Workspace], None] | None = None,
) -> Flask:
    """Return the application. Sign-in is needed wherever another machine can reach it, also through a proxy.

    Each request asks `get_workspace` for the project. After the Settings page has saved a change,
    `set_workspace` is given the workspace with the new settings. Without it, the application keeps that one.
    """
    workspace, app = get_workspace(), Flask(__name__, static_folder=None)
    settings = workspace.site.web
    needs_sign_in = not security.is_loopback(host) or bool(settings.allowed_hosts)
    if needs_sign_in and all(account.role == "logger" for account in accounts_by_name(workspace).values()):
        raise InputError(
            say("Beyond this computer the page needs sign-in.").with_hint(
                say("First run: monitor user add NAME --role engineer")
            )
        )
    secret_key = _secret_key(workspace)
    app.config.update(
        GET_WORKSPACE=get_workspace,
        SET_WORKSPACE=set_workspace or (lambda saved: app.config.update(GET_WORKSPACE=lambda: saved)),
        NEEDS_SIGN_IN=needs_sign_in,
        ALLOWED_HOSTS=[name.lower() for name in settings.allowed_hosts],
        SECRET_KEY=secret_key,
        # Cookies ignore ports, and one machine may serve several sites.
        SESSION_COOKIE_NAME="monitor-" + hashlib.sha256(secret_key.encode()).hexdigest()[:8],
        SESSION_COOKIE_SAMESITE="Lax",
        SESSION_COOKIE_SECURE=settings.https,
        MAX_FORM_PARTS=20_000,  # a day sheet has a few for each point
        MAX_CONTENT_LENGTH=round(settings.upload_mb * 1e6),
    )
    app.json.sort_keys = False  # type: ignore[attr-defined]
    set_up_templates(app)
    app.register_error_handler(Exception, handle_error)
    for blueprint in BLUEPRINTS:
        app.register_blueprint(blueprint)
    return app


def _secret_key(workspace: Workspace) -> str:
    """Return the key that signs the session cookies. It is kept in a file, so a restart signs nobody out."""
    path = workspace.folder / ".web-secret"
    if not path.is_file() or not path.read_text():
        path.touch(mode=0o600)
        path.write_text(secrets.token_hex(32))
    return path.read_text()


@contextmanager
def serve_in_background(app: Flask, host: str, port: int) -> Iterator[str]:
    """Serve the application in a background thread, and yield its address. Port 0 takes any free port."""
    listener = _listen(host, port)
    # Flask refuses what is a little too large, with a page that says so. Waitress refuses the rest unread.
    max_bytes = 2 * app.config["MAX_CONTENT_LENGTH"]
    server: Any = create_server(
        app, sockets=[listener], threads=SERVER_THREADS, max_request_body_size=max_bytes
    )
    threading.Thread(target=server.run, daemon=True).start()
    url_host = f"[{host}]" if ":" in host else host
    try:
        yield f"http://{url_host}:{listener.getsockname()[1]}/"
    finally:
        server.task_dispatcher.shutdown()


def _listen(host: str, port: int) -> socket.socket:
    try:
        # Waitress would bind with SO_REUSEADDR, which on Windows lets a second server take the same port.
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        is_taken = error.errno == errno.EADDRINUSE
        cause = (
            say("it is in use, perhaps by another copy of monitor")
            if is_taken
            else error.strerror or str(error)
        )
        message = say("Cannot listen on {host}, port {port}: {cause}.", host=host, port=port, cause=cause)
        raise MonitorError(message.with_hint(say("Choose another with --port or --host."))) from None
