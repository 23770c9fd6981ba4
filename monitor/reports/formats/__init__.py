"""The file formats of a report. A `Document` goes in, and the bytes of a file come out.

A format is a module named for its suffix, whose function `render` is a `Renderer`. To add one, write that
module and put the suffix in `ReportFormat` in `monitor/terms.py`. `html.py` is the shortest example.
"""

from collections.abc import Callable

from monitor.reports.document import Document

Renderer = Callable[[Document], bytes]


def format_name(suffix: str) -> str:
    """Return what people call a format: its program's name, or else its suffix in capitals."""
    return {"docx": "Word", "xlsx": "Excel"}.get(suffix, suffix.upper())
