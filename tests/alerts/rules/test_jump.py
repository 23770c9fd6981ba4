"""The `jump` rule."""

from tests.support.readings import at, series, settling


def test_a_jump_is_stored_and_alerts_until_it_is_read_again(either_site):
    values = settling(22)
    values[20] += 8
    assert "Confirm by re-reading" in either_site.load(series(values[:21])).err
    either_site("run", "--as-of", at(20))
    assert "confirm by re-reading" in either_site.alerts("jump")[0]["reason"]
    assert either_site.json("status")[0]["value_mm"] == round(values[20], 2)
    either_site.load(series(values))
    either_site("run", "--as-of", at(21))
    assert either_site.json("alerts") == []
    assert "1 blunder" in either_site.json("status")[0]["notes"][0]
