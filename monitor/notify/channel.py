"""Send one message through Apprise, and know whether it really arrived.

No error text here comes from Apprise or from the server, because either may repeat a secret from the URL.
"""

import logging
import tempfile
from contextvars import ContextVar
from functools import cache, wraps
from pathlib import Path
from typing import Any

import apprise
import requests

from monitor.terms import Level

_TYPES = {Level.ALARM: apprise.NotifyType.FAILURE, Level.WARNING: apprise.NotifyType.WARNING}
_faults: ContextVar[list[str]] = ContextVar("faults")


class DeliveryError(Exception):
    pass


def is_valid(url: str) -> bool:
    _prepare()
    return bool(apprise.Apprise().add(url))


def takes_files(url: str) -> bool:
    return url.lower().startswith("mailto")


def send(url: str, level: Level, title: str, body: str, attachment: tuple[str, bytes] | None = None) -> None:
    _prepare()
    channel, faults = (
        apprise.Apprise(asset=apprise.AppriseAsset(async_mode=False, app_id="tunnel-monitor")),
        list[str](),
    )
    if not channel.add(url):
        raise DeliveryError("Apprise does not accept its URL")
    token = _faults.set(faults)
    try:
        with tempfile.TemporaryDirectory() as folder:
            path = None
            if attachment:
                (path := Path(folder, attachment[0])).write_bytes(attachment[1])
            kind = _TYPES.get(level, apprise.NotifyType.INFO)
            sent = channel.notify(
                body, " ".join(title.split()), kind, body_format="text", attach=path and str(path)
            )
    finally:
        _faults.reset(token)
    if not sent or any(fault.startswith("the service") for fault in faults):
        raise DeliveryError(faults[-1] if faults else "the server refused it, or could not be reached")


@cache
def _prepare() -> None:
    """Apprise's WeCom and DingTalk plugins take any HTTP 200 for success, and show nobody the answer.

    So we look at the answers that `requests` gets while `send` is running.
    """
    for name in ("apprise", "urllib3.connectionpool"):  # both log parts of the URL
        logging.getLogger(name).disabled = True
    original = requests.Session.send

    @wraps(original)
    def watched(*arguments: Any, **options: Any) -> requests.Response:
        faults = _faults.get(None)
        if faults is None:
            return original(*arguments, **options)
        try:
            response = original(*arguments, **options)
        except requests.RequestException as error:
            faults.append(
                "it timed out" if isinstance(error, requests.Timeout) else "the server could not be reached"
            )
            raise
        faults += filter(None, [_fault(response)])
        return response

    requests.Session.send = watched  # type: ignore[method-assign]


def _fault(response: requests.Response) -> str | None:
    if not response.ok:
        return f"HTTP {response.status_code}"
    try:
        answer = response.json()
    except ValueError:
        return None
    if not isinstance(answer, dict):
        return None
    code = answer.get("errcode") or (answer.get("code") if "msg" in answer else 0)
    if str(code).lstrip("-").isdigit() and int(str(code)) not in (0, 200):
        return f"the service answered with error code {int(str(code))}"
    return (
        "the service answered with an error"
        if answer.get("ok") is False or answer.get("success") is False
        else None
    )
