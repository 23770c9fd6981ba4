"""What the reports, the page and the terminal say about the arch's movement and the shotcrete's load."""

from collections.abc import Iterator

from monitor.assessment.results import REMEDIES, ArchResult, SectionResult, ShotcreteLoad
from monitor.back_analysis.estimates import Interval
from monitor.phrases import Phrase, say
from monitor.reports.content.scope import Scope
from monitor.reports.document import Block, Cell, Number, Paragraph, Table, number
from monitor.reports.localiser import Localiser

_LEAST_TOLD_RISE = 0.05  # of the strength; a smaller change is within any figure's range
_SETS_AT_YIELD = say("The steel sets are at their yield strain. They keep their load, but take no more.")


def utilisation_text(utilisation: Interval | None, is_measured: bool, t: Localiser) -> str:
    """Return a share of the strength with its range, or only the range where the points give no more."""
    if utilisation is None:
        return "–"
    if utilisation.low >= 1:
        return t("exhausted")
    value, low, high = (
        f"{min(share, 1):.0%}" for share in (utilisation.value, utilisation.low, utilisation.high)
    )
    if is_measured:
        return t("{value} ({low} to {high})", value=value, low=low.rstrip("%"), high=high.rstrip("%"))
    if utilisation.low < _LEAST_TOLD_RISE:
        return t("cannot tell") if utilisation.high >= 1 else t("up to {high}", high=high)
    return t("{low} to {high}", low=low, high=high)


def movement_text(movement_mm: Interval | None, is_measured: bool, t: Localiser) -> str:
    """Return a part of the arch's movement with its range, or only the range. It has no sign convention."""
    if movement_mm is None:
        return "–"
    value, low, high = (str(Number(mm)) for mm in (movement_mm.value, movement_mm.low, movement_mm.high))
    if is_measured:
        return t("{value} ({low} to {high})", value=value, low=low, high=high)
    return (
        t("up to {high}", high=high)
        if movement_mm.low <= 0 < movement_mm.high
        else t("{low} to {high}", low=low, high=high)
    )


def support_sentences(result: SectionResult, t: Localiser) -> list[str]:
    """Return how one section's arch moves, what that does to the support, and what would tell more."""
    if (arch := result.arch) is None or max(point.readings for point in result.wall_points) < 2:
        return []
    sentences = [
        t("Closure of the arch: {figure} mm.", figure=movement_text(arch.closure_mm, arch.is_measured, t))
    ]
    if arch.sinking_mm:
        figure = movement_text(arch.sinking_mm, arch.is_measured, t)
        sentences.append(t("Sinking as a whole, which loads nothing: {figure} mm.", figure=figure))
    if "leaning" in arch.patterns:
        sentences.append(t("It leans by {leaning:.1f} mm.", leaning=arch.leaning_mm or 0))
    if result.shotcrete:
        sentences += _load_sentences(result.shotcrete, arch, t)
    if arch.remedy:
        sentences += [
            t("Pattern: {names}.", names=t.join_names(map(t.term, arch.patterns))),
            *(t.translate(REMEDIES[pattern]) for pattern in arch.patterns),
        ]
    if arch.would_narrow:
        sentences.append(_narrowing_text(arch.would_narrow, t))
    return sentences


def _narrowing_text(reading: Phrase, t: Localiser) -> str:
    return t("{advice} That would narrow the ranges.", advice=reading)


def _load_sentences(load: ShotcreteLoad, arch: ArchResult, t: Localiser) -> Iterator[str]:
    def share(utilisation: Interval) -> str:
        return utilisation_text(utilisation, arch.is_measured, t)

    if load.now.low >= 1:
        yield t("The shotcrete is exhausted. Inspect it for cracks and spalling.")
    else:
        yield t("Load on the shotcrete now, as a share of its strength: {now}.", now=share(load.now))
    if share(load.peak) != share(load.now) and load.peak.high > load.now.high + _LEAST_TOLD_RISE:
        if arch.is_measured:
            yield t("Its most was {peak}, on {date}.", peak=share(load.peak), date=t.date(load.peak_d))
        else:
            yield t("At its most: {peak}.", peak=share(load.peak))
    if (
        load.ahead
        and share(load.ahead) != share(load.now)
        and load.ahead.value > load.now.value + _LEAST_TOLD_RISE
    ):
        yield t("Forecast at its most: {ahead}.", ahead=share(load.ahead))
    if not arch.is_measured or load.now.value < _LEAST_TOLD_RISE:
        return
    if load.sets_utilisation and load.sets_share:
        yield t("The steel sets carry {part:.0%} of the thrust.", part=load.sets_share)
        if load.sets_utilisation.value >= 1:
            yield t.translate(_SETS_AT_YIELD)
    yield t("Support pressure: {value:.2f} MPa ({low:.2f} to {high:.2f}).", **vars(load.pressure_now_mpa))


def support_blocks(scope: Scope, section_ids: list[int]) -> list[Block]:
    """Return a table of some sections' loads, with each remedy and each missing reading said once."""
    t, rows, ids_by_note = scope.localiser, list[list[Cell]](), dict[str, list[int]]()
    patterns: dict[str, None] = {}
    for id_ in section_ids:
        result = scope.results[id_]
        if (arch := result.arch) is None:
            continue
        load, known = result.shotcrete, arch.is_measured
        shares = (load.peak, load.now, load.ahead) if load else (None, None, None)
        rows.append(
            [
                scope.label(id_),
                *(utilisation_text(share, known, t) for share in shares),
                movement_text(arch.closure_mm, known, t),
                movement_text(arch.sinking_mm, known, t),
                number(arch.leaning_mm),
                t.join_names(map(t.term, arch.patterns[:1])) or "–",
            ]
        )
        patterns |= dict.fromkeys(arch.patterns[:1])
        if "lengthening" in arch.patterns[1:]:
            ids_by_note.setdefault(t.translate(REMEDIES["lengthening"]), []).append(id_)
        if arch.would_narrow:
            ids_by_note.setdefault(_narrowing_text(arch.would_narrow, t), []).append(id_)
        if load and known and load.sets_utilisation and load.sets_utilisation.value >= 1:
            ids_by_note.setdefault(t.translate(_SETS_AT_YIELD), []).append(id_)
        if load is None:
            ids_by_note.setdefault(
                t("No load: no zone or default gives the shotcrete's thickness and the span."), []
            ).append(id_)
    if not rows:
        return [Paragraph(t("None."))]
    columns = [
        (t("Section"), 2.2),
        (t("Most so far"), 2.7),
        (t("Now"), 2.7),
        (t("Most to come"), 2.7),
        (t("Closure (mm)"), 2.8),
        (t("Sinking (mm)"), 2.8),
        (t("Leaning (mm)"), 1.6),
        (t("Main pattern"), 2.0),
    ]
    notes = [
        t(
            "{places}: {text}",
            places=t("All sections") if len(ids) == len(rows) > 1 else scope.list_sections(ids),
            text=note,
        )
        for note, ids in ids_by_note.items()
    ]
    legend = t(
        "The load is the stress over the strength at the time. It comes from the closure, which is the hoop "
        "strain times the radius. The arch's sinking as a whole loads nothing. Bending is not included."
    )
    remedies = t.join_sentences(t.translate(REMEDIES[pattern]) for pattern in patterns)
    return [
        Table(t("Load on the shotcrete"), columns, rows).without_empty_columns(),
        *(Paragraph(text) for text in (remedies, *notes) if text),
        Paragraph(legend, is_note=True),
    ]
