"""The READMEs and the manual name only what exists, and the walk gives the results that it states."""

import re
import runpy
import shlex
from datetime import datetime
from pathlib import Path
from zoneinfo import ZoneInfo

import click
import pytest

from monitor import Project
from monitor.cli import cli

ROOT = Path(__file__).parents[1]
PAGES = [*sorted(ROOT.glob("README*.md")), *sorted(ROOT.glob("docs/*.md"))]
PICTURES = ROOT / "docs" / "pictures"
WALK = ROOT / "docs" / "getting-started.md"
CODE_BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
CODE_SPAN = re.compile(r"`([^`]+)`")
OPTION = re.compile(r"(?<![\w-])--[a-z][a-z-]*")

every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def read(page):
    return page.read_text(encoding="utf-8")


def prose(page):
    return CODE_BLOCK.sub("", read(page))


def relative_links(page):
    targets = re.findall(r"\]\(([^)\s]+)\)", CODE_SPAN.sub("", prose(page)))
    return [target for target in targets if "://" not in target]


def linked_files(pages):
    return {
        (page.parent / link.partition("#")[0]).resolve() for page in pages for link in relative_links(page)
    }


def anchors(page):
    """Return the anchors that GitHub makes from a page's headings."""
    headings = re.findall(r"^#+ (.+)$", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def command_lines(page):
    """Return the words after `monitor` in each command of a page's code blocks and code spans."""
    lines = [line for _, block in CODE_BLOCK.findall(read(page)) for line in block.splitlines()]
    lines += [" ".join(span.split()) for span in CODE_SPAN.findall(prose(page))]
    matches = (re.search(r"(?:^|&& |^\w+=\w+ |/bin/)monitor (.+)", line) for line in lines)
    return [shlex.split(match[1], comments=True) for match in matches if match]


def options_of(command):
    return {name for option in command.params for name in option.opts + option.secondary_opts} | {"--help"}


def options_of_all(command):
    return options_of(command).union(*map(options_of_all, getattr(command, "commands", {}).values()))


def unknown_words(words):
    """Return the subcommands and options of a command line that the program does not have."""
    command, unknown, remaining = cli, [], iter(words)
    for word in remaining:
        if word == "--project":
            next(remaining, None)
        elif option := OPTION.search(word):
            if option[0] not in options_of(command):
                unknown.append(word)
        elif isinstance(command, click.Group) and not word.isupper():
            if word not in command.commands:
                return [word]
            command = command.commands[word]
    return unknown


@every_page
def test_links_anchors_and_pictures_exist(page):
    for link in relative_links(page):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


@every_page
def test_commands_and_their_options_exist(page):
    for words in command_lines(page):
        assert unknown_words(words) == [], words


@every_page
def test_options_named_without_a_command_exist(page):
    spans = [
        span
        for span in CODE_SPAN.findall(prose(page))
        if span.split()[0] in cli.commands or OPTION.match(span)
    ]
    assert set(OPTION.findall(" ".join(spans))) <= options_of_all(cli)


def test_a_wrong_command_or_option_is_noticed(tmp_path):
    (page := tmp_path / "page.md").write_text(
        "`monitor user delete NAME`\n```\nmonitor --project site status --dry-run  # --note\n```\n"
    )
    assert [unknown_words(words) for words in command_lines(page)] == [["--dry-run"], ["delete"]]


def test_the_readme_links_to_every_page():
    assert {page.resolve() for page in ROOT.glob("docs/*.md")} <= linked_files([ROOT / "README.md"])


def test_pictures_are_all_used_and_small():
    pictures = {picture.resolve() for picture in PICTURES.glob("*.png")}
    assert pictures <= linked_files(PAGES)
    assert sum(picture.stat().st_size for picture in pictures) < 1_000_000


def test_the_chinese_readme_has_the_same_commands_links_and_numbers():
    english, chinese = ROOT / "README.md", ROOT / "README.zh.md"
    assert command_lines(chinese) == command_lines(english)
    assert [link.replace(".zh.", ".") for link in relative_links(chinese)] == [
        link.replace(".zh.", ".") for link in relative_links(english)
    ]
    percentage = re.compile(r"[\d.]+%")
    assert sorted(percentage.findall(read(chinese))) == sorted(percentage.findall(read(english)))


def test_the_examples_of_settings_are_accepted(tmp_path):
    """Each is a part of a site.toml. The database's is left out, because it names a server."""
    pages = [ROOT / "docs" / name for name in ("settings.md", "messages.md", "file-formats.md")]
    examples = [
        block for page in pages for language, block in CODE_BLOCK.findall(read(page)) if language == "toml"
    ]
    (tmp_path / "site.toml").write_text("\n".join(examples), encoding="utf-8")
    assert Project(tmp_path).readings().empty


@pytest.mark.parametrize("language", ["en", "zh"])
def test_the_walks_workbook_gives_the_stated_results(site, language):
    walk = " ".join(read(WALK).split())
    span_m, height_m, limit_mm = re.findall(r"\| (?:Span|Height|Allowable)[^|]+\| ([\d.]+) \|", walk)
    (site.folder / "site.toml").write_text(
        'name = "Walk"\ntimezone = "UTC"\n'
        f"[defaults]\nspan_m = {span_m}\nheight_m = {height_m}\nallowable_mm = {limit_mm}\n"
    )
    write_workbook = runpy.run_path(str(ROOT / "sample_data" / "generate.py"))["write_workbook"]
    write_workbook(workbook := site.folder / "workbook.xlsx", datetime.now(ZoneInfo("UTC")).date(), language)

    site("import", workbook)
    site("run")

    assert f"New readings: {len(site.json('export'))}. Corrected: 0. Held: {len(site.json('held'))}." in walk
    points = {
        (row["section"], "crown" if row["kind"] == "crown" else row["point"]): row
        for row in site.json("status")
    }
    for name in ("crown", "AB"):
        assert f"| K1+092 | {name} | {points['K1+092', name]['value_mm']:.1f} |" in walk
    assert {(row["section"], row["level"]) for row in points.values()} == {
        ("K1+092", "alarm"),
        *((section, "normal") for section in ("K1+064", "K1+078", "K1+104", "K1+116")),
    }
    assert site.alerts("acceleration")[0]["reason"] in walk
    stated = re.search(
        r"closed by (\S+) mm\. Its forecast final value is (\S+) mm, .*? (\S+) to (\S+) mm", walk
    )
    chord = points["K1+104", "AB"]
    computed_mm = [chord[key] for key in ("value_mm", "final_mm", "final_low_mm", "final_high_mm")]
    assert computed_mm == pytest.approx([float(number) for number in stated.groups()], rel=0.01)
