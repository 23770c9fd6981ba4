"""One cycle of the monitoring: take the inbox, analyse what has changed, update the alerts, queue messages.

In comes a workspace. Out go stored results, alerts and queued messages, and a summary for the user.

Start with `run.py`. It calls `evaluation.py`, which only reads: `loading.py` turns rows into sections, and
`analysis.py` analyses them, with `worker_process.py` on a second core. `announcements.py` then stores the
alerts with their messages. `responses.py` changes alerts between cycles, as an acknowledgement does.
"""
