"""The development page names only files that exist, and its examples work in a copy of the package."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.readings import at, plain_text, series, settling

ROOT = Path(__file__).parents[1]
PAGE = (ROOT / "docs" / "development.md").read_text(encoding="utf-8")
CHAPTER_IMPORTS = """\
from monitor.reports.content.scope import Scope
from monitor.reports.document import Block, Heading, Paragraph
"""
FORMAT_IMPORTS = """\
import json
import numpy as np
from monitor.ingest.cells.sheet import Sheet
from monitor.ingest.context import Context
from monitor.ingest.format_contract import ContainerFormat
"""


def example(heading):
    return re.search(rf"### {heading}\n.*?```python\n(.*?)```", PAGE, re.DOTALL)[1]


def insert_before(path, insertions):
    text = path.read_text(encoding="utf-8")
    for anchor, insertion in insertions.items():
        assert anchor in text, anchor
        text = text.replace(anchor, insertion + anchor, 1)
    path.write_text(text, encoding="utf-8")


@pytest.fixture(scope="module")
def extended(tmp_path_factory):
    """Runs a command in a copy of the package that has the page's four examples, after one cycle."""
    folder = tmp_path_factory.mktemp("extended")
    for name in ("monitor", "config", "migrations"):
        shutil.copytree(ROOT / name, folder / name)
    package = folder / "monitor"
    for path, text in {
        "alerts/rules/heave.py": example("A rule"),
        "reports/chapters/count.py": CHAPTER_IMPORTS + example("A section of a report"),
        "ingest/containers/json_book.py": FORMAT_IMPORTS + example("A file format"),
    }.items():
        (package / path).write_text(text, encoding="utf-8")
    insert_before(
        package / "alerts/rules/__init__.py", {"    jump,": "    heave,\n", "jump.RULE": "heave.RULE, "}
    )
    insert_before(
        package / "reports/outlines.py",
        {
            "class Outline": "from monitor.reports.chapters.count import section_count\n",
            "    daily_readings,": "    section_count,\n",
        },
    )
    insert_before(
        package / "ingest/formats.py",
        {
            "FORMATS:": "from monitor.ingest.containers.json_book import JSON_BOOK\n",
            "WORKBOOK, GSI": "JSON_BOOK, ",
        },
    )
    insert_before(
        package / "kinds.py",
        {"# In the order": example("A kind of measurement"), "CROWN,": "SURFACE_SETTLEMENT, "},
    )

    def monitor(*arguments):
        done = subprocess.run(
            [sys.executable, "-m", "monitor", *arguments],
            capture_output=True,
            encoding="utf-8",
            cwd=folder,
            env=os.environ | {"PYTHONPATH": str(folder)},
        )
        assert done.returncode == 0, done.stderr
        return done

    (folder / "site.toml").write_text(
        'name = "Test"\ntimezone = "UTC"\n[defaults]\nspan_m = 12.0\nallowable_mm = 100.0\n'
    )
    (folder / "wall.csv").write_text(plain_text(series(settling(30, final_mm=-15))))
    surface = [[at(day), round(value_mm, 1)] for day, value_mm in enumerate(settling(30, final_mm=12))]
    (folder / "surface.json").write_text(
        json.dumps({"K1+000": [["Date", "S1 surface settlement (mm)"], *surface]})
    )
    monitor("import", "wall.csv", "surface.json")
    monitor("run", "--as-of", at(29.1))
    monitor("report", "daily", "--output", "daily.html")
    monitor.daily_report = (folder / "daily.html").read_text(encoding="utf-8")
    return monitor


def test_every_path_exists():
    paths = re.findall(r"`([\w./]+(?:\.py|/))`", PAGE)
    missing = [path for path in paths if not any((base / path).exists() for base in (ROOT, ROOT / "monitor"))]
    assert len(paths) > 30 and missing == []


def test_the_examples_add_a_rule_a_kind_a_format_and_a_chapter(extended):
    points = {row["point"]: row for row in json.loads(extended("status", "--json").stdout)}
    assert (points["crown"]["allowable_mm"], points["crown"]["level"]) == (100, "watch")
    surface = points["S1"]
    assert (surface["kind"], surface["level"]) == ("surface_settlement", "unknown")
    assert surface["allowable_mm"] is None and surface["final_mm"] is None
    assert surface["value_mm"] == pytest.approx(12, abs=0.3)
    assert [alert["rule"] for alert in json.loads(extended("alerts", "--json").stdout) if alert["point"]] == [
        "heave"
    ]
    assert "no limit" not in extended("status").stderr
    assert all(text in extended.daily_report for text in ("heave", "S1", "Sections read", "Sections: 1."))
