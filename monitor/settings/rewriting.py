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
class Edit:
    """New values for some keys of one table, which is made if need be. None removes a key, or the table."""

    path: TablePath
    values: Mapping[str, Any] | None


@dataclass
class _Block:
    """A header with its keys, and then the comments and blank lines up to the next header."""

    names: tuple[str, ...]
    body: str
    tail: str


def rewritten(text: str, edit: Edit) -> str:
    """Return the text with an edit made. Its lines end with a line feed alone."""
    wanted = tomllib.loads(text)
    _apply(wanted, edit)
    for way in (_by_block, _as_a_whole):
        with suppress(TOMLKitError, ValueError, LookupError):
            result = way(text if text.endswith("\n") else text + "\n", edit)
            if _without_empty(tomllib.loads(result)) == _without_empty(wanted):
                return result
    raise InputError(
        say("This part of site.toml is laid out in a way that the page cannot change. Edit the file.")
    )


def _without_empty(tables: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in tables.items() if value not in ([], {})}


def _apply(tables: Any, edit: Edit) -> None:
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
        _apply(tables[first], Edit(tuple(rest), edit.values))
        return
    for key, value in (edit.values or {}).items():
        if value is not None:
            tables[key] = value
        elif key in tables:
            del tables[key]


def _as_a_whole(text: str, edit: Edit) -> str:
    """This serves inline tables and dotted keys, which have no header."""
    document = tomlkit.parse(text)
    _apply(document, edit)
    return tomlkit.dumps(document)


def _by_block(text: str, edit: Edit) -> str:
    blocks, names = _blocks(text), tuple(part for part in edit.path if isinstance(part, str))
    number = next((part for part in edit.path if isinstance(part, int)), None)
    own = [block for block in blocks if block.names == names][number or 0 :][:1]
    if edit.values is None:
        inner = [block for block in blocks if block.names[: len(names)] == names]
        for block in inner if number is None else own:
            block.body, block.tail = "", block.tail.lstrip("\n")
    elif own:
        _change(own[0], edit.values)
    else:
        values = {key: value for key, value in edit.values.items() if value is not None}
        header = ".".join(tomlkit.key(name).as_string() for name in names)
        _add(
            blocks,
            names[0],
            (f"[{header}]\n" if number is None else f"[[{header}]]\n") + tomlkit.dumps(values),
        )
    return "".join(block.body + block.tail for block in blocks)


def _blocks(text: str) -> list[_Block]:
    pieces = [""]
    for line in re.findall(r".*\n", text):
        if line.lstrip().startswith("[") and _is_whole(pieces[-1]):  # else it is inside a list or a text
            pieces.append("")
        pieces[-1] += line
    blocks = []
    for at, piece in enumerate(pieces):
        lines = re.findall(r".*\n", piece)
        while lines and lines[-1].strip()[:1] in ("", "#"):
            lines.pop()
        body = "".join(lines)
        blocks.append(_Block(_header_names(lines[0]) if at else (), body, piece[len(body) :]))
    return blocks


def _is_whole(text: str) -> bool:
    with suppress(tomllib.TOMLDecodeError):
        tomllib.loads(text)
        return True
    return False


def _header_names(line: str) -> tuple[str, ...]:
    names, tables = [], tomllib.loads(line)
    while tables and isinstance(tables, dict):
        ((name, tables),) = tables.items()
        names.append(name)
    return tuple(names)


def _change(block: _Block, values: Mapping[str, Any]) -> None:
    """A new key goes under its commented example, where the table has one, and else after the last key."""
    header, keys = block.body.split("\n", 1) if block.names else (None, block.body)
    document = tomlkit.parse(keys)
    _apply(document, Edit((), {key: value for key, value in values.items() if key in document}))
    new = {key: value for key, value in values.items() if value is not None and key not in document}
    block.body = (f"{header}\n" if header else "") + tomlkit.dumps(document)
    for key, value in new.items():
        text, line = block.body + block.tail, tomlkit.dumps({key: value})
        before_other_examples = re.split(r"(?m)^# ?\[", text)[0]
        example = re.search(rf"(?m)^# ?{key} = .*\n", before_other_examples)
        at = example.end() if example else len(block.body)
        end = max(at, len(block.body))
        block.body, block.tail = text[:at] + line + text[at:end], text[end:]


def _add(blocks: list[_Block], table: str, added: str) -> None:
    """A new table goes after the last of its kind, or after its commented example, or at the end."""
    if alike := [block for block in blocks if block.names[:1] == (table,)]:
        block = alike[-1]
        own_comments = re.match(r"(#.*\n)*(?=\n|\Z)", block.tail)
        at = own_comments.end() if own_comments else 0
    else:
        examples = ((one, re.search(rf"(?m)^# ?\[+{table}\b.*\n(#.*\n)*", one.tail)) for one in blocks)
        block, at = next(
            ((one, found.end()) for one, found in examples if found), (blocks[-1], len(blocks[-1].tail))
        )
    gap = "" if (block.body + block.tail[:at]).endswith("\n\n") else "\n"
    block.tail = block.tail[:at] + gap + added + block.tail[at:]
