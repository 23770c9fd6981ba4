"""A project is a folder: site.toml, the database, inbox/ and reports/."""

import getpass
import json
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from zoneinfo import ZoneInfo

from filelock import FileLock, Timeout

from monitor.errors import InputError, MonitorError
from monitor.locale.system_words import system_cause
from monitor.phrases import joined, say, term
from monitor.resources import bundled
from monitor.settings.site import Site, load_site
from monitor.store.copying import is_empty
from monitor.store.database import Database
from monitor.store.migrate import migrate

DATABASE = "monitor.db"


class BusyError(MonitorError):
    """Another copy of the program is doing this job."""


@dataclass(frozen=True)
class Workspace:
    """An open project: its folder, its settings and its database."""

    folder: Path
    site: Site
    database: Database

    @property
    def zone(self) -> ZoneInfo:
        """The site's time zone."""
        return self.site.zone_info

    @property
    def backup_folder(self) -> Path:
        """The folder that the settings name for backups."""
        return self.folder / self.site.schedule.backup_folder

    def subfolder(self, name: str) -> Path:
        """Return a folder inside the project, and make it if it is missing."""
        path = self.folder / name
        path.mkdir(parents=True, exist_ok=True)
        return path

    @contextmanager
    def job_lock(self, job: str, wait_s: float = 0) -> Iterator[None]:
        """Hold the lock of one job, or raise BusyError if another copy of the program keeps it.

        The system frees the lock if this process is killed.
        """
        lock, busy = (
            FileLock(self.subfolder(".locks") / job),
            say("Another copy of monitor is busy with the {job}.", job=term(job)),
        )
        try:
            lock.acquire(timeout=wait_s)
        except Timeout:
            raise BusyError(busy) from None
        try:
            with self.database.claim(job, wait_s) as is_claimed:
                if not is_claimed:
                    raise BusyError(busy)
                yield
        finally:
            lock.release()


def unopened_workspace(folder: Path) -> Workspace:
    """Return a project with its settings read, and its database not yet touched."""
    if not (folder / "site.toml").is_file():
        raise InputError(
            say("{folder} has no site.toml.", folder=str(folder.resolve())).with_hint(
                say("Make a project with 'monitor init DIR', or name yours with 'monitor --project DIR ...'.")
            )
        )
    site = load_site(folder / "site.toml")
    return Workspace(folder, site, Database(site.database.address() if site.database else folder / DATABASE))


def open_workspace(folder: Path) -> Workspace:
    """Return a project that is ready for use, with its database made or upgraded."""
    workspace = unopened_workspace(folder)
    # Starting afresh beside the real data would show a tunnel with no alerts.
    is_sqlite, file_exists = workspace.database.file is not None, (folder / DATABASE).exists()
    if is_sqlite and not file_exists and any((folder / "originals").glob("*")):
        raise MonitorError(
            say("{path} is missing.", path=str(folder / DATABASE)).with_hint(
                say("Use 'monitor restore', or move originals/ away to start afresh.")
            )
        )
    migrate(workspace.database, workspace.backup_folder)
    if (
        not is_sqlite
        and file_exists
        and is_empty(workspace.database)
        and not is_empty(Database(folder / DATABASE))
    ):
        raise InputError(
            say(
                "{database} is empty, and {file} is not.", database=workspace.database.label, file=DATABASE
            ).with_hint(say("Run 'monitor copy-to-postgresql'."))
        )
    workspace.subfolder("inbox")
    workspace.subfolder("reports")
    return workspace


def create_workspace(folder: Path, timezone: str | None = None, language: str = "en") -> Workspace:
    """Make a project with a commented site.toml, and open it. The time zone defaults to this computer's."""
    from tzlocal import get_localzone_name

    from monitor.settings.toml import validate_tables

    if (folder / "site.toml").exists():
        raise InputError(say("{folder} already has a site.toml. It was not touched.", folder=str(folder)))
    try:
        timezone = timezone or get_localzone_name() or "UTC"
    except (KeyError, ValueError):
        timezone = "UTC"
    chosen = {"name": folder.resolve().name or "Tunnel", "timezone": timezone, "language": language}
    validate_tables(Site, chosen, "init")
    text = (bundled("config") / "site.toml").read_text(encoding="utf-8")
    for key, value in chosen.items():
        line = next(line for line in text.splitlines() if line.startswith(f"{key} = "))
        text = text.replace(line, f"{key} = {json.dumps(value, ensure_ascii=False)}", 1)
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "site.toml").write_text(text, encoding="utf-8")
    return open_workspace(folder)


def current_user() -> str:
    """Return the login of whoever runs the program, for the log of changes."""
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):
        return "unknown"


def write_atomically(path: Path, content: bytes) -> None:
    """Write a file so that it appears complete or not at all."""
    partial = path.with_name(path.name + ".partial")
    try:
        partial.write_bytes(content)
        if path.exists():
            shutil.copymode(path, partial)
        partial.replace(path)
    except OSError as error:
        partial.unlink(missing_ok=True)
        sentences = [say("{path} cannot be written: {cause}.", path=str(path), cause=system_cause(error))]
        if isinstance(error, PermissionError):
            sentences.append(say("If it is open in another program, close it."))
        raise MonitorError(joined(sentences, " ")) from error
