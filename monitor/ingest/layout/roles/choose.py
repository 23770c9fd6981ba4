"""Choose the role of each column of a table. layout/columns.py lists the roles.

The heading proposes a role, and the values confirm it, change it or take it away. A role that a profile or a
person states is never changed. A column that is left with no role is not stored: if it has a `doubt` a person
is asked about it, and otherwise layout/unread_columns.py must explain it or ask.
"""

from dataclasses import dataclass, replace

from monitor.ingest.context import Context
from monitor.ingest.layout.columns import Column, Table, TableArea
from monitor.ingest.layout.relations import Relations
from monitor.ingest.layout.roles import (
    face_columns,
    name_columns,
    point_columns,
    time_columns,
    totals_or_increments,
    value_checks,
)
from monitor.ingest.layout.roles.from_headings import propose_roles
from monitor.ingest.layout.roles.from_profile import LayoutMatch, apply_stated_roles
from monitor.ingest.layout.roles.queries import query_unusual_columns
from monitor.ingest.layout.sample import TableSample


@dataclass(frozen=True)
class ChosenRoles:
    """A table with its final roles, and the evidence, which also serves to explain the unread columns."""

    table: Table
    layout: LayoutMatch
    sample: TableSample
    relations: Relations


def choose_roles(area: TableArea, context: Context) -> ChosenRoles:
    """Return a table with the role of each column.

    Each step sees the roles that the steps before it have left, and returns the columns that it changes.
    """
    # 1. Each heading proposes a role.
    table = propose_roles(area)

    # 2. A profile, a remembered layout or a person's answer overrules it, for good.
    table, layout = apply_stated_roles(table, context)
    sample = TableSample(table, replace(context, profile=layout.profile))
    columns = {column.index: column for column in table.columns}

    def current() -> list[Column]:
        return list(columns.values())

    def update(changed: list[Column]) -> None:
        columns.update({column.index: column for column in changed})

    # 3. The values show when and where each row was read, and so which rows form one series.
    update(time_columns.find_dates_and_clocks(current(), sample))
    update(time_columns.find_date_parts(current(), sample))
    update(time_columns.find_day_numbers(current(), sample))
    update(name_columns.reject_numbers_as_names(current(), sample))
    update(face_columns.find_stages(current(), sample))
    update(name_columns.find_sections(current(), sample))
    update(name_columns.find_points_or_drives(current(), sample))
    update(face_columns.find_face_position(current(), sample))
    relations = Relations(sample, current())

    # 4. The series show which of the other columns are measurements.
    update(point_columns.accept_unknown_headings(current(), sample))
    update(point_columns.reject_text_and_derived(current(), sample, relations))
    update(value_checks.check_values_fit_roles(current(), sample))
    update(point_columns.reject_constants_and_scores(current(), sample))
    update(point_columns.doubt_possible_limits(current(), sample))

    # 5. Each movement is a total or an increment.
    update(totals_or_increments.check_beside_previous_value(current(), sample))
    update(totals_or_increments.check_beside_daily_columns(current(), sample))
    update(totals_or_increments.check_each_point(current(), sample, relations))

    # 6. What is still unusual is read all the same, with a query.
    query_unusual_columns(current(), sample)
    return ChosenRoles(replace(table, columns=current()), layout, sample, relations)
