"""What the reports, the page and the terminal say about when the lining may be cast."""

from monitor.assessment.results import SectionResult
from monitor.reports.content.scope import Scope
from monitor.reports.document import Block, Cell, Paragraph, Table


def _date_text(scope: Scope, result: SectionResult) -> str:
    """Return the date with its range. One that has passed needs a reading before it counts."""
    t, now_d = scope.localiser, scope.state.now_d
    if result.lining_ready_d is None:
        return t("no date")
    if result.lining_ready_d < now_d - 1:
        return t("when a reading confirms it")
    date, latest = t.date(result.lining_ready_d), t.date(result.lining_latest_d)
    if result.lining_latest_d is None:
        return t("{date}, perhaps much later", date=date)
    return date if latest == date else t("{date}, at the latest {latest}", date=date, latest=latest)


def lining_sentence(scope: Scope, result: SectionResult) -> str:
    """Return whether one section may be lined, or when, and what holds it back."""
    t = scope.localiser
    if result.lined or not result.wall_points:
        return ""
    if scope.state.ready_for_lining(result.id):
        return t("The criteria for the lining are met.")
    return t.join_sentences(
        [t("Ready for the lining: {when}.", when=_date_text(scope, result)), _condition_text(scope, result)]
    )


def _condition_text(scope: Scope, result: SectionResult) -> str:
    return scope.localiser.translate(result.lining_condition) if result.lining_condition else ""


def unlined_ids(scope: Scope, section_ids: list[int]) -> list[int]:
    """Return those of some sections that are on the wall and have no lining."""
    return [id_ for id_ in section_ids if scope.results[id_].wall_points and not scope.results[id_].lined]


def lining_blocks(scope: Scope, section_ids: list[int]) -> list[Block]:
    """Return the sections that are ready, and a row for each other with its date and its condition."""
    t, unlined = scope.localiser, unlined_ids(scope, section_ids)
    ready_ids = [id_ for id_ in unlined if scope.state.ready_for_lining(id_)]
    ids_by_row: dict[tuple[str, str], list[int]] = {}
    for id_ in (id_ for id_ in unlined if id_ not in ready_ids):
        result = scope.results[id_]
        ids_by_row.setdefault((_date_text(scope, result), _condition_text(scope, result)), []).append(id_)
    blocks: list[Block] = []
    if ready_ids:
        text = t(
            "These meet the criteria for the lining, subject to the engineer's confirmation: {places}.",
            places=scope.list_sections(ready_ids),
        )
        blocks.append(Paragraph(text))
    if ids_by_row:
        rows: list[list[Cell]] = [[scope.list_sections(ids), *cells] for cells, ids in ids_by_row.items()]
        columns = [(t("Section"), 4.0), (t("Ready for the lining"), 5), (t("What holds it back"), 8)]
        blocks.append(Table(t("Ready for the lining"), columns, rows))
    return blocks or [Paragraph(t("None."))]
