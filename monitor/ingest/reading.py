"""Read any file: pick its reader, read each table, and account for the rest."""

from dataclasses import replace
from fnmatch import fnmatchcase

import numpy as np
import pandas as pd

from monitor.chainage import name_key, section_key
from monitor.ingest.account import SheetAccount
from monitor.ingest.batch import Batch
from monitor.ingest.cells.notes import is_of_a_forecast
from monitor.ingest.cells.numbers import ROUNDING_MM, looks_numeric
from monitor.ingest.cells.sheet import Sheet
from monitor.ingest.containers.decoding import decoded
from monitor.ingest.containers.delimited import text_sheet
from monitor.ingest.containers.unsupported import refuse_unsupported
from monitor.ingest.containers.workbook import is_workbook, workbook_sheets
from monitor.ingest.context import MOST_FILE_MB, Context, UnclearError
from monitor.ingest.instruments import SURVEY_FORMATS, toa5
from monitor.ingest.instruments.sights import read_survey
from monitor.ingest.layout.tables import find_tables
from monitor.ingest.layout.values import is_date
from monitor.ingest.layout.vendors import with_vendor_profile
from monitor.ingest.reduction.table import read_table
from monitor.ingest.wording import NOTHING
from monitor.phrases import Phrase, say

LEAST_NUMBERS = 3  # a sheet with fewer, and no date, is a cover or a note
_NO_TABLE = say("no table of readings was recognised: it needs a row of headings over the values.").hinted(
    say("For another layout, add an import profile to site.toml; 'monitor import --dry-run' drafts one.")
)


def read_file(content: bytes, context: Context) -> Batch:
    """Fill and return `context.batch`. What is unclear is left out of it, and stands among its questions.

    Raises InputError for a file of which nothing was read.
    """
    batch = context.batch
    try:
        _read(content, context)
    except UnclearError as error:
        batch.ask(error.question)
    if not any(len(part) for part in (*batch.readings, *batch.faces, *batch.events)):
        if batch.account.questions:
            raise context.unclear(batch.account.questions[0])
        if not batch.held:
            raise context.refusal(say("it holds no readings.") if batch.account.tables else _NO_TABLE)
    return batch


def _read(content: bytes, context: Context) -> None:
    if len(content) > MOST_FILE_MB * 1e6:
        raise context.too_large(say("{size} MB", size=MOST_FILE_MB))
    if not content.strip():
        raise context.refusal(say("the file is empty."))
    refuse_unsupported(content, context)
    if is_workbook(content):
        context.batch.sheets = workbook_sheets(content, context)
    else:
        text = decoded(content, context)
        for survey_format in SURVEY_FORMATS:
            if survey_format.start.match(text):
                context.batch.readings.append(read_survey(text, survey_format, context))
                return
        context.batch.sheets = [text_sheet(text, context)]
        del text
    for sheet in sorted(context.batch.sheets, key=lambda sheet: bool(_why_secondary(sheet))):
        if not fnmatchcase(sheet.name.casefold(), context.profile.sheets.casefold()) and sheet.name:
            context.batch.account.sheets.append(
                SheetAccount(sheet.name, "ignored", say("not among its sheets"))
            )
        elif why := _why_secondary(sheet):
            _read_secondary_sheet(sheet, why, context)
        else:
            _read_sheet(sheet, context)
    _pass_over_summaries(context.batch)


def _why_secondary(sheet: Sheet) -> Phrase:
    if sheet.hidden:
        return say("it is hidden")
    return say("it is named as a forecast") if is_of_a_forecast(sheet.name) else NOTHING


def _read_sheet(sheet: Sheet, context: Context) -> None:
    parts = (
        toa5.as_tables(sheet, context)
        if toa5.is_toa5(sheet)
        else [(sheet, with_vendor_profile(sheet, context))]
    )
    for part, own_context in parts:
        tables = find_tables(part, own_context)
        for table in tables:
            read_table(table, own_context)
        if tables or not sheet.name:
            continue
        cells = sheet.cells.ravel()[:20_000]
        count = sum(map(looks_numeric, cells))
        if count < LEAST_NUMBERS and not (count and any(map(is_date, cells))):
            context.batch.account.sheets.append(SheetAccount(sheet.name, "text", say("with no table")))
        else:
            context.batch.account.sheets.append(SheetAccount(sheet.name, "unexplained", say("with no table")))
            context.query(
                say("it holds numbers, but no table was recognised. It is passed over."), sheet.name
            )


def _read_secondary_sheet(sheet: Sheet, why: Phrase, context: Context) -> None:
    """Such a sheet may be a section's only record, or a copy. So it adds only what no other sheet has."""
    batch, own = context.batch, Batch(account=context.batch.account, sheets=context.batch.sheets)
    shown = {key for part in batch.readings for key in _point_keys(part).unique()}
    asked = len(batch.account.questions)
    _read_sheet(sheet, replace(context, batch=own))
    kept = [part[~_point_keys(part).isin(shown)] for part in own.readings]
    left_out = sum(map(len, own.readings)) - sum(map(len, kept))
    if any(map(len, kept)) or not left_out:
        batch.readings += kept
        batch.held += own.held
        batch.queries += own.queries
        batch.warnings += own.warnings
    else:
        del batch.account.questions[asked:]
    batch.faces += [] if batch.faces else own.faces
    batch.events += [] if batch.events else own.events
    if left_out:
        context.warn(
            say(
                "{why}, and {left_out} readings of points that other sheets have are left out.",
                why=why,
                left_out=left_out,
            ),
            sheet.name,
        )
    elif any(map(len, kept)):
        context.warn(say("{why}. It is read, because no other sheet has its points.", why=why), sheet.name)


def _pass_over_summaries(batch: Batch) -> None:
    """A sheet with no date is a summary if it only repeats totals that the other sheets have."""
    undated = {question.sheet for question in batch.account.questions if question.option == "time"}
    if not undated or not batch.readings:
        return
    known_mm = np.abs(np.concatenate([part["amount_mm"].to_numpy(float) for part in batch.readings]))
    for name in sorted(undated - {name for part in batch.readings for name in part["sheet"].unique()}):
        numbers = [number for one in batch.held if one.sheet == name for number in one.numbers]
        if numbers and all(np.abs(known_mm - number).min() < ROUNDING_MM for number in numbers):
            batch.forget(name)
            batch.account.sheets.append(SheetAccount(name, "derived", say("a summary of the other sheets")))


def _point_keys(rows: pd.DataFrame) -> pd.Series:
    names = rows[["drive", "section", "point"]].to_numpy()
    keys = [(name_key(drive), section_key(section), name_key(point)) for drive, section, point in names]
    return pd.Series(keys, rows.index, object)
