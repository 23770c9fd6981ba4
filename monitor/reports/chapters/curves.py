"""The appendix: a numbered figure for each section."""

from collections import Counter

from monitor.reports.content.ground import ground_findings, skipped_check_notes
from monitor.reports.content.limits import limit_comparison_table
from monitor.reports.content.scope import Scope
from monitor.reports.content.section import (
    arch_blocks,
    limit_and_ground_notes,
    lining_forces,
    point_and_event_notes,
    section_charts,
)
from monitor.reports.document import Block, Heading, PageBreak, Paragraph
from monitor.terms import Level

_MOST_REPEATS = 3  # of a note on points or events, which is best read beside its figure


def curves(scope: Scope, all_charts_from: Level | None) -> list[Block]:
    """Return the figures. Sections at or above `all_charts_from` get every chart, and the ground checks.

    A note that holds for several sections is given once, before all the figures.
    """
    t, figure_numbers = scope.localiser, scope.figure_numbers
    if not figure_numbers:
        return []
    detailed_ids = {
        id_
        for id_ in figure_numbers
        if all_charts_from is not None and scope.state.level(id_) >= all_charts_from
    }
    blocks: list[Block] = [PageBreak(), Heading(t("Appendix: curves"))]
    notes_by_sections = _notes_by_sections(scope, detailed_ids)
    for section_ids, notes in notes_by_sections.items():
        if len(section_ids) > 1:
            is_all = len(section_ids) == len(figure_numbers)
            places = t("All sections") if is_all else scope.list_sections(section_ids)
            blocks.append(Paragraph(t("{places}: {text}", places=places, text=t.join_sentences(notes))))
    for id_, figure_number in figure_numbers.items():
        blocks += _figure(scope, id_, notes_by_sections.get((id_,), []), id_ in detailed_ids)
        scope.progress(t("Drawing charts"), figure_number, len(figure_numbers))
    return blocks


def _notes_by_sections(scope: Scope, detailed_ids: set[int]) -> dict[tuple[int, ...], list[str]]:
    """Return the notes, by the sections that each is given for. A key of one section is for its figure."""
    point_notes = {id_: point_and_event_notes(scope, id_) for id_ in scope.figure_numbers}
    repeats = Counter(note for notes in point_notes.values() for note in set(notes))
    ids_by_note: dict[str, list[int]] = {}
    for id_, notes in point_notes.items():
        inference = scope.results[id_].inference
        skipped = skipped_check_notes(inference, scope.localiser) if inference and id_ in detailed_ids else []
        frequent = [note for note in notes if repeats[note] > _MOST_REPEATS]
        for note in dict.fromkeys([*limit_and_ground_notes(scope, id_), *skipped, *frequent]):
            ids_by_note.setdefault(note, []).append(id_)
    grouped: dict[tuple[int, ...], list[str]] = {}
    for note, section_ids in ids_by_note.items():
        grouped.setdefault(tuple(section_ids), []).append(note)
    for id_, notes in point_notes.items():
        grouped.setdefault((id_,), []).extend(note for note in notes if note not in ids_by_note)
    return grouped


def _figure(scope: Scope, section_id: int, notes: list[str], is_detailed: bool) -> list[Block]:
    """Return one section's heading, charts and notes."""
    t, result, level = scope.localiser, scope.results[section_id], scope.state.level(section_id)
    title = t(
        "Figure {number}: {section}", number=scope.figure_numbers[section_id], section=scope.label(section_id)
    )
    heading = " · ".join(filter(None, [title, scope.sections[section_id].zone, str(t.badge(level))]))
    blocks = [Heading(heading, 2), *section_charts(scope, section_id, is_detailed)]
    if notes:
        blocks.append(Paragraph(t.join_sentences(notes)))
    if level >= Level.WATCH:
        blocks += arch_blocks(scope, section_id)
    if is_detailed:
        blocks += limit_comparison_table(scope.limit_checks(section_id), t)
    if is_detailed or level >= Level.WATCH:
        blocks += [Paragraph(t.join_sentences(ground_findings(result, t)))] * bool(result.inference)
    return [*blocks, *lining_forces(scope, section_id)] if is_detailed else blocks
