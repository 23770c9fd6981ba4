"""The chapters of the reports. They are not called sections, because a section is a place in the tunnel.

A chapter is a function that takes the report's `Scope` and returns blocks: its heading, then paragraphs,
tables and pictures. One with nothing to say may return none. To add a chapter, write it in a new file here,
and name it in `outlines.py`. Every format then shows it. `methods.py` is the shortest example.
"""

from collections.abc import Callable

from monitor.reports.content.scope import Scope
from monitor.reports.document import Block

Chapter = Callable[[Scope], list[Block]]
