"""Give a report its number and keep it as issued; or issue a revision under the same number."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from monitor import clock
from monitor.chainage import name_key
from monitor.errors import InputError
from monitor.phrases import Phrase, say
from monitor.project.admin import issued_reports
from monitor.project.admin.issued_reports import Coverage, IssuedReport, ReadingDigests, register
from monitor.project.status.snapshot import snapshot
from monitor.reports.content.conclusions import Opinion, drafted
from monitor.reports.content.scope import Scope
from monitor.reports.cover import Stamp
from monitor.reports.document import printable
from monitor.reports.writing import Request, compose, rendered
from monitor.terms import REPORT_FORMATS

LONGEST_TEXT, LONGEST_REASON = 20_000, 300  # characters
WAIT_S = 600  # for whoever is issuing another report
_JOB = say("issue of a report")


def coverage_of(scope: Scope, kind: str) -> Coverage:
    """Return what a report of this scope is of."""
    first_day, last_day = map(date.fromisoformat, scope.dates)
    return Coverage(kind, first_day, last_day, scope.drive or "", scope.localiser.language)


def request_for(coverage: Coverage) -> Request:
    """Return the request that makes the same report again, from today's data."""
    return Request(
        coverage.kind, coverage.first_day, coverage.last_day, coverage.drive or None, coverage.language
    )


def revisions(reports: Sequence[IssuedReport], number: str) -> list[IssuedReport]:
    """Return the issues under one number, oldest first."""
    if found := [one for one in reports if name_key(one.number) == name_key(number)]:
        return found
    unknown = say("No report has the number '{number}'.", number=number)
    raise InputError(unknown.hinted(say("'monitor reports' lists them.")))


def latest_of(reports: Sequence[IssuedReport], coverage: Coverage) -> IssuedReport | None:
    """Return the latest revision of the report that has this coverage, if one was issued."""
    return next((one for one in reversed(reports) if one.coverage == coverage), None)


def checked_opinion(opinion: Opinion) -> Opinion:
    """Return the engineer's texts without control characters, or refuse them."""
    texts = [
        printable("\n".join(text.splitlines())).strip()
        for text in (opinion.conclusions, opinion.recommendations)
    ]
    if not all(texts):
        raise InputError(say("Write both the conclusions and the recommendations."))
    if max(map(len, texts)) > LONGEST_TEXT:
        raise InputError(say("A text may have {most} characters at most.", most=LONGEST_TEXT))
    return Opinion(*texts)


def issue(
    scope: Scope,
    kind: str,
    who: str,
    opinion: Opinion | None = None,
    revises: IssuedReport | None = None,
    reason: str = "",
) -> IssuedReport:
    """Keep a report in every format under the next number, or as the revision that follows `revises`.

    The same request made twice, as by a double click, returns the report that the first one issued.
    """
    workspace, opinion = scope.state.workspace, checked_opinion(opinion or drafted(scope))
    who, reason = (" ".join(printable(text).split()) for text in (who, reason if revises else ""))
    if not who:
        raise InputError(say("Give your name."))
    if revises and not 0 < len(reason) <= LONGEST_REASON:
        lacking = say("Give the reason for the revision, in {most} characters at most.", most=LONGEST_REASON)
        raise InputError(lacking.hinted(say("Use --why.")))
    coverage = revises.coverage if revises else coverage_of(scope, kind)
    prefix = workspace.site.report.number_prefix
    with workspace.alone(_JOB.template, WAIT_S):
        reports, digest = register(workspace), ReadingDigests(workspace).of(coverage)
        serial = 1 + max((one.serial for one in reports if one.coverage.kind == kind), default=0)
        report = IssuedReport(
            coverage=coverage,
            serial=revises.serial if revises else serial,
            revision=revises.revision + 1 if revises else 0,
            number=revises.number
            if revises
            else f"{prefix}{'-' * prefix[-1:].isalnum()}{kind[0].upper()}-{serial:03d}",
            time_s=clock.now_s(),
            who=who,
            reason=reason,
            conclusions=opinion.conclusions,
            recommendations=opinion.recommendations,
            readings_digest=digest,
        )
        if (latest := latest_of(reports, coverage)) and latest != revises:
            if latest == replace(
                report, id=latest.id, serial=latest.serial, number=latest.number, time_s=latest.time_s
            ):
                return latest
            raise InputError(_taken(latest))
        stamp = Stamp(report.number, report.revision, who, report.time_s, reason)
        document = compose(scope, kind, opinion, stamp)
        files: dict[str, bytes] = {suffix: rendered(document, suffix) for suffix in REPORT_FORMATS}
        if (
            scope.state.behind
            or snapshot(workspace).behind
            or ReadingDigests(workspace).of(coverage) != digest
        ):
            behind = say("The data has changed since it was analysed, so nothing was issued. Try again.")
            raise InputError(behind.hinted(say("First run 'monitor run'.")))
        issued_reports.keep(workspace, report, files)
        return register(workspace)[-1]


def _taken(latest: IssuedReport) -> Phrase:
    told = say(
        "{who} has already issued this report, as {number}. To change it, make a revision.",
        who=latest.who,
        number=latest.number,
    )
    if latest.revision:
        told = say(
            "{who} has already issued revision {revision} of {number}. Read it before you make another.",
            who=latest.who,
            revision=latest.revision,
            number=latest.number,
        )
    return told.hinted(say("Use --revise {number} --why REASON.", number=latest.number))
