"""Read any file: pick its reader, and gather what it holds."""

from dataclasses import replace
from fnmatch import fnmatchcase
from pathlib import PurePath

import numpy as np
import pandas as pd

from monitor import clock
from monitor.ingest.batch import Batch
from monitor.ingest.cells import dates, notes
from monitor.ingest.cells.numbers import looks_numeric
from monitor.ingest.cells.sheet import Cells, Sheet, present
from monitor.ingest.containers.decoding import decoded
from monitor.ingest.containers.delimited import text_sheet
from monitor.ingest.containers.workbook import is_workbook, workbook_sheets
from monitor.ingest.context import MOST_FILE_MB, Context, UnrecognisedError
from monitor.ingest.instruments import toa5
from monitor.ingest.instruments.survey import survey_reader
from monitor.ingest.layout.groups import blocks
from monitor.ingest.layout.tables import Column, Table, find_tables
from monitor.ingest.layout.vendors import with_vendor_profile
from monitor.ingest.reduction import logs
from monitor.ingest.reduction.body import Body
from monitor.ingest.reduction.measurements import read_measurements
from monitor.ingest.reduction.targets import renamed

LEAST_NUMBERS = 3  # a sheet or table with fewer is a cover or a note
_UNKNOWN = (
    "no table of readings was recognised: it needs headings for the date or the section, and for the values. "
    "For another layout, add an import profile to site.toml; 'monitor import --dry-run' drafts one."
)


def read_file(content: bytes, context: Context) -> Batch:
    """Fills and returns `context.batch`. Raises InputError for an unreadable or ambiguous file."""
    if len(content) > MOST_FILE_MB * 1e6:
        raise context.too_large(f"{MOST_FILE_MB} MB")
    if not content.strip():
        raise context.refusal("the file is empty.")
    if is_workbook(content):
        pattern = context.profile.sheets.casefold()
        sheets = [
            sheet
            for sheet in workbook_sheets(content, context)
            if fnmatchcase(sheet.name.casefold(), pattern)
        ]
    elif reader := survey_reader(text := decoded(content, context)):
        context.batch.readings.append(reader(text, _dated_by_name(context)))
        return context.batch
    else:
        sheets = [text_sheet(text, context)]
        del text
    failures, recognised = [], False
    for sheet in sheets:
        try:
            _read_sheet(sheet, context)
            recognised = True
        except UnrecognisedError as error:
            if sum(map(looks_numeric, sheet.cells.ravel()[:20_000])) >= LEAST_NUMBERS or len(sheets) == 1:
                failures.append(error)
    if not recognised:
        raise failures[0] if failures else UnrecognisedError(context.told(_UNKNOWN))
    context.batch.gaps += [
        f"Not read: {str(error).removeprefix(context.file_name + ', ')}" for error in failures
    ]
    return context.batch


def _dated_by_name(context: Context) -> Context:
    found = notes.stated_dates([PurePath(context.file_name).stem.replace("_", " ")])
    if (
        context.time_s is None
        and len(found) == 1
        and found[0][:4].isdigit()
        and dates.looks_like_date(found[0])
    ):
        context.batch.understand("", f"Sights without a time are of {found[0]}, from the file's name.")
        moment = dates.moment(found[0], None)
        return replace(context, time_s=clock.seconds(moment, context.zone) if moment else None)
    return context


def _read_sheet(sheet: Sheet, context: Context) -> None:
    context.batch.first_sheet = context.batch.first_sheet or sheet
    sheet, context = (
        toa5.as_table(sheet, context) if toa5.is_toa5(sheet) else (sheet, with_vendor_profile(sheet, context))
    )
    tables = find_tables(sheet, context)
    read = [_read_table(table, context) for table in tables]
    if not any(read):
        raise UnrecognisedError(context.told(_UNKNOWN, sheet.name, tables[0].header_row if tables else 1))
    for table, done in zip(tables, read, strict=True):
        if (
            not done
            and sum(map(looks_numeric, sheet.cells[table.rows.start : table.rows.stop].ravel()[:5000]))
            >= LEAST_NUMBERS
        ):
            context.warn(
                "this table was not recognised, and is passed over.", sheet.name, table.header_row, gap=True
            )


def _has_readings(cells: Cells) -> bool:
    """Whether most of what a column holds is numbers."""
    filled = cells[present(cells)][-200:]
    return sum(map(looks_numeric, filled)) * 2 > len(filled)


def _tell_of_unheaded(table: Table, context: Context) -> None:
    """Among the headed columns, or next to them. Further out is the surveyor's scratch work."""
    headed = {column.index for column in table.columns}
    cells = table.sheet.cells[table.rows.start : table.rows.stop, : max(headed) + 2]
    for index in sorted({*range(cells.shape[1])} - headed):
        if present(cells[:, index]).sum() >= LEAST_NUMBERS and _has_readings(cells[:, index]):
            context.warn(f"{Column(index, '', None)} has no heading, and is passed over.", table.sheet.name)


def _read_table(table: Table, context: Context) -> bool:
    parts, recognised, batch = [], False, context.batch
    for block in blocks(table.columns):
        body = Body(table, block, context)
        if block.get("event") and not block.groups:
            batch.events.append(logs.read_events(body))
        elif (
            not block.groups
            and block.get("time")
            and (block.get("face_chainage") or (block.get("stage") and block.get("section")))
        ):
            batch.faces.append(logs.read_faces(body))
        elif block.groups or (context.profile.header_row and block.get("section_chainage")):
            parts += read_measurements(body)
        else:
            continue
        recognised = True
        for column in block.keys:
            body.understand(
                f"{str(column).capitalize()[:7]}{str(column)[7:]} is "
                f"the {(column.role or '').replace('_', ' ')}."
            )
        for column in block.unknown:
            if _has_readings(body.cells(column)):
                context.warn(f"{column} was not understood, and is passed over.", table.sheet.name, gap=True)
    if recognised and not context.profile.columns:
        _tell_of_unheaded(table, context)
    if parts := [part if "named" in part else renamed(part, context) for part in parts if len(part)]:
        readings = pd.concat(parts, ignore_index=True)
        if (
            readings["face_distance_m"].isna().any()
            and readings["face_distance_m"].notna().any()
            and len(parts) > 1
        ):
            # One block's face distance holds for the blocks beside it.
            shared = readings.groupby(["drive", "section", "time_s"])["face_distance_m"].transform("first")
            beside = np.isin(
                readings["point"],
                readings.groupby("point")["face_distance_m"].count().loc[lambda n: n == 0].index,
            )
            readings["face_distance_m"] = readings["face_distance_m"].where(~beside, shared)
        batch.readings.append(readings)
    return recognised
