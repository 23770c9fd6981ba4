"""Bytes come in, and sheets of cells go out. Nothing here decides what a column means.

Start with workbook.py, or for a text file with decoding.py and then delimited.py.
"""
