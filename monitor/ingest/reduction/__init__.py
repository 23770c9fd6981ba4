"""A table with its roles comes in, and readings in mm, positive closing, go out.

Start with measurements.py.
"""
