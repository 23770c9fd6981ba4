"""Generated readings for the tests."""

import csv
import io
from dataclasses import asdict, is_dataclass
from datetime import datetime, timedelta

import numpy as np
import pytest

from monitor.alerts.rules import RULES
from monitor.alerts.rules.contract import RuleInputs
from monitor.assessment.measured import measured_section
from monitor.assessment.section import AssessmentOptions, Assessor
from monitor.back_analysis.neighbours import AnalysisTask, SectionSequence
from monitor.measurements.sections import Section, Series
from monitor.settings.ground import Ground
from monitor.settings.thresholds import Thresholds

START = datetime(2024, 3, 1, 8, 0)
HEADER = "time,section,point,kind,value_mm,face_distance_m"
MEASURED_RULES = ("acceleration", "rate", "displacement", "not_slowing", "jump", "reactivation")
GROUND = Ground(span_m=12, radius_m=6, in_situ_mpa=3, allowable_mm=100).with_derived_values()


def at(day):
    return (START + timedelta(days=float(day))).isoformat(" ", "seconds")


def series(values, days=None, section="K1+000", point="crown", kind="crown", face=None):
    days = range(len(values)) if days is None else days
    face = [""] * len(values) if face is None else face
    return [
        (at(d), section, point, kind, round(float(v), 2), f)
        for d, v, f in zip(days, values, face, strict=True)
    ]


def plain_text(*parts):
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(
        [HEADER.split(","), *(row for part in parts for row in part)]
    )
    return text.getvalue()


def settling(days, final_mm=20.0, time_d=5.0, noise_mm=0.1, seed=0):
    days = np.arange(days, dtype=float) if np.isscalar(days) else np.asarray(days, float)
    values = final_mm * (1 - np.exp(-days / time_d)) + np.random.default_rng(seed).normal(
        0, noise_mm, len(days)
    )
    return values - values[0]


def section(days, *values, face=None, number=1, ground=GROUND, **more):
    """A section for the analysis, with a crown and then chords."""
    days = 20_000 + np.asarray(days, float)
    face = np.full(len(days), np.nan) if face is None else np.asarray(face, float)
    points = tuple(
        Series(
            10 * number + index,
            f"P{index}",
            "convergence" if index else "crown",
            days,
            np.asarray(own, float),
            face,
            np.arange(len(days)) + 1,
        )
        for index, own in enumerate(values)
    )
    return Section(number, f"S{number}", "main", 10.0 * number, ground, points, **more)


def analysed(*sections, **options):
    """The result of the section that was first read last."""
    task = SectionSequence(sections).task_for(len(sections) - 1, np.inf)
    return Assessor(AssessmentOptions(Thresholds(), **options)).assess(task)


def close_to(expected):
    """Matches nested results whose numbers differ by no more than their last, rounded digit."""
    if is_dataclass(expected):
        return close_to(asdict(expected))
    if isinstance(expected, dict):
        return {key: close_to(value) for key, value in expected.items()}
    if isinstance(expected, list | tuple):
        return type(expected)(map(close_to, expected))
    return pytest.approx(expected, rel=2e-3, abs=0.011) if isinstance(expected, float) else expected


def histories(made, rules=MEASURED_RULES, thresholds=None):
    """What the rules on the readings say of a section, with no fit."""
    thresholds = thresholds or Thresholds()
    result = measured_section(AnalysisTask(made, []), thresholds)
    return [
        one
        for rule in rules
        for one in RULES[rule].evaluate(RuleInputs(rule, made, result, thresholds, None, {}))
    ]


def levels(made, rules=MEASURED_RULES, thresholds=None):
    """The section's worst level at each time that it was read."""
    time_d = np.unique(np.concatenate([point.time_d for point in made.points]))
    each = [
        np.append(0, one.level)[np.searchsorted(one.time_d, time_d, side="right")]
        for one in histories(made, rules, thresholds)
    ]
    return np.max(each, axis=0)
