"""What every check in this package is given."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from monitor.phrases import Phrase, say
from monitor.project.importing.expected_readings import ImportedReadings
from monitor.project.importing.open_import import OpenImport
from monitor.store.series import SeriesByPoint, StoredSeries, load_series


class ChangedPoint(NamedTuple):
    """A point's series after the import, and the times of the readings that it added or corrected."""

    id: int
    series: StoredSeries
    changed_s: NDArray[np.int64]


@dataclass(frozen=True)
class ChangedReadings:
    """The readings that an import added or corrected, among all that are now in use."""

    current_import: OpenImport
    imported: ImportedReadings
    series: SeriesByPoint  # of every point of the site
    times_s: dict[int, NDArray[np.int64]]  # of the changed readings, by the point's id

    @classmethod
    def load(cls, current_import: OpenImport, imported: ImportedReadings) -> "ChangedReadings":
        """Return the state after an import's readings have been merged."""
        series = load_series(current_import.db)
        keys = imported.rows[["point_id", "time_s"]].iloc[imported.changed_positions]
        times_s = {
            id_: group.to_numpy() for id_, group in keys.groupby("point_id")["time_s"] if id_ in series
        }
        return cls(current_import, imported, series, times_s)

    def points(self) -> Iterator[ChangedPoint]:
        """Yield each point that has a changed reading, in order of id."""
        return (ChangedPoint(id_, self.series[id_], changed_s) for id_, changed_s in self.times_s.items())

    def includes(self, point_id: int, time_s: float) -> bool:
        """Return whether a point's reading at this time was added or corrected."""
        return time_s in self.times_s.get(point_id, ())

    def point_name(self, point_id: int) -> str:
        """Return a point as a message names it."""
        return self.current_import.places.point_label(point_id)

    def reading_name(self, point_id: int, time_s: float) -> Phrase:
        """Return a reading as a message names it."""
        return say(
            "{point} at {time}", point=self.point_name(point_id), time=self.current_import.shown_time(time_s)
        )
