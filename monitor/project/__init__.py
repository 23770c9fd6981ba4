"""The operations on a project, which the command line, the web page and the Python API all call.

A `Workspace` and a request come in. Stored changes, or records to show, go out. This is the only package that
joins the database to the importer, the analysis and the alerts. Start with workspace.py, then cycle/run.py.

- `cycle` runs the inbox, the analysis and the alerts, and takes people's responses to alerts.
- `importing` checks a file's readings against the stored ones, and stores them.
- `editing` types readings and corrects the record, and `renaming` renames and merges.
- `status` reads results and logs, and changes nothing.
- `advice` answers the support meeting: the ground, the shotcrete, the limits and the stretch ahead.
- `validation` runs the analysis on past clocks: the backtest and the replay.
- `configuration` edits site.toml, previews an edit and logs it.
- `admin` keeps accounts, backups and issued reports.
"""

from collections.abc import Callable

from monitor.phrases import Phrase

# Called with what is being done, how much is done, and how much there is.
Progress = Callable[[str | Phrase, int, int], None]


def ignore_progress(_what: str | Phrase, _done: int, _total: int) -> None:
    """Ignore progress. It is the default where a `Progress` is taken."""
    pass
