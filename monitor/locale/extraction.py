"""Tells Babel which phrases a Python file has. Its own extractor misses a call inside another call."""

import ast
from collections.abc import Collection, Iterator
from typing import IO


def extract(
    file: IO[bytes], keywords: Collection[str], _comment_tags: object, options: object
) -> Iterator[tuple[int, str, str, list[str]]]:
    """Yield the line, the function and the template of each call that starts with literal text."""
    for node in ast.walk(ast.parse(file.read())):
        match node:
            case ast.Call(func=ast.Name(name) | ast.Attribute(attr=name), args=[ast.Constant(str(text)), *_]):
                if name in keywords:
                    yield node.lineno, name, text, []
