"""What a report says about itself: its title, parties, period and number."""

from dataclasses import dataclass

from monitor.reports.content.scope import Scope
from monitor.reports.document import Block, Cover, Document
from monitor.reports.localiser import Localiser
from monitor.settings.labels import label
from monitor.terms import DAY_S

# The keys of [report] in site.toml that a cover shows.
_PARTIES = ("contract", "client", "designer", "contractor", "supervisor", "monitor")
_SIGNERS = ("measured_by", "written_by", "checked_by")
# The facts of a report, by the names under which a Word template may show them.
PLACEHOLDERS = (
    "site", "title", "drive", "status", "number", "revision", "reason", "period", "as_of",
    "issued_by", "issued_on", *_PARTIES, *_SIGNERS,
)  # fmt: skip
_SUBTITLE_FACTS = ("period", "as_of", "contract", "issued_by", "issued_on", "reason")


@dataclass(frozen=True)
class IssueDetails:
    """The number of an issued report, and who issued it, when and why."""

    number: str
    revision: int  # 0 for the first issue
    who: str
    time_s: int
    reason: str  # for a revision


def titled_document(
    scope: Scope, title: str, blocks: list[Block], issue_details: IssueDetails | None, has_cover: bool
) -> Document:
    """Return the document of these blocks. One with no cover has the main facts in a line below its title."""
    t = scope.localiser
    facts = _draft_facts(scope, title) | (_issue_facts(issue_details, t) if issue_details else {})
    labels = fact_labels(t) | {"reason": t("Reason for the revision")}
    place = " · ".join(filter(None, [facts["site"], facts["drive"]]))
    cover = Cover(place, title, [(labels[key], facts[key]) for key in labels if facts[key]])
    return Document(
        title=f"{place} · {title}",
        subtitle=" · ".join(
            t("{name}: {value}", name=labels[key], value=facts[key]) for key in _SUBTITLE_FACTS if facts[key]
        ),
        footer=t("This report supports the responsible engineer's decision and does not replace it."),
        language=t.language,
        blocks=blocks,
        status=facts["status"],
        cover=cover if has_cover else None,
        placeholders=facts,
    )


def fact_labels(t: Localiser) -> dict[str, str]:
    """Return the label of each fact on the cover of a first issue, in order, by its placeholder."""
    return {
        "period": t("Period"),
        "as_of": t("State as of"),
        **{key: t.translate(label(key)) for key in (*_PARTIES, *_SIGNERS)},
        "issued_by": t("Issued by"),
        "issued_on": t("Issued on"),
    }


def _draft_facts(scope: Scope, title: str) -> dict[str, str]:
    """Return the text of every placeholder, for a report that is not issued."""
    t, site, now_d = scope.localiser, scope.state.workspace.site, scope.state.now_d
    return {
        **dict.fromkeys(PLACEHOLDERS, ""),
        **{key: getattr(site.report, key) for key in (*_PARTIES, *_SIGNERS)},
        "site": site.name,
        "title": title,
        "drive": t.drive(scope.drive or ""),
        "status": t("Not issued"),
        "period": scope.period_text,
        "as_of": f"{t.time(now_d)} ({t.utc_offset(now_d)})",
    }


def _issue_facts(details: IssueDetails, t: Localiser) -> dict[str, str]:
    """Return the text of the placeholders that change when a report is issued."""
    if details.revision:
        status = t("No. {number}, revision {revision}", number=details.number, revision=details.revision)
    else:
        status = t("No. {number}", number=details.number)
    return {
        "status": status,
        "number": details.number,
        "revision": str(details.revision),
        "reason": details.reason,
        "issued_by": details.who,
        "issued_on": t.time(details.time_s / DAY_S),
    }
