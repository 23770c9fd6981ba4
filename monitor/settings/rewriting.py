"""Edit the text of site.toml so that its comments stay beside what they describe.

tomlkit counts the comments above a table as the end of the table before it, so it would move or drop them.
The text is therefore cut at its headers, and tomlkit is given one table at a time.
"""

import re
import tomllib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError

from monitor.errors import InputError
from monitor.phrases import say

TablePath = tuple[str | int, ...]  # (), ("defaults",), ("support_classes", "IVb") or ("zones", 0)


@dataclass(frozen=True)
class TableEdit:
    """New values for some keys of one table, which is made if it does not exist.

    A value of None removes its key, and `values=None` removes the whole table.
    """

    path: TablePath
    values: Mapping[str, Any] | None


@dataclass
class _Block:
    """One table of the text, from its header up to the next header."""

    names: tuple[str, ...]  # the parts of the header; () for the keys above the first header
    body: str  # the header and the keys
    tail: str  # the comments and blank lines after the last key


def apply_edit(text: str, edit: TableEdit) -> str:
    """Return the text with an edit made. Its lines must end with a line feed alone.

    The result is parsed and compared with the same edit made in plain tables, so a layout that misleads the
    text editing raises InputError, and never changes another setting.
    """
    expected = tomllib.loads(text)
    _edit_tables(expected, edit)
    for method in (_edit_one_block, _edit_whole_document):
        with suppress(TOMLKitError, ValueError, LookupError):
            result = method(text if text.endswith("\n") else text + "\n", _with_inline_tables(edit))
            if _without_empty(tomllib.loads(result)) == _without_empty(expected):
                return result
    raise InputError(
        say("This part of site.toml is laid out in a way that the page cannot change. Edit the file.")
    )


def _with_inline_tables(edit: TableEdit) -> TableEdit:
    """Return the edit with each value that is a table marked to be written on one line, in braces."""
    if edit.values is None:
        return edit
    values = dict(edit.values)
    for key, value in edit.values.items():
        if isinstance(value, dict):
            values[key] = tomlkit.inline_table()
            values[key].update(value)
    return TableEdit(edit.path, values)


def _without_empty(tables: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in tables.items() if value not in ([], {})}


def _edit_tables(tables: Any, edit: TableEdit) -> None:
    """Make an edit in plain tables, or in tomlkit's."""
    if edit.path:
        first, *rest = edit.path
        if edit.values is None and not rest:
            del tables[first]
            return
        if first == len(tables):
            tables.append({})
        elif isinstance(first, str) and first not in tables:
            tables[first] = [] if rest and isinstance(rest[0], int) else {}
        _edit_tables(tables[first], TableEdit(tuple(rest), edit.values))
        return
    for key, value in (edit.values or {}).items():
        if value is not None:
            tables[key] = value
        elif key in tables:
            del tables[key]


def _edit_whole_document(text: str, edit: TableEdit) -> str:
    """Make an edit with tomlkit alone. This serves inline tables and dotted keys, which have no header."""
    document = tomlkit.parse(text)
    _edit_tables(document, edit)
    return tomlkit.dumps(document)


def _edit_one_block(text: str, edit: TableEdit) -> str:
    """Make an edit in the block of its table, and leave the text of all others as it is."""
    blocks = _split_blocks(text)
    names = tuple(part for part in edit.path if isinstance(part, str))
    index = next((part for part in edit.path if isinstance(part, int)), None)  # in an array of tables
    target = [block for block in blocks if block.names == names][index or 0 :][:1]
    if edit.values is None:
        with_subtables = [block for block in blocks if block.names[: len(names)] == names]
        for block in with_subtables if index is None else target:
            block.body, block.tail = "", block.tail.lstrip("\n")
    elif target:
        _change_keys(target[0], edit.values)
    else:
        values = {key: value for key, value in edit.values.items() if value is not None}
        dotted_name = ".".join(tomlkit.key(name).as_string() for name in names)
        header = f"[{dotted_name}]\n" if index is None else f"[[{dotted_name}]]\n"
        _add_table(blocks, names, header + tomlkit.dumps(values))
    return "".join(block.body + block.tail for block in blocks)


def _split_blocks(text: str) -> list[_Block]:
    """Cut the text at each table's header."""
    pieces = [""]
    for line in re.findall(r".*\n", text):
        # After unfinished TOML, a bracket is part of a list or a string, and no header.
        if line.lstrip().startswith("[") and _is_valid_toml(pieces[-1]):
            pieces.append("")
        pieces[-1] += line
    blocks = []
    for index, piece in enumerate(pieces):
        lines = re.findall(r".*\n", piece)
        while lines and lines[-1].strip()[:1] in ("", "#"):
            lines.pop()
        body = "".join(lines)
        blocks.append(_Block(_header_names(lines[0]) if index else (), body, piece[len(body) :]))
    return blocks


def _is_valid_toml(text: str) -> bool:
    with suppress(tomllib.TOMLDecodeError):
        tomllib.loads(text)
        return True
    return False


def _header_names(line: str) -> tuple[str, ...]:
    """Return the parts of a header: ("profiles", "daily") for [profiles.daily]."""
    names, tables = [], tomllib.loads(line)
    while tables and isinstance(tables, dict):
        ((name, tables),) = tables.items()
        names.append(name)
    return tuple(names)


def _change_keys(block: _Block, values: Mapping[str, Any]) -> None:
    """Set and remove keys in a block. A new key goes under its commented example, or after the last key."""
    header, keys = block.body.split("\n", 1) if block.names else (None, block.body)
    document = tomlkit.parse(keys)
    _edit_tables(document, TableEdit((), {key: value for key, value in values.items() if key in document}))
    new_values = {key: value for key, value in values.items() if value is not None and key not in document}
    block.body = (f"{header}\n" if header else "") + tomlkit.dumps(document)
    for key, value in new_values.items():
        text, line = block.body + block.tail, tomlkit.dumps({key: value})
        before_other_examples = re.split(r"(?m)^# ?\[", text)[0]
        example = re.search(rf"(?m)^# ?{key} = .*\n", before_other_examples)
        position = example.end() if example else len(block.body)
        end = max(position, len(block.body))
        block.body, block.tail = text[:position] + line + text[position:end], text[end:]


def _add_table(blocks: list[_Block], names: tuple[str, ...], table_text: str) -> None:
    """Insert a new table after the last related one, or after its commented example, or at the end."""
    parent = names[:-1] or names
    if related := [block for block in blocks if block.names[: len(parent)] == parent]:
        block = related[-1]
        closing_comments = re.match(r"(#.*\n)*(?=\n|\Z)", block.tail)
        position = closing_comments.end() if closing_comments else 0
    else:
        example = re.compile(rf"(?m)^# ?\[+{names[0]}\b.*\n(#.*\n)*")
        after_examples = ((block, match.end()) for block in blocks if (match := example.search(block.tail)))
        block, position = next(after_examples, (blocks[-1], len(blocks[-1].tail)))
    gap = "" if (block.body + block.tail[:position]).endswith("\n\n") else "\n"
    block.tail = block.tail[:position] + gap + table_text + block.tail[position:]
