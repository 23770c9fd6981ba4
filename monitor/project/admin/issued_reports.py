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

ACTION = say("issue report")  # in the audit log


@dataclass(frozen=True)
class Coverage:
    """What a report is of. Only one number is issued for each."""

    kind: str
    first_day: date
    last_day: date
    drive: str  # empty for all
    language: str


@dataclass(frozen=True)
class IssuedReport:
    """One issue or revision of a numbered report."""

    coverage: Coverage
    serial: int
    revision: int  # 0 for the first issue
    number: str
    time_s: int
    who: str
    reason: str
    conclusions: str
    recommendations: str
    readings_digest: str
    id: int = 0  # 0 until it is kept

    def file_name(self, suffix: str) -> str:
        """Return a name that any system allows."""
        safe = "".join(letter if letter.isalnum() else "-" for letter in self.number)
        return safe + f"-r{self.revision}" * bool(self.revision) + f".{suffix}"


def register(workspace: Workspace) -> list[IssuedReport]:
    """Return every issue and revision, oldest first."""
    with workspace.database.reading() as db:
        rows = [row._asdict() for row in reports.issued(db)]
    found = []
    for row in rows:
        days = (date.fromisoformat(row.pop(end)) for end in ("first_day", "last_day"))
        coverage = Coverage(row.pop("kind"), next(days), next(days), row.pop("drive"), row.pop("language"))
        found.append(IssuedReport(coverage, **row))
    return found


def keep(workspace: Workspace, report: IssuedReport, files: dict[str, bytes]) -> None:
    """Add a report and its files to the register, and to the audit log."""
    values = asdict(report)
    values |= {key: str(value) for key, value in values.pop("coverage").items()}
    del values["id"]
    subject = report.number + f"-r{report.revision}" * bool(report.revision)
    with workspace.database.writing() as db:
        reports.add_issued(db, values, files)
        reports.log(db, report.time_s, report.who, ACTION.template, subject, report.reason)


def issued_file(workspace: Workspace, report: IssuedReport, suffix: str) -> bytes:
    """Return a report's file, byte for byte as it was issued."""
    with workspace.database.reading() as db:
        return reports.issued_file(db, report.id, suffix)


class ReadingDigests:
    """A checksum of the readings that a period's tables rest on. One loading serves all periods."""

    def __init__(self, workspace: Workspace) -> None:
        self._zone = workspace.zone
        with workspace.database.reading() as db:
            places, stored = Places(db), load_series(db, None)
        by_drive: dict[str, list[np.ndarray]] = {}
        for point_id, series in stored.items():
            point = places.points[point_id]
            section = places.sections[point.section_id]
            time_s, microns = (
                series.time_s.astype(np.int64),
                np.round(1000 * series.value_mm).astype(np.int64),
            )
            checksum = _mixed(
                _mixed(time_s + (zlib.crc32(f"{section.name} {point.name}".encode()) << 30)) + microns
            )
            next_s = np.append(time_s[1:], np.iinfo(np.int64).max)
            by_drive.setdefault(name_key(section.drive), []).append(np.stack([time_s, next_s, checksum]))
        self._by_drive = {drive: np.hstack(parts) for drive, parts in by_drive.items()}

    def of(self, coverage: Coverage) -> str:
        """Return the checksum of a period's readings, with each point's last one before it."""
        start_s = clock.day_start_s(coverage.first_day, self._zone)
        end_s = clock.day_start_s(coverage.last_day + timedelta(days=1), self._zone)
        total = sum(
            int(checksum[(time_s < end_s) & (next_s >= start_s)].sum())
            for drive, (time_s, next_s, checksum) in self._by_drive.items()
            if name_key(coverage.drive) in ("", drive)
        )
        return f"{total % 2**64:016x}"


def _mixed(values: np.ndarray) -> np.ndarray:
    """Scatter the bits of whole numbers, so that no two changes cancel in a sum. Overflow wraps round."""
    for _ in range(2):
        values = (values ^ (values >> 31)) * 6364136223846793005
    return values
