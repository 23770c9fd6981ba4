"""The commands that list alerts and answer them."""

from typing import TYPE_CHECKING

import click

from monitor.cli.output import (
    format_minute,
    language,
    print_json,
    print_message,
    print_result,
    print_steps,
    rule_label,
    translated_text,
)
from monitor.cli.root import author, cli, json_option, open_project, who_option, why_option
from monitor.cli.status import latest_snapshot, offer_closing
from monitor.phrases import Phrase, joined, say, term
from monitor.terms import Level

if TYPE_CHECKING:
    from monitor.alerts.incidents import Incident
    from monitor.project.status.snapshot import Snapshot


@cli.command()
@click.option("--history", is_flag=True, help="Every step of every alert, open or closed.")
@json_option
def alerts(history: bool, as_json: bool) -> None:
    """List the open alerts by section. The worst come first."""
    from monitor.project.status.listings import alert_rows, step_rows

    state = latest_snapshot()
    if history:
        steps = state.history()
        return print_steps(steps, step_rows(steps, state.places, state.workspace), as_json)
    if as_json:
        return print_json(alert_rows(state))
    incidents = state.incidents()
    for incident in filter(state.needs_action, incidents):
        _print_incident(state, incident)
    if closed := [
        f"{state.where(incident.place)} ({translated_text(term(incident.level.word))})"
        for incident in incidents
        if not state.needs_action(incident)
    ]:
        print_result(say("Closed sections that keep a level: {sections}.", sections=joined(closed)))
    if not incidents:
        print_message(say("No open alert."))
    offer_closing(state)


def _print_incident(state: "Snapshot", incident: "Incident") -> None:
    from monitor.project.cycle.announcements import subject_name
    from monitor.project.status.listings import iso_time

    lead, zone = incident.lead, state.workspace.zone
    remarks: list[str | Phrase] = [format_minute(iso_time(lead.changed_d, zone))]
    if incident.acknowledged_by:
        remarks.append(say("acknowledged by {who}", who=incident.acknowledged_by))
    if lead.silenced_until_d:
        remarks.append(
            say("silenced until {time}", time=format_minute(iso_time(lead.silenced_until_d, zone)))
        )
    level = click.style(
        translated_text(term(incident.level.word)).upper(),
        bold=True,
        fg="red" if incident.level == Level.ALARM else "yellow",
    )
    place = subject_name(incident.place, state.places, language())
    print_result(f"{lead.id:>4}  {level}  {place}  ({translated_text(joined(remarks))})")
    for alerts in incident.by_rule:
        worst = alerts[0]
        about = joined(filter(None, [rule_label(worst.subject.rule), state.point_names_text(alerts)]))
        level_name, reason = (
            translated_text(term(worst.shown_level.word)),
            translated_text(worst.shown_reason),
        )
        print_result(f"      {level_name} [{translated_text(about)}] {reason}")
    print_result(f"      {translated_text(state.action(lead))}")


@cli.command()
@click.argument("alert_ids", metavar="ID...", type=int, nargs=-1, required=True)
@click.option("--note", default="", help="What was seen or done.")
@who_option
def ack(alert_ids: tuple[int, ...], note: str, who: str | None) -> None:
    """Acknowledge alerts.

    An id covers every alert of its section that is no worse.
    """
    from monitor.project.cycle.responses import acknowledge

    project = open_project()
    for alert_id in alert_ids:
        response = acknowledge(project, alert_id, author(who), note)
        print_message(
            _acknowledgement(alert_id, len(response.alerts) - 1, any(alert.open for alert in response.alerts))
        )
        if response.worse and response.worse.id not in alert_ids:
            print_message(
                say("Alert {id} of that section is worse, and is not yet acknowledged.", id=response.worse.id)
            )


def _acknowledgement(alert_id: int, others: int, is_open: bool) -> Phrase:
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
@why_option
@who_option
def silence(alert_id: int, until: str, why: str, who: str | None) -> None:
    """Stop an alert's reminders for a time.

    If it gets worse, a message is still sent.
    """
    from monitor import clock
    from monitor.project.cycle import responses

    project = open_project()
    responses.silence(project, alert_id, clock.parse(until, project.zone), author(who), why)
    print_message(
        say("Alert {id} is silenced until {time}, or until it gets worse.", id=alert_id, time=until)
    )
