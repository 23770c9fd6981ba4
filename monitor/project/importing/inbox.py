"""Take the files that people drop in inbox/."""

import logging
import time
from pathlib import Path

from monitor import clock
from monitor.errors import InputError, MonitorError
from monitor.phrases import say
from monitor.project.importing.paths import files_in, is_data
from monitor.project.importing.summary import ImportSummary
from monitor.project.responding import flag
from monitor.project.workspace import Workspace
from monitor.store import marks
from monitor.terms import Level

log = logging.getLogger(__name__)

STILL_S = 1.0  # a file that changes within this time is still being written
PATIENCE_S = 60  # an unreadable file this young may be a stalled copy, and is tried again
BUSY_ALERT_S = 3600


def arrivals(workspace: Workspace) -> dict[Path, tuple[int, float]]:
    """Each file's size and time of change."""
    entries = [
        path for path in workspace.subfolder("inbox").iterdir() if path.name not in ("imported", "refused")
    ]
    return {
        file: _stamp(file)
        for path in entries
        for file in (files_in(path) if path.is_dir() else filter(is_data, [path]))
    }


def waiting(workspace: Workspace) -> list[Path]:
    """Oldest first, so that a later file corrects an earlier one."""
    stamps = arrivals(workspace)
    if any(abs(time.time() - changed) < 30 for _, changed in stamps.values()):
        time.sleep(STILL_S)
    return sorted(
        (path for path in stamps if _stamp(path) == stamps[path] != (0, 0)),
        key=lambda path: (stamps[path][1], path.name),
    )


def _stamp(path: Path) -> tuple[int, float]:
    try:
        status = path.stat()
    except OSError:
        return 0, 0
    return status.st_size, max(status.st_mtime, status.st_ctime)


def take_inbox(workspace: Workspace, patient: bool = False) -> list[str]:
    """Returns what there is to tell about each file. A `patient` caller will be back soon."""
    return [told for path in waiting(workspace) if (told := _take(workspace, path, patient))]


def _take(workspace: Workspace, path: Path, patient: bool) -> str | None:
    from monitor.project.importing.files import import_file  # brings pandas, which most cycles do not need

    stamp = _stamp(path)
    try:
        path.open("rb").close()
    except OSError as error:  # on Windows, a file that is open or still being copied
        if time.time() - stamp[1] > BUSY_ALERT_S:
            flag(
                workspace,
                "import",
                path.name,
                Level.WARNING,
                say("The file cannot be opened: {cause}", cause=str(error.strerror)),
            )
        return f"{path.name}: {error.strerror}. It will be tried again."
    mark, version = f"inbox {path.name}", hash(stamp)
    with workspace.database.reading() as db:
        taken = marks.get(db, mark) == version
    if taken:  # it could not be moved, being open in Excel
        _move(workspace, path, "imported")
        return None
    try:
        summary = import_file(workspace, path, "inbox")
    except InputError as error:
        if _stamp(path) != stamp or (patient and time.time() - stamp[1] < PATIENCE_S):
            return None
        return _refuse(workspace, path, str(error))
    except MonitorError:
        raise  # the database's fault, not the file's: it stays where it is
    except Exception as error:
        log.exception("Reading %s failed", path)
        return _refuse(workspace, path, f"{path.name}: reading it failed ({type(error).__name__}: {error}).")
    flag_import(workspace, summary)
    if _stamp(path) == stamp and not _move(workspace, path, "imported"):
        with workspace.database.writing() as db:
            marks.put(db, mark, version)
    return str(summary)


def _refuse(workspace: Workspace, path: Path, cause: str) -> str:
    # The alert comes first: were we killed in between, the file would be tried again and not forgotten.
    flag_refusal(workspace, path.name, cause)
    if moved := _move(workspace, path, "refused"):
        moved.with_name(f"{moved.name}.reason.txt").write_text(cause + "\n", encoding="utf-8")
    return cause


def flag_refusal(workspace: Workspace, name: str, cause: str) -> None:
    flag(workspace, "import", name, Level.WARNING, say("The file was refused. {cause}", cause=cause))


def flag_import(workspace: Workspace, summary: ImportSummary, attended: bool = False) -> None:
    """Tell of held rows; and, where nobody reads the summary, of what else may hide a movement."""
    unread = [] if attended else summary.gaps
    if summary.newly_held:
        reason = say(
            "{count} rows were not stored. The first: {first}",
            count=summary.newly_held,
            first=summary.held[0],
        )
        flag(workspace, "import", summary.file_name, Level.WATCH, reason)
    elif unread:
        flag(workspace, "import", summary.file_name, Level.WATCH, say("{note}", note=unread[0]))
    elif not summary.held:
        flag(workspace, "import", summary.file_name, Level.NORMAL, say("The file has now been imported."))


def _move(workspace: Workspace, path: Path, folder: str) -> Path | None:
    """Into a folder for the moment, under its own name, so that it can be dropped in again as it is."""
    stamp = f"{clock.local(clock.now_s(), workspace.zone):%Y%m%d-%H%M%S}"
    targets = (workspace.folder / "inbox" / folder / f"{stamp}{'+' * n}" / path.name for n in range(100))
    target = next(target for target in targets if not target.exists())
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        return path.replace(target)
    except OSError as error:
        log.warning("%s stays in the inbox: %s", path, error)
        return None
