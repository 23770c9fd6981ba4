"""The Python API, for notebooks and scripts."""

import os
import warnings
from collections.abc import Mapping, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

import pandas as pd

from monitor import clock
from monitor.project.advice import rows as advice
from monitor.project.advice.ahead import USUAL_METRES
from monitor.project.advice.cases import write_cases
from monitor.project.cycle.responses import acknowledge
from monitor.project.cycle.run import run_cycle
from monitor.project.importing.files import import_file
from monitor.project.importing.options import ImportOptions
from monitor.project.status import listings
from monitor.project.status.snapshot import Snapshot, snapshot
from monitor.project.workspace import create_workspace, current_user, open_workspace
from monitor.service.delivery import deliver

_TIME_COLUMNS = (
    "time",
    "raised",
    "settles",
    "passes_limit",
    "lining_ready",
    "lining_ready_latest",
    "silenced_until",
)


class Project:
    """A project folder. site.toml is read again at each call."""

    def __init__(self, folder: str | os.PathLike[str] = ".") -> None:
        self.folder = Path(folder).resolve()
        open_workspace(self.folder)

    @classmethod
    def create(cls, folder: str | os.PathLike[str], *, timezone: str | None = None) -> "Project":
        """Make a project with a commented site.toml. The time zone defaults to this computer's."""
        return cls(create_workspace(Path(folder), timezone).folder)

    def import_file(
        self, path: str | os.PathLike[str], *, profile: str | None = None, strict: bool = False
    ) -> str:
        """Store one file, and return the summary. Raises InputError where the file is refused."""
        workspace = open_workspace(self.folder)
        summary = import_file(workspace, Path(path), current_user(), ImportOptions(profile, strict=strict))
        return "\n".join(map(str, [*summary.lines(), *summary.outcome_lines()]))

    def run(self, *, as_of: str | datetime | None = None) -> pd.DataFrame:
        """Run one cycle, as `monitor run` does, and return the status."""
        workspace = open_workspace(self.folder)
        run_cycle(workspace, None if as_of is None else clock.parse(as_of, workspace.zone))
        if as_of is None:
            deliver(workspace)
        return self.status()

    def status(self) -> pd.DataFrame:
        """Return a row for each point from the latest run, with the keys of `monitor status --json`."""
        rows = listings.status_rows(self._latest())
        return self._frame(
            rows,
            "section point kind value_mm rate_mm_d final_mm final_low_mm final_high_mm allowable_mm level",
        )

    def parameters(self) -> pd.DataFrame:
        """Return a row for each back-calculated parameter of each point, with its 90% interval."""
        rows = [
            {key: row[key] for key in ("drive", "section", "point")} | {"parameter": name} | estimate
            for row in listings.status_rows(self._latest())
            for name, estimate in (row["parameters"] or {}).items()
        ]
        return self._frame(rows, "drive section point parameter value low high determined")

    def ground(self, *, by: str = "zone") -> pd.DataFrame:
        """Return a row for each parameter of each "zone", "class", "rock" or "drive"."""
        return self._frame(
            advice.ground_rows(self._latest(), by), "zone parameter value low high determined sections"
        )

    def write_cases(self, folder: str | os.PathLike[str], *, by: str = "zone") -> list[Path]:
        """Write each back-calculated ground as case files for `monitor calc`, and return their paths."""
        return write_cases(self._latest(), by, Path(folder))

    def support(self) -> pd.DataFrame:
        """Return the load on the shotcrete at each section, with the keys of `monitor support --json`."""
        columns = "section utilisation utilisation_low utilisation_high utilisation_now sinking_mm"
        return self._frame(advice.support_rows(self._latest()), columns)

    def limits(self) -> pd.DataFrame:
        """Return a row for each limit of each section, with the keys of `monitor limits --json`."""
        return self._frame(
            advice.limit_rows(self._latest()), "section method ground limit_mm chance_of_passing"
        )

    def ahead(self, *, metres: float = USUAL_METRES) -> pd.DataFrame:
        """Return the forecast and the advice ahead of each face, with the keys of `monitor ahead --json`."""
        columns = "drive from to zone kind final_mm final_low_mm final_high_mm reserved_mm advice reason"
        return self._frame(advice.ahead_rows(self._latest(), metres), columns)

    def lining(self) -> pd.DataFrame:
        """Return when each section may be lined, with the keys of `monitor lining --json`."""
        return self._frame(advice.lining_rows(self._latest()), "section ready lining_ready condition")

    def alerts(self) -> pd.DataFrame:
        """Return the open alerts, with the keys of `monitor alerts --json`."""
        return self._frame(
            listings.alert_rows(self._latest()),
            "id time section point rule level reason",
        )

    def acknowledge(self, alert_id: int, *, by: str, note: str = "") -> None:
        """Acknowledge an alert, and every other of its section that is no worse."""
        acknowledge(open_workspace(self.folder), int(alert_id), by, note)

    def readings(self) -> pd.DataFrame:
        """Return the readings in use, with the columns of the plain file."""
        columns, rows = listings.reading_rows(open_workspace(self.folder))
        return self._frame(list(rows), " ".join(columns))

    def report(self, kind: str, output: str | os.PathLike[str], *, language: str | None = None) -> Path:
        """Write a report. The suffix of `output` picks the format."""
        from monitor.reports.writing import ReportRequest, write_report

        return write_report(open_workspace(self.folder), ReportRequest(kind, language=language), Path(output))

    def _latest(self) -> Snapshot:
        if (state := snapshot(open_workspace(self.folder))).has_unanalysed_changes:
            warnings.warn(
                "The data or the settings have changed since the last run. Call run().", stacklevel=3
            )
        return state

    def _frame(self, rows: Sequence[Mapping[str, Any]], columns_if_empty: str) -> pd.DataFrame:
        frame = pd.DataFrame(rows, columns=None if rows else columns_if_empty.split())
        timezone = open_workspace(self.folder).site.timezone
        for name in frame:
            if name in _TIME_COLUMNS:
                frame[name] = pd.to_datetime(frame[name], utc=True).dt.tz_convert(timezone)
            elif name.endswith(("_mm", "_mm_d", "_m", "_mpa")) or "utilisation" in name:
                frame[name] = frame[name].astype(float)
        return frame
