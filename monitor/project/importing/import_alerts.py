"""Keep the `import` alerts in step with the held entries. Each file name has at most one open alert."""

from collections.abc import Iterable
from dataclasses import dataclass

from sqlalchemy import Connection

from monitor.ingest.batch import HeldItem
from monitor.ingest.message_parts import with_location
from monitor.phrases import Phrase, joined, say
from monitor.project.cycle.responses import set_operational_alert_in_transaction
from monitor.project.importing.options import Audience
from monitor.project.importing.stored_phrases import held_reason
from monitor.settings.site import Site
from monitor.store import alerts, held
from monitor.store.held import HeldRecord
from monitor.terms import Level

QUOTED_QUERIES = 3  # an alert's reason quotes the latest few, so that it fits in a message


@dataclass(frozen=True)
class EntryChanges:
    """What one import did to the held entries."""

    new_held: list[HeldItem]  # without those that an earlier import had held
    has_new_queries: bool
    settled_file_names: set[str]  # of the entries whose readings it brought


def update_alerts(
    db: Connection, site: Site, file_name: str, changes: EntryChanges, audience: Audience
) -> None:
    """Raise a file's alert if it has new entries, and refresh the alerts of the files that it settled.

    The level is a warning where nobody would otherwise hear of a lost reading, and else a watch.
    """
    refresh_alerts(db, site, changes.settled_file_names - {file_name})
    if changes.new_held or (changes.has_new_queries and audience != Audience.PERSON):
        has_series = any(fault.is_series for fault in changes.new_held)
        is_unseen = audience == Audience.NOBODY or (audience == Audience.SCRIPT and has_series)
        _alert_of_open_entries(db, site, {file_name}, Level.WARNING if is_unseen else Level.WATCH)
    else:
        refresh_alerts(db, site, changes.settled_file_names & {file_name})


def refresh_alerts(db: Connection, site: Site, file_names: Iterable[str]) -> None:
    """Clear the open alert of each of these files that has no open entry any more, and reword the others."""
    if names := set(file_names):
        alerted_names = names & {alert.subject for alert in alerts.open_alerts(db)}
        _alert_of_open_entries(db, site, alerted_names, Level.WATCH, may_clear=True)


def reopen_entries(db: Connection, site: Site, import_id: int) -> None:
    """Open again the entries that an undone import had settled, and raise their alerts."""
    _alert_of_open_entries(db, site, held.reopen_settled_by(db, import_id), Level.WATCH)


def alert_of_refusal(db: Connection, site: Site, file_name: str, cause: Phrase) -> None:
    """Raise the warning that a file was refused."""
    set_operational_alert_in_transaction(
        db, site, "import", file_name, Level.WARNING, say("The file was refused. {cause}", cause=cause)
    )


def _alert_of_open_entries(
    db: Connection, site: Site, file_names: set[str], level: Level, may_clear: bool = False
) -> None:
    """Raise or reword the alert of each file that has open entries. An open alert's level never falls.

    With `may_clear`, clear the alerts of the other files.
    """
    open_entries = held.unresolved(db)
    for name in sorted(file_names):
        if entries := [entry for entry in open_entries if entry.file_name == name]:
            set_operational_alert_in_transaction(db, site, "import", name, level, _alert_reason(entries))
        elif may_clear:
            set_operational_alert_in_transaction(
                db, site, "import", name, Level.NORMAL, say("Nothing of this file is waiting any more.")
            )


def _alert_reason(entries: list[HeldRecord]) -> Phrase:
    """Return what the latest import with a fault left out, and the latest queries."""
    queries = [entry for entry in entries if entry.kind == "query"]
    faults = [entry for entry in entries if entry.kind != "query"]
    quoted = joined(map(held_reason, queries[-QUOTED_QUERIES:]), " ")
    if not faults:
        return say("{note}", note=quoted)
    latest = [entry for entry in faults if entry.import_id == faults[-1].import_id]
    # A held series or file is named before a single row, since more is missing.
    first = next((entry for entry in latest if entry.kind != "row"), latest[0])
    fault = with_location(held_reason(first), first.sheet, first.row)
    if quoted:
        fault = say("{fault} Also: {queries}", queries=quoted, fault=fault)
    if first.kind == "file":
        return say("The file was refused. {cause}", cause=fault)
    if first.kind == "series":
        return say("Part of the file was not stored: {first}", first=fault)
    return say("{count} rows were not stored. The first: {first}", count=len(latest), first=fault)
