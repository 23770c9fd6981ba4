"""Results go to standard output; messages and progress go to standard error."""

import json
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import click

from monitor.phrases import Phrase

_LEVEL_STYLES = {
    "alarm": "bold white on red",
    "warning": "bold dark_orange",
    "watch": "yellow",
    "unknown": "dim",
}


def language() -> str:
    """Return the language to answer in."""
    from monitor.cli.root import workspace

    return workspace().site.language


def worded(message: object) -> str:
    """Return a phrase in the language of the terminal, with its hints. Anything else is left as it is."""
    return message.terminal_text(language()) if isinstance(message, Phrase) else str(message)


def tell(*messages: object) -> None:
    """Write each message as a line on standard error."""
    for message in messages:
        click.echo(worded(message), err=True)


def print_json(content: object) -> None:
    click.echo(json.dumps(content, indent=1, allow_nan=False))


def figure(value: float | None, decimals: int = 1) -> str:
    return "-" if value is None else f"{round(value, decimals) + 0.0:.{decimals}f}"


def band(row: dict[str, Any], name: str) -> str:
    value, low, high = (figure(row[f"{name}{part}_mm"]) for part in ("", "_low", "_high"))
    return value if value == "-" else f"{value} ({low} to {high})"


def minute(iso_time: str | None) -> str:
    return iso_time[:16].replace("T", " ") if iso_time else "-"


def day(iso_time: str | None) -> str:
    return minute(iso_time)[:10]


def print_table(headings: Sequence[str], rows: Sequence[Sequence[object]], empty: str = "") -> None:
    """A heading that starts with > is set to the right. Cells are text, never markup."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    if not rows:
        tell(empty)
        return
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
    for heading in headings:
        table.add_column(
            Text(heading.lstrip(">")), justify="right" if heading[:1] == ">" else "left", overflow="fold"
        )
    for row in rows:
        cells = ["-" if cell is None else str(cell) for cell in row]
        table.add_row(*(Text(cell, _LEVEL_STYLES.get(cell, "")) for cell in cells))
    Console(width=None if sys.stdout.isatty() else 220).print(table)


def print_steps(rows: list[dict[str, Any]], as_json: bool) -> None:
    if as_json:
        return print_json(rows)
    cells = [
        [
            minute(r["time"]),
            r["section"],
            r["point"],
            r["rule"],
            r["step"],
            r["level"],
            f"{r['who']}: " * bool(r["who"]) + r["reason"],
        ]
        for r in rows
    ]
    print_table(["Time", "Section", "Point", "Rule", "Step", "Level", "Reason"], cells, "No level changes.")


@contextmanager
def progress() -> Iterator[Callable[[str, int, int], None]]:
    """A bar on a terminal. Elsewhere, a line at each quarter of long work."""
    if not sys.stderr.isatty():

        def by_quarters(what: str, done: int, total: int) -> None:
            if total >= 30 and 4 * done // total > 4 * (done - 1) // total:
                tell(f"{what}: {done} of {total}")

        yield by_quarters
        return
    from rich.console import Console
    from rich.progress import Progress, TaskID

    with Progress(console=Console(stderr=True), transient=True) as bars:
        tasks: dict[str, TaskID] = {}

        def advance(what: str, done: int, total: int) -> None:
            if what not in tasks:
                tasks[what] = bars.add_task(what)
            bars.update(tasks[what], completed=done, total=total)

        yield advance
