"""What a request works on."""

from flask import current_app, g

from monitor.project.workspace import Workspace
from monitor.reports.voice import Voice


def workspace() -> Workspace:
    """The service's, so that a bad edit of site.toml does not take the page down."""
    return current_app.config["WORKSPACE"]()


def voice() -> Voice:
    return Voice(workspace().site.language, workspace().zone)


def who(typed: str | None) -> str:
    """The account; or, where there is no sign-in, the name that the person gave."""
    return g.account.name if g.account else (typed or "").strip()[:200]
