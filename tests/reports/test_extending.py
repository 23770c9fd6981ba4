"""A new chapter, format, rule or kind of measurement takes its place in the reports with no other edit."""

import sys
from dataclasses import replace
from types import SimpleNamespace

import pytest

from monitor.kinds import KINDS, SETTLEMENT
from monitor.phrases import say
from monitor.reports.charts import along_tunnel, displacement
from monitor.reports.charts.cross_section import cross_section_plot
from monitor.reports.content.concluding_text import draft_concluding_text
from monitor.reports.document import Heading, Number, Table
from monitor.reports.formats import format_name
from monitor.reports.outlines import OUTLINES
from monitor.reports.writing import ReportRequest, make_report, render_report, report_scope, write_report
from monitor.store import tables
from monitor.terms import REPORT_FORMATS
from tests.reports.conftest import GROUND
from tests.reports.support import all_text, monthly_report
from tests.support.documents import FORMATS, rows, text_of
from tests.support.readings import series, settling

SURFACE = replace(
    SETTLEMENT, name="surface_settlement", label=say("surface settlement"), is_on_wall=False, limit=None
)


def reading_counts(scope):
    """A trial chapter."""
    counts = [
        [scope.point_label(change), Number(change.point.readings, 0)]
        for change in scope.point_changes(*scope.read_ids)
    ]
    return [Heading("Reading counts"), Table("Counts", [("Point", 3), ("Times read", 1)], counts)]


def test_a_chapter_that_is_named_in_an_outline_appears_there_in_every_format(surveyed_site, monkeypatch):
    weekly = OUTLINES["weekly"]
    monkeypatch.setitem(OUTLINES, "weekly", weekly._replace(chapters=(reading_counts, *weekly.chapters)))
    document, _ = make_report(surveyed_site.workspace, ReportRequest("weekly"))
    assert document.blocks[0] == Heading("Reading counts")
    assert rows(document, "Counts")[0] == ["K1+000 G1", "5"]
    for suffix in FORMATS:
        assert "Times read" in text_of(render_report(document, suffix), suffix), suffix
    assert "Reading counts" not in all_text(monthly_report(surveyed_site))


def test_no_two_kinds_of_report_share_the_letter_of_their_numbers():
    assert len({kind[0] for kind in OUTLINES}) == len(OUTLINES)


def test_a_format_is_a_module_and_a_suffix(surveyed_site, monkeypatch, tmp_path):
    module = SimpleNamespace(render=lambda document: all_text(document).encode())
    monkeypatch.setitem(sys.modules, "monitor.reports.formats.txt", module)
    monkeypatch.setattr(sys.modules[write_report.__module__], "REPORT_FORMATS", (*REPORT_FORMATS, "txt"))
    path = write_report(surveyed_site.workspace, ReportRequest("daily"), tmp_path / "daily.txt")
    assert "Readings of 2024-03-15" in path.read_text(encoding="utf-8")
    assert [format_name(suffix) for suffix in ("docx", "pdf", "txt")] == ["Word", "PDF", "TXT"]


def test_an_alert_of_an_unknown_rule_is_reported_with_its_name_level_and_action(site, clock_at):
    clock_at(3.1)
    site.load(series([0, 2, 14, 26]))
    site("run")
    with site.workspace.database.writing() as db:
        db.execute(tables.alerts.update().values(rule="trial_" + tables.alerts.c.rule))
    document = monthly_report(site)
    *_, trend, level, _ = rows(document, "Crown settlement")[0]
    assert (trend, level) == ("moving rapidly", "■\xa0alarm")
    level, _, _, why, action = rows(document, "Needs action")[0]
    assert "alarm" in level and "[trial rate, crown]" in why and action.startswith("Stop work")
    assert "trial rate" in rows(document, "Alerts in the period")[0][3]
    for kind in OUTLINES:
        assert "trial rate" in all_text(make_report(site.workspace, ReportRequest(kind, language="zh"))[0]), (
            kind
        )


@pytest.fixture
def surface_scope(site, clock_at, monkeypatch):
    """Two sections, each with a crown that settles 20 mm and a surface point, DB1, that settles 60 mm."""
    monkeypatch.setitem(KINDS, SURFACE.name, SURFACE)
    clock_at(19.1)
    site.configure(GROUND)
    for section in ("K1+000", "K1+010"):
        site.load(
            series(settling(20), section=section, face=range(2, 42, 2)),
            series(settling(20, final_mm=60, seed=1), section=section, point="DB1", kind="settlement"),
        )
    with site.workspace.database.writing() as db:
        db.execute(tables.points.update().where(tables.points.c.name == "DB1").values(kind=SURFACE.name))
    site("run")
    return report_scope(site.workspace, ReportRequest("monthly"))


def drawn_plots(monkeypatch, module):
    """Return a list that collects the panels of the charts of a module, in place of drawing them."""
    plots = []
    monkeypatch.setattr(module, "draw", lambda panels, *_, **__: plots.extend(panels))
    return plots


def test_a_new_kind_has_its_own_table_and_equation(site, surface_scope):
    document = monthly_report(site)
    totals = {
        title: [round(float(row[2])) for row in rows(document, title)]
        for title in ("Crown settlement", "Surface settlement")
    }
    assert totals == {"Crown settlement": [20, 20], "Surface settlement": [59, 59]}
    assert [row[1] for row in rows(document, "Regression equations")] == ["crown", "DB1"] * 2


def test_a_new_kind_has_its_own_state_lines(surface_scope, monkeypatch):
    plots, sections = drawn_plots(monkeypatch, along_tunnel), list(surface_scope.sections.values())
    along_tunnel.state_and_trend_chart(sections, [sections[0].last_d], surface_scope.localiser)
    largest_mm = {plot.y_label: round(plot.artists[0].get_ydata().max()) for plot in plots if plot.y_label}
    assert largest_mm == {"Settlement (mm)": 20, "Surface settlement (mm)": 59}


def test_a_point_off_the_wall_is_not_drawn_on_it_or_against_its_design(surface_scope, monkeypatch):
    section, result, t = surface_scope.sections[1], surface_scope.results[1], surface_scope.localiser
    sketch = cross_section_plot(section, result.points, t)
    assert [annotation.text.split()[0] for annotation in sketch.annotations] == ["crown"]
    plots = drawn_plots(monkeypatch, displacement)
    displacement.time_history_chart(section, result, t)
    has_design = {plot.title.split()[0]: "Designed" in plot.legend for plot in plots}
    assert has_design == {"crown": True, "DB1": False}


def test_no_limit_is_asked_for_where_the_kind_can_have_none(surface_scope):
    def remove_limit(section_id, name):
        points = surface_scope.results[section_id].points
        points[:] = [replace(point, allowable_mm=None) if point.name == name else point for point in points]

    remove_limit(1, "DB1")
    remove_limit(2, "crown")
    assert "Set a limit for K1+010." in draft_concluding_text(surface_scope).recommendations
