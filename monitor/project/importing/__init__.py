"""Every way in leads here: a file, the inbox, HTTP and typing.

Start with files.py. It reads a file, passes its rows through gate.py, stores them, and raises the alerts.
"""
