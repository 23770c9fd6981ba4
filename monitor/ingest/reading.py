"""Read any file: find its format, read each table of each sheet, and say what became of the rest."""

from collections.abc import Iterable
from dataclasses import replace
from fnmatch import fnmatchcase
from typing import TypeVar

import numpy as np
import pandas as pd

from monitor.chainage import name_key, section_key
from monitor.ingest.batch import Batch
from monitor.ingest.cells.dates import is_written_as_date
from monitor.ingest.cells.notes import mentions_forecast
from monitor.ingest.cells.numbers import ROUNDING_MM, looks_numeric
from monitor.ingest.cells.sheet import Sheet
from monitor.ingest.containers.decoding import decode_text
from monitor.ingest.containers.delimited import read_delimited
from monitor.ingest.containers.unsupported import refuse_unsupported
from monitor.ingest.context import MAX_FILE_MB, Context, UnclearError
from monitor.ingest.format_contract import ContainerFormat, ExportFormat, ProfiledSheet, SurveyFormat
from monitor.ingest.formats import FORMATS
from monitor.ingest.instruments.sights import read_survey
from monitor.ingest.layout.tables import find_tables
from monitor.ingest.message_parts import NOTHING
from monitor.ingest.outcomes import Outcome, SheetOutcome
from monitor.ingest.reduction.table import read_table
from monitor.phrases import Phrase, say

MIN_NUMBERS_IN_DATA = 3  # a sheet with fewer, and no date, is a cover or a note
SEARCHED_CELLS = 20_000  # of a sheet with no table: enough to tell whether it holds data
FILE_START_BYTES = 4096  # enough for a survey format to know its files by

_NO_TABLE = say("no table of readings was recognised: it needs a row of headings over the values.").with_hint(
    say("For another layout, add an import profile to site.toml; 'monitor import --dry-run' drafts one.")
)
_Format = TypeVar("_Format")


def read_file(content: bytes, context: Context) -> Batch:
    """Fill and return `context.batch`. What is unclear is left out of it, and stands among its questions.

    Raises InputError for a file of which nothing was read, unless it is an empty batch.
    """
    if len(content) > MAX_FILE_MB * 1e6:
        raise context.too_large(say("{size} MB", size=MAX_FILE_MB))
    if not content.strip():
        raise context.refusal(say("the file is empty."))
    batch = context.batch
    try:
        _read_by_format(content, context)
    except UnclearError as error:
        batch.add_question(error.question)
    if not any(len(rows) for rows in (*batch.readings, *batch.faces, *batch.events)):
        if batch.outcome.questions:
            raise context.unclear(batch.outcome.questions[0])
        if not (batch.held or _is_empty_batch(content, context)):
            raise context.refusal(say("it holds no readings.") if batch.outcome.tables else _NO_TABLE)
    return batch


def _is_empty_batch(content: bytes, context: Context) -> bool:
    """Return whether a finished file is only the plain file's headings, as from a logger with nothing new."""
    is_plain = any(table.is_plain for table in context.batch.outcome.tables)
    return is_plain and len(content.strip().splitlines()) == 1 and not context.may_be_unfinished


# Finding the format


def _formats(format_class: type[_Format]) -> list[_Format]:
    return [file_format for file_format in FORMATS if isinstance(file_format, format_class)]


def _read_by_format(content: bytes, context: Context) -> None:
    """Read a file as a container, or else as a survey instrument's text, or else as delimited text."""
    for container in _formats(ContainerFormat):
        if container.recognises(content):
            _read_sheets(container.read_sheets(content, context), context)
            return
    # A listed format goes before the list of those that are not read, which has all XML, for example.
    if not _survey_format(content[:FILE_START_BYTES].decode("utf-8-sig", "replace")):
        refuse_unsupported(content, context)
    text = decode_text(content, context)
    if survey_format := _survey_format(text):
        context.batch.readings.append(read_survey(text, survey_format, context))
        return
    sheet = read_delimited(text, context)
    del text  # a large file would otherwise be in memory once more
    _read_sheets([sheet], context)


def _survey_format(text: str) -> SurveyFormat | None:
    return next((survey for survey in _formats(SurveyFormat) if survey.start.match(text)), None)


def _profiled_sheets(sheet: Sheet, context: Context) -> Iterable[ProfiledSheet]:
    """Return a sheet as its export format prepares it, or else as it is."""
    for export in _formats(ExportFormat):
        if export.recognises(sheet, context):
            return export.prepare(sheet, context)
    return [ProfiledSheet(sheet, context.profile)]


# Reading the sheets


def _read_sheets(sheets: list[Sheet], context: Context) -> None:
    """Read the sheets that the profile chooses, with the secondary ones last."""
    context.batch.sheets = sheets
    for sheet in sorted(sheets, key=lambda sheet: bool(_why_secondary(sheet))):
        if sheet.name and not fnmatchcase(sheet.name.casefold(), context.profile.sheets.casefold()):
            _record_unread(context.batch, sheet.name, "ignored", say("not among its sheets"))
        elif why := _why_secondary(sheet):
            _read_secondary_sheet(sheet, why, context)
        else:
            _read_sheet(sheet, context)
    _skip_summary_sheets(context.batch)


def _record_unread(batch: Batch, sheet_name: str, outcome: Outcome, detail: Phrase) -> None:
    batch.outcome.sheets.append(SheetOutcome(sheet_name, outcome, detail))


def _why_secondary(sheet: Sheet) -> Phrase:
    """Return why a sheet may not hold today's measurements, or nothing."""
    if sheet.hidden:
        return say("it is hidden")
    return say("it is named as a forecast") if mentions_forecast(sheet.name) else NOTHING


def _read_sheet(sheet: Sheet, context: Context) -> None:
    for part, profile in _profiled_sheets(sheet, context):
        part_context = replace(context, profile=profile)
        areas = find_tables(part, profile)
        for area in areas:
            read_table(area, part_context)
        if sheet.name and not areas:
            _record_sheet_without_table(sheet, context)


def _record_sheet_without_table(sheet: Sheet, context: Context) -> None:
    """Pass over a sheet in which no table was found, with a query if it seems to hold data."""
    cells = sheet.cells.ravel()[:SEARCHED_CELLS]
    number_count = sum(map(looks_numeric, cells))
    if number_count >= MIN_NUMBERS_IN_DATA or (number_count and any(map(is_written_as_date, cells))):
        _record_unread(context.batch, sheet.name, "unexplained", say("with no table"))
        context.query(say("it holds numbers, but no table was recognised. It is passed over."), sheet.name)
    else:
        _record_unread(context.batch, sheet.name, "text", say("with no table"))


def _read_secondary_sheet(sheet: Sheet, why: Phrase, context: Context) -> None:
    """Add only the points that no other sheet has. The sheet may be a section's only record, or a copy."""
    batch = context.batch
    known_points = {key for rows in batch.readings for key in _point_keys(rows).unique()}
    earlier_questions = len(batch.outcome.questions)
    secondary = Batch(outcome=batch.outcome, sheets=batch.sheets)
    _read_sheet(sheet, replace(context, batch=secondary))
    kept = [rows[~_point_keys(rows).isin(known_points)] for rows in secondary.readings]
    left_out = sum(map(len, secondary.readings)) - sum(map(len, kept))
    if any(map(len, kept)) or not left_out:
        batch.readings += kept
        batch.held += secondary.held
        batch.queries += secondary.queries
        batch.warnings += secondary.warnings
    else:
        del batch.outcome.questions[earlier_questions:]
    batch.faces += [] if batch.faces else secondary.faces
    batch.events += [] if batch.events else secondary.events
    if left_out:
        cause = say(
            "{why}, and {left_out} readings of points that other sheets have are left out.",
            why=why,
            left_out=left_out,
        )
        context.warn(cause, sheet.name)
    elif any(map(len, kept)):
        context.warn(say("{why}. It is read, because no other sheet has its points.", why=why), sheet.name)


def _skip_summary_sheets(batch: Batch) -> None:
    """Withdraw the questions about each sheet that has no date and only repeats the other sheets' totals."""
    undated = {question.sheet for question in batch.outcome.questions if question.option == "time"}
    if not undated or not batch.readings:
        return
    known_mm = np.abs(np.concatenate([rows["amount_mm"].to_numpy(float) for rows in batch.readings]))
    for name in sorted(undated - {name for rows in batch.readings for name in rows["sheet"].unique()}):
        numbers = [number for held in batch.held if held.sheet == name for number in held.numbers]
        if numbers and all(np.abs(known_mm - number).min() < ROUNDING_MM for number in numbers):
            batch.drop_sheet(name)
            _record_unread(batch, name, "derived", say("a summary of the other sheets"))


def _point_keys(rows: pd.DataFrame) -> pd.Series:
    """Return each row's drive, section and point, in a form that is equal for every spelling."""
    names = rows[["drive", "section", "point"]].to_numpy()
    keys = [(name_key(drive), section_key(section), name_key(point)) for drive, section, point in names]
    return pd.Series(keys, rows.index, object)
