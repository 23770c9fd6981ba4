"""Choose, by their values, the columns that say when and where a row was read."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from monitor.ingest.cells import dates, notes
from monitor.ingest.cells.headings import DATE_PARTS, counts_days, meaning
from monitor.ingest.cells.log_words import STAGES, stage_of_heading, term_for
from monitor.ingest.cells.numbers import text
from monitor.ingest.cells.sheet import flagged, present
from monitor.ingest.layout import shapes
from monitor.ingest.layout.columns import MEASURES, TIME_ROLES, Column
from monitor.ingest.layout.values import Content, Order, Values
from monitor.ingest.wording import NOTHING
from monitor.phrases import say

FACE_REACH_M = 1000.0  # a section is read while the face is within this distance
REPEATED_SHARE = 0.25  # of rows; fewer repeats of a time are slips, and not a sign of several points
SMOOTHER = 3.0  # times, that series must get when split by a column, for that column to name points
_PART_RANGES = {"year": (0, 2100), "month": (1, 12), "day": (1, 31), "hour": (0, 24), "minute": (0, 59)}
_OTHER_TIME_UNIT = re.compile(r"(?i)\b(h|hrs?|hours?|min\w*|s|sec\w*|weeks?|months?)\b|小时|分钟|秒|周")
_NAMING = ("section", "point", "drive", "kind", "unit", "stage", "event", "note")
_STATION = re.compile(r"(?i)(no|sta)\.? ?\d+ ?\+ ?[\d.]+")  # No.62+10, which is no chainage in metres
_OF_A_SURVEY = re.compile(
    r"(?i)time|shift|round|session|[ap]\.?m\.?|morning|afternoon|evening|night|时段|班次|测回|[上下]午|[白夜早晚]班|午[前後]"
)
_TUBES = re.compile(
    r"(?i)[左右上下][洞线幅行り]線?|[zy]k|(north|south|east|west)(bound| tube)|(left|right) tube"
)


def with_keys(columns: list[Column], values: Values) -> list[Column]:
    """Return the columns with the roles of time, section, point and face settled."""
    for step in (_times, _date_parts, _day_numbers, _names, _stages, _chainages, _points, _face):
        changed = {column.index: column for column in step(columns, values)}
        columns = [changed.get(column.index, column) for column in columns]
    return columns


# Each step returns the columns that it changes.


def _open(columns: list[Column], values: Values, *contents: Content) -> list[Column]:
    """Return the columns that hold such cells and whose role nobody has stated."""
    return [column for column in columns if not column.use and values.content(column) in contents]


def _has(columns: list[Column], *roles: str) -> bool:
    return any(column.role in roles for column in columns)


def _times(columns: list[Column], values: Values) -> list[Column]:
    """A column of dates is the time, and a column of anything else is not."""

    def holds_times(column: Column) -> bool:
        cells = values.cells(column)
        is_time = flagged(cells, dates.looks_like_date) | flagged(cells, lambda c: bool(dates.time_of_day(c)))
        if values.content(column) == Content.NUMBERS:
            if is_time[present(cells)].all() and len(headed) > 1:  # 0800 and 1630, beside the dates
                return True
            return 2 * is_time.sum() > present(cells).sum() and values.numbers(column)[is_time].min() > 0
        # Dates in an unknown spelling keep their role, so that their rows are held with the cause.
        return values.content(column) != Content.CHAINAGES and bool(is_time.any() or not written_as_dates)

    def is_installation(column: Column) -> bool:
        is_fixed = not any(np.ptp(days) for days in places.split(values.days(column)))
        return notes.is_of_another_date(column.heading) and is_fixed

    places = _by_place(columns, values)
    written_as_dates = [column for column in columns if values.content(column) == Content.DATES]
    unheaded = [column for column in _open(columns, values, Content.DATES) if column.role != "time"]
    found = [column for column in unheaded if not is_installation(column)]
    headed = [c for c in columns if c.role == "time" and values.content(c) != Content.EMPTY]
    wrong = [replace(column, role=None) for column in headed if not column.use and not holds_times(column)]
    wrong += [replace(column, role=None) for column in unheaded if column not in found]
    kept = [c for c in headed if c.index not in {column.index for column in wrong}]
    dated = [column for column in kept if values.content(column) != Content.CLOCKS]
    if not dated and not found:
        found = [c for c in _open(columns, values, Content.NUMBERS) if _is_date_number(c, values)][:1]
    changed = wrong + [_as_time(column, dated, found, columns, values) for column in found]
    if len(dated) == len(kept) and len(clocks := _open(columns, values, Content.CLOCKS)) == 1:
        changed.append(replace(clocks[0], role="time"))
    return changed


def _is_date_number(column: Column, values: Values) -> bool:
    """Return whether a column holds 20240506 and the like, or a spreadsheet's numbers for recent dates."""
    own = values.numbers(column)
    own = own[np.isfinite(own)]
    is_serial = column.role is None and len(own) > 1 and own.min() > 42_000 and own.max() < 50_000
    return bool(len(own) and (own.min() > 1e7 or is_serial)) and all(map(dates.looks_like_date, own.tolist()))


def _as_time(
    column: Column, dated: list[Column], found: list[Column], columns: list[Column], values: Values
) -> Column:
    """Of several columns of dates, the time is the one that changes most, and each that heads a block."""

    def variety(one: Column) -> int:
        return len(np.unique(values.labels(one)))

    def heads_values(one: Column) -> bool:
        end = min((other.index for other in [*dated, *found] if other.index > one.index), default=np.inf)
        return any(one.index < c.index < end for c in columns if c.role in MEASURES and c not in found)

    first = dated[0] if dated else max(found, key=variety)
    if column is first:
        is_daily = not dated and _is_read_once(columns, values)  # so that no date can change
        rivals = [
            one for one in found if is_daily or (variety(one) == variety(first) and not heads_values(one))
        ]
        if any(not np.array_equal(values.days(one), values.days(first), equal_nan=True) for one in rivals):
            return replace(
                column, role="time", doubt=say("is taken as the time, though another column has dates too")
            )
        return replace(column, role="time")
    if heads_values(column) and heads_values(first) and 2 * variety(column) > variety(first):
        is_same = np.array_equal(values.days(column), values.days(first), equal_nan=True)
        return replace(
            column,
            role="time",
            doubt=NOTHING if is_same else say("is taken as the time of the columns after it"),
        )
    return replace(column, role=None)


def _by_place(columns: list[Column], values: Values) -> Order:
    """Return the rows' series by their names alone, whatever their times."""
    return values.order([column for column in columns if column.role not in TIME_ROLES])


def _is_read_once(columns: list[Column], values: Values) -> bool:
    """Return whether the table has one row for each point, as a daily sheet has."""
    return not _by_place(columns, values).repeated_share


def _date_parts(columns: list[Column], values: Values) -> list[Column]:
    """A date may be split over a year, a month and a day."""

    def fits(column: Column, part: str) -> bool:
        own, (least, most) = values.numbers(column), _PART_RANGES[part]
        own = own[np.isfinite(own)]
        return len(own) > 0 and np.mean((own >= least) & (own <= most) & (own % 1 == 0)) > 0.8

    headed = [column for column in columns if column.role in DATE_PARTS]
    sound = [column for column in headed if column.use or fits(column, column.role or "")]
    is_dated = any(c.role == "time" and values.content(c) != Content.CLOCKS for c in columns)
    if {"year", "month", "day"} <= {column.role for column in sound} and not is_dated:
        return [replace(column, role=None) for column in headed if column not in sound]
    changed = [replace(c, role="ignore" if c in sound else None) for c in headed if not c.use]
    numeric = _open(columns, values, Content.NUMBERS) if not is_dated else []
    for three in zip(numeric, numeric[1:], numeric[2:], strict=False):
        if np.nanmin(np.append(values.numbers(three[0]), np.inf)) >= 1990 and all(
            map(fits, three, DATE_PARTS)
        ):
            return changed + [replace(one, role=part) for one, part in zip(three, DATE_PARTS, strict=False)]
    return changed


def _day_numbers(columns: list[Column], values: Values) -> list[Column]:
    """In a table with no dates, a column may count the days since some start."""
    if _has(columns, *TIME_ROLES):
        return []
    order = values.order(columns)
    if _is_read_once(columns, values) and values.context.start_s is None:
        return []
    for column in _open(columns, values, Content.NUMBERS):
        own = values.numbers(column)
        # Under "Date", 11.5 and 11.6 are more likely days of November than a count.
        is_timed = meaning(column.heading).role == "time" and not (own[0] > 1 and shapes.decimals(own))
        is_headed = counts_days(column.heading) or is_timed
        is_first = values.context.start_s is not None and column is columns[0] and column.role is None
        is_first &= meaning(column.heading).role is None
        is_count = not (own < 0).any() and not _OTHER_TIME_UNIT.search(column.heading.replace("_", " "))
        if is_count and (is_headed or (is_first and not (order.steps(own) < 0).any())):
            return [replace(column, role="day_number")]
    return []


def _names(columns: list[Column], values: Values) -> list[Column]:
    """Numbers that differ at every reading name nothing. Chainages outrank them as the section."""
    days = values.order([column for column in columns if column.role in TIME_ROLES]).days
    spelled = [c for c in columns if c.role == "section" and values.content(c) == Content.CHAINAGES]
    changed = []
    for column in _open(columns, values, Content.NUMBERS):
        if column.role not in _NAMING:
            continue
        own = values.numbers(column)
        known = own[np.isfinite(own)]
        follows_time = len(np.unique(days[np.isfinite(own)])) == len(known) > 2
        never_repeats = follows_time and len(np.unique(known)) > 0.6 * len(known)
        is_name = not (known < 0).any() and column.role in ("section", "point", "drive")
        if column.role == "section":
            is_name &= not (never_repeats and (known[0] == 0 or values.stated_section))
            is_name &= not spelled or len(np.unique(known)) == 1 or _has(columns[: column.index], *MEASURES)
        else:
            is_name &= not never_repeats
        counts_rows = shapes.is_counter([known]) and len(np.unique(days[np.isfinite(days)])) > 2
        if counts_rows or not is_name:
            changed.append(replace(column, role=None))
    return changed


def _stages(columns: list[Column], values: Values) -> list[Column]:
    """A face log names its stages in a column, or over a column of chainages for each."""
    if any(c.role in MEASURES and c.kind and values.content(c) == Content.NUMBERS for c in columns):
        return []
    changed = [
        replace(column, role="face_chainage")
        for column in _open(columns, values, Content.CHAINAGES)
        if stage_of_heading(column.heading)
    ]
    if _has([*columns, *changed], "face_chainage") and not _has(columns, "stage", "section", "point"):
        for column in _open(columns, values, Content.TEXT):
            if all(term_for(text(cell), STAGES) for cell in values.cells(column) if cell is not None):
                return [*changed, replace(column, role="stage")]
    return changed


def _chainages(columns: list[Column], values: Values) -> list[Column]:
    """A column of chainages gives the sections, unless it moves on with time, as the face does."""
    if not (_has(columns, "section") or values.stated_section):
        for column in _open(columns, values, Content.TEXT, Content.CHAINAGES):
            is_station = all(_STATION.fullmatch(text(c)) for c in values.cells(column) if c is not None)
            if is_station or (column.role == "point" and values.content(column) == Content.CHAINAGES):
                return [replace(column, role="section")]
    unknown = [
        replace(column, role=None)
        for column in _open(columns, values, Content.CHAINAGES)
        if column.role not in ("section", "face_chainage", "point", "note")
    ]
    if not unknown or _has(columns, "section", "face_chainage"):
        return unknown
    first, order = unknown[0], values.order(columns)
    is_varied = len(np.unique(values.labels(first))) > 1
    goes_back = order.repeated_share > 0 or (np.diff(order.days) < 0).any() & (np.diff(order.days) > 0).any()
    if (is_varied and goes_back) or not (is_varied or values.stated_section):
        return [replace(first, role="section"), *unknown[1:]]
    return unknown


def _points(columns: list[Column], values: Values) -> list[Column]:
    """A column whose few values come back at each time names the points, or the drives."""
    order = values.order(columns)
    measured = [c for c in columns if c.role in MEASURES and values.content(c) == Content.NUMBERS]
    for column in _open(columns, values, Content.TEXT, Content.NUMBERS):
        labels = values.labels(column)
        count = len(np.unique(labels))
        is_number = values.content(column) == Content.NUMBERS
        if column.role in (*TIME_ROLES, *_NAMING[:4]) or not 1 < count <= len(labels) / 2:
            continue
        if is_number and (column.role not in (None, "ignore") or shapes.decimals(values.numbers(column))):
            continue
        split = values.order(
            [*(c for c in columns if c.index != column.index), replace(column, role="drive")]
        )
        takes_turns = np.mean(np.diff(labels[order.rows]) != 0) > 0.4
        is_smoother = takes_turns and any(
            shapes.roughness(order.split(own)) > SMOOTHER * shapes.roughness(split.split(own))
            for own in map(values.numbers, measured)
        )
        tells_apart = (
            order.repeated_share > REPEATED_SHARE and split.repeated_share < order.repeated_share / 4
        )
        names = [text(cell) for cell in pd.unique(values.cells(column)) if cell is not None]
        if all(_TUBES.fullmatch(name) or notes.stated_drive([name]) for name in names):
            return [replace(column, role="drive")] * (not _has(columns, "drive"))
        is_log = _has(columns, "stage", "event") and not measured  # its rows differ by stage or by event
        is_one_point = any(map(_OF_A_SURVEY.fullmatch, [column.heading, *names])) or any(
            shapes.share_one_zero(split.split(own)) for own in map(values.numbers, measured)
        )
        if tells_apart and not (is_log or is_one_point or _has(columns, "point")):
            return [replace(column, role="point")]
        if is_smoother and not is_one_point and np.isfinite(order.days).any():
            doubt = say(
                "cannot be read yet: {column} seems to tell several series apart. It may name the "
                "drives or the points",
                column=column.named,
            )
            return [one.doubted(doubt) for one in measured if not one.use]
    return []


def _face(columns: list[Column], values: Values) -> list[Column]:
    """The face's chainage runs on near the section's, and its distance is the gap between the two."""
    section_m, changed = values.section_m(columns), []
    face = next((column for column in columns if column.role == "face_chainage"), None)
    for column in _open(columns, values, Content.NUMBERS, Content.CHAINAGES):
        own = values.numbers(column)
        is_spelled = values.content(column) == Content.CHAINAGES
        # A number is taken for a chainage only where it is too large for a movement or a distance.
        is_near = (np.abs(own - section_m) < FACE_REACH_M) & (is_spelled | (own > FACE_REACH_M))
        series = values.order(columns, column).split(own)
        is_surveyed = column.role in ("x", "y", "z", "elevation", "initial") and shapes.decimals(own) > 1
        if is_surveyed or column.role in (*TIME_ROLES, "section", "point"):
            continue
        if 2 * is_near.sum() > np.isfinite(own).sum() and not column.is_plain:
            is_running = any(abs(one[-1] - one[0]) >= 0.5 for one in series) and shapes.decimals(own) < 4
            if is_running and face is None:
                changed.append(face := replace(column, role="face_chainage"))
            elif column.role != "face_chainage" and (is_running or column.role not in ("length", "reading")):
                changed.append(replace(column, role=None))
        elif column.role == "face_chainage" and not is_spelled and _is_far(own, section_m, series):
            changed.append(replace(column, role=None))
            face = None if face is column else face
    return changed + _face_distances(columns, values, face, section_m)


def _is_far(own: np.ndarray, section_m: np.ndarray, series: shapes.Series) -> bool:
    """Return whether numbers are too far from the section, or too like a movement, to be the face's."""
    return bool(
        (np.abs(own - section_m) > 10 * FACE_REACH_M).any() and np.nanmax(np.abs(own)) < FACE_REACH_M
    ) or (shapes.starts_at_zero(series) and bool((section_m > 50).any()))


def _face_distances(
    columns: list[Column], values: Values, face: Column | None, section_m: np.ndarray
) -> list[Column]:
    if face is None:
        return []
    gap_m = np.abs(values.numbers(face) - section_m)
    for column in _open(columns, values, Content.NUMBERS):
        own = values.numbers(column)
        known = np.isfinite(own + gap_m)
        if known.any() and np.mean(np.abs(np.abs(own) - gap_m)[known] < 0.6) > 0.8 and own[known].max() > 1:
            is_taken = any(other.role == "face_distance" and other is not column for other in columns)
            if column.index != face.index and not (column.is_plain or is_taken or column.role in TIME_ROLES):
                return [replace(column, role="face_distance", unit=None, wider_unit=None)]
    return []
