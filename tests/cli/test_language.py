"""The commands answer in the project's language, and their output for scripts does not depend on it."""

import logging
import re
import shutil
import sqlite3
import subprocess
import sys
import tomllib
from contextlib import closing
from pathlib import Path

import click
import pytest
from babel.messages.frontend import CommandLineInterface
from babel.messages.pofile import read_po, write_po

from monitor.calc.running import CALCULATORS, calculate
from monitor.calc.words import MEANINGS
from monitor.cli import cli
from monitor.cli.output import RightAligned, print_table
from monitor.errors import MonitorError
from monitor.locale.choice import terminal_language
from monitor.phrases import catalogue, say, term
from monitor.project.status.snapshot import snapshot
from monitor.service import watch
from monitor.service.delivery import deliver, send_test_messages
from monitor.service.logs import service_log
from monitor.store import database, tables
from tests.support.readings import at, series, settling

ROOT = Path(__file__).parents[2]
LIMIT = "allowable_mm = 100.0\n"
CHINESE = re.compile("[\u4e00-\u9fff]")
# What is typed or is a name: a quoted command, a next step, an option, a path, a key and a table of settings.
TYPED = re.compile(r"“[^”]*”|monitor [ -~]+|--[a-z-]+|[!-~]*[/\\_][!-~]*|\w*\.[a-z]+|\[+\w+\]+", re.ASCII)
NAMES = {"Apprise", "Ctrl", "Hoek", "MPa", "Panet", "PostgreSQL", "Sulem", "Guenot", "Vlachopoulos", "sulem"}
KEYS = {"grade", "poisson", "url"}


def english(text):
    """The words of three letters or more, apart from names, abbreviations and what is typed."""
    words = re.findall("[A-Za-z]{3,}", TYPED.sub(" ", text))
    return {word for word in words if not word.isupper()} - NAMES - KEYS


def in_chinese(site, more=LIMIT):
    site.configure(more)
    settings = site.folder / "site.toml"
    settings.write_text('language = "zh"\n' + settings.read_text(encoding="utf-8"), encoding="utf-8")


def answer(site, *arguments, expect=0):
    """Run a command, and check that it answers in Chinese alone."""
    done = site(*arguments, expect=expect)
    told = done.out + done.err
    assert CHINESE.search(told) and not english(told), (arguments, english(told), told)
    return told


@pytest.fixture
def tunnel(site, receiver, clock_at):
    """A Chinese project with a quiet section and one beyond its limit, and a recipient who is not reached."""
    in_chinese(site, LIMIT + receiver.recipient("A") + receiver.recipient("B", "broken"))
    site.load(
        series(settling(40), point="拱顶"),
        series(settling(40, final_mm=130), section="K1+020", point="拱顶"),
        name="读数.csv",
    )
    clock_at(39.5)
    return site


def test_a_working_day_is_in_chinese(tunnel, clock_at):
    answer(tunnel, "status")
    assert "未能送达 B" in answer(tunnel, "run")
    assert "报警" in answer(tunnel, "status")
    alarm = tunnel.json("alerts")[0]["id"]
    for command in (
        ["due"],
        ["forecast", "K1+000"],
        ["forecast", "K1+020", "--advance", "0"],
        ["backtest"],
        ["replay"],
        ["readings", "K1+000"],
        ["held"],
        ["silence", alarm, "--until", at(41), "--why", "复测", "--by", "王工"],
        ["ack", alarm, "--by", "王工"],
        ["alerts"],
        ["alerts", "--history"],
        ["event", "K1+020", "support_added", "--why", "增设锚杆"],
        ["close", "K1+020"],
        ["close", "K1+020"],
        ["close", "K1+020", "--reopen"],
        ["rezero", "K1+000", "拱顶", "--why", "测标被撞"],
        ["add", "K1+000", "拱顶", "20.4"],
        ["exclude", 3, "--why", "误读"],
        ["undo", 2, "--why", "误录"],
        ["undo", 2, "--restore", "--why", "无误"],
        ["rename", "K1+020", "K1+021", "--by", "王工"],
        ["renamings", "--undo", 1, "--by", "王工"],
        ["imports", 3],
        ["backup"],
    ):
        answer(tunnel, *command)
    clock_at(60)
    for command in ("status", "run", "due", "alerts"):
        answer(tunnel, command)
    answer(tunnel, "notify", "test", expect=1)
    answer(tunnel, "check", expect=1)
    answer(tunnel, "restore", next((tunnel.folder / "backups").glob("backup-*.zip")))


def test_refusals_are_in_chinese(tunnel):
    tunnel("run")
    for command in (
        ["ack", 999],
        ["ack", 1, "--by", " "],
        ["silence", 1, "--until", "明天", "--why", "复测"],
        ["silence", 1, "--until", at(300), "--why", "复测"],
        ["run", "--as-of", at(1)],
        ["backtest", "--days", "三"],
        ["close"],
        ["imports", 99],
        ["user", "remove", "王工"],
        ["restore", tunnel.folder / "site.toml"],
        ["copy-to-postgresql"],
        ["demo", tunnel.folder],
        ["init", tunnel.folder],
        ["calc", "ground", ROOT / "config/ground.toml", "--sweep", "?"],
    ):
        assert answer(tunnel, *command, expect=2).startswith("错误：")
    answer(tunnel, "backup", "--output", tunnel.folder / "site.toml" / "备份.zip", expect=1)


def test_accounts_and_their_log_are_in_chinese(site):
    in_chinese(site)
    assert "令牌" in site("user", "add", "一号", "--role", "logger", "--by", "王工").err
    assert "采集仪" in answer(site, "user", "list")
    answer(site, "user", "remove", "一号", "--by", "王工")
    assert re.findall("..账户", site("changes").out) == ["设置账户", "删除账户"]
    assert [row["action"] for row in site.json("changes")] == ["set account", "remove account"]


def test_output_for_scripts_is_the_same_in_every_language(tunnel, monkeypatch):
    tunnel("run")
    commands = [["export"], ["calc", "allowable", ROOT / "config/allowable.toml", "--json"]]
    commands += [[name, "--json"] for name in ("status", "alerts", "due", "changes")]
    printed = [tunnel(*command).out for command in commands]
    monkeypatch.setenv("MONITOR_LANGUAGE", "en")
    assert [tunnel(*command).out for command in commands] == printed
    assert "Stop work" in tunnel("alerts").out
    assert not CHINESE.search(tunnel("alerts", "--history").out.replace("拱顶", ""))


@pytest.mark.parametrize("name", CALCULATORS)
def test_calculators_explain_their_keys_and_curves(site, name):
    in_chinese(site)
    case = ROOT / "config" / f"{name}.toml"
    outcome = calculate(name, tomllib.loads(case.read_text(encoding="utf-8")), case)
    assert english(site("calc", name, case).out) <= outcome.values.keys() <= MEANINGS.keys()
    labels = {text for one in outcome.panels() for text in (one.x_label, one.y_label, *one.curves)}
    assert labels - catalogue("zh").keys() <= NAMES | {""}


def commands(group, path=()):
    yield path, group
    for name, command in getattr(group, "commands", {}).items():
        yield from commands(command, (*path, name))


def test_the_help_of_every_command_and_option_is_in_chinese(site):
    in_chinese(site)
    for path, command in commands(cli):
        page = " ".join(site(*path, "--help").out.split())
        options = [one.help for one in command.params if isinstance(one, click.Option) and one.help]
        assert page.startswith("用法") and "显示本帮助" in page
        assert [text for text in (command.help, *options) if " ".join(text.split()[:4]) in page] == []
    site.configure()
    assert not CHINESE.search(site("--help").out)


def test_chinese_help_imports_no_numerical_library(site):
    in_chinese(site)
    command = [sys.executable, "-X", "importtime", "-m", "monitor", "--project", site.folder, "--help"]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=True, cwd=ROOT)
    assert "隧道监控量测" in done.stdout
    assert not re.search("numpy|pandas|scipy|pydantic|sqlalchemy", done.stderr)


@pytest.mark.parametrize(
    ("content", "language"),
    [
        (b'language = "zh"\nname = [', "zh"),
        ("language = “zh”\n".encode(), "zh"),
        ("name = '隧道'\r\nlanguage='zh' # 中文\r\n".encode("gbk"), "zh"),
        ('language = "zh"\n'.encode("utf-16"), "zh"),
        ('language = "zh"\n'.encode("utf-8-sig"), "zh"),
        (b'# language = "zh"\n', "en"),
        (b'[web]\nlanguage = "zh"\n', "en"),
        (b'language = "xx"\n', "en"),
        (b"\xff\xfe\x00", "en"),
    ],
)
def test_the_language_is_found_in_a_broken_file(tmp_path, content, language):
    assert terminal_language(tmp_path) == "en"
    (tmp_path / "site.toml").write_bytes(content)
    assert terminal_language(tmp_path) == language


def test_the_environment_and_init_choose_the_language(site, tmp_path, monkeypatch):
    assert "已创建" in site("init", tmp_path / "new", "--language", "zh").err
    assert terminal_language(tmp_path / "new") == "zh"
    assert "Nothing is due" in site("due").err
    monkeypatch.setenv("MONITOR_LANGUAGE", "xx")
    assert "MONITOR_LANGUAGE is ignored" in site("due").err
    monkeypatch.setenv("MONITOR_LANGUAGE", "zh_CN.UTF-8")
    (site.folder / "site.toml").unlink()
    assert "monitor init" in answer(site, "due", expect=2)


def test_a_translated_level_keeps_its_colour_and_plain_text_is_left_alone(monkeypatch, capsys):
    for name, value in {"MONITOR_LANGUAGE": "zh", "FORCE_COLOR": "1", "TERM": "xterm"}.items():
        monkeypatch.setenv(name, value)
    monkeypatch.delenv("NO_COLOR", raising=False)
    print_table([say("Level"), RightAligned(say("Point"))], [[term("alarm"), "crown"]])
    printed = capsys.readouterr().out
    assert re.search(r"41m报警", printed) and "crown" in printed and ">" not in printed


def test_errors_that_reach_a_page_name_no_command_or_key(site, monkeypatch):
    with pytest.raises(MonitorError) as refused:
        send_test_messages(site.workspace)
    assert "[[recipients]]" in str(refused.value) and "toml" not in refused.value.phrase.text("zh")
    monkeypatch.setattr(database, "BUSY_TIMEOUT_S", 0.01)
    in_chinese(site)
    with closing(sqlite3.connect(site.folder / "monitor.db")) as other:
        other.execute("BEGIN EXCLUSIVE")
        assert "锁定" in answer(site, "status", expect=1)


def test_a_delivery_fault_is_translated_in_its_alert_even_if_an_earlier_release_stored_it(
    site, receiver, clock_at
):
    in_chinese(site, LIMIT + receiver.recipient("A", "errcode"))
    site.load(series(settling(10, final_mm=130)))
    clock_at(9)
    site("run")
    for day in (9.1, 9.2):
        clock_at(day)
        deliver(site.workspace)
    assert "错误码 93000" in site.alerts("delivery")[0]["reason"]
    assert send_test_messages(site.workspace)["A"].text("zh") == "对方服务返回错误码 93000"
    with site.workspace.database.writing() as db:
        db.execute(tables.deliveries.update().values(last_error="it timed out"))
    assert "请求超时" in answer(site, "check", expect=1)


def test_a_failing_job_is_told_in_chinese_and_logged_in_english(site, monkeypatch, capsys):
    def refuse(*_, **__):
        raise MonitorError(say("Alert {id} does not exist.", id=7).with_hint(say("No fault found.")))

    in_chinese(site)
    service = watch.Service(site.folder)
    monkeypatch.setattr(watch, "run_cycle", refuse)
    with service_log(service.workspace):
        service.cycle()
        logging.getLogger("monitor").info("100%% %s", say("Stopped."))
    console = capsys.readouterr().err
    assert "任务“分析计算”失败：预警 7 不存在。 未发现故障。" in console and "100% 已停止。" in console
    assert "The cycle failed: Alert 7" in (site.folder / "logs/monitor.log").read_text(encoding="utf-8")
    assert site.alerts("service")[0]["reason"] == "任务失败：预警 7 不存在。"
    state = snapshot(site.workspace)
    assert state.where(state.incidents()[0].place) == "分析计算"


def test_a_catalogue_is_all_that_a_new_language_needs(tmp_path):
    shutil.copytree(ROOT / "monitor", tmp_path / "monitor")
    for name in ("config", "migrations"):
        shutil.copytree(ROOT / name, tmp_path / name)
    template, locale = tmp_path / "messages.pot", tmp_path / "monitor/locale"
    for arguments in (
        ["extract", "-F", ROOT / "pyproject.toml", "-o", template, ROOT / "monitor/cli"],
        ["init", "-i", template, "-d", locale, "-l", "de"],
    ):
        CommandLineInterface().run(["pybabel", "-q", *map(str, arguments)])
    with (locale / "de/LC_MESSAGES/messages.po").open("r+b") as file:
        german = read_po(file)
        german["Nothing is due today."].string = "Heute ist nichts zu messen."
        file.seek(0)
        write_po(file, german)
        file.truncate()
    for arguments in (["init", ".", "--language", "de"], ["due"]):
        command = [sys.executable, "-m", "monitor", *arguments]
        done = subprocess.run(command, capture_output=True, encoding="utf-8", check=True, cwd=tmp_path)
    assert "Heute ist nichts zu messen." in done.stderr and "Nothing has been analysed" in done.stderr
