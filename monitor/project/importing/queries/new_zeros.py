"""Query readings that start from a new zero, that seem to, or whose zero is in doubt."""

from collections.abc import Iterator

import numpy as np

from monitor.ingest.message_parts import REZERO_HINT
from monitor.phrases import Phrase, say
from monitor.project.importing.queries.changed_readings import ChangedReadings
from monitor.project.importing.total_changes import LEAST_SHIFT_MM
from monitor.terms import Basis

OTHER_TARGET_MM = 20.0  # no opening widens by this much between two surveys
LEAST_AMBIGUITY_MM = 2.0  # two possible totals that are nearer than this differ by no more than two surveys

# A return to zero is judged against the total before it.
NEAR_ZERO_SHARE = 0.15  # a new target's first reading may already show a little movement
BLUNDER_FACTOR = 3  # a total that is this many times the one before it may itself be a blunder
RECOVERED_SHARE = 0.8  # a next reading above this shows that the zero was a blunder, and not a new target


def find_rezero_readings(changed: ChangedReadings) -> Iterator[Phrase]:
    """Yield each reading that is a new zero, since the movement just before it is lost."""
    for point_id, series, changed_s in changed.points():
        for index in series.rezero_indices:
            if series.time_s[index] in changed_s:
                yield say(
                    "{reading} starts from a new zero, so it keeps the total of {total:.1f} mm. Any "
                    "movement since the reading before is not measured.",
                    reading=changed.reading_name(point_id, series.time_s[index]),
                    total=series.value_mm[index],
                )


def find_steps_across_targets(changed: ChangedReadings) -> Iterator[Phrase]:
    """Yield each increment that a change of target leaves out, and a leap that looks like such a change."""
    for point_id, series, changed_s in changed.points():
        is_changed = np.isin(series.time_s, changed_s)
        for index in series.rezero_indices:
            is_increment = series.basis[index] == Basis.INCREMENT
            if is_changed[index] and is_increment and series.amount_mm[index] >= LEAST_SHIFT_MM:
                yield say(
                    "{reading}: its increment of {step:.1f} mm is not in the total, as it spans the "
                    "change of target. If the ground did move so, undo the record of that change.",
                    reading=changed.reading_name(point_id, series.time_s[index]),
                    step=series.amount_mm[index],
                )
        step_mm = np.diff(series.value_mm, prepend=series.value_mm[0])
        is_leap = is_changed & (series.basis == Basis.ABSOLUTE) & (step_mm <= -OTHER_TARGET_MM)
        if is_leap.any():
            first = is_leap.argmax()
            yield say(
                "{reading} moves back by {step:.1f} mm. If the target was replaced, record that.",
                reading=changed.reading_name(point_id, series.time_s[first]),
                step=-step_mm[first],
            ).with_hint(REZERO_HINT)


def find_returns_to_zero(changed: ChangedReadings) -> Iterator[Phrase]:
    """Yield each total that falls to nothing and stays there. It has a new target, or is now an increment."""
    for point_id, series, changed_s in changed.points():
        size_mm = np.abs(series.value_mm)
        earlier_mm, before_mm, now_mm = size_mm[:-2], size_mm[1:-1], size_mm[2:]
        was_established = (before_mm >= changed.current_import.jump_mm) & (
            np.minimum(earlier_mm, before_mm) > before_mm / BLUNDER_FACTOR
        )
        for index in np.flatnonzero(was_established & (now_mm <= NEAR_ZERO_SHARE * before_mm)) + 2:
            recovers = (size_mm[index + 1 : index + 2] > RECOVERED_SHARE * size_mm[index - 1]).any()
            if series.time_s[index] in changed_s and not recovers:
                yield say(
                    "{reading} returns to zero from {total:.1f} mm. If the target was replaced, record a "
                    "new target. If the value is an increment or no reading, correct it.",
                    reading=changed.reading_name(point_id, series.time_s[index]),
                    total=series.value_mm[index - 1],
                ).with_hint(REZERO_HINT)


def find_ambiguous_increments(changed: ChangedReadings) -> Iterator[Phrase]:
    """Yield each increment after a reading on another basis. It may count from the increment before."""
    for point_id, series, changed_s in changed.points():
        increments = np.flatnonzero(series.basis == Basis.INCREMENT)
        neighbours = np.column_stack([increments[:-1], increments[1:]])
        for previous, index in neighbours[np.diff(increments) > 1].tolist():
            possible_mm = series.value_mm[[previous, index - 1]] + series.amount_mm[index]
            if series.time_s[index] in changed_s and np.ptp(possible_mm) >= LEAST_AMBIGUITY_MM:
                yield say(
                    "{reading}: its increment gives a total of {total:.1f} mm. The reading of {time} "
                    "lies between it and the increment before, so the total may be {other:.1f} mm. If "
                    "so, type that total in the increment's place.",
                    reading=changed.reading_name(point_id, series.time_s[index]),
                    total=series.value_mm[index],
                    other=possible_mm[np.abs(possible_mm - series.value_mm[index]).argmax()],
                    time=changed.current_import.shown_time(series.time_s[index - 1]),
                )
