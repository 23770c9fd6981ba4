"""Make a call as a user's program would, and describe its outcome. This works on any version.

A call is a dict, so that a release's calls can be saved as JSON. It has one of these keys:

    command   The words after `monitor`. `stdin` is what a person types. A service runs in a process of its
              own, until there is a file for the pattern `until`, and with `heartbeat`, until one has come.
    route     A method and a path. It sends `form`, `upload` (a name and a text), `json` or `csv`, with the
              token of the account that `token` names. A form's FROM_PAGE is that field of the last page.
              `host` starts the application afresh, as if it listened there.
    python    A method of `Project`, with `args` and `kwargs`, on the folder `project`.

Any call may also have these:

    at        The time to which the clock is set first.
    files     Texts to write first, by their paths, in `encoding`. `append` adds texts to files instead.
    facts     The keys whose values in the JSON or DataFrame are part of the outcome.
    changes   Listings, such as "export". The rows that the call adds and removes are part of the outcome.
    writes    A pattern for the file that the call writes. With `exact`, its bytes are part of the outcome.
    shows     Texts to look for in that file, or else in the output. `hides` is the opposite.
"""

import html
import io
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
import time
from collections import Counter
from contextlib import chdir, contextmanager, redirect_stderr, redirect_stdout
from datetime import datetime
from pathlib import Path
from unittest import mock
from zoneinfo import ZoneInfo

import flask
import pandas as pd
import requests
from werkzeug.datastructures import ImmutableMultiDict

import monitor
from monitor import clock
from monitor.api import open_workspace  # its home differs between versions, and it is here in all of them
from monitor.cli import main
from monitor.web.app import create_app
from tests.compatibility.outputs import FACT_KEYS, column_types, digest, fact_rows, file_format, json_types
from tests.support.receivers import free_port

NOW = "2024-04-12 12:00"  # just after the saved projects end
FROM_PAGE = "<from the page>"
SITE_ZONE = ZoneInfo("Asia/Tokyo")
SERVICE_WAIT_S = 120
# Each of these variables holds the address of one path of the receiver.
RECIPIENT_VARIABLES = {"SHIFT_ENGINEER_URL": "shift", "SITE_MANAGER_URL": "manager"}
# The signal to stop is sent again and again, and ignored except while the service listens for it.
SERVICE_PROGRAM = """
import signal, sys
from monitor import cli, clock
signal.signal(signal.SIGTERM, signal.SIG_IGN)
clock.now_s = lambda: int(sys.argv[1])
try:
    cli.main(sys.argv[2:])
finally:
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
"""


@contextmanager
def driving(folder, receiver, tokens=None):
    """Yield a driver that works in this folder, with a stopped clock and the login "surveyor".

    Every message and heartbeat goes to `receiver`.
    """
    driver = Driver(folder, receiver, tokens or {})
    environment = {name: receiver.url(path) for name, path in RECIPIENT_VARIABLES.items()} | {
        "HEARTBEAT_URL": f"http://127.0.0.1:{receiver.server_port}/ok/heartbeat",
        "LOGNAME": "surveyor",
    }
    folder.mkdir(parents=True, exist_ok=True)
    with (
        chdir(folder),
        mock.patch.dict(os.environ, environment),
        mock.patch.object(clock, "now_s", lambda: driver.now_s),
    ):
        yield driver


class Driver:
    """One user's program, with its browser session. Get one from `driving`."""

    def __init__(self, folder, receiver, tokens):
        self.folder, self.receiver, self.tokens = folder, receiver, tokens
        self.placeholders = {"{receiver_port}": str(receiver.server_port)}
        self.fields_asked = {}  # by route, whether they were sent or not
        self.output, self.messages = b"", ""  # of the last call
        self._client, self._page, self._asked = None, "", set()
        self.set_clock(NOW)

    def set_clock(self, site_time):
        """Stop the product's clock at this time."""
        self.now_s = int(datetime.fromisoformat(site_time).replace(tzinfo=SITE_ZONE).timestamp())

    def run(self, command, **more):
        """Run a command that must succeed, and return its standard output."""
        outcome = self.call({"command": command, **more})
        assert outcome["status"] == 0, f"{command}: {self.messages}"
        return self.output.decode()

    def rows(self, listing):
        """Return what a command prints with --json."""
        status, out, err = self._run_command(f"{listing} --json")
        assert status == 0, f"{listing}: {err}"
        return json.loads(out)

    def facts(self, listing):
        """Return the rows of a listing, without its sentences and estimates."""
        return fact_rows(self.rows(listing), FACT_KEYS.get(listing) or FACT_KEYS[listing.split()[0]])

    def call(self, call):
        """Make a call, and return its outcome."""
        if "at" in call:
            self.set_clock(call["at"])
        self._write_files(call)
        before = {listing: self.facts(listing) for listing in call.get("changes", ())}
        self.output, self.messages = b"", ""
        way = self._command if "command" in call else self._request if "route" in call else self._python
        outcome = way(call)
        for listing, old_rows in before.items():
            old, new = (Counter(map(tuple, rows)) for rows in (old_rows, self.facts(listing)))
            for word, rows in (("added", new - old), ("removed", old - new)):
                outcome[f"{listing} {word}"] = sorted(map(list, rows.elements()), key=str)
        content = self.output
        if "writes" in call:
            written = sorted(self.folder.glob(call["writes"]))
            content = written[-1].read_bytes() if written else b""
            outcome["format"] = file_format(content) if content else "no file"
        if call.get("exact"):
            outcome["digest"] = digest(content)
        text = html.unescape(content.decode(errors="replace"))
        for key in {"shows", "hides"} & call.keys():
            outcome[key] = [part for part in call[key] if (part in text) == (key == "shows")]
        return outcome

    def _filled(self, text):
        """Replace the placeholders of a recorded text by the addresses that the test has set up."""
        for placeholder, value in self.placeholders.items():
            text = text.replace(placeholder, value)
        return text

    def _write_files(self, call):
        for key, mode in (("files", "wb"), ("append", "ab")):
            for name, text in call.get(key, {}).items():
                path = self.folder / name
                path.parent.mkdir(parents=True, exist_ok=True)
                with path.open(mode) as file:
                    file.write(self._filled(text).encode(call.get("encoding", "utf-8")))
                os.utime(path, (self.now_s, self.now_s))

    def _run_command(self, command, typed=""):
        out, err, lines = io.StringIO(), io.StringIO(), iter(typed.splitlines())
        with (
            redirect_stdout(out),
            redirect_stderr(err),
            mock.patch("click.termui.hidden_prompt_func", lambda _prompt: next(lines)),
            mock.patch("click.termui.visible_prompt_func", lambda _prompt: next(lines)),
            mock.patch.object(sys, "stdin", io.StringIO()),
            mock.patch.object(sys.stdin, "isatty", lambda: bool(typed)),
            mock.patch.object(err, "isatty", lambda: bool(typed)),
        ):
            try:
                main(shlex.split(command))
            except SystemExit as stop:
                return stop.code, out.getvalue(), err.getvalue()
        return 0, out.getvalue(), err.getvalue()

    def _command(self, call):
        if "until" in call:
            return self._service(call)
        status, out, self.messages = self._run_command(call["command"], call.get("stdin", ""))
        self.output, outcome = out.encode(), {"status": status}
        if "--json" in call["command"] and out:
            outcome |= _json_outcome(json.loads(out), call)
        elif call["command"] == "export":
            outcome["csv"] = out.splitlines()[:2]
        return outcome

    def _service(self, call):
        port, outcome = free_port(), {}
        arguments = shlex.split(call["command"].replace("{port}", str(port)))
        import_path = os.pathsep.join([str(Path(monitor.__file__).parents[1]), *sys.path])
        heartbeats = len(self.receiver.to("heartbeat")) + call.get("heartbeat", False)

        def has_worked():
            return any(self.folder.glob(call["until"])) and len(self.receiver.to("heartbeat")) >= heartbeats

        with tempfile.TemporaryFile() as log:
            process = subprocess.Popen(
                [sys.executable, "-P", "-c", SERVICE_PROGRAM, str(self.now_s), *arguments],
                env=os.environ | {"PYTHONPATH": import_path},
                stderr=log,
            )
            try:
                _wait_until(lambda: process.poll() is not None or has_worked())
                if "{port}" in call["command"] and process.poll() is None:
                    outcome["page"] = requests.get(f"http://127.0.0.1:{port}/data", timeout=60).status_code
                _wait_until(lambda: process.terminate() or process.poll() is not None)
            finally:
                process.kill()
                process.wait()
            log.seek(0)
            self.messages = log.read().decode(errors="replace")
        # Windows has no way to ask a process to stop, so there the status says nothing.
        return outcome | {"status": 0 if os.name == "nt" else process.returncode}

    def open_page(self, host="127.0.0.1"):
        """Start the web application afresh, and return it. Nothing listens, whatever the host."""
        workspace = open_workspace(self.folder)
        app = create_app(lambda: workspace, host)
        flask.request_started.connect(self._note_fields, app)
        self._client = app.test_client()
        return app

    def _note_fields(self, _app):
        request = flask.request._get_current_object()
        for part in ("args",) if request.method == "GET" else ("args", "form", "files"):
            fields = _NotingFields(getattr(request, part))
            fields.asked = self._asked
            setattr(request, part, fields)

    def _request(self, call):
        if self._client is None or "host" in call:
            self.open_page(call.get("host", "127.0.0.1"))
        method, path = call["route"].split()
        options = self._request_options(call, method)
        self._asked = set()
        answer = self._client.open(path, method=method, **options)
        self.output = answer.get_data()
        answer.close()
        outcome = {"status": answer.status_code, "mimetype": answer.mimetype}
        if rule := self.rule_of(method, path):
            self.fields_asked.setdefault(rule, set()).update(self._asked)
        if read := sorted(self._asked & sent_fields(call) - {"form_token"}):
            outcome["fields_read"] = read
        if answer.location:
            outcome["location"] = answer.location
        elif answer.is_json:
            outcome |= _json_outcome(answer.json, call)
        else:
            outcome["format"] = file_format(self.output)
        if answer.mimetype == "text/html":
            self._page = answer.text
            self.messages = " ".join(re.findall(r'role="alert">(.*?)</', self._page, re.DOTALL))
        return outcome

    def rule_of(self, method, path):
        """Return the route that answers a request, such as "GET /sections/<int:section_id>", or None."""
        routes = self._client.application.url_map.bind("")
        if not routes.test(path := path.partition("?")[0], method):
            return None
        return f"{method} {routes.match(path, method, return_rule=True)[0].rule}"

    def _request_options(self, call, method):
        headers = {"Authorization": f"Bearer {self.tokens[call['token']]}"} if "token" in call else {}
        if "json" in call:
            return {"json": call["json"], "headers": headers}
        if "csv" in call:
            return {"data": call["csv"], "content_type": "text/csv", "headers": headers}
        if method == "GET":
            return {"headers": headers}
        form = {
            name: field_values(self._page, name) if value == FROM_PAGE else value
            for name, value in json.loads(self._filled(json.dumps(call.get("form", {})))).items()
        }
        form["form_token"] = field_values(self._client.get("/sign-in").text, "form_token")
        if "upload" in call:
            name, text = call["upload"]
            form["file"] = io.BytesIO(text.encode(call.get("encoding", "utf-8"))), name
        return {"data": form, "headers": headers}

    def _python(self, call):
        name, args, kwargs = call["python"], call.get("args", ()), call.get("kwargs", {})
        try:
            makers = {"__init__": monitor.Project, "create": monitor.Project.create}
            method = makers.get(name) or getattr(monitor.Project(call.get("project", ".")), name)
            result = method(*args, **kwargs)
        except monitor.MonitorError as error:
            self.messages = str(error)
            return {"raises": "InputError" if isinstance(error, monitor.InputError) else "MonitorError"}
        outcome = {"raises": None, "returns": "Path" if isinstance(result, Path) else type(result).__name__}
        if isinstance(result, pd.DataFrame):
            outcome["types"] = column_types(result)
            if "facts" in call:
                rows = json.loads(result.to_json(orient="records", date_format="iso"))
                outcome["facts"] = sorted(fact_rows(rows, call["facts"]), key=str)
        elif isinstance(result, monitor.Project):
            outcome["folder"] = result.folder.relative_to(self.folder.resolve()).as_posix()
        else:
            self.output = str(result).encode()
        return outcome


def _wait_until(condition):
    deadline = time.monotonic() + SERVICE_WAIT_S
    while not condition():
        assert time.monotonic() < deadline, "the service has not done what was expected"
        time.sleep(0.05)


def _json_outcome(content, call):
    outcome = {"types": json_types(content)}
    if "facts" in call:
        rows = content if isinstance(content, list) else [content]
        is_complete = all(row.keys() >= {*call["facts"].split()} for row in rows)
        outcome["facts"] = sorted(fact_rows(rows, call["facts"]), key=str) if is_complete else None
    return outcome


def sent_fields(call):
    """Return the names of the query and form fields that a call of a route sends."""
    query = call["route"].partition("?")[2]
    in_query = {pair.partition("=")[0] for pair in query.split("&") if pair}
    return in_query | set(call.get("form", ())) | ({"file"} if "upload" in call else set())


def field_values(page, name):
    """Return the distinct values of a page's input fields of this name."""
    tags = re.findall(rf'<input[^>]* name="{re.escape(name)}"[^>]*>', page)
    values = (re.search(r' value="([^"]*)"', tag) for tag in tags)
    return list(dict.fromkeys(html.unescape(value[1]) for value in values if value))


class _NotingFields(ImmutableMultiDict):
    """The fields of a request. They note in `asked` each name that the product looks up."""

    def __getitem__(self, name):
        self.asked.add(name)
        return super().__getitem__(name)

    def __contains__(self, name):
        self.asked.add(name)
        return super().__contains__(name)

    def getlist(self, name, type=None):
        self.asked.add(name)
        return super().getlist(name, type)
