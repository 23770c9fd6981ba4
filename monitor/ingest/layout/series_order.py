"""Arrange a table's rows into series, each of one point in order of time."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from monitor.ingest.cells.sheet import Codes, Floats


@dataclass(frozen=True)
class SeriesOrder:
    """The series and the time of each row. The methods take one value a row, with NaN for none."""

    series_codes: Codes
    days: Floats  # NaN where the table has no times

    @cached_property
    def rows(self) -> Codes:
        """The indices of the rows, series after series."""
        return np.lexsort((np.nan_to_num(self.days), self.series_codes))

    @property
    def repeated_share(self) -> float:
        """The share of rows whose series already has a row at that time."""
        keys = pd.DataFrame({"series": self.series_codes, "days": self.days})
        return float(keys.duplicated().mean()) if len(keys) else 0.0

    def split(self, values: Floats) -> list[Floats]:
        """Return the known values of each series."""
        rows = self._rows_with(values)
        starts = np.flatnonzero(np.diff(self.series_codes[rows])) + 1
        return np.split(values[rows], starts) if len(rows) else []

    def previous(self, values: Floats) -> Floats:
        """Return the known value before each row's in its series."""
        rows, previous = self._rows_with(values), np.full(len(values), np.nan)
        in_same_series = np.diff(self.series_codes[rows]) == 0
        previous[rows[1:][in_same_series]] = values[rows[:-1][in_same_series]]
        return previous

    def steps(self, values: Floats) -> Floats:
        """Return each row's change since the known value before."""
        return values - self.previous(values)

    def intervals_d(self, values: Floats) -> Floats:
        """Return the days that each of those steps took."""
        rows, intervals_d = self._rows_with(values), np.full(len(values), np.nan)
        in_same_series = np.diff(self.series_codes[rows]) == 0
        intervals_d[rows[1:][in_same_series]] = np.diff(self.days[rows])[in_same_series]
        return intervals_d

    def running_sum(self, values: Floats) -> Floats:
        """Return the sum of each row's series up to that row."""
        sums = np.full(len(values), np.nan)
        sums[self._rows_with(values)] = np.concatenate([[], *map(np.cumsum, self.split(values))])
        return sums

    def _rows_with(self, values: Floats) -> Codes:
        return self.rows[np.isfinite(values[self.rows])]
