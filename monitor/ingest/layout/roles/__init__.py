"""A table's area comes in, and its columns go out, each with a role or a doubt.

Start with `choose_roles` in choose.py, which lists every step in order. The other modules hold the steps.
"""
