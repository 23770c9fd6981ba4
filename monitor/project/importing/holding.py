"""Record what an import leaves open, settle what it makes good, and keep the `import` alerts in step.

An entry is settled only when its own readings arrive, or when a person deals with it. Another file of the
same name settles nothing.
"""

import json
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from sqlalchemy import Connection, Row

from monitor import clock
from monitor.chainage import name_key, section_key
from monitor.errors import InputError
from monitor.ingest.batch import KEY_COLUMNS, Batch, Held, ReadingKey
from monitor.ingest.layout.values import loose_numbers
from monitor.ingest.wording import located, sentences
from monitor.phrases import Phrase, joined, say
from monitor.project.cycle.responses import flag_within
from monitor.project.importing.options import Attendance
from monitor.project.importing.stored_phrases import reason_json, reason_of
from monitor.project.workspace import Workspace
from monitor.settings.site import Site
from monitor.store import alerts, held, provenance
from monitor.store.merging import Source
from monitor.terms import Level

SAME_SURVEY_S = 240  # a reading that takes the place of a held one need not have its very minute
TYPED_S = (-3600, 24 * 3600)  # and one that is typed may have the time of typing
TOLD_QUERIES = 3
TELLING_NUMBERS = 3  # fewer could stand in any file, so they count only if typed or in a namesake
SEARCHED_ROWS = 20_000  # the last of each sheet
MOST_AWAITED = 50  # readings, by which a refused file is known


class RefusedFileError(InputError):
    """Nothing of a file was stored. It carries what was understood, and a profile to start from."""

    def __init__(self, message: Phrase, digest: str, batch: Batch, draft: str) -> None:
        super().__init__(sentences(message, say("Nothing was stored.")))
        self.digest, self.account, self.faults, self.draft = digest, batch.account, batch.held, draft


@dataclass(frozen=True)
class Awaited:
    """How an entry's readings are known when they arrive. Any one of these is enough."""

    digest: str = ""  # the same file is read without this fault
    readings: Sequence[ReadingKey] = ()  # these are all stored
    numbers: Sequence[float] = ()  # a file that has these in a row is read without this fault
    book: Sequence[int] = ()  # a namesake with this point, first time and last time lacks the fault

    @classmethod
    def of(cls, row: Row[Any]) -> "Awaited":
        """Return what a stored entry awaits."""
        given = json.loads(row.awaited or "{}")
        return cls(**given | {"readings": [tuple(key) for key in given.get("readings", ())]})

    def __str__(self) -> str:
        return json.dumps(asdict(self), default=int)


@dataclass(frozen=True)
class Delivery:
    """What one import brought."""

    source: Source
    batch: Batch
    rows: pd.DataFrame  # every reading that passed the gate, with its point's id
    fresh: pd.DataFrame  # the point's id and the time of those that were added or corrected
    repeats: bool  # whether it repeats stored readings, as a later copy of a book does
    has_new_points: bool = False

    @property
    def book(self) -> list[int]:
        """The point and time of its first reading, and the time of its last."""
        if self.rows.empty:
            return []
        first = self.rows.loc[self.rows["time_s"].idxmin()]
        return [int(first["point_id"]), int(first["time_s"]), int(self.rows["time_s"].max())]

    def settles(self, row: Row[Any]) -> bool:
        """Return whether an entry's readings have arrived."""
        awaited, is_namesake = Awaited.of(row), row.file_name == self.source.file_name
        if row.awaited is None:  # from a release that did not record it
            return is_namesake and self.repeats
        is_telling = len(awaited.numbers) >= TELLING_NUMBERS or (
            (is_namesake or self.source.is_typed) and not self._fresh_sizes.isdisjoint(awaited.numbers)
        )
        return (
            (bool(awaited.digest) and awaited.digest == self.source.digest)
            or (bool(awaited.readings) and all(map(self._has_stored, awaited.readings)))
            or (is_namesake and self._is_later_copy(awaited))
            or (is_telling and self._has(awaited.numbers))
        )

    def _is_later_copy(self, awaited: Awaited) -> bool:
        """Yesterday's copy of a book lacks today's fault too, and must not settle it."""
        if not awaited.book or self.source.seen_before or self.rows.empty:
            return False
        point_id, first_s, last_s = awaited.book[0], awaited.book[1], awaited.book[-1]
        times_s = self.rows["time_s"].to_numpy()
        is_same_book = ((self.rows["point_id"].to_numpy() == point_id) & (times_s == first_s)).any()
        return bool(
            is_same_book and times_s.max() >= max([last_s, *(key[-1] + 1 for key in awaited.readings)])
        )

    def _has_stored(self, key: ReadingKey) -> bool:
        drive, section, point, time_s = key
        least_s, most_s = TYPED_S if self.source.is_typed else (-SAME_SURVEY_S, SAME_SURVEY_S)
        return any(
            (not (drive and own_drive) or name_key(drive) == own_drive)
            and ((times_s >= time_s + least_s) & (times_s <= time_s + most_s)).any()
            for own_drive, times_s in self._fresh_times_s.get((section_key(section), name_key(point)), ())
        )

    @cached_property
    def _fresh_rows(self) -> pd.DataFrame:
        return self.rows.merge(self.fresh)

    @cached_property
    def _fresh_sizes(self) -> set[float]:
        return set(self._fresh_rows["raw_value"].abs())

    @cached_property
    def _fresh_times_s(self) -> dict[tuple[str, str], list[tuple[str, np.ndarray]]]:
        """By section and point: each drive, with the times of its new and corrected readings."""
        found = defaultdict(list)
        for (drive, section, point), times_s in self._fresh_rows.groupby(KEY_COLUMNS[:3])["time_s"]:
            found[section_key(section), name_key(point)].append((name_key(drive), times_s.to_numpy()))
        return found

    @cached_property
    def _sizes(self) -> list[np.ndarray]:
        grids = [sheet.cells[-SEARCHED_ROWS:] for sheet in self.batch.sheets]
        sizes = [np.abs(loose_numbers(grid.ravel())).reshape(grid.shape) for grid in grids]
        by_point = self.rows.tail(SEARCHED_ROWS).sort_values(["point_id", "time_s"])["raw_value"].abs()
        columns = [by_point, *(part["chainage_m"] for part in self.batch.faces)]
        return [*sizes, *(column.to_numpy(float)[:, None] for column in columns)]

    def _has(self, numbers: Sequence[float]) -> bool:
        """Return whether the numbers follow one another down a column or along a row."""
        for grid in self._sizes:
            for row, column in np.argwhere(grid == numbers[0]):
                for line in (grid[row:, column], grid[row, column:]):
                    following = iter(line[line > 0][: 2 * len(numbers)].tolist())
                    if all(number in following for number in numbers):
                        return True
        return False


@dataclass(frozen=True)
class Opened:
    """What an import left open that nobody has been told of, and the files whose entries it settled."""

    held: list[Held]
    queries: list[Phrase]
    settled_names: set[str]


class _Earlier:
    """The stored entries that an import's own may repeat. They are known by their English."""

    def __init__(self, db: Connection, own: list[Held]) -> None:
        self._by_reason: dict[tuple[str, int, str, str], list[Row[Any]]] = defaultdict(list)
        self._by_opening: dict[tuple[str, int, str, str], list[Row[Any]]] = defaultdict(list)
        for row in held.with_reasons(db, list({str(one.reason) for one in own})):
            self._by_reason[row.sheet, row.row, row.reason, row.cells].append(row)
        # Formats before 0004 worded the remedy otherwise, but not the fault, which comes first.
        for row in held.in_english_only(db) if own else ():
            self._by_opening[row.sheet, row.row, _opening(row.reason), row.cells].append(row)

    def like(self, one: Held) -> list[Row[Any]]:
        """Return the entries, open or not, with the same place, fault and cells."""
        reason = str(one.reason)
        return [
            *self._by_reason.get((one.sheet, one.row, reason, one.cells), ()),
            *self._by_opening.get((one.sheet, one.row, _opening(reason), one.cells), ()),
        ]


def _opening(reason: str) -> str:
    """Return a reason up to its first remedy, with stored words spelled as they are now shown."""
    return (
        re.split(
            r"\. (?=If |Import |Answer |Choose |Give |Use |Record |For |Map |Unless |The correction )", reason
        )[0]
        .rstrip(".")
        .replace("_", " ")
    )


def record(db: Connection, delivery: Delivery, now_s: int) -> Opened:
    """Add an import's new entries, and settle the old ones that it makes good."""
    source, batch = delivery.source, delivery.batch
    queried = [Held("", 0, query, "") for query in batch.queries]
    earlier = _Earlier(db, [*batch.held, *queried])
    fresh, standing = [], set()
    for one in batch.held:
        found = earlier.like(one)
        same = [row.id for row in found if _is_same_fault(row, one, source.file_name)]
        standing.update(same)
        fresh += [one] * (not same)
    settled = [row for row in held.waiting(db) if row.id not in standing and delivery.settles(row)]
    held.resolve(db, [row.id for row in settled], now_s, source.import_id)
    # The same words about another section's file are another query.
    is_new_book = delivery.has_new_points and not delivery.repeats
    queries = [one.reason for one in queried if is_new_book or not earlier.like(one)]
    book = delivery.book if fresh else []
    entries = [
        _entry(
            "series" if one.is_series else "row", one, Awaited(source.digest, one.readings, one.numbers, book)
        )
        for one in fresh
    ]
    entries += [_entry("query", Held("", 0, query, ""), Awaited()) for query in queries]
    held.add(
        db, [entry | {"import_id": source.import_id, "file_name": source.file_name} for entry in entries]
    )
    return Opened(fresh, queries, {row.file_name for row in settled})


def _is_same_fault(row: Row[Any], one: Held, file_name: str) -> bool:
    """A book may be saved under a new name each day, and one name may serve each day's new sheet."""
    if row.awaited is None or not one.readings:
        return bool(row.file_name == file_name)
    return list(Awaited.of(row).readings) == list(one.readings)


def _entry(kind: held.Kind, one: Held, awaited: Awaited) -> dict[str, Any]:
    row = {"sheet": one.sheet, "row": one.row, "reason": str(one.reason), "cells": one.cells}
    return row | {"phrase": reason_json(one.reason), "kind": kind, "awaited": str(awaited)}


def raise_alerts(db: Connection, site: Site, file_name: str, opened: Opened, attendance: Attendance) -> None:
    """Tell of what is new. It is a warning where nobody would otherwise hear of a lost reading."""
    has_series = any(one.is_series for one in opened.held)
    is_unheard = attendance == Attendance.NOBODY or (attendance == Attendance.SCRIPT and has_series)
    clear_settled(db, site, opened.settled_names - {file_name})
    if opened.held or (opened.queries and attendance != Attendance.PERSON):
        entries = [row for row in held.unresolved(db) if row.file_name == file_name]
        flag_within(
            db, site, "import", file_name, Level.WARNING if is_unheard else Level.WATCH, _why(entries)
        )
    else:
        clear_settled(db, site, opened.settled_names & {file_name})


def clear_settled(db: Connection, site: Site, file_names: Iterable[str]) -> None:
    """Clear the alert of each of these files that has nothing open any more, and reword the others."""
    if not (names := set(file_names)):
        return
    entries, alerted = held.unresolved(db), {row.subject for row in alerts.open_alerts(db)}
    for name in sorted(names & alerted):
        if own := [row for row in entries if row.file_name == name]:
            flag_within(db, site, "import", name, Level.WATCH, _why(own))  # its level never falls
        else:
            flag_within(
                db, site, "import", name, Level.NORMAL, say("Nothing of this file is waiting any more.")
            )


def reopen(db: Connection, site: Site, import_id: int) -> None:
    """Open again the entries that an undone import had settled, with their alerts."""
    names, entries = held.reopen(db, import_id), held.unresolved(db)
    for name in sorted(names):
        if own := [row for row in entries if row.file_name == name]:
            flag_within(db, site, "import", name, Level.WATCH, _why(own))


def _why(entries: list[Row[Any]]) -> Phrase:
    """Return an alert's reason: what the latest import with a fault left out, and the latest queries."""
    queries = joined(map(reason_of, [row for row in entries if row.kind == "query"][-TOLD_QUERIES:]), " ")
    if not (faults := [row for row in entries if row.kind != "query"]):
        return say("{note}", note=queries)
    latest = [row for row in faults if row.import_id == faults[-1].import_id]
    first = next((row for row in latest if row.kind != "row"), latest[0])
    told = located(reason_of(first), first.sheet, first.row)
    if queries:
        told = say("{fault} Also: {queries}", queries=queries, fault=told)
    if first.kind == "file":
        return say("The file was refused. {cause}", cause=told)
    if first.kind == "series":
        return say("Part of the file was not stored: {first}", first=told)
    return say("{count} rows were not stored. The first: {first}", count=len(latest), first=told)


def record_refusal(workspace: Workspace, name: str, error: InputError) -> None:
    """Raise the alert for a file that nobody saw being refused, and record what it awaits."""
    cause = error.phrase
    digest, faults = (error.digest, error.faults) if isinstance(error, RefusedFileError) else ("", [])
    readings = [key for fault in faults for key in fault.readings][-MOST_AWAITED:]
    numbers = max((fault.numbers for fault in faults), key=len, default=())
    with workspace.database.writing() as db:
        reason = say("The file was refused. {cause}", cause=cause)
        flag_within(db, workspace.site, "import", name, Level.WARNING, reason)
        # Of a file that could not even be opened, all that is known is the book that had its name.
        book = () if readings or numbers else provenance.first_reading_of(db, name)
        entry = _entry("file", Held("", 0, cause, ""), Awaited(digest, readings, numbers, book))
        same = [
            row.id for row in held.waiting(db) if (row.file_name, row.awaited) == (name, entry["awaited"])
        ]
        held.resolve(db, same, clock.now_s())
        held.add(db, [entry | {"import_id": None, "file_name": name}])
