"""`monitor calc`: run one calculator on a case file."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from monitor.cli.output import (
    RightAligned,
    key_with_meaning,
    language,
    print_json,
    print_message,
    print_result,
    print_table,
)
from monitor.cli.root import FILE, cli, json_option
from monitor.errors import InputError
from monitor.phrases import Phrase, joined, say

if TYPE_CHECKING:
    from monitor.calc.outcome import Outcome


@cli.command()
@click.argument("name", type=click.Choice(["allowable", "creep", "ground", "lining", "seepage"]))
@click.argument("case", metavar="[CASE.toml]", type=FILE, required=False)
@click.option("--plot", type=FILE, help="Draw the curves to a .png, .svg or .pdf file.")
@click.option("--sweep", "sweep_range", metavar="KEY=FROM:TO[:COUNT]", help="Vary one input.")
@json_option
def calc(name: str, case: Path | None, plot: Path | None, sweep_range: str | None, as_json: bool) -> None:
    """Run one calculation. It needs no project.

    Without a case, it prints an example to start from.
    """
    from monitor.resources import bundled

    if case is None:
        return click.echo((bundled("config") / f"{name}.toml").read_text(encoding="utf-8"), nl=False)
    from monitor.calc.running import calculate, sweep
    from monitor.calc.words import MEANINGS
    from monitor.settings.toml import read_toml

    outcome = (
        sweep(name, read_toml(case), case, sweep_range)
        if sweep_range
        else calculate(name, read_toml(case), case)
    )
    if plot:
        _plot(outcome, plot)
    if as_json:
        return print_json(outcome.as_json())
    if sweep_range:
        keys = [outcome.values["sweep"], *outcome.values["varying"]]
        print_table(
            [RightAligned(key) for key in keys],
            [[_value_cell(row.get(key)) for key in keys] for row in outcome.values["rows"]],
        )
    else:
        rows = [
            [key_with_meaning(key, MEANINGS.get(key, "")), _value_cell(value)]
            for key, value in outcome.values.items()
        ]
        print_table([say("Result"), RightAligned(say("Value"))], rows)
    print_result(*outcome.notes)


def _value_cell(value: object) -> object:
    if isinstance(value, str):
        return Phrase(value)  # a squeezing class is translated, and a method's key is not
    return f"{round(value, 10) + 0.0:.5g}" if isinstance(value, float) else value


def _plot(outcome: "Outcome", path: Path) -> None:
    from zoneinfo import ZoneInfo

    from monitor.reports.charts.panels import line_panels_chart
    from monitor.reports.localiser import Localiser

    if path.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError(say("--plot {path}: name a .png, .svg or .pdf file.", path=str(path)))
    if not (panels := [panel for panel in outcome.panels() if panel.curves]):
        raise InputError(
            say(
                "--plot {path}: there is nothing to draw. {notes}",
                path=str(path),
                notes=joined(outcome.notes, " "),
            )
        )
    path.write_bytes(
        line_panels_chart(panels, "", Localiser(language(), ZoneInfo("UTC")), path.suffix[1:].lower()).image
    )
    print_message(say("Wrote {path}", path=str(path)))
