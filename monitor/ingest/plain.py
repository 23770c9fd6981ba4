"""The plain readings file, the face log and the event log."""

import csv
import io
from pathlib import Path
from zoneinfo import ZoneInfo

import pandas as pd

from monitor import clock
from monitor.chainage import parse_chainage
from monitor.errors import InputError
from monitor.ingest.batch import Batch, Held
from monitor.ingest.dates import moment
from monitor.ingest.numbers import number
from monitor.terms import EVENT_KINDS, KINDS, STAGES


def read_plain(path: Path, content: bytes, zone: ZoneInfo) -> Batch:
    try:
        reader = csv.DictReader(io.StringIO(content.decode("utf-8-sig")))
    except UnicodeDecodeError:
        raise InputError(f"{path}: the text is not UTF-8.") from None
    names, batch, rows = set(reader.fieldnames or ()), Batch(), []
    if {"time", "section", "point", "kind", "value_mm"} <= names:
        parse, target = _reading, batch.readings
    elif {"time", "face_chainage"} <= names:
        parse, target = _face, batch.faces
    elif {"time", "section", "event"} <= names:
        parse, target = _event, batch.events
    else:
        raise InputError(
            f"{path}, row 1: these are not the headings of a readings file, face log or event log."
        )
    for row in reader:
        try:
            when = moment(row["time"], None)
            if when is None:
                raise ValueError("has no time")
            place = {
                "drive": row.get("drive") or "",
                "row": reader.line_num,
                "time_s": clock.seconds(when, zone),
            }
            rows.append(place | parse(row))
        except ValueError as error:
            batch.held.append(Held("", reader.line_num, f"a cell {error}", ",".join(map(str, row.values()))))
    if rows:
        target.append(pd.DataFrame(rows))
    return batch


def _one_of(word: str, known: tuple[str, ...]) -> str:
    if word not in known:
        raise ValueError(f"is '{word}', not one of {', '.join(known)}")
    return word


def _reading(row: dict[str, str]) -> dict[str, object]:
    value, face = number(row["value_mm"], "."), number(row.get("face_distance_m"), ".")
    if value is None:
        raise ValueError("has no value")
    named = {"section": row["section"], "point": row["point"], "kind": _one_of(row["kind"], KINDS)}
    return named | {
        "amount_mm": value,
        "raw_value": value,
        "face_distance_m": float("nan") if face is None else face,
    }


def _face(row: dict[str, str]) -> dict[str, object]:
    if not (chainage := parse_chainage(row["face_chainage"])):
        raise ValueError("is not a chainage")
    stage = _one_of(row.get("stage") or "top", STAGES)
    return {
        "stage": stage,
        "chainage_m": chainage.metres,
        "prefix_drive": chainage.drive if chainage.prefix else "",
    }


def _event(row: dict[str, str]) -> dict[str, object]:
    kind = _one_of(row["event"], EVENT_KINDS)
    return {
        "section": row["section"],
        "kind": kind,
        "point": row.get("point") or "",
        "note": row.get("note") or "",
    }
