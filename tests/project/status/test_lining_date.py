"""No date for the lining is shown where the alerts rule one out."""

import pytest

from tests.support.readings import at, series, settling


@pytest.mark.parametrize(
    ("limit_mm", "day", "has_date", "condition"),
    [(300, 39, True, "0.15 mm/d"), (55, 39, False, "warning"), (300, 12, False, "overdue")],
)
def test_no_lining_date_under_a_warning_or_a_gap_in_the_readings(
    site, tmp_path, limit_mm, day, has_date, condition
):
    site.configure(f"allowable_mm = {limit_mm}\n")
    site.load(series(settling(day + 1, 48, 14), face=range(2, 2 * day + 4, 2)))
    if day == 39:
        assert bool(site.json("forecast", "K1+000")[0]["lining_ready"]) == has_date
    site("run", "--as-of", at(39))
    site("report", "daily", "--output", tmp_path / "daily.html")
    report = (tmp_path / "daily.html").read_text(encoding="utf-8")
    assert ("Ready for the lining: 2024-" in report) == has_date
    (row,) = site.json("lining")
    assert row["condition"] in report and condition in row["condition"]
    for command in (["status"], ["forecast", "K1+000"]):
        assert bool(site.json(*command)[0]["lining_ready"]) == has_date
