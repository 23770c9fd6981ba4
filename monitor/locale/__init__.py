"""The translations, and the choice of language.

English templates come in from `say(...)` calls, and a gettext catalogue for each language holds their
translations. Start with monitor/phrases.py, which reads the catalogues.
docs/development.md says how to add a language.
"""
