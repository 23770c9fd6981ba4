"""Record a release: a full project that it made, its interface, and what it answered to every call.

At the root of this repository, with the test and postgresql extras installed and pg_dump on the PATH:

    python -m tests.compatibility.recording CHECKOUT postgresql://USER@HOST/postgres

CHECKOUT is the folder of the version to record, such as `.` or one made by `git worktree add`. On the server,
databases are made and dropped again. The result is tests/released/VERSION, which must not exist yet.

If the version has new commands, options, routes or settings, first add calls for them to `command_calls.py`
and `route_calls.py`, and their use to `project.py`. test_recorded_calls.py names whatever is left out.
"""

import os
import sys
import tempfile
import tomllib
from pathlib import Path

import click

from tests.compatibility.releases import RELEASED


@click.command(help=__doc__)
@click.argument("checkout", type=click.Path(exists=True, file_okay=False, resolve_path=True, path_type=Path))
@click.argument("server_url")
def record(checkout, server_url):
    version = tomllib.loads((checkout / "pyproject.toml").read_text(encoding="utf-8"))["project"]["version"]
    if (target := RELEASED / version).exists():
        raise click.ClickException(f"{target} exists, and a recorded release is never changed.")
    os.environ.update(MONITOR_DEBUG="1", MONITOR_ONE_CORE="1", no_proxy="127.0.0.1")
    os.environ.pop("MONITOR_LANGUAGE", None)
    with tempfile.TemporaryDirectory() as scratch:
        # The product asks the installed package for its version, which need not be the checkout's.
        (metadata := Path(scratch, f"tunnel_monitor-{version}.dist-info")).mkdir()
        (metadata / "METADATA").write_text(f"Name: tunnel-monitor\nVersion: {version}\n")
        sys.path[:0] = [str(checkout), scratch]
        import monitor
        from tests.compatibility.recording.saving import save_release

        assert Path(monitor.__file__).is_relative_to(checkout)
        save_release(target, Path(scratch), server_url)
    click.echo(f"Recorded {target}")


if __name__ == "__main__":
    record()
