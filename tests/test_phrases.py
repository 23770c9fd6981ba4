import ast
import re
import string
from pathlib import Path
from typing import get_args

import monitor
from monitor.assessment.ground_checks import CHECKS
from monitor.ingest.account import Outcome
from monitor.mechanics.squeezing import CLASSES
from monitor.phrases import catalogue, say
from monitor.settings.profile import Role
from monitor.terms import EVENT_KINDS, KINDS, STAGES, Level

PACKAGE = Path(monitor.__file__).parent
# Words that reach `Voice.term` or a chart's labels as data.
TERMS = [*EVENT_KINDS, *KINDS, *STAGES, *CHECKS, *CLASSES, *(level.word for level in Level), "stage_passed"]
TERMS += [
    "displacement",
    "forecast",
    "rate",
    "acceleration",
    "jump",
    "not_slowing",
    "band",
    "neighbours",
    "reactivation",
    "overdue",
]
TERMS += [
    "import",
    "delivery",
    "service",
    "raised",
    "escalated",
    "eased",
    "cleared",
    "withdrawn",
    "worsened",
    "acknowledged",
    "silenced",
]
TERMS += [
    "in use",
    "excluded",
    "corrected",
    "undone",
    "not_converged",
    "on_a_bound",
    "patterned_residuals",
    "opening",
]
TERMS += [*get_args(Role), *get_args(Outcome)]
TERMS += ["Back-analysed ground", "Designed ground", "Designed support", "Forecast"]
TERMS += ["Ground", "Support", "Now", "Capacity", "The ring", "Wall displacement (mm)", "Pressure (MPa)"]
TERMS += ["Angle: 0° wall, 90° crown", "Axial force (kN/m)", "Moment (kN·m/m)"]
# Earlier releases stored these in alerts and results, which are still shown.
STORED = {
    "The file has now been imported.",
    "It had settled, and has since moved {moved:+.1f} mm; now {rate:.2f} mm/d.",
    "Read again at {value:.1f} mm.",
    "The support is estimated at {now:.0%} of its capacity.",
    "On a bound: {names}.",
    "Plastic zone inferred {now:.1f} m deep, forecast {ahead:.1f} m. Bolts: {bolts:g} m.",
    "The back-analysis failed.",
    "The point opens or heaves, so no moduli are given.",
    "The support is inferred at {now:.0%} of its capacity, and forecast at {ahead:.0%}.",
    "the inferred support pressure is off the ground reaction curve",
}


def english():
    found = {term.replace("_", " ") for term in TERMS} | STORED
    for path in PACKAGE.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            first = None
            if isinstance(node, ast.Call) and node.args:
                called = ast.unparse(node.func)
                refusal = called == "OutOfRangeError" and path.parent.name != "calc"
                first = (
                    node.args[0]
                    if refusal or called in ("say", "t", "self") or re.search(r"voice(\(\))?$", called)
                    else None
                )
            elif isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == "template":
                first = node.value
            if isinstance(first, ast.Constant):
                found.add(first.value)
    for path in PACKAGE.rglob("*.html"):
        found |= {
            match[1] for match in re.findall(r"""\bt\((["'])(.+?)\1[,)]""", path.read_text(encoding="utf-8"))
        }
    return found - {"{note}"}


def fields(template):
    return sorted((name, spec) for _, name, spec, _ in string.Formatter().parse(template) if name)


def test_the_chinese_catalogue_has_every_phrase_and_no_other():
    assert set(catalogue("zh")) == english()


def test_each_translation_takes_the_same_numbers():
    assert [key for key, chinese in catalogue("zh").items() if fields(key) != fields(chinese)] == []


def test_users_text_is_never_a_template():
    assert say("Acknowledged by {who}.", who="{who.__class__}").text("zh").count("{who.__class__}") == 1
