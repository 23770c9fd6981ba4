"""The rules that decide a section's levels, one to a file. docs/alert-rules.md describes them.

To add a rule, write a file that declares `RULE`, and list it in `RULES` below. `contract.py` says what a rule
is given and what it returns. Copy `jump.py` for a rule on readings, or `neighbours.py` for one on the result.
The rule is then raised, sent, shown and reported like any other. Its sentences need their translations in
`monitor/locale`.

`operational.py` declares the alerts about late readings, files, recipients and jobs, which are raised
elsewhere. `estimate_grading.py` is shared by the rules that rest on estimates.
"""

from monitor.alerts.rules import (
    acceleration,
    band,
    displacement,
    forecast,
    jump,
    neighbours,
    not_slowing,
    plastic_zone,
    rate,
    reactivation,
    support,
)
from monitor.alerts.rules.contract import Rule
from monitor.alerts.rules.operational import OPERATIONAL_RULES
from monitor.phrases import term

# Where two alerts have the same level, that of the earlier rule is shown first.
RULES: dict[str, Rule] = {
    rule.name: rule
    for rule in (
        acceleration.RULE,
        rate.RULE,
        displacement.RULE,
        not_slowing.RULE,
        jump.RULE,
        reactivation.RULE,
        forecast.RULE,
        support.RULE,
        plastic_zone.RULE,
        band.RULE,
        neighbours.RULE,
    )
}


def rule_named(name: str) -> Rule:
    """Return the rule that an alert names. One that no longer exists has the default traits."""
    return RULES.get(name) or OPERATIONAL_RULES.get(name) or Rule(name=name, label=term(name))


def rule_rank(name: str) -> int:
    """Return a rule's position in `RULES`. All other rules come after those."""
    return list(RULES).index(name) if name in RULES else len(RULES)
