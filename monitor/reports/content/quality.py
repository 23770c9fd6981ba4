"""How sound the data was, and what it takes to reproduce a report."""

import math
from collections import Counter
from collections.abc import Iterator

import numpy as np

from monitor.measurements.copies import copies
from monitor.measurements.rates import stable_mm_d
from monitor.measurements.sections import Series
from monitor.phrases import say
from monitor.project.configuration.change_log import logged_in_words
from monitor.project.status import provenance
from monitor.reports.content.criteria import settings_text
from monitor.reports.content.scope import Scope
from monitor.reports.document import Block, Cell, Heading, Paragraph, Table
from monitor.resources import product_version

# The changes by hand that bear on the figures. The log's own words for them are not for a report.
_CHANGES = {
    "exclude": say("A reading was excluded."),
    "include": say("A reading was restored."),
    "undo": say("An import was undone."),
    "restore import": say("An import was restored."),
    "dismiss": say("Held rows were dismissed."),
    "hold again": say("Dismissed rows were held again."),
    "typed reading": say("A reading was typed in."),
    "day sheet": say("A day sheet was typed in."),
    "typed event": say("An event was recorded."),
    "rename": say("A section or point was renamed or merged."),
    "undo rename": say("A renaming was undone."),
    "close": say("The monitoring of a section was ended."),
    "reopen": say("The monitoring of a section was resumed."),
    "restore": say("A backup was restored."),
    "setting": say("A setting was changed."),
}


def data_quality(scope: Scope) -> list[Block]:
    """Return all that was held, set aside, doubted or changed by hand."""
    t, rows = (
        scope.localiser,
        [*_held(scope), *_set_aside(scope), *_doubtful(scope), *_copied(scope), *_changes(scope)],
    )
    nothing = Paragraph(t("No reading was held, excluded or corrected, and none is in doubt."))
    return [Heading(t("Data quality")), _table(scope, t("Data quality"), rows) if rows else nothing]


def doubtful_readings(scope: Scope) -> Table | None:
    """Return the period's readings that were set aside or are in doubt, and the rows that are still held."""
    rows = [*_held(scope), *_set_aside(scope), *_doubtful(scope)]
    return _table(scope, scope.localiser("Readings in doubt"), rows) if rows else None


def _table(scope: Scope, title: str, rows: list[list[Cell]]) -> Table:
    t = scope.localiser
    return Table(title, [(t("What"), 2.4), (t("Where"), 4), (t("Time"), 3.2), (t("Detail"), 8)], rows)


def _held(scope: Scope) -> Iterator[list[Cell]]:
    t = scope.localiser
    for name, count in Counter(row["file"] for row in provenance.held_rows(scope.state.workspace)).items():
        yield [
            t("held"),
            name,
            "–",
            t("Entries that await review, and are not in this report: {count}.", count=count),
        ]


def _set_aside(scope: Scope) -> Iterator[list[Cell]]:
    t, (first, last) = scope.localiser, scope.dates
    for row in provenance.traced_readings(scope.state.workspace, None):
        since_start = math.isinf(scope.start_d) or first <= row["time"][:10]
        if scope.has_drive(row["drive"]) and since_start and row["time"][:10] <= last:
            written = t("Written as {value:.10g}.", value=row["raw_value"])
            where = f"{row['section']} {row['point']}"
            yield [t.term(row["state"]), where, t.iso(row["time"]), t.sentences([written, row["why"]])]


def _changes(scope: Scope) -> Iterator[list[Cell]]:
    t, rows = scope.localiser, list[tuple[str, str, str]]()
    for row in provenance.change_rows(scope.state.workspace):
        if told := _CHANGES.get(row["action"]):
            if row["action"] == "setting":
                told = say(
                    "A setting was changed: {change}.", change=logged_in_words("setting", row["subject"])
                )
            # An edit of the file itself has no name, and only the program's own remark.
            who, why = ("–", "") if row["who"] == "site.toml" else (row["who"], row["why"])
            rows.append((who, t.iso(row["time"]), t.sentences([t.tell(told), why])))
    return ([t("change by hand"), *row] for row in dict.fromkeys(rows))


def _points(scope: Scope) -> list[tuple[int, Series]]:
    return [
        (one.id, series) for sections in scope.drives.values() for one in sections for series in one.points
    ]


def _doubtful(scope: Scope) -> Iterator[list[Cell]]:
    t, given = scope.localiser, scope.state.workspace.site.thresholds
    for section_id, series in _points(scope):
        if series.time_d[-1] < scope.start_d:
            continue
        where = f"{scope.label(section_id)} {series.name}"
        for index in np.flatnonzero(series.screened.blunder & (series.time_d >= scope.start_d)):
            yield [
                t("blunder"),
                where,
                t.time(series.time_d[index]),
                t("{value:.1f} mm, left out of the fit", value=t.sign * series.value_mm[index]),
            ]
        gaps_d, moved_mm = np.diff(series.clean, axis=1)
        for index in np.flatnonzero(
            (gaps_d > given.longest_interval_d)
            & (np.abs(moved_mm) > np.maximum(stable_mm_d(series.kind, given) * gaps_d, given.surprise_mm))
            & (series.clean[0][1:] >= scope.start_d)
        ):
            detail = t(
                "{days:.0f} days unread, in which it moved {moved:.1f} mm",
                days=gaps_d[index],
                moved=t.sign * moved_mm[index],
            )
            yield [t("gap"), where, t.time(series.clean[0][index]), detail]


def _copied(scope: Scope) -> Iterator[list[Cell]]:
    t, points = scope.localiser, sorted(_points(scope), key=lambda pair: pair[1].time_d[0])
    names = [f"{scope.label(section_id)} {series.name}" for section_id, series in points]
    for copy in copies([series.value_mm for _, series in points], [section_id for section_id, _ in points]):
        yield [
            t("possible copy"),
            names[copy.series],
            "–",
            t("repeats {count} increments of {other}", count=copy.increments, other=names[copy.original]),
        ]


def inputs(scope: Scope) -> list[Block]:
    """Return the version, the thresholds and the files that the report rests on."""
    t, workspace = scope.localiser, scope.state.workspace
    used = [row for row in provenance.import_rows(workspace) if row["original"] and not row["undone"]]
    # A book that is imported every day is one line, with its latest copy.
    latest = {row["file"]: row for row in used}
    rows: list[list[Cell]] = [
        [
            name,
            str(sum(one["file"] == name for one in used)),
            t.iso(row["time"]),
            row["original"].rpartition("/")[2],
        ]
        for name, row in latest.items()
    ]
    about = t(
        "Made by tunnel-monitor {version}. The database keeps the settings of every run. "
        "Each kept file is named by the start of its SHA-256.",
        version=product_version(),
    )
    columns = [(t("File"), 5), (t("Imports"), 1.6), (t("Last imported"), 3.2), (t("Kept as"), 6.5)]
    blocks: list[Block] = [
        Heading(t("Version and inputs")),
        Paragraph(about),
        Paragraph(settings_text(scope, dict(workspace.site.thresholds))),
    ]
    return blocks + [Table(t("Version and inputs"), columns, rows)] * bool(rows)
