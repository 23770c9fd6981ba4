"""Checks on what an import has just stored. They hold nothing back, and ask a person to look again.

The changed readings and the stored series come in, and sentences go out. Start with checklist.py, which
lists the checks in order. Each is a function of `ChangedReadings`, in the module for what it looks at:
movements.py, new_zeros.py, new_points.py or file_rows.py. new_places.py checks new drives and sections
against the settings.
"""
