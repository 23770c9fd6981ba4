"""Query a typed reading or face position before it is stored. A query never refuses it."""

from collections.abc import Iterator

from monitor.phrases import Phrase, say
from monitor.project.importing.point_record import Mode, PointRecord, ResolvedValue
from monitor.project.importing.total_changes import LEAST_SHIFT_MM
from monitor.project.status.faces import Face
from monitor.settings.thresholds import Thresholds
from monitor.terms import DAY_S

BEYOND_NOISE_MM = 2.0  # two surveys of a point at rest differ by less
LEAST_SIGNED_MM = 0.5  # a smaller total changes its sign by noise
SAME_TOTAL_MM = 0.005  # totals that are nearer than this look the same to two decimals
# A total of at least this size that shrinks by this factor has lost a digit, or is in another unit.
LEAST_SHRINKING_MM = 1.0
SHRINK_FACTOR = 10

FASTEST_ADVANCE_M_D = 15.0  # above drill and blast, and above one pour of the lining
RETREAT_M = 0.5  # two surveys of a face that stands still can differ by less


def reading_queries(
    record: PointRecord, time_s: int, mode: Mode, value: ResolvedValue, thresholds: Thresholds
) -> Iterator[Phrase]:
    """Yield what is unlikely about a reading. `record` has all the point's readings, later ones too."""
    if (is_same_time := record.time_s == time_s).any():
        if abs((stored_mm := record.total_mm[is_same_time][0]) - value.total_mm) < SAME_TOTAL_MM:
            return
        yield say("It replaces a stored reading at this very time, of size {old:.1f} mm.", old=abs(stored_mm))
    if (record.time_s > time_s).any():
        yield say("The point has later readings. Check the date.")
        if abs((latest_mm := record.last_mm_with(value, time_s)) - record.total_mm[-1]) >= LEAST_SHIFT_MM:
            yield say(
                "They count from this one, so the latest total would change by {change:.1f} mm.",
                change=abs(latest_mm - record.total_mm[-1]),
            )
    earlier = record.before(time_s)
    if earlier.last_mm is None:
        if abs(value.total_mm) >= BEYOND_NOISE_MM:
            yield say("A new point usually starts at zero. Check its name.")
    elif value.is_zero_reading:
        if mode != "raw" and abs(value.amount_mm) >= BEYOND_NOISE_MM:
            yield say("This is taken as the new target's zero, so it adds no movement. Is it a total?")
        elif earlier.new_target_s is None:
            yield say("This is the point's first elevation or length, so it shows no movement yet.")
    else:
        yield from _step_queries(earlier, earlier.last_mm, time_s, value.total_mm, thresholds)


def _step_queries(
    earlier: PointRecord, last_mm: float, time_s: int, total_mm: float, thresholds: Thresholds
) -> Iterator[Phrase]:
    """Yield the first thing that is unlikely about the step from the last total, if there is any."""
    step_mm, days = total_mm - last_mm, (time_s - earlier.time_s[-1]) / DAY_S
    expected_mm = max(earlier.rate_mm_d, 0) * days
    is_fast = step_mm / max(days, 1) >= thresholds.rate_warning_mm_d
    has_shrunk = abs(last_mm) >= LEAST_SHRINKING_MM and abs(total_mm) < abs(last_mm) / SHRINK_FACTOR
    is_repeat = abs(step_mm) < SAME_TOTAL_MM
    if last_mm * total_mm < 0 and min(abs(last_mm), abs(total_mm)) >= LEAST_SIGNED_MM:
        yield say("The total has changed its sign.")
    elif step_mm <= -BEYOND_NOISE_MM or has_shrunk:
        yield say("The point would have moved {step:.1f} mm backwards.", step=abs(step_mm))
    elif is_fast or step_mm - expected_mm >= thresholds.jump_mm:
        yield say(
            "The point would have moved {step:.1f} mm, where its trend gives {expected:.1f} mm.",
            step=step_mm,
            expected=expected_mm,
        )
    elif is_repeat and days < 1 and abs(earlier.rate_mm_d) >= thresholds.rapid_mm_d:
        yield say(
            "This value is already stored, from a few hours before. "
            "Unless it was read again, leave the box empty."
        )
    elif is_repeat and expected_mm >= thresholds.rapid_mm_d:
        yield say("This repeats the last value, although the point was moving.")


def face_queries(new: Face, last: Face | None, top_m: float | None, direction: int) -> Iterator[Phrase]:
    """Yield what is unlikely about a position of the face, or of a later stage.

    `top_m` is the chainage of the top heading. `direction` is +1 where chainages rise towards the face,
    -1 where they fall, and 0 where that is not known.
    """
    if last:
        moved_m, days = new.chainage_m - last.chainage_m, max(new.time_d - last.time_d, 1)
        if moved_m * direction < -RETREAT_M:
            yield say("It would have gone back by {metres:.1f} m.", metres=abs(moved_m))
        elif abs(moved_m) > FASTEST_ADVANCE_M_D * days:
            yield say("It would have advanced {metres:.1f} m.", metres=abs(moved_m))
    if top_m is not None and (new.chainage_m - top_m) * direction > RETREAT_M:
        yield say("It would be ahead of the face.")
