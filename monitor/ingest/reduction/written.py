"""A point's numbers as they stand in the sheet, less what formulas have left in empty rows."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from monitor.ingest.cells.numbers import MM_PER_UNIT
from monitor.ingest.cells.sheet import Cells, Flags, Floats, flagged, present
from monitor.ingest.layout.columns import Column
from monitor.ingest.layout.groups import Group
from monitor.ingest.reduction import conventions
from monitor.ingest.reduction.body import Body
from monitor.ingest.reduction.plausibility import LARGEST_MM, REPEAT_SPREAD_MM
from monitor.phrases import Phrase, say

PAIR_SPREAD_MM = 10.0  # if two repeats differ by more, one is wrong and their mean is no reading
PLAUSIBLE_STEP_MM = 500.0  # a larger change in a row with a blank is a formula subtracting from nothing


@dataclass
class Written:
    """A group's numbers as they stand in the sheet."""

    group: Group
    moved_column: Column | None  # the total, or else the increment
    moved: Floats
    raw_column: Column | None
    raw: Floats
    causes: Cells

    @property
    def given(self) -> Flags:
        return np.isfinite(self.moved) | np.isfinite(self.raw)


def written(body: Body, group: Group) -> Written:
    """Return a group's movements and raw values, and why any row has neither."""
    moved_column, raw_column = _main_columns(body, group)
    moved, raw, causes = (
        np.full(body.count, np.nan),
        np.full(body.count, np.nan),
        np.full(body.count, None, object),
    )
    if moved_column:
        moved, causes = body.numbers(moved_column, conventions.displacement_unit(body, moved_column))
    if raw_column:
        raw, raw_causes = _raw_values(body, group, raw_column)
        if np.isfinite(raw).any():
            moved, causes = _beside_raw(body, moved_column, (moved, causes), (raw, raw_causes))
        else:
            raw_column, causes = None, np.where(present(causes), causes, raw_causes)
    if (increment := group.get("increment")) and increment is not moved_column:
        size = np.abs(body.numbers(increment)[0])
        if not raw_column:
            moved = np.where(_is_carried_down(body, moved, size), np.nan, moved)
        alone = (size > 0) & (size < PLAUSIBLE_STEP_MM) & np.isnan(moved) & np.isnan(raw) & ~present(causes)
        # A formula that subtracts the last total from a blank gives that total back.
        alone &= ~np.isclose(size, np.abs(body.previous(moved)))
        causes = _with_cause(
            causes, alone, say("it is blank, though {column} is not", column=increment.named)
        )
    return Written(group, moved_column, moved, raw_column, raw, causes)


def _with_cause(causes: Cells, rows: Flags, cause: Phrase) -> Cells:
    return np.where(rows, np.array(cause, object), causes)


def _is_carried_down(body: Body, total: Floats, increment: Floats) -> Flags:
    """A formula that adds a blank increment repeats the total, on a day when nothing was read."""
    is_repeat = total == body.previous(total)
    is_blank = np.isnan(increment) & np.logical_or.accumulate(np.isfinite(increment))
    # The first row of a series has a total of zero, and often no increment.
    return is_repeat & is_blank & (total != 0)


def _main_columns(body: Body, group: Group) -> tuple[Column | None, Column | None]:
    """Return the column of movements and that of raw values."""
    moved = group.get("total", "increment")
    raw = group.get("corrected", "elevation", "length", "repeat", "mean", "reading")
    if raw is None or raw.role != "reading" or _is_length(body, raw):
        return moved, raw
    # A dial or a staff may count either way, so such readings serve only where they start from zero.
    values = body.numbers(raw)[0]
    if moved is None and values[np.isfinite(values)][:1].any() and not body.block.get("kind"):
        raise body.unclear(say("it is unclear what {column} counts.", column=raw.named))
    return moved or raw, None


def _raw_values(body: Body, group: Group, column: Column) -> tuple[Floats, Cells]:
    raw, causes = (
        _repeated(body, group) if column.role == "repeat" else body.numbers(column, column.unit or "m")
    )
    if sight := group.get("sight"):  # without its sight, an elevation is only a formula's leftover
        sighted = np.isfinite(body.numbers(sight)[0])
        within = PLAUSIBLE_STEP_MM / MM_PER_UNIT.get(column.unit or "m", 1)
        typed = ~sighted & _near_any(raw, raw[sighted], within)
        raw = np.where(sighted, raw, np.nan)
        causes = _with_cause(causes, typed, say("it has no sight in {column}", column=sight.named))
    is_far_from_zero = np.nanmedian(np.append(np.abs(raw), 0)) > 0.1
    return (np.where(raw == 0, np.nan, raw) if is_far_from_zero else raw), causes


def _beside_raw(
    body: Body,
    column: Column | None,
    moved_and_causes: tuple[Floats, Cells],
    raw_and_causes: tuple[Floats, Cells],
) -> tuple[Floats, Cells]:
    """Formulas filled down ahead of the readings repeat the last total, or subtract from nothing."""
    (moved, causes), (raw, raw_causes) = moved_and_causes, raw_and_causes
    is_total = column is not None and column.role == "total"
    step = np.abs(moved - np.nan_to_num(body.previous(moved))) if is_total else np.full(body.count, np.nan)
    typed = (step > 0) & (step < PLAUSIBLE_STEP_MM) & (moved != 0) & ~present(raw_causes)
    doubted = _typed_without_raw(body, column, moved, causes, raw, step) & ~present(raw_causes)
    if column:
        raw_causes = _with_cause(
            raw_causes, doubted, say("it is blank, and {column} alone cannot be used", column=column.named)
        )
    return np.where(np.isfinite(raw) | typed, moved, np.nan), raw_causes


def _near_any(values: Floats, known: Floats, within: float) -> Flags:
    """Near one of the known values, without merely repeating it."""
    known = np.concatenate([[-np.inf], np.sort(known[np.isfinite(known)]), [np.inf]])
    above = np.clip(np.searchsorted(known, values), 1, len(known) - 1)
    gap = np.minimum(values - known[above - 1], known[above] - values)
    return (gap > 0) & (gap < within)


def _typed_without_raw(
    body: Body, column: Column | None, moved: Floats, causes: Cells, raw: Floats, step: Floats
) -> Flags:
    """Movements that no formula would have left beside a blank raw value."""
    if column is None:
        return np.zeros(body.count, bool)
    size = np.abs(moved)
    leftover = np.zeros(body.count, bool)
    last_raw = pd.Series(np.abs(raw)).ffill().to_numpy()
    for scale in (1, 100, 1000):
        # 11 mm beside a chord of 10.5 m is a movement.
        is_possible = (scale * last_raw > PLAUSIBLE_STEP_MM) | (column.wider_unit not in (None, "mm"))
        leftover |= is_possible & np.isclose(size, scale * last_raw, rtol=0.2)
    changed = (size > 0) & (size < LARGEST_MM) & ((step > 0) | (column.role == "increment")) & ~leftover
    misspelt = present(causes) & flagged(
        body.cells(column), lambda cell: bool(re.match(r"[^#]*\d", str(cell)))
    )
    return np.isnan(raw) & (changed | misspelt)


def _is_length(body: Body, column: Column) -> bool:
    values = body.numbers(column)[0]
    values = values[np.isfinite(values)] / (1000 if column.unit == "mm" else 1)
    in_metres = column.unit is not None or (np.round(values, 2) != values).any()
    return (
        column.kind not in ("crown", "settlement")
        and len(values) > 0
        and in_metres
        and 2 < float(np.median(values)) < 50
    )


def _repeated(body: Body, group: Group) -> tuple[Floats, Cells]:
    repeats = [body.numbers(column) for column in group.all("repeat")]
    for column in group.all("repeat"):
        body.use(column, say("a repeated reading"))
    for column in group.all("mean"):
        body.use(column, say("the mean of the repeated readings, which is worked out again"), "derived")
    values = pd.DataFrame([one[0] for one in repeats])
    causes = pd.DataFrame([one[1] for one in repeats]).bfill().iloc[0]
    values = values.mask((values == 0) & (values.abs().max() > 0.1))  # a zero stands for "not read"
    spread = (values.max() - values.min()).to_numpy() * (1000 if values.stack().abs().median() < 50 else 1)
    is_undecided = (values.count() == 2).to_numpy() & (spread > PAIR_SPREAD_MM)
    for index in np.flatnonzero((spread > REPEAT_SPREAD_MM) & ~is_undecided).tolist():
        cause = say(
            "the repeated readings differ by {spread:.1f} mm. Their median is used.", spread=spread[index]
        )
        body.context.warn(cause, body.sheet.name, int(body.row_numbers[index]))
    middle = np.where(spread > REPEAT_SPREAD_MM, values.median(), values.mean())
    unread = causes.where(np.isnan(middle)).to_numpy(object)
    disagreeing = say("the two repeated readings disagree")
    return np.where(is_undecided, np.nan, middle), _with_cause(unread, is_undecided, disagreeing)
