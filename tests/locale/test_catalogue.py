"""The catalogues translate every sentence, and keep its fields."""

import string
from pathlib import Path
from typing import get_args

import pytest
from babel.messages.frontend import CommandLineInterface
from babel.messages.pofile import read_po

from monitor.assessment.ground_checks import CHECKS
from monitor.ingest.outcomes import Outcome
from monitor.kinds import KINDS
from monitor.mechanics.squeezing import CLASSES
from monitor.phrases import LANGUAGES, catalogue, joined, say, term
from monitor.settings.profile import Role
from monitor.terms import EVENT_KINDS, STAGES, Level

ROOT = Path(__file__).parents[2]


def fields(template):
    return sorted((name, spec) for _, name, spec, _ in string.Formatter().parse(template) if name)


def test_the_chinese_catalogue_has_every_phrase_and_no_other(tmp_path):
    found = tmp_path / "messages.pot"
    arguments = ["-q", "extract", "-F", ROOT / "pyproject.toml", "-o", found, ROOT / "monitor"]
    CommandLineInterface().run(["pybabel", *map(str, arguments)])
    with found.open("rb") as file:
        assert set(catalogue("zh")) == {message.id for message in read_po(file) if message.id}


def test_every_stored_word_is_in_the_catalogue():
    words = [*EVENT_KINDS, *KINDS, *STAGES, *CHECKS, *CLASSES, *get_args(Role), *get_args(Outcome)]
    words += [level.word for level in Level]
    assert [word for word in words if term(word).template not in catalogue("zh")] == []


@pytest.mark.parametrize("language", LANGUAGES[1:])
def test_each_translation_takes_the_same_numbers(language):
    assert [key for key, words in catalogue(language).items() if fields(key) != fields(words)] == []


def test_users_text_is_never_a_template():
    assert say("Acknowledged by {who}.", who="{who.__class__}").text("zh").count("{who.__class__}") == 1
    assert joined(["{part0}", term("crown")]).text("zh") == "{part0}、" + term("crown").text("zh")


def test_a_hint_is_for_the_terminal_only_however_deep_it_lies():
    told = say("The file was refused. {cause}", cause=say("No unit.").with_hint(say("Use --unit.")))
    assert told.text() == "The file was refused. No unit."
    assert told.terminal_text() == "The file was refused. No unit. Use --unit."
