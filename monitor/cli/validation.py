"""The commands that test the forecasts and the alerts on a site's own record."""

from collections.abc import Collection
from typing import TYPE_CHECKING

import click

from monitor.cli.output import (
    RightAligned,
    format_number,
    print_json,
    print_message,
    print_result,
    print_steps,
    print_table,
    progress,
    rule_label,
)
from monitor.cli.root import cli, json_option, open_project
from monitor.phrases import Phrase, say, term
from monitor.terms import Level

if TYPE_CHECKING:
    from monitor.project.validation.replay import Replay


@cli.command()
@click.option("--days", default="3,7,14", show_default=True, help="After each first reading.")
@json_option
def backtest(days: str, as_json: bool) -> None:
    """Show how well the forecasts would have done on this site."""
    from monitor.assessment.skill import LEAST_OUTCOME_AGE_D, forecast_skills
    from monitor.project.cycle.loading import load_tunnel
    from monitor.project.status.listings import trial_rows
    from monitor.project.validation.backtest import backtest as run_backtest
    from monitor.project.validation.backtest import parse_days

    project = open_project()
    tunnel, places = load_tunnel(project)
    with progress() as on_progress:
        trials = run_backtest(project, tunnel, parse_days(days), on_progress)
    if as_json:
        return print_json(trial_rows(trials, places, project.zone))
    shares = ("error", "regression_error", "last_reading_error", "error_p90", "coverage", "band_width")
    rows = [
        [skill.day, skill.points, skill.without_final, *(f"{getattr(skill, key):.0%}" for key in shares)]
        for skill in forecast_skills(trials)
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
        [RightAligned(name) for name in headings],
        rows,
        say("No point has been read for {days:g} days yet.", days=LEAST_OUTCOME_AGE_D),
    )
    if rows:
        print_message(
            say(
                "Errors are medians, as shares of what was measured in the end. 'In band' should be near 90%."
            )
        )


@cli.command()
@json_option
def replay(as_json: bool) -> None:
    """Show the alerts and messages that these settings would have made.

    It stores and sends nothing.
    """
    from monitor.project.cycle.loading import load_tunnel
    from monitor.project.status.listings import step_rows
    from monitor.project.validation.replay import replay as replay_record

    project = open_project()
    tunnel, places = load_tunnel(project)
    with progress() as on_progress:
        replayed = replay_record(project.site, tunnel, on_progress)
    print_steps(replayed.steps, step_rows(replayed.steps, places, project), as_json)
    if not as_json and tunnel.sections:
        _print_counts(replayed, len(project.site.recipients))


def _print_counts(replayed: "Replay", recipients: int) -> None:
    weeks = max((replayed.last_d - replayed.first_d) / 7, 1)

    def row(name: Phrase, rule: str, levels: Collection[Level]) -> list[object]:
        counts = [
            sum(occurrence.level in levels and rule in (occurrence.rule, "all") for occurrence in occurrences)
            for occurrences in (replayed.incidents, replayed.messages)
        ]
        return [
            name,
            say("all") if rule == "all" else rule_label(rule),
            *counts,
            *(format_number(count / weeks, 2) for count in counts),
        ]

    rows = []
    for level in (Level.ALARM, Level.WARNING, Level.WATCH):
        rules = sorted(
            {
                occurrence.rule
                for occurrence in (*replayed.incidents, *replayed.messages)
                if occurrence.level == level
            }
        )
        rows += [row(term(level.word), rule, [level]) for rule in ("all", *rules)]
    rows += [row(say("all-clear"), "all", [Level.NORMAL]), row(say("in all"), "all", list(Level))]
    print_result(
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
    print_table([say("Level"), say("Rule"), *map(RightAligned, counted)], rows)
