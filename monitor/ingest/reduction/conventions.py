"""The unit and the sign of a column. What cannot be told is refused, never guessed."""

import numpy as np

from monitor.ingest.account import option_hint
from monitor.ingest.cells import notes
from monitor.ingest.cells.numbers import looks_numeric, written_unit
from monitor.ingest.cells.sheet import Floats
from monitor.ingest.layout.columns import Column
from monitor.ingest.reduction.body import Body
from monitor.phrases import Phrase, say
from monitor.settings.profile import Profile

SIGN_WORDS = {1: say("positive"), -1: say("negative")}
MOSTLY = 0.8
OPENING_MM = 3.0  # a point can seem to open by less through survey noise
_SIGNS = {"positive": 1, "negative": -1}


def displacement_unit(body: Body, column: Column) -> str | None:
    """Return the unit of a column of movements. Whatever the file says outranks an option."""
    written = {
        written_unit(cell) for cell in body.cells(column)[body.has_numbers][:50] if looks_numeric(cell)
    }
    stated = (
        column.unit
        or column.wider_unit
        or (written.pop() if len(written) == 1 else None)
        or notes.stated_unit(body.all_notes[: -len(body.table.columns)], column.kind)
    )
    if stated and (given := body.context.profile.unit) and given != stated and not column.use:
        body.context.warn(
            say(
                "the file gives {column} in {stated}, which outranks your {given}.",
                column=column.named,
                stated=stated,
                given=given,
            ),
            body.sheet.name,
        )
    return stated or body.context.profile.unit


def missing_unit(body: Body, column: Column) -> Exception:
    """Return the question about a column whose unit nothing gives."""
    return body.unclear(say("{column} does not say its unit.", column=column.named), "unit", "mm", "m")


def raw_unit(body: Body, column: Column, values: Floats, length: bool) -> str:
    """A chord is metres long, and a point does not move by metres between readings."""
    if unit := column.unit or body.context.profile.raw_unit:
        return unit
    known = values[np.isfinite(values)]
    if not len(known):
        return "m"
    size = float(np.median(np.abs(known)))
    steps = np.abs(np.diff(np.sort(known)))
    if length and (0.5 <= size <= 50 or 2000 <= size <= 50_000):
        return "m" if size <= 50 else "mm"
    if (
        not length
        and (np.abs(known * 100 - np.round(known * 100)) > 1e-6).any()
        and (size < 9000 or column.role in ("x", "y"))
    ):
        return "m"  # nobody reads to a thousandth of a millimetre
    if not length and size >= 9000 and column.role == "elevation":
        return "mm"
    if not length and steps.any() and np.median(steps[steps > 0]) < 0.02:
        return "m"
    raise body.unclear(say("the unit of {column} is unclear.", column=column.named), "raw_unit", "m", "mm")


def profile_sign(profile: Profile, chord: bool) -> int | None:
    return _SIGNS.get((profile.convergence_sign if chord else None) or profile.sign or "")


def leaning(values: Floats) -> int:
    """The sign of nearly all the movement, or 0 where there is none such. No movement counts as positive."""
    total = float(np.nansum(np.abs(values)))
    positive = float(np.nansum(np.maximum(values, 0)))
    return 1 if positive >= MOSTLY * total else -1 if positive <= (1 - MOSTLY) * total else 0


def closing_sign(body: Body, column: Column, chord: bool, values: Floats) -> tuple[int, Phrase]:
    """The sign that means closing, and how that is known. `values` are of all such points."""
    noted = notes.closing_signs(body.all_notes)
    own, other = (
        noted.get(name, set()) for name in (("chord", "vertical") if chord else ("vertical", "chord"))
    )
    if given := profile_sign(body.context.profile, chord):
        if own == {-given}:
            body.context.query(
                say("the sheet's note gives the opposite sign to the one you set, which was used."),
                body.sheet.name,
            )
        return _checked(body, column, values, given, say("as set"))
    if len(own) == 1:
        return _checked(body, column, values, next(iter(own)), say("from the note"))
    if column.is_plain:
        if leaning(values) < 0 and len(values) > 20:
            cause = say("nearly all values open or heave. If negative means closing, choose that sign.")
            body.context.query(cause.hinted(option_hint("sign", "negative")))
            body.context.batch.account.offered.add("sign")
        return 1, say("as in the plain file")
    if not own and other == {leaning(values)}:
        return leaning(values), say("from the note on the other points")
    if not own and not other and leaning(values) > 0:
        return 1, say("assumed, as the values are positive")
    option = "convergence_sign" if chord and other else "sign"
    raise body.unclear(
        say("it is unclear which sign means closing in {column}.", column=column.named),
        option,
        "negative",
        "positive",
    )


def _checked(body: Body, column: Column, values: Floats, sign: int, how: Phrase) -> tuple[int, Phrase]:
    """A stated sign is used, and queried if the values speak against it."""
    if leaning(sign * values) < 0 and np.nanmax(np.abs(values)) > OPENING_MM:
        cause = say(
            "with {sign} as closing ({how}), nearly all of {column} opens or heaves.",
            sign=SIGN_WORDS[sign],
            how=how,
            column=column.named,
        )
        body.context.query(cause, body.sheet.name)
    return sign, how
