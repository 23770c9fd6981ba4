"""Describe an output by what a program can rely on, and compare it with a recorded description."""

import hashlib
import io
import json
import re
import zipfile

import pandas as pd

# The keys of each listing that state facts. The others hold sentences or estimates, which may be improved.
FACT_KEYS = {
    "alerts": "id time drive section point rule level raised acknowledged_by silenced_until",
    "alerts --history": "id time drive section point rule step level who",
    "changes": "time who action why",
    "export": "time section point kind value_mm face_distance_m",
    "held": "id file sheet row cells",
    "imports": "time file who undone",
    "readings": "id time drive section point value_mm raw_value state why file sheet row import_id",
    "renamings": "id time who why old new merged state",
    "reports": "number revision kind first_day last_day drive language time who why readings_changed",
    "status": "drive section point kind time readings value_mm level",
}
# A later version may log more, and one acknowledgement may cover more alerts.
GROWING_LISTINGS = ("changes", "alerts")
# The keys of these objects have always come and gone with the data: the curves that have any weight, and the
# checks that could not be made.
MAPPINGS = (".curve_weights", ".ground.off")
ISO_TIME = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d[+-]\d\d:\d\d")
TYPE_NAMES = {bool: "boolean", int: "integer", float: "number", str: "text", list: "list", dict: "object"}
FILE_STARTS = {b"%PDF": "pdf", b"\x89PNG": "png", b"OTTO": "otf", b"<?xml": "svg", b"<!doctype html": "html"}
ZIP_MEMBERS = {"word/document.xml": "docx", "xl/workbook.xml": "xlsx", "monitor.db": "backup"}


def fact_rows(rows, keys):
    """Return the values of these keys, a list for each row. Numbers are rounded to six decimals."""
    return [
        [round(row[key], 6) if isinstance(row[key], float) else row[key] for key in keys.split()]
        for row in rows
    ]


def json_types(content):
    """Return the types that occur at each path of a JSON value, as in `{"[].rate_mm_d": "null number"}`."""
    types = {}

    def visit(path, value):
        is_time = isinstance(value, str) and ISO_TIME.fullmatch(value)
        types.setdefault(path, set()).add("time" if is_time else TYPE_NAMES.get(type(value), "null"))
        if isinstance(value, dict):
            for key, item in value.items():
                visit(f"{path}.{'*' if path.endswith(MAPPINGS) else key}", item)
        elif isinstance(value, list):
            for item in value:
                visit(f"{path}[]", item)

    visit("", content)
    return {path: " ".join(sorted(names)) for path, names in types.items()}


def column_types(frame):
    """Return the type of each column of a DataFrame, in words that hold for every version of pandas."""
    words = {"b": "boolean", "i": "integer", "f": "number"}

    def type_of(column):
        if isinstance(column.dtype, pd.DatetimeTZDtype):
            return f"time:{column.dtype.tz}"
        return words.get(column.dtype.kind, "object") if column.notna().any() else "null"

    return {name: type_of(frame[name]) for name in frame}


def file_format(content):
    """Return the format of a file, judged by its bytes."""
    if content.startswith(b"PK"):
        members = zipfile.ZipFile(io.BytesIO(content)).namelist()
        return next(name for member, name in ZIP_MEMBERS.items() if member in members)
    start = content[:20].lower()
    return next((name for mark, name in FILE_STARTS.items() if start.startswith(mark.lower())), "text")


def digest(content):
    """Return a short digest of a file that must come back byte for byte."""
    return hashlib.sha256(content).hexdigest()[:16]


def type_breaks(recorded, present):
    """Yield a sentence for each recorded key that is gone, is now always null, or has another type.

    Keys may be added, and any value may be null, which means that it is not known.
    """
    for path, names in recorded.items():
        if path not in present:
            yield f"{path} is gone"
            continue
        old, new = set(names.split()) - {"null"}, set(present[path].split()) - {"null"}
        allowed = old | {"integer"} if "number" in old else old
        if old and not (new and new <= allowed):
            yield f"{path} was {names}, and is {present[path]}"


def outcome_breaks(recorded, present):
    """Yield a sentence for each way in which a call's outcome falls short of the recorded one."""
    for part, old in recorded.items():
        new = present.get(part)
        if part == "types":
            yield from type_breaks(old, new or {})
        elif part == "fields_read":
            yield from (f"the field {name} is ignored" for name in old if name not in (new or ()))
        elif part.startswith(GROWING_LISTINGS):
            yield from (f"{part} lacks {row}" for row in old if row not in (new or ()))
        elif old != new:
            yield f"{part} was {json.dumps(old)[:400]}, and is {json.dumps(new)[:400]}"
