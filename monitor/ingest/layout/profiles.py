"""Apply what a profile, a remembered layout or a person says about a table's columns."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace

from monitor.chainage import find_chainages, name_key
from monitor.ingest.account import Headings
from monitor.ingest.cells.dates import looks_like_date
from monitor.ingest.cells.sheet import column_letter
from monitor.ingest.context import Context
from monitor.ingest.layout.columns import MEASURES, Column, Table
from monitor.phrases import Phrase, joined, say
from monitor.settings.profile import ColumnUse, Profile

ALIKE_SHARE = 0.6  # of a remembered layout's headings, that a changed layout still has

HeadingKey = tuple[str, int]  # a heading, and how many columns to its left have it too


@dataclass(frozen=True)
class Stated:
    """A table with its stated roles, and the context to read it in."""

    table: Table
    context: Context
    headings: Headings
    profile_name: str | None  # of the remembered layout that has exactly these headings


def with_stated_roles(table: Table, context: Context) -> Stated:
    """A profile that lists columns comes first. Otherwise the layout may be one that was confirmed before."""
    by_index = {column.index: column.heading for column in table.columns}
    headings = tuple(by_index.get(index, "") for index in range(max(by_index, default=-1) + 1))
    name, uses = None, _listed_uses(table.columns, context.profile)
    if not context.profile.columns and (found := _remembered(headings, context.layouts)):
        layout = context.layouts[found]
        uses = _carried_over(layout.headings, _by_letter(layout), headings)
        given = {key: getattr(context.profile, key) for key in context.profile.model_fields_set}
        context = replace(context, profile=layout.model_copy(update={"columns": {}} | given))
        context.batch.understand(
            table.sheet.name, say("The profile '{name}' is for this layout.", name=found)
        )
        if _named(layout.headings) == _named(headings):
            name = found
        else:
            context.query(_change(found, layout.headings, headings), table.sheet.name)
    for answered, answers in context.answers.items():
        if _named(answered) == _named(headings):
            uses |= _carried_over(answered, answers, headings)
    columns = [
        _stated(column, uses[column.index]) if column.index in uses else column for column in table.columns
    ]
    return Stated(replace(table, columns=columns), context, headings, name)


def _stated(column: Column, use: ColumnUse) -> Column:
    unnamed = (
        column.heading if use.role in MEASURES and not (column.label or column.section or column.date) else ""
    )
    return replace(
        column,
        role=use.role,
        name=use.point or column.name or (unnamed if column.role not in MEASURES else ""),
        kind=use.kind or column.kind,
        unit=use.unit or column.unit,
        section=use.section or column.section,
        use=use,
    )


def _listed_uses(columns: list[Column], profile: Profile) -> dict[int, ColumnUse]:
    """A key is a whole heading, one level of a heading, or a letter that is no heading."""
    uses = {name_key(key): use for key, use in profile.columns.items()}
    levels = {name_key(level) for column in columns for level in column.heading.split(" / ")}
    found = {}
    for column in columns:
        keys = [name_key(key) for key in (column.heading, *column.heading.split(" / ")[::-1]) if key]
        keys += [column.letter.lower()] * (column.letter.lower() not in levels)
        if use := next((uses[key] for key in keys if key in uses), None):
            found[column.index] = use
    return found


def _by_letter(layout: Profile) -> dict[str, ColumnUse]:
    """In a profile with headings, a key is the letter of a place in that list, or else a heading."""
    letters = {name_key(heading): column_letter(at) for at, heading in enumerate(layout.headings)}
    known = {column_letter(at) for at in range(len(layout.headings))}
    return {
        key if key in known else letters.get(name_key(key), key): use for key, use in layout.columns.items()
    }


def _plain(heading: str) -> str:
    """Return a heading without the dates and chainages that differ from one file to the next."""
    for spelled, _ in find_chainages(heading):
        heading = heading.replace(spelled, "#")
    return name_key(" / ".join("#" if looks_like_date(level) else level for level in heading.split(" / ")))


def _keys(headings: Headings) -> list[HeadingKey]:
    seen, keys = Counter[str](), []
    for plain in map(_plain, headings):
        keys.append((plain, seen[plain]))
        seen[plain] += 1
    return keys


def _named(headings: Headings) -> set[HeadingKey]:
    """A table with a column a day or a section has the same layout when it gains one."""
    return {(plain, 0 if "#" in plain else count) for plain, count in _keys(headings) if plain}


def _carried_over(old: Headings, uses: Mapping[str, ColumnUse], new: Headings) -> dict[int, ColumnUse]:
    """Return the uses by the index that each of their columns has among the new headings."""
    by_key = {key: uses.get(column_letter(at)) for at, key in enumerate(_keys(old))}
    # A column with no heading is known only by its place, which a changed layout may have moved.
    return {
        at: use for at, key in enumerate(_keys(new)) if (use := by_key.get(key)) and (key[0] or old == new)
    }


def _remembered(headings: Headings, layouts: Mapping[str, Profile]) -> str | None:
    """Return the profile with these headings; or else the nearest one that shares a point's column."""
    own = _named(headings)

    def likeness(name: str) -> float:
        other, layout = _named(layouts[name].headings), layouts[name]
        shared = _carried_over(layout.headings, _by_letter(layout), headings).values()
        is_related = other == own or any(use.role in MEASURES for use in shared)
        return (
            len(own & other) / len(own | other)
            if is_related and len(own & other) >= ALIKE_SHARE * len(other)
            else 0
        )

    best = max(layouts, key=likeness, default=None) if own else None
    return best if best and likeness(best) else None


def _change(name: str, old: Headings, new: Headings) -> Phrase:
    def only_in(headings: Headings, others: Headings) -> str:
        keys = set(_keys(others))
        return ", ".join(h for h, key in zip(headings, _keys(headings), strict=True) if h and key not in keys)

    lost, gained = only_in(old, new), only_in(new, old)
    changes = [say("lost {lost}", lost=lost)] * bool(lost) + [say("gained {gained}", gained=gained)] * bool(
        gained
    )
    return say(
        "the layout has changed since the profile '{name}' was confirmed. It has {changes}.",
        name=name,
        changes=joined(changes, " and "),
    )
