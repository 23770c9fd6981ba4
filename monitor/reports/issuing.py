"""Give a report its number and keep it as issued; or issue a revision under the same number."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from monitor import clock
from monitor.chainage import name_key
from monitor.errors import InputError
from monitor.phrases import Phrase, say
from monitor.project.admin.issued_reports import (
    Coverage,
    IssuedReport,
    ReadingDigests,
    add_issued_report,
    list_issued_reports,
)
from monitor.project.status.snapshot import snapshot
from monitor.reports.content.concluding_text import ConcludingText, draft_concluding_text
from monitor.reports.content.scope import Scope
from monitor.reports.cover import IssueDetails
from monitor.reports.document import printable
from monitor.reports.writing import ReportRequest, compose_report, render_report
from monitor.terms import REPORT_FORMATS

MOST_TEXT_CHARACTERS = 20_000  # characters of the conclusions, and of the recommendations
MOST_REASON_CHARACTERS = 300  # characters of the reason for a revision, which has to fit on the cover
_LOCK_WAIT_S = 600  # for whoever is issuing another report; a final report can take minutes
_JOB = say("issue of a report")


def coverage_of(scope: Scope, kind: str) -> Coverage:
    """Return the kind, period, drive and language of a report of this scope."""
    first_day, last_day = map(date.fromisoformat, scope.dates)
    return Coverage(kind, first_day, last_day, scope.drive or "", scope.localiser.language)


def request_for(coverage: Coverage) -> ReportRequest:
    """Return the request that makes the same report again, from today's data."""
    return ReportRequest(
        coverage.kind, coverage.first_day, coverage.last_day, coverage.drive or None, coverage.language
    )


def revisions_of(reports: Sequence[IssuedReport], number: str) -> list[IssuedReport]:
    """Return the issues under one number, oldest first. An unknown number is refused."""
    if issues := [report for report in reports if name_key(report.number) == name_key(number)]:
        return issues
    refusal = say("No report has the number '{number}'.", number=number)
    raise InputError(refusal.with_hint(say("'monitor reports' lists them.")))


def latest_revision(reports: Sequence[IssuedReport], coverage: Coverage) -> IssuedReport | None:
    """Return the latest revision of the report that has this coverage, if one was issued."""
    return next((report for report in reversed(reports) if report.coverage == coverage), None)


def checked_concluding_text(typed: ConcludingText) -> ConcludingText:
    """Return the engineer's texts without control characters. An empty or overlong one is refused."""
    texts = [
        printable("\n".join(text.splitlines())).strip() for text in (typed.conclusions, typed.recommendations)
    ]
    if not all(texts):
        raise InputError(say("Write both the conclusions and the recommendations."))
    if max(map(len, texts)) > MOST_TEXT_CHARACTERS:
        raise InputError(say("A text may have {most} characters at most.", most=MOST_TEXT_CHARACTERS))
    return ConcludingText(*texts)


def issue_report(
    scope: Scope,
    kind: str,
    who: str,
    concluding_text: ConcludingText | None = None,
    revises: IssuedReport | None = None,
    reason: str = "",
) -> IssuedReport:
    """Keep a report in every format under the next number, or as the revision that follows `revises`.

    The same request made twice, as by a double click, returns the report that the first one issued.
    """
    workspace = scope.state.workspace
    concluding_text = checked_concluding_text(concluding_text or draft_concluding_text(scope))
    who, reason = _checked_name(who), _checked_reason(reason) if revises else ""
    coverage = revises.coverage if revises else coverage_of(scope, kind)
    with workspace.job_lock(_JOB.template, _LOCK_WAIT_S):
        reports = list_issued_reports(workspace)
        if revises:
            serial, revision, number = revises.serial, revises.revision + 1, revises.number
        else:
            serial = 1 + max((other.serial for other in reports if other.coverage.kind == kind), default=0)
            revision, number = 0, _report_number(workspace.site.report.number_prefix, kind, serial)
        report = IssuedReport(
            coverage=coverage,
            serial=serial,
            revision=revision,
            number=number,
            time_s=clock.now_s(),
            who=who,
            reason=reason,
            conclusions=concluding_text.conclusions,
            recommendations=concluding_text.recommendations,
            readings_digest=ReadingDigests(workspace).digest_of(coverage),
        )
        if (latest := latest_revision(reports, coverage)) and latest != revises:
            if _is_repeat(report, latest):
                return latest
            raise InputError(_already_issued(latest))
        document = compose_report(
            scope, kind, concluding_text, IssueDetails(number, revision, who, report.time_s, reason)
        )
        files: dict[str, bytes] = {suffix: render_report(document, suffix) for suffix in REPORT_FORMATS}
        _check_data_is_unchanged(scope, report)  # last, since readings can arrive while the files are made
        add_issued_report(workspace, report, files)
        return list_issued_reports(workspace)[-1]


def _single_line(text: str) -> str:
    return " ".join(printable(text).split())


def _checked_name(typed: str) -> str:
    if name := _single_line(typed):
        return name
    raise InputError(say("Give your name."))


def _checked_reason(typed: str) -> str:
    if 0 < len(reason := _single_line(typed)) <= MOST_REASON_CHARACTERS:
        return reason
    refusal = say(
        "Give the reason for the revision, in {most} characters at most.", most=MOST_REASON_CHARACTERS
    )
    raise InputError(refusal.with_hint(say("Use --why.")))


def _report_number(prefix: str, kind: str, serial: int) -> str:
    """Return a number such as JC-M-003. A prefix that ends in its own separator gets no hyphen."""
    separator = "-" if prefix[-1:].isalnum() else ""
    return f"{prefix}{separator}{kind[0].upper()}-{serial:03d}"


def _is_repeat(report: IssuedReport, issued: IssuedReport) -> bool:
    """Return whether a report differs from an issued one only in its number and its time."""
    return issued == replace(
        report, id=issued.id, serial=issued.serial, number=issued.number, time_s=issued.time_s
    )


def _check_data_is_unchanged(scope: Scope, report: IssuedReport) -> None:
    """Refuse a report whose results do not rest on the data as it now is."""
    workspace = scope.state.workspace
    if (
        scope.state.has_unanalysed_changes
        or snapshot(workspace).has_unanalysed_changes
        or ReadingDigests(workspace).digest_of(report.coverage) != report.readings_digest
    ):
        refusal = say("The data has changed since it was analysed, so nothing was issued. Try again.")
        raise InputError(refusal.with_hint(say("First run 'monitor run'.")))


def _already_issued(latest: IssuedReport) -> Phrase:
    """Return the refusal for someone who has not seen the latest issue of a report."""
    if latest.revision:
        refusal = say(
            "{who} has already issued revision {revision} of {number}. Read it before you make another.",
            who=latest.who,
            revision=latest.revision,
            number=latest.number,
        )
    else:
        refusal = say(
            "{who} has already issued this report, as {number}. To change it, make a revision.",
            who=latest.who,
            number=latest.number,
        )
    return refusal.with_hint(say("Use --revise {number} --why REASON.", number=latest.number))
