"""Apply the roles that a profile, a remembered layout or a person's answers state.

A remembered layout is a profile that has `headings`. It applies to any table with much the same headings.
"""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from monitor.chainage import find_chainages, name_key
from monitor.ingest.cells.dates import looks_like_date
from monitor.ingest.cells.sheet import column_letter
from monitor.ingest.context import Context
from monitor.ingest.layout.columns import LEVEL_SEPARATOR, MEASURED_ROLES, Column, Table
from monitor.ingest.outcomes import Headings
from monitor.phrases import Phrase, joined, say
from monitor.settings.profile import ColumnUse, Profile

MIN_SHARED_HEADINGS = 0.6  # of a remembered layout's; a table with fewer is another layout, not a changed one

_WILDCARD = "#"  # stands for a date or a chainage in a heading


@dataclass(frozen=True)
class LayoutMatch:
    """A table's headings, and the profile to read it with."""

    headings: Headings
    profile: Profile
    profile_name: str | None = None  # of the remembered layout that has exactly these headings


class _HeadingKey(NamedTuple):
    """What a column is known by from one file to the next."""

    text: str
    repeat: int  # how many columns to its left have that text too


def apply_stated_roles(table: Table, context: Context) -> tuple[Table, LayoutMatch]:
    """Return the table with the stated roles, and the profile to read it with.

    A person's answers outrank a profile that lists columns, and that outranks a remembered layout.
    """
    by_index = {column.index: column.heading for column in table.columns}
    headings = tuple(by_index.get(index, "") for index in range(max(by_index, default=-1) + 1))
    if not context.profile.columns and (name := _nearest_layout(headings, context.layouts)):
        uses = _uses_in_layout(context.layouts[name], headings)
        layout = _adopt_layout(name, headings, table.sheet.name, context)
    else:
        uses, layout = (
            _uses_in_profile(table.columns, context.profile),
            LayoutMatch(headings, context.profile),
        )
    for answered_headings, answers in context.answers.items():
        if _signature(answered_headings) == _signature(headings):
            uses |= _carry_over(answers, answered_headings, headings)
    columns = [
        _with_use(column, uses[column.index]) if column.index in uses else column for column in table.columns
    ]
    return replace(table, columns=columns), layout


def _adopt_layout(name: str, headings: Headings, sheet_name: str, context: Context) -> LayoutMatch:
    """Return a remembered layout with this import's options over it. Query it if the headings differ."""
    layout = context.layouts[name]
    options = {key: getattr(context.profile, key) for key in context.profile.model_fields_set}
    profile = layout.model_copy(update={"columns": {}} | options)
    context.batch.record_assumption(sheet_name, say("The profile '{name}' is for this layout.", name=name))
    if _signature(layout.headings) == _signature(headings):
        return LayoutMatch(headings, profile, name)
    context.query(_describe_change(name, layout.headings, headings), sheet_name)
    return LayoutMatch(headings, profile)


def _with_use(column: Column, use: ColumnUse) -> Column:
    """Return a column as stated. One that only now becomes a point is named by its heading."""
    becomes_point = use.role in MEASURED_ROLES and column.role not in MEASURED_ROLES
    needs_name = becomes_point and not (column.label or column.section or column.date)
    return replace(
        column,
        role=use.role,
        name=use.point or column.name or (column.heading if needs_name else ""),
        kind=use.kind or column.kind,
        own_unit=use.unit or column.own_unit,
        section=use.section or column.section,
        stated_use=use,
    )


def _uses_in_profile(columns: list[Column], profile: Profile) -> dict[int, ColumnUse]:
    """Return the uses by column. A key is a heading, one level of a heading, or a letter that is neither."""
    by_key = {name_key(key): use for key, use in profile.columns.items()}
    levels = {name_key(level) for column in columns for level in column.heading.split(LEVEL_SEPARATOR)}
    uses = {}
    for column in columns:
        keys = [
            name_key(key) for key in (column.heading, *column.heading.split(LEVEL_SEPARATOR)[::-1]) if key
        ]
        if column.letter.lower() not in levels:
            keys.append(column.letter.lower())
        if use := next((by_key[key] for key in keys if key in by_key), None):
            uses[column.index] = use
    return uses


def _uses_in_layout(layout: Profile, headings: Headings) -> dict[int, ColumnUse]:
    """Return the uses by column. A key is the letter of a place in the layout's headings, or a heading."""
    letter_of = {name_key(heading): column_letter(at) for at, heading in enumerate(layout.headings)}
    letters = {column_letter(at) for at in range(len(layout.headings))}
    by_letter = {
        key if key in letters else letter_of.get(name_key(key), key): use
        for key, use in layout.columns.items()
    }
    return _carry_over(by_letter, layout.headings, headings)


def _carry_over(by_letter: Mapping[str, ColumnUse], old: Headings, new: Headings) -> dict[int, ColumnUse]:
    """Return the uses by the index that each of their columns has among the new headings."""
    by_key = {key: by_letter.get(column_letter(at)) for at, key in enumerate(_heading_keys(old))}
    # A column with no heading is known only by its place, which a changed layout may have moved.
    return {
        at: use
        for at, key in enumerate(_heading_keys(new))
        if (use := by_key.get(key)) and (key.text or old == new)
    }


def _with_wildcards(heading: str) -> str:
    """Return a heading without the dates and chainages that differ from one file to the next."""
    for spelled, _ in find_chainages(heading):
        heading = heading.replace(spelled, _WILDCARD)
    levels = (_WILDCARD if looks_like_date(level) else level for level in heading.split(LEVEL_SEPARATOR))
    return name_key(LEVEL_SEPARATOR.join(levels))


def _heading_keys(headings: Headings) -> list[_HeadingKey]:
    seen, keys = Counter[str](), []
    for text in map(_with_wildcards, headings):
        keys.append(_HeadingKey(text, seen[text]))
        seen[text] += 1
    return keys


def _signature(headings: Headings) -> set[_HeadingKey]:
    """Return what identifies a layout. One with a column a day or a section is the same with one more."""
    keys = _heading_keys(headings)
    return {_HeadingKey(text, 0 if _WILDCARD in text else repeat) for text, repeat in keys if text}


def _nearest_layout(headings: Headings, layouts: Mapping[str, Profile]) -> str | None:
    """Return the name of the layout with these headings, or of the nearest that shares a point's column."""
    signature = _signature(headings)

    def similarity(name: str) -> float:
        """Return the Jaccard index of the two sets of headings, or 0 for an unrelated layout."""
        other = _signature(layouts[name].headings)
        uses = _uses_in_layout(layouts[name], headings).values()
        is_related = other == signature or any(use.role in MEASURED_ROLES for use in uses)
        shared = len(signature & other)
        return (
            shared / len(signature | other)
            if is_related and shared >= MIN_SHARED_HEADINGS * len(other)
            else 0
        )

    nearest = max(layouts, key=similarity, default=None) if signature else None
    return nearest if nearest and similarity(nearest) else None


def _describe_change(name: str, old: Headings, new: Headings) -> Phrase:
    def only_in(headings: Headings, others: Headings) -> str:
        other_keys, pairs = set(_heading_keys(others)), zip(headings, _heading_keys(headings), strict=True)
        return ", ".join(heading for heading, key in pairs if heading and key not in other_keys)

    changes = []
    if lost := only_in(old, new):
        changes.append(say("lost {lost}", lost=lost))
    if gained := only_in(new, old):
        changes.append(say("gained {gained}", gained=gained))
    return say(
        "the layout has changed since the profile '{name}' was confirmed. It has {changes}.",
        name=name,
        changes=joined(changes, " and "),
    )
