"""Conclusions and recommendations, drafted from the levels. The engineer may write others in their place."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from monitor.kinds import KINDS
from monitor.reports.content.ahead import ADVICE_SENTENCES, stretch_title
from monitor.reports.content.scope import Scope
from monitor.terms import Level


@dataclass(frozen=True)
class ConcludingText:
    """What a report concludes and recommends. Each line of a text is a paragraph."""

    conclusions: str
    recommendations: str


def draft_concluding_text(scope: Scope) -> ConcludingText:
    """Return the product's own draft, which is never more reassuring than the levels."""
    return ConcludingText(_numbered(_conclusions(scope)), _numbered(_recommendations(scope)))


def _numbered(lines: Iterable[str]) -> str:
    return "\n".join(f"{index}. {line}" for index, line in enumerate(lines, 1))


def _conclusions(scope: Scope) -> Iterator[str]:
    """Yield the conclusions: what was read, then the sections from the worst to the least worrying."""
    t, state, listed = scope.localiser, scope.state, scope.list_sections
    read = [change for change in scope.point_changes(*scope.reported_ids) if change.is_read]
    yield t(
        "Sections read in the period: {sections}. Points read: {points}.",
        sections=len({change.section_id for change in read}),
        points=len(read),
    )
    yield from _open_incidents(scope)
    if speeding_ids := [id_ for id_ in scope.reported_ids if scope.results[id_].speeding_up]:
        yield t("Speeding up, so that no final value can be forecast: {places}.", places=listed(speeding_ids))
    if eased_ids := _eased_ids(scope):
        yield t(
            "Reached a warning or an alarm in the period, and has since eased: {places}.",
            places=listed(eased_ids),
        )
    if unjudged_ids := _unjudged_ids(scope):
        yield t(
            "Cannot be judged in full, for want of a limit or of readings: {places}.",
            places=listed(unjudged_ids),
        )
    rapid_mm_d = state.workspace.site.thresholds.rapid_mm_d
    if rapid_ids := [change.section_id for change in read if abs(change.point.rate_mm_d or 0) > rapid_mm_d]:
        yield t(
            "Moved at over {rate:g} mm/d when last read: {places}.",
            rate=rapid_mm_d,
            places=listed(dict.fromkeys(rapid_ids)),
        )
    if normal_ids := [id_ for id_ in scope.read_ids if state.level(id_) == Level.NORMAL]:
        yield t(
            "Read in the period, within their limits and with no open alert: {places}.",
            places=listed(normal_ids),
        )
    if scope.stale_ids:
        yield t(
            "Sections that have long gone unread, and whose state is not known: {count}.",
            count=len(scope.stale_ids),
        )


def _open_incidents(scope: Scope) -> Iterator[str]:
    """Yield a sentence for each set of places that have the same level by the same rules."""
    t, places_by_cause = scope.localiser, dict[tuple[Level, str], list[str]]()
    for incident in scope.reported_incidents:
        rules = t.join_names(t.term(alerts[0].subject.rule) for alerts in incident.by_rule)
        places_by_cause.setdefault((incident.level, rules), []).append(scope.subject_label(incident.place))
    for (level, rules), places in places_by_cause.items():
        yield t(
            "Level {level} ({rules}): {places}.",
            level=t.term(level.word),
            rules=rules,
            places=scope.list_places(places),
        )


def _recommendations(scope: Scope) -> Iterator[str]:
    """Yield the incidents' actions, then what would let the other sections be judged or lined."""
    t, state, listed = scope.localiser, scope.state, scope.list_sections
    places_by_action: dict[str, list[str]] = {}
    for incident in scope.incidents:
        action = t.translate(state.action(incident.lead))
        places_by_action.setdefault(action, []).append(scope.subject_label(incident.place))
    for action, places in places_by_action.items():
        yield t("{places}: {text}", places=scope.list_places(places), text=action)
    for stretch in (stretch for stretch in scope.stretches if stretch.advice.advice == "heavier"):
        yield t("{places}: {text}", places=stretch_title(stretch, t), text=ADVICE_SENTENCES["heavier"])
    if unlimited_ids := [id_ for id_ in scope.reported_ids if _lacks_limit(scope, id_)]:
        yield t("Set a limit for {places}.", places=listed(unlimited_ids))
    if unjudged_ids := _unjudged_ids(scope):
        yield t("Do not treat as stable until they can be judged: {places}.", places=listed(unjudged_ids))
    if scope.stale_ids:
        yield t("Read again, or end the monitoring of, the sections that have long gone unread.")
    normal_ids = [id_ for id_ in scope.reported_ids if state.level(id_) == Level.NORMAL]
    if ready_ids := [id_ for id_ in normal_ids if state.ready_for_lining(id_)]:
        yield t(
            "These meet the criteria for the lining, subject to the engineer's confirmation: {places}.",
            places=listed(ready_ids),
        )
    yield t("Go on reading at the set intervals, and report any sudden change at once.")


def _eased_ids(scope: Scope) -> list[int]:
    """Return the sections that rose to a warning or an alarm in the period, and are now below a warning."""
    rises = (step for step in scope.alert_steps if step.is_rise and step.level >= Level.WARNING)
    warned_ids = {step.alert.subject.section_id for step in rises}
    return [id_ for id_ in scope.section_ids if id_ in warned_ids and scope.state.level(id_) < Level.WARNING]


def _unjudged_ids(scope: Scope) -> list[int]:
    return [id_ for id_ in scope.reported_ids if Level.UNKNOWN in scope.state.point_levels(id_).values()]


def _lacks_limit(scope: Scope, section_id: int) -> bool:
    """Return whether a point of the section has no limit, although its kind can be given one."""
    points = scope.results[section_id].points
    return any(KINDS[point.kind].limit and not point.allowable_mm for point in points)
