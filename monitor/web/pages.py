"""What every page uses: the style, the script, the font and the choice of language."""

from flask import Blueprint, Response, abort, redirect, render_template, send_file, session, url_for
from flask.typing import ResponseReturnValue

from monitor.phrases import LANGUAGES
from monitor.reports.fonts import chinese_font

pages = Blueprint("pages", __name__)


@pages.get("/style.css")
def style() -> Response:
    return Response(render_template("page.css"), mimetype="text/css")


@pages.get("/page.js")
def script() -> Response:
    """Every page works without it."""
    return Response(render_template("page.js"), mimetype="text/javascript")


@pages.get("/language/<code>")
def language(code: str) -> ResponseReturnValue:
    """Choose the language of this browser's pages."""
    session["language"] = code if code in LANGUAGES else abort(404)
    return redirect(url_for("overview.index"))


@pages.get("/chinese.otf")
def font() -> Response:
    """A browser asks for it only for Chinese text, where the machine lacks the usual fonts."""
    return send_file(chinese_font(), mimetype="font/otf", max_age=30 * 86_400)
