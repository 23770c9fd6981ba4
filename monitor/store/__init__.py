"""The database: its tables, and every query on them. Nothing here analyses a reading or decides a level.

Rows and settings come in from `monitor.project`. Out go series of totals, places, and rows whose columns
tables.py describes. Times are seconds since 1970 in UTC. Movements are in mm, positive closing or settling.

Start with tables.py and database.py. merging.py writes readings, series.py reads them back, and totals.py
turns stored amounts into totals. Each other module holds the queries of one subject.
"""
