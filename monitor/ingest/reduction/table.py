"""Read one table, and record what became of each of its columns."""

import numpy as np
import pandas as pd

from monitor.ingest.cells.sheet import Flags, is_present
from monitor.ingest.context import Context, UnclearError
from monitor.ingest.layout.blocks import split_into_blocks
from monitor.ingest.layout.cell_contents import last_numbers
from monitor.ingest.layout.columns import Column, TableArea
from monitor.ingest.layout.roles.choose import ChosenRoles, choose_roles
from monitor.ingest.layout.sample import TableSample
from monitor.ingest.layout.unread_columns import Explanation, UnreadColumnExplainer
from monitor.ingest.outcomes import ColumnOutcome, Question, TableOutcome
from monitor.ingest.reduction import logs
from monitor.ingest.reduction.block_reader import BlockReader
from monitor.ingest.reduction.face_distances import share_face_distances
from monitor.ingest.reduction.measurements import read_measurements

FIRST_EXAMPLES, EXAMPLE_CHARS = 3, 30  # of a column's cells, shown to the person who confirms its role


def read_table(area: TableArea, context: Context) -> None:
    """Add a table's readings, logs and questions to the batch, with the outcome of each column."""
    roles = choose_roles(area, context)
    table, context = roles.table, roles.sample.context  # which has a remembered layout's profile, if any
    parts, explained, rows_read = [], dict[int, Explanation](), np.zeros(len(table.rows), bool)
    for block in split_into_blocks(table.columns):
        reader = BlockReader(table, block, context)
        parts += [rows for rows in _read_block(reader) if len(rows)]
        explained |= reader.explained
        rows_read |= reader.rows_read
    if parts:
        readings = pd.concat(parts, ignore_index=True)
        context.batch.readings.append(share_face_distances(readings) if len(parts) > 1 else readings)
    explained |= _explain_unread_columns(roles, explained, rows_read)
    outcomes = [_column_outcome(column, explained[column.index], roles.sample) for column in table.columns]
    layout = roles.layout
    context.batch.outcome.tables.append(
        TableOutcome(
            table.sheet.name, table.header_row, layout.headings, outcomes, layout.profile, layout.profile_name
        )
    )


def _read_block(reader: BlockReader) -> list[pd.DataFrame]:
    """Return a block's readings. If it is a log, add it to the batch instead."""
    block, batch = reader.block, reader.context.batch
    has_stage_chainages = block.key("stage") and block.key("section")
    has_face_chainages = block.key("face_chainage") and not block.key("point")
    try:
        if block.points:
            return read_measurements(reader)
        if block.key("event"):
            batch.events.append(logs.read_events(reader))
        elif block.is_dated and (has_stage_chainages or has_face_chainages):
            batch.faces.append(logs.read_faces(reader))
    except UnclearError as error:
        reader.ask(error.question, [])
    return []


def _explain_unread_columns(
    roles: ChosenRoles, explained: dict[int, Explanation], rows_read: Flags
) -> dict[int, Explanation]:
    """Return an explanation for each other column, by its index, and ask about those that have none."""
    table, explainer = roles.table, UnreadColumnExplainer(roles, explained, rows_read)
    unread, explanations = [column for column in table.columns if column.index not in explained], {}
    # A column with a doubt is asked about first: it may be why others cannot be explained.
    for column in sorted(unread, key=lambda column: not column.doubt):
        explanations[column.index] = explanation = explainer.explain(column)
        if explanation.needs_answer:
            question = Question(column.sentence(explanation.detail), table.sheet.name, table.header_row)
            roles.sample.context.batch.add_question(question, last_numbers(table.cells(column)))
    return explanations


def _column_outcome(column: Column, explanation: Explanation, sample: TableSample) -> ColumnOutcome:
    cells = sample.cells(column)[is_present(sample.cells(column))]
    examples = [*cells[:FIRST_EXAMPLES], *cells[FIRST_EXAMPLES:][-1:]]
    return ColumnOutcome(
        column.letter,
        column.heading,
        explanation.outcome,
        explanation.detail,
        tuple(f"{cell:.10g}" if isinstance(cell, float) else str(cell)[:EXAMPLE_CHARS] for cell in examples),
        explanation.needs_answer,
        column.stated_use,
    )
