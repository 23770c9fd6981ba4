"""Bytes come in, and checked readings go out, with an account of every sheet and column.

Nothing here touches the database. Start with reading.py, which runs these stages in order:

    containers   bytes -> Sheet
    layout       Sheet -> Table, in which each Column has a role or a question
    reduction    Table -> readings in mm, and the account of its columns

An instrument's file goes through `instruments` instead of some of them. The result is a Batch.
Whatever it tells a person is a Phrase; wording.py has the parts that many of those share.
"""
