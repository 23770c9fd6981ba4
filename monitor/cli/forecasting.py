"""`monitor forecast`: everything that the analysis says about one section."""

import math
from typing import TYPE_CHECKING, Any

import click

from monitor.cli.output import (
    Heading,
    RightAligned,
    format_day,
    format_interval,
    format_number,
    key_with_meaning,
    language,
    print_blocks,
    print_json,
    print_result,
    print_table,
    translated_text,
)
from monitor.cli.root import cli, drive_option, json_option, open_project
from monitor.phrases import say

if TYPE_CHECKING:
    from monitor.assessment.results import BackAnalysis, SectionResult
    from monitor.reports.localiser import Localiser


_LAWS = {
    "nishihara_classic": say("the classic Nishihara body"),
    "hu_published": say("Hu's equation as published"),
    "sulem": say("the Sulem-Panet-Guenot law"),
}


@cli.command()
@click.argument("section")
@click.option(
    "--advance", type=click.FloatRange(0, 200), metavar="M/D", help="Another rate of advance; 0 to stop."
)
@drive_option
@json_option
def forecast(section: str, advance: float | None, drive: str, as_json: bool) -> None:
    """Show one section in full: forecasts, parameters and limits."""
    from monitor.assessment.results import SPEEDING_UP
    from monitor.project.advice.zones import GroundFinder
    from monitor.project.status.listings import comparison_rows, point_row
    from monitor.project.status.snapshot import snapshot
    from monitor.project.status.what_if import what_if
    from monitor.reports.content.ground import ground_check_sentences
    from monitor.reports.content.limits import limit_comparison_blocks
    from monitor.reports.content.support import support_sentences
    from monitor.reports.localiser import Localiser

    if advance is not None and math.isnan(advance):
        raise click.BadParameter(translated_text(say("give a number")), param_hint="--advance")
    state = snapshot(open_project())
    readings, result = what_if(state, state.places.section(section, drive).id, advance)
    rows = [
        point_row(state, result, point) | {"comparisons": compared}
        for point, compared in zip(result.points, comparison_rows(readings, result), strict=True)
    ]
    if as_json:
        return print_json(rows)
    if result.speeding_up:
        print_result(SPEEDING_UP, "")
    localiser = Localiser(language(), state.workspace.zone)
    _print_forecasts(rows)
    if result.lining_condition and not result.lined:
        print_result(result.lining_condition)
    if analyses := result.back_analyses:
        _print_parameters(analyses[0], localiser)
    _print_comparisons(rows)
    click.echo()
    print_blocks(limit_comparison_blocks(GroundFinder(state).limit_checks(readings, result), localiser))
    _print_notes(result)
    for sentences in (support_sentences(result, localiser), ground_check_sentences(result, localiser)):
        if sentences:
            print_result("", *sentences)


def _print_forecasts(rows: list[dict[str, Any]]) -> None:
    def chance(row: dict[str, Any]) -> str:
        return "-" if row["chance_of_passing"] is None else f"{row['chance_of_passing']:.0%}"

    lines = {
        say("Measured (mm)"): lambda row: format_number(row["value_mm"]),
        say("Before the first reading (est.)"): lambda row: format_interval(row, "unmeasured"),
        say("Advance assumed (m/d)"): lambda row: format_number(row["advance_m_d"]),
        say("In 7 days (mm, 90%)"): lambda row: format_interval(row, "in_7_days"),
        say("In 30 days"): lambda row: format_interval(row, "in_30_days"),
        say("Final"): lambda row: format_interval(row, "final"),
        say("Limit (mm)"): lambda row: format_number(row["allowable_mm"]),
        say("Chance of passing it"): chance,
        say("Passes it"): lambda row: format_day(row["passes_limit"]),
        say("Settles"): lambda row: format_day(row["settles"]),
        say("Section ready for its lining"): lambda row: format_day(row["lining_ready"]),
    }
    headings = [rows[0]["section"], *(RightAligned(row["point"]) for row in rows)]
    print_table(headings, [[title, *map(cell, rows)] for title, cell in lines.items()])


def _print_parameters(analysis: "BackAnalysis", localiser: "Localiser") -> None:
    from monitor.reports.content.zone_ground import parameter_text

    cells = [
        [key_with_meaning(name, localiser.parameter(name)), text]
        for name in analysis.parameters
        if (text := parameter_text(analysis.parameters, name, localiser)) != "–"
    ]
    click.echo()
    headings = [
        say("Parameter ({name} profile)", name=analysis.profile.title()),
        say("Value, 90% band. * Not determined"),
    ]
    print_table(headings, cells)


def _print_comparisons(rows: list[dict[str, Any]]) -> None:
    def cell(row: dict[str, Any], law: str) -> str | None:
        found = next((comparison for comparison in row["comparisons"] if comparison["law"] == law), None)
        return found and f"{format_number(found['final_mm'])} ({format_number(found['rms_mm'], 2)})"

    if laws := sorted({comparison["law"] for row in rows for comparison in row["comparisons"]}):
        click.echo()
        headings: list[Heading] = [
            say("Other laws: final mm (RMS)"),
            *(RightAligned(row["point"]) for row in rows),
        ]
        print_table(
            headings,
            [[key_with_meaning(law, _LAWS.get(law, "")), *(cell(row, law) for row in rows)] for law in laws],
        )


def _print_notes(result: "SectionResult") -> None:
    print_result(*result.notes)
    for point in result.points:
        checks = point.back_analysis.failed_checks if point.back_analysis else {}
        for note in (
            *point.notes,
            *(message for name, message in checks.items() if name != "not_determined"),
        ):
            print_result(say("{place}: {cause}", place=point.name, cause=note))
