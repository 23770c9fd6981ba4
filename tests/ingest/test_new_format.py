"""A file format is added with one definition and one entry in the list of formats."""

import json
import re
from datetime import timedelta

import numpy as np
import pytest

from monitor.ingest.cells.sheet import Sheet
from monitor.ingest.format_contract import ContainerFormat, ExportFormat, ProfiledSheet, Sight, SurveyFormat
from monitor.ingest.formats import FORMATS
from monitor.settings.profile import ColumnUse
from tests.support.imports import stored


def read_json_sheets(content, _context):
    return [
        Sheet(name, np.array(rows, object), np.arange(1, len(rows) + 1))
        for name, rows in json.loads(content).items()
    ]


def read_xml_sights(lines, _context):
    for row, line in enumerate(lines, 1):
        if match := re.fullmatch(r'<height point="(\w+)" at="(\d+)">([\d.]+)</height>', line):
            point, hour, height_m = match.groups()
            time_of_day = timedelta(hours=int(hour))
            yield Sight(row, point, np.nan, np.nan, float(height_m), time_of_day=time_of_day)


def prepare_logger_sheet(sheet, context):
    columns = {
        "A": ColumnUse(role="time"),
        "B": ColumnUse(role="total", point="C1", kind="crown", unit="cm"),
    }
    fixed = {"columns": columns, "header_row": 1, "section": sheet.cells[0, 1], "sign": "negative"}
    yield ProfiledSheet(sheet, context.profile.model_copy(update=fixed))


@pytest.mark.parametrize(
    ("trial_format", "content", "options"),
    [
        pytest.param(
            ContainerFormat(lambda content: content.startswith(b'{"'), read_json_sheets),
            '{"K1+000": [["Date", "C1 crown (mm)"], ["2024-03-01", 0.0], ["2024-03-02", 4.0]]}',
            [],
            id="a container",
        ),
        pytest.param(
            SurveyFormat("Trial XML", re.compile(r"<\?xml.*\n<levels>"), read_xml_sights),
            '<?xml version="1.0"?>\n<levels>\n<height point="C1" at="8">100.000</height>\n'
            '<height point="C1" at="20">99.996</height>\n</levels>\n',
            ["--section", "K1+000", "--time", "2024-03-01"],
            id="an instrument",
        ),
        pytest.param(
            ExportFormat(lambda sheet, _context: sheet.cells[0, 0] == "TRIALLOG", prepare_logger_sheet),
            "TRIALLOG,K1+000\n2024-03-01,0\n2024-03-02,-0.4\n",
            [],
            id="a logger",
        ),
    ],
)
def test_a_listed_format_is_read_where_the_file_was_refused_before(site, trial_format, content, options):
    site("import", site.file(content), *options, expect=2)
    FORMATS.append(trial_format)
    try:
        ((point, totals_mm),) = stored(site, content, *options).items()
    finally:
        FORMATS.remove(trial_format)
    assert point.startswith("K1+000 C1 ") and totals_mm == [0, 4]
