"""Keeps what is derived from a section for as long as the section lives, so that it is worked out once."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast
from weakref import WeakKeyDictionary

from monitor.measurements.sections import Section

Function = TypeVar("Function", bound=Callable[..., Any])


def per_section(function: Function) -> Function:
    """Cache a function of a section and of further hashable, positional arguments."""
    kept: WeakKeyDictionary[Section, dict[tuple[object, ...], object]] = WeakKeyDictionary()

    @wraps(function)
    def cached(section: Section, *arguments: object) -> object:
        known = kept.setdefault(section, {})
        if arguments not in known:
            known[arguments] = function(section, *arguments)
        return known[arguments]

    return cast(Function, cached)
