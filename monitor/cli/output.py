"""Results go to standard output; messages and progress go to standard error."""

import json
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import click

from monitor.cli.invocation import invocation
from monitor.phrases import Phrase, say, term

if TYPE_CHECKING:
    from monitor.alerts.lifecycle import AlertStep
    from monitor.project.status.rows import StepRow
    from monitor.reports.document import Block

LONG_WORK_STEPS = 30  # shorter work ends before a line of progress is of use
PIPED_WIDTH = 220  # in characters, so that a table in a file or a pipe is seldom folded
_LEVEL_STYLES = {
    "alarm": "bold white on red",
    "warning": "bold dark_orange",
    "watch": "yellow",
    "unknown": "dim",
}


def language() -> str:
    """Return the language to answer in: that of MONITOR_LANGUAGE, or else the project's."""
    return invocation().language


def translated_text(message: object) -> str:
    """Return a phrase in the language of the terminal, with its hints. Anything else is left as it is."""
    return message.terminal_text(language()) if isinstance(message, Phrase) else str(message)


def print_message(*messages: object) -> None:
    """Write each message as a line on standard error."""
    for message in messages:
        click.echo(translated_text(message), err=True)


def print_result(*results: object) -> None:
    """Write each result as a line on standard output."""
    for result in results:
        click.echo(translated_text(result))


def key_with_meaning(key: str, meaning: str | Phrase) -> str:
    """Return a key of the JSON output. Its name is English, so other readers get its meaning beside it."""
    return key if language() == "en" else f"{key}  {translated_text(meaning)}".rstrip()


def print_json(content: object) -> None:
    """Write JSON on standard output. NaN is refused, since it is not JSON."""
    click.echo(json.dumps(content, indent=1, allow_nan=False))


def format_number(value: float | None, decimals: int = 1) -> str:
    """Return a rounded number, or a dash for none. Zero has no minus sign."""
    return "-" if value is None else f"{round(value, decimals) + 0.0:.{decimals}f}"


def format_interval(row: Mapping[str, Any], name: str) -> str | Phrase:
    """Return a row's `<name>_mm` with its low and high bounds, or a dash."""
    value, low, high = (format_number(row[f"{name}{part}_mm"]) for part in ("", "_low", "_high"))
    return value if value == "-" else say("{value} ({low} to {high})", value=value, low=low, high=high)


def format_minute(iso_time: str | None) -> str:
    """Return an ISO time as its date, hour and minute, or a dash."""
    return iso_time[:16].replace("T", " ") if iso_time else "-"


def format_day(iso_time: str | None) -> str:
    """Return the date of an ISO time, or a dash."""
    return format_minute(iso_time)[:10]


@dataclass(frozen=True)
class RightAligned:
    """The heading of a column of numbers."""

    heading: str | Phrase


Heading = str | Phrase | RightAligned


def print_table(
    headings: Sequence[Heading], rows: Sequence[Sequence[object]], empty: str | Phrase = ""
) -> None:
    """Print a table, or the message `empty` if it has no rows. Cells are text, never markup."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    if not rows:
        print_message(empty)
        return
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
    for heading in headings:
        if isinstance(heading, RightAligned):
            table.add_column(Text(translated_text(heading.heading)), justify="right", overflow="fold")
        else:
            table.add_column(Text(translated_text(heading)), overflow="fold")
    for row in rows:
        table.add_row(*(Text("-" if cell is None else translated_text(cell), _style(cell)) for cell in row))
    Console(width=None if sys.stdout.isatty() else PIPED_WIDTH).print(table)


def print_blocks(blocks: Sequence["Block"]) -> None:
    """Print a report's headings, paragraphs and tables, each followed by an empty line."""
    from monitor.reports import document

    for block in blocks:
        if isinstance(block, document.Table):
            titles = [title for title, _ in block.columns]
            headings = [
                RightAligned(title) if block.is_numeric(at) else title for at, title in enumerate(titles)
            ]
            print_table(headings, block.rows)
        elif isinstance(block, document.Heading):
            click.secho(document.printable(block.text), bold=True)
        elif isinstance(block, document.Paragraph):
            click.echo(document.printable(block.text))
        click.echo()


def _style(cell: object) -> str:
    return _LEVEL_STYLES.get(cell.template if isinstance(cell, Phrase) else str(cell), "")


def print_steps(steps: Sequence["AlertStep"], rows: Sequence["StepRow"], as_json: bool) -> None:
    """Print the steps of alerts, given with their rows for scripts."""
    if as_json:
        return print_json(rows)
    cells = [
        [
            format_minute(row["time"]),
            row["section"],
            row["point"],
            rule_label(row["rule"]),
            term(row["step"]),
            term(row["level"]),
            f"{row['who']}: " * bool(row["who"]) + translated_text(step.reason),
        ]
        for step, row in zip(steps, rows, strict=True)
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


def rule_label(word: str) -> str | Phrase:
    """Return a rule's name. In English it is spelled as in the JSON output, with its underscores."""
    return word if language() == "en" else term(word)


@contextmanager
def progress() -> Iterator[Callable[[str | Phrase, int, int], None]]:
    """Yield a callback that shows progress: a bar on a terminal, and elsewhere a line at each quarter."""
    if not sys.stderr.isatty():

        def print_each_quarter(what: str | Phrase, done: int, total: int) -> None:
            if total >= LONG_WORK_STEPS and 4 * done // total > 4 * (done - 1) // total:
                print_message(say("{what}: {done} of {total}", what=what, done=done, total=total))

        yield print_each_quarter
        return
    from rich.console import Console
    from rich.progress import Progress, TaskID

    with Progress(console=Console(stderr=True), transient=True) as bars:
        tasks: dict[str | Phrase, TaskID] = {}

        def advance(what: str | Phrase, done: int, total: int) -> None:
            if what not in tasks:
                tasks[what] = bars.add_task(translated_text(what))
            bars.update(tasks[what], completed=done, total=total)

        yield advance
