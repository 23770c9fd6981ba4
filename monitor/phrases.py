"""Sentences kept as a template and its numbers, so that each reader gets them in their language."""

import tomllib
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files


@dataclass(frozen=True)
class Phrase:
    template: str
    values: "dict[str, str | int | float | Phrase]" = field(default_factory=dict)

    def text(self, language: str = "en") -> str:
        template = translate(self.template, language)
        if not self.values:
            return template
        filled = {k: v.text(language) if isinstance(v, Phrase) else v for k, v in self.values.items()}
        return template.format(**filled)

    def __str__(self) -> str:
        return self.text()


def say(template: str, /, **values: "str | float | Phrase") -> Phrase:
    """The template is ours and in English; users' text goes in the values, which are never parsed."""
    return Phrase(template, {k: float(v) if isinstance(v, float) else v for k, v in values.items()})


def translate(english: str, language: str) -> str:
    return english if language == "en" else catalogue(language).get(english, english)


@cache
def catalogue(language: str) -> dict[str, str]:
    return tomllib.loads(files("monitor").joinpath("locale", f"{language}.toml").read_text(encoding="utf-8"))
