"""Acknowledgements, and the action that an alert carries."""

from tests.support.readings import at, series


def run(site, day):
    site("run", "--as-of", at(day))


def test_an_alert_gives_its_numbers_and_the_sites_action(either_site):
    either_site.configure('allowable_mm = 100.0\n[actions]\nwarning = "Ring {0} the office."\n')
    either_site.load(series([0, 70], days=[0, 50]))
    run(either_site, 50)
    (alert,) = either_site.alerts("displacement")
    assert alert["reason"] == "70.0 mm is 70% of the allowable 100.0 mm."
    assert alert["action"] == "Ring {0} the office."


def test_an_escalation_needs_a_new_acknowledgement(either_site):
    either_site.load(series([0, 40], days=[0, 50]))
    run(either_site, 50)
    either_site("ack", either_site.alerts("displacement")[0]["id"], "--by", "engineer")
    assert either_site.alerts("displacement")[0]["acknowledged_by"] == "engineer"
    either_site.load(series([70], days=[60]))
    run(either_site, 60)
    assert either_site.alerts("displacement")[0]["acknowledged_by"] is None
