"""Every call that was recorded of a release still does what it did, and the calls leave nothing out."""

import re
import shlex
import tomllib

import pytest
from werkzeug.routing import Map, Rule

from tests.compatibility.driver import driving, sent_fields
from tests.compatibility.outputs import outcome_breaks
from tests.compatibility.releases import RELEASES


def distinct_scripts():
    """Return each script with its release, and its outcomes by version.

    A script that needs no saved project, and that several releases share, runs once for all of them.
    """
    scripts = {}
    for release in RELEASES:
        for name, script in release.scripts.items():
            outcomes = [call.pop("outcome") for call in script["calls"]]
            project = release if script["start"] == "project" else None
            shared = scripts.setdefault((project, repr(script)), (name, project, script["calls"], {}))
            shared[-1][str(release)] = outcomes
    return [
        pytest.param(project, calls, outcomes, id=f"{'-'.join(outcomes)}-{name}")
        for name, project, calls, outcomes in scripts.values()
    ]


@pytest.mark.parametrize(("project", "calls", "outcomes"), distinct_scripts())
def test_a_script_written_against_a_release_works(project, calls, outcomes, receiver, tmp_path, request):
    breaks = []
    with driving(tmp_path / "site", receiver, project and project.answers["tokens"]["sqlite"]) as driver:
        if "{database}" in repr(calls):
            driver.placeholders["{database}"] = request.getfixturevalue("postgresql")
        if project:
            project.unpack(driver.folder)
        for number, call in enumerate(calls):
            outcome, label = driver.call(call), call.get("command") or call.get("route") or call["python"]
            for version, recorded in outcomes.items():
                breaks += [
                    f"{version}, {label}: {each}" for each in outcome_breaks(recorded[number], outcome)
                ]
    assert not breaks, "\n".join(breaks)


def successful_calls(release, way):
    """Return the release's calls of one way in, apart from those that are meant to be refused."""
    calls = (call for script in release.scripts.values() for call in script["calls"] if way in call)
    return [
        call
        for call in calls
        if call["outcome"].get("status", 0) in (0, 200, 302) and not call["outcome"].get("raises")
    ]


def used_in_command(line, commands):
    """Yield each command, parameter and value in a command line, as (command, parameter, value)."""
    name, place, words = "", 0, iter(shlex.split(line))
    for word in words:
        if (subcommand := f"{name} {word}".strip()) in commands:
            name = subcommand
        elif word in commands[name]:
            yield name, word, None
            if commands[name][word]["type"] != "flag":
                yield name, word, next(words)
        else:
            place += 1
            yield from ((name, f"argument {place}", value) for value in (None, word))
        yield name, None, None


@pytest.mark.parametrize("release", RELEASES, ids=str)
def test_the_calls_use_every_command_option_and_choice(release):
    commands, offered = release.interface["commands"], set()
    for name, parameters in commands.items():
        offered.add((name, None, None))
        for key, parameter in parameters.items():
            offered |= {(name, key, value) for value in (None, *parameter.get("choices", ()))}
    lines = [call["command"] for call in successful_calls(release, "command")]
    assert offered - {use for line in lines for use in used_in_command(line, commands)} == set()


def field_family(name):
    """Return a form field's name without the ids, column letters and drives that vary within its family."""
    return re.sub(r"^face-.*", "face", re.sub(r"-(\d+|[A-Z])\b", "", name))


@pytest.mark.parametrize("release", RELEASES, ids=str)
def test_the_calls_use_every_route_and_field(release):
    routes = release.interface["routes"]
    rules = Map(Rule(route.split(" ", 1)[1], methods=route.split()[:1], endpoint=route) for route in routes)
    used = set()
    for call in successful_calls(release, "route"):
        method, path = call["route"].partition("?")[0].split()
        route, _ = rules.bind("").match(path, method)
        used |= {(route, field_family(field)) for field in ("", *sent_fields(call))}
    offered = {(route, field_family(field)) for route, fields in routes.items() for field in ("", *fields)}
    assert not (unused := sorted(offered - used)), str(unused)


@pytest.mark.parametrize("release", RELEASES, ids=str)
def test_the_calls_use_every_method_and_parameter(release):
    methods = {
        name: [parameter["name"] for parameter in parameters]
        for name, parameters in release.interface["python"]["methods"].items()
    }
    used = {
        (call["python"], parameter)
        for call in successful_calls(release, "python")
        for parameter in (None, *methods[call["python"]][: len(call["args"])], *call.get("kwargs", ()))
    }
    assert {
        (name, each) for name, parameters in methods.items() for each in (None, *parameters)
    } - used == set()


@pytest.mark.parametrize("release", RELEASES, ids=str)
def test_the_calls_use_every_key_of_the_calculations(release):
    used = {
        f"{call['command'].split()[1]}.{key}"
        for call in successful_calls(release, "command")
        if call["command"].startswith("calc ")
        for case in call.get("files", {}).values()
        for key in tomllib.loads(case)
    }
    assert release.interface["cases"].keys() - used == set()
