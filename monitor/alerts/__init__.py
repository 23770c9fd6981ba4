"""Decide the alert levels of a section, and keep track of each alert until it clears.

In come a section's readings, the result of its analysis, the thresholds and the time, in days since 1970.
Out go alerts, their steps, and incidents. Nothing here reads a database, a file or the clock.

Start with `rules/`: the levels that readings earn are decided there, in a file for each rule. Then read:

- `grading.py`: what the rules share, such as thresholds with hysteresis.
- `review.py`: applies every rule to a section, and turns its levels into `findings.py`.
- `overdue.py`: the one rule that depends on the time, and not on new readings.
- `lifecycle.py`: raises, escalates and clears alerts from those findings, and records acknowledgements.
- `incidents.py` and `actions.py`: gather a section's alerts for people, and say what to do.
"""
