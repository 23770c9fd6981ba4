"""JSON over HTTP: the commands' own rows, readings from loggers, and a health check."""

import csv
import io
from typing import Any

from flask import Blueprint, abort, jsonify, request
from flask.typing import ResponseReturnValue

from monitor import clock
from monitor.calc.running import CALCULATORS, calculate
from monitor.errors import InputError, suggestion
from monitor.project.cycle import responses
from monitor.project.cycle.loading import load_tunnel
from monitor.project.importing.files import import_content
from monitor.project.importing.holding import record_refusal
from monitor.project.importing.options import Attendance, ImportOptions
from monitor.project.status import listings
from monitor.project.status.snapshot import snapshot
from monitor.project.validation.backtest import backtest as run_backtest
from monitor.project.validation.backtest import parse_days
from monitor.project.validation.replay import replay as replay_record
from monitor.web.context import who, workspace

api = Blueprint("api", __name__)

_COLUMNS = (*listings.READING_COLUMNS, "drive")


@api.get("/health")
def health() -> ResponseReturnValue:
    state = snapshot(workspace())
    return jsonify(
        ok=not state.is_out_of_date, last_run=clock.iso(state.as_of_s, workspace().zone)
    ), 503 if state.is_out_of_date else 200


@api.get("/api/status")
def status() -> ResponseReturnValue:
    return jsonify(listings.status_rows(snapshot(workspace())))


@api.get("/api/alerts")
def alerts() -> ResponseReturnValue:
    return jsonify(listings.alert_rows(snapshot(workspace())))


@api.get("/api/due")
def due() -> ResponseReturnValue:
    return jsonify(listings.due_rows(snapshot(workspace())))


@api.get("/api/export")
def export() -> ResponseReturnValue:
    return jsonify(list(listings.reading_rows(workspace())[1]))


@api.get("/api/backtest")
def backtest() -> ResponseReturnValue:
    tunnel, places = load_tunnel(workspace())
    trials = run_backtest(workspace(), tunnel, parse_days(request.args.get("days", "3,7,14")))
    return jsonify(listings.trial_rows(trials, places, workspace().zone))


@api.get("/api/replay")
def replay() -> ResponseReturnValue:
    tunnel, places = load_tunnel(workspace())
    return jsonify(listings.step_rows(replay_record(workspace().site, tunnel).steps, places, workspace()))


def _object() -> dict[str, Any]:
    if not isinstance(given := request.get_json(), dict):
        raise InputError("Send one JSON object.")
    return given


@api.post("/api/calc/<name>")
def calc(name: str) -> ResponseReturnValue:
    outcome = calculate(name, _object(), "case") if name in CALCULATORS else abort(404)
    return jsonify(outcome.as_json())


@api.post("/api/alerts/<int:alert_id>/ack")
def acknowledge(alert_id: int) -> ResponseReturnValue:
    given = _object()
    alert = responses.acknowledge(
        workspace(), alert_id, who(str(given.get("by") or "")), str(given.get("note") or "")
    ).alerts[0]
    return jsonify(id=alert.id, open=alert.open)


@api.post("/api/readings")
def take_readings() -> ResponseReturnValue:
    """The plain file as text/csv, or its rows as a JSON list. The service analyses them within seconds."""
    sender = who("logger")
    name = f"{sender}.csv"
    try:
        content = _as_csv(request.get_json()) if request.is_json else request.get_data()
        summary = import_content(
            workspace(), name, content, sender, ImportOptions(attendance=Attendance.NOBODY)
        )
    except InputError as error:  # nobody reads the answer that a logger gets
        record_refusal(workspace(), name, error)
        raise
    return jsonify(
        added=summary.added,
        repeated=summary.repeated,
        corrected=list(map(str, summary.corrections)),
        held=list(map(str, summary.held)),
        warnings=list(map(str, summary.warnings)),
    )


def _as_csv(rows: Any) -> bytes:
    if not isinstance(rows, list) or not all(isinstance(row, dict) for row in rows):
        raise InputError(f"Send a JSON list of objects with the keys {', '.join(_COLUMNS)}.")
    if unknown := sorted({key for row in rows for key in row} - {*_COLUMNS}):
        raise InputError(f"Unknown key '{unknown[0]}'.{suggestion(unknown[0], _COLUMNS)}")
    writer = csv.DictWriter(text := io.StringIO(), _COLUMNS)
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue().encode(errors="replace")
