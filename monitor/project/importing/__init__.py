"""Store readings, face positions and events, however they come: a file, the inbox, HTTP or typing.

A file's bytes or a `Batch` come in. Out go the stored rows, an `ImportSummary`, and an alert for whatever
nobody has seen. What is doubtful is either *held*, and not stored until a person has reviewed it, or
*queried*: stored, with a request to check it.

Start with files.py, which reads a file, and storing.py, which has the transaction. storing_readings.py lists
the steps for readings. `hold_checks` decides what is held, `queries` what is queried, and holding.py keeps
both on record until they are settled. zeros.py explains which zero a number counts from.
"""
