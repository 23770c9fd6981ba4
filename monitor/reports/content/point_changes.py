"""What each point measured in a period, as the site's own workbook would give it."""

from dataclasses import dataclass

from monitor.assessment.results import PointResult
from monitor.measurements.sections import Series
from monitor.reports.kind_groups import KindGroup, kind_groups


@dataclass(frozen=True)
class PointChange:
    """A point's readings at the two ends of a period. Nothing here is interpolated or smoothed."""

    section_id: int
    point: PointResult
    series: Series
    change_mm: float | None  # None where it was not read in the period
    counts_from_blunder: bool  # the reading from which the change counts looks wrong

    @property
    def total_mm(self) -> float:
        """Its last reading."""
        return float(self.series.value_mm[-1])

    @property
    def is_read(self) -> bool:
        """Whether it was read in the period."""
        return self.change_mm is not None


def change_since(start_d: float, section_id: int, point: PointResult, series: Series) -> PointChange:
    """Return the change from the last reading before `start_d`, or else from the point's first reading.

    So the changes of periods that follow one another add up to the total.
    """
    readings_before = int(series.time_d.searchsorted(start_d))
    if readings_before == len(series.time_d):
        return PointChange(section_id, point, series, change_mm=None, counts_from_blunder=False)
    base = max(readings_before - 1, 0)
    change_mm = float(series.value_mm[-1] - series.value_mm[base])
    return PointChange(section_id, point, series, change_mm, bool(series.screening.blunder[base]))


def group_by_kind(changes: list[PointChange]) -> dict[KindGroup, list[PointChange]]:
    """Return the points of each group of kinds that has any, in the order in which they were given."""
    return {
        group: [change for change in changes if change.point.kind in group.kind_names]
        for group in kind_groups(change.point.kind for change in changes)
    }
