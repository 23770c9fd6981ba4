"""From a group's columns to amounts in mm, positive closing."""

import numpy as np
import pandas as pd

from monitor.ingest.cells.headings import meaning
from monitor.ingest.cells.numbers import MM_PER_UNIT, ROUNDING_MM
from monitor.ingest.cells.sheet import Floats, each_distinct, present
from monitor.ingest.layout.columns import Column
from monitor.ingest.reduction import conventions
from monitor.ingest.reduction.body import Body
from monitor.ingest.reduction.written import Written
from monitor.ingest.wording import WITH_REZERO, filled
from monitor.phrases import Phrase, joined, say, term, verbatim
from monitor.terms import Basis

TAPE_EXPANSION_PER_C, TAPE_REFERENCE_C = 12e-6, 20.0
FAR_APART_MM = 2.0  # raw values and totals that differ by more are not just rounded differently


def reduce(body: Body, numbers: Written, rows: pd.DataFrame, peers: Floats) -> pd.DataFrame:
    """`rows` are of one kind, chord or not, and are indexed by their place in the body.

    Returns them with the amount, its basis and the raw value. `peers` are all such points' written values.
    """
    chord, at = rows["kind"].iloc[0] == "convergence", rows.index.to_numpy()
    names, kinds = rows["point"].unique(), rows["kind"].unique()
    points = names[0] if len(names) == 1 else say("each point")
    what = say("{points} ({kinds})", points=points, kinds=joined(map(term, kinds), " and "))
    if numbers.raw_column and np.isfinite(numbers.raw[at]).any():
        return _from_raw(body, numbers, rows, chord, what)
    column = numbers.moved_column
    assert column is not None  # a row is here because it has a raw or a moved value
    unit = conventions.displacement_unit(body, column)
    if (units := body.texts("unit")) is not None:
        scale = each_distinct(units[at], lambda word: MM_PER_UNIT.get(meaning(f"({word})").unit or ""))[
            0
        ].astype(float)
        scale = np.where(present(units[at]), scale, MM_PER_UNIT.get(unit or "", np.nan))
        if np.isnan(scale[present(units[at])]).any():
            raise body.unclear(
                say("{column} has a unit that is no length.", column=body.block.all("unit")[0].named)
            )
        shown_unit = say("the unit of its row")
    else:
        scale = np.full(len(at), MM_PER_UNIT.get(unit or "", np.nan))
        shown_unit = verbatim(unit or "")
    if np.isnan(scale).any():
        raise conventions.missing_unit(body, column)
    sign, how = conventions.closing_sign(body, column, chord, peers)
    basis = Basis.INCREMENT if column.role == "increment" else Basis.TOTAL
    read_as = (
        say("{what}, increments in {unit}; {sign} is closing ({how})")
        if basis == Basis.INCREMENT
        else say("{what}, totals in {unit}; {sign} is closing ({how})")
    )
    body.use(column, filled(read_as, what=what, unit=shown_unit, sign=conventions.SIGN_WORDS[sign], how=how))
    if basis == Basis.TOTAL and (increment := numbers.group.get("increment")):
        own_scale = MM_PER_UNIT.get(increment.unit or "", scale)
        rows = rows.assign(increment_mm=np.abs(body.numbers(increment)[0][at]) * own_scale)
    return rows.assign(
        amount_mm=sign * scale * numbers.moved[at], basis=int(basis), raw_value=numbers.moved[at]
    )


def _from_raw(body: Body, numbers: Written, rows: pd.DataFrame, chord: bool, what: Phrase) -> pd.DataFrame:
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
    told = (
        say("{what}, lengths in {unit}", what=what, unit=unit)
        if chord
        else say("{what}, elevations in {unit}", what=what, unit=unit)
    )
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
            told = say("{what}, corrected for temperature", what=told)
            body.use(thermometer, say("the tape's temperature"))
    if np.isfinite(own).any():
        assert numbers.moved_column is not None
        body.use(numbers.moved_column, say("totals, checked against the raw values"), "derived")
        rows = _anchored(body, numbers.moved_column, rows, own, chord)
    elif initial := numbers.group.get("initial"):
        body.use(initial, say("the zero reading"))
        zero_mm = _each_point(rows, body.numbers(initial)[0][at]).ffill().to_numpy() * MM_PER_UNIT[unit]
        for row in rows[_each_point(rows, zero_mm).diff().abs() > ROUNDING_MM].itertuples():
            cause = say(
                "{section} {point} gets a new zero in {column}. Record a new target to carry its total on.",
                section=row.section,
                point=row.point,
                column=initial.named,
            ).hinted(WITH_REZERO)
            body.context.query(cause, body.sheet.name, row.row)
        rows["amount_mm"] += np.nan_to_num(zero_mm)
        rows["basis"] = np.where(np.isfinite(zero_mm), Basis.TOTAL, Basis.ABSOLUTE)
    body.use(column, told)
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
    telling = both & (np.abs(raw_moved_mm) > ROUNDING_MM) & (own != own_first)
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
    gaps = rows.assign(own_mm=factor * own)[both & (np.abs(total_mm - factor * own) > ROUNDING_MM)]
    for (section, point), gap in gaps.groupby(["section", "point"], sort=False):
        last = gap.iloc[-1]
        is_far = (gap["amount_mm"] - gap["own_mm"]).abs().max() > FAR_APART_MM
        (body.context.query if is_far else body.context.warn)(
            say(
                "{section} {point}: the raw values and the sheet's totals disagree in {count} rows, "
                "last in row {row}: {raw:.1f} against {total:.1f} mm. The raw values are used.",
                section=section,
                point=point,
                count=len(gap),
                row=int(last["row"]),
                raw=last["amount_mm"],
                total=last["own_mm"] + 0,
            ),
            body.sheet.name,
            int(gap["row"].iloc[0]),
        )
    return rows
