"""Alerts about the monitoring itself. Their levels are decided where the trouble is noticed."""

from monitor.alerts.rules.contract import Rule
from monitor.phrases import say

# A section has not been read in time. See alerts/overdue.py.
OVERDUE = Rule(name="overdue", label=say("overdue"), action=say("Read the section now."))

# A file was refused, or part of it is held or queried. See project/importing.
IMPORT = Rule(
    name="import",
    label=say("import"),
    action=say(
        "Check the file, correct it and import it again. Until then, readings may be missing or wrong."
    ),
    clears_when_acknowledged=True,
)

# Messages do not reach a recipient. See service/delivery.py.
DELIVERY = Rule(
    name="delivery",
    label=say("delivery"),
    action=say("Reach this person another way, and mend the channel."),
)

# A job of the service failed, or an edit of site.toml was refused. See service/watch.py.
SERVICE = Rule(
    name="service",
    label=say("service"),
    action=say("See logs/monitor.log. Until it is mended, check the readings by hand."),
)

OPERATIONAL_RULES: dict[str, Rule] = {rule.name: rule for rule in (OVERDUE, IMPORT, DELIVERY, SERVICE)}
