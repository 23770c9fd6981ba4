"""The rows that scripts get have the keys that are declared for them."""

import pytest

from monitor.project.status import listings, provenance, rows
from monitor.project.status.snapshot import snapshot
from tests.support.readings import series, settling


@pytest.fixture
def state(site, clock_at):
    """K1+000 has a forecast and an excluded reading. K1+020 has an alarm, and is due."""
    clock_at(12.5)
    site.load(series(settling(12)), series([0, 2, 14, 26], days=range(8, 12), section="K1+020"))
    site("exclude", 3, "--why", "Tape snagged")
    site("run")
    return snapshot(site.workspace)


def test_each_listing_has_exactly_its_declared_keys(state):
    workspace = state.workspace
    listed = {
        rows.StatusRow: listings.status_rows(state),
        rows.AlertRow: listings.alert_rows(state),
        rows.StepRow: listings.step_rows(state.history(), state.places, workspace),
        rows.DueRow: listings.due_rows(state),
        rows.ReadingRow: listings.reading_rows(workspace)[1],
        rows.TracedReadingRow: provenance.traced_readings(workspace, None),
        rows.ImportRow: provenance.import_rows(workspace),
        rows.AuditRow: provenance.audit_rows(workspace),
    }
    for declared, listing in listed.items():
        assert {frozenset(row) for row in listing} == {declared.__required_keys__}, declared.__name__


def test_the_status_lists_the_worst_point_first(state):
    worst, other = listings.status_rows(state)
    assert (worst["section"], worst["level"], other["section"]) == ("K1+020", "alarm", "K1+000")
