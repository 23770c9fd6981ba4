"""Change a project's settings: check an edit, preview its effect on the levels, save it and log it.

Edits of single tables come in, from the Settings page, a renaming or a confirmed file layout. A rewritten
site.toml and entries in the audit log go out. Start at `site_file.py`, through which every change is written.
What site.toml may say is defined in `monitor.settings`.
"""
