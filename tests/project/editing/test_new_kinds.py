"""A kind that is added to the table of kinds can be typed with no other change."""

from dataclasses import replace

from monitor.kinds import KINDS, SETTLEMENT
from monitor.project.editing.readings import add_reading
from monitor.project.importing.point_record import load_records
from monitor.store.places import Places
from tests.support.readings import at


def test_a_new_kind_that_is_no_chord_is_read_as_an_elevation(site, monkeypatch):
    kind = replace(SETTLEMENT, name="surface_settlement", is_on_wall=False, limit=None)
    monkeypatch.setitem(KINDS, kind.name, kind)
    workspace = site.workspace
    add_reading(workspace, ("", "K1+000", "S1"), 0.0, who="Lee", time=at(0), kind=kind.name)
    with workspace.database.reading() as db:
        places = Places(db)
        (record,) = load_records(db, places, list(places.sections)).values()
    assert record.point.kind == kind.name
    assert record.largest_raw_m > 512.3 and record.raw_unit == "m"
