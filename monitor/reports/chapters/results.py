"""The settlement and convergence tables, with a row a section, and the sentences on their largest values."""

from collections.abc import Iterator
from itertools import groupby

from monitor.reports.content.conventions import change_note, sign_convention
from monitor.reports.content.point_changes import PointChange, group_by_kind
from monitor.reports.content.scope import Scope
from monitor.reports.content.trends import trend_note, worst_trend
from monitor.reports.document import Block, Cell, Heading, Paragraph, Table, capitalised, number
from monitor.reports.localiser import Localiser
from monitor.terms import Level

_MOST_NAMED_COLUMNS = 4  # with more names of points than this, each row names its own points
_POINTS_PER_ROW = 3  # in such rows


def monitoring_results(scope: Scope) -> list[Block]:
    """Return a table for each group of kinds, with its largest values, and then how to read the tables."""
    t = scope.localiser
    blocks: list[Block] = [Heading(t("Results of the monitoring")), Paragraph(sign_convention(t))]
    if not (groups := group_by_kind(scope.point_changes(*scope.reported_ids))):
        return [*blocks, Paragraph(t("No section was read in this period."))]
    for group, changes in groups.items():
        title, read = capitalised(t.translate(group.title)), [change for change in changes if change.is_read]
        blocks += [
            Heading(f"{title} (mm)", 2),
            _results_table(scope, title, changes),
            Paragraph(t.join_sentences(_largest_values(scope, read))),
        ]
    return [*blocks, Paragraph(t.join_sentences([change_note(scope), trend_note(scope)]), is_note=True)]


def _results_table(scope: Scope, title: str, changes: list[PointChange]) -> Table:
    """Return a table with two columns for each point's name; or, if there are many, the names in its rows."""
    t, names = scope.localiser, list(dict.fromkeys(change.point.name for change in changes))
    sections = [list(points) for _, points in groupby(changes, lambda change: change.section_id)]
    if len(names) <= _MOST_NAMED_COLUMNS:
        point_columns = [(f"{name}\n{part}", 1.7) for name in names for part in (t("In period"), t("Total"))]
        rows = [_row(scope, points, _cells_under_names(points, names, t)) for points in sections]
    else:
        point_columns = [(t("Point"), 1.5), (t("In period"), 1.4), (t("Total"), 1.4)] * _POINTS_PER_ROW
        batches = [
            points[start : start + _POINTS_PER_ROW]
            for points in sections
            for start in range(0, len(points), _POINTS_PER_ROW)
        ]
        rows = [_row(scope, points, _cells_with_names(points, t)) for points in batches]
    columns = [
        (t("Section"), 2.6),
        *point_columns,
        (t("Least limit"), 1.7),
        (t("Trend"), 3.0),
        (t("Level"), 2.5),
        (t("Figure"), 1.4),
    ]
    return Table(title, columns, rows)


def _cells_under_names(changes: list[PointChange], names: list[str], t: Localiser) -> list[Cell]:
    """Return the change and the total for each name, with blanks where the section has no such point."""
    figures = {change.point.name: _change_and_total(change, t) for change in changes}
    return [cell for name in names for cell in figures.get(name, ("", ""))]


def _cells_with_names(changes: list[PointChange], t: Localiser) -> list[Cell]:
    """Return each point's name, change and total, with blanks to fill the row."""
    cells = [cell for change in changes for cell in (change.point.name, *_change_and_total(change, t))]
    return [*cells, *("", "", "") * (_POINTS_PER_ROW - len(changes))]


def _change_and_total(change: PointChange, t: Localiser) -> tuple[Cell, Cell]:
    return t.signed(change.change_mm), t.signed(change.total_mm)


def _row(scope: Scope, changes: list[PointChange], point_cells: list[Cell]) -> list[Cell]:
    """Return the row of some points of one section, with their least limit and worst trend and level."""
    t, section_id = scope.localiser, changes[0].section_id
    levels, trend = scope.state.point_levels(section_id), worst_trend(scope, changes)
    return [
        scope.label(section_id),
        *point_cells,
        number(min(filter(None, (change.point.allowable_mm for change in changes)), default=None)),
        t.translate(trend) if trend else "–",
        t.badge(max(levels.get(change.point.id, Level.UNKNOWN) for change in changes)),
        str(scope.figure_numbers.get(section_id, "–")),
    ]


def _largest_values(scope: Scope, read: list[PointChange]) -> Iterator[str]:
    """Yield a sentence each on the largest change, total, share of a limit, and rate."""
    t = scope.localiser
    if not read:
        yield t("No section was read in this period.")
        return
    largest = max(read, key=lambda change: abs(change.change_mm or 0))
    yield t(
        "The largest change in the period is {change} mm, at {point}.",
        change=str(t.signed(largest.change_mm)),
        point=scope.point_label(largest),
    )
    largest = max(read, key=lambda change: abs(change.total_mm))
    yield t(
        "Of the points read, {point} has the largest total, {total} mm.",
        total=str(t.signed(largest.total_mm)),
        point=scope.point_label(largest),
    )
    if limited := [(change, limit_mm) for change in read if (limit_mm := change.point.allowable_mm)]:
        largest, limit_mm = max(limited, key=lambda pair: abs(pair[0].total_mm) / pair[1])
        yield t(
            "{point} has used the most of its limit: {share:.0%} of {limit:.1f} mm.",
            point=scope.point_label(largest),
            share=abs(largest.total_mm) / limit_mm,
            limit=limit_mm,
        )
    if with_rate := [change for change in read if change.point.rate_mm_d is not None]:
        largest = max(with_rate, key=lambda change: abs(change.point.rate_mm_d or 0))
        yield t(
            "The highest rate at a last reading is {rate} mm/d, at {point} on {date}.",
            rate=str(t.signed(largest.point.rate_mm_d, 2)),
            point=scope.point_label(largest),
            date=t.date(largest.point.last_d),
        )
