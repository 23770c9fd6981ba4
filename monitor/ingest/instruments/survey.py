"""Leica GSI and Trimble DiNi M5 files, as sights of named points."""

import re
from collections.abc import Callable, Iterator
from datetime import datetime

import numpy as np
import pandas as pd

from monitor import clock
from monitor.chainage import find_chainages
from monitor.ingest.batch import Held
from monitor.ingest.context import Context, UnrecognisedError
from monitor.ingest.reduction.targets import from_targets

FOOT_M = 0.3048
_GSI_METRES = {"0": 1e-3, ".": 1e-3, "1": FOOT_M / 1e3, "6": 1e-4, "7": FOOT_M / 1e4, "8": 1e-5}
_GSI_AXES = {"81": "x_m", "82": "y_m", "83": "z_m"}
_M5_METRES = {"m": 1.0, "ft": FOOT_M, "in": FOOT_M / 12}

Sight = dict[str, object]


def survey_reader(text: str) -> Callable[[str, Context], pd.DataFrame] | None:
    if re.match(r"\s*\*?\d\d[\d.]{4}[+-]\S{8}", text):
        return lambda text, context: _read(text, context, _gsi_sight, "Leica GSI")
    if re.match(r"\s*For[ _]M5\|", text):
        return lambda text, context: _read(text, context, _m5_sight, "Trimble DiNi M5")
    return None


def _gsi_sight(line: str, context: Context) -> Sight | None:
    size = 24 if line.startswith("*") else 16
    words = [line[start : start + size].rstrip() for start in range(size == 24, len(line.rstrip()), size)]
    if not all(
        re.fullmatch(
            rf"\d\d[\d.]{{4}}[+-].{{{size - 8}}}", word.ljust(size - 1) if word[:2] == "41" else word
        )
        for word in words
    ):
        raise ValueError("it is not a whole GSI block")
    by_index = {word[:2]: word for word in words if word[:2] == "11" or not word[2].isdigit()}
    sight: Sight = {}
    for index, axis in _GSI_AXES.items():
        if (word := by_index.get(index)) and not word.endswith("--"):  # dashes stand for "not measured"
            if not word[7:].isdigit() or word[5] not in _GSI_METRES:
                raise ValueError(f"'{word}' is not a length")
            sight[axis] = round(int(word[6:]) * _GSI_METRES[word[5]], 6)
    if "11" not in by_index or not (sight or "31" in by_index):
        return None
    if "18" in by_index and "19" in by_index:  # YYSSsss and MMDDhhmm
        stamp = datetime.strptime(by_index["18"][-8:-6] + by_index["19"][-8:], "%y%m%d%H%M")
        sight["time_s"] = clock.seconds(stamp, context.zone)
    return sight | {"point": by_index["11"][7:].strip().lstrip("0") or "0"}


def _m5_sight(line: str, context: Context) -> Sight | None:
    fields = line.split("|")
    if len(fields) < 7:
        raise ValueError("it is not a whole M5 record")
    if not fields[2].startswith("KD1") or not fields[5].startswith("Z "):
        return None
    if "#####" in fields[2]:
        context.batch.understand("", "Sights marked ##### were rejected in the field, and are left out.")
        return None
    height = re.fullmatch(r"Z +([+-]?\d+\.\d+) +(m|ft|in) *", fields[5])
    if not height:
        raise ValueError(f"'{fields[5].strip()}' is not a height")
    return {"point": fields[2][4:12].strip(), "z_m": float(height[1]) * _M5_METRES[height[2]]}


def _sights(text: str, context: Context, read: Callable[[str, Context], Sight | None]) -> Iterator[Sight]:
    for row, line in enumerate(text.splitlines(), 1):
        try:
            if line.strip() and (sight := read(line.lstrip(), context)):
                yield {
                    "row": row,
                    "time_s": context.time_s,
                    "x_m": np.nan,
                    "y_m": np.nan,
                    "z_m": np.nan,
                } | sight
        except ValueError as error:
            context.batch.held.append(Held("", row, str(error), line.strip()[:300]))


def _read(
    text: str, context: Context, read: Callable[[str, Context], Sight | None], maker: str
) -> pd.DataFrame:
    context.batch.understand("", f"A {maker} file.")
    sights, profile = pd.DataFrame(_sights(text, context, read)), context.profile
    if sights.empty or sights["z_m"].isna().all():
        raise context.refusal("it holds no heights or coordinates. Export them from the instrument.")
    context.batch.names = list(dict.fromkeys(sights["point"]))
    if sights["time_s"].isna().any():
        raise context.refusal(
            "it carries no time. Import with --time '2024-05-06 08:00', or put the date in the file's name."
        )
    sights = sights.assign(
        drive=profile.drive or "",
        sheet="",
        section=profile.section or "",
        time_s=sights["time_s"].astype("int64"),
    )
    for index, name in sights["point"].items():  # a name such as K1+250A carries its own section
        if (
            name not in profile.points
            and (found := find_chainages(name))
            and (rest := name.replace(found[0][0], "").strip("-_. "))
        ):
            sights.loc[index, ["section", "point"]] = found[0][0], rest
    mapped = {name for name, use in profile.points.items() if use.section or profile.section}
    wanted = sights["point"].isin(mapped) if profile.points else sights["section"] != ""
    if not wanted.any():
        cause = (
            "its points belong to no section. Map them in an import profile "
            "(--dry-run drafts one), or import with --section."
        )
        raise UnrecognisedError(context.told(cause))
    if others := list(dict.fromkeys(sights["point"][~wanted])):
        context.warn(
            f"{len(others)} points are not in the profile, and are passed over: {', '.join(others[:12])}",
            gap=True,
        )
    if (blind := sights[wanted & sights["z_m"].isna()]).size:
        context.warn(
            f"{len(blind)} sights have no height, and are passed over.",
            row=int(blind["row"].iloc[0]),
            gap=True,
        )
    return from_targets(sights[wanted & sights["z_m"].notna()], context)
