"""Import the files that people drop in inbox/, and move each to a folder that shows its outcome."""

import logging
import time
from pathlib import Path
from typing import NamedTuple

from monitor import clock
from monitor.errors import InputError, MonitorError
from monitor.locale.system_words import system_cause
from monitor.phrases import Phrase, say, verbatim
from monitor.project.cycle.responses import set_operational_alert
from monitor.project.importing.paths import data_files_at
from monitor.project.workspace import Workspace
from monitor.store import checkpoints
from monitor.terms import Level

log = logging.getLogger(__name__)

STILL_S = 1.0  # a file that changes within this time is still being written
RECENT_S = 30  # an older file is taken to be complete, without waiting to see whether it changes
STALLED_COPY_S = 60  # an unreadable file this young may be a stalled copy, and is tried again
LONGEST_COPY_S = 300  # a file that stays unreadable for longer is no copy, however often it is rewritten
LOCKED_ALERT_S = 3600  # a file may be open in Excel for a while; after this, its readings are being missed
DONE_FOLDERS = ("imported", "held", "refused")  # in inbox/; each file is moved to one of them
MOST_SAME_NAME_MOVES = 100  # within one second
_UNREADABLE_SINCE = "unreadable in inbox: "  # with a file's name, it names a checkpoint


class FileStamp(NamedTuple):
    """What shows that a file has changed."""

    size_bytes: int
    changed_s: float


_MISSING = FileStamp(0, 0)


def inbox_stamps(workspace: Workspace) -> dict[Path, FileStamp]:
    """Return the stamp of each file that is waiting in the inbox."""
    entries = [path for path in workspace.subfolder("inbox").iterdir() if path.name not in DONE_FOLDERS]
    return {file: _stamp(file) for path in entries for file in data_files_at(path)}


def complete_files(workspace: Workspace) -> list[Path]:
    """Return the complete files in the order in which they were saved, so that a later one corrects."""
    stamps = inbox_stamps(workspace)
    if any(abs(time.time() - stamp.changed_s) < RECENT_S for stamp in stamps.values()):
        time.sleep(STILL_S)
    unchanged = [path for path in stamps if _stamp(path) == stamps[path] != _MISSING]
    return sorted(unchanged, key=lambda path: (_saved_s(path), path.name))


def _saved_s(path: Path) -> float:
    """Return when a file was last saved. Copying keeps this time, though it renews the time of change."""
    try:
        return path.stat().st_mtime
    except OSError:
        return 0


def _stamp(path: Path) -> FileStamp:
    try:
        status = path.stat()
    except OSError:
        return _MISSING
    return FileStamp(status.st_size, max(status.st_mtime, status.st_ctime))


def import_inbox(workspace: Workspace, will_run_again: bool = False) -> list[Phrase]:
    """Import each waiting file, move it to the folder for its outcome, and return the lines of the summaries.

    With `will_run_again`, a new file that cannot be read is left for the next call.
    """
    lines = [
        line
        for path in complete_files(workspace)
        for line in _import_and_move(workspace, path, will_run_again)
    ]
    _forget_files_that_have_left(workspace)
    return lines


def _import_and_move(workspace: Workspace, path: Path, will_run_again: bool) -> list[Phrase]:
    """Return the lines to show for one file. There are none if it is left for the next time."""
    # These bring pandas, which most cycles do not need.
    from monitor.project.importing.files import import_file
    from monitor.project.importing.holding import record_refusal
    from monitor.project.importing.options import Audience, ImportOptions

    stamp, checkpoint = _stamp(path), f"inbox {path.name}"
    if cause := _check_lock(workspace, path, stamp.changed_s):
        return [say("{name}: {cause}. It will be tried again.", cause=cause, name=path.name)]
    with workspace.database.reading() as db:
        was_imported = checkpoints.get(db, checkpoint) == hash(stamp)
    if was_imported:  # but it could not be moved then, being open in Excel
        _move(workspace, path, "imported")
        return []
    options = ImportOptions(audience=Audience.NOBODY, may_be_unfinished=True)
    try:
        summary = import_file(workspace, path, "inbox", options)
    except InputError as error:
        if _stamp(path) != stamp or (will_run_again and _may_be_copying(workspace, path, stamp)):
            return []
        # The alert comes first: were we killed in between, the file would be tried again and not forgotten.
        record_refusal(workspace, path.name, error)
        return _move_to_refused(workspace, path, error.phrase)
    except MonitorError:
        raise  # the database's fault, not the file's: it stays where it is
    except Exception as error:
        log.exception("Reading %s failed", path)
        cause = say("{name}: reading it failed. The details are in the log.", name=path.name).with_hint(
            verbatim(f"({type(error).__name__}: {error})")
        )
        record_refusal(workspace, path.name, InputError(cause))
        return _move_to_refused(workspace, path, cause)
    if _stamp(path) == stamp:  # a file that has changed meanwhile stays, and is imported again
        if not (moved := _move(workspace, path, "held" if summary.held else "imported")):
            with workspace.database.writing() as db:
                checkpoints.put(db, checkpoint, hash(stamp))
        elif summary.held:
            _write_reason(workspace, moved, summary.lines(most=None))
    return summary.lines()


def _may_be_copying(workspace: Workspace, path: Path, stamp: FileStamp) -> bool:
    """Return whether an unreadable file may be an unfinished copy, and note when it was first unreadable."""
    now_s = time.time()
    if now_s - stamp.changed_s >= STALLED_COPY_S:
        return False
    with workspace.database.writing() as db:
        if not (since_s := checkpoints.get(db, _UNREADABLE_SINCE + path.name)):
            checkpoints.put(db, _UNREADABLE_SINCE + path.name, since_s := int(now_s))
    return now_s - since_s < LONGEST_COPY_S


def _forget_files_that_have_left(workspace: Workspace) -> None:
    """Forget since when they were unreadable, so that the next file of each name gets the whole wait."""
    with workspace.database.reading() as db:
        noted = checkpoints.names_starting_with(db, _UNREADABLE_SINCE)
    if noted and (left := noted - {_UNREADABLE_SINCE + path.name for path in inbox_stamps(workspace)}):
        with workspace.database.writing() as db:
            checkpoints.remove(db, left)


def _check_lock(workspace: Workspace, path: Path, changed_s: float) -> Phrase:
    """Return why a file cannot be opened, or an empty phrase, and raise or clear the alert about that.

    On Windows a file may be in use, or still being copied.
    """
    subject = f"inbox/{path.name}"
    try:
        path.open("rb").close()
    except OSError as error:
        if time.time() - changed_s > LOCKED_ALERT_S:
            reason = say("The file cannot be opened: {cause}", cause=system_cause(error))
            set_operational_alert(workspace, "import", subject, Level.WARNING, reason)
        return system_cause(error)
    set_operational_alert(
        workspace, "import", subject, Level.NORMAL, say("Nothing of this file is waiting any more.")
    )
    return Phrase("")


def _move_to_refused(workspace: Workspace, path: Path, cause: Phrase) -> list[Phrase]:
    _write_reason(workspace, _move(workspace, path, "refused"), [cause])
    return [cause]


def _write_reason(workspace: Workspace, moved: Path | None, lines: list[Phrase]) -> None:
    """Write the lines in a text file beside a file that was moved, in the site's language."""
    if moved:
        text = "".join(line.terminal_text(workspace.site.language) + "\n" for line in lines)
        moved.with_name(f"{moved.name}.reason.txt").write_text(text, encoding="utf-8")


def _move(workspace: Workspace, path: Path, folder: str) -> Path | None:
    """Move a file into a subfolder named for the present time. Return its new path, or None on failure.

    It keeps its name, so that it can be dropped in again as it is.
    """
    moment = f"{clock.local(clock.now_s(), workspace.zone):%Y%m%d-%H%M%S}"
    targets = (
        workspace.folder / "inbox" / folder / f"{moment}{'+' * n}" / path.name
        for n in range(MOST_SAME_NAME_MOVES)
    )
    target = next(target for target in targets if not target.exists())
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        return path.replace(target)
    except OSError as error:
        log.warning("%s stays in the inbox: %s", path, error)
        return None
