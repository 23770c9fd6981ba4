"""What the messages say."""

from tests.support.alerting import headings
from tests.support.readings import series


def test_a_batch_is_sent_with_its_latest_figures(notified_site, survey, receiver, clock_at):
    clock_at(22.1)
    notified_site.load(series([24, 36, 54], [20, 21, 22]))
    notified_site("run")
    assert "18.0 mm/d" in receiver.to("a")[0]["message"]


def test_an_alert_that_ends_because_its_limit_is_gone_is_no_all_clear(notified_site, survey, receiver):
    for limit in ("allowable_mm = 15.0\n", ""):
        notified_site.configure(limit + receiver.recipient("a"))
        notified_site("run")
    assert headings(receiver) == ["WARNING", "CLEARED, BUT CANNOT BE JUDGED"]
