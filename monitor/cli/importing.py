"""`monitor import`: store files, or show how they would be read."""

import sys
from functools import partial
from typing import TYPE_CHECKING

import click

from monitor.cli.output import (
    Heading,
    RightAligned,
    format_minute,
    format_number,
    print_json,
    print_message,
    print_table,
    translated_text,
)
from monitor.cli.root import author, cli, json_option, open_project, who_option
from monitor.errors import InputError
from monitor.kinds import KINDS
from monitor.phrases import say, term

if TYPE_CHECKING:
    from monitor.project.importing.summary import ImportSummary

_UNITS, _SIGNS = click.Choice(["mm", "cm", "m"]), click.Choice(["positive", "negative"])
SHOWN_POINTS = 30


@cli.command("import")
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@click.option("--dry-run", is_flag=True, help="Store nothing; show how the file is understood.")
@click.option("--strict", is_flag=True, help="Refuse a file that has any bad row.")
@click.option(
    "--accept", is_flag=True, help="Store what would be held for differing from the stored readings."
)
@click.option(
    "--ask", is_flag=True, help="At a terminal: show the columns to correct, even if all are clear."
)
@click.option("--profile", metavar="NAME", help="An import profile of site.toml.")
@click.option("--time", metavar="TIME", help="For a file that carries none.")
@click.option("--start", metavar="TIME", help="Day 0 of a file that has day numbers.")
@click.option("--section", help="For a file that names none.")
@click.option("--drive", help="For a file that names none.")
@click.option(
    "--kind",
    type=click.Choice(list(KINDS)),
    help="Of points the file does not explain.",
)
@click.option("--unit", type=_UNITS, help="Of displacements, where the file does not say.")
@click.option("--raw-unit", type=_UNITS, help="Of elevations, lengths and coordinates.")
@click.option("--sign", type=_SIGNS, help="The sign that means closing or settling.")
@click.option("--convergence-sign", type=_SIGNS, help="Where chords have the other sign.")
@click.option("--date-order", type=click.Choice(["dmy", "mdy", "ymd"]))
@click.option("--decimal", type=click.Choice(["point", "comma"]))
@click.option("--encoding", metavar="NAME", help="Such as gb18030 or cp932.")
@who_option
@json_option
def import_(
    files: tuple[str, ...],
    dry_run: bool,
    strict: bool,
    accept: bool,
    ask: bool,
    profile: str | None,
    time: str | None,
    start: str | None,
    who: str | None,
    as_json: bool,
    **overrides: str | None,
) -> None:
    """Store readings and logs from files, folders or wildcards.

    At a terminal, it asks about a layout that is unclear, and remembers the answers.
    """
    from monitor.cli.layout_questions import import_asking
    from monitor.project.importing.files import import_file
    from monitor.project.importing.holding import RefusedFileError
    from monitor.project.importing.options import Audience, ImportOptions
    from monitor.project.importing.paths import expand_paths

    stated = {key: value for key, value in overrides.items() if value}
    audience = Audience.PERSON if has_terminal() else Audience.SCRIPT
    options = ImportOptions(profile, time, start, strict, dry_run, accept, stated, audience=audience)
    can_ask = audience == Audience.PERSON and not (dry_run or as_json or strict)
    if ask and not can_ask:
        raise InputError(say("--ask needs a terminal, and does not go with --dry-run, --json or --strict."))
    import_one = partial(import_asking, always=ask) if can_ask else import_file
    summaries, refusals = [], []
    for path in expand_paths(files):
        try:
            # An answer about one file adds a profile, which the next file must see.
            summaries.append(summary := import_one(open_project(), path, author(who), options))
        except InputError as error:  # one bad file does not hold up the others
            refusals.append(error.phrase)
            if dry_run and isinstance(error, RefusedFileError) and not as_json:
                print_message(*(f"  {translated_text(line)}" for line in error.outcome.lines()))
                advice = say("A profile to start from. Check every line, and add it to site.toml.")
                click.echo(f"# {translated_text(advice)}\n{error.draft}")
            continue
        if dry_run and not as_json:
            _print_dry_run(summary)
        elif not dry_run:
            print_message(*summary.lines(), *summary.outcome_lines())
    if as_json:
        print_json([summary.as_json() for summary in summaries])
    if refusals:
        raise InputError("\n".join(map(translated_text, refusals)))


def has_terminal() -> bool:
    """Return whether a person can see a question and answer it."""
    return all(stream is not None and stream.isatty() for stream in (sys.stdin, sys.stderr))


def _print_dry_run(summary: "ImportSummary") -> None:
    click.echo("\n".join(map(translated_text, [*summary.lines(most=None), *summary.outcome_lines(), ""])))
    by_point = summary.points()
    rows = [
        [
            point["section"],
            point["point"],
            term(point["kind"]),
            point["readings"],
            format_minute(point["first"]),
            format_minute(point["time"]),
            f"{point['raw_value']:.10g}",
            format_number(point["closed_mm"], 2),
        ]
        for point in by_point[:SHOWN_POINTS]
    ]
    headings: list[Heading] = [
        say("Section"),
        say("Point"),
        say("Kind"),
        RightAligned(say("Readings")),
        say("First read"),
        say("Last read"),
        RightAligned(say("Last, as written")),
        RightAligned(say("Closed (mm)")),
    ]
    print_table(headings, rows)
    message = say("Dry run: nothing was stored.")
    if len(by_point) > SHOWN_POINTS:
        message = say(
            "{count} more points; --json lists every reading. {told}",
            told=message,
            count=len(by_point) - SHOWN_POINTS,
        )
    click.echo(translated_text(message))
