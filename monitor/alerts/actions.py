"""What to do about an alert."""

from monitor.alerts.rules import rule_named
from monitor.phrases import Phrase, say, verbatim
from monitor.settings.site import Actions
from monitor.terms import Level

_DEFAULT_ACTIONS = {
    Level.WATCH: say("Read more often, and have the engineer review the support."),
    Level.WARNING: say("Tell the engineer now, inspect the section, and strengthen the support."),
    Level.ALARM: say("Stop work, withdraw people from the section, and call the responsible engineer."),
}


def recommended_action(rule: str, level: Level, site_actions: Actions) -> Phrase:
    """Return the rule's own action if it has one, or else the site's for the level, or else the default.

    An empty name for the rule gives the action of the level alone.
    """
    if level not in _DEFAULT_ACTIONS:
        return say("No action.")
    if rule_action := rule_named(rule).action:
        return rule_action
    site_action = getattr(site_actions, level.word)
    return verbatim(site_action) if site_action else _DEFAULT_ACTIONS[level]
