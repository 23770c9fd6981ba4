"""One self-contained HTML file. The web page shows blocks with the same templates."""

import base64
from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined

from monitor.reports.document import LEVEL_COLOURS, LEVEL_FILLS, LEVEL_MARKS, Document, level_ink
from monitor.reports.fonts import chinese_font_subset


def render(document: Document) -> bytes:
    """Return the HTML file, with its pictures and the Chinese characters that it needs inside it."""
    template = _environment().get_template("report.html")
    page = template.render(document=document, font=None)
    if font := chinese_font_subset(page):
        page = template.render(document=document, font=font)
    return page.encode()


def register_block_helpers(environment: Environment) -> None:
    """Give a Jinja environment the globals and filters that blocks.html and blocks.css use."""
    environment.globals.update(
        level_fills=LEVEL_FILLS, level_colours=LEVEL_COLOURS, level_marks=LEVEL_MARKS, level_ink=level_ink
    )
    environment.filters["base64"] = lambda content: base64.b64encode(content).decode()
    environment.filters["class_name"] = lambda block: type(block).__name__


@cache
def _environment() -> Environment:
    loader = PackageLoader("monitor.reports")
    environment = Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    register_block_helpers(environment)
    return environment
