"""What each release offered is still offered, and takes at least what it took then."""

import math
import multiprocessing.process
import os
import tomllib

import pytest
import tomlkit

from monitor import clock
from tests.compatibility.driver import driving, open_workspace
from tests.compatibility.interface import describe_interface
from tests.compatibility.releases import RELEASES

LOWER_BOUNDS = ("minimum", "exclusiveMinimum", "minLength")
UPPER_BOUNDS = ("maximum", "exclusiveMaximum", "maxLength")
# These keys exclude others that the saved site.toml has, so each is used elsewhere.
SET_IN_SCRIPTS = {"recipients.*.url", "schedule.heartbeat_url", "database.url"}
SET_IN_THE_BACKUP_TEST = {"database.url_env"}

every_release = pytest.mark.parametrize("release", RELEASES, ids=str)


@pytest.fixture
def driver(tmp_path, receiver):
    with driving(tmp_path / "site", receiver) as driver:
        driver.run("init . --timezone UTC")
        yield driver


@pytest.fixture
def present(driver):
    return describe_interface(driver.open_page(), open_workspace(driver.folder).site)


def narrowings(recorded, present):
    """Yield a sentence for each parameter or key that is gone, takes less, or is newly required."""
    for name, old in recorded.items():
        if (new := present.get(name)) is None:
            yield f"{name} is gone"
            continue
        is_narrower = (
            any(new.get(key, -math.inf) > old.get(key, -math.inf) for key in LOWER_BOUNDS)
            or any(new.get(key, math.inf) < old.get(key, math.inf) for key in UPPER_BOUNDS)
            or ("choices" in new and not {*old.get("choices", ["any"])} <= {*new["choices"]})
            or new["type"] not in (old["type"], "text" if old["type"] == "choice" else None)
            or old.get("repeats", False) > new.get("repeats", False)
            or old.get("required", False) < new.get("required", False)
        )
        if is_narrower:
            yield f"{name} was {old}, and is {new}"
    old_tables = {name.rpartition(".")[0] for name in recorded} | {""}
    for name in present.keys() - recorded.keys():
        if present[name].get("required") and name.rpartition(".")[0] in old_tables:
            yield f"{name} is new, and required"


@every_release
def test_options_and_keys_take_what_they_took(release, present):
    recorded = release.interface
    assert recorded["commands"].keys() <= present["commands"].keys()
    breaks = [
        f"monitor {name}: {each}"
        for name, parameters in recorded["commands"].items()
        for each in narrowings(parameters, present["commands"][name])
    ]
    breaks += [each for part in ("settings", "cases") for each in narrowings(recorded[part], present[part])]
    assert breaks == []
    assert set(recorded["environment"]) <= set(present["environment"])


@every_release
def test_the_python_api_keeps_its_classes_and_signatures(release, present):
    for name, bases in release.interface["python"]["bases"].items():
        assert set(bases) <= set(present["python"]["bases"][name])
    for name, old in release.interface["python"]["methods"].items():
        new = present["python"]["methods"][name]
        positional = [each for each in old if each["kind"] != "keyword_only"]
        assert new[: len(positional)] == positional, name
        assert all(each in new for each in old), name
        assert all("default" in each for each in new if each not in old), name


def tables_at(document, path):
    """Return the tables of a TOML document that a path such as ["zones", "*"] stands for."""
    tables = [document]
    for name in path:
        if name == "*":
            tables = [
                each for table in tables for each in (table.values() if isinstance(table, dict) else table)
            ]
        else:
            tables = [table[name] for table in tables if name in table]
    return [table for table in tables if isinstance(table, dict)]


def with_every_key(release):
    """Return the saved settings with the first zone's ground keys in every table that may have them."""
    document = tomllib.loads(release.text("site.toml"))
    sources = [*document["zones"], document["defaults"], *document.get("support_classes", {}).values()]
    for name in release.interface["settings"].keys() - SET_IN_SCRIPTS - SET_IN_THE_BACKUP_TEST:
        *path, key = name.split(".")
        if key != "*" and not any(key in table for table in tables_at(document, path)):
            examples = [table[key] for table in sources if key in table]
            assert examples, f"the saved site.toml does not use {name}"
            tables_at(document, path)[0][key] = examples[0]
    return document


def assert_in_force(stated, loaded, path="site.toml"):
    if isinstance(stated, dict):
        for key, value in stated.items():
            if key not in ("from", "to") and not (isinstance(value, str) and isinstance(loaded[key], dict)):
                assert_in_force(value, loaded[key], f"{path}.{key}")
    elif isinstance(stated, list):
        for value, loaded_value in zip(stated, loaded, strict=True):
            assert_in_force(value, loaded_value, path)
    else:
        assert loaded == stated, path


@every_release
def test_every_key_and_choice_of_site_toml_is_read(release, driver):
    document = with_every_key(release)
    choices = {name: key for name, key in release.interface["settings"].items() if "choices" in key}
    for turn in range(max(len(key["choices"]) for key in choices.values())):
        for name, key in choices.items():
            *path, last = name.split(".")
            table = next(table for table in tables_at(document, path) if last in table)
            choice = key["choices"][turn % len(key["choices"])]
            table[last] = [choice] if key["type"] == "array" else choice
        (driver.folder / "site.toml").write_text(tomlkit.dumps(document), encoding="utf-8")
        assert_in_force(document, open_workspace(driver.folder).site.model_dump(by_alias=True))


def check_debug(driver, monkeypatch):
    monkeypatch.setattr(clock, "now_s", lambda: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        driver.run("run")


def check_one_core(driver, monkeypatch):
    monkeypatch.setattr(os, "cpu_count", lambda: 8)
    monkeypatch.setattr(
        multiprocessing.process.BaseProcess, "start", lambda _: pytest.fail("a second process")
    )
    driver.run("run")


def check_language(driver, _monkeypatch):
    assert "用法" in driver.run("--help")


VARIABLES = {
    "MONITOR_DEBUG": ("1", check_debug),
    "MONITOR_ONE_CORE": ("1", check_one_core),
    "MONITOR_LANGUAGE": ("zh", check_language),
}


@pytest.mark.parametrize(
    "name", sorted({name for each in RELEASES for name in each.interface["environment"]})
)
def test_an_environment_variable_has_its_effect(name, driver):
    value, check = VARIABLES[name]
    with pytest.MonkeyPatch.context() as monkeypatch:
        monkeypatch.setenv(name, value)
        check(driver, monkeypatch)
