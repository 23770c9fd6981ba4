"""The answers for the support meeting, drawn from the latest run. Nothing here writes to the database.

A `Snapshot` comes in. `zones.py` groups the sections and fits each group, `cases.py` writes a group's ground
as case files, and `ahead.py` advises on the stretch ahead of each face. `rows.py` gives all of it to scripts.
A zone is fitted when it is asked for, and again only after one of its sections has changed.
"""
