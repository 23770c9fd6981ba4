"""Try the forecasts and the rules on the site's own record. Nothing is stored or sent.

In comes the tunnel, with all its readings. `backtest.py` gives the forecasts that would have been made on
chosen days, and `replay.py` the alerts and messages that a run after every reading would have made. Both use
the code of an ordinary cycle, on an earlier clock.
"""
