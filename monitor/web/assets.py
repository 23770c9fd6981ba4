"""What every page uses: the style, the script, the font and the choice of language."""

from flask import Blueprint, Response, abort, redirect, render_template, send_file, session, url_for
from flask.typing import ResponseReturnValue

from monitor.phrases import LANGUAGES
from monitor.reports.fonts import chinese_font
from monitor.terms import DAY_S

blueprint = Blueprint("assets", __name__)


@blueprint.get("/style.css")
def style() -> Response:
    """Send the style sheet. It is a template, since it takes the levels' colours from the reports."""
    return Response(render_template("page.css"), mimetype="text/css")


@blueprint.get("/page.js")
def script() -> Response:
    """Send the script that helps with the day sheet. Every page works without it."""
    return Response(render_template("page.js"), mimetype="text/javascript")


@blueprint.get("/language/<code>")
def choose_language(code: str) -> ResponseReturnValue:
    """Choose the language of this browser's pages."""
    session["language"] = code if code in LANGUAGES else abort(404)
    return redirect(url_for("overview.index"))


@blueprint.get("/chinese.otf")
def font() -> Response:
    """Send the Chinese font. A browser asks for it only where its machine lacks the usual ones."""
    return send_file(chinese_font(), mimetype="font/otf", max_age=30 * DAY_S)
