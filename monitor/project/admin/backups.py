"""Back up and restore a project, and move it to PostgreSQL.

A backup is a zip of site.toml and the database as SQLite, whichever database the project uses.
"""

import shutil
import tempfile
import zipfile
import zlib
from pathlib import Path

from monitor import clock
from monitor.errors import InputError, MonitorError
from monitor.phrases import say
from monitor.project.workspace import DATABASE, Workspace, unopened_workspace
from monitor.store import audit, copying
from monitor.store.database import Database
from monitor.store.migrate import migrate, snapshot_to

RESTORE_WAIT_S = 60  # for a cycle that is using the database


def backups_in(folder: Path) -> list[Path]:
    """Return the backups in a folder, oldest first."""
    return sorted(folder.glob("backup-*.zip"))


def back_up(workspace: Workspace, output: Path | None = None) -> Path:
    """Write a backup, and return its path. Without `output`, the oldest ones beyond `backups_kept` go.

    The imported files never change, so they are copied once, to originals/ beside the backup.
    """
    path = output or workspace.backup_folder / f"backup-{_timestamp(workspace)}.zip"
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
        database_copy, unfinished = Path(scratch, DATABASE), Path(scratch, "zip")
        snapshot_to(workspace.database, database_copy)
        if faults := copying.find_damage(Database(database_copy)):
            raise MonitorError(
                say(
                    "No backup was made, as the database is damaged: {cause}. Restore an earlier one.",
                    cause=faults[0],
                )
            )
        with zipfile.ZipFile(unfinished, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
            archive.write(database_copy, DATABASE)
            archive.write(workspace.folder / "site.toml", "site.toml")
        _copy_new_files(workspace.folder / "originals", path.parent / "originals")
        unfinished.replace(path)
    if output is None and (count := workspace.site.schedule.backups_kept):
        for old_backup in backups_in(path.parent)[:-count]:
            old_backup.unlink()
    return path


def _timestamp(workspace: Workspace) -> str:
    return f"{clock.local(clock.now_s(), workspace.zone):%Y%m%d-%H%M%S}"


def _copy_new_files(source: Path, target: Path) -> None:
    """Copy the files that the target folder lacks. Each appears whole or not at all."""
    for path in source.glob("*"):
        if not (target / path.name).exists():
            target.mkdir(exist_ok=True)
            Path(shutil.copyfile(path, target / f"{path.name}.partial")).replace(target / path.name)


def restore(folder: Path, backup: Path, author: str) -> Path | None:
    """Replace a project's database with a backup's. Return where the replaced one was put, if there was one.

    It works on a damaged project, and in an empty folder. An existing site.toml is kept.
    """
    folder.mkdir(parents=True, exist_ok=True)
    has_settings = (folder / "site.toml").exists()
    with tempfile.TemporaryDirectory(dir=folder) as scratch:
        restored = _unpack(backup, Path(scratch), has_settings)
        with restored.writing() as db:
            audit.record(db, clock.now_s(), author, "restore", backup.name, "")
        if not has_settings:
            shutil.copyfile(Path(scratch, "site.toml"), folder / "site.toml")
        workspace = unopened_workspace(folder)
        replaced_path = workspace.subfolder("backups") / f"before-restore-{_timestamp(workspace)}.db"
        with workspace.job_lock("cycle", RESTORE_WAIT_S):
            _replace_database(workspace, restored, replaced_path)
    _copy_new_files(backup.parent / "originals", folder / "originals")
    return replaced_path if replaced_path.exists() else None


def _unpack(backup: Path, scratch: Path, has_settings: bool) -> Database:
    """Unpack a backup into a scratch folder, and return its database, upgraded and checked.

    A project that has its settings may also be given a bare database, as a restore or an upgrade puts aside.
    """
    try:
        if backup.suffix == ".db" and has_settings:
            shutil.copyfile(backup, scratch / DATABASE)
            if not (scratch / DATABASE).stat().st_size:  # SQLite would take it for a new, empty database
                raise EOFError
        else:
            with zipfile.ZipFile(backup) as archive:
                archive.extractall(scratch, [DATABASE, "site.toml"])
    except (zipfile.BadZipFile, zlib.error, KeyError, EOFError, FileNotFoundError):
        raise InputError(
            say(
                "{path} is missing, damaged or no backup of a project. Nothing was changed.", path=str(backup)
            )
        ) from None
    database = Database(scratch / DATABASE)
    migrate(database, scratch)
    if faults := copying.find_damage(database):
        raise InputError(
            say("{path} is damaged: {cause}. Nothing was changed.", path=str(backup), cause=faults[0])
        )
    return database


def _replace_database(workspace: Workspace, restored: Database, replaced_path: Path) -> None:
    """Move the project's database to `replaced_path`, and put the restored one in its place."""
    current = workspace.database
    if current.file is None:  # PostgreSQL
        migrate(current, replaced_path.parent)
        snapshot_to(current, replaced_path)
        copying.copy_rows(restored, current)
        return
    # A journal left beside the new file would be played back into it.
    for ending in ("", "-journal"):
        if (path := current.file.with_name(current.file.name + ending)).exists():
            path.replace(replaced_path.with_name(replaced_path.name + ending))
    assert restored.file is not None
    restored.file.replace(current.file)


def copy_to_postgresql(folder: Path) -> int:
    """Copy the folder's SQLite file to the empty database that site.toml names. Return the count of rows."""
    target, source = unopened_workspace(folder).database, folder / DATABASE
    if target.file is not None:
        raise InputError(
            say("site.toml names no PostgreSQL database.").with_hint(
                say("Add [database] with its url first.")
            )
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
