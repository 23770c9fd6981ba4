"""The sample project of `monitor demo`."""

import re
from datetime import date, datetime, timedelta
from itertools import count
from pathlib import Path

from monitor import clock
from monitor.errors import InputError
from monitor.phrases import say
from monitor.project.workspace import Workspace, open_workspace
from monitor.resources import bundled

_LEADING_DATE = re.compile(r"^\d{4}-\d\d-\d\d", re.MULTILINE)


def make_demo(folder: Path) -> Workspace:
    """Make a project with the sample files in its inbox, dated to end within the last 24 hours.

    An earlier demo in that folder is left alone, and the new one goes beside it.
    """
    samples = bundled("sample_data")
    settings = (samples / "site.toml").read_bytes()
    folder = _free_folder(folder, settings)
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "site.toml").write_bytes(settings)
    workspace = open_workspace(folder)
    texts = {path.name: path.read_text(encoding="utf-8") for path in sorted(samples.glob("*.csv"))}
    last_reading = datetime.fromisoformat(texts["readings.csv"].splitlines()[-1].split(",")[0])
    now = clock.local(clock.now_s(), workspace.zone).replace(tzinfo=None)
    shift = timedelta(days=(now - last_reading).days)
    for name, text in texts.items():
        shifted = _LEADING_DATE.sub(lambda match: str(date.fromisoformat(match[0]) + shift), text)
        (workspace.subfolder("inbox") / name).write_text(shifted, encoding="utf-8")
    return workspace


def _free_folder(folder: Path, demo_settings: bytes) -> Path:
    """Return the folder if it is empty, or a numbered one beside it if it holds a demo. Refuse any other."""
    if not folder.exists() or not any(folder.iterdir()):
        return folder
    if not (folder / "site.toml").is_file() or (folder / "site.toml").read_bytes() != demo_settings:
        raise InputError(
            say("{folder} is not empty.", folder=str(folder)).with_hint(
                say("Name a new folder: monitor demo DIR")
            )
        )
    siblings = (folder.resolve().with_name(f"{folder.resolve().name}-{number}") for number in count(2))
    return next(path for path in siblings if not path.exists())
