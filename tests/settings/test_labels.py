import re
from typing import Literal, get_args, get_origin

import pytest

from monitor.errors import InputError
from monitor.phrases import catalogue
from monitor.project.configuration.change_log import SettingChange, logged_in_words
from monitor.settings.labels import LABELS, label, value_label
from monitor.settings.site import Site
from monitor.settings.toml import SettingsTable, validated
from tests.support.readings import series, settling

KEY = re.compile(r"[a-z]+_[a-z]+|None|True|False|\[")
SYMBOLS = ("grade", "unit", "raw_unit")
UNITS = {"_mm_d": "(mm/d)", "_m_d": "(m/d)", "_mm": "(mm)", "_mpa": "(MPa)", "_m": "(m)", "_deg": "(°)"}


def within(annotation):
    yield annotation
    for part in get_args(annotation):
        yield from within(part)


def fields(model=Site):
    for name, field in model.model_fields.items():
        yield field.alias or name, field.annotation
        for part in within(field.annotation):
            if get_origin(part) is None and isinstance(part, type) and issubclass(part, SettingsTable):
                yield from fields(part)


def test_every_key_has_a_label_with_its_unit_and_no_label_is_left_over():
    assert set(LABELS) == {key for key, _ in fields()}
    for key in LABELS:
        assert label(key).template in catalogue("zh") and not KEY.search(label(key).text())
        unit = next((unit for ending, unit in UNITS.items() if key.endswith(ending)), "")
        assert unit in label(key).text() and unit in label(key).text("zh")


def test_every_choice_has_a_label():
    choices = [
        (key, choice)
        for key, annotation in fields()
        for part in within(annotation)
        if get_origin(part) is Literal and key not in SYMBOLS
        for choice in get_args(part)
    ]
    assert ("limit_method", "with_plastic") in choices
    assert [one for one in choices if value_label(*one).template not in catalogue("zh")] == []


@pytest.mark.parametrize(
    ("given", "key"),
    [
        ({"defaults": {"span_m": 0}}, "defaults.span_m = 0"),
        ({"defaults": {"span_m": "wide"}}, "defaults.span_m"),
        ({"defaults": {"span_m": True}}, "span_m"),
        ({"defaults": {"spam_m": 1}}, "span_m"),
        ({"defaults": {"limit_method": "codes"}}, "with_plastic"),
        ({"defaults": {"gsi": 40}}, "ucs_mpa"),
        ({"defaults": {"limit_range_percent": [2, 1]}}, "limit_range_percent"),
        ({"defaults": {"support_class": "甲"}}, "support_class"),
        ({"thresholds": {"watch_share": 0.9}}, "watch_share"),
        ({"schedule": {"report_at": 7}}, "schedule.report_at"),
        ({"recipients": [{"name": "甲"}]}, "url_env"),
        ({"zones": [{"name": "甲", "from": 1}]}, "zones no. 1.to"),
        ({"zones": 3}, "zones = 3"),
        (
            {
                "defaults": {"cohesion_mpa": 1},
                "zones": [{"name": "甲", "from": 1, "to": 2, "residual_cohesion_mpa": 2}],
            },
            "residual_cohesion_mpa",
        ),
    ],
)
def test_a_mistake_is_in_words_on_a_page_and_names_the_file_and_key_at_a_terminal(given, key):
    with pytest.raises(InputError) as refused:
        validated(Site, {"name": "T", "timezone": "UTC"} | given, "site.toml")
    told = refused.value.phrase
    assert not KEY.search(told.text()) and not re.search("[a-z]{3}", told.text("zh"))
    assert key in told.terminal_text("zh") and "site.toml" in told.terminal_text("zh")


def test_a_refused_address_is_not_repeated():
    with pytest.raises(InputError) as refused:
        given = {"name": "T", "timezone": "UTC", "recipients": [{"name": "a", "url_env": "hunter2@x"}]}
        validated(Site, given, "site.toml")
    assert "hunter2" not in str(refused.value)


@pytest.mark.parametrize(
    "change",
    [
        SettingChange(("timezone",), "UTC", "Asia/Tokyo"),
        SettingChange(("zones", "Fault no. 1 from 3 to 4", "from"), 1000.0, 1012.5),
        SettingChange(("sections", "K0+004.3", "brittle"), None, False),
        SettingChange(("actions", "alarm"), 'Go from "a" to "b"', None),
        SettingChange(("thresholds", "interval_by_rate"), [[5.0, 0.5]], [[5.0, 0.5], [1.0, 1.0]]),
        SettingChange(("profiles", "layout-1", "columns", "B", "role"), "face_distance", None),
        SettingChange(("recipients", "a", "url"), None, "json://... (abc123)"),
    ],
)
def test_the_audit_log_keeps_the_key_and_is_shown_in_words(change):
    assert change.audit_subject.startswith(".".join(change.path))
    assert logged_in_words("setting", change.audit_subject).text() == change.told.text()
    assert not KEY.search(change.told.text())


def test_no_key_reaches_a_report(site, clock_at):
    clock_at(10)
    site.load(series(settling(10)), series(settling(10), section="K1+020"))
    site("run")
    site.configure('[[sections]]\nname = "K1+000"\nallowable_mm = 10.0\n')
    site("run")
    site("report", "final", "--output", site.folder / "final.html")
    words = re.sub(r"(?s)<style.*?</style>|<[^>]*>", " ", (site.folder / "final.html").read_text("utf-8"))
    assert "needs In-situ stress (MPa)" in words and "Allowable displacement (mm): 100 → not set" in words
    assert re.findall(r"\w+_(?:mm|mpa|m)\b", words) == []
