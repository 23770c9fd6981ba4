"""The commands that look ahead, and back."""

import math
from collections.abc import Collection
from typing import TYPE_CHECKING, Any

import click

from monitor.cli.output import (
    band,
    day,
    explained,
    figure,
    language,
    print_json,
    print_steps,
    print_table,
    progress,
    right,
    show,
    stored_word,
    tell,
    worded,
)
from monitor.cli.root import cli, drive_option, json_option, workspace
from monitor.phrases import Phrase, say, term
from monitor.terms import Level

if TYPE_CHECKING:
    from monitor.assessment.results import SectionResult
    from monitor.project.validation.replay import Replay
    from monitor.reports.language import Localiser


_LAWS = {
    "nishihara_classic": say("the classic Nishihara body"),
    "hu_published": say("Hu's equation as published"),
    "sulem": say("the Sulem-Panet-Guenot law"),
}


@cli.command()
@click.option("--days", default="3,7,14", show_default=True, help="After each first reading.")
@json_option
def backtest(days: str, as_json: bool) -> None:
    """How well the forecasts would have done on this site."""
    from monitor.assessment.skill import FOLLOWED_D, skills
    from monitor.project.cycle.loading import load_tunnel
    from monitor.project.status.listings import trial_rows
    from monitor.project.validation.backtest import backtest as run_backtest
    from monitor.project.validation.backtest import parse_days

    project = workspace()
    tunnel, places = load_tunnel(project)
    with progress() as shown:
        trials = run_backtest(project, tunnel, parse_days(days), shown)
    if as_json:
        return print_json(trial_rows(trials, places, project.zone))
    shares = ("error", "regression_error", "last_reading_error", "error_p90", "coverage", "band_width")
    rows = [
        [s.day, s.points, s.without_final, *(f"{getattr(s, key):.0%}" for key in shares)]
        for s in skills(trials)
    ]
    headings = [
        say("Day"),
        say("Points"),
        say("No final"),
        say("Error"),
        say("Regression"),
        say("Last reading"),
        say("Worst tenth"),
        say("In band"),
        say("Band width"),
    ]
    print_table(
        [right(name) for name in headings],
        rows,
        say("No point has been read for {days:g} days yet.", days=FOLLOWED_D),
    )
    if rows:
        tell(
            say(
                "Errors are medians, as shares of what was measured in the end. 'In band' should be near 90%."
            )
        )


@cli.command()
@json_option
def replay(as_json: bool) -> None:
    """Every level change and message that these settings would have made. Stores and sends nothing."""
    from monitor.project.cycle.loading import load_tunnel
    from monitor.project.status.listings import step_rows
    from monitor.project.validation.replay import replay as replay_record

    project = workspace()
    tunnel, places = load_tunnel(project)
    with progress() as shown:
        done = replay_record(project.site, tunnel, shown)
    print_steps(done.steps, step_rows(done.steps, places, project), as_json)
    if not as_json and tunnel.sections:
        _print_received(done, len(project.site.recipients))


def _print_received(done: "Replay", recipients: int) -> None:
    weeks = max((done.last_d - done.first_d) / 7, 1)

    def row(name: Phrase, rule: str, levels: Collection[Level]) -> list[object]:
        counts = [
            sum(one.level in levels and rule in (one.rule, "all") for one in found)
            for found in (done.incidents, done.messages)
        ]
        return [
            name,
            say("all") if rule == "all" else stored_word(rule),
            *counts,
            *(figure(count / weeks, 2) for count in counts),
        ]

    rows = []
    for level in (Level.ALARM, Level.WARNING, Level.WATCH):
        rules = sorted({one.rule for one in (*done.incidents, *done.messages) if one.level == level})
        rows += [row(term(level.word), rule, [level]) for rule in ("all", *rules)]
    rows += [row(say("all-clear"), "all", [Level.NORMAL]), row(say("in all"), "all", list(Level))]
    show(
        "",
        say(
            "What the site would have received in {weeks:.1f} weeks. An incident counts once, at its worst.",
            weeks=weeks,
        ),
        say(
            "Messages are those to the {count} recipient(s) together, without reminders or daily messages.",
            count=recipients,
        )
        if recipients
        else say(
            "Messages are those to one recipient of warnings and alarms, without reminders or daily messages."
        ),
    )
    counted = [say("Incidents"), say("Messages"), say("Incidents per week"), say("Messages per week")]
    print_table([say("Level"), say("Rule"), *map(right, counted)], rows)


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
    from monitor.project.status.listings import comparison_rows, point_row
    from monitor.project.status.snapshot import snapshot
    from monitor.project.status.what_if import what_if
    from monitor.reports.content.ground import ground_lines
    from monitor.reports.language import Localiser

    if advance is not None and math.isnan(advance):
        raise click.BadParameter(worded(say("give a number")), param_hint="--advance")
    state = snapshot(workspace())
    readings, result = what_if(state, state.places.section(section, drive).id, advance)
    rows = [
        point_row(state, result, point) | {"comparisons": compared}
        for point, compared in zip(result.points, comparison_rows(readings, result), strict=True)
    ]
    if as_json:
        return print_json(rows)
    if result.speeding_up:
        show(SPEEDING_UP, "")
    localiser = Localiser(language(), state.workspace.zone)
    _print_forecasts(rows)
    _print_parameters(rows[0], localiser)
    _print_comparisons(rows)
    _print_limits_and_notes(result)
    if result.inference:
        show("", *ground_lines(result.inference, result.lined, localiser))


def _print_forecasts(rows: list[dict[str, Any]]) -> None:
    def chance(row: dict[str, Any]) -> str:
        return "-" if row["chance_of_passing"] is None else f"{row['chance_of_passing']:.0%}"

    lines = {
        say("Measured (mm)"): lambda row: figure(row["value_mm"]),
        say("Before the first reading (est.)"): lambda row: band(row, "unmeasured"),
        say("Advance assumed (m/d)"): lambda row: figure(row["advance_m_d"]),
        say("In 7 days (mm, 90%)"): lambda row: band(row, "in_7_days"),
        say("In 30 days"): lambda row: band(row, "in_30_days"),
        say("Final"): lambda row: band(row, "final"),
        say("Limit (mm)"): lambda row: figure(row["allowable_mm"]),
        say("Chance of passing it"): chance,
        say("Passes it"): lambda row: day(row["passes_limit"]),
        say("Settles"): lambda row: day(row["settles"]),
        say("Section ready for its lining"): lambda row: day(row["lining_ready"]),
    }
    headings = [rows[0]["section"], *(f">{row['point']}" for row in rows)]
    print_table(headings, [[title, *map(cell, rows)] for title, cell in lines.items()])


def _print_parameters(row: dict[str, Any], localiser: "Localiser") -> None:
    from monitor.reports.document import three_figures

    if row["parameters"]:
        cells = [
            [
                explained(name, localiser.parameter(name)),
                three_figures(one["value"]),
                say("{low} to {high}", low=three_figures(one["low"]), high=three_figures(one["high"])),
                say("yes") if one["determined"] else say("no"),
            ]
            for name, one in row["parameters"].items()
        ]
        click.echo()
        print_table(
            [
                say("Parameter ({name} profile)", name=row["ldp"].title()),
                right(say("Value")),
                right(say("{share:.0%} interval", share=0.9)),
                say("Determined"),
            ],
            cells,
        )


def _print_comparisons(rows: list[dict[str, Any]]) -> None:
    def cell(row: dict[str, Any], law: str) -> str | None:
        found = next((one for one in row["comparisons"] if one["law"] == law), None)
        return found and f"{figure(found['final_mm'])} ({figure(found['rms_mm'], 2)})"

    if laws := sorted({one["law"] for row in rows for one in row["comparisons"]}):
        click.echo()
        headings: list[str | Phrase] = [
            say("Other laws: final mm (RMS)"),
            *(f">{row['point']}" for row in rows),
        ]
        print_table(
            headings,
            [[explained(law, _LAWS.get(law, "")), *(cell(row, law) for row in rows)] for law in laws],
        )


def _print_limits_and_notes(result: "SectionResult") -> None:
    from monitor.assessment.limits import TITLES

    click.echo()
    cells = [
        [TITLES[o.method], figure(o.crown_mm), figure(o.wall_mm), o.why_not or ""]
        for o in result.limits.options
    ]
    print_table([say("Limit"), right(say("Crown mm")), right(say("Wall mm")), say("Why not")], cells)
    show("", result.limits.reason, *result.notes)
    for point in result.points:
        checks = point.back_analysis.failed_checks if point.back_analysis else {}
        for note in (*point.notes, *(told for name, told in checks.items() if name != "not_determined")):
            show(say("{place}: {cause}", place=point.name, cause=note))
