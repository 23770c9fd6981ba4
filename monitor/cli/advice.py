"""The commands that answer the support meeting. They print what the page and the reports show."""

import math
from pathlib import Path
from typing import TYPE_CHECKING

import click

from monitor.cli.output import language, print_blocks, print_json, print_message
from monitor.cli.root import cli, drive_option, json_option
from monitor.cli.status import latest_snapshot
from monitor.phrases import say
from monitor.terms import GROUPINGS

if TYPE_CHECKING:
    from monitor.project.status.snapshot import Snapshot
    from monitor.reports.content.scope import Scope


def _scope(state: "Snapshot") -> "Scope":
    from monitor.project import ignore_progress
    from monitor.reports.content.scope import Scope
    from monitor.reports.localiser import Localiser

    return Scope(state, Localiser(language(), state.workspace.zone), -math.inf, None, None, ignore_progress)


@cli.command()
@click.option(
    "--by", type=click.Choice(GROUPINGS), default="zone", show_default=True, help="What to fit together."
)
@click.option(
    "--cases",
    "folder",
    type=click.Path(file_okay=False, path_type=Path),
    metavar="DIR",
    help="Also write case files for 'monitor calc' there.",
)
@json_option
def ground(by: str, folder: Path | None, as_json: bool) -> None:
    """Back-calculate the ground of each zone, beside the design's."""
    from monitor.project.advice.cases import write_cases
    from monitor.project.advice.rows import ground_rows
    from monitor.project.advice.zones import section_groups
    from monitor.reports.content.zone_ground import ground_footnote, zone_blocks
    from monitor.reports.document import Heading

    state = latest_snapshot()
    if as_json:
        print_json(ground_rows(state, by))
    else:
        scope, groups = _scope(state), section_groups(state, by)
        for group in groups:
            if zone := scope.ground_finder.ground(group):
                print_blocks([Heading(scope.localiser.translate(group.title)), *zone_blocks(scope, zone)])
        print_blocks(ground_footnote(scope, groups))
    if folder:
        written = [say("Wrote {path}", path=str(path)) for path in write_cases(state, by, folder)]
        print_message(
            *written or [say("No case was written. A case needs a fitted zone with its in-situ stress.")]
        )


@cli.command()
@json_option
def support(as_json: bool) -> None:
    """Show how hard the shotcrete works at each section, and how the arch moves."""
    from monitor.project.advice.rows import support_rows
    from monitor.reports.content.support import support_blocks

    state = latest_snapshot()
    if as_json:
        return print_json(support_rows(state))
    scope = _scope(state)
    print_blocks(support_blocks(scope, scope.section_ids))


@cli.command()
@click.argument("section", required=False)
@drive_option
@json_option
def limits(section: str | None, drive: str, as_json: bool) -> None:
    """Compare the limits of one section, or of all, with the chance of passing each."""
    from monitor.errors import InputError
    from monitor.project.advice.rows import limit_rows
    from monitor.reports.content.limits import limit_comparison_blocks
    from monitor.reports.document import Heading

    state = latest_snapshot()
    section_ids = None if section is None else [state.places.section(section, drive).id]
    if section_ids and section_ids[0] not in state.summaries:
        raise InputError(
            say("Section {name} has not been analysed yet.", name=state.places.label(section_ids[0]))
        )
    if as_json:
        return print_json(limit_rows(state, section_ids))
    scope = _scope(state)
    for id_ in section_ids or scope.section_ids:
        print_blocks(
            [Heading(scope.label(id_)), *limit_comparison_blocks(scope.limit_checks(id_), scope.localiser)]
        )


@cli.command()
@click.option(
    "--metres", type=float, default=30, show_default=True, help="How far to look ahead of each face."
)
@json_option
def ahead(metres: float, as_json: bool) -> None:
    """Forecast the next metres of each drive, and advise on their support."""
    from monitor.project.advice.ahead import stretches_ahead
    from monitor.project.advice.rows import ahead_rows
    from monitor.reports.content.ahead import stretch_blocks

    state = latest_snapshot()
    if as_json:
        return print_json(ahead_rows(state, metres))
    scope = _scope(state)
    for stretch in stretches_ahead(state, scope.sections, scope.ground_finder, metres):
        print_blocks(stretch_blocks(stretch, scope.localiser))


@cli.command()
@json_option
def lining(as_json: bool) -> None:
    """Show when each section may be lined, and what holds it back."""
    from monitor.project.advice.rows import lining_rows
    from monitor.reports.content.lining import lining_blocks

    state = latest_snapshot()
    if as_json:
        return print_json(lining_rows(state))
    scope = _scope(state)
    print_blocks(lining_blocks(scope, scope.section_ids))
