"""A table comes in, and readings in mm, positive closing, go out. To reduce is the surveyor's word for this.

Start with table.py, and then measurements.py, which reads each point in these steps:

    point_values.py      its numbers as the sheet has them
    point_identity.py    its name and its kind
    amounts.py           the numbers in mm, by units_and_signs.py

They get the rows' times and sections from a BlockReader (block_reader.py, which builds on time_reader.py and
row_reader.py). targets.py reduces coordinates, and logs.py reads the face log and the event log.
plausibility.py has the checks that every reading must pass before it is stored.
"""
