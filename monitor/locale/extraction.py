"""Tells Babel which phrases a Python file has. Its own extractor misses a call inside another call."""

import ast
from collections.abc import Collection, Iterator
from typing import IO

from monitor.locale.help_text import paragraphs


def extract(
    file: IO[bytes], keywords: Collection[str], _comment_tags: object, options: object
) -> Iterator[tuple[int, str | None, str, list[str]]]:
    """Yield the line, the function and the text of each call that starts with literal text, and of help."""
    for node in ast.walk(ast.parse(file.read())):
        match node:
            case ast.Call(args=[ast.Constant(str(text)), *_]) if _called(node) in keywords:
                yield node.lineno, _called(node), text, []
            case ast.Call() | ast.FunctionDef():
                for message in paragraphs(_help(node)):
                    yield node.lineno, None, message, ["Shown by --help."]


def _called(node: ast.expr) -> str:
    match node:
        case ast.Call(func=ast.Name(name) | ast.Attribute(attr=name)):
            return name
    return ""


def _help(node: ast.Call | ast.FunctionDef) -> str:
    """Return the docstring of a Click command, the help of an option, or nothing."""
    if isinstance(node, ast.FunctionDef):
        is_command = any(_called(part) in ("command", "group") for part in node.decorator_list)
        return (ast.get_docstring(node) or "") if is_command else ""
    given = {part.arg: part.value.value for part in node.keywords if isinstance(part.value, ast.Constant)}
    return str(given.get("help") or "") if _called(node) == "option" else ""
