"""Words for each kind of mistake that pydantic finds in a table."""

import re
from collections.abc import Mapping
from typing import Any

from monitor.errors import suggestion
from monitor.phrases import Phrase, joined, say, verbatim
from monitor.settings.labels import place_label, value_label

_BY_TYPE = {
    "missing": say("This must be given."),
    "string_too_short": say("This must be given."),
    "too_short": say("Too few values are given."),
    "too_long": say("Too many values are given."),
    "finite_number": say("This must be a finite number."),
}
_BY_KIND_OF_VALUE = {
    "float": say("This must be a number."),
    "int": say("This must be a whole number."),
    "bool": say("This must be yes or no.").hinted(say("Write true or false.")),
    "string": say("This must be text.").hinted(say("Put it in straight quotes.")),
    "time": say("Write a time of day, such as 07:00:00."),
    "tuple": say("This must be a list.").hinted(say("Put it in square brackets.")),
}


def explained(problem: Mapping[str, Any], given: Mapping[str, Any], source: object) -> Phrase:
    """Return one of pydantic's errors as a sentence, with a hint that names the file and the exact key."""
    cause, path = _cause(problem), _named_path(problem["loc"], given)
    where = source if isinstance(source, Phrase) else str(source)
    if not path:
        return joined([cause]).hinted(say("See {source}.", source=where))
    key = "".join(f" no. {part + 1}" if isinstance(part, int) else f".{part}" for part in problem["loc"])[1:]
    # An address may hold a secret.
    if (
        not isinstance(value := problem["input"], dict | list)
        and "url" not in key
        and "://" not in str(value)
    ):
        key += f" = {value!r}"
    told = say("{place}: {cause}", place=place_label(*path), cause=cause)
    return told.hinted(say("See {key} in {source}.", key=key, source=where))


def _named_path(location: tuple[str | int, ...], given: Any) -> list[str]:
    """Return the keys that lead to a mistake, with an entry of a list of tables under its name."""
    path = []
    for part in location:
        try:
            given = given[part]
        except (LookupError, TypeError):
            given = None
        if isinstance(part, str):
            path.append(part)
        elif isinstance(given, dict):
            path.append(str(given.get("name") or part + 1))
    return path


def _cause(problem: Mapping[str, Any]) -> Phrase:
    kind, context = problem["type"], problem.get("ctx", {})
    match kind:
        case "value_error":
            own = next(iter(context["error"].args), "")
            return own if isinstance(own, Phrase) else verbatim(str(own))
        case "greater_than":
            return say("This must be above {bound:.15g}.", bound=context["gt"])
        case "greater_than_equal":
            return say("This must be at least {bound:.15g}.", bound=context["ge"])
        case "less_than":
            return say("This must be below {bound:.15g}.", bound=context["lt"])
        case "less_than_equal":
            return say("This must be at most {bound:.15g}.", bound=context["le"])
        case "string_too_long":
            return say("This must have at most {count} characters.", count=context["max_length"])
        case "literal_error":
            choices = re.findall("'(.*?)'", context["expected"])
            key = next((part for part in reversed(problem["loc"]) if isinstance(part, str)), "")
            likely = suggestion(str(problem["input"]), choices)
            return say(
                "This must be one of: {choices}.",
                choices=joined([value_label(key, one) for one in choices], "; "),
            ).hinted(say("Write one of: {choices}.{likely}", choices=", ".join(choices), likely=likely))
    other = say("This is not of the right kind.").hinted(verbatim(f"{problem['msg']}."))
    return _BY_TYPE.get(kind) or _BY_KIND_OF_VALUE.get(kind.partition("_")[0], other)
