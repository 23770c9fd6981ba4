"""Bytes come in, and checked readings go out, with the outcome of every sheet and column.

Nothing here touches the database. Start with `read_file` in reading.py, which runs these stages in order:

    containers   bytes -> Sheet, a grid of cells
    layout       Sheet -> Table, in which each Column has a role or a question
    reduction    Table -> readings in mm, positive closing

`cells` reads one number, date, heading or note for them. A survey instrument's file goes through
`instruments` instead. The result is a Batch (batch.py), and whatever it tells a person is a Phrase.

    Where a column's role is chosen     `choose_roles` in layout/roles/choose.py
    The words that a heading may have   cells/heading_words.py
    How to add a file format            formats.py
"""
