"""The thin layer that joins the others. The command line, the web page and the Python API all call it."""

from collections.abc import Callable

from monitor.phrases import Phrase

# Called with what is being done, how much is done, and how much there is.
Progress = Callable[[str | Phrase, int, int], None]


def quietly(_what: str | Phrase, _done: int, _total: int) -> None:
    pass
