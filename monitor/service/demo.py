"""The sample project."""

import re
from datetime import date, datetime, timedelta
from pathlib import Path

from monitor import clock
from monitor.errors import InputError
from monitor.phrases import say
from monitor.project.workspace import Workspace, open_workspace
from monitor.resources import bundled

_DAY = re.compile(r"^\d{4}-\d\d-\d\d", re.MULTILINE)


def make_demo(folder: Path) -> Workspace:
    """The generated files wait in its inbox, dated so that the last readings are this morning's."""
    samples = bundled("sample_data")
    folder = _unused(folder, (samples / "site.toml").read_bytes())
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "site.toml").write_bytes((samples / "site.toml").read_bytes())
    workspace = open_workspace(folder)
    texts = {path.name: path.read_text(encoding="utf-8") for path in sorted(samples.glob("*.csv"))}
    last = datetime.fromisoformat(texts["readings.csv"].splitlines()[-1].split(",")[0])
    shift = timedelta(days=(clock.local(clock.now_s(), workspace.zone).replace(tzinfo=None) - last).days)
    for name, text in texts.items():
        moved = _DAY.sub(lambda day: str(date.fromisoformat(day[0]) + shift), text)
        (workspace.subfolder("inbox") / name).write_text(moved, encoding="utf-8")
    return workspace


def _unused(folder: Path, settings: bytes) -> Path:
    """An earlier demo is left alone, and the new one goes beside it."""
    if not folder.exists() or not any(folder.iterdir()):
        return folder
    if not (folder / "site.toml").is_file() or (folder / "site.toml").read_bytes() != settings:
        raise InputError(
            say("{folder} is not empty.", folder=str(folder)).hinted(
                say("Name a new folder: monitor demo DIR")
            )
        )
    beside = (folder.resolve().with_name(f"{folder.resolve().name}-{number}") for number in range(2, 10_000))
    return next(path for path in beside if not path.exists())
