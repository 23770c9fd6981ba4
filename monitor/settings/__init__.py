"""The settings of a site: what site.toml may say, and how its text is read and edited.

The text of site.toml comes in, and a checked, immutable `Site` goes out; a mistake raises InputError with a
sentence that names the setting. Start at `site.py`, which has one class for each table. `ground.py`,
`thresholds.py` and `profile.py` have the three large tables. Saving a change is the job of
`monitor.project.configuration`.

A new key needs a field in its table's class, a label in `labels.py`, and a place in a form of
`monitor/web/settings/form_specs.py`. A released key is never renamed.
"""
