"""Results go to standard output; messages and progress go to standard error."""

import json
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import click

from monitor.cli.invocation import invocation
from monitor.phrases import Phrase, say, term

if TYPE_CHECKING:
    from monitor.alerts.ledger import Step

_LEVEL_STYLES = {
    "alarm": "bold white on red",
    "warning": "bold dark_orange",
    "watch": "yellow",
    "unknown": "dim",
}


def language() -> str:
    """Return the language to answer in: that of MONITOR_LANGUAGE, or else the project's."""
    return invocation().language


def worded(message: object) -> str:
    """Return a phrase in the language of the terminal, with its hints. Anything else is left as it is."""
    return message.terminal_text(language()) if isinstance(message, Phrase) else str(message)


def tell(*messages: object) -> None:
    """Write each message as a line on standard error."""
    for message in messages:
        click.echo(worded(message), err=True)


def show(*results: object) -> None:
    """Write each result as a line on standard output."""
    for result in results:
        click.echo(worded(result))


def explained(key: str, meaning: str | Phrase) -> str:
    """Return a key of the JSON output. Its name is English, so other readers get its meaning beside it."""
    return key if language() == "en" else f"{key}  {worded(meaning)}".rstrip()


def print_json(content: object) -> None:
    click.echo(json.dumps(content, indent=1, allow_nan=False))


def figure(value: float | None, decimals: int = 1) -> str:
    return "-" if value is None else f"{round(value, decimals) + 0.0:.{decimals}f}"


def band(row: dict[str, Any], name: str) -> str | Phrase:
    value, low, high = (figure(row[f"{name}{part}_mm"]) for part in ("", "_low", "_high"))
    return value if value == "-" else say("{value} ({low} to {high})", value=value, low=low, high=high)


def minute(iso_time: str | None) -> str:
    return iso_time[:16].replace("T", " ") if iso_time else "-"


def day(iso_time: str | None) -> str:
    return minute(iso_time)[:10]


def right(heading: str | Phrase) -> Phrase:
    """Return the heading of a column that is set to the right."""
    return Phrase(">{heading}", {"heading": heading})


def print_table(
    headings: Sequence[str | Phrase], rows: Sequence[Sequence[object]], empty: str | Phrase = ""
) -> None:
    """Print a table. A heading that starts with > is set to the right. Cells are text, never markup."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    if not rows:
        tell(empty)
        return
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
    for heading in map(worded, headings):
        table.add_column(
            Text(heading.lstrip(">")), justify="right" if heading[:1] == ">" else "left", overflow="fold"
        )
    for row in rows:
        table.add_row(*(Text("-" if cell is None else worded(cell), _style(cell)) for cell in row))
    Console(width=None if sys.stdout.isatty() else 220).print(table)


def _style(cell: object) -> str:
    return _LEVEL_STYLES.get(cell.template if isinstance(cell, Phrase) else str(cell), "")


def print_steps(steps: Sequence["Step"], rows: list[dict[str, Any]], as_json: bool) -> None:
    """Print the steps of alerts, given with their rows for scripts."""
    if as_json:
        return print_json(rows)
    cells = [
        [
            minute(r["time"]),
            r["section"],
            r["point"],
            stored_word(r["rule"]),
            term(r["step"]),
            term(r["level"]),
            f"{r['who']}: " * bool(r["who"]) + worded(step.reason),
        ]
        for step, r in zip(steps, rows, strict=True)
    ]
    headings = [
        say("Time"),
        say("Section"),
        say("Point"),
        say("Rule"),
        say("Step"),
        say("Level"),
        say("Reason"),
    ]
    print_table(headings, cells, say("No level changes."))


def stored_word(word: str) -> str | Phrase:
    """Return a rule's name. In English it is spelled as in the JSON output, with its underscores."""
    return word if language() == "en" else term(word)


@contextmanager
def progress() -> Iterator[Callable[[str | Phrase, int, int], None]]:
    """A bar on a terminal. Elsewhere, a line at each quarter of long work."""
    if not sys.stderr.isatty():

        def by_quarters(what: str | Phrase, done: int, total: int) -> None:
            if total >= 30 and 4 * done // total > 4 * (done - 1) // total:
                tell(say("{what}: {done} of {total}", what=what, done=done, total=total))

        yield by_quarters
        return
    from rich.console import Console
    from rich.progress import Progress, TaskID

    with Progress(console=Console(stderr=True), transient=True) as bars:
        tasks: dict[str | Phrase, TaskID] = {}

        def advance(what: str | Phrase, done: int, total: int) -> None:
            if what not in tasks:
                tasks[what] = bars.add_task(worded(what))
            bars.update(tasks[what], completed=done, total=total)

        yield advance
