"""A cache that keeps what is derived from a section for as long as the section lives."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast
from weakref import WeakKeyDictionary

from monitor.measurements.sections import Section

Function = TypeVar("Function", bound=Callable[..., Any])


def per_section(function: Function) -> Function:
    """Cache a function of a section and of further hashable, positional arguments."""
    by_section: WeakKeyDictionary[Section, dict[tuple[object, ...], object]] = WeakKeyDictionary()

    @wraps(function)
    def cached(section: Section, *arguments: object) -> object:
        by_arguments = by_section.setdefault(section, {})
        if arguments not in by_arguments:
            by_arguments[arguments] = function(section, *arguments)
        return by_arguments[arguments]

    return cast(Function, cached)
