"""Read a TOML file into a validated model, naming each mistake and its likely fix."""

import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Self, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from monitor.errors import InputError, suggestion


class Table(BaseModel):
    """A TOML table in which an unknown key is a mistake."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        fields = {field.alias or name: field for name, field in cls.model_fields.items()}
        problems = [f"unknown key '{key}'.{suggestion(key, fields)}" for key in given if key not in fields]
        problems += [
            f"{key} cannot be {str(value).lower()}."
            for key, value in given.items()
            if isinstance(value, bool) and key in fields and "bool" not in str(fields[key].annotation)
        ]
        if problems:
            raise ValueError(" ".join(problems))
        return given

    def rising(self, *keys: str) -> Self:
        """Refuse values of these keys that fall. Keys without a value are passed over."""
        values = [value for key in keys if (value := getattr(self, key)) is not None]
        if values != sorted(values):
            raise ValueError(f"these must not fall: {', '.join(f'{k} = {getattr(self, k)}' for k in keys)}")
        return self


Model = TypeVar("Model", bound=BaseModel)


def read_text(path: Path) -> str:
    """Return the text of a settings file."""
    try:
        content = path.read_bytes()
        # Notepad saves UTF-8 with a byte-order mark, and PowerShell saves UTF-16.
        encoding = "utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
        return content.decode(encoding)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}.") from None
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}, line {line}: the text is not UTF-8. Save the file as UTF-8.") from None


def read_toml(path: Path) -> dict[str, Any]:
    """Return the tables of a settings file."""
    try:
        return tomllib.loads(read_text(path))
    except tomllib.TOMLDecodeError as error:
        hint = 'Text needs straight quotes ("...") and numbers a decimal point.'
        raise InputError(f"{path}: {error}. {hint}") from None


def validated(model: type[Model], given: Mapping[str, Any], source: object) -> Model:
    try:
        return model.model_validate(given)
    except ValidationError as error:
        raise InputError("\n".join(f"{source}: {_explain(problem)}" for problem in error.errors())) from None


def _explain(problem: Mapping[str, Any]) -> str:
    place = "".join(f" no. {part + 1}" if isinstance(part, int) else f".{part}" for part in problem["loc"])
    place, given = place.lstrip("."), problem["input"]
    if problem["type"] == "missing":
        return f"{place} is missing."
    if problem["type"] == "value_error":
        cause = str(problem["ctx"]["error"])
        return f"{place}: {cause}" if place else cause
    hint = ""
    if problem["type"] == "literal_error":
        hint = str(suggestion(str(given), re.findall("'(.*?)'", problem["ctx"]["expected"])))
    shown = (
        "" if isinstance(given, dict | list) or "://" in str(given) else f" = {given!r}"
    )  # a URL may hold a secret
    return f"{place}{shown}: {problem['msg'].removeprefix('Input ')}.{hint}"
