"""The commands that show where things stand."""

import csv
import sys
from typing import TYPE_CHECKING, Any

import click

from monitor.cli.output import band, day, figure, minute, print_json, print_steps, print_table, tell
from monitor.cli.root import cli, json_option, person, who_option, workspace
from monitor.terms import Level

if TYPE_CHECKING:
    from monitor.alerts.incidents import Incident
    from monitor.project.snapshot import Snapshot


def latest() -> "Snapshot":
    from monitor import clock
    from monitor.project.snapshot import snapshot

    state = snapshot(workspace())
    if state.as_of_s is None:
        tell("Nothing has been analysed yet. Import readings, then run 'monitor run'.")
    else:
        behind = " The data has changed since: run 'monitor run'." * state.behind
        tell(f"As of {clock.shown(state.as_of_s, state.workspace.zone)}.{behind}")
    return state


def _final(row: dict[str, Any]) -> str:
    if row["speeding_up"]:
        return "speeding up"
    return "none yet" if row["final_mm"] is None and row["in_30_days_mm"] is not None else band(row, "final")


@cli.command()
@json_option
def status(as_json: bool) -> None:
    """A row a point from the latest run, worst first."""
    from monitor.project.listings import status_rows

    state = latest()
    rows = status_rows(state)
    if as_json:
        return print_json(rows)
    twins = len({row["drive"] for row in rows}) > 1
    cells = [
        [
            row["level"],
            f"{row['drive']} {row['section']}" if twins else row["section"],
            row["point"],
            figure(row["value_mm"]),
            figure(row["rate_mm_d"], 2),
            _final(row),
            figure(row["allowable_mm"]),
            "settled" if row["settled"] else day(row["settles"]),
        ]
        for row in rows
    ]
    print_table(["Level", "Section", "Point", ">mm", ">mm/d", ">Final mm (90%)", ">Limit", "Settles"], cells)
    if unlimited := sum(row["allowable_mm"] is None for row in rows):
        tell(f"{unlimited} points have no limit. Give allowable_mm, or the ground data, in site.toml.")
    if unforecast := sum(row["in_30_days_mm"] is None and not row["speeding_up"] for row in rows):
        tell(f"{unforecast} points have no forecast. 'monitor forecast SECTION' says why.")


@cli.command()
@click.option("--history", is_flag=True, help="Every step of every alert, open or closed.")
@json_option
def alerts(history: bool, as_json: bool) -> None:
    """The open incidents with their alerts, worst first."""
    from monitor.project.listings import alert_rows, step_rows

    state = latest()
    if history:
        return print_steps(step_rows(state.history(), state.places, state.workspace), as_json)
    if as_json:
        return print_json(alert_rows(state))
    incidents = state.incidents()
    for incident in filter(state.needs_action, incidents):
        _print_incident(state, incident)
    if closed := [
        f"{state.where(one.place)} ({one.level.word})" for one in incidents if not state.needs_action(one)
    ]:
        click.echo(f"Closed sections that keep a level: {', '.join(closed)}.")
    if not incidents:
        tell("No open alert.")
    _offer_closing(state)


def _print_incident(state: "Snapshot", incident: "Incident") -> None:
    from monitor.project.listings import iso

    lead, zone, language = incident.lead, state.workspace.zone, state.workspace.site.language
    seen = f", acknowledged by {incident.acknowledged_by}" if incident.acknowledged_by else ""
    seen += f", silenced until {minute(iso(lead.silenced_until_d, zone))}" if lead.silenced_until_d else ""
    level = click.style(
        incident.level.word.upper(), bold=True, fg="red" if incident.level == Level.ALARM else "yellow"
    )
    click.echo(
        f"{lead.id:>4}  {level}  {state.where(incident.place)}  ({minute(iso(lead.changed_d, zone))}{seen})"
    )
    for alerts in incident.by_rule:
        about = ", ".join(filter(None, [alerts[0].subject.rule, state.points_of(alerts)]))
        click.echo(f"      {alerts[0].shown_level.word} [{about}] {alerts[0].shown_reason.text(language)}")
    click.echo(f"      {state.action(lead).text(language)}")


def _offer_closing(state: "Snapshot") -> None:
    from monitor.alerts.due import closing_offer

    if state.stale_ids:
        tell(closing_offer(len(state.stale_ids)))


@cli.command()
@click.argument("alert_ids", metavar="ID...", type=int, nargs=-1, required=True)
@click.option("--note", default="", help="What was seen or done.")
@who_option
def ack(alert_ids: tuple[int, ...], note: str, who: str | None) -> None:
    """Acknowledge incidents. An id covers every alert of its section that is no worse."""
    from monitor.project.responding import acknowledge

    project = workspace()
    for alert_id in alert_ids:
        reached = acknowledge(project, alert_id, person(who), note)
        others = f", with {len(reached.alerts) - 1} more of its section," * (len(reached.alerts) > 1)
        is_open = any(alert.open for alert in reached.alerts)
        tell(
            f"Alert {alert_id}{others} acknowledged"
            + ("; it stays open while its cause lasts." if is_open else " and closed.")
        )
        if reached.worse and reached.worse.id not in alert_ids:
            tell(f"Alert {reached.worse.id} of that section is worse, and is not yet acknowledged.")


@cli.command()
@click.argument("alert_id", metavar="ID", type=int)
@click.option("--until", required=True, metavar="TIME")
@click.option("--why", required=True)
@who_option
def silence(alert_id: int, until: str, why: str, who: str | None) -> None:
    """Stop an alert's reminders for a time. An escalation still gets through."""
    from monitor import clock
    from monitor.project import responding

    project = workspace()
    responding.silence(project, alert_id, clock.parse(until, project.zone), person(who), why)
    tell(f"Alert {alert_id} is silenced until {until}, or until it gets worse.")


@cli.command()
@json_option
def due(as_json: bool) -> None:
    """The sections to be read today."""
    from monitor.project.listings import due_rows

    rows = due_rows(state := latest())
    if as_json:
        return print_json(rows)
    cells = [
        [
            r["section"],
            ", ".join(r["points"]),
            minute(r["last_read"]),
            f"{r['interval_d']:g}",
            minute(r["due"]) + " (overdue)" * r["overdue"],
        ]
        for r in rows
    ]
    print_table(["Section", "Points", "Last read", ">Every (d)", "Due"], cells, "Nothing is due today.")
    _offer_closing(state)


@cli.command()
@json_option
def export(as_json: bool) -> None:
    """Print the readings in use, as the plain file."""
    from monitor.chainage import guard_formula
    from monitor.project.listings import reading_rows

    columns, rows = reading_rows(workspace())
    if as_json:
        return print_json(list(rows))
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows(
        [guard_formula(cell) if isinstance(cell, str) else cell for cell in row.values()] for row in rows
    )
