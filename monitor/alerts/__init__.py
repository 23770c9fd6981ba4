"""Levels and incidents, from results and the time. Times are days since 1970.

Start with `rules/`, which says what earns each level. `review.py` applies the rules to a new result,
`ledger.py` keeps each alert's life, and `incidents.py` gathers a section's alerts for people.
"""
