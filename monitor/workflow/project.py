"""A project is a folder: site.toml, the database, inbox/ and reports/."""

import getpass
import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from zoneinfo import ZoneInfo

from filelock import FileLock, Timeout

from monitor.errors import InputError, MonitorError
from monitor.resources import bundled
from monitor.settings.site import Site, load_site
from monitor.store.database import Database
from monitor.store.migrate import migrate


class BusyError(MonitorError):
    """Another copy of the program is doing this job."""


@dataclass(frozen=True)
class Workspace:
    folder: Path
    site: Site
    database: Database

    @property
    def zone(self) -> ZoneInfo:
        return self.site.zone_info

    def subfolder(self, name: str) -> Path:
        path = self.folder / name
        path.mkdir(parents=True, exist_ok=True)
        return path

    @contextmanager
    def alone(self, job: str, wait_s: float = 0) -> Iterator[None]:
        """Keep other copies of the program out of one job. The system frees the lock if we are killed."""
        lock = FileLock(self.subfolder(".locks") / job)
        try:
            lock.acquire(timeout=wait_s)
        except Timeout:
            raise BusyError(f"Another copy of monitor is busy with the {job} in {self.folder}.") from None
        try:
            yield
        finally:
            lock.release()


def open_workspace(folder: Path) -> Workspace:
    if not (folder / "site.toml").is_file():
        raise InputError(
            f"{folder.resolve()} has no site.toml. Make a project with 'monitor init DIR', "
            "or name yours with 'monitor --project DIR ...'."
        )
    workspace = Workspace(folder, load_site(folder / "site.toml"), Database(folder / "monitor.db"))
    migrate(workspace.database, folder / "backups")
    workspace.subfolder("inbox")
    workspace.subfolder("reports")
    return workspace


def create_workspace(folder: Path, timezone: str | None = None, language: str = "en") -> Workspace:
    """The time zone defaults to this computer's."""
    from tzlocal import get_localzone_name

    from monitor.settings.toml import validated

    if (folder / "site.toml").exists():
        raise InputError(f"{folder} already has a site.toml. It was not touched.")
    try:
        timezone = timezone or get_localzone_name() or "UTC"
    except (KeyError, ValueError):
        timezone = "UTC"
    chosen = {"name": folder.resolve().name or "Tunnel", "timezone": timezone, "language": language}
    validated(Site, chosen, "init")
    text = (bundled("config") / "site.toml").read_text(encoding="utf-8")
    for key, value in chosen.items():
        line = next(line for line in text.splitlines() if line.startswith(f"{key} = "))
        text = text.replace(line, f"{key} = {json.dumps(value, ensure_ascii=False)}", 1)
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "site.toml").write_text(text, encoding="utf-8")
    return open_workspace(folder)


def current_user() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):
        return "unknown"


def write_whole(path: Path, content: bytes) -> None:
    """The file appears complete or not at all."""
    partial = path.with_name(path.name + ".partial")
    try:
        partial.write_bytes(content)
        partial.replace(path)
    except OSError as error:
        partial.unlink(missing_ok=True)
        hint = " If it is open in another program, close it." if isinstance(error, PermissionError) else ""
        raise MonitorError(f"{path} cannot be written: {error.strerror}.{hint}") from error
