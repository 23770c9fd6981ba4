"""Store one batch in one transaction, with its summary, its held rows and its alert."""

from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from sqlalchemy import Connection

from monitor import clock
from monitor.errors import InputError
from monitor.ingest.batch import Batch, HeldItem, join_faults_by_row
from monitor.ingest.message_parts import distinct_phrases, join_sentences, with_location, with_sheet_names
from monitor.phrases import Phrase, joined, say
from monitor.project.importing.holding import update_entries
from monitor.project.importing.import_alerts import update_alerts
from monitor.project.importing.open_import import OpenImport
from monitor.project.importing.options import ImportOptions
from monitor.project.importing.queries.new_places import query_new_places
from monitor.project.importing.storing_logs import store_events, store_face_positions
from monitor.project.importing.storing_readings import store_readings
from monitor.project.importing.summary import ImportSummary
from monitor.project.serialisation import to_json
from monitor.project.workspace import Workspace, write_atomically
from monitor.store import audit, imports
from monitor.store.merging import Source
from monitor.store.places import Places


class OriginalFile(NamedTuple):
    """A file's bytes, and the name under which they are kept in originals/."""

    name: str
    content: bytes


@dataclass(frozen=True)
class Origin:
    """Where a batch came from. A typed entry has only a name, a person and a reason."""

    name: str  # of the file, or of the action for a typed entry
    who: str
    digest: str = ""  # of the file's bytes
    settings_digest: str = ""  # of how they were read
    saved_s: int | None = None  # when the file was last saved
    original: OriginalFile | None = None
    why: str | None = None  # unless it is None, the import is entered in the audit log


class _EndOfDryRun(Exception):
    """Raised to roll the transaction back."""


def store_batch(workspace: Workspace, batch: Batch, origin: Origin, options: ImportOptions) -> ImportSummary:
    """Store a batch, raise its alerts, and return its summary.

    Raises InputError, with nothing changed, if all its rows are held, or if any is in a strict import.
    """
    now_s = clock.now_s()
    with suppress(_EndOfDryRun), workspace.database.writing() as db:
        source = _begin(db, origin, options, now_s)
        current_import = OpenImport(
            db, workspace.site, workspace.zone, Places(db), batch, source, options, now_s
        )
        summary = ImportSummary(source.file_name, source.import_id, is_typed=source.is_typed)
        imported = store_readings(current_import, summary)
        has_face_positions = store_face_positions(current_import, summary)
        has_events = store_events(current_import, summary)
        batch.queries += query_new_places(current_import.places, current_import.site)
        batch.held, batch.queries = join_faults_by_row(batch.held), distinct_phrases(batch.queries)
        _complete_summary(summary, batch, current_import.places)
        has_stored = not imported.rows.empty or has_face_positions or has_events
        if batch.held and (options.strict or not has_stored):
            raise InputError(_refusal(summary.name, batch.held))
        changes = update_entries(db, imported, now_s)
        summary.newly_held = len(changes.new_held)
        if options.dry_run:
            summary.import_id = None
            raise _EndOfDryRun
        _finish(current_import, workspace, origin, summary)
        update_alerts(db, workspace.site, origin.name, changes, options.audience)
    return summary


def _begin(db: Connection, origin: Origin, options: ImportOptions, now_s: int) -> Source:
    """Record the import, and return it as the source of its rows."""
    fingerprint = imports.fingerprint_of(origin.digest, origin.settings_digest)
    seen_before = bool(fingerprint) and imports.seen_before(db, fingerprint)
    import_id = imports.begin(
        db,
        file_name=origin.name,
        original=origin.original.name if origin.original else None,
        fingerprint=fingerprint,
        who=origin.who,
        now_s=now_s,
        saved_s=origin.saved_s,
    )
    return Source(import_id, origin.name, origin.digest, origin.saved_s, seen_before, options.accept)


def _complete_summary(summary: ImportSummary, batch: Batch, places: Places) -> None:
    """Add what was held, queried, made and understood. The steps have already added their counts."""
    summary.held, summary.queries = [entry.located_reason for entry in batch.held], batch.queries
    summary.warnings, summary.outcome = distinct_phrases(batch.queries + batch.warnings), batch.outcome
    summary.new_sections = [places.label(id_) for id_ in places.new_sections]
    summary.new_points = [places.point_label(id_) for id_ in places.new_points]
    sheet_count = len({table.sheet for table in batch.outcome.tables})
    summary.understood = [
        with_sheet_names(statement, sheets, sheet_count) for statement, sheets in batch.understood.items()
    ]


def _finish(current_import: OpenImport, workspace: Workspace, origin: Origin, summary: ImportSummary) -> None:
    """Keep the summary, the entry in the audit log, and the original file."""
    lines = [*summary.lines(most=None), *summary.outcome_lines()]
    english = "\n".join(map(str, lines))
    imports.finish(
        current_import.db,
        current_import.source.import_id,
        english,
        to_json(lines),
        current_import.options.choices_json(),
    )
    if origin.why is not None:
        audit.record(
            current_import.db,
            current_import.now_s,
            origin.who,
            origin.name,
            joined(summary.understood, "; "),
            origin.why,
        )
    if origin.original and not (path := workspace.subfolder("originals") / origin.original.name).exists():
        write_atomically(path, origin.original.content)


def _refusal(name: Phrase, held: list[HeldItem]) -> Phrase:
    """Return the first fault as a sentence, and the count of the others."""
    first_fault = with_location(held[0].reason, held[0].sheet, held[0].row, name)
    if not first_fault.text().endswith("."):
        first_fault = say("{fault}.", fault=first_fault)
    if len(held) == 1:
        return first_fault
    return join_sentences(first_fault, say("More rows at fault: {count}.", count=len(held) - 1))
