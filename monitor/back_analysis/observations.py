"""A section's readings as the fit sees them, and their errors.

The fit works on the steps between successive readings, so that each point's zero drops out. The steps of all
points stand in one vector, as radial movement. Their covariance is tridiagonal.
"""

import numpy as np

from monitor.back_analysis import hyperparameters as hyper
from monitor.back_analysis.model import ELASTIC, SCALES, Model
from monitor.back_analysis.timeline import build_timeline
from monitor.measurements.face import excavation
from monitor.measurements.screening import FASTEST_TREND_FACTOR, LEAST_JUMP_MM
from monitor.measurements.sections import Readings, Section, Series
from monitor.mechanics import FloatArray
from monitor.mechanics.tridiagonal import cholesky_tridiagonal
from monitor.terms import TIME_TOLERANCE_D

RELEASED_SHARE = 0.95  # of the typical profile, at about three radii behind the face
MOST_READINGS = 80  # of one point; more are averaged, to keep the fit fast
SHARED_ERROR_D = 0.15  # readings closer than this are taken to be one survey
_LEAST_RISE = 1e-9  # of the typical curve; keeps a ratio finite


class Observations:
    """The readings of a section that the fit uses, with their errors.

    Attributes with an entry for each point:
        readings: its times and values, without blunders and averaged where they are dense.
        indices: the entries of those times in `timeline`.
        radial_factor: g of eq. 1.
        noise_mm: σ of eq. 8, radial.
        observed_share: s of eq. 7, the rise of the typical curve while it was read.
        size_mm: S of eq. 7, radial.

    Attributes with an entry for each step:
        step_mm: Δy, radial.
        point_of_step: the index of its point. `step_is_of_point` is the same as a matrix of 0 and 1.

    Attributes with an entry for each day of `timeline`:
        typical_shapes: the terms under Hoek's profile, at the medians of the scales.
        typical_curve: c of eq. 7.
    """

    def __init__(self, section: Section, advance_m_d: float | None = None) -> None:
        self.section, self.excavation = section, excavation(section)
        self.readings = [_binned_readings(point) for point in section.points]
        times_d = np.concatenate([time_d for time_d, _ in self.readings])
        self.timeline = build_timeline(section, self.excavation, times_d, advance_m_d)
        self.indices = [self.timeline.indices(time_d) for time_d, _ in self.readings]
        self.radial_factor = np.array([section.radial_factor(point) for point in section.points])
        self.noise_mm = np.array([point.latest_noise_mm for point in section.points]) / self.radial_factor

        self.point_of_step = np.repeat(
            np.arange(len(self.indices)), [len(indices) - 1 for indices in self.indices]
        )
        self.step_is_of_point = np.eye(len(self.indices))[self.point_of_step]
        self._step_starts = np.concatenate([indices[:-1] for indices in self.indices])
        self._step_ends = np.concatenate([indices[1:] for indices in self.indices])
        factors = self.radial_factor[self.point_of_step]
        self.step_mm = np.concatenate([mm[1:] - mm[:-1] for _, mm in self.readings]) / factors
        jumps_mm = [
            _jumps_mm(point, time_d) for point, (time_d, _) in zip(section.points, self.readings, strict=True)
        ]
        self._step_jump_mm = np.concatenate(jumps_mm) / factors

        self.typical_shapes = Model(self.timeline).shapes("hoek", np.zeros(len(SCALES)))
        # The typical curve is the time of the drift process: errors grow while the ground moves.
        self.typical_curve = self.typical_shapes[:, 0] @ hyper.TYPICAL_SHARES
        self._step_drift_time = np.abs(self.steps(self.typical_curve))
        self.observed_share = self._step_drift_time @ self.step_is_of_point
        self._step_jump_mm += self._lone_steps_mm()
        self.size_mm = self._size_mm()

    @property
    def began_near_face(self) -> bool:
        """Whether the readings began while the face was still releasing load."""
        first = min(indices[0] for indices in self.indices)
        return bool(self.typical_shapes[first, 0, ELASTIC] < RELEASED_SHARE)

    def steps(self, values: FloatArray) -> FloatArray:
        """Return the change, over each step, of anything that has a row for each day of the timeline."""
        return values[self._step_ends] - values[self._step_starts]

    def steps_by_point(self, values: FloatArray) -> FloatArray:
        """Return the change over each step, of values whose last axis has an entry for each point.

        Each step takes the values of its own point.
        """
        point = self.point_of_step
        return values[self._step_ends, ..., point] - values[self._step_starts, ..., point]

    def error_factor(self, drift_share: float) -> FloatArray:
        """Return the Cholesky factor of the covariance of the steps (eq. 8), as its two diagonals."""
        point, diagonals = self.point_of_step, np.zeros((2, len(self.step_mm)), order="F")
        noise_mm2 = self.noise_mm[point] ** 2
        drift_mm2 = (drift_share * self.size_mm[point]) ** 2 * self._step_drift_time
        diagonals[0] = 2 * noise_mm2 + drift_mm2 + self._step_jump_mm**2
        diagonals[1, :-1] = -noise_mm2[1:] * (point[1:] == point[:-1])
        return cholesky_tridiagonal(diagonals)

    def _ranges_mm(self, step_mm: FloatArray) -> FloatArray:
        """Return the range of the movement that some steps add up to, for each point."""
        totals_mm = np.cumsum(step_mm[:, None] * self.step_is_of_point, axis=0)
        return totals_mm.max(axis=0, initial=0) - totals_mm.min(axis=0, initial=0)

    def _lone_steps_mm(self) -> FloatArray:
        """Return the part of each point's largest step that the section's other steps cannot account for.

        It counts as a jump too. Screening needs a trend to find one, and the first readings have none.
        """
        step_mm, lone_mm = self.step_mm - self._step_jump_mm, np.zeros(len(self.step_mm))
        points = np.flatnonzero(self.step_is_of_point.sum(axis=0) > 1)
        if not len(points):
            return lone_mm
        largest = ((np.abs(step_mm) + 1)[:, None] * self.step_is_of_point[:, points]).argmax(axis=0)
        largest_mm, rise = step_mm[largest], self._step_drift_time[largest]
        step_mm[largest] = 0
        # A step that spans most of the curve may well hold most of the movement.
        weight = np.maximum(rise / np.maximum(self.observed_share[points] - rise, _LEAST_RISE), 1)
        others_mm = self._ranges_mm(step_mm)[points].max()
        credible_mm = np.maximum(FASTEST_TREND_FACTOR * weight * others_mm, LEAST_JUMP_MM)
        lone_mm[largest] = largest_mm * (1 - (credible_mm / np.maximum(np.abs(largest_mm), credible_mm)) ** 2)
        return lone_mm

    def _size_mm(self) -> FloatArray:
        """Return each point's size (eq. 7). That of a short record is drawn towards the section's."""
        moved_mm = self._ranges_mm(self.step_mm - self._step_jump_mm)  # a jump must not scale the curve
        least_share2 = hyper.LEAST_OBSERVED_SHARE**2
        section_mm2 = (
            moved_mm @ moved_mm / max(float(self.observed_share @ self.observed_share), least_share2)
        )
        point_mm2 = (moved_mm**2 + least_share2 * section_mm2) / (self.observed_share**2 + least_share2)
        return np.sqrt(point_mm2 + hyper.LEAST_SIZE_MM**2)


def _binned_readings(point: Series) -> Readings:
    """Return the readings to fit. A long or dense series is averaged in bins, which are finest at its ends.

    Readings close in time share their error, so hourly data must not count as 24 daily readings. The end
    readings stay as read, and no bin reaches across a jump.
    """
    used = slice(int(point.has_doubtful_zero), None)
    time_d, value_mm = (column[used] for column in point.without_blunders)
    has_only_ends = not len(time_d[1:-1])
    if has_only_ends or (len(time_d) <= MOST_READINGS and np.diff(time_d).min() >= SHARED_ERROR_D):
        return Readings(time_d, value_mm)
    since_d = time_d - time_d[0]
    bins = (since_d / SHARED_ERROR_D).astype(int)
    if len(np.unique(bins)) > MOST_READINGS:
        # Bins are even in this time, which runs fastest at the start and at the end.
        warped = 3 * np.sqrt(since_d) - np.sqrt(since_d[-1] - since_d)
        bins = ((warped - warped[0]) / (warped[-1] - warped[0]) * (MOST_READINGS - 1)).astype(int)
    bins += np.cumsum(point.screening.jump_mm[~point.screening.blunder][used] != 0)
    bins[0], bins[-1] = -1, bins[-2] + 1
    _, bins, counts = np.unique(bins, return_inverse=True, return_counts=True)
    mean_d = np.minimum(time_d[0] + np.bincount(bins, since_d) / counts, time_d[-1])
    return Readings(mean_d, np.bincount(bins, value_mm) / counts)


def _jumps_mm(point: Series, time_d: FloatArray) -> FloatArray:
    """Return J of eq. 8: the lasting jump in each step. As an error of its own size, it bends no curve."""
    jumps_mm, screened = np.zeros(len(time_d)), point.screening
    for index in np.flatnonzero((screened.jump_mm != 0) & ~screened.blunder):
        step_end = min(int(np.searchsorted(time_d, point.time_d[index] - TIME_TOLERANCE_D)), len(time_d) - 1)
        jumps_mm[step_end] += screened.jump_mm[index]
    return jumps_mm[1:]
