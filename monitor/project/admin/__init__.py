"""Look after a project: its accounts, its backups, its issued reports, and their logo and Word template.

A workspace and a request from a command or a page come in. Changed rows or files go out, with an entry in the
audit log. The modules do not depend on each other, so start at the one that is named for the job.
"""
