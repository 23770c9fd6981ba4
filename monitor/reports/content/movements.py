"""What each point measured in a period, as the site's own workbook would give it."""

from dataclasses import dataclass

from monitor.assessment.results import PointResult
from monitor.measurements.sections import Series


@dataclass(frozen=True)
class Movement:
    """A point's readings at the two ends of a period. Nothing here is interpolated or smoothed."""

    section_id: int
    point: PointResult
    series: Series
    change_mm: float | None  # None where it was not read in the period
    from_blunder: bool  # the reading from which the change counts looks wrong

    @property
    def total_mm(self) -> float:
        """Its last reading."""
        return float(self.series.value_mm[-1])

    @property
    def is_read(self) -> bool:
        """Whether it was read in the period."""
        return self.change_mm is not None

    @property
    def is_chord(self) -> bool:
        """Whether it measures convergence, and not settlement."""
        return self.point.kind == "convergence"


def measured_movement(section_id: int, point: PointResult, series: Series, start_d: float) -> Movement:
    """Return the change from the last reading before the period, or else from the point's first reading.

    So the changes of periods that follow one another add up to the total.
    """
    earlier = int(series.time_d.searchsorted(start_d))
    if earlier == len(series.time_d):
        return Movement(section_id, point, series, None, False)
    base = max(earlier - 1, 0)
    change_mm = float(series.value_mm[-1] - series.value_mm[base])
    return Movement(section_id, point, series, change_mm, bool(series.screened.blunder[base]))
