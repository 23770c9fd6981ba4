"""Backups. Each is a zip of site.toml and the database as SQLite, whichever database the project uses."""

import shutil
import tempfile
import zipfile
import zlib
from pathlib import Path

from monitor import clock
from monitor.errors import InputError, MonitorError
from monitor.phrases import say
from monitor.project.workspace import DATABASE, Workspace, unopened
from monitor.store import audit, copying
from monitor.store.database import Database
from monitor.store.migrate import migrate, snapshot_to


def backups_in(folder: Path) -> list[Path]:
    """Oldest first."""
    return sorted(folder.glob("backup-*.zip"))


def back_up(workspace: Workspace, output: Path | None = None) -> Path:
    """The imported files never change, so they are copied once, to originals/ beside the backup."""
    path = (
        output
        or workspace.backup_folder / f"backup-{clock.local(clock.now_s(), workspace.zone):%Y%m%d-%H%M%S}.zip"
    )
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
        snapshot_to(workspace.database, copy := Path(scratch, DATABASE))
        if faults := copying.damage(Database(copy)):
            raise MonitorError(
                say(
                    "No backup was made, as the database is damaged: {cause}. Restore an earlier one.",
                    cause=faults[0],
                )
            )
        with zipfile.ZipFile(
            partial := Path(scratch, "zip"), "w", zipfile.ZIP_DEFLATED, strict_timestamps=False
        ) as archive:
            archive.write(copy, DATABASE)
            archive.write(workspace.folder / "site.toml", "site.toml")
        _mirror(workspace.folder / "originals", path.parent / "originals")
        partial.replace(path)
    if output is None and (kept := workspace.site.schedule.backups_kept):
        for old in backups_in(path.parent)[:-kept]:
            old.unlink()
    return path


def _mirror(source: Path, target: Path) -> None:
    for path in source.glob("*"):
        if not (target / path.name).exists():
            target.mkdir(exist_ok=True)
            Path(shutil.copyfile(path, target / f"{path.name}.partial")).replace(target / path.name)


def restore(folder: Path, backup: Path, who: str) -> Path | None:
    """Works on a damaged project, and in an empty folder. Returns where the replaced database was put."""
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder) as scratch:
        try:
            if (
                backup.suffix == ".db" and (folder / "site.toml").exists()
            ):  # put aside by a restore or an upgrade
                shutil.copyfile(backup, Path(scratch, DATABASE))
                if not Path(scratch, DATABASE).stat().st_size:
                    raise EOFError
            else:
                with zipfile.ZipFile(backup) as archive:
                    archive.extractall(scratch, [DATABASE, "site.toml"])
        except (zipfile.BadZipFile, zlib.error, KeyError, EOFError, FileNotFoundError):
            raise InputError(
                say(
                    "{path} is missing, damaged or no backup of a project. Nothing was changed.",
                    path=str(backup),
                )
            ) from None
        saved = Database(Path(scratch, DATABASE))
        migrate(saved, Path(scratch))
        if faults := copying.damage(saved):
            raise InputError(
                say("{path} is damaged: {cause}. Nothing was changed.", path=str(backup), cause=faults[0])
            )
        with saved.writing() as db:
            audit.record(db, clock.now_s(), who, "restore", backup.name, "")
        if not (folder / "site.toml").exists():
            shutil.copyfile(Path(scratch, "site.toml"), folder / "site.toml")
        workspace = unopened(folder)
        aside = (
            workspace.subfolder("backups")
            / f"before-restore-{clock.local(clock.now_s(), workspace.zone):%Y%m%d-%H%M%S}.db"
        )
        with workspace.alone("cycle", 60):
            _replace(workspace, saved, aside)
    _mirror(backup.parent / "originals", folder / "originals")
    return aside if aside.exists() else None


def _replace(workspace: Workspace, saved: Database, aside: Path) -> None:
    current = workspace.database
    if current.file is None:
        migrate(current, aside.parent)
        snapshot_to(current, aside)
        copying.copy_rows(saved, current)
        return
    # A journal left beside the new file would be played back into it.
    for ending in ("", "-journal"):
        if (path := current.file.with_name(current.file.name + ending)).exists():
            path.replace(aside.with_name(aside.name + ending))
    assert saved.file is not None
    saved.file.replace(current.file)


def copy_to_postgresql(folder: Path) -> int:
    """From the folder's SQLite file to the empty database that site.toml names. Returns the rows copied."""
    target, source = unopened(folder).database, folder / DATABASE
    if target.file is not None:
        raise InputError(
            say("site.toml names no PostgreSQL database.").hinted(say("Add [database] with its url first."))
        )
    if not source.is_file():
        raise InputError(say("There is no {path} to copy.", path=str(source)))
    for database in (Database(source), target):
        migrate(database, folder / "backups")
    if not copying.is_empty(target):
        raise InputError(
            say("{database} already holds a project. It was not touched.", database=target.label)
        )
    count = copying.copy_rows(Database(source), target)
    source.replace(source.with_name(f"{DATABASE}.copied"))
    return count
