"""One cell or one line of text comes in, and what it says goes out: a number, a date, a heading or a note.

Nothing here looks at a whole table. Start with sheet.py, the grid that every later stage works on.
headings.py reads a column's heading, with the words in heading_words.py and kind_words.py.
"""
