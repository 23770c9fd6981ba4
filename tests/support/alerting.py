"""A site and its messages, for the tests of alerts and their delivery."""

import numpy as np
import pytest

from monitor.notify.messages import Message
from monitor.project.cycle.announcements import queue_message
from monitor.terms import Level
from tests.support.readings import series, settling

LIMIT = "allowable_mm = 100.0\n"


@pytest.fixture
def notified_site(either_site, receiver):
    """A site with two recipients: "a" hears of warnings, and "boss" only of alarms."""
    either_site.configure(
        LIMIT + receiver.recipient("a") + receiver.recipient("boss", more='level = "alarm"')
    )
    return either_site


@pytest.fixture
def survey(notified_site, clock_at):
    """Settle a crown and a chord at 12 mm by day 19. Return a function that adds a survey and runs."""

    def add(day, *values_mm):
        clock_at(day + 0.1)
        points = ("crown", "crown"), ("AB", "convergence")
        notified_site.load(
            *(
                series([mm], [day], point=name, kind=kind)
                for mm, (name, kind) in zip(values_mm, points, strict=False)
            )
        )
        notified_site("run")

    clock_at(19.1)
    notified_site.load(series(settling(20, 12)), series(settling(20, 12), point="AB", kind="convergence"))
    notified_site("run")
    return add


def headings(receiver, name="a"):
    """Return the start of each title that a recipient got, such as "ALARM"."""
    return [message["title"].partition(":")[0] for message in receiver.to(name)]


def post(site, title, level=Level.ALARM, attachment=None):
    """Queue a message for the recipient "a"."""
    with site.workspace.database.writing() as db:
        queue_message(db, Message("a", level, title, "body", attachment=attachment))


def drive(sections=5, days=45):
    """Return the rows of sections 10 m apart, each with a crown, and a chord that starts later."""
    return [
        row
        for n in range(sections)
        for point, kind, late in (("crown", "crown", 0), ("lower", "convergence", 2.1))
        for row in series(
            settling(days, 15 + 2 * n, noise_mm=0.3, seed=n),
            4 * n + late + np.arange(days),
            f"K1+{10 * n:03d}",
            point,
            kind,
            face=np.round(1 + 2.5 * (late + np.arange(days)), 1),
        )
    ]
