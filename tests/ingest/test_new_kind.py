"""A row that is added to the table of kinds is read with no other edit, and its more specific words win."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.imports import dated

# The patterns are compiled on import, so the row is added in another process, before anything else is loaded.
READ_WITH_TRIAL_KIND = """
import json, sys
from dataclasses import replace
from zoneinfo import ZoneInfo

from monitor.kinds import KINDS, SETTLEMENT

KINDS["surface_settlement"] = replace(
    SETTLEMENT,
    name="surface_settlement",
    heading_words="<surface( settlement)?>|地表(下沉|沉降)",
    is_on_wall=False,
    limit=None,
)

from monitor.ingest.context import Context
from monitor.ingest.reading import read_file
from monitor.settings.profile import Profile


def read(text):
    batch = read_file(text.encode(), Context("a.csv", Profile(), ZoneInfo("UTC")))
    assert not batch.held and not batch.queries, text
    return {row.point: row.kind for rows in batch.readings for row in rows.itertuples()}


json.dump({text: read(text) for text in json.load(sys.stdin)}, sys.stdout)
"""
SURFACE = "surface_settlement"
CASES = {
    "plain file": (
        "time,section,point,kind,value_mm\n2024-03-01,K1+000,S1,surface_settlement,0\n"
        "2024-03-01,K1+000,L1,settlement,0\n",
        {"S1": SURFACE, "L1": "settlement"},
    ),
    "English": (dated("Surface settlement (mm)", 0, 2), {"Surface settlement": SURFACE}),
    "Chinese": (dated("地表下沉(mm)", 0, 2), {"地表下沉": SURFACE}),
    "words apart": (dated("S1 settlement of the surface (mm)", 0, 2), {"S1": SURFACE}),
    "beside the others": (
        dated("S1地表沉降(mm),L1沉降(mm),G1拱顶下沉(mm),AB收敛(mm)", "0,0,0,0", "1,2,3,4"),
        {"S1": SURFACE, "L1": "settlement", "G1": "crown", "AB": "convergence"},
    ),
    "upper heading": (
        "Section K1+000\nDate,地表下沉(mm),\n,S1累计沉降,S2累计沉降\n2024-03-01,0,0\n2024-03-02,1,2\n",
        {"S1": SURFACE, "S2": SURFACE},
    ),
    "title": ("Surface settlement\n" + dated("S1 settlement (mm)", 0, 2), {"S1": SURFACE}),
    "title over elevations": ("地表沉降\n" + dated("S1高程(m)", 100.1234, 100.1214), {"S1": SURFACE}),
    "crown under that title": ("Surface settlement\n" + dated("G1 crown (mm)", 0, 2), {"G1": "crown"}),
}


@pytest.fixture(scope="module")
def kinds_by_file():
    process = subprocess.run(
        [sys.executable, "-c", READ_WITH_TRIAL_KIND],
        input=json.dumps([text for text, _ in CASES.values()]),
        capture_output=True,
        text=True,
        cwd=Path(__file__).parents[2],
    )
    assert process.returncode == 0, process.stderr
    return json.loads(process.stdout)


@pytest.mark.parametrize(("text", "kinds"), CASES.values(), ids=CASES)
def test_each_point_gets_the_most_specific_kind_that_the_file_names(kinds_by_file, text, kinds):
    assert kinds_by_file[text] == kinds
