"""How sound the data was, and what it takes to reproduce a report."""

from collections.abc import Iterator

import numpy as np

from monitor.measurements.copies import copies
from monitor.measurements.rates import stable_mm_d
from monitor.project import trail
from monitor.project.settings_log import logged_in_words
from monitor.reports.content.scope import Scope
from monitor.reports.document import Block, Cell, Heading, Paragraph, Table
from monitor.resources import product_version
from monitor.settings.labels import label, value_label


def data_quality(scope: Scope) -> list[Block]:
    t, rows = scope.voice, [*_set_aside(scope), *_doubtful(scope)]
    columns = [(t("What"), 2.4), (t("Where"), 4), (t("Time"), 3.2), (t("Detail"), 8)]
    nothing = Paragraph(t("No reading was held, excluded or corrected, and none is in doubt."))
    return [Heading(t("Data quality")), Table(t("Data quality"), columns, rows) if rows else nothing]


def _set_aside(scope: Scope) -> Iterator[list[Cell]]:
    t, workspace = scope.voice, scope.state.workspace
    for row in trail.held_rows(workspace):
        yield [t("held"), f"{row['file']} {row['sheet']} #{row['row']}", "–", row["reason"]]
    for row in trail.traced_readings(workspace, None):
        if scope.has_drive(row["drive"]):
            detail = f"{row['raw_value']:.10g} ({row['file']} #{row['row']}) {row['why'] or ''}"
            yield [
                t.term(row["state"]),
                f"{row['section']} {row['point']}",
                t.iso(row["time"]),
                detail.strip(),
            ]
    for row in trail.change_rows(workspace):
        if "account" not in row["action"]:
            yield [
                t("change by hand"),
                row["who"],
                t.iso(row["time"]),
                f"{row['action']}: {t.tell(logged_in_words(row['action'], row['subject']))}. {row['why']}",
            ]


def _doubtful(scope: Scope) -> Iterator[list[Cell]]:
    t, given = scope.voice, scope.state.workspace.site.thresholds
    points = [
        (id_, series)
        for id_ in scope.section_ids
        for series in getattr(scope.sections.get(id_), "points", ())
    ]
    for section_id, series in points:
        where = f"{scope.label(section_id)} {series.name}"
        for index in np.flatnonzero(series.screened.blunder):
            yield [
                t("blunder"),
                where,
                t.time(series.time_d[index]),
                t("{value:.1f} mm, left out of the fit", value=series.value_mm[index]),
            ]
        gaps_d, moved_mm = np.diff(series.clean, axis=1)
        for index in np.flatnonzero(
            (gaps_d > given.longest_interval_d)
            & (np.abs(moved_mm) > np.maximum(stable_mm_d(series.kind, given) * gaps_d, given.surprise_mm))
        ):
            detail = t(
                "{days:.0f} days unread, in which it moved {moved:.1f} mm",
                days=gaps_d[index],
                moved=moved_mm[index],
            )
            yield [t("gap"), where, t.time(series.clean[0][index]), detail]
    points.sort(key=lambda pair: pair[1].time_d[0])
    names = [f"{scope.label(section_id)} {series.name}" for section_id, series in points]
    for copy in copies([series.value_mm for _, series in points], [section_id for section_id, _ in points]):
        yield [
            t("possible copy"),
            names[copy.series],
            "–",
            t("repeats {count} increments of {other}", count=copy.increments, other=names[copy.original]),
        ]


def inputs(scope: Scope) -> list[Block]:
    t, workspace = scope.voice, scope.state.workspace
    used = [row for row in trail.import_rows(workspace) if row["original"] and not row["undone"]]
    # A book that is imported every day is one line, with its latest copy.
    latest = {row["file"]: row for row in used}
    rows: list[list[Cell]] = [
        [name, str(sum(one["file"] == name for one in used)), t.iso(row["time"]), row["original"]]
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
        Paragraph(
            "; ".join(
                f"{t.tell(label(key))} = {t.tell(value_label(key, value))}"
                for key, value in workspace.site.thresholds
            )
        ),
    ]
    return blocks + [Table(t("Version and inputs"), columns, rows)] * bool(rows)
