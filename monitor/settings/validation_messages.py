"""Turn pydantic's validation errors into sentences that a site engineer can act on."""

import re
from collections.abc import Mapping
from typing import Any

from monitor.errors import suggestion
from monitor.phrases import Phrase, joined, say, verbatim
from monitor.settings.labels import place_label, value_label

_MESSAGE_BY_ERROR_TYPE = {
    "missing": say("This must be given."),
    "string_too_short": say("This must be given."),
    "too_short": say("Too few values are given."),
    "too_long": say("Too many values are given."),
    "finite_number": say("This must be a finite number."),
}
# By the first word of an error's type, as in "float_parsing" and "float_type".
_MESSAGE_BY_EXPECTED_TYPE = {
    "float": say("This must be a number."),
    "int": say("This must be a whole number."),
    "bool": say("This must be yes or no.").with_hint(say("Write true or false.")),
    "string": say("This must be text.").with_hint(say("Put it in straight quotes.")),
    "time": say("Write a time of day, such as 07:00:00."),
    "tuple": say("This must be a list.").with_hint(say("Put it in square brackets.")),
}


def describe_validation_error(error: Mapping[str, Any], given: Mapping[str, Any], source: object) -> Phrase:
    """Return one of pydantic's errors as a sentence, with a hint that names the file and the exact key."""
    cause, path = _describe_cause(error), _named_path(error["loc"], given)
    source_name = source if isinstance(source, Phrase) else str(source)
    if not path:
        return joined([cause]).with_hint(say("See {source}.", source=source_name))
    key = "".join(f" no. {part + 1}" if isinstance(part, int) else f".{part}" for part in error["loc"])[1:]
    value = error["input"]
    may_hold_secret = "url" in key or "://" in str(value)
    if not isinstance(value, dict | list) and not may_hold_secret:
        key += f" = {value!r}"
    message = say("{place}: {cause}", place=place_label(*path), cause=cause)
    return message.with_hint(say("See {key} in {source}.", key=key, source=source_name))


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


def _describe_cause(error: Mapping[str, Any]) -> Phrase:
    """Return what is wrong with a value, without saying where it stands."""
    error_type, context = error["type"], error.get("ctx", {})
    match error_type:
        case "value_error":
            message = next(iter(context["error"].args), "")
            return message if isinstance(message, Phrase) else verbatim(str(message))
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
            key = next((part for part in reversed(error["loc"]) if isinstance(part, str)), "")
            likely = suggestion(str(error["input"]), choices)
            return say(
                "This must be one of: {choices}.",
                choices=joined([value_label(key, choice) for choice in choices], "; "),
            ).with_hint(say("Write one of: {choices}.{likely}", choices=", ".join(choices), likely=likely))
    fallback = say("This is not of the right kind.").with_hint(verbatim(f"{error['msg']}."))
    return _MESSAGE_BY_ERROR_TYPE.get(error_type) or _MESSAGE_BY_EXPECTED_TYPE.get(
        error_type.partition("_")[0], fallback
    )
