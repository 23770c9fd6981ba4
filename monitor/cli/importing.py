"""`monitor import`."""

from dataclasses import asdict
from typing import TYPE_CHECKING

import click

from monitor.cli.output import figure, minute, print_json, print_table, tell
from monitor.cli.root import cli, json_option, person, who_option, workspace
from monitor.errors import InputError

if TYPE_CHECKING:
    from monitor.project.importing.summary import ImportSummary

_UNITS, _SIGNS = click.Choice(["mm", "cm", "m"]), click.Choice(["positive", "negative"])
SHOWN_POINTS = 30


@cli.command("import")
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@click.option("--dry-run", is_flag=True, help="Store nothing; show how the file is understood.")
@click.option("--strict", is_flag=True, help="Refuse a file that has any bad row.")
@click.option("--profile", metavar="NAME", help="An import profile of site.toml.")
@click.option("--time", metavar="TIME", help="For a file that carries none.")
@click.option("--section", help="For a file that names none.")
@click.option("--drive", help="For a file that names none.")
@click.option(
    "--kind",
    type=click.Choice(["crown", "settlement", "convergence"]),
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
    profile: str | None,
    time: str | None,
    who: str | None,
    as_json: bool,
    **overrides: str | None,
) -> None:
    """Store readings and logs from files, folders or wildcards."""
    from monitor.project.importing.files import ImportOptions, RefusedFileError, import_file
    from monitor.project.importing.inbox import flag_import
    from monitor.project.importing.paths import expanded

    options = ImportOptions(
        profile, time, strict, dry_run, {key: value for key, value in overrides.items() if value}
    )
    project, summaries, refusals = workspace(), [], []
    for path in expanded(files):
        try:
            summaries.append(summary := import_file(project, path, person(who), options))
        except InputError as error:  # one bad file does not hold up the others
            refusals.append(str(error))
            if dry_run and isinstance(error, RefusedFileError) and not as_json:
                click.echo(
                    f"# A profile to start from. Check every line, and add it to site.toml.\n{error.draft}"
                )
            continue
        if dry_run and not as_json:
            _explain(summary)
        elif not dry_run:
            tell(summary)
            flag_import(project, summary, attended=True)
            for statement in summary.understood:
                if "(assumed" in statement:
                    tell(f"  Read: {statement}")
    if as_json:
        print_json([asdict(summary) for summary in summaries])
    if refusals:
        raise InputError("\n".join(refusals))


def _explain(summary: "ImportSummary") -> None:
    click.echo(
        "\n".join([*summary.lines(most=None), *(f"  Read: {line}" for line in summary.understood), ""])
    )
    by_point = summary.points()
    rows = [
        [
            p["section"],
            p["point"],
            p["kind"],
            p["readings"],
            minute(p["first"]),
            minute(p["time"]),
            f"{p['raw_value']:.10g}",
            figure(p["closed_mm"], 2),
        ]
        for p in by_point[:SHOWN_POINTS]
    ]
    print_table(
        ["Section", "Point", "Kind", ">Readings", "From", "To", ">Last, as written", ">Closed (mm)"], rows
    )
    more = f"{len(by_point) - SHOWN_POINTS} more points; --json lists every reading. " * (
        len(by_point) > SHOWN_POINTS
    )
    click.echo(f"{more}Dry run: nothing was stored.")
