"""The rules that judge a section. To add one, write a file with a `Rule` function and list it here.

`contract.py` says what a rule is given and what it returns. Where two alerts have the same level, the
earlier rule of this list is shown first.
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

RULES: dict[str, Rule] = {
    "acceleration": acceleration.judge,
    "rate": rate.judge,
    "displacement": displacement.judge,
    "not_slowing": not_slowing.judge,
    "jump": jump.judge,
    "reactivation": reactivation.judge,
    "forecast": forecast.judge,
    "support": support.judge,
    "plastic_zone": plastic_zone.judge,
    "band": band.judge,
    "neighbours": neighbours.judge,
}
