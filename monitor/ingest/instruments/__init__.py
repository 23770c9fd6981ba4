"""Files that instruments, loggers and their programs write come in. There is a module a format.

A survey instrument's format (gsi.py, m5.py) yields sights, which sights.py turns into readings. An export
(toa5.py, natm_export.py) yields a sheet and a profile, which are then read as any table is.
Start with ingest/format_contract.py.
"""
