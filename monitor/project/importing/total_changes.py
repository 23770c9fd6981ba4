"""Say what an import or a change by hand did to the totals, so that no movement is taken away unnoticed."""

from zoneinfo import ZoneInfo

import numpy as np

from monitor import clock
from monitor.phrases import Phrase, say
from monitor.store.places import Places
from monitor.store.series import SeriesByPoint

MOST_NAMED_POINTS = 5  # in one message
LEAST_SHIFT_MM = 0.5  # a smaller change of a total moves no level that matters
# A step where two merged series meet is doubted from these sizes.
LEAST_JOIN_FALL_MM = 2.0  # survey noise is less
LEAST_JOIN_RISE_MM = 5.0  # a day's movement is usually less


def shifted_totals(before: SeriesByPoint, after: SeriesByPoint, places: Places) -> list[Phrase]:
    """Return a sentence for each point whose last reading is the same, and now has another total."""
    old_totals_mm = {int(series.reading_id[-1]): float(series.value_mm[-1]) for series in before.values()}
    messages = [
        say(
            "The total of {point} goes from {old:.1f} to {new:.1f} mm.",
            point=places.point_label(point_id),
            old=old_mm,
            new=series.value_mm[-1],
        )
        for point_id, series in sorted(after.items())
        if (old_mm := old_totals_mm.get(int(series.reading_id[-1]))) is not None
        and abs(old_mm - series.value_mm[-1]) >= LEAST_SHIFT_MM
    ]
    return messages[:MOST_NAMED_POINTS]


def leaps_at_joins(
    before: SeriesByPoint, after: SeriesByPoint, places: Places, zone: ZoneInfo
) -> list[Phrase]:
    """Return a sentence for each point that has gained readings which do not fit those that it had."""
    messages = []
    for point_id in sorted(before.keys() & after.keys()):
        series = after[point_id]
        if np.array_equal(series.reading_id, before[point_id].reading_id):
            continue
        is_join = np.diff(np.isin(series.time_s, before[point_id].time_s))
        step_mm = np.diff(series.value_mm) * is_join
        if (leaps := np.flatnonzero((step_mm <= -LEAST_JOIN_FALL_MM) | (step_mm >= LEAST_JOIN_RISE_MM))).size:
            messages.append(
                say(
                    "{point} now leaps from {old:.1f} to {new:.1f} mm at {time}. Are the two really one?",
                    point=places.point_label(point_id),
                    old=series.value_mm[leaps[0]],
                    new=series.value_mm[leaps[0] + 1],
                    time=clock.minute_text(series.time_s[leaps[0] + 1], zone),
                )
            )
    return messages[:MOST_NAMED_POINTS]
