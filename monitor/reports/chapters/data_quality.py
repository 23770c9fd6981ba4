"""How sound the data was: what was held, set aside, doubted or changed by hand."""

import math
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from monitor.measurements.copies import find_copies
from monitor.measurements.rates import stable_mm_d
from monitor.measurements.sections import Series
from monitor.phrases import say
from monitor.project.configuration.change_log import describe_audit_subject
from monitor.project.status import provenance
from monitor.reports.content.scope import Scope
from monitor.reports.document import Block, Heading, Paragraph, Table
from monitor.reports.localiser import Localiser

# The audit log's actions that bear on the figures, in words for a report. "setting" is one too.
_ACTION_SENTENCES = {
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


class _Remark(NamedTuple):
    """A row of the table."""

    what: str
    where: str
    time: str
    detail: str


def data_quality(scope: Scope) -> list[Block]:
    """Return the readings in doubt, the series that look copied, and the changes by hand."""
    t = scope.localiser
    title, remarks = t("Data quality"), [*_doubts(scope), *_possible_copies(scope), *_changes_by_hand(scope)]
    if not remarks:
        return [
            Heading(title),
            Paragraph(t("No reading was held, excluded or corrected, and none is in doubt.")),
        ]
    return [Heading(title), _remarks_table(title, remarks, t)]


def doubtful_readings_table(scope: Scope) -> Table:
    """Return the period's readings that were set aside or are in doubt, and the rows that are still held."""
    t = scope.localiser
    return _remarks_table(t("Readings in doubt"), list(_doubts(scope)), t)


def _remarks_table(title: str, remarks: list[_Remark], t: Localiser) -> Table:
    columns = [(t("What"), 2.4), (t("Where"), 4), (t("Time"), 3.2), (t("Detail"), 8)]
    return Table(title, columns, [list(remark) for remark in remarks])


def _doubts(scope: Scope) -> Iterator[_Remark]:
    yield from _held_files(scope)
    yield from _excluded_and_corrected(scope)
    for section_id, series in _all_series(scope):
        if series.time_d[-1] >= scope.start_d:
            where = f"{scope.label(section_id)} {series.name}"
            yield from _blunders(scope, series, where)
            yield from _gaps(scope, series, where)


def _all_series(scope: Scope) -> list[tuple[int, Series]]:
    """Return every point's readings, each with its section's id."""
    sections = (section for drive in scope.sections_by_drive.values() for section in drive)
    return [(section.id, series) for section in sections for series in section.points]


def _held_files(scope: Scope) -> Iterator[_Remark]:
    t, counts = scope.localiser, Counter(row["file"] for row in provenance.held_rows(scope.state.workspace))
    for file_name, count in counts.items():
        detail = t("Entries that await review, and are not in this report: {count}.", count=count)
        yield _Remark(t("held"), file_name, "–", detail)


def _excluded_and_corrected(scope: Scope) -> Iterator[_Remark]:
    t, (first_day, last_day) = scope.localiser, scope.dates
    for row in provenance.traced_readings(scope.state.workspace, None):
        day = row["time"].partition("T")[0]
        is_in_period = (math.isinf(scope.start_d) or first_day <= day) and day <= last_day
        if is_in_period and scope.covers_drive(row["drive"]):
            written = t("Written as {value:.10g}.", value=row["raw_value"])
            detail = t.join_sentences([written, row["why"] or ""])
            yield _Remark(
                t.term(row["state"]), f"{row['section']} {row['point']}", t.time_from_iso(row["time"]), detail
            )


def _blunders(scope: Scope, series: Series, where: str) -> Iterator[_Remark]:
    t = scope.localiser
    for index in np.flatnonzero(series.screening.blunder & (series.time_d >= scope.start_d)):
        detail = t("{value:.1f} mm, left out of the fit", value=t.sign * series.value_mm[index])
        yield _Remark(t("blunder"), where, t.time(series.time_d[index]), detail)


def _gaps(scope: Scope, series: Series, where: str) -> Iterator[_Remark]:
    """Yield each overlong interval between readings in which the point moved more than a stable one would."""
    t, thresholds = scope.localiser, scope.state.workspace.site.thresholds
    time_d, value_mm = series.without_blunders
    gap_d, moved_mm = np.diff(time_d), np.diff(value_mm)
    expected_mm = np.maximum(stable_mm_d(series.kind, thresholds) * gap_d, thresholds.surprise_mm)
    is_gap = (gap_d > thresholds.longest_interval_d) & (np.abs(moved_mm) > expected_mm)
    for index in np.flatnonzero(is_gap & (time_d[1:] >= scope.start_d)):
        detail = t(
            "{days:.0f} days unread, in which it moved {moved:.1f} mm",
            days=gap_d[index],
            moved=t.sign * moved_mm[index],
        )
        yield _Remark(t("gap"), where, t.time(time_d[index]), detail)


def _possible_copies(scope: Scope) -> Iterator[_Remark]:
    """Yield each series that repeats the increments of one that was first read before it."""
    t, points = scope.localiser, sorted(_all_series(scope), key=lambda pair: pair[1].time_d[0])
    names = [f"{scope.label(section_id)} {series.name}" for section_id, series in points]
    for copy in find_copies(
        [series.value_mm for _, series in points], [section_id for section_id, _ in points]
    ):
        detail = t("repeats {count} increments of {other}", count=copy.increments, other=names[copy.original])
        yield _Remark(t("possible copy"), names[copy.series], "–", detail)


def _changes_by_hand(scope: Scope) -> list[_Remark]:
    """Return the audit log's entries that bear on the figures. Like ones of the same minute are one."""
    t, remarks = scope.localiser, []
    for row in provenance.audit_rows(scope.state.workspace):
        if sentence := _ACTION_SENTENCES.get(row["action"]):
            if row["action"] == "setting":
                change = describe_audit_subject("setting", row["subject"])
                sentence = say("A setting was changed: {change}.", change=change)
            # An edit of the file itself has no name, and only the program's own remark.
            who, why = ("–", "") if row["who"] == "site.toml" else (row["who"], row["why"])
            detail = t.join_sentences([t.translate(sentence), why])
            remarks.append(_Remark(t("change by hand"), who, t.time_from_iso(row["time"]), detail))
    return list(dict.fromkeys(remarks))
