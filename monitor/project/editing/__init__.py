"""Changes to the data by hand. Each is logged with who made it and why, and each can be taken back.

What a person typed or chose comes in, from the command line or the page. Out go an `ImportSummary` or
sentences that say what the change did to the totals. Whatever is typed is stored as an import of its own, and
so passes the same checks as a file.

Start with readings.py, for one reading, and day_sheet.py, for a round of them. events.py and closing.py add
events. exclusions.py, undoing.py and dismissing.py take readings, imports and held rows out of use.
"""
