"""What the reports, the page and the terminal say about the limits of a section or a zone."""

from monitor.assessment.limit_comparison import LimitCheck
from monitor.assessment.limits import LIMIT_TITLES
from monitor.assessment.results import Limit, Limits
from monitor.reports.content.support import movement_text
from monitor.reports.document import Block, Cell, Number, Paragraph, Table, capitalised, number
from monitor.reports.localiser import Localiser

_LEAST_CHANCE = 0.01  # the bands say nothing of smaller chances


def limit_comparison_blocks(checks: list[LimitCheck], t: Localiser) -> list[Block]:
    """Return a section's limits with the chance of passing each, and why the one in force governs."""
    remarks = [
        t.translate(check.remark)
        if check.limit_mm or check.method == "in_force"
        else t("No figure for: {checks} ({why}).", checks=check.title, why=check.remark)
        for check in checks
        if check.remark
    ]
    if sum(bool(check.limit_mm) for check in checks) > 1:
        remarks.append(
            t("The levels follow the limit in force. Only a logged change of the settings loosens it.")
        )
    return [*limit_comparison_table(checks, t), Paragraph(t.join_sentences(remarks))]


def limit_comparison_table(checks: list[LimitCheck], t: Localiser) -> list[Block]:
    """Return the table alone, or nothing for a section that has no limit."""
    rows = [_check_row(check, t) for check in checks if check.limit_mm]
    columns = [
        (t("Limit"), 6.0),
        (t("Value (mm)"), 3),
        (t("Applies to"), 2.2),
        (t("Now (mm)"), 2.8),
        (t("Final (mm)"), 3),
        (t("Chance of passing"), 2),
    ]
    return [Table(t("Limits"), columns, rows)] if rows else []


def _check_row(check: LimitCheck, t: Localiser) -> list[Cell]:
    limit, moved = check.limit_mm, check.movement
    limit_text = (
        str(Number(limit.value)) if limit and limit.low == limit.high else movement_text(limit, True, t)
    )
    cells: list[Cell] = ["–", "–", "–"]
    if moved and moved.point:
        cells = [
            moved.point,
            str(t.signed(moved.now_mm.value)),
            t.interval(moved.final_mm) if moved.final_mm else "–",
        ]
    elif moved:
        cells = [
            t("closure"),
            *(movement_text(mm, not moved.is_range, t) for mm in (moved.now_mm, moved.final_mm)),
        ]
    return [capitalised(t.translate(check.title)), limit_text, *cells, _chance_text(check, t)]


def _chance_text(check: LimitCheck, t: Localiser) -> str:
    if check.chance is None:
        return t("cannot tell")
    if check.is_passed:
        return t("passed")
    if check.chance < _LEAST_CHANCE:
        return t("under 1%")
    return t("over 99%") if check.chance > 1 - _LEAST_CHANCE else f"{check.chance:.0%}"


def limits_table(limits: Limits, t: Localiser) -> Table:
    """Return the allowable displacement by each method, and which of them governs."""
    rows: list[list[Cell]] = [
        [
            t.translate(LIMIT_TITLES[limit.method]),
            number(limit.crown_mm),
            number(limit.wall_mm),
            _limit_remark(limit, limits, t),
        ]
        for limit in limits.options
    ]
    return Table(
        t("Limits"), [(t("Method"), 5), (t("Crown (mm)"), 2), (t("Wall (mm)"), 2), (t("Remark"), 8)], rows
    )


def _limit_remark(limit: Limit, limits: Limits, t: Localiser) -> str:
    """Return that a method governs, or why it could not be used, or nothing."""
    if limit.method != limits.governing:
        return t.translate(limit.unavailable_reason) if limit.unavailable_reason else ""
    if limits.range_mm is None:
        return t("governs")
    low_mm, high_mm = limits.range_mm
    return t("governs, held within {low:.0f} to {high:.0f} mm", low=low_mm, high=high_mm)
