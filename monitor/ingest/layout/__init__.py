"""A sheet comes in, and tables go out in which every column has a role or a question.

tables.py finds the tables, and roles.py chooses the role of each column.
"""
