"""Read a typed number, and decide which zero it counts from. importing/zeros.py explains the question."""

import re
from typing import Literal, get_args

from monitor.chainage import normalise_text
from monitor.errors import InputError
from monitor.phrases import Phrase, say
from monitor.project.importing.point_record import Mode, PointRecord
from monitor.project.importing.zeros import TwoZeros

MODES: tuple[Mode, ...] = get_args(Mode)
Zero = Literal["first", "new"]  # the target from which a person says that a number counts

DAYS_MOVEMENT_MM = 5.0  # a larger step, or zeros nearer than this, could count from either zero

_NUMBER = re.compile(r"[-+]?(\d{1,9}([.,]\d*)?|[.,]\d+)([eE][-+]?\d)?", re.ASCII)


def typed_number(text: str) -> float:
    """Read a number from any keyboard: full-width digits, either decimal mark, and either minus sign."""
    plain = normalise_text(text).replace("。", ".").replace("−", "-")
    if not _NUMBER.fullmatch(plain):
        raise InputError(say("'{text}' is not a number.", text=text))
    return float(plain.replace(",", "."))


def choose_zero(earlier: PointRecord, value_mm: float, zero: Zero | None) -> Mode:
    """Return whether a typed number is a total, or counts from a new target. A stated `zero` decides.

    Counting from the new target gives the larger total. So once that target has its zero, a number is taken
    as the total only where it is the very next reading and carries the total on, or follows such a one.
    Raises InputError for a number that fits neither zero.
    """
    if (zeros := TwoZeros.after(earlier)) is None:
        if zero == "new":
            raise InputError(say("No new target is recorded for this point by then."))
        return "total"
    if zero:
        return "total" if zero == "first" else "new_target"
    if abs(value_mm - zeros.new_target_mm) <= abs(value_mm - zeros.total_mm):
        return "new_target"
    if zeros.counts_from_new_zero:
        carries_total_on = not zeros.falls_short_of_total(value_mm) and zeros.beyond_total_mm(
            value_mm
        ) <= DAYS_MOVEMENT_MM <= abs(zeros.offset_mm)
        return "total" if carries_total_on and earlier.ends_on_a_zero else "new_target"
    if zeros.falls_short_of_total(value_mm):
        question = say(
            "The target was replaced. The total was {total:.1f} mm, and the new target last read "
            "{own:.1f} mm. Say which of them {value:g} follows.",
            total=zeros.total_mm,
            own=zeros.new_target_mm,
            value=value_mm,
        )
        raise InputError(question.with_hint(say("Give --zero first for a total, or --zero new.")))
    return "total"


def describe_chosen_zero(mode: Mode, value_mm: float, total_mm: float) -> Phrase:
    """Return a sentence that says which zero a number was counted from, and how to choose the other."""
    if mode == "total":
        return say(
            "The target was replaced. {value:g} mm is taken as the total, from the first zero.",
            value=value_mm,
        ).with_hint(say("If it counts from the new target, undo it and give --zero new."))
    return say(
        "The target was replaced. {value:g} mm is counted from the new target, "
        "so the total is {total:.1f} mm.",
        value=value_mm,
        total=total_mm,
    ).with_hint(say("If it is the total, undo it and give --zero first."))
