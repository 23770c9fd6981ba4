"""End the monitoring of sections, and take it up again."""

from collections.abc import Sequence

from monitor import clock
from monitor.errors import InputError
from monitor.ingest.batch import Batch, EventRow
from monitor.phrases import joined, say
from monitor.project.editing.signature import require_signature
from monitor.project.editing.typed_entries import store_typed
from monitor.project.importing.summary import ImportSummary
from monitor.project.workspace import Workspace
from monitor.store import audit
from monitor.store.places import Places
from monitor.store.series import load_series, withdraw_events


def close_sections(workspace: Workspace, section_ids: Sequence[int], who: str, why: str) -> ImportSummary:
    """Record the end of monitoring at each section's last reading, so that any later one opens it again."""
    require_signature(who)
    with workspace.database.reading() as db:
        places, series_by_point = Places(db), load_series(db, section_ids)
    rows, names = [], []
    for section_id in dict.fromkeys(section_ids):
        last_s = [
            series.time_s[-1]
            for id_, series in series_by_point.items()
            if places.points[id_].section_id == section_id
        ]
        place = places.sections[section_id]
        if not last_s:
            raise InputError(
                say("Section {name} has no readings in use, so it is not being monitored.", name=place.name)
            )
        names.append(places.label(section_id))
        time_s = int(max(last_s))
        rows.append(
            EventRow(drive=place.drive, section=place.name, time_s=time_s, kind="monitoring_ended", note=why)
        )
    return store_typed(workspace, Batch.from_rows(events=rows), "close", joined(names), who, why)


def reopen_sections(workspace: Workspace, section_ids: Sequence[int], who: str, why: str) -> None:
    """Make closed sections due again. Raises InputError, with none changed, if any is not closed."""
    require_signature(who)
    with workspace.database.writing() as db:
        places = Places(db)
        for section_id in dict.fromkeys(section_ids):
            if not withdraw_events(db, section_id, "monitoring_ended"):
                raise InputError(say("Section {name} is not closed.", name=places.label(section_id)))
            audit.record(db, clock.now_s(), who, "reopen", places.label(section_id), why)
