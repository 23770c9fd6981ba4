"""The commands that show the state of each point, and the readings in use."""

import csv
import sys
from typing import TYPE_CHECKING

from monitor.cli.output import (
    Heading,
    RightAligned,
    format_day,
    format_interval,
    format_minute,
    format_number,
    print_json,
    print_message,
    print_table,
)
from monitor.cli.root import cli, json_option, open_project
from monitor.kinds import KINDS
from monitor.phrases import Phrase, joined, say, term

if TYPE_CHECKING:
    from monitor.project.status.rows import StatusRow
    from monitor.project.status.snapshot import Snapshot


def latest_snapshot() -> "Snapshot":
    """Return the results of the latest run, and tell the user how old they are."""
    from monitor import clock
    from monitor.project.status.snapshot import snapshot

    state = snapshot(open_project())
    if state.as_of_s is None:
        print_message(say("Nothing has been analysed yet. Import readings, then run 'monitor run'."))
    else:
        message = say("As of {time}.", time=clock.minute_text(state.as_of_s, state.workspace.zone))
        print_message(
            message.with_hint(say("The data has changed since: run 'monitor run'."))
            if state.has_unanalysed_changes
            else message
        )
    return state


def _final_cell(row: "StatusRow") -> str | Phrase:
    if row["speeding_up"]:
        return say("speeding up")
    return (
        say("none yet")
        if row["final_mm"] is None and row["in_30_days_mm"] is not None
        else format_interval(row, "final")
    )


@cli.command()
@json_option
def status(as_json: bool) -> None:
    """Show each point: its level, rate and forecast. The worst come first."""
    from monitor.project.status.listings import status_rows

    state = latest_snapshot()
    rows = status_rows(state)
    if as_json:
        return print_json(rows)
    has_several_drives = len({row["drive"] for row in rows}) > 1
    cells = [
        [
            term(row["level"]),
            f"{row['drive']} {row['section']}" if has_several_drives else row["section"],
            row["point"],
            format_number(row["value_mm"]),
            format_number(row["rate_mm_d"], 2),
            _final_cell(row),
            format_number(row["allowable_mm"]),
            say("settled") if row["settled"] else format_day(row["settles"]),
        ]
        for row in rows
    ]
    figures = [
        RightAligned("mm"),
        RightAligned("mm/d"),
        RightAligned(say("Final mm (90%)")),
        RightAligned(say("Limit")),
    ]
    print_table([say("Level"), say("Section"), say("Point"), *figures, say("Settles")], cells)
    if without_limit := sum(row["allowable_mm"] is None for row in rows if KINDS[row["kind"]].limit):
        print_message(
            say(
                "{count} points have no limit. Give allowable_mm, or the ground data, in site.toml.",
                count=without_limit,
            )
        )
    if without_forecast := sum(row["in_30_days_mm"] is None and not row["speeding_up"] for row in rows):
        print_message(
            say(
                "{count} points have no forecast. 'monitor forecast SECTION' says why.",
                count=without_forecast,
            )
        )


def offer_closing(state: "Snapshot") -> None:
    """Suggest closing the sections that have long gone unread, if there are any."""
    from monitor.alerts.overdue import closing_offer

    if state.stale_ids:
        print_message(closing_offer(len(state.stale_ids)))


@cli.command()
@json_option
def due(as_json: bool) -> None:
    """List the sections to be read today."""
    from monitor.project.status.listings import due_rows

    rows = due_rows(state := latest_snapshot())
    if as_json:
        return print_json(rows)
    cells = [
        [
            row["section"],
            joined(row["points"]),
            format_minute(row["last_read"]),
            f"{row['interval_d']:g}",
            say("{time} (overdue)", time=format_minute(row["due"]))
            if row["overdue"]
            else format_minute(row["due"]),
        ]
        for row in rows
    ]
    headings: list[Heading] = [
        say("Section"),
        say("Points"),
        say("Last read"),
        RightAligned(say("Every (d)")),
        say("Due"),
    ]
    print_table(headings, cells, say("Nothing is due today."))
    offer_closing(state)


@cli.command()
@json_option
def export(as_json: bool) -> None:
    """Print the readings in use, as the plain file."""
    from monitor.chainage import guard_formula
    from monitor.project.status.listings import reading_rows

    columns, rows = reading_rows(open_project())
    if as_json:
        return print_json(list(rows))
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows(
        [guard_formula(cell) if isinstance(cell, str) else cell for cell in row.values()] for row in rows
    )
