"""The settlement and convergence tables, with a row a section, and the sentences on their largest values."""

from collections.abc import Iterator

from monitor.measurements.rates import RATE_WINDOW_D, latest_rate, stable_mm_d
from monitor.phrases import say
from monitor.reports.content.movements import Movement
from monitor.reports.content.scope import Scope
from monitor.reports.document import Block, Cell, Heading, Paragraph, Table, number
from monitor.terms import Level

MOST_NAMED_COLUMNS = 4  # with more names than this, each row names its own points
POINTS_A_ROW = 3
TREND_WINDOW_D = 7.0
LEAST_STABLE_D = 5.0  # no point is called stable on fewer days of readings
# From the least to the most worrying. A row has the worst among its points.
_STABLE, _TOO_NEW, _SLOW, _UNSTEADY, _RAPID, _NOT_SLOWING, _SPEEDING_UP = _TRENDS = (
    say("basically stable"),
    say("too few readings"),
    say("moving slowly"),
    say("unsteady"),
    say("moving rapidly"),
    say("not slowing"),
    say("speeding up"),
)
_TREND_OF_RULE = {
    "jump": _UNSTEADY,
    "reactivation": _UNSTEADY,
    "rate": _RAPID,
    "not_slowing": _NOT_SLOWING,
    "acceleration": _SPEEDING_UP,
}


def measured_results(scope: Scope) -> list[Block]:
    """Return both tables, each with its sentences, and then how to read them."""
    t, blocks = scope.localiser, list[Block]()
    for chords, title in ((False, t("Crown settlement")), (True, t("Peripheral convergence"))):
        rows = {
            id_: own
            for id_ in scope.reported_ids
            if (own := [one for one in scope.movements(id_) if one.is_chord == chords])
        }
        if rows:
            read = [one for own in rows.values() for one in own if one.is_read]
            blocks += [Heading(f"{title} (mm)", 2), _table(scope, title, rows)]
            blocks.append(Paragraph(t.sentences(_largest(scope, read))))
    if not blocks:
        return [Paragraph(t("No section was read in this period."))]
    given = scope.state.workspace.site.thresholds
    trends = t(
        "The trend is that of a section's worst point over its last seven days of readings: rapid above "
        "{rapid:g} mm/d, and basically stable below {crown:g} mm/d of settlement or {chord:g} mm/d of "
        "convergence. An open alert can make it worse.",
        rapid=given.rapid_mm_d,
        crown=given.stable_crown_mm_d,
        chord=given.stable_mm_d,
    )
    return [*blocks, Paragraph(t.sentences([change_note(scope), trends]), quiet=True)]


def change_note(scope: Scope) -> str:
    """Return how a change is counted, and the points whose change or total is in doubt."""
    t = scope.localiser
    doubtful = [
        _name(scope, one) for id_ in scope.reported_ids for one in scope.movements(id_) if one.from_blunder
    ]
    about = t(
        "A change counts from the last reading before the period. "
        "A dash means that the point was not read in the period; its total is then the last one measured."
    )
    doubt = t("These changes count from a reading that looks wrong: {points}.", points=t.listed(doubtful))
    short = [
        f"{_name(scope, one)} ({abs(lost_mm):.1f} mm)"
        for id_ in scope.reported_ids
        for one in scope.movements(id_)
        if (lost_mm := one.series.lost_mm[-1])
    ]
    leap = t("These totals have leapt back, and lack the movement given: {points}.", points=t.listed(short))
    return t.sentences([about, doubt if doubtful else "", leap if short else ""])


def _table(scope: Scope, title: str, sections: dict[int, list[Movement]]) -> Table:
    t, names = (
        scope.localiser,
        list(dict.fromkeys(one.point.name for own in sections.values() for one in own)),
    )
    by_name = len(names) <= MOST_NAMED_COLUMNS
    columns = [(t("Section"), 2.6)]
    if by_name:
        for name in names:
            columns += [(f"{name}\n{t('In period')}", 1.7), (f"{name}\n{t('Total')}", 1.7)]
    else:
        columns += [(t("Point"), 1.5), (t("In period"), 1.4), (t("Total"), 1.4)] * POINTS_A_ROW
    rows: list[list[Cell]] = []
    for section_id, own in sections.items():
        levels, named = scope.state.point_levels(section_id), {one.point.name: one for one in own}
        for shown in (
            [own] if by_name else (own[at : at + POINTS_A_ROW] for at in range(0, len(own), POINTS_A_ROW))
        ):
            if by_name:
                cells = [cell for name in names for cell in _figures(scope, named.get(name))]
            else:
                cells = [cell for one in shown for cell in (one.point.name, *_figures(scope, one))]
            cells += [""] * (len(columns) - 1 - len(cells))
            trends = [_trend(scope, one) for one in shown if one.is_read]
            rows.append(
                [
                    scope.label(section_id),
                    *cells,
                    number(min(filter(None, (one.point.allowable_mm for one in shown)), default=None)),
                    t.tell(_TRENDS[max(trends)]) if trends else "–",
                    t.badge(max(levels.get(one.point.id, Level.UNKNOWN) for one in shown)),
                    str(scope.figure_numbers.get(section_id, "–")),
                ]
            )
    return Table(
        title,
        [*columns, (t("Least limit"), 1.7), (t("Trend"), 3.0), (t("Level"), 2.5), (t("Figure"), 1.4)],
        rows,
    )


def _figures(scope: Scope, one: Movement | None) -> list[Cell]:
    return (
        [scope.localiser.movement(one.change_mm), scope.localiser.movement(one.total_mm)] if one else ["", ""]
    )


def _trend(scope: Scope, one: Movement) -> int:
    """Return a place in `_TRENDS`. The last day counts beside the week, where it is clear of the noise."""
    given, noise_mm = scope.state.workspace.site.thresholds, float(one.series.screened.noise_mm[-1])
    week, day = (latest_rate(*one.series.clean, noise_mm, days) for days in (TREND_WINDOW_D, RATE_WINDOW_D))
    found = [_SPEEDING_UP] if scope.results[one.section_id].speeding_up else []
    found += [
        _TREND_OF_RULE[alert.subject.rule]
        for alert in scope.state.ledger.of_section(one.section_id)
        if alert.subject.rule in _TREND_OF_RULE
        and alert.subject.point_id in (None, one.point.id)
        and alert.level > Level.NORMAL
    ]
    rate_mm_d = max(abs(week.mm_d), day.at_least_mm_d) if week and day else 0.0
    if rate_mm_d > given.rapid_mm_d:
        found.append(_RAPID)
    elif rate_mm_d >= stable_mm_d(one.point.kind, given):
        found.append(_SLOW)
    else:
        found.append(_STABLE if week and week.span_d >= LEAST_STABLE_D else _TOO_NEW)
    return max(map(_TRENDS.index, found))


def _name(scope: Scope, one: Movement) -> str:
    return f"{scope.label(one.section_id)} {one.point.name}"


def _largest(scope: Scope, read: list[Movement]) -> Iterator[str]:
    t = scope.localiser
    if not read:
        yield t("No section was read in this period.")
        return
    one = max(read, key=lambda one: abs(one.change_mm or 0))
    yield t(
        "The largest change in the period is {change} mm, at {point}.",
        change=str(t.movement(one.change_mm)),
        point=_name(scope, one),
    )
    one = max(read, key=lambda one: abs(one.total_mm))
    yield t(
        "Of the points read, {point} has the largest total, {total} mm.",
        total=str(t.movement(one.total_mm)),
        point=_name(scope, one),
    )
    if limited := [
        (abs(one.total_mm) / limit, limit, one) for one in read if (limit := one.point.allowable_mm)
    ]:
        share, limit_mm, one = max(limited, key=lambda found: found[0])
        yield t(
            "{point} has used the most of its limit: {share:.0%} of {limit:.1f} mm.",
            point=_name(scope, one),
            share=share,
            limit=limit_mm,
        )
    if rated := [one for one in read if one.point.rate_mm_d is not None]:
        one = max(rated, key=lambda one: abs(one.point.rate_mm_d or 0))
        yield t(
            "The highest rate at a last reading is {rate} mm/d, at {point} on {date}.",
            rate=str(t.movement(one.point.rate_mm_d, 2)),
            point=_name(scope, one),
            date=t.date(one.point.last_d),
        )
