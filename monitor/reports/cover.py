"""What a report says about itself: its title, parties, period and number."""

from dataclasses import dataclass

from monitor.reports.content.scope import Scope
from monitor.reports.document import Block, Cover, Document
from monitor.settings.labels import label
from monitor.terms import DAY_S

PARTIES = ("contract", "client", "designer", "contractor", "supervisor", "monitor")
SIGNERS = ("measured_by", "written_by", "checked_by")
# What a Word template may name, besides the report itself.
PLACEHOLDERS = (
    "site", "title", "drive", "status", "number", "revision", "reason", "period", "as_of",
    "issued_by", "issued_on", *PARTIES, *SIGNERS,
)  # fmt: skip


@dataclass(frozen=True)
class Stamp:
    """What makes a report an issued one."""

    number: str
    revision: int  # 0 for the first issue
    who: str
    time_s: int
    reason: str  # for a revision


def with_front(
    scope: Scope, title: str, blocks: list[Block], stamp: Stamp | None, has_cover: bool
) -> Document:
    """Return the document of these blocks. One with no cover has the same facts in a line below its title."""
    t, site, (first, last) = scope.localiser, scope.state.workspace.site, scope.dates
    said = dict.fromkeys(PLACEHOLDERS, "") | {key: getattr(site.report, key) for key in (*PARTIES, *SIGNERS)}
    said |= {
        "site": site.name,
        "title": title,
        "drive": t.drive(scope.drive or ""),
        "status": t("Not issued"),
        "period": first if first == last else t("{first} to {last}", first=first, last=last),
        "as_of": f"{t.time(scope.state.now_d)} ({t.offset(scope.state.now_d)})",
    }
    if stamp:
        revised = t("No. {number}, revision {revision}", number=stamp.number, revision=stamp.revision)
        said |= {
            "status": revised if stamp.revision else t("No. {number}", number=stamp.number),
            "number": stamp.number,
            "revision": str(stamp.revision),
            "reason": stamp.reason,
            "issued_by": stamp.who,
            "issued_on": t.time(stamp.time_s / DAY_S),
        }
    labels = {
        "period": t("Period"),
        "as_of": t("State as of"),
        **{key: t.tell(label(key)) for key in (*PARTIES, *SIGNERS)},
        "issued_by": t("Issued by"),
        "issued_on": t("Issued on"),
        "reason": t("Reason for the revision"),
    }
    facts = [(name, said[key]) for key, name in labels.items() if said[key]]
    place = " · ".join(filter(None, [site.name, said["drive"]]))
    brief = [(labels[key], said[key]) for key in labels if said[key] and key not in (*PARTIES[1:], *SIGNERS)]
    return Document(
        title=f"{place} · {title}",
        subtitle=" · ".join(t("{name}: {value}", name=name, value=value) for name, value in brief),
        footer=t("This report supports the responsible engineer's decision and does not replace it."),
        language=t.language,
        blocks=blocks,
        status=said["status"],
        cover=Cover(place, title, facts) if has_cover else None,
        placeholders=said,
    )
