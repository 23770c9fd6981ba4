"""What runs unattended: the cycle on a timer, the delivery of messages, and the jobs of the calendar.

In comes a project's folder. Out go sent messages, scheduled reports, backups and the log. A job that fails
raises an alert.

Start with `watch.py`, the service itself. It calls `project.cycle`, `delivery.py` and `calendar.py`, and logs
through `logs.py`. `destinations.py` lists where messages go. `health.py` is `monitor check`, and `demo.py`
makes the sample project.
"""
