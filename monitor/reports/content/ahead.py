"""What the reports, the page and the terminal say about the stretch ahead of a face."""

from monitor.assessment.stretch_advice import StretchAdvice
from monitor.phrases import say
from monitor.project.advice.ahead import Stretch
from monitor.reports.content.support import utilisation_text
from monitor.reports.document import Block, Cell, Heading, Number, Paragraph, Table, number
from monitor.reports.localiser import Localiser
from monitor.terms import MAIN_DRIVE

ADVICE_SENTENCES = {
    "keep": say("Keep the planned support."),
    "heavier": say("Use a heavier support than planned."),
    "review_lighter": say("A lighter support is worth a review."),
    "unknown": say("The readings cannot yet tell whether the planned support will do."),
}


def stretch_title(stretch: Stretch, t: Localiser) -> str:
    """Return where a stretch is: its drive, its chainages and its zone."""
    place = t("Ahead of the face")
    if stretch.ends:
        place = t("{first} to {last}", first=str(stretch.ends[0]), last=str(stretch.ends[1]))
    return " · ".join(
        filter(None, ["" if stretch.drive == MAIN_DRIVE else stretch.drive, place, stretch.zone])
    )


def advice_text(advice: StretchAdvice, t: Localiser) -> str:
    """Return the advice, followed by its reasons."""
    return t.join_sentences(map(t.translate, (ADVICE_SENTENCES[advice.advice], *advice.reasons)))


def stretch_blocks(stretch: Stretch, t: Localiser) -> list[Block]:
    """Return a stretch's advice, its expected movement, its reserved deformation and the other supports."""
    advice = stretch.advice
    blocks: list[Block] = [
        Heading(stretch_title(stretch, t), 2),
        Paragraph(advice_text(advice, t), is_warning=advice.advice == "heavier"),
    ]
    if advice.reserved_mm is None:
        return blocks
    reserved = t(
        "Reserved deformation to excavate, all round: {reserved:.0f} mm.", reserved=advice.reserved_mm
    )
    if designed_mm := stretch.ground.reserved_deformation_mm:
        reserved = t.join_sentences([reserved, t("The design has {designed:.0f} mm.", designed=designed_mm)])
    return [*blocks, _expected_table(advice, t), Paragraph(reserved), *_options(advice, t)]


def _expected_table(advice: StretchAdvice, t: Localiser) -> Table:
    rows: list[list[Cell]] = [
        [
            point.name,
            t.term(point.kind),
            t.interval(point.final_mm),
            number(point.limit_mm),
            Number(point.sections, 0),
        ]
        for point in advice.expected
    ]
    columns = [
        (t("Point"), 2.0),
        (t("Kind"), 2),
        (t("Final value, 90% band (mm)"), 4),
        (t("Limit (mm)"), 2),
        (t("Sections behind"), 2),
    ]
    return Table(t("Expected movement"), columns, rows)


def _options(advice: StretchAdvice, t: Localiser) -> list[Block]:
    if not any(option.movement_mm for option in advice.options):
        note = t("Supports are compared once sections with shotcrete have given a rock mass for this ground.")
        return [Paragraph(note, is_note=True)]
    if len(advice.options) == 1:
        return [
            Paragraph(
                t("To compare supports, describe them as support classes in the settings."), is_note=True
            )
        ]
    rows: list[list[Cell]] = [
        [
            t("{name} (planned)", name=option.name) if option.is_planned else t.translate(option.name),
            t.interval(option.movement_mm) if option.movement_mm else t("no equilibrium"),
            utilisation_text(option.utilisation, option.is_load_measured, t),
        ]
        for option in advice.options
    ]
    columns = [
        (t("Support"), 7.0),
        (t("Final value of {point} (mm)", point=advice.expected[0].name), 4),
        (t("Shotcrete, share of strength"), 4),
    ]
    note = t(
        "Each row scales what the last sections measured. A ring reduces the closure, but not the sinking. "
        "What bolts add to the strength of the rock is not counted."
    )
    return [Table(t("Support classes"), columns, rows), Paragraph(note, is_note=True)]
