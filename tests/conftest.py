import json
import os
import uuid
from dataclasses import dataclass
from pathlib import Path
from zoneinfo import ZoneInfo

import pytest
from hypothesis import settings
from hypothesis.internal.conjecture import providers

from monitor import clock
from monitor.cli import main
from monitor.project.workspace import open_workspace
from tests.support.alerting import notified_site, survey  # noqa: F401 (fixtures)
from tests.support.readings import at, plain_text
from tests.support.receivers import receiving

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")
# Hypothesis mixes in constants from whichever of our modules are loaded, so its draws would depend on test
# order.
if hasattr(providers, "_local_constants"):
    providers._get_local_constants = lambda: providers._local_constants
os.environ["MONITOR_DEBUG"] = "1"
os.environ["no_proxy"] = "127.0.0.1"
os.environ["MONITOR_ONE_CORE"] = "1"
os.environ.pop("MONITOR_LANGUAGE", None)

SITE = """\
name = "Test"
timezone = "Asia/Tokyo"

[defaults]
span_m = 12.0
height_m = 8.0
"""


@dataclass
class Done:
    status: int
    out: str
    err: str


class Site:
    """A project, driven through the command line."""

    def __init__(self, folder: Path, capsys, database_url=None):
        self._server = f'\n[database]\nurl = "{database_url}"\n' if database_url else ""
        self.folder, self._capsys, self._files = folder, capsys, 0
        folder.mkdir(exist_ok=True)
        self.configure()

    def configure(self, more="allowable_mm = 100.0\n"):
        (self.folder / "site.toml").write_text(SITE + more + self._server, encoding="utf-8")

    @property
    def workspace(self):
        return open_workspace(self.folder)

    def __call__(self, *arguments, expect=0) -> Done:
        self._capsys.readouterr()
        with pytest.raises(SystemExit) as stopped:
            main(["--project", str(self.folder), *map(str, arguments)])
        done = Done(stopped.value.code, *self._capsys.readouterr())
        assert expect is None or done.status == expect, done.err
        return done

    def json(self, *arguments):
        return json.loads(self(*arguments, "--json").out)

    def file(self, content, name=None) -> Path:
        self._files += 1
        path = self.folder / (name or f"file{self._files}.csv")
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def load(self, *parts, name=None, expect=0) -> Done:
        """Import lists of rows from `support.readings.series`."""
        return self("import", self.file(plain_text(*parts), name), expect=expect)

    def values(self, point=None):
        return [row["value_mm"] for row in self.json("export") if point in (None, row["point"])]

    def alerts(self, rule):
        return [alert for alert in self.json("alerts") if alert["rule"] == rule]


@pytest.fixture
def site(tmp_path, capsys):
    return Site(tmp_path / "site", capsys)


@pytest.fixture
def twin(tmp_path, capsys):
    return Site(tmp_path / "twin", capsys)


@pytest.fixture
def postgresql():
    """The URL of a new, empty database on the server that MONITOR_TEST_POSTGRESQL names."""
    if not (server := os.environ.get("MONITOR_TEST_POSTGRESQL")):
        pytest.skip("set MONITOR_TEST_POSTGRESQL to a server's URL to run this on PostgreSQL")
    import psycopg

    name = f"monitor_{uuid.uuid4().hex}"
    with psycopg.connect(server, autocommit=True) as admin:
        admin.execute(f"CREATE DATABASE {name}")
        yield f"{server.rpartition('/')[0]}/{name}"
        admin.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture(params=["sqlite", "postgresql"])
def either_site(request, tmp_path, capsys):
    url = request.getfixturevalue("postgresql") if request.param == "postgresql" else None
    return Site(tmp_path / "site", capsys, url)


@pytest.fixture
def clock_at(monkeypatch):
    """Sets the product's clock to a day of `support.readings.at`."""

    def move(day):
        now_s = clock.parse(at(day), ZoneInfo("Asia/Tokyo"))
        monkeypatch.setattr(clock, "now_s", lambda: now_s)

    return move


@pytest.fixture
def receiver():
    with receiving() as server:
        yield server
