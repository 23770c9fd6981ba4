"""Every change by hand is signed with a name, and most with a reason."""

from monitor.errors import InputError
from monitor.phrases import say


def require_signature(who: str, why: str | None = None) -> None:
    """Raise InputError if the name is blank. If a reason is passed, it must not be blank either."""
    if why is not None and not (who.strip() and why.strip()):
        raise InputError(say("Give your name and the reason: the change is logged with both."))
    if not who.strip():
        raise InputError(say("Give your name: the change is logged with it."))
