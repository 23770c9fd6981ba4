"""One setting as a box of a form: how its value is shown, and what typed text means."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import time
from typing import Any, Literal, get_args, get_origin

from monitor.chainage import tidy
from monitor.errors import InputError
from monitor.phrases import Phrase, say
from monitor.settings.labels import label, value_label
from monitor.settings.toml import SettingsTable

Kind = Literal["text", "number", "time", "choice", "several", "range", "pairs", "secret"]
_YES_OR_NO = {"yes": True, "no": False}
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.IGNORECASE | re.ASCII)


@dataclass(frozen=True)
class Box:
    """A setting's box. Its texts are lists, since a setting may have several ticks."""

    key: str
    kind: Kind
    value: Any  # as site.toml has it, or None
    default: Any
    required: bool
    options: Mapping[str, Phrase] = field(default_factory=dict)

    @property
    def label(self) -> Phrase:
        """The words above the box."""
        return label(self.key)

    @property
    def shown(self) -> list[str]:
        """What the box holds when the form opens."""
        is_chosen = self.kind == "several" or (self.kind in ("choice", "time") and "" not in self.options)
        return self._texts(self.default if is_chosen and self.value is None else self.value)

    @property
    def placeholder(self) -> str:
        """What holds while the box is blank."""
        return "".join(
            self._texts(round(self.default, 4) if isinstance(self.default, float) else self.default)
        )

    def _texts(self, value: Any) -> list[str]:
        if value is None or self.kind == "secret":
            return []
        match self.kind:
            case "several":
                return list(value)
            case "choice" if isinstance(value, bool):
                return ["yes" if value else "no"]
            case "time":
                return [value.isoformat("seconds" if value.second else "minutes")]
            case "number":
                return [f"{value:.15g}"]
            case "range":
                return [" – ".join(f"{one:.15g}" for one in value)]
            case "pairs":
                return ["; ".join(f"{first:.15g}: {second:.15g}" for first, second in value)]
        return [one_line(str(value))]

    def changed(self, typed: list[str]) -> dict[str, Any]:
        """Return the key with its new value, which is None for a blank; or nothing, if it is as shown."""
        texts = [text for text in map(one_line, typed) if text]
        if not typed or set(texts) == set(filter(None, self.shown)):
            return {}
        if self.options and not set(texts) <= self.options.keys():
            raise self.refusal(say("Choose from the list."))
        if self.kind == "several":  # the order stays, as the first format is the one that is sent
            return {self.key: [one for one in dict.fromkeys([*self.shown, *texts]) if one in texts]}
        return {self.key: self._meant(texts[0]) if texts else None}

    def _meant(self, text: str) -> Any:
        match self.kind:
            case "number":
                return self._number(text)
            case "choice" if self.options.keys() - {""} == _YES_OR_NO.keys():
                return _YES_OR_NO[text]
            case "time":
                if not (found := re.fullmatch(r"([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d))?", tidy(text))):
                    raise self.refusal(say("Write a time of day, such as 07:00:00."))
                return time(int(found[1]), int(found[2]), int(found[3] or 0))
            case "range":
                return self._two(text, "[-–—~]", say("Write two numbers, such as 0.5 – 1.25."))
            case "pairs":
                how = say("Write pairs of numbers, such as 1: 0.5; 2: 1.")
                return [self._two(pair, ":", how) for pair in tidy(text).strip("; ").split(";")]
        return text

    def _two(self, text: str, separator: str, how: Phrase) -> list[float]:
        if len(parts := re.split(separator, tidy(text))) != 2:
            raise self.refusal(how)
        return [self._number(part) for part in parts]

    def _number(self, text: str) -> float:
        """A comma is refused, since 1,250 may be either of two numbers."""
        if not _NUMBER.fullmatch(plain := tidy(text)):
            raise self.refusal(say("'{text}' is not a number.", text=text[:40]))
        return int(plain) if plain.isdigit() and len(plain) < 15 else float(plain)

    def refusal(self, cause: Phrase) -> InputError:
        """Return the error for what was typed here."""
        return InputError(say("{place}: {cause}", place=self.label, cause=cause))


def one_line(text: str) -> str:
    """Return text with its spaces folded and nothing invisible. Chinese punctuation stays as it is."""
    return "".join(filter(str.isprintable, " ".join(text.split())))


def box_for(
    model: type[SettingsTable], key: str, value: Any, options: Mapping[str, Phrase] | None, inherits: bool
) -> Box:
    """Return the box that suits a key's type.

    `options` are choices that the type does not list. Where a table `inherits`, a blank is not the default.
    """
    info = next(info for name, info in model.model_fields.items() if (info.alias or name) == key)
    types = list(_types_within(info.annotation))
    default = None if inherits or info.is_required() else info.default
    choices = [choice for one in types if get_origin(one) is Literal for choice in get_args(one)]
    if bool in types:
        options = {word: value_label(key, meant) for word, meant in _YES_OR_NO.items()}
    elif choices:
        options = {choice: value_label(key, choice) for choice in choices}
    lists, kind = sum(get_origin(one) is tuple for one in types), "text"
    if options is not None:
        kind = "several" if lists else "choice"
        if not lists and default is None and not info.is_required():
            options = {"": say("not set"), **options}
    elif key.endswith("url"):
        kind = "secret"
    elif time in types:
        kind = "time"
    elif (float in types or int in types) and key not in ("from", "to"):
        kind = ("number", "range", "pairs")[lists]
    return Box(key, kind, value, default, info.is_required(), options or {})  # type: ignore[arg-type]


def _types_within(annotation: Any) -> Iterator[Any]:
    yield annotation
    for part in get_args(annotation):
        yield from _types_within(part)
