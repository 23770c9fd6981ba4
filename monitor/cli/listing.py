"""The commands that show where things stand."""

import csv
import sys
from typing import TYPE_CHECKING, Any

import click

from monitor.cli.output import (
    band,
    day,
    figure,
    language,
    minute,
    print_json,
    print_steps,
    print_table,
    right,
    show,
    stored_word,
    tell,
    worded,
)
from monitor.cli.root import cli, json_option, person, who_option, workspace
from monitor.phrases import Phrase, joined, say, term
from monitor.terms import Level

if TYPE_CHECKING:
    from monitor.alerts.incidents import Incident
    from monitor.project.status.snapshot import Snapshot


def latest() -> "Snapshot":
    from monitor import clock
    from monitor.project.status.snapshot import snapshot

    state = snapshot(workspace())
    if state.as_of_s is None:
        tell(say("Nothing has been analysed yet. Import readings, then run 'monitor run'."))
    else:
        told = say("As of {time}.", time=clock.shown(state.as_of_s, state.workspace.zone))
        tell(told.hinted(say("The data has changed since: run 'monitor run'.")) if state.behind else told)
    return state


def _final(row: dict[str, Any]) -> str | Phrase:
    if row["speeding_up"]:
        return say("speeding up")
    return (
        say("none yet")
        if row["final_mm"] is None and row["in_30_days_mm"] is not None
        else band(row, "final")
    )


@cli.command()
@json_option
def status(as_json: bool) -> None:
    """A row a point from the latest run, worst first."""
    from monitor.project.status.listings import status_rows

    state = latest()
    rows = status_rows(state)
    if as_json:
        return print_json(rows)
    twins = len({row["drive"] for row in rows}) > 1
    cells = [
        [
            term(row["level"]),
            f"{row['drive']} {row['section']}" if twins else row["section"],
            row["point"],
            figure(row["value_mm"]),
            figure(row["rate_mm_d"], 2),
            _final(row),
            figure(row["allowable_mm"]),
            say("settled") if row["settled"] else day(row["settles"]),
        ]
        for row in rows
    ]
    figures = [right("mm"), right("mm/d"), right(say("Final mm (90%)")), right(say("Limit"))]
    print_table([say("Level"), say("Section"), say("Point"), *figures, say("Settles")], cells)
    if unlimited := sum(row["allowable_mm"] is None for row in rows):
        tell(
            say(
                "{count} points have no limit. Give allowable_mm, or the ground data, in site.toml.",
                count=unlimited,
            )
        )
    if unforecast := sum(row["in_30_days_mm"] is None and not row["speeding_up"] for row in rows):
        tell(say("{count} points have no forecast. 'monitor forecast SECTION' says why.", count=unforecast))


@cli.command()
@click.option("--history", is_flag=True, help="Every step of every alert, open or closed.")
@json_option
def alerts(history: bool, as_json: bool) -> None:
    """The open incidents with their alerts, worst first."""
    from monitor.project.status.listings import alert_rows, step_rows

    state = latest()
    if history:
        steps = state.history()
        return print_steps(steps, step_rows(steps, state.places, state.workspace), as_json)
    if as_json:
        return print_json(alert_rows(state))
    incidents = state.incidents()
    for incident in filter(state.needs_action, incidents):
        _print_incident(state, incident)
    if closed := [
        f"{state.where(one.place)} ({worded(term(one.level.word))})"
        for one in incidents
        if not state.needs_action(one)
    ]:
        show(say("Closed sections that keep a level: {sections}.", sections=joined(closed)))
    if not incidents:
        tell(say("No open alert."))
    _offer_closing(state)


def _print_incident(state: "Snapshot", incident: "Incident") -> None:
    from monitor.project.cycle.announcements import where
    from monitor.project.status.listings import iso

    lead, zone = incident.lead, state.workspace.zone
    standing: list[str | Phrase] = [minute(iso(lead.changed_d, zone))]
    if incident.acknowledged_by:
        standing.append(say("acknowledged by {who}", who=incident.acknowledged_by))
    if lead.silenced_until_d:
        standing.append(say("silenced until {time}", time=minute(iso(lead.silenced_until_d, zone))))
    level = click.style(
        worded(term(incident.level.word)).upper(),
        bold=True,
        fg="red" if incident.level == Level.ALARM else "yellow",
    )
    place = where(incident.place, state.places, language())
    show(f"{lead.id:>4}  {level}  {place}  ({worded(joined(standing))})")
    for alerts in incident.by_rule:
        worst = alerts[0]
        about = joined(filter(None, [stored_word(worst.subject.rule), state.points_of(alerts)]))
        show(f"      {worded(term(worst.shown_level.word))} [{worded(about)}] {worded(worst.shown_reason)}")
    show(f"      {worded(state.action(lead))}")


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
    from monitor.project.cycle.responses import acknowledge

    project = workspace()
    for alert_id in alert_ids:
        reached = acknowledge(project, alert_id, person(who), note)
        tell(_acknowledged(alert_id, len(reached.alerts) - 1, any(alert.open for alert in reached.alerts)))
        if reached.worse and reached.worse.id not in alert_ids:
            tell(
                say("Alert {id} of that section is worse, and is not yet acknowledged.", id=reached.worse.id)
            )


def _acknowledged(alert_id: int, others: int, is_open: bool) -> Phrase:
    if others and is_open:
        return say(
            "Alert {id}, with {count} more of its section, acknowledged; "
            "it stays open while its cause lasts.",
            id=alert_id,
            count=others,
        )
    if others:
        return say(
            "Alert {id}, with {count} more of its section, acknowledged and closed.",
            id=alert_id,
            count=others,
        )
    if is_open:
        return say("Alert {id} acknowledged; it stays open while its cause lasts.", id=alert_id)
    return say("Alert {id} acknowledged and closed.", id=alert_id)


@cli.command()
@click.argument("alert_id", metavar="ID", type=int)
@click.option("--until", required=True, metavar="TIME", help="When the reminders start again.")
@click.option("--why", required=True, help="The reason, for the log.")
@who_option
def silence(alert_id: int, until: str, why: str, who: str | None) -> None:
    """Stop an alert's reminders for a time. An escalation still gets through."""
    from monitor import clock
    from monitor.project.cycle import responses

    project = workspace()
    responses.silence(project, alert_id, clock.parse(until, project.zone), person(who), why)
    tell(say("Alert {id} is silenced until {time}, or until it gets worse.", id=alert_id, time=until))


@cli.command()
@json_option
def due(as_json: bool) -> None:
    """The sections to be read today."""
    from monitor.project.status.listings import due_rows

    rows = due_rows(state := latest())
    if as_json:
        return print_json(rows)
    cells = [
        [
            r["section"],
            joined(r["points"]),
            minute(r["last_read"]),
            f"{r['interval_d']:g}",
            say("{time} (overdue)", time=minute(r["due"])) if r["overdue"] else minute(r["due"]),
        ]
        for r in rows
    ]
    headings = [say("Section"), say("Points"), say("Last read"), right(say("Every (d)")), say("Due")]
    print_table(headings, cells, say("Nothing is due today."))
    _offer_closing(state)


@cli.command()
@json_option
def export(as_json: bool) -> None:
    """Print the readings in use, as the plain file."""
    from monitor.chainage import guard_formula
    from monitor.project.status.listings import reading_rows

    columns, rows = reading_rows(workspace())
    if as_json:
        return print_json(list(rows))
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows(
        [guard_formula(cell) if isinstance(cell, str) else cell for cell in row.values()] for row in rows
    )
