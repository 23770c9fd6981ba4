"""Take the files that people drop in inbox/."""

import logging
import time
from pathlib import Path

from monitor import clock
from monitor.errors import InputError, MonitorError
from monitor.phrases import Phrase, say, verbatim
from monitor.project.cycle.responses import flag
from monitor.project.importing.paths import files_in, is_data, system_cause
from monitor.project.workspace import Workspace
from monitor.store import marks
from monitor.terms import Level

log = logging.getLogger(__name__)

STILL_S = 1.0  # a file that changes within this time is still being written
PATIENCE_S = 60  # an unreadable file this young may be a stalled copy, and is tried again
BUSY_ALERT_S = 3600
DONE_FOLDERS = ("imported", "held", "refused")


def arrivals(workspace: Workspace) -> dict[Path, tuple[int, float]]:
    """Each file's size and time of change."""
    entries = [path for path in workspace.subfolder("inbox").iterdir() if path.name not in DONE_FOLDERS]
    return {
        file: _stamp(file)
        for path in entries
        for file in (files_in(path) if path.is_dir() else filter(is_data, [path]))
    }


def waiting(workspace: Workspace) -> list[Path]:
    """Return the files in the order in which they were saved, so that a later one corrects an earlier one."""
    stamps = arrivals(workspace)
    if any(abs(time.time() - changed) < 30 for _, changed in stamps.values()):
        time.sleep(STILL_S)
    still = [path for path in stamps if _stamp(path) == stamps[path] != (0, 0)]
    return sorted(still, key=lambda path: (_saved_s(path), path.name))


def _saved_s(path: Path) -> float:
    """Copying keeps this time, though it renews the time of change."""
    try:
        return path.stat().st_mtime
    except OSError:
        return 0


def _stamp(path: Path) -> tuple[int, float]:
    try:
        status = path.stat()
    except OSError:
        return 0, 0
    return status.st_size, max(status.st_mtime, status.st_ctime)


def take_inbox(workspace: Workspace, patient: bool = False) -> list[Phrase]:
    """Return the lines that tell of each file. A `patient` caller will be back soon."""
    return [line for path in waiting(workspace) for line in _take(workspace, path, patient)]


def _take(workspace: Workspace, path: Path, patient: bool) -> list[Phrase]:
    # These bring pandas, which most cycles do not need.
    from monitor.project.importing.files import import_file
    from monitor.project.importing.holding import record_refusal
    from monitor.project.importing.options import Attendance, ImportOptions

    stamp, mark = _stamp(path), f"inbox {path.name}"
    if cause := _locked(workspace, path, stamp[1]):
        return [say("{name}: {cause}. It will be tried again.", cause=cause, name=path.name)]
    with workspace.database.reading() as db:
        taken = marks.get(db, mark) == hash(stamp)
    if taken:  # it could not be moved, being open in Excel
        _move(workspace, path, "imported")
        return []
    try:
        summary = import_file(workspace, path, "inbox", ImportOptions(attendance=Attendance.NOBODY))
    except InputError as error:
        if _stamp(path) != stamp or (patient and time.time() - stamp[1] < PATIENCE_S):
            return []
        # The alert comes first: were we killed in between, the file would be tried again and not forgotten.
        record_refusal(workspace, path.name, error)
        return _refuse(workspace, path, error.phrase)
    except MonitorError:
        raise  # the database's fault, not the file's: it stays where it is
    except Exception as error:
        log.exception("Reading %s failed", path)
        cause = say("{name}: reading it failed. The details are in the log.", name=path.name).hinted(
            verbatim(f"({type(error).__name__}: {error})")
        )
        record_refusal(workspace, path.name, InputError(cause))
        return _refuse(workspace, path, cause)
    if _stamp(path) == stamp:
        if not (moved := _move(workspace, path, "held" if summary.held else "imported")):
            with workspace.database.writing() as db:
                marks.put(db, mark, hash(stamp))
        elif summary.held:
            _explain(workspace, moved, summary.lines(most=None))
    return summary.lines()


def _locked(workspace: Workspace, path: Path, changed_s: float) -> Phrase:
    """Return why a file cannot be opened, or nothing. On Windows it may be in use, or still being copied."""
    subject = f"inbox/{path.name}"
    try:
        path.open("rb").close()
    except OSError as error:
        if time.time() - changed_s > BUSY_ALERT_S:
            reason = say("The file cannot be opened: {cause}", cause=system_cause(error))
            flag(workspace, "import", subject, Level.WARNING, reason)
        return system_cause(error)
    flag(workspace, "import", subject, Level.NORMAL, say("Nothing of this file is waiting any more."))
    return Phrase("")


def _refuse(workspace: Workspace, path: Path, cause: Phrase) -> list[Phrase]:
    _explain(workspace, _move(workspace, path, "refused"), [cause])
    return [cause]


def _explain(workspace: Workspace, moved: Path | None, lines: list[Phrase]) -> None:
    if moved:
        text = "".join(line.terminal_text(workspace.site.language) + "\n" for line in lines)
        moved.with_name(f"{moved.name}.reason.txt").write_text(text, encoding="utf-8")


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
