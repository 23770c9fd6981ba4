"""Reports: a snapshot of the project goes in, and a daily, weekly, monthly or final report comes out.

Start at `outlines.py`, which lists the chapters of each kind of report. `writing.py` turns a request into a
`Scope`, asks each chapter for its blocks, and hands the `Document` to one of the `formats`. `issuing.py`
numbers a report and keeps it. `content` and `charts` hold the parts that the chapters and the web pages use.
"""
