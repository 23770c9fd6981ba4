"""A change of the settings is logged with its key, and shown in words."""

import re

import pytest

from monitor.project.configuration.change_log import SettingChange, describe_audit_subject
from tests.support.readings import series, settling

KEY = re.compile(r"[a-z]+_[a-z]+|None|True|False|\[")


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
    assert describe_audit_subject("setting", change.audit_subject).text() == change.description.text()
    assert not KEY.search(change.description.text())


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
