"""The translations: a gettext catalogue for each language. docs/development.md says how to add one."""
