"""Compare new rows with the stored record, and hold those that would spoil it.

Placed rows come in, whichever way they arrived, and the rows that may be stored go out. Nothing is held for
being a large movement, because that may be the collapse. `--accept` skips these checks for one import.

Start with readings.py. It runs bad_values.py on single values and conflicts.py on whole series, and both
work on the `PointComparison` of comparison.py. faces.py checks face logs.
"""
