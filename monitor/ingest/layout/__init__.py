"""A sheet comes in, and tables go out in which every column has a role or a question.

tables.py finds the tables. roles.py lists the steps that choose the role of each column, and explaining.py
accounts for the columns that are left over.
"""
