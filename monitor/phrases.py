"""Sentences kept as a template and its numbers, so that each reader gets them in their language."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from importlib.resources import files

_LOCALE = files("monitor") / "locale"
_CATALOGUE = "LC_MESSAGES/messages.po"
LANGUAGES = ("en", *sorted(folder.name for folder in _LOCALE.iterdir() if (folder / _CATALOGUE).is_file()))


@dataclass(frozen=True)
class Phrase:
    """A sentence, or a part of one. Its template is English, and is its key in the catalogues."""

    template: str
    values: "dict[str, str | int | float | Phrase]" = field(default_factory=dict)
    hint: "Phrase | None" = None  # names a command, an option or a key, and so is for a terminal only

    def text(self, language: str = "en") -> str:
        """Return the words for a page, a report or a message."""
        template = translate(self.template, language)
        if not self.values:
            return template
        filled = {k: v.text(language) if isinstance(v, Phrase) else v for k, v in self.values.items()}
        return template.format(**filled)

    def terminal_text(self, language: str = "en") -> str:
        """Return the words, followed by the hints of all its parts."""
        return " ".join([self.text(language), *dict.fromkeys(hint.text(language) for hint in self._hints())])

    def with_hint(self, hint: "Phrase") -> "Phrase":
        """Return the same words, with a further sentence for whoever is at a terminal."""
        return replace(self, hint=hint)

    def _hints(self) -> Iterator["Phrase"]:
        for value in self.values.values():
            if isinstance(value, Phrase):
                yield from value._hints()
        if self.hint:
            yield self.hint

    def __bool__(self) -> bool:
        return bool(self.template)

    def __hash__(self) -> int:
        return hash((self.template, *self.values.values()))

    def __str__(self) -> str:
        return self.terminal_text()


def say(template: str, /, **values: "str | float | Phrase") -> Phrase:
    """Return a sentence that can be translated. Babel finds the template, so it must be a literal.

    The template is in English. Users' text goes in the values, which are never parsed.
    """
    return Phrase(template, {k: float(v) if isinstance(v, float) else v for k, v in values.items()})


def verbatim(text: "str | Phrase") -> Phrase:
    """Return text that is not ours to translate, such as a user's note, as a phrase."""
    return text if isinstance(text, Phrase) else Phrase("{note}", {"note": text})


def term(word: str) -> Phrase:
    """Return a stored word, such as a level or a kind, as a phrase. locale/stored_words.py lists them."""
    return Phrase(word.replace("_", " "))


def joined(parts: "Iterable[str | Phrase]", separator: str = ", ") -> Phrase:
    """Return several phrases as one. Those separators that a catalogue has are translated too."""
    values: dict[str, str | int | float | Phrase] = {f"part{index}": part for index, part in enumerate(parts)}
    template = "{separator}".join(f"{{{name}}}" for name in values)
    return Phrase(template, values | {"separator": Phrase(separator)})


def shortened_list(names: Sequence[str], most: int) -> Phrase:
    """Return the first of some names as a list, and how many more there are."""
    listed, count = joined(names[:most]), len(names) - most
    return say("{places} and {count} more", places=listed, count=count) if count > 0 else listed


def translate(english: str, language: str) -> str:
    """Return a template in a language, or in English where the catalogue lacks it."""
    return english if language == "en" else catalogue(language).get(english, english)


@cache
def catalogue(language: str) -> dict[str, str]:
    """Return a language's finished translations. The .po file is read as it is, so none is compiled."""
    from babel.messages.pofile import read_po  # an English site never needs it

    with (_LOCALE / language / _CATALOGUE).open("rb") as file:
        return {
            str(message.id): str(message.string)
            for message in read_po(file)
            if message.id and message.string and not message.fuzzy
        }
