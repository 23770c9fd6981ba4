"""Query movements that may be mistakes: jumps, copied increments, wrong dates and corrections downwards."""

from collections.abc import Iterator

import numpy as np

from monitor.ingest.message_parts import join_sentences
from monitor.measurements.copies import find_copies
from monitor.measurements.screening import screen
from monitor.phrases import Phrase, say
from monitor.project.importing.queries.changed_readings import ChangedReadings
from monitor.project.importing.total_changes import LEAST_SHIFT_MM
from monitor.store import alerts
from monitor.store.series import SeriesByPoint
from monitor.terms import DAY_S

MOST_MISDATED = 3  # more new readings among the stored ones are an old part of the record


def find_jumps(changed: ChangedReadings) -> Iterator[Phrase]:
    """Yield each jump off the trend, so that the surveyor hears at once of a number that may be mistyped."""
    jump_mm = changed.current_import.jump_mm
    for point_id, series, changed_s in changed.points():
        if np.abs(np.diff(series.value_mm)).max(initial=0) < jump_mm:
            continue
        screened = screen(series.time_s / DAY_S, series.value_mm)
        is_jump = (np.abs(screened.off_trend_mm) >= jump_mm) & np.isin(series.time_s, changed_s)
        for index in np.flatnonzero(is_jump):
            jump = say(
                "{point} jumps {jump:+.1f} mm at {time}.",
                point=changed.point_name(point_id),
                jump=screened.off_trend_mm[index],
                time=changed.current_import.shown_time(series.time_s[index]),
            )
            if screened.blunder[index]:
                yield join_sentences(jump, say("Later readings take it back, so the fit leaves it out."))
            elif index == len(series.time_s) - 1:
                yield join_sentences(jump, say("Confirm by re-reading."))


def find_copied_increments(changed: ChangedReadings) -> Iterator[Phrase]:
    """Yield each pair of points with a run of the same increments, if the import changed either of them."""
    ids = sorted(changed.series, key=lambda id_: changed.series[id_].time_s[0])
    section_ids = [changed.current_import.places.points[id_].section_id for id_ in ids]
    for copy in find_copies([changed.series[id_].value_mm for id_ in ids], section_ids):
        copy_id, original_id = ids[copy.series], ids[copy.original]
        if copy_id in changed.times_s or original_id in changed.times_s:
            yield say(
                "{point} repeats {count} increments of {other} exactly. Were they copied?",
                point=changed.point_name(copy_id),
                count=int(copy.increments),
                other=changed.point_name(original_id),
            )


def find_misdated_readings(changed: ChangedReadings) -> Iterator[Phrase]:
    """Yield each reading among the older ones that is far above its neighbours.

    Today's movement under an earlier date would pass for an old blunder, and raise nothing.
    """
    for point_id, series, changed_s in changed.points():
        if len(changed_s) == len(series.time_s):
            continue
        is_old = ~np.isin(series.time_s, changed_s)
        old_s, old_mm = series.time_s[is_old], series.value_mm[is_old]
        among_old = np.flatnonzero(~is_old & (series.time_s < old_s.max(initial=0)))
        if len(among_old) > MOST_MISDATED:
            continue
        for index in among_old:
            following = np.searchsorted(old_s, series.time_s[index])
            neighbour_mm = old_mm[max(following - 1, 0) : following + 1].max()
            if following == 0 and neighbour_mm == series.value_mm[index]:
                neighbour_mm = 0.0  # an increment before the zero reading lifts that reading with it
            if (above_mm := series.value_mm[index] - neighbour_mm) >= changed.current_import.jump_mm:
                yield say(
                    "{reading} is {above:.1f} mm above the stored readings on either side of it. "
                    "Check its date.",
                    reading=changed.reading_name(point_id, series.time_s[index]),
                    above=above_mm,
                )


def find_lowered_totals(changed: ChangedReadings, before: SeriesByPoint) -> Iterator[Phrase]:
    """Yield each correction that takes away enough movement to lower a level. Under an alert, little does."""
    current_import = changed.current_import
    alerted_section_ids = (
        {alert.section_id for alert in alerts.open_alerts(current_import.db)} if before else set()
    )
    for point_id in changed.times_s.keys() & before.keys():
        old, new = before[point_id], changed.series[point_id]
        times_s, old_indices, new_indices = np.intersect1d(old.time_s, new.time_s, return_indices=True)
        old_mm, new_mm = old.value_mm[old_indices], new.value_mm[new_indices]
        fall_mm = np.abs(old_mm) - np.abs(new_mm)
        has_alert = current_import.places.points[point_id].section_id in alerted_section_ids
        if fall_mm.max(initial=0) >= (LEAST_SHIFT_MM if has_alert else current_import.jump_mm):
            largest = fall_mm.argmax()
            yield say(
                "{reading} was corrected down from {old:.1f} to {new:.1f} mm, which may lower its "
                "level. If that is wrong, undo this import.",
                reading=changed.reading_name(point_id, times_s[largest]),
                old=old_mm[largest],
                new=new_mm[largest],
            )
