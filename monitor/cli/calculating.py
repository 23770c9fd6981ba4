"""`monitor calc`."""

from pathlib import Path

import click

from monitor.cli.output import print_json, print_table
from monitor.cli.root import FILE, cli, json_option


@cli.command()
@click.argument("name", type=click.Choice(["allowable", "creep"]))
@click.argument("case", type=FILE)
@json_option
def calc(name: str, case: Path, as_json: bool) -> None:
    """One calculation from a case file. Needs no project."""
    from monitor.calc.running import calculate
    from monitor.settings.toml import read_toml

    values = calculate(name, read_toml(case), case).values
    print_json(values) if as_json else print_table(["Result", "Value"], list(values.items()))
