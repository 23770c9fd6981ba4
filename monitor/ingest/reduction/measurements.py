"""The readings in one block of a table."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import pandas as pd

from monitor.chainage import name_key, parse_chainage
from monitor.ingest.cells.headings import kind_from_name, kinds_named
from monitor.ingest.cells.notes import is_sum_label
from monitor.ingest.cells.numbers import MM_PER_UNIT, UnreadableError
from monitor.ingest.cells.sheet import Cells, Floats, each_distinct, flagged, present
from monitor.ingest.context import UnclearError
from monitor.ingest.layout.columns import MEASURES, MOVED_ROLES, RAW_ROLES, Column
from monitor.ingest.layout.groups import Group
from monitor.ingest.reduction import reducing, targets
from monitor.ingest.reduction.body import Body
from monitor.ingest.reduction.conventions import raw_unit
from monitor.ingest.reduction.written import Written, written
from monitor.phrases import say, term


def read_measurements(body: Body) -> list[pd.DataFrame]:
    """Return the readings of every point that is clear, and ask about the others."""
    groups = body.block.groups
    surveyed = [
        group for group in groups if group.get("x") and group.get("y") and group.get("z", "elevation")
    ]
    if surveyed and not any(group.get("total") for group in groups):
        sights = []
        for group in surveyed:
            with _asking(body, group):
                sights.append(_coordinates(body, group))
        return [targets.from_targets(pd.concat(sights), body.context)] if sights else []
    numbers, placed, parts = [], [], []
    for group in groups:
        if group.get("total") if group in surveyed else group.get(*MOVED_ROLES, *RAW_ROLES):
            with _asking(body, group):
                if (one := written(body, group)).given.any() or present(one.causes).any():
                    numbers.append(one)
    for one in numbers:
        with _asking(body, one.group):
            placed.append((one, _rows(body, one, len(numbers))))
    _tell_apart([rows for _, rows in placed], [one for one, _ in placed])
    for chord in (False, True):
        alike = [
            (one, own) for one, rows in placed if len(own := rows[(rows["kind"] == "convergence") == chord])
        ]
        peers = np.concatenate([np.empty(0), *(_as_totals(one, rows) for one, rows in alike)])
        for one, rows in alike:
            with _asking(body, one.group):
                parts.append(targets.renamed(reducing.reduce(body, one, rows, peers), body.context))
                body.rows_read[rows.index] = True
    return parts


@contextmanager
def _asking(body: Body, group: Group) -> Iterator[None]:
    """A question about one point leaves the other points to be read."""
    try:
        yield
    except UnclearError as error:
        main = group.get(*RAW_ROLES, *MEASURES)
        body.ask(error.question, sorted(group.columns, key=lambda column: column is not main))


def _as_totals(numbers: Written, rows: pd.DataFrame) -> Floats:
    moved = numbers.moved[rows.index]
    if numbers.moved_column and numbers.moved_column.role == "increment":
        return pd.Series(moved, rows.index).groupby([rows["section"], rows["point"]]).cumsum().to_numpy()
    return moved


def _keys(body: Body, group: Group) -> pd.DataFrame:
    dated = next((column for column in group.columns if column.date), None)
    points, sections = body.texts("point", _point_name), group.first("section") or body.sections
    keys = {
        "time_s": body.times_s if dated is None else _time_of_column_s(body, dated),
        "drive": body.drives_of(sections),
        "section": sections,
        "point": body.require(points, "point") if points is not None else group.name or _unnamed(body, group),
        "sheet": body.sheet.name,
        "row": body.row_numbers,
    }
    return pd.DataFrame(keys, dtype=object)


def _time_of_column_s(body: Body, column: Column) -> int:
    try:
        return body.seconds(body.moments([column.date])[0][0])
    except UnreadableError:
        raise body.unclear(say("the date over {column} has a wrong year.", column=column.named)) from None


def _point_name(name: str) -> str:
    if is_sum_label(name):
        raise UnreadableError(say("'{cell}' is the label of a sum"))
    return name


def _unnamed(body: Body, group: Group) -> str | Cells:
    if (kind := body.block.get("kind")) and not group.first("label"):
        return body.converted(kind, str)  # with one point of each kind, the kind is its name
    name = group.first("label") or _table_kind(body) or "point"
    twins = [
        other
        for other in body.block.groups
        if not other.name and other.first("label") == group.first("label")
    ]
    if len({(str(twin.first("section")), str(twin.first("date"))) for twin in twins}) < len(twins):
        raise body.unclear(
            say(
                "{first} and {second} do not name their points.",
                first=twins[0].columns[0].named,
                second=twins[1].columns[0].named,
            )
        )
    return "crown" if name.casefold() == "crown settlement" else name


def _table_kind(body: Body) -> str | None:
    for lines in (body.table.titles[-3:], [body.sheet.name]):
        if len(kinds := kinds_named(" ".join(lines))) == 1:
            return kinds.pop()
    return None


def _rows(body: Body, numbers: Written, groups: int) -> pd.DataFrame:
    group, rows, stated = numbers.group, _keys(body, numbers.group), body.kinds
    column = numbers.raw_column or numbers.moved_column or group.columns[0]
    sound = body.sound(numbers.given | (present(numbers.causes) & _has_key(rows)))
    body.hold(sound & ~numbers.given, numbers.causes, column, rows)
    if not (sound & numbers.given).any():
        body.use(column, say("no reading in it could be stored"), "unexplained")
    _count_blanks(body, numbers, column, _has_key(rows))
    rows = rows[sound & numbers.given].astype({"time_s": "int64", "row": "int64"})
    kinds: Cells = np.full(len(rows), None, object) if stated is None else stated[rows.index]
    inferred = each_distinct(rows["point"].to_numpy(), lambda name: _kind(body, group, name))[0]
    rows["kind"] = pd.Series(np.where(present(kinds), kinds, inferred), rows.index, object)
    unknown = rows["kind"].isna()
    if unknown.any():
        cause = say(
            "it is unclear whether '{point}' in {column} is a settlement or a chord.",
            point=rows["point"][unknown].iloc[0],
            column=column.named,
        )
        if stated is None and unknown.all():
            # One option would give every unknown column the same kind.
            others = [one for one in body.block.groups if one is not group and not _kind(body, one, one.name)]
            raise body.unclear(cause) if others else body.unclear(cause, "kind", "settlement", "convergence")
        reason = say(
            "'{point}' is not known as a settlement or a chord. A profile's points can give its kind"
        )
        body.context.batch.hold(rows[unknown], reason, ["section", "point"])
        rows = rows[~unknown]
    if stated is None and not column.use and (groups > 1 or body.block.get("point")):
        _one_crown(body, rows, group)
    return rows.assign(
        face_distance_m=face_distances_m(body, rows), chord_length_m=_metres(body, "chord_length")[rows.index]
    )


def _count_blanks(body: Body, numbers: Written, column: Column, keyed: np.ndarray) -> None:
    """A stroke or an empty cell means "not read". NaN, or a plain row with no value, is a fault."""
    blank = keyed & ~numbers.given & ~present(numbers.causes)
    if blank.any() and not (body.block.get("kind") and len(body.block.groups) == 1):
        blank &= flagged(body.cells(column), lambda cell: str(cell).isascii() and str(cell)[:1].isalpha())
    if blank.any():
        cause = say(
            "{column} has no value in {count} rows, which are passed over.",
            column=column.named,
            count=int(blank.sum()),
        )
        body.context.warn(cause, body.sheet.name, int(body.row_numbers[blank.argmax()]))


def _has_key(rows: pd.DataFrame) -> np.ndarray:
    return (rows["time_s"].notna() & rows["section"].notna() & rows["point"].notna()).to_numpy()


def _kind(body: Body, group: Group, name: str) -> str | None:
    mapped = body.context.profile.points.get(name)
    by_role = (
        "convergence"
        if group.get("length")
        else (kind_from_name(name) or "settlement")
        if group.get("elevation")
        else None
    )
    known = body.context.known_kinds.get(name_key(name))
    told = (mapped and mapped.kind, group.first("kind"), by_role, body.context.profile.kind, known)
    return next(filter(None, told), None) or _table_kind(body) or kind_from_name(name)  # type: ignore[return-value]


def _one_crown(body: Body, rows: pd.DataFrame, group: Group) -> None:
    """Several points under one "crown" heading are settlement points: the file names no highest."""
    crowns = rows["kind"] == "crown"
    beside = [
        other
        for other in body.block.groups
        if other is not group and other.name and other.first("section") == group.first("section")
    ]
    shared = any((other.first("kind") or _kind(body, other, other.name)) == "crown" for other in beside)
    many = rows[crowns].groupby("section")["point"].transform("nunique") > 1
    rows.loc[many.index[many | shared], "kind"] = "settlement"


def _tell_apart(tables: list[pd.DataFrame], numbers: list[Written]) -> None:
    """In a long table with a column for each quantity, one name may have several."""
    quantities = [one.group.name or one.group.first("label") or "" for one in numbers]
    names = pd.concat(
        [
            pd.DataFrame({"point": [], "quantity": []}),
            *(
                t[["point"]].drop_duplicates().assign(quantity=q)
                for t, q in zip(tables, quantities, strict=True)
            ),
        ]
    )
    shared = names.drop_duplicates().loc[lambda found: found["point"].duplicated(), "point"]
    for rows, quantity in zip(tables, quantities, strict=True):
        if len(shared):
            rows.loc[rows["point"].isin(shared), "point"] += f" {quantity}"


def _metres(body: Body, role: str) -> Floats:
    if not (column := body.block.get(role)):
        return np.full(body.count, np.nan)
    values, causes = body.numbers(column, column.unit or "m")
    body.use(column, say("the {role} in {unit}", role=term(role), unit=column.unit or "m"))
    if (bad := np.flatnonzero(present(causes) & body.has_numbers & body.keyed)).size:
        cause = say(
            "{column}: {fault}. It is left out in {count} rows, and their readings are kept.",
            column=column.named,
            fault=causes[bad[0]],
            count=len(bad),
        )
        body.context.warn(cause, body.sheet.name, int(body.row_numbers[bad[0]]))
    return values * MM_PER_UNIT.get(column.unit or "m", np.nan) / 1000


def face_distances_m(body: Body, rows: pd.DataFrame) -> Floats:
    distance_m, face = _metres(body, "face_distance")[rows.index], body.block.get("face_chainage")
    if face is None:
        return distance_m
    body.use(face, say("the face's chainage"))
    if surveyed := body.block.get("section_chainage"):
        body.use(surveyed, say("the section's surveyed chainage"))
        here_m = (
            pd.Series(body.metres(surveyed)[rows.index])
            .groupby(rows["section"].to_numpy())
            .transform("median")
            .to_numpy()
        )
    else:
        here_m = each_distinct(
            rows["section"].to_numpy(), lambda name: getattr(parse_chainage(name), "metres", None)
        )[0].astype(float)
    beyond_m = body.metres(face)[rows.index] - here_m
    # A section is read behind the face, whichever way the chainage runs.
    forwards = (
        pd.Series(np.sign(beyond_m)).groupby(rows["section"].to_numpy()).transform("sum").to_numpy() >= 0
    )
    return np.where(np.isnan(distance_m), np.round(np.where(forwards, beyond_m, -beyond_m), 3), distance_m)


def _coordinates(body: Body, group: Group) -> pd.DataFrame:
    columns = [column for roles in (["x"], ["y"], ["z", "elevation"]) if (column := group.get(*roles))]
    rows, read = _keys(body, group), [body.numbers(column) for column in columns]
    values = np.array([one[0] for one in read])
    unit = raw_unit(body, columns[0], values.ravel(), length=False)
    complete = np.isfinite(values).all(axis=0) & values.any(axis=0)
    unreadable = np.any([present(one[1]) for one in read], axis=0) & _has_key(rows)
    sound = body.sound(np.nan_to_num(values).any(axis=0) | unreadable)
    causes = np.full(body.count, say("a coordinate is missing or is not a number"), object)
    body.hold(sound & ~complete, causes)
    points = group.name or say("each target")
    for column in columns:
        body.use(column, say("{points}, coordinates in {unit}", unit=unit, points=points))
    body.rows_read |= sound & complete
    rows[["x_m", "y_m", "z_m"]] = values.T * MM_PER_UNIT[unit] / 1000
    rows = rows[sound & complete].astype({"time_s": "int64", "row": "int64"})
    return rows.assign(face_distance_m=face_distances_m(body, rows))
