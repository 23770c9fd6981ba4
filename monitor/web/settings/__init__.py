"""The Settings pages and the steps of the first start.

A filled-in form comes in, and edits of site.toml go out to `monitor.project.configuration`. The forms are
generated: `form_specs.py` lists the keys of each, `fields.py` chooses a field for a key from its type, and
`forms.py` joins them to the file's present values. Start at `views.py`.
"""
