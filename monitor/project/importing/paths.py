"""From what the user typed to files. Windows shells leave wildcards to the program."""

import errno
import glob
from collections.abc import Iterable
from pathlib import Path

from monitor.errors import InputError
from monitor.phrases import Phrase, say, verbatim

_UNFINISHED = (".tmp", ".part", ".partial", ".crdownload", ".reason.txt")
_SYSTEM = ("thumbs.db", "desktop.ini")
_CAUSES = {
    errno.ENOENT: say("No such file or directory"),
    errno.EACCES: say("Permission denied"),
    errno.EISDIR: say("Is a directory"),
}


def system_cause(error: OSError) -> Phrase:
    """Return why a file cannot be opened. A rare cause stays in the system's words."""
    return _CAUSES.get(error.errno or 0) or verbatim(str(error.strerror))


def is_data(path: Path) -> bool:
    """Not the lock file of Excel or LibreOffice, a hidden file, or an unfinished download."""
    name = path.name.lower()
    return (
        path.is_file()
        and not name.startswith(("~", "."))
        and not name.endswith(_UNFINISHED)
        and name not in _SYSTEM
    )


def files_in(folder: Path) -> list[Path]:
    return sorted(filter(is_data, folder.rglob("*")))


def expanded(given: Iterable[str]) -> list[Path]:
    files = []
    for name in given:
        path = Path(name).expanduser()
        if path.is_file() or not (path.is_dir() or glob.has_magic(name)):
            files.append(path)
            continue
        matches = [path] if path.is_dir() else map(Path, sorted(glob.glob(str(path), recursive=True)))  # noqa: PTH207
        found = [
            file
            for match in matches
            for file in (files_in(match) if match.is_dir() else filter(is_data, [match]))
        ]
        if not found:
            raise InputError(say("{name}: no file is there.", name=name))
        files += found
    return list(dict.fromkeys(files))
