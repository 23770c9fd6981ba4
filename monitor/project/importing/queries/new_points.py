"""Query the points that an import has made: each may be an old point under another name, or in metres."""

from collections import defaultdict
from collections.abc import Iterator
from difflib import get_close_matches

import numpy as np

from monitor.chainage import name_key
from monitor.kinds import CROWN
from monitor.phrases import Phrase, say
from monitor.project.importing.queries.changed_readings import ChangedReadings
from monitor.store.series import StoredSeries
from monitor.terms import DAY_S

LEAST_CONTINUED_MM = 3.0  # a first reading below this may be an honest zero
CONTINUES_WITHIN_D = 10.0  # a new point may carry on a series that was last read this long ago
SAME_SURVEY_S = DAY_S / 8  # a point that was read this near to the new one's start is another point
ENDED_FOR_S = DAY_S / 2  # a series whose last reading is this much older has missed a survey
# A new point goes on from a series if it starts within the largest of these margins of its last total.
CONTINUES_WITHIN_MM = 2.0  # survey noise, for a point at rest
CONTINUES_WITHIN_SHARE = 0.25  # of that total, for some days of movement
CONTINUES_WITHIN_STEPS = 2  # times its last step, for a point that moves fast

LEAST_DUPLICATED_VALUES = 4  # two points can share fewer different values by chance

# A series is in metres if its largest size is in this range and it has more decimals than any survey in mm.
METRES_RANGE = (0.001, 0.2)  # as metres, 1 to 200 mm
FINEST_MM_DECIMALS = 3
DECIMAL_TOLERANCE = 1e-6  # a float's rounding error is no decimal
LEAST_READINGS_FOR_UNIT = 3  # a zero and one reading are too little to judge by


def find_continued_series(changed: ChangedReadings) -> Iterator[Phrase]:
    """Yield each new point that goes on from where another left off. Its name may be mistyped."""
    new_ids = changed.current_import.places.new_points
    candidates = [
        id_
        for id_ in new_ids
        if id_ in changed.series and abs(changed.series[id_].value_mm[0]) >= LEAST_CONTINUED_MM
    ]
    if not candidates:
        return
    similar = _SimilarPoints(changed)
    for point_id in candidates:
        series, name = changed.series[point_id], changed.point_name(point_id)
        left_off_mm = {
            changed.point_name(other_id): last_mm
            for other_id in sorted(similar.to(point_id, started_by_s=series.time_s[0] - 1))
            if (last_mm := _left_off_mm(series, changed.series[other_id], other_id in new_ids)) is not None
        }
        if nearest := get_close_matches(name, left_off_mm, n=1, cutoff=0):
            yield say(
                "{point} is new, and starts at {first:.1f} mm. {other} left off at {last:.1f} mm. If "
                "the name is mistyped, undo this import.",
                point=name,
                first=series.value_mm[0],
                other=nearest[0],
                last=left_off_mm[nearest[0]],
            )


def _left_off_mm(series: StoredSeries, other: StoredSeries, is_other_new: bool) -> float | None:
    """Return the total at which another point left off, if a new series can follow from there."""
    start_s, start_mm = series.time_s[0], series.value_mm[0]
    before, after = np.searchsorted(other.time_s, [start_s - SAME_SURVEY_S, start_s + SAME_SURVEY_S])
    missed_this_survey = before > 0 and before == after
    if not missed_this_survey or start_s - other.time_s[before - 1] > CONTINUES_WITHIN_D * DAY_S:
        return None
    last_mm = float(other.value_mm[before - 1])
    step_mm = last_mm - other.value_mm[max(before - 2, 0)]
    margin_mm = max(
        CONTINUES_WITHIN_MM, CONTINUES_WITHIN_SHARE * abs(last_mm), CONTINUES_WITHIN_STEPS * step_mm
    )
    # The name may be mistyped on the very day that the ground moves, so any rise can follow an ended series.
    has_ended = start_s - other.time_s[-1] >= ENDED_FOR_S and not is_other_new
    return last_mm if (has_ended and start_mm > last_mm) or abs(start_mm - last_mm) <= margin_mm else None


def find_duplicate_points(changed: ChangedReadings) -> Iterator[Phrase]:
    """Yield each new point that may be an old one again, as after a section or a heading was reworded."""
    places = changed.current_import.places
    new_ids = set(places.new_points) & changed.series.keys()
    if not 0 < len(new_ids) < len(changed.series):
        return
    similar = _SimilarPoints(changed)
    for point_id in sorted(new_ids):
        point, series = places.points[point_id], changed.series[point_id]
        for other_id in sorted(similar.to(point_id, started_by_s=series.time_s[0]) - new_ids):
            other = places.points[other_id]
            names = {"point": changed.point_name(point_id), "other": changed.point_name(other_id)}
            if other.section_id == point.section_id and other.kind == point.kind == CROWN.name:
                yield say(
                    "{point} is a second crown, beside {other}. If they are one point, undo this import.",
                    **names,
                )
            elif _start_alike(series, changed.series[other_id]):
                yield say(
                    "{point} is new, and repeats {other}. If they are one point, undo one import.", **names
                )


def _start_alike(series: StoredSeries, other: StoredSeries) -> bool:
    """Return whether one series is the start of the other, with enough different values."""
    shared = slice(min(len(series.time_s), len(other.time_s)))
    return (
        np.array_equal(series.time_s[shared], other.time_s[shared])
        and np.array_equal(series.value_mm[shared], other.value_mm[shared])
        and len(np.unique(series.value_mm[shared])) >= LEAST_DUPLICATED_VALUES
    )


def find_series_in_metres(changed: ChangedReadings) -> Iterator[Phrase]:
    """Yield each new point whose totals are too small and too precise for mm."""
    least, most = METRES_RANGE
    for point_id in changed.current_import.places.new_points:
        if point_id not in changed.series or len(changed.series[point_id].value_mm) < LEAST_READINGS_FOR_UNIT:
            continue
        value_mm = changed.series[point_id].value_mm
        is_too_precise = np.abs(value_mm - value_mm.round(FINEST_MM_DECIMALS)) > DECIMAL_TOLERANCE
        if least < np.abs(value_mm).max() < most and is_too_precise.any():
            yield say("{point} seems to be in metres. Check the unit.", point=changed.point_name(point_id))


class _SimilarPoints:
    """An index of the points that a mistyped name could have been meant for."""

    def __init__(self, changed: ChangedReadings) -> None:
        self._points = changed.current_import.places.points
        self._by_section: dict[int, list[int]] = defaultdict(list)
        spans = defaultdict(list)
        for id_, series in changed.series.items():
            self._by_section[self._points[id_].section_id].append(id_)
            spans[name_key(self._points[id_].name)].append((id_, series.time_s[0], series.time_s[-1]))
        self._spans_by_name = {key: np.array(rows, np.int64).T for key, rows in spans.items()}

    def to(self, point_id: int, started_by_s: float) -> set[int]:
        """Return the other points of a point's section, and those of its name that were being read then."""
        point = self._points[point_id]
        ids, first_s, last_s = self._spans_by_name[name_key(point.name)]
        is_being_read = (first_s <= started_by_s) & (last_s >= started_by_s - CONTINUES_WITHIN_D * DAY_S)
        return {*self._by_section[point.section_id], *ids[is_being_read].tolist()} - {point_id}
