"""`monitor --help`, and the --project option."""

import re
import subprocess
import sys

import click
import pytest

from monitor.cli import cli, main
from monitor.cli.help import COMMANDS_BY_TASK
from tests.support.readings import at, plain_text, series


def test_help_loads_no_numerical_library():
    script = "import sys, monitor.cli as c\ntry: c.main(['--help'])\nfinally: print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    ).stdout.split()
    assert not {"numpy", "pandas", "scipy", "lmfit", "matplotlib", "sqlalchemy"} & set(loaded)


def run(capsys, *arguments):
    capsys.readouterr()
    with pytest.raises(SystemExit) as stopped:
        main([str(argument) for argument in arguments])
    return stopped.value.code, *capsys.readouterr()


def test_help_lists_every_command_once_with_the_daily_five_first(site):
    page = site("--help").out
    listed = re.findall(r"^  ([a-z][a-z-]*)  ", page, re.MULTILINE)
    assert listed[:5] == ["import", "run", "status", "alerts", "report"]
    assert sorted(listed) == sorted(cli.commands)
    assert all(f"\n{task}:\n" in page for task in COMMANDS_BY_TASK)
    assert "..." not in page.partition("Every day")[2]


def test_every_command_takes_the_project():
    groups = [command for command in cli.commands.values() if isinstance(command, click.Group)]
    for group in (cli, *groups):
        for name, command in group.commands.items():
            assert sum("--project" in option.opts for option in command.params) == 1, name


def test_the_project_may_follow_the_command(site, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    site.load(series([0, 1]))
    assert run(capsys, "add", "K1+000", "crown", "-1.5", "--project", site.folder, "--time", at(2))[0] == 0
    assert site.values() == [0, 1, -1.5]
    assert run(capsys, "export", f"--project={site.folder}")[1] == site("export").out
    assert run(capsys, "user", "list", "--project", site.folder)[2] == "No accounts.\n"


def test_a_project_after_the_command_sets_the_language(tmp_path, capsys):
    run(capsys, "init", tmp_path / "site", "--language", "zh", "--timezone", "UTC")
    after = run(capsys, "user", "list", "--project", tmp_path / "site")
    assert after == run(capsys, "--project", tmp_path / "site", "user", "list")
    assert not after[2].isascii()


def test_two_different_projects_are_refused(site, twin):
    refused = site("import", site.file(plain_text(series([0, 1]))), "--project", twin.folder, expect=2)
    assert "names two folders" in refused.err
    assert site.values() == twin.values() == []
    site("export", "--project", site.folder / ".." / site.folder.name)
