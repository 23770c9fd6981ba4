"""Conclusions and recommendations, drafted from the levels. The engineer may write others in their place."""

from collections.abc import Iterator
from dataclasses import dataclass

from monitor.reports.content.scope import Scope
from monitor.reports.content.standing import level_counts, named, urgent_line
from monitor.reports.document import Block, Heading, Paragraph
from monitor.terms import Level


@dataclass(frozen=True)
class Opinion:
    """What a report concludes and recommends. Each line of a text is a paragraph."""

    conclusions: str
    recommendations: str


def drafted(scope: Scope) -> Opinion:
    """Return the product's own draft, which is never more reassuring than the levels."""
    return Opinion(*(_numbered(lines) for lines in (_conclusions(scope), _recommendations(scope))))


def conclusions(scope: Scope, opinion: Opinion | None) -> list[Block]:
    """Return the closing chapters. The levels come first, whatever the engineer writes below them."""
    t, opinion = scope.localiser, opinion or drafted(scope)
    return [
        Heading(t("Conclusions")),
        *urgent_line(scope),
        Paragraph(level_counts(scope)),
        *_paragraphs(opinion.conclusions),
        Heading(t("Recommendations")),
        *_paragraphs(opinion.recommendations),
    ]


def _paragraphs(text: str) -> list[Block]:
    return [Paragraph(line.strip()) for line in text.splitlines() if line.strip()]


def _numbered(lines: Iterator[str]) -> str:
    return "\n".join(f"{index}. {line}" for index, line in enumerate(lines, 1))


def _names(scope: Scope, section_ids: list[int]) -> str:
    return named(scope, [scope.label(id_) for id_ in section_ids])


def _unjudged_ids(scope: Scope) -> list[int]:
    return [id_ for id_ in scope.reported_ids if Level.UNKNOWN in scope.state.point_levels(id_).values()]


def _conclusions(scope: Scope) -> Iterator[str]:
    t, state = scope.localiser, scope.state
    read = [one for id_ in scope.reported_ids for one in scope.movements(id_) if one.is_read]
    yield t(
        "Sections read in the period: {sections}. Points read: {points}.",
        sections=len({one.section_id for one in read}),
        points=len(read),
    )
    grounds: dict[tuple[Level, str], list[str]] = {}
    for one in scope.reported_incidents:
        rules = t.listed(t.term(alerts[0].subject.rule) for alerts in one.by_rule)
        grounds.setdefault((one.level, rules), []).append(scope.where(one.place))
    for (level, rules), places in grounds.items():
        yield t(
            "Level {level} ({rules}): {places}.",
            level=t.term(level.word),
            rules=rules,
            places=named(scope, places),
        )
    if speeding := [id_ for id_ in scope.reported_ids if scope.results[id_].speeding_up]:
        yield t(
            "Speeding up, so that no final value can be forecast: {places}.", places=_names(scope, speeding)
        )
    warned = {
        step.alert.subject.section_id for step in scope.steps if step.is_rise and step.level >= Level.WARNING
    }
    if eased := [id_ for id_ in scope.section_ids if id_ in warned and state.level(id_) < Level.WARNING]:
        yield t(
            "Reached a warning or an alarm in the period, and has since eased: {places}.",
            places=_names(scope, eased),
        )
    if unjudged := _unjudged_ids(scope):
        yield t(
            "Cannot be judged in full, for want of a limit or of readings: {places}.",
            places=_names(scope, unjudged),
        )
    fast_mm_d = state.workspace.site.thresholds.rapid_mm_d
    fast = [one.section_id for one in read if abs(one.point.rate_mm_d or 0) > fast_mm_d]
    if fast:
        yield t(
            "Moved at over {rate:g} mm/d when last read: {places}.",
            rate=fast_mm_d,
            places=_names(scope, list(dict.fromkeys(fast))),
        )
    normal = [id_ for id_ in scope.read_ids if state.level(id_) == Level.NORMAL]
    if normal:
        yield t(
            "Read in the period, within their limits and with no open alert: {places}.",
            places=_names(scope, normal),
        )
    if scope.stale_ids:
        yield t(
            "Sections that have long gone unread, and whose state is not known: {count}.",
            count=len(scope.stale_ids),
        )


def _recommendations(scope: Scope) -> Iterator[str]:
    t, state = scope.localiser, scope.state
    actions: dict[str, list[str]] = {}
    for one in scope.incidents:
        actions.setdefault(t.tell(state.action(one.lead)), []).append(scope.where(one.place))
    for action, places in actions.items():
        yield t("{places}: {text}", places=named(scope, places), text=action)
    if unlimited := [
        id_ for id_ in scope.reported_ids if not all(p.allowable_mm for p in state.briefs[id_].points)
    ]:
        yield t("Set a limit for {places}.", places=_names(scope, unlimited))
    if unjudged := _unjudged_ids(scope):
        yield t("Do not treat as stable until they can be judged: {places}.", places=_names(scope, unjudged))
    if scope.stale_ids:
        yield t("Read again, or end the monitoring of, the sections that have long gone unread.")
    normal = [id_ for id_ in scope.reported_ids if state.level(id_) == Level.NORMAL]
    if ready := list(filter(state.ready_for_lining, normal)):
        yield t(
            "These meet the criteria for the lining, subject to the engineer's confirmation: {places}.",
            places=_names(scope, ready),
        )
    yield t("Go on reading at the set intervals, and report any sudden change at once.")
