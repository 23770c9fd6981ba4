"""Read one table, and account for each of its columns."""

import numpy as np
import pandas as pd

from monitor.ingest.account import ColumnAccount, Question, TableAccount
from monitor.ingest.context import Context, UnclearError
from monitor.ingest.layout.columns import Column, Table
from monitor.ingest.layout.explaining import Explainer, Explanation, examples
from monitor.ingest.layout.groups import blocks
from monitor.ingest.layout.profiles import with_stated_roles
from monitor.ingest.layout.roles import with_roles
from monitor.ingest.layout.values import Values, last_numbers
from monitor.ingest.reduction import logs
from monitor.ingest.reduction.body import Body
from monitor.ingest.reduction.measurements import read_measurements


def read_table(table: Table, context: Context) -> None:
    """Add a table's readings, logs, questions and account to the batch."""
    stated = with_stated_roles(table, context)
    context, values = stated.context, Values(stated.table, stated.context)
    table, relations = with_roles(stated.table, values)
    parts, explained, rows_read = [], dict[int, Explanation](), np.zeros(len(table.rows), bool)
    for block in blocks(table.columns):
        parts += _read_block(body := Body(table, block, context))
        explained |= body.explained
        rows_read |= body.rows_read
    if parts := [part for part in parts if len(part)]:
        readings = pd.concat(parts, ignore_index=True)
        context.batch.readings.append(_sharing_face_distances(readings) if len(parts) > 1 else readings)

    explainer, columns = Explainer(table, values, relations, explained, rows_read), []
    # A column that lost its role is asked about first: it may be why others cannot be explained.
    for column in sorted(table.columns, key=lambda column: not column.doubt):
        if column.index not in explained:
            explained[column.index] = explainer.explain(column)
            if explained[column.index].is_open:
                _ask(column, explained[column.index], table, context)
    for column in table.columns:
        found = explained[column.index]
        shown = examples(column, values)
        columns.append(
            ColumnAccount(
                column.letter, column.heading, found.outcome, found.detail, shown, found.is_open, column.use
            )
        )
    context.batch.account.tables.append(
        TableAccount(
            table.sheet.name, table.header_row, stated.headings, columns, context.profile, stated.profile_name
        )
    )


def _read_block(body: Body) -> list[pd.DataFrame]:
    block, batch = body.block, body.context.batch
    is_staged = block.get("stage") and block.get("section")
    try:
        if block.groups:
            return read_measurements(body)
        if block.get("event"):
            batch.events.append(logs.read_events(body))
        elif block.is_dated and (is_staged or (block.get("face_chainage") and not block.get("point"))):
            batch.faces.append(logs.read_faces(body))
    except UnclearError as error:
        body.ask(error.question, [])
    return []


def _ask(column: Column, explanation: Explanation, table: Table, context: Context) -> None:
    numbers = last_numbers(table.cells(column))
    question = Question(column.told(explanation.detail), table.sheet.name, table.header_row)
    context.batch.ask(question, numbers)


def _sharing_face_distances(readings: pd.DataFrame) -> pd.DataFrame:
    """One block's face distance holds for the blocks beside it."""
    distance_m = readings["face_distance_m"]
    if distance_m.isna().all() or distance_m.notna().all():
        return readings
    shared_m = readings.groupby(["drive", "section", "time_s"])["face_distance_m"].transform("first")
    has_own = readings.groupby("point")["face_distance_m"].transform("count") > 0
    return readings.assign(face_distance_m=distance_m.where(has_own, shared_m))
