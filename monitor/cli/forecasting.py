"""The commands that look ahead, and back."""

import math
from collections.abc import Collection
from typing import TYPE_CHECKING, Any

import click

from monitor.cli.output import band, day, figure, print_json, print_steps, print_table, progress, tell
from monitor.cli.root import cli, drive_option, json_option, workspace
from monitor.terms import Level

if TYPE_CHECKING:
    from monitor.assessment.results import SectionResult
    from monitor.project.replay import Replay


@cli.command()
@click.option("--days", default="3,7,14", show_default=True, help="After each first reading.")
@json_option
def backtest(days: str, as_json: bool) -> None:
    """How well the forecasts would have done on this site."""
    from monitor.assessment.skill import FOLLOWED_D, skills
    from monitor.project import looking_back
    from monitor.project.listings import trial_rows

    project = workspace()
    tunnel, places = looking_back.load_tunnel(project)
    with progress() as shown:
        trials = looking_back.backtest(project, tunnel, looking_back.parse_days(days), shown)
    if as_json:
        return print_json(trial_rows(trials, places, project.zone))
    shares = ("error", "regression_error", "last_reading_error", "error_p90", "coverage", "band_width")
    rows = [
        [s.day, s.points, s.without_final, *(f"{getattr(s, key):.0%}" for key in shares)]
        for s in skills(trials)
    ]
    headings = [
        "Day",
        "Points",
        "No final",
        "Error",
        "Regression",
        "Last reading",
        "Worst tenth",
        "In band",
        "Band width",
    ]
    print_table(
        [f">{name}" for name in headings], rows, f"No point has been read for {FOLLOWED_D:g} days yet."
    )
    if rows:
        tell("Errors are medians, as shares of what was measured in the end. 'In band' should be near 90%.")


@cli.command()
@json_option
def replay(as_json: bool) -> None:
    """Every level change and message that these settings would have made. Stores and sends nothing."""
    from monitor.project import looking_back
    from monitor.project.listings import step_rows
    from monitor.project.replay import replay as replay_record

    project = workspace()
    tunnel, places = looking_back.load_tunnel(project)
    with progress() as shown:
        done = replay_record(project.site, tunnel, shown)
    print_steps(step_rows(done.steps, places, project), as_json)
    if not as_json and tunnel.sections:
        _print_received(done, len(project.site.recipients))


def _print_received(done: "Replay", recipients: int) -> None:
    weeks = max((done.last_d - done.first_d) / 7, 1)

    def row(name: str, rule: str, levels: Collection[Level]) -> list[object]:
        counts = [
            sum(one.level in levels and rule in (one.rule, "all") for one in found)
            for found in (done.incidents, done.messages)
        ]
        return [name, rule, *counts, *(figure(count / weeks, 2) for count in counts)]

    rows = []
    for level in (Level.ALARM, Level.WARNING, Level.WATCH):
        rules = sorted({one.rule for one in (*done.incidents, *done.messages) if one.level == level})
        rows += [row(level.word, rule, [level]) for rule in ("all", *rules)]
    rows += [row("all-clear", "all", [Level.NORMAL]), row("total", "all", list(Level))]
    to = f"the {recipients} recipient(s) together" if recipients else "one recipient of warnings and alarms"
    click.echo(
        f"\nWhat the site would have received in {weeks:.1f} weeks. An incident counts once, at its worst."
    )
    click.echo(f"Messages are those to {to}, without reminders or daily messages.")
    print_table(
        ["Level", "Rule", ">Incidents", ">Messages", ">Incidents per week", ">Messages per week"], rows
    )


@cli.command()
@click.argument("section")
@click.option(
    "--advance", type=click.FloatRange(0, 200), metavar="M/D", help="Another rate of advance; 0 to stop."
)
@drive_option
@json_option
def forecast(section: str, advance: float | None, drive: str, as_json: bool) -> None:
    """One section in full: forecasts, parameters and limits."""
    from monitor.assessment.results import SPEEDING_UP
    from monitor.project.listings import comparison_rows, point_row
    from monitor.project.looking_back import what_if
    from monitor.project.snapshot import snapshot
    from monitor.reports.content.ground import ground_lines
    from monitor.reports.voice import Voice

    if advance is not None and math.isnan(advance):
        raise click.BadParameter("give a number", param_hint="--advance")
    state = snapshot(workspace())
    readings, result = what_if(state, state.places.section(section, drive).id, advance)
    rows = [
        point_row(state, result, point) | {"comparisons": compared}
        for point, compared in zip(result.points, comparison_rows(readings, result), strict=True)
    ]
    if as_json:
        return print_json(rows)
    if result.speeding_up:
        click.echo(SPEEDING_UP.text("en") + "\n")
    _print_forecasts(rows)
    _print_parameters(rows[0])
    _print_comparisons(rows)
    _print_limits_and_notes(result)
    if result.inference:
        click.echo(
            "\n".join(["", *ground_lines(result.inference, result.lined, Voice("en", state.workspace.zone))])
        )


def _print_forecasts(rows: list[dict[str, Any]]) -> None:
    def chance(row: dict[str, Any]) -> str:
        return "-" if row["chance_of_passing"] is None else f"{row['chance_of_passing']:.0%}"

    lines = {
        "Measured (mm)": lambda row: figure(row["value_mm"]),
        "Before the first reading (est.)": lambda row: band(row, "unmeasured"),
        "Advance assumed (m/d)": lambda row: figure(row["advance_m_d"]),
        "In 7 days (mm, 90%)": lambda row: band(row, "in_7_days"),
        "In 30 days": lambda row: band(row, "in_30_days"),
        "Final": lambda row: band(row, "final"),
        "Limit (mm)": lambda row: figure(row["allowable_mm"]),
        "Chance of passing it": chance,
        "Passes it": lambda row: day(row["passes_limit"]),
        "Settles": lambda row: day(row["settles"]),
        "Section ready for its lining": lambda row: day(row["lining_ready"]),
    }
    headings = [rows[0]["section"], *(f">{row['point']}" for row in rows)]
    print_table(headings, [[title, *map(cell, rows)] for title, cell in lines.items()])


def _print_parameters(row: dict[str, Any]) -> None:
    from monitor.reports.document import three_figures

    if row["parameters"]:
        cells = [
            [
                name,
                three_figures(one["value"]),
                f"{three_figures(one['low'])} to {three_figures(one['high'])}",
                "yes" if one["determined"] else "no",
            ]
            for name, one in row["parameters"].items()
        ]
        click.echo()
        print_table(
            [f"Parameter ({row['ldp'].title()} profile)", ">Value", ">90% interval", "Determined"], cells
        )


def _print_comparisons(rows: list[dict[str, Any]]) -> None:
    def cell(row: dict[str, Any], law: str) -> str | None:
        found = next((one for one in row["comparisons"] if one["law"] == law), None)
        return found and f"{figure(found['final_mm'])} ({figure(found['rms_mm'], 2)})"

    if laws := sorted({one["law"] for row in rows for one in row["comparisons"]}):
        click.echo()
        headings = ["Other laws: final mm (RMS)", *(f">{row['point']}" for row in rows)]
        print_table(headings, [[law, *(cell(row, law) for row in rows)] for law in laws])


def _print_limits_and_notes(result: "SectionResult") -> None:
    from monitor.assessment.limits import TITLES

    click.echo()
    cells = [
        [TITLES[o.method], figure(o.crown_mm), figure(o.wall_mm), o.why_not or ""]
        for o in result.limits.options
    ]
    print_table(["Limit", ">Crown mm", ">Wall mm", "Why not"], cells)
    click.echo("\n".join(map(str, ["", result.limits.reason, *result.notes])))
    for point in result.points:
        checks = point.back_analysis.failed_checks if point.back_analysis else {}
        for note in (*point.notes, *(told for name, told in checks.items() if name != "not_determined")):
            click.echo(f"{point.name}: {note}")
