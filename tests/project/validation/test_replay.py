"""The replay."""

from tests.support.readings import series, settling


def test_replay_ends_with_what_the_site_would_have_received(twin):
    twin.load(
        series([*settling(20, 12), 26, *[12] * 8]), series([0, 12, 24, 25, 25.2, 25.3], section="K1+020")
    )
    lines = [
        line.split()
        for line in twin("replay").out.partition("would have received in 4.0 weeks")[2].splitlines()
    ]
    assert ["alarm", "rate", "1", "1", "0.25", "0.25"] in lines
    assert ["warning", "rate", "1", "2", "0.25", "0.50"] in lines
    assert ["all-clear", "all", "0", "2", "0.00", "0.50"] in lines
