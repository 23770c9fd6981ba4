"""From a group's columns to amounts in mm, positive closing."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from monitor.ingest.cells.numbers import MM_PER_UNIT
from monitor.ingest.cells.sheet import Cells, Flags, each_distinct, flagged, present
from monitor.ingest.layout.groups import Group
from monitor.ingest.layout.tables import Column
from monitor.ingest.reduction import conventions
from monitor.ingest.reduction.body import Body
from monitor.ingest.reduction.plausibility import LARGEST_MM, REPEAT_SPREAD_MM
from monitor.ingest.reduction.rows import Floats
from monitor.terms import Basis

TAPE_EXPANSION_PER_C, TAPE_REFERENCE_C = 12e-6, 20.0
AGREEMENT_MM = 0.15
PLAUSIBLE_STEP_MM = 500.0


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
    nothing, fine = np.full(body.count, np.nan), np.full(body.count, None, object)
    moved_column = group.get("total", "increment")
    raw_column = group.get("corrected", "elevation", "length", "repeat", "mean", "reading")
    if raw_column and raw_column.role == "reading" and not _is_length(body, raw_column):
        # A dial or a staff may count either way, so such readings serve only where they start from zero.
        values = body.numbers(raw_column)[0]
        if moved_column is None and values[np.isfinite(values)][:1].any() and not body.block.get("kind"):
            raise body.refusal(
                f"it is unclear what {raw_column} counts. Give its role in "
                f"an import profile; --dry-run drafts one."
            )
        moved_column, raw_column = moved_column or raw_column, None
    moved, causes = (
        body.numbers(moved_column, conventions.displacement_unit(body, moved_column))
        if moved_column
        else (nothing, fine)
    )
    raw = nothing
    if raw_column:
        raw, raw_causes = (
            _repeated(body, group)
            if raw_column.role == "repeat"
            else body.numbers(raw_column, raw_column.unit or "m")
        )
        if sight := group.get("sight"):  # without its sight, an elevation is only a formula's leftover
            sighted = np.isfinite(body.numbers(sight)[0])
            typed = ~sighted & _near_any(
                raw, raw[sighted], PLAUSIBLE_STEP_MM / MM_PER_UNIT.get(raw_column.unit or "m", 1)
            )
            raw, raw_causes = (
                np.where(sighted, raw, np.nan),
                np.where(typed, f"it has no sight in {sight}", raw_causes),
            )
        raw = np.where(raw == 0, np.nan, raw) if np.nanmedian(np.append(np.abs(raw), 0)) > 0.1 else raw
        if np.isfinite(raw).any():
            # Formulas filled down ahead of the readings repeat the last total, or subtract from nothing.
            step = (
                np.abs(pd.Series(moved).ffill().diff().to_numpy())
                if moved_column and moved_column.role == "total"
                else nothing
            )
            typed = (step > 0) & (step < PLAUSIBLE_STEP_MM) & (moved != 0) & ~present(raw_causes)
            doubted = _typed_without_raw(body, moved_column, moved, causes, raw, step) & ~present(raw_causes)
            causes = np.where(doubted, f"it is blank, and {moved_column} alone cannot be used", raw_causes)
            moved = np.where(np.isfinite(raw) | typed, moved, np.nan)
        else:
            raw_column, causes = None, np.where(present(causes), causes, raw_causes)
    if (increment := group.get("increment")) and increment is not moved_column:
        size = np.abs(body.numbers(increment)[0])
        alone = (size > 0) & (size < PLAUSIBLE_STEP_MM) & np.isnan(moved) & np.isnan(raw) & ~present(causes)
        # A formula that subtracts the last total from a blank gives that total back.
        alone &= ~np.isclose(size, pd.Series(np.abs(moved)).ffill())
        causes = np.where(alone, f"it is blank, though {increment} is not", causes)
    return Written(group, moved_column, moved, raw_column, raw, causes)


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
    for scale in (1, 100, 1000):
        leftover |= np.isclose(size, scale * pd.Series(np.abs(raw)).ffill(), rtol=0.2)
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
    values, causes = (
        pd.DataFrame([one[0] for one in repeats]),
        pd.DataFrame([one[1] for one in repeats]).bfill(),
    )
    spread = (values.max() - values.min()).to_numpy() * (1000 if values.stack().abs().median() < 50 else 1)
    for index in np.flatnonzero(spread > REPEAT_SPREAD_MM).tolist():
        cause = f"the repeated readings differ by {spread[index]:.1f} mm. Their median is used."
        body.context.warn(cause, body.sheet.name, int(body.row_numbers[index]))
    middle = np.where(spread > REPEAT_SPREAD_MM, values.median(), values.mean())
    return middle, causes.iloc[0].where(np.isnan(middle)).to_numpy(object)


def reduce(body: Body, numbers: Written, rows: pd.DataFrame, peers: Floats) -> pd.DataFrame:
    """`rows` are of one kind, chord or not, and are indexed by their place in the body.

    Returns them with the amount, its basis and the raw value. `peers` are all such points' written values.
    """
    chord, at = rows["kind"].iloc[0] == "convergence", rows.index.to_numpy()
    what = (
        f"{numbers.group.name or 'each point'} "
        f"({rows['kind'].iloc[0] if not body.block.get('kind') else 'chords' if chord else 'settlements'})"
    )
    if numbers.raw_column and np.isfinite(numbers.raw[at]).any():
        return _from_raw(body, numbers, rows, chord, what)
    column = numbers.moved_column
    assert column is not None  # a row is here because it has a raw or a moved value
    unit = conventions.displacement_unit(body, column)
    if (units := body.texts("unit")) is not None:
        scale = each_distinct(units[at], lambda word: MM_PER_UNIT.get(word.lower()))[0].astype(float)
        scale = np.where(present(units[at]), scale, MM_PER_UNIT.get(unit or "", np.nan))
        unit = "the unit of its row"
    else:
        scale = np.full(len(at), MM_PER_UNIT.get(unit or "", np.nan))
    if np.isnan(scale).any():
        raise conventions.missing_unit(body, column)
    sign, how = conventions.closing_sign(body, column, chord, peers)
    basis = Basis.INCREMENT if column.role == "increment" else Basis.TOTAL
    body.understand(
        f"{what}: {basis.name.lower()}s in {unit} from {column}; "
        f"{conventions.SIGN_WORDS[sign]} is closing ({how})."
    )
    return rows.assign(
        amount_mm=sign * scale * numbers.moved[at], basis=int(basis), raw_value=numbers.moved[at]
    )


def _from_raw(body: Body, numbers: Written, rows: pd.DataFrame, chord: bool, what: str) -> pd.DataFrame:
    """A falling elevation and a shortening chord both close. The raw values rule; totals check them."""
    at, column = rows.index.to_numpy(), numbers.raw_column
    assert column is not None
    raw = numbers.raw[at]
    unit = conventions.raw_unit(body, column, raw, chord)
    raw_mm = raw * MM_PER_UNIT[unit]
    rows = rows.assign(
        amount_mm=-raw_mm,
        basis=int(Basis.ABSOLUTE),
        mm_per_raw=np.where(np.isnan(raw), 0, MM_PER_UNIT[unit]),
        raw_value=np.where(np.isnan(raw), numbers.moved[at], raw),
    )
    told = f"{what}: {'lengths' if chord else 'elevations'} in {unit} from {column}"
    own = (
        numbers.moved[at]
        if numbers.moved_column and numbers.moved_column.role == "total"
        else np.full(len(at), np.nan)
    )
    if chord:
        rows["chord_length_m"] = raw_mm / 1000
        thermometer = body.block.get("temperature")
        if thermometer and column.role != "corrected" and not body.context.profile.tape_corrected:
            warmth_c = (
                _each_point(rows, body.numbers(thermometer)[0][at]).ffill().to_numpy() - TAPE_REFERENCE_C
            )
            rows["amount_mm"] *= 1 + TAPE_EXPANSION_PER_C * np.nan_to_num(warmth_c)
            told += f", corrected for the tape's temperature in {thermometer}"
    if np.isfinite(own).any():
        assert numbers.moved_column is not None
        told += f", checked against the totals in {numbers.moved_column}"
        rows = _anchored(body, numbers.moved_column, rows, own, chord)
    elif initial := numbers.group.get("initial"):
        told += f", counted from {initial}"
        zero_mm = _each_point(rows, body.numbers(initial)[0][at]).ffill().to_numpy() * MM_PER_UNIT[unit]
        for row in rows[_each_point(rows, zero_mm).diff().abs() > AGREEMENT_MM].itertuples():
            cause = (
                f"{row.section} {row.point} gets a new zero in {initial}. "
                f"Use 'monitor rezero' to carry its total on."
            )
            body.context.warn(cause, body.sheet.name, row.row, gap=True)
        rows["amount_mm"] += np.nan_to_num(zero_mm)
        rows["basis"] = np.where(np.isfinite(zero_mm), Basis.TOTAL, Basis.ABSOLUTE)
    body.understand(told + ".")
    return rows[rows["amount_mm"].notna()]


def _each_point(rows: pd.DataFrame, values: object) -> "pd.core.groupby.SeriesGroupBy":
    return pd.Series(values, rows.index).groupby([rows["drive"], rows["section"], rows["point"]], sort=False)


def _anchored(body: Body, column: Column, rows: pd.DataFrame, own: Floats, chord: bool) -> pd.DataFrame:
    """Start each point from the sheet's first total, go on by the raw values, and say where the two part."""
    both = np.isfinite(own) & rows["amount_mm"].notna().to_numpy()
    raw_moved_mm = (
        rows["amount_mm"] - _each_point(rows, rows["amount_mm"].where(both)).transform("first")
    ).to_numpy()
    own_first = _each_point(rows, np.where(both, own, np.nan)).transform("first").to_numpy()
    telling = both & (np.abs(raw_moved_mm) > AGREEMENT_MM) & (own != own_first)
    unit = conventions.displacement_unit(body, column)
    if telling.any():
        ratio = float(np.median(raw_moved_mm[telling] / (own - own_first)[telling]))
        factor = np.sign(ratio) * (
            MM_PER_UNIT[unit] if unit and abs(ratio) < 100 else 1000 if abs(ratio) > 100 else 1
        )
    elif not np.nan_to_num(own).any():
        factor = 1.0
    elif unit is None:
        raise conventions.missing_unit(body, column)
    else:
        factor = conventions.closing_sign(body, column, chord, own)[0] * MM_PER_UNIT[unit]
    total_mm = np.where(rows["amount_mm"].notna(), raw_moved_mm + factor * own_first, factor * own)
    anchored = np.isfinite(total_mm)
    rows = rows.assign(
        amount_mm=np.where(anchored, total_mm, rows["amount_mm"]),
        basis=np.where(anchored, Basis.TOTAL, Basis.ABSOLUTE),
    )
    gaps = rows.assign(own_mm=factor * own)[both & (np.abs(total_mm - factor * own) > AGREEMENT_MM)]
    for (section, point), gap in gaps.groupby(["section", "point"], sort=False):
        last = gap.iloc[-1]
        body.context.warn(
            f"{section} {point}: the raw values and the sheet's totals disagree in "
            f"{len(gap)} rows, last in row {last['row']}: "
            f"{last['amount_mm']:.1f} against {last['own_mm'] + 0:.1f} mm. The raw values are used.",
            body.sheet.name,
            int(gap["row"].iloc[0]),
        )
    return rows
