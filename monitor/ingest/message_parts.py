"""The parts that many messages about a file share."""

import re
from collections.abc import Iterable
from dataclasses import replace

from monitor.phrases import Phrase, joined, say, term, verbatim

NOTHING = Phrase("")  # is false, and so stands for "no such phrase"
REZERO_HINT = say("For a new target, use 'monitor rezero'.")
LISTED_SHEETS = 3  # in one message
UNCALCULATED = "=formula never calculated"  # stands in a cell for its missing result
NO_DATA_MARK = ", the mark for no data"  # follows a logger's code, so that the cell is no number
_MARKS = {UNCALCULATED: say("=formula never calculated"), NO_DATA_MARK: say(", the mark for no data")}


def fill_phrase(phrase: Phrase, **values: str | float | Phrase) -> Phrase:
    """Return a phrase with the values that were not known where it was worded."""
    return replace(phrase, values=phrase.values | values)


def distinct_phrases(phrases: Iterable[Phrase]) -> list[Phrase]:
    """Return the phrases in order, without those that read the same as an earlier one."""
    return list({str(phrase): phrase for phrase in phrases}.values())


def join_sentences(first: Phrase, second: Phrase) -> Phrase:
    """Return one sentence after another."""
    return say("{cause} {told}", cause=first, told=second)


def describe_location(sheet: str, row: int | None = None, file_name: str | Phrase = "") -> Phrase:
    """Return a file, a sheet and a row as a message names them."""
    within = say("sheet '{sheet}'", sheet=sheet) if sheet else NOTHING
    if row:
        within = (
            say("sheet '{sheet}', row {row}", sheet=sheet, row=int(row))
            if sheet
            else say("row {row}", row=int(row))
        )
    if file_name and within:
        return say("{file}, {place}", file=file_name, place=within)
    return verbatim(file_name) if file_name else within


def with_location(
    cause: Phrase, sheet: str = "", row: int | None = None, file_name: str | Phrase = ""
) -> Phrase:
    """Return a cause after its place, if it has one."""
    where = describe_location(sheet, row, file_name)
    return say("{place}: {cause}", cause=cause, place=where) if where else cause


def with_sheet_names(statement: Phrase, sheets: list[str], count: int) -> Phrase:
    """Return a statement with the sheets that it holds for, unless it holds for all `count` of them."""
    distinct_sheets = list(dict.fromkeys(filter(None, sheets)))
    if not 0 < len(distinct_sheets) < count:
        return statement
    names = ", ".join(distinct_sheets[:LISTED_SHEETS]) + (
        " …" if len(distinct_sheets) > LISTED_SHEETS else ""
    )
    return say("{statement} [{sheets}]", statement=statement, sheets=names)


def import_name(file_name: str, is_typed: bool) -> Phrase:
    """Return a file's name as it is, and a typed entry's in the reader's language."""
    return term(file_name) if is_typed else verbatim(file_name)


def translate_cell_marks(cells: str) -> Phrase:
    """Return a file's cells, in which only the marks that a reader has added are translated."""
    parts = re.split(f"({'|'.join(_MARKS)})", cells)
    return joined([_MARKS.get(part, part) for part in parts], "")
