"""What to do about an alert."""

from monitor.phrases import Phrase, say
from monitor.settings.site import Actions
from monitor.terms import Level

_BY_LEVEL = {
    Level.WATCH: say("Read more often, and have the engineer review the support."),
    Level.WARNING: say("Tell the engineer now, inspect the section, and strengthen the support."),
    Level.ALARM: say("Stop work, withdraw people from the section, and call the responsible engineer."),
}
_BY_RULE = {
    "jump": say("Confirm by re-reading now. Until then, treat the movement as real."),
    "import": say(
        "Check the file, correct it and import it again. Until then, readings may be missing or wrong."
    ),
    "delivery": say("Reach this person another way, and mend the channel."),
    "service": say("See logs/monitor.log. Until it is mended, check the readings by hand."),
    "overdue": say("Read the section now."),
}


def action(rule: str, level: Level, assigned: Actions) -> Phrase:
    """Rules about the data ask for data. The others carry the site's action for their level."""
    if level not in _BY_LEVEL:
        return say("No action.")
    if rule in _BY_RULE:
        return _BY_RULE[rule]
    own = getattr(assigned, level.word)
    return say("{note}", note=own) if own else _BY_LEVEL[level]
