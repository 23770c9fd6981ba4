"""A mistake in the settings is explained in words, and never repeats a secret."""

import re

import pytest

from monitor.errors import InputError
from monitor.settings.site import Site
from monitor.settings.toml import validate_tables

KEY = re.compile(r"[a-z]+_[a-z]+|None|True|False|\[")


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
        validate_tables(Site, {"name": "T", "timezone": "UTC"} | given, "site.toml")
    message = refused.value.phrase
    assert not KEY.search(message.text()) and not re.search("[a-z]{3}", message.text("zh"))
    assert key in message.terminal_text("zh") and "site.toml" in message.terminal_text("zh")


def test_a_refused_address_is_not_repeated():
    with pytest.raises(InputError) as refused:
        given = {"name": "T", "timezone": "UTC", "recipients": [{"name": "a", "url_env": "hunter2@x"}]}
        validate_tables(Site, given, "site.toml")
    assert "hunter2" not in str(refused.value)
