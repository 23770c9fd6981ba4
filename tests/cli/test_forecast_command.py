"""`monitor forecast`."""

from tests.support.alerting import drive


def test_forecast_command(site):
    site.load(drive(sections=2, days=5))
    usual, stopped = site.json("forecast", "k1+10")[0], site.json("forecast", "K1+010", "--advance", "0")[0]
    assert stopped["in_7_days_mm"] < usual["in_7_days_mm"] < usual["in_30_days_mm"]
    assert "needs In-situ stress (MPa)" in site("forecast", "K1+010").out
    assert "Did you mean 'K1+010'" in site("forecast", "K1+019", expect=2).err
