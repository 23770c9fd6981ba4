"""A new rule needs only its declaration and its place in `RULES`."""

import numpy as np
import pytest

from monitor.alerts.findings import LevelHistory, Subject
from monitor.alerts.grading import levels_with_hysteresis
from monitor.alerts.rules import RULES
from monitor.alerts.rules.contract import Rule
from monitor.phrases import say
from monitor.terms import Level
from tests.support.readings import series, settling
from tests.support.visitor import Visitor, words

WARNING_MM = 15.0


def evaluate(inputs):
    for subject, readings, _ in inputs.points():
        levels = levels_with_hysteresis(readings.value_mm, {Level.WARNING: WARNING_MM}, clear_share=1)
        yield LevelHistory(subject, readings.time_d, levels, lambda _: say("Past the trial's mark."))


TRIAL = Rule(name="trial_mark", label=say("trial mark"), evaluate=evaluate, action=say("Ring the designer."))


@pytest.fixture
def quiet_site(site, receiver, clock_at):
    clock_at(29.1)
    site.configure("allowable_mm = 100.0\n" + receiver.recipient("a"))
    site.load(series(settling(30)))
    return site


def test_a_listed_rule_is_raised_listed_sent_shown_and_reported(quiet_site, receiver, monkeypatch, tmp_path):
    monkeypatch.setitem(RULES, TRIAL.name, TRIAL)
    quiet_site("run")
    (alert,) = quiet_site.json("alerts")
    assert (alert["rule"], alert["level"], alert["action"]) == ("trial_mark", "warning", "Ring the designer.")
    (message,) = receiver.to("a")
    assert message["title"].startswith("WARNING") and message["message"].endswith("Ring the designer.")
    assert "Past the trial's mark." in message["message"]
    quiet_site("report", "daily", "--output", tmp_path / "daily.html")
    shown = (
        quiet_site("alerts").out.replace("_", " "),
        words(Visitor(quiet_site).get("/")),
        words(Visitor(quiet_site).get(f"/alerts/{alert['id']}")),
        (tmp_path / "daily.html").read_text(encoding="utf-8"),
    )
    for text in shown:
        assert "trial mark" in text and "Past the trial" in text and "Ring the designer." in text
    assert "trial_mark" in {row["rule"] for row in quiet_site.json("replay")}


def test_adding_or_removing_a_rule_takes_effect_without_new_readings(quiet_site, monkeypatch):
    quiet_site("run")
    with monkeypatch.context() as trial:
        trial.setitem(RULES, TRIAL.name, TRIAL)
        quiet_site("run")
    assert [alert["rule"] for alert in quiet_site.json("alerts")] == ["trial_mark"]
    quiet_site("run")
    assert quiet_site.json("alerts") == []


def test_a_label_that_would_never_be_shown_is_refused():
    with pytest.raises(ValueError, match="trial mark"):
        Rule(name="trial_mark", label=say("Something else"))


def test_a_history_with_too_few_levels_is_refused():
    with pytest.raises(ValueError, match="'trial_mark' must give one level for each time"):
        LevelHistory(Subject("trial_mark", 1), np.arange(3.0), np.zeros(2, int), lambda _: say("A reason."))
