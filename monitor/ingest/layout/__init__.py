"""A sheet comes in, and tables go out in which every column has a role or a question.

    tables.py          finds the tables in a sheet
    roles/choose.py    chooses the role of each column; start here
    blocks.py          sorts the columns by the point that they are of
    unread_columns.py  explains each column that was not read, or asks about it

columns.py defines a Column and lists the roles. The evidence for a role is a table's first rows (sample.py),
the shape of a column's numbers (shapes.py), and the formulas that link columns (relations.py).
"""
