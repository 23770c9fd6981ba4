"""What the database holds, read for people and for scripts. Nothing here writes to it.

A `Workspace` goes in. Start at `snapshot.py`, the results and alerts of the latest run, which the pages,
reports and commands all show. `listings.py` and `provenance.py` give the JSON rows that `rows.py` declares.
"""
