"""Turn any error into an answer: JSON for the API, and otherwise a page in the reader's language."""

import logging
from contextlib import suppress

from flask import current_app, g, jsonify, render_template, request
from flask.typing import ResponseReturnValue
from jinja2 import UndefinedError
from werkzeug.exceptions import HTTPException

from monitor.errors import InputError, MonitorError
from monitor.phrases import say
from monitor.web.context import current_localiser, t
from monitor.web.security import PUBLIC_ENDPOINTS

log = logging.getLogger(__name__)

_MESSAGE_BY_STATUS = {
    404: say("There is no such page."),
    413: say("The file is larger than this site allows."),
}


def handle_error(error: Exception) -> ResponseReturnValue:
    """Answer a request that failed. A refused form is shown again, with the reason and what was typed."""
    if isinstance(error, UndefinedError) and current_app.config["PROPAGATE_EXCEPTIONS"]:
        raise error  # a test that only looks for what a page must not say would pass on the error page
    is_api = request.path.startswith("/api/") or request.path == "/health"
    status, message = _status_and_message(error, is_api)
    if is_api:
        return jsonify(error=message), status
    g.error_message = message
    page = _page_of_refused_form() if isinstance(error, MonitorError) else None
    return page or render_template("error.html"), status


def _status_and_message(error: Exception, is_api: bool) -> tuple[int, str]:
    if isinstance(error, HTTPException):
        status = error.code or 500
        is_stock_message = error.description == type(error).description  # Werkzeug's own, in English
        if is_stock_message and not is_api:
            message = _MESSAGE_BY_STATUS.get(status, say("The request was not understood."))
            return status, current_localiser().translate(message)
        return status, str(error.description)
    if isinstance(error, MonitorError):
        status = 400 if isinstance(error, InputError) else 503
        return status, str(error) if is_api else current_localiser().translate(error.phrase)
    log.error("%s failed", request.endpoint, exc_info=error)
    return 500, t("Something went wrong. The details are in logs/monitor.log.")


def _page_of_refused_form() -> str | None:
    """Return the page that the form's `page` field names. There, the `form` macro fills in what was typed."""
    if request.endpoint in PUBLIC_ENDPOINTS:  # whoever sent it has not been let in
        return None
    with suppress(HTTPException, MonitorError):
        g.page_path = request.form["page"]
        endpoint, arguments = current_app.url_map.bind("").match(g.page_path, "GET")
        if not endpoint.startswith("api."):
            page = current_app.view_functions[endpoint](**arguments)
            return page if isinstance(page, str) else None
    return None
