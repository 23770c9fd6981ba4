"""Read a TOML file into a validated model, naming each mistake and its likely fix."""

import codecs
import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from monitor.errors import InputError, suggestion
from monitor.phrases import joined, say, verbatim
from monitor.settings.labels import keys_hint, label, value_label
from monitor.settings.validation_messages import describe_validation_error


class SettingsTable(BaseModel):
    """The base of every table's class. It is immutable, and refuses an unknown key."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _check_keys(cls, given: Any) -> Any:
        """Refuse unknown keys, and true or false where pydantic would take it for a number."""
        if not isinstance(given, dict):
            return given
        fields = {field.alias or name: field for name, field in cls.model_fields.items()}
        problems = [
            say("There is no such setting.").with_hint(
                say("Unknown key '{key}'.{likely}", key=key, likely=suggestion(key, fields))
            )
            for key in given
            if key not in fields
        ]
        problems += [
            say("{setting} cannot be yes or no.", setting=label(key)).with_hint(
                say("{key} cannot be {value}.", key=key, value=str(value).lower())
            )
            for key, value in given.items()
            if isinstance(value, bool) and key in fields and "bool" not in str(fields[key].annotation)
        ]
        if problems:
            raise ValueError(joined(problems, " "))
        return given

    def require_ascending(self, *keys: str) -> None:
        """Raise ValueError if the values of these keys fall. Keys without a value are passed over."""
        stated = {key: value for key in keys if (value := getattr(self, key)) is not None}
        if list(stated.values()) != sorted(stated.values()):
            listed = [joined([label(key), value_label(key, value)], " = ") for key, value in stated.items()]
            message = say(
                "These must not fall from one to the next: {settings}.", settings=joined(listed, "; ")
            )
            raise ValueError(message.with_hint(keys_hint(*stated)))


Model = TypeVar("Model", bound=BaseModel)


def detect_encoding(content: bytes) -> str:
    """Return a file's encoding. Notepad saves UTF-8 with a byte-order mark, and PowerShell UTF-16."""
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    return "utf-8-sig" if content.startswith(codecs.BOM_UTF8) else "utf-8"


def read_settings_text(path: Path) -> str:
    """Return the text of a settings file."""
    try:
        content = path.read_bytes()
        return content.decode(detect_encoding(content))
    except OSError as error:
        message = say("{file} cannot be read: {cause}.", file=str(path), cause=error.strerror or "")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        message = say(
            "{file}, line {line}: the text is not UTF-8. Save the file as UTF-8.", file=str(path), line=line
        )
    raise InputError(message)


def parse_toml(text: str, source: object) -> dict[str, Any]:
    """Return the tables in the text of a settings file."""
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        line = re.search(r"at line (\d+)", str(error))
        message = say(
            "{file}, line {line} cannot be understood. "
            'Text needs straight quotes ("...") and numbers a decimal point.',
            file=str(source),
            line=int(line[1]) if line else len(text.splitlines()),
        )
        raise InputError(message.with_hint(verbatim(f"{error}."))) from None


def read_toml(path: Path) -> dict[str, Any]:
    """Return the tables of a settings file."""
    return parse_toml(read_settings_text(path), path)


def validate_tables(model: type[Model], given: Mapping[str, Any], source: object) -> Model:
    """Return the tables as a checked model, or raise InputError with hints at `source` and the keys."""
    try:
        return model.model_validate(given)
    except ValidationError as error:
        messages = [describe_validation_error(problem, given, source) for problem in error.errors()]
        raise InputError(joined(messages, "\n")) from None
