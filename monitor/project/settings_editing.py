"""Change site.toml, and keep its comments and its order."""

import tomllib
from collections.abc import Iterator
from contextlib import contextmanager

import tomlkit

from monitor.project.workspace import Workspace, write_whole
from monitor.settings.site import Site
from monitor.settings.toml import read_text, validated

EDIT_WAIT_S = 10


@contextmanager
def editing_settings(workspace: Workspace) -> Iterator[tomlkit.TOMLDocument]:
    """Yield the file's document, and then save it. A bad one raises InputError, and is not saved."""
    path = workspace.folder / "site.toml"
    with workspace.alone("settings", EDIT_WAIT_S):
        document = tomlkit.parse(read_text(path))
        yield document
        text = tomlkit.dumps(document)
        validated(Site, tomllib.loads(text), path)
        write_whole(path, text.encode())
