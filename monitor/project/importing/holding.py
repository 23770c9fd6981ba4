"""Keep a record of what imports hold, query or refuse, and close the entries that a later import settles.

store/held.py has the entries, expected_readings.py recognises their readings, and import_alerts.py alerts of
them.
"""

import re
from collections import defaultdict

from sqlalchemy import Connection

from monitor import clock
from monitor.errors import InputError
from monitor.ingest.batch import Batch, HeldItem
from monitor.ingest.message_parts import join_sentences
from monitor.phrases import Phrase, say
from monitor.project.importing.expected_readings import ExpectedReadings, ImportedReadings, WorkbookSpan
from monitor.project.importing.import_alerts import EntryChanges, alert_of_refusal
from monitor.project.serialisation import to_json
from monitor.project.workspace import Workspace
from monitor.store import held, provenance
from monitor.store.held import HeldRecord

MOST_EXPECTED_READINGS = 50  # the last of a refused file; they are enough to recognise it by

# The start of a remedy, after the fault that a reason names first.
_REMEDY = re.compile(
    r"\. (?=If |Import |Answer |Choose |Give |Use |Record |For |Map |Unless |The correction )"
)


class RefusedFileError(InputError):
    """Nothing of a file was stored.

    It carries the file's `digest`, the `outcome` of what was understood, the `faults` that were found, and
    the `draft` of a profile to start from.
    """

    def __init__(self, message: Phrase, digest: str, batch: Batch, draft: str) -> None:
        super().__init__(join_sentences(message, say("Nothing was stored.")))
        self.digest, self.outcome, self.faults, self.draft = digest, batch.outcome, batch.held, draft


def update_entries(db: Connection, imported: ImportedReadings, now_s: int) -> EntryChanges:
    """Add the entries that an import does not merely repeat, and settle the old ones that it makes good."""
    source, batch = imported.source, imported.batch
    queries = [_without_place(query) for query in batch.queries]
    stored = _StoredEntries(db, [*batch.held, *queries])

    new_held, repeated_ids = [], set()
    for fault in batch.held:
        if ids := [
            entry.id for entry in stored.like(fault) if _is_same_fault(entry, fault, source.file_name)
        ]:
            repeated_ids.update(ids)
        else:
            new_held.append(fault)
    # The same words about another section's file are another query.
    is_new_workbook = imported.has_new_points and not imported.has_repeats
    new_queries = [query for query in queries if is_new_workbook or not stored.like(query)]

    settled = [
        entry
        for entry in held.waiting(db)
        if entry.id not in repeated_ids and imported.brings_readings_of(entry)
    ]
    held.resolve(db, [entry.id for entry in settled], now_s, source.import_id)

    book, records = imported.workbook_span if new_held else None, []
    for fault in new_held:
        expected = ExpectedReadings(source.digest, fault.readings, fault.numbers, book)
        kind: held.HeldKind = "series" if fault.is_series else "row"
        records.append(_as_record(source.import_id, source.file_name, kind, fault, expected))
    for query in new_queries:
        records.append(_as_record(source.import_id, source.file_name, "query", query, ExpectedReadings()))
    held.add(db, records)
    return EntryChanges(new_held, bool(new_queries), {entry.file_name for entry in settled})


def record_refusal(workspace: Workspace, name: str, error: InputError) -> None:
    """Raise the alert for a file that nobody saw being refused, and record which readings it expects."""
    digest, faults = (error.digest, error.faults) if isinstance(error, RefusedFileError) else ("", [])
    readings = [key for fault in faults for key in fault.readings][-MOST_EXPECTED_READINGS:]
    numbers = max((fault.numbers for fault in faults), key=len, default=())
    with workspace.database.writing() as db:
        alert_of_refusal(db, workspace.site, name, error.phrase)
        # Of a file that could not even be opened, all that is known is the workbook that had its name.
        first = None if readings or numbers else provenance.first_reading_of(db, name)
        book = WorkbookSpan(first.point_id, first.time_s) if first else None
        expected = ExpectedReadings(digest, readings, numbers, book)
        record = _as_record(None, name, "file", _without_place(error.phrase), expected)
        repeated = [old for old in held.waiting(db) if (old.file_name, old.awaited) == (name, record.awaited)]
        held.resolve(db, [entry.id for entry in repeated], clock.now_s())
        held.add(db, [record])


class _StoredEntries:
    """The stored entries, open or not, that an import's faults may repeat. They are compared in English."""

    def __init__(self, db: Connection, faults: list[HeldItem]) -> None:
        self._by_reason: dict[tuple[str, int, str, str], list[HeldRecord]] = defaultdict(list)
        self._by_fault: dict[tuple[str, int, str, str], list[HeldRecord]] = defaultdict(list)
        for entry in held.with_reasons(db, list({str(fault.reason) for fault in faults})):
            self._by_reason[entry.sheet, entry.row, entry.reason, entry.cells].append(entry)
        # Formats before 0004 worded the remedy otherwise, but not the fault, which comes first.
        for entry in held.in_english_only(db) if faults else ():
            self._by_fault[entry.sheet, entry.row, _without_remedy(entry.reason), entry.cells].append(entry)

    def like(self, fault: HeldItem) -> list[HeldRecord]:
        """Return the entries with the same place, reason and cells."""
        reason = str(fault.reason)
        return [
            *self._by_reason.get((fault.sheet, fault.row, reason, fault.cells), ()),
            *self._by_fault.get((fault.sheet, fault.row, _without_remedy(reason), fault.cells), ()),
        ]


def _without_remedy(reason: str) -> str:
    """Return a reason up to its first remedy, with stored words spelled as they are now shown."""
    return _REMEDY.split(reason)[0].rstrip(".").replace("_", " ")


def _is_same_fault(entry: HeldRecord, fault: HeldItem, file_name: str) -> bool:
    """Return whether an entry that looks like a fault is about the same readings.

    The file's name decides only where the readings are unknown: a workbook may be saved under a new name each
    day, and one name may serve each day's new sheet.
    """
    if entry.awaited is None or not fault.readings:
        return entry.file_name == file_name
    return list(ExpectedReadings.from_json(entry.awaited).readings) == list(fault.readings)


def _without_place(reason: Phrase) -> HeldItem:
    """Return a query or a refusal as an entry that is of no one sheet or row."""
    return HeldItem(sheet="", row=0, reason=reason, cells="")


def _as_record(
    import_id: int | None, file_name: str, kind: held.HeldKind, fault: HeldItem, expected: ExpectedReadings
) -> HeldRecord:
    return HeldRecord(
        import_id,
        file_name,
        fault.sheet,
        fault.row,
        kind,
        reason=str(fault.reason),
        phrase=to_json(fault.reason),
        cells=fault.cells,
        awaited=expected.to_json(),
    )
