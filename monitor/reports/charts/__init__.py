"""Charts, in one style that survives grey print and colour blindness. Results go in, and pictures come out.

A chart fills a `Plot` (`plot.py`) for each of its panels, and gives them to `draw` (`canvas.py`).
`backtest.py` is the shortest example. `style.py`, `ticks.py` and `text.py` serve them all.
"""
