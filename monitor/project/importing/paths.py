"""Find the files that a name, a folder or a wildcard means. Windows shells do not expand wildcards."""

import glob
from collections.abc import Iterable
from pathlib import Path

from monitor.errors import InputError
from monitor.phrases import say

# Downloads that are not finished, and the notes that the inbox writes beside a file.
_IGNORED_ENDINGS = (".tmp", ".part", ".partial", ".crdownload", ".reason.txt")
_SYSTEM_FILES = ("thumbs.db", "desktop.ini")


def _is_data(path: Path) -> bool:
    """Return whether a path is a file, and no lock file, hidden file or unfinished download."""
    name = path.name.lower()
    return (
        path.is_file()
        and not name.startswith(("~", "."))
        and not name.endswith(_IGNORED_ENDINGS)
        and name not in _SYSTEM_FILES
    )


def data_files_at(path: Path) -> list[Path]:
    """Return the data files in a folder and all its subfolders, in order; or a data file itself."""
    return sorted(filter(_is_data, path.rglob("*") if path.is_dir() else [path]))


def expand_paths(names: Iterable[str]) -> list[Path]:
    """Return each file once, in the order given. Raises InputError for a folder or a wildcard that has none.

    A plain name is returned even if no such file exists, so that opening it gives the cause.
    """
    files = []
    for name in names:
        path = Path(name).expanduser()
        if path.is_file() or not (path.is_dir() or glob.has_magic(name)):
            files.append(path)
            continue
        matches = [path] if path.is_dir() else map(Path, sorted(glob.glob(str(path), recursive=True)))  # noqa: PTH207
        matched_files = [file for match in matches for file in data_files_at(match)]
        if not matched_files:
            raise InputError(say("{name}: no file is there.", name=name))
        files += matched_files
    return list(dict.fromkeys(files))
