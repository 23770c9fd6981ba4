"""One setting as a field of a form: how its value is shown, and what typed text means."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import time
from typing import Any, Literal, get_args, get_origin

from monitor.chainage import normalise_text
from monitor.errors import InputError
from monitor.phrases import Phrase, say
from monitor.settings.labels import CHAINAGE_KEYS, label, value_label
from monitor.settings.toml import SettingsTable

Widget = Literal["text", "number", "time", "select", "checkboxes", "range", "pairs", "secret"]

_YES_OR_NO = {"yes": True, "no": False}
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.IGNORECASE | re.ASCII)
_TIME_OF_DAY = re.compile(r"([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d))?")
_FLOAT_DIGITS = 15  # a float holds this many exactly, so a number that is shown and sent back is unchanged
_NUMERIC_WIDGET_BY_DEPTH: tuple[Widget, ...] = ("number", "range", "pairs")  # 1, [1, 2] and [[1, 2], ...]


@dataclass(frozen=True)
class SettingField:
    """The field of one key. What it holds is a list of texts, since several checkboxes may be ticked."""

    key: str
    widget: Widget
    value: Any  # as site.toml has it, or None
    default: Any
    required: bool
    options: Mapping[str, Phrase] = field(default_factory=dict)  # the label of each value that may be chosen

    @property
    def label(self) -> Phrase:
        """The words above the field."""
        return label(self.key)

    @property
    def is_set(self) -> bool:
        """Whether site.toml states the key."""
        return self.value is not None

    @property
    def initial_texts(self) -> list[str]:
        """What the field holds when the form opens. One that cannot be left blank holds its default."""
        cannot_be_blank = self.widget == "checkboxes" or (
            self.widget in ("select", "time") and "" not in self.options
        )
        return self._format(self.default if cannot_be_blank and not self.is_set else self.value)

    @property
    def placeholder(self) -> str:
        """The grey text of a blank field: the default that then applies, or an example of a chainage."""
        if self.key in CHAINAGE_KEYS:
            return "K1+250"
        default = round(self.default, 4) if isinstance(self.default, float) else self.default
        return "".join(self._format(default))

    def option_texts(self, language: str) -> dict[str, str]:
        """Return the label of each value that may be chosen, in a language."""
        return {value: phrase.text(language) for value, phrase in self.options.items()}

    def changes(self, typed: list[str]) -> dict[str, Any]:
        """Return the key with its new value, which is None for a blank; or nothing, if it is as shown."""
        texts = [text for text in map(one_line, typed) if text]
        if not typed or set(texts) == set(filter(None, self.initial_texts)):
            return {}
        if self.options and not set(texts) <= self.options.keys():
            raise self.error(say("Choose from the list."))
        if self.widget == "checkboxes":  # the order stays, as the first report format is the one that is sent
            return {
                self.key: [text for text in dict.fromkeys([*self.initial_texts, *texts]) if text in texts]
            }
        return {self.key: self._parse(texts[0]) if texts else None}

    def error(self, cause: Phrase) -> InputError:
        """Return the error for what was typed here, with the field's label before its cause."""
        return InputError(say("{place}: {cause}", place=self.label, cause=cause))

    def _format(self, value: Any) -> list[str]:
        if value is None or self.widget == "secret":
            return []
        match self.widget:
            case "checkboxes":
                return list(value)
            case "select" if isinstance(value, bool):
                return ["yes" if value else "no"]
            case "time":
                return [value.isoformat("seconds" if value.second else "minutes")]
            case "number":
                return [_format_number(value)]
            case "range":
                return [" – ".join(map(_format_number, value))]
            case "pairs":
                return ["; ".join(": ".join(map(_format_number, pair)) for pair in value)]
        return [one_line(str(value))]

    def _parse(self, text: str) -> Any:
        match self.widget:
            case "number":
                return self._parse_number(text)
            case "select" if self.options.keys() - {""} == _YES_OR_NO.keys():
                return _YES_OR_NO[text]
            case "time":
                return self._parse_time(text)
            case "range":
                return self._parse_pair(text, "[-–—~]", say("Write two numbers, such as 0.5 – 1.25."))
            case "pairs":
                advice = say("Write pairs of numbers, such as 1: 0.5; 2: 1.")
                return [
                    self._parse_pair(pair, ":", advice)
                    for pair in normalise_text(text).strip("; ").split(";")
                ]
        return text

    def _parse_time(self, text: str) -> time:
        if not (match := _TIME_OF_DAY.fullmatch(normalise_text(text))):
            raise self.error(say("Write a time of day, such as 07:00:00."))
        return time(int(match[1]), int(match[2]), int(match[3] or 0))

    def _parse_pair(self, text: str, separator_pattern: str, advice: Phrase) -> list[float]:
        match re.split(separator_pattern, normalise_text(text)):
            case [first, second]:
                return [self._parse_number(first), self._parse_number(second)]
        raise self.error(advice)

    def _parse_number(self, text: str) -> float:
        """Return a typed number, whole if it was typed so. A comma is refused, since 1,250 is ambiguous."""
        if not _NUMBER.fullmatch(plain := normalise_text(text)):
            raise self.error(say("'{text}' is not a number.", text=text[:40]))
        return int(plain) if plain.isdigit() and len(plain) < _FLOAT_DIGITS else float(plain)


def one_line(text: str) -> str:
    """Return text with its spaces folded and nothing invisible. Chinese punctuation stays as it is."""
    return "".join(filter(str.isprintable, " ".join(text.split())))


def field_for(
    model: type[SettingsTable], key: str, value: Any, options: Mapping[str, Phrase] | None, inherits: bool
) -> SettingField:
    """Return the field that suits the type of a model's key.

    `options` are choices that the type does not list. In a table that `inherits`, such as a zone, a blank
    takes the value of the table below, so the field shows no default.
    """
    info = next(info for name, info in model.model_fields.items() if (info.alias or name) == key)
    types = list(_types_within(info.annotation))
    default = None if inherits or info.is_required() else info.default
    options = _options_of_type(key, types) or options
    widget = _choose_widget(key, types, has_options=options is not None)
    if widget == "select" and default is None and not info.is_required():
        options = {"": say("not set"), **(options or {})}
    return SettingField(key, widget, value, default, info.is_required(), options or {})


def _options_of_type(key: str, types: list[Any]) -> dict[str, Phrase]:
    """Return the choices of a bool or a Literal, each with its label. Other types have none."""
    if bool in types:
        return {word: value_label(key, value) for word, value in _YES_OR_NO.items()}
    literals = (part for part in types if get_origin(part) is Literal)
    return {choice: value_label(key, choice) for literal in literals for choice in get_args(literal)}


def _choose_widget(key: str, types: list[Any], has_options: bool) -> Widget:
    list_depth = sum(get_origin(part) is tuple for part in types)
    if has_options:
        return "checkboxes" if list_depth else "select"
    if key.endswith("url"):
        return "secret"
    if time in types:
        return "time"
    if (float in types or int in types) and key not in CHAINAGE_KEYS:
        return _NUMERIC_WIDGET_BY_DEPTH[list_depth]
    return "text"


def _types_within(annotation: Any) -> Iterator[Any]:
    """Yield an annotation and all that is nested in it."""
    yield annotation
    for part in get_args(annotation):
        yield from _types_within(part)


def _format_number(value: float) -> str:
    return f"{value:.{_FLOAT_DIGITS}g}"
