"""The register of issued reports, and whether the readings behind one have since changed."""

import zlib
from dataclasses import asdict, dataclass
from datetime import date, timedelta

import numpy as np

from monitor import clock
from monitor.chainage import name_key
from monitor.phrases import say
from monitor.project.workspace import Workspace
from monitor.store import reports
from monitor.store.places import Places
from monitor.store.series import load_series

_AUDIT_ACTION = say("issue report")
_HASH_MULTIPLIER = 6364136223846793005  # any large odd number would do, but digests are stored


@dataclass(frozen=True)
class Coverage:
    """A report's kind, period, drive and language. Only one number is issued for each."""

    kind: str
    first_day: date
    last_day: date
    drive: str  # empty for all
    language: str


@dataclass(frozen=True)
class IssuedReport:
    """One issue or revision of a numbered report."""

    coverage: Coverage
    serial: int  # counts the reports of its kind
    revision: int  # 0 for the first issue
    number: str  # as printed, such as JC-M-003
    time_s: int
    who: str
    reason: str  # for a revision
    conclusions: str
    recommendations: str
    readings_digest: str  # see `ReadingDigests`
    id: int = 0  # 0 until it is kept

    @property
    def number_and_revision(self) -> str:
        """Its number, as M-003 for a first issue and as M-003-r1 for a revision."""
        return f"{self.number}-r{self.revision}" if self.revision else self.number

    def file_name(self, suffix: str) -> str:
        """Return a name for its file that any operating system allows."""
        stem = "".join(letter if letter.isalnum() else "-" for letter in self.number_and_revision)
        return f"{stem}.{suffix}"


def list_issued_reports(workspace: Workspace) -> list[IssuedReport]:
    """Return every issue and revision, oldest first."""
    with workspace.database.reading() as db:
        rows = [row._asdict() for row in reports.issued(db)]
    issued = []
    for row in rows:
        first_day, last_day = (date.fromisoformat(row.pop(key)) for key in ("first_day", "last_day"))
        coverage = Coverage(row.pop("kind"), first_day, last_day, row.pop("drive"), row.pop("language"))
        issued.append(IssuedReport(coverage, **row))
    return issued


def add_issued_report(workspace: Workspace, report: IssuedReport, files: dict[str, bytes]) -> None:
    """Add a report and its files, given by their suffixes, to the register and to the audit log."""
    values = asdict(report)
    values |= {key: str(value) for key, value in values.pop("coverage").items()}
    del values["id"]
    with workspace.database.writing() as db:
        reports.add_issued(db, values, files)
        reports.record_without_new_cycle(
            db, report.time_s, report.who, _AUDIT_ACTION.template, report.number_and_revision, report.reason
        )


def issued_file(workspace: Workspace, report: IssuedReport, suffix: str) -> bytes:
    """Return a report's file, byte for byte as it was issued."""
    with workspace.database.reading() as db:
        return reports.issued_file(db, report.id, suffix)


class ReadingDigests:
    """Checksums of the readings that periods' tables rest on. One loading serves all periods.

    A period's digest is the sum of its readings' hashes. Issued reports store theirs, so a change to the
    arithmetic would mark every one of them as resting on changed readings.
    """

    def __init__(self, workspace: Workspace) -> None:
        self._zone = workspace.zone
        with workspace.database.reading() as db:
            places, series_by_point = Places(db), load_series(db, None)
        by_drive: dict[str, list[np.ndarray]] = {}
        for point_id, series in series_by_point.items():
            point = places.points[point_id]
            section = places.sections[point.section_id]
            time_s = series.time_s.astype(np.int64)
            next_time_s = np.append(time_s[1:], np.iinfo(np.int64).max)
            value_um = np.round(1000 * series.value_mm).astype(np.int64)
            name_hash = zlib.crc32(f"{section.name} {point.name}".encode())
            hashes = _hash_integers(_hash_integers(time_s + (name_hash << 30)) + value_um)
            by_drive.setdefault(name_key(section.drive), []).append(np.stack([time_s, next_time_s, hashes]))
        self._by_drive = {drive: np.hstack(parts) for drive, parts in by_drive.items()}

    def digest_of(self, coverage: Coverage) -> str:
        """Return the checksum of a period's readings, with each point's last one before it."""
        start_s = clock.day_start_s(coverage.first_day, self._zone)
        end_s = clock.day_start_s(coverage.last_day + timedelta(days=1), self._zone)
        total = sum(
            int(hashes[(time_s < end_s) & (next_time_s >= start_s)].sum())
            for drive, (time_s, next_time_s, hashes) in self._by_drive.items()
            if name_key(coverage.drive) in ("", drive)
        )
        return f"{total % 2**64:016x}"


def _hash_integers(values: np.ndarray) -> np.ndarray:
    """Return a xorshift-multiply hash of each value, so that changes do not cancel in a sum of them."""
    for _ in range(2):
        values = (values ^ (values >> 31)) * _HASH_MULTIPLIER  # overflow wraps round
    return values
