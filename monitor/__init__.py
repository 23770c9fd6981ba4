"""Tunnel deformation monitoring. The public API is what `__all__` names; see docs/python.md.

Readings flow through the packages in this order, and docs/development.md maps them:

    ingest -> store -> measurements -> back_analysis -> assessment -> alerts -> notify, reports, web

Start with project/cycle/run.py, which takes them through that path once.
"""

from typing import TYPE_CHECKING, Any

from monitor.errors import InputError, MonitorError

if TYPE_CHECKING:
    from monitor.api import Project

__all__ = ["InputError", "MonitorError", "Project"]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that `monitor --help` needs no numerical library.
    if name == "Project":
        from monitor.api import Project

        return Project
    raise AttributeError(f"module 'monitor' has no attribute {name!r}")
