"""The appendix: a numbered figure for each section."""

from collections import Counter

from monitor.reports.content.ground import ground_findings, unmade_checks
from monitor.reports.content.scope import Scope
from monitor.reports.content.section import general_notes, own_notes, section_charts
from monitor.reports.content.standing import named
from monitor.reports.document import Block, Heading, PageBreak, Paragraph
from monitor.terms import Level

MOST_REPEATS = 3  # of a note on points or events, which is best read beside its figure


def curves(scope: Scope, in_full_from: Level | None) -> list[Block]:
    """Return the figures. Sections from this level up get every chart, and the ground checks.

    A note that holds for several sections is given once, before them all.
    """
    t, numbers = scope.localiser, scope.figure_numbers
    in_full = {id_ for id_ in numbers if in_full_from is not None and scope.state.level(id_) >= in_full_from}
    own = {id_: own_notes(scope, id_) for id_ in numbers}
    counts = Counter(note for notes in own.values() for note in set(notes))
    holders: dict[str, list[int]] = {}
    for id_ in numbers:
        inference = scope.results[id_].inference
        unmade = unmade_checks(inference, t) if inference and id_ in in_full else []
        common = [note for note in own[id_] if counts[note] > MOST_REPEATS]
        for note in dict.fromkeys([*general_notes(scope, id_), *unmade, *common]):
            holders.setdefault(note, []).append(id_)
    shared: dict[tuple[int, ...], list[str]] = {}
    for note, ids in holders.items():
        shared.setdefault(tuple(ids), []).append(note)
    blocks: list[Block] = [PageBreak(), Heading(t("Appendix: curves"))] if numbers else []
    for holding, notes in shared.items():
        if len(holding) > 1:
            places = (
                t("All sections")
                if len(holding) == len(numbers)
                else named(scope, list(map(scope.label, holding)))
            )
            blocks.append(Paragraph(t("{places}: {text}", places=places, text=t.sentences(notes))))
    for id_, figure in numbers.items():
        result, level = scope.results[id_], scope.state.level(id_)
        title = t("Figure {number}: {section}", number=figure, section=scope.label(id_))
        blocks.append(
            Heading(" · ".join(filter(None, [title, scope.sections[id_].zone, str(t.badge(level))])), 2)
        )
        blocks += section_charts(scope, id_, id_ in in_full)
        if notes := [*shared.get((id_,), ()), *(note for note in own[id_] if note not in holders)]:
            blocks.append(Paragraph(t.sentences(notes)))
        if result.inference and (id_ in in_full or level >= Level.WATCH):
            blocks.append(Paragraph(t.sentences(ground_findings(result.inference, result.lined, t))))
        scope.progress(t("Drawing charts"), figure, len(numbers))
    return blocks
