"""Find the unit of a column, and the sign that means closing. What cannot be told is asked, never guessed."""

from typing import NamedTuple

import numpy as np

from monitor.ingest.cells import notes
from monitor.ingest.cells.numbers import looks_numeric, unit_in_cell
from monitor.ingest.cells.sheet import Floats
from monitor.ingest.context import UnclearError
from monitor.ingest.layout.columns import Column
from monitor.ingest.layout.shapes import finite
from monitor.ingest.outcomes import option_hint
from monitor.ingest.reduction.block_reader import BlockReader
from monitor.phrases import Phrase, say

UNIT_SAMPLE_ROWS = 50  # in which cells such as "1.5 mm" are sought; a later cell in another unit is held
# The sizes that a chord can have. Between the two ranges it could be in cm, and its unit is asked for.
MIN_CHORD_M, MAX_CHORD_M = 0.5, 50
MIN_CHORD_MM, MAX_CHORD_MM = 2000, 50_000
MAX_ELEVATION_M = 9000  # no ground is higher
MAX_STEP_M = 0.02  # elevations that are usually closer together than this would not be told apart in mm
FLOAT_ERROR = 1e-6

PREVAILING_SHARE = 0.8  # of all the movement; ground mostly closes, so such a sign is the closing one
NOISE_OPENING_MM = 3.0  # a point can seem to open by this much through survey noise
MAX_CHANCE_OPENINGS = 20  # readings of a plain file; a day's few may all open, but not more

_SIGN_BY_WORD = {"positive": 1, "negative": -1}


def movement_unit(reader: BlockReader, column: Column) -> str | None:
    """Return the unit of a column of movements, from its heading, its cells, a note or else the profile."""
    cells = reader.cells(column)[reader.has_numbers][:UNIT_SAMPLE_ROWS]
    in_cells = {unit_in_cell(cell) for cell in cells if looks_numeric(cell)}
    in_file = (
        column.own_unit
        or column.unit
        or (in_cells.pop() if len(in_cells) == 1 else None)
        or notes.stated_unit(reader.note_lines, column.kind)
    )
    in_profile = reader.context.profile.unit
    if in_file and in_profile and in_file != in_profile and not column.stated_use:
        cause = say(
            "the file gives {column} in {stated}, which outranks your {given}.",
            column=column.reference,
            stated=in_file,
            given=in_profile,
        )
        reader.warn(cause)
    return in_file or in_profile


def missing_unit_error(reader: BlockReader, column: Column) -> UnclearError:
    """Return the question about a column of movements whose unit nothing gives."""
    return reader.unclear(say("{column} does not say its unit.", column=column.reference), "unit", "mm", "m")


def raw_unit(reader: BlockReader, column: Column, values: Floats, is_length: bool) -> str:
    """Return the unit of lengths, elevations or coordinates, as stated or else by their size."""
    if unit := column.own_unit or reader.context.profile.raw_unit:
        return unit
    if not len(values := finite(values)):
        return "m"
    if inferred := _infer_length_unit(values) if is_length else _infer_position_unit(values, column):
        return inferred
    raise reader.unclear(
        say("the unit of {column} is unclear.", column=column.reference), "raw_unit", "m", "mm"
    )


def _infer_length_unit(values: Floats) -> str | None:
    size = np.median(np.abs(values))
    if MIN_CHORD_M <= size <= MAX_CHORD_M:
        return "m"
    return "mm" if MIN_CHORD_MM <= size <= MAX_CHORD_MM else None


def _infer_position_unit(values: Floats, column: Column) -> str | None:
    is_above_ground = np.median(np.abs(values)) >= MAX_ELEVATION_M
    has_thousandths = (np.abs(values * 100 - np.round(values * 100)) > FLOAT_ERROR).any()
    if has_thousandths and (not is_above_ground or column.role in ("x", "y")):
        return "m"  # nobody reads to a thousandth of a millimetre
    if is_above_ground and column.role == "elevation":
        return "mm"
    gaps = np.diff(np.unique(values))
    return "m" if len(gaps) and np.median(gaps) < MAX_STEP_M else None


class ClosingSign(NamedTuple):
    """The sign, 1 or -1, that means closing in a column, and how that is known."""

    sign: int
    source: Phrase

    @property
    def word(self) -> Phrase:
        """The sign as a message names it."""
        return say("positive") if self.sign > 0 else say("negative")


def closing_sign(reader: BlockReader, column: Column, is_chord: bool, totals: Floats) -> ClosingSign:
    """Return the sign that the profile gives, or else a note, or else that the values leave no doubt about.

    `totals` are those of all the block's chords, or of all its other points, as the sheet has them.
    """
    noted = notes.closing_signs([*reader.note_lines, *(other.heading for other in reader.table.columns)])
    for_chords, for_verticals = noted.get("chord", set()), noted.get("vertical", set())
    for_these, for_others = (for_chords, for_verticals) if is_chord else (for_verticals, for_chords)
    if stated := _stated_sign(reader, is_chord, for_these):
        _query_if_opening(reader, column, totals, stated)
        return stated
    prevailing = _prevailing_sign(totals)
    if column.is_plain_value:
        if prevailing < 0 and len(totals) > MAX_CHANCE_OPENINGS:
            cause = say("nearly all values open or heave. If negative means closing, choose that sign.")
            reader.context.query(cause.with_hint(option_hint("sign", "negative")))
            reader.context.batch.outcome.offered_options.add("sign")
        return ClosingSign(1, say("as in the plain file"))
    if not for_these and for_others == {prevailing}:
        return ClosingSign(prevailing, say("from the note on the other points"))
    if not noted and prevailing > 0:
        return ClosingSign(1, say("assumed, as the values are positive"))
    cause = say("it is unclear which sign means closing in {column}.", column=column.reference)
    raise reader.unclear(
        cause, "convergence_sign" if is_chord and for_others else "sign", "negative", "positive"
    )


def _stated_sign(reader: BlockReader, is_chord: bool, noted: set[int]) -> ClosingSign | None:
    """Return the profile's sign, with a query if a note has the opposite, or else the notes' one sign."""
    profile = reader.context.profile
    if word := (is_chord and profile.convergence_sign) or profile.sign:
        if noted == {-_SIGN_BY_WORD[word]}:
            reader.query(say("the sheet's note gives the opposite sign to the one you set, which was used."))
        return ClosingSign(_SIGN_BY_WORD[word], say("as set"))
    return ClosingSign(next(iter(noted)), say("from the note")) if len(noted) == 1 else None


def _prevailing_sign(values: Floats) -> int:
    """Return the sign of nearly all the movement, or 0 where it is mixed. No movement counts as positive."""
    total, positive = float(np.nansum(np.abs(values))), float(np.nansum(np.maximum(values, 0)))
    if positive >= PREVAILING_SHARE * total:
        return 1
    return -1 if positive <= (1 - PREVAILING_SHARE) * total else 0


def _query_if_opening(reader: BlockReader, column: Column, totals: Floats, stated: ClosingSign) -> None:
    """Query a stated sign that the values speak against. It is used all the same."""
    if _prevailing_sign(stated.sign * totals) < 0 and np.nanmax(np.abs(totals)) > NOISE_OPENING_MM:
        cause = say(
            "with {sign} as closing ({how}), nearly all of {column} opens or heaves.",
            sign=stated.word,
            how=stated.source,
            column=column.reference,
        )
        reader.query(cause)
