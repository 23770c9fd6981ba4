"""The conclusions and recommendations, and the lines on which they are signed."""

from monitor.reports.chapters.notices import open_alarms_notice
from monitor.reports.content.concluding_text import draft_concluding_text
from monitor.reports.content.scope import Scope
from monitor.reports.document import Block, Heading, Paragraph, Signatures
from monitor.terms import Level


def conclusions(scope: Scope) -> list[Block]:
    """Return the engineer's text, or else the draft. The levels come first, whatever the text says."""
    t, text = scope.localiser, scope.concluding_text or draft_concluding_text(scope)
    return [
        Heading(t("Conclusions")),
        *open_alarms_notice(scope),
        Paragraph(_level_counts(scope)),
        *_paragraphs(text.conclusions),
        Heading(t("Recommendations")),
        *_paragraphs(text.recommendations),
    ]


def signatures(scope: Scope) -> list[Block]:
    """Return the lines to sign on."""
    t = scope.localiser
    roles = [
        t("Measured by, date"),
        t("Written by, date"),
        t("Checked by, date"),
        t("Responsible engineer, date"),
    ]
    return [Signatures(roles)]


def _level_counts(scope: Scope) -> str:
    """Return a sentence on how many of the active sections are at each level."""
    t, levels = scope.localiser, [scope.state.level(section_id) for section_id in scope.active_ids]
    counts = t.join_names(
        f"{t.term(level.word)} {levels.count(level)}" for level in reversed(Level) if level in levels
    )
    return t("Sections under monitoring, by level: {counts}.", counts=counts or "0")


def _paragraphs(text: str) -> list[Block]:
    return [Paragraph(line.strip()) for line in text.splitlines() if line.strip()]
