"""`monitor calc`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from monitor.cli.output import print_json, print_table, tell
from monitor.cli.root import FILE, cli, json_option
from monitor.errors import InputError

if TYPE_CHECKING:
    from monitor.calc.outcome import Outcome


@cli.command()
@click.argument("name", type=click.Choice(["allowable", "creep", "ground", "lining", "seepage"]))
@click.argument("case", metavar="[CASE.toml]", type=FILE, required=False)
@click.option("--plot", type=FILE, help="Draw the curves to a .png, .svg or .pdf file.")
@click.option("--sweep", "span", metavar="KEY=FROM:TO[:COUNT]", help="Vary one input.")
@json_option
def calc(name: str, case: Path | None, plot: Path | None, span: str | None, as_json: bool) -> None:
    """One calculation; needs no project. Without a case, prints an example to start from."""
    from monitor.resources import bundled

    if case is None:
        return click.echo((bundled("config") / f"{name}.toml").read_text(encoding="utf-8"), nl=False)
    from monitor.calc.running import calculate, sweep
    from monitor.settings.toml import read_toml

    outcome = sweep(name, read_toml(case), case, span) if span else calculate(name, read_toml(case), case)
    if plot:
        _plot(outcome, plot)
    if as_json:
        return print_json(outcome.values | {"notes": outcome.notes})
    if span:
        keys = [outcome.values["sweep"], *outcome.values["varying"]]
        print_table(
            [f">{key}" for key in keys],
            [[_shown(row.get(key)) for key in keys] for row in outcome.values["rows"]],
        )
    else:
        print_table(["Result", ">Value"], [[key, _shown(value)] for key, value in outcome.values.items()])
    for note in outcome.notes:
        click.echo(note)


def _shown(value: object) -> object:
    return f"{round(value, 10) + 0.0:.5g}" if isinstance(value, float) else value


def _plot(outcome: "Outcome", path: Path) -> None:
    from zoneinfo import ZoneInfo

    from monitor.reports.charts.panels import line_panels
    from monitor.reports.voice import Voice

    if path.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError(f"--plot {path}: name a .png, .svg or .pdf file.")
    if not (panels := [panel for panel in outcome.panels() if panel.curves]):
        raise InputError(f"--plot {path}: there is nothing to draw. {' '.join(outcome.notes)}")
    path.write_bytes(line_panels(panels, "", Voice("en", ZoneInfo("UTC")), path.suffix[1:].lower()).image)
    tell(f"Wrote {path}")
