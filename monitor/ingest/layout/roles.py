"""Choose each column's role. Its heading proposes one, and its values confirm it or take it away.

A column that loses its role is not stored. If it has a `doubt`, a person is asked; otherwise explaining.py
must find another explanation for it. A role that a profile states is never changed.
"""

from dataclasses import replace

from monitor.ingest.layout import contradictions, increments, points
from monitor.ingest.layout.columns import Table
from monitor.ingest.layout.keys import with_keys
from monitor.ingest.layout.oddities import oddities
from monitor.ingest.layout.relations import Relations
from monitor.ingest.layout.values import Values

# In order. Each returns the columns that it changes.
STEPS = (
    points.unknown_as_points,
    points.not_points,
    contradictions.unlike_their_role,
    points.unlike_movements,
    points.unlike_the_other_points,
    increments.beside_the_previous_value,
    increments.beside_a_column_a_day,
    increments.totals_or_increments,
)


def with_roles(table: Table, values: Values) -> tuple[Table, Relations]:
    """Return the table with its roles settled, and the relations between its columns."""
    columns = with_keys(table.columns, values)
    relations = Relations(values, columns)
    for step in STEPS:
        changed = {column.index: column for column in step(columns, values, relations)}
        columns = [changed.get(column.index, column) for column in columns]
    for query in oddities(columns, values):
        values.context.query(query, table.sheet.name)
    return replace(table, columns=columns), relations
