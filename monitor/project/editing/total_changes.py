"""Tell what a change by hand did to the totals, so that no movement is taken away unnoticed."""

from collections.abc import Mapping
from zoneinfo import ZoneInfo

import numpy as np

from monitor import clock
from monitor.phrases import Phrase, say
from monitor.store.places import Places
from monitor.store.series import StoredSeries

MOST_TOLD = 5  # points
LEAST_SHIFT_MM = 0.5  # a smaller change moves no level that matters
LEAST_FALL_MM, LEAST_RISE_MM = 2.0, 5.0  # where two series meet; survey noise and a day's movement are less

AllSeries = Mapping[int, StoredSeries]


def shifted_totals(before: AllSeries, after: AllSeries, places: Places) -> list[Phrase]:
    """Return a sentence for each point whose last reading is the same, and now has another total."""
    was_mm = {int(one.reading_id[-1]): float(one.value_mm[-1]) for one in before.values()}
    told = [
        say(
            "The total of {point} goes from {old:.1f} to {new:.1f} mm.",
            point=places.point_label(point_id),
            old=old_mm,
            new=one.value_mm[-1],
        )
        for point_id, one in sorted(after.items())
        if (old_mm := was_mm.get(int(one.reading_id[-1]))) is not None
        and abs(old_mm - one.value_mm[-1]) >= LEAST_SHIFT_MM
    ]
    return told[:MOST_TOLD]


def leaps_at_joins(before: AllSeries, after: AllSeries, places: Places, zone: ZoneInfo) -> list[Phrase]:
    """Return a sentence for each point that has gained readings which do not fit its own."""
    told = []
    for point_id in sorted(before.keys() & after.keys()):
        own = after[point_id]
        if np.array_equal(own.reading_id, before[point_id].reading_id):
            continue
        is_join = np.diff(np.isin(own.time_s, before[point_id].time_s))
        step_mm = np.diff(own.value_mm) * is_join
        if (leaps := np.flatnonzero((step_mm <= -LEAST_FALL_MM) | (step_mm >= LEAST_RISE_MM))).size:
            told.append(
                say(
                    "{point} now leaps from {old:.1f} to {new:.1f} mm at {time}. Are the two really one?",
                    point=places.point_label(point_id),
                    old=own.value_mm[leaps[0]],
                    new=own.value_mm[leaps[0] + 1],
                    time=clock.shown(own.time_s[leaps[0] + 1], zone),
                )
            )
    return told[:MOST_TOLD]
