"""Turn the coordinates of targets into settlements, and into the lengths of chords between them."""

from itertools import combinations

import numpy as np
import pandas as pd

from monitor.ingest.cells.numbers import MM_PER_M
from monitor.ingest.context import Context
from monitor.kinds import CONVERGENCE, CROWN, SETTLEMENT
from monitor.phrases import joined, say
from monitor.settings.profile import Profile
from monitor.terms import Basis

SURVEY_ROUND_S = 2 * 3600  # one set-up sights all of a section's targets within this time
TRIANGLE = 3  # targets; with fewer none is known to be the crown, and with no more every pair is a chord
MIN_CROWN_RISE_M = 0.3  # above every other target; two at one height are shoulders
SAME_LEVEL_M = 1.0  # targets that face each other across the tunnel differ in height by less
MIN_CHORD_M, MAX_CHORD_M = 1.0, 40.0  # a nearer target is a spare, and a further one is not of this section
MAX_TARGETS = 9  # beyond this there are too many pairs, and chords are only those that the profile names

XYZ_COLUMNS = ["x_m", "y_m", "z_m"]

ChordEnds = dict[str, tuple[str, str]]  # the two targets of each chord, by its name


def apply_profile_points(rows: pd.DataFrame, profile: Profile) -> pd.DataFrame:
    """Return the rows with the section, kind and name that the profile gives each of its points."""
    rows, names = rows.assign(kind=rows.get("kind", "")), rows["point"].to_numpy().copy()
    for name, use in profile.points.items() if len(rows) else ():
        for column, value in {"section": use.section, "kind": use.kind, "point": use.point}.items():
            if value:
                rows.loc[names == name, column] = value
    return rows


def readings_from_targets(sights: pd.DataFrame, context: Context) -> pd.DataFrame:
    """Return the readings in rows that have a reading's keys and XYZ_COLUMNS. A level gives only z_m."""
    sights = apply_profile_points(sights, context.profile).sort_values(["time_s", "row"], kind="stable")
    parts = []
    for _, section in sights.groupby(["drive", "section"], sort=False):
        positions = section.groupby("point")[XYZ_COLUMNS].first().dropna()
        crown = _find_crown(positions)
        parts.append(_settlements(section, crown))
        chords = context.profile.chords or _usual_chords(positions, crown)
        if chords := {name: ends for name, ends in chords.items() if set(ends) <= set(positions.index)}:
            context.batch.record_assumption("", say("Chords between targets: {names}.", names=joined(chords)))
            complete = section.dropna(subset=XYZ_COLUMNS)
            parts += [_chord_lengths(complete, name, *ends) for name, ends in chords.items()]
    return pd.concat(parts or [sights]).assign(basis=int(Basis.ABSOLUTE))


def _find_crown(positions: pd.DataFrame) -> str | None:
    """Return the target that stands clearly above the others, if one does."""
    if len(positions) < TRIANGLE:
        return None
    highest_m, next_m = positions["z_m"].nlargest(2)
    return positions["z_m"].idxmax() if highest_m - next_m > MIN_CROWN_RISE_M else None


def _settlements(sights: pd.DataFrame, crown: str | None) -> pd.DataFrame:
    """Return a reading for each height, except of the targets that serve only as the ends of chords."""
    levels = sights[(sights["kind"] != "target") & sights["z_m"].notna()]
    inferred = np.where(levels["point"] == crown, CROWN.name, SETTLEMENT.name)
    kinds = levels["kind"].where(levels["kind"] != "", inferred)
    return levels.assign(kind=kinds, amount_mm=-MM_PER_M * levels["z_m"], raw_value=levels["z_m"])


def _usual_chords(positions: pd.DataFrame, crown: str | None) -> ChordEnds:
    """Return the chords across the tunnel between targets at one height, and from the crown to each other."""
    if len(positions) > MAX_TARGETS:
        return {}
    chords = {}
    for first, second in combinations(positions.index, 2):
        offset_m = (positions.loc[first] - positions.loc[second]).to_numpy(float)
        is_usual = len(positions) <= TRIANGLE or crown in (first, second) or abs(offset_m[2]) < SAME_LEVEL_M
        if is_usual and MIN_CHORD_M < np.linalg.norm(offset_m) < MAX_CHORD_M:
            chords[f"{first}-{second}"] = first, second
    return chords


def _chord_lengths(sights: pd.DataFrame, name: str, near_end: str, far_end: str) -> pd.DataFrame:
    """Return a reading for each sight of one end, with the other end's nearest sight in the same round."""
    pairs = pd.merge_asof(
        sights[sights["point"] == near_end],
        sights.loc[sights["point"] == far_end, ["time_s", *XYZ_COLUMNS]],
        on="time_s",
        direction="nearest",
        tolerance=SURVEY_ROUND_S,
        suffixes=("", "_far"),
    ).dropna(subset="x_m_far")
    far_m = pairs[[f"{axis}_far" for axis in XYZ_COLUMNS]].to_numpy(float)
    length_m = np.linalg.norm(pairs[XYZ_COLUMNS].to_numpy(float) - far_m, axis=1)
    return pairs.assign(
        point=name,
        kind=CONVERGENCE.name,
        amount_mm=-MM_PER_M * length_m,
        raw_value=length_m,
        chord_length_m=length_m,
    )
