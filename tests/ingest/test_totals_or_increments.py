"""Totals are told from increments, by their headings and by their values."""

import pytest

from tests.support.imports import dated, import_messages, stored

TOTALS = [1.8, 3.1, 4.0, 4.4, 4.3, 4.7]


INCREMENTS = [0, 4.2, 2.6, 1.5, 0.9, 0.4, 0.2]


@pytest.mark.parametrize(
    ("heading", "values", "words"),
    [
        ("Crown change (mm)", TOTALS, "looks like totals"),
        ("Crown Δ (mm)", [0, 9, 40, 130], "looks like totals"),
        ("单日沉降(mm)", TOTALS, "levels off like totals"),
        ("Crown settlement (mm)", INCREMENTS, "dies away like increments"),
        ("Crown total (mm)", [512.3456, 512.3441, 512.3432], "looks like an elevation"),
        ("Crown elevation", [0, 3.1, 5.2], "is unlike one"),
    ],
)
def test_where_heading_and_values_disagree_it_asks(site, heading, values, words):
    assert words in site("import", site.file(dated(heading, *values)), expect=2).err
    assert site.values() == []


def test_increments_that_speed_up_are_stored_and_queried(site):
    assert "grows like totals" in import_messages(
        site, dated("Crown daily increment (mm)", 0, 1, 2, 4, 9, 20)
    )
    assert site.values() == [0, 1, 3, 7, 16, 36]


@pytest.mark.parametrize(
    "heading",
    [
        "Crown change to date (mm)",
        "Crown (mm), trigger 25 mm",
        "天端沈下(mm)(管理値50)",
        "Overall crown change (mm)",
    ],
)
def test_a_heading_of_totals_may_mention_a_change_or_a_limit(site, heading):
    assert list(stored(site, dated(f'"{heading}"', *TOTALS)).values()) == [TOTALS]


def test_whole_increments_that_quicken_are_stored(site):
    assert list(stored(site, dated("Crown increment (mm)", 0, 1, 1, 2, 2, 2)).values()) == [
        [0, 1, 2, 4, 6, 8]
    ]


def test_steady_increments_under_an_unknown_heading_are_queried(site):
    messages = site("import", site.file(dated("Zuwachs (mm)", 0, 3.1, 3.4, 2.9, 3.3)), "--kind", "crown").err
    assert "does not grow like totals" in messages


@pytest.mark.parametrize("days", ["0,3.1,2.6", "0,3.1,5.7"])
def test_a_total_beside_a_column_a_day_says_what_the_days_hold(site, days):
    content = f"Crown settlement (mm)\nSection,2024-03-01,2024-03-02,2024-03-03,Total\nK1+000,{days},5.7\n"
    assert list(stored(site, content).values()) == [[0, 3.1, 5.7]] and site.json("held") == []


@pytest.mark.parametrize(
    ("heading", "expected"),
    [
        ("Convergence at bench level (mm)", [0, 3, 3]),
        ("Settlement at invert level (mm)", [0, 3, 3]),
        ("Crown change since initial reading (mm)", [0, 3, 3]),
        ("日沉降量(mm)", [0, 3, 6]),
        ("本期沉降(mm)", [0, 3, 6]),
        ("Crown settlement this week (mm)", [0, 3, 6]),
        ("Crown settlement since last reading (mm)", [0, 3, 6]),
        ("Crown Δ (mm)", [0, 3, 6]),
        ("Crown diff (mm)", [0, 3, 6]),
        ("Crown (last 24 h) (mm)", [0, 3, 6]),
    ],
)
def test_a_heading_says_since_when_it_counts(site, heading, expected):
    assert list(stored(site, dated(heading, 0, 3, 3)).values()) == [expected]
