"""JSON over HTTP: the commands' own rows, readings from loggers, and a health check."""

import csv
import io
from typing import Any

from flask import Blueprint, abort, jsonify, request
from flask.typing import ResponseReturnValue

from monitor import clock
from monitor.calc.running import CALCULATORS, calculate
from monitor.errors import InputError, suggestion
from monitor.project.advice import rows as advice
from monitor.project.advice.ahead import USUAL_METRES
from monitor.project.cycle import responses
from monitor.project.cycle.loading import load_tunnel
from monitor.project.importing.files import import_content
from monitor.project.importing.holding import record_refusal
from monitor.project.importing.options import Audience, ImportOptions
from monitor.project.status import listings
from monitor.project.status.snapshot import snapshot
from monitor.project.validation.backtest import backtest as run_backtest
from monitor.project.validation.backtest import parse_days
from monitor.project.validation.replay import replay as replay_record
from monitor.web.context import author_name, current_workspace, requested_number

blueprint = Blueprint("api", __name__)

_READING_KEYS = (*listings.READING_COLUMNS, "drive")


@blueprint.get("/health")
def health() -> ResponseReturnValue:
    """Say whether the cycle is running, with status 503 if it is not. It needs no sign-in."""
    workspace = current_workspace()
    state = snapshot(workspace)
    answer = jsonify(ok=not state.is_out_of_date, last_run=clock.iso(state.as_of_s, workspace.zone))
    return answer, 503 if state.is_out_of_date else 200


@blueprint.get("/api/status")
def status() -> ResponseReturnValue:
    """Return each point's level and forecast, as `monitor status --json` does."""
    return jsonify(listings.status_rows(snapshot(current_workspace())))


@blueprint.get("/api/alerts")
def alerts() -> ResponseReturnValue:
    """Return the open alerts, as `monitor alerts --json` does."""
    return jsonify(listings.alert_rows(snapshot(current_workspace())))


@blueprint.get("/api/due")
def due() -> ResponseReturnValue:
    """Return the readings that are due, as `monitor due --json` does."""
    return jsonify(listings.due_rows(snapshot(current_workspace())))


@blueprint.get("/api/ground")
def ground() -> ResponseReturnValue:
    """Return each zone's parameters, as `monitor ground --json` does, with `by` for `--by`."""
    return jsonify(advice.ground_rows(snapshot(current_workspace()), request.args.get("by", "zone")))


@blueprint.get("/api/support")
def support() -> ResponseReturnValue:
    """Return the load on the shotcrete, as `monitor support --json` does."""
    return jsonify(advice.support_rows(snapshot(current_workspace())))


@blueprint.get("/api/limits")
def limits() -> ResponseReturnValue:
    """Return every section's limits, as `monitor limits --json` does."""
    return jsonify(advice.limit_rows(snapshot(current_workspace())))


@blueprint.get("/api/ahead")
def ahead() -> ResponseReturnValue:
    """Return the advice for each face, as `monitor ahead --json` does, with `metres` for `--metres`."""
    return jsonify(advice.ahead_rows(snapshot(current_workspace()), requested_number("metres", USUAL_METRES)))


@blueprint.get("/api/lining")
def lining() -> ResponseReturnValue:
    """Return the dates for the lining, as `monitor lining --json` does."""
    return jsonify(advice.lining_rows(snapshot(current_workspace())))


@blueprint.get("/api/export")
def export() -> ResponseReturnValue:
    """Return the readings, as `monitor export --json` does."""
    return jsonify(list(listings.reading_rows(current_workspace())[1]))


@blueprint.get("/api/backtest")
def backtest() -> ResponseReturnValue:
    """Return the trials of past forecasts, as `monitor backtest --json` does, with `days` for `--days`."""
    tunnel, places = load_tunnel(current_workspace())
    trials = run_backtest(current_workspace(), tunnel, parse_days(request.args.get("days", "3,7,14")))
    return jsonify(listings.trial_rows(trials, places, current_workspace().zone))


@blueprint.get("/api/replay")
def replay() -> ResponseReturnValue:
    """Return every step of the alerts that the record would have raised, as `monitor replay --json` does."""
    tunnel, places = load_tunnel(current_workspace())
    return jsonify(
        listings.step_rows(replay_record(current_workspace().site, tunnel).steps, places, current_workspace())
    )


def _json_object() -> dict[str, Any]:
    if not isinstance(body := request.get_json(), dict):
        raise InputError("Send one JSON object.")
    return body


@blueprint.post("/api/calc/<name>")
def calc(name: str) -> ResponseReturnValue:
    """Run a calculator on the case in the body, as `monitor calc NAME --json` does. Nothing is stored."""
    outcome = calculate(name, _json_object(), "case") if name in CALCULATORS else abort(404)
    return jsonify(outcome.as_json())


@blueprint.post("/api/alerts/<int:alert_id>/ack")
def acknowledge(alert_id: int) -> ResponseReturnValue:
    """Acknowledge an alert. The body has a `note`, and a name in `by` where there is no sign-in."""
    body = _json_object()
    alert = responses.acknowledge(
        current_workspace(), alert_id, author_name(str(body.get("by") or "")), str(body.get("note") or "")
    ).alerts[0]
    return jsonify(id=alert.id, open=alert.open)


@blueprint.post("/api/readings")
def add_readings() -> ResponseReturnValue:
    """Store readings, sent as the plain CSV file or as a JSON list of its rows.

    The service analyses them within seconds.
    """
    sender = author_name("logger")
    file_name = f"{sender}.csv"
    try:
        content = _rows_to_csv(request.get_json()) if request.is_json else request.get_data()
        summary = import_content(
            current_workspace(), file_name, content, sender, ImportOptions(audience=Audience.NOBODY)
        )
    except InputError as error:  # nobody reads the answer that a logger gets
        record_refusal(current_workspace(), file_name, error)
        raise
    return jsonify(
        added=summary.added,
        repeated=summary.repeated,
        corrected=list(map(str, summary.corrections)),
        held=list(map(str, summary.held)),
        warnings=list(map(str, summary.warnings)),
    )


def _rows_to_csv(rows: Any) -> bytes:
    """Return JSON rows as the plain file, so that they pass the same checks as any import."""
    if not isinstance(rows, list) or not all(isinstance(row, dict) for row in rows):
        raise InputError(f"Send a JSON list of objects with the keys {', '.join(_READING_KEYS)}.")
    if unknown := sorted({key for row in rows for key in row} - {*_READING_KEYS}):
        raise InputError(f"Unknown key '{unknown[0]}'.{suggestion(unknown[0], _READING_KEYS)}")
    writer = csv.DictWriter(text := io.StringIO(), _READING_KEYS)
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue().encode(errors="replace")
