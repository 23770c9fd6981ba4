"""Tells from a service's HTTP answer whether it accepted a message.

Several of Apprise's plugins take any HTTP 200 for success, and show nobody the answer. So the answers that
`requests` gets during a send are read here. No text is taken from them, since it may repeat a secret.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cache, wraps
from typing import Any

import requests

from monitor.phrases import Phrase, say, verbatim

SUCCESS_CODES = (0, 200)
WXPUSHER_SUCCESS = 1000
USUAL_PAUSE_S, LONGEST_PAUSE_S = 60, 900  # after HTTP 429, where the service names no time, and at most


@dataclass(frozen=True)
class Fault:
    """Why a message was not delivered."""

    cause: Phrase
    answered: bool = True  # False: it timed out, or the server could not be reached
    overrules_success: bool = False  # Apprise takes this answer for success
    pause_s: int = 0  # the service has asked for no message for this long


_faults: ContextVar[list[Fault]] = ContextVar("faults")


@contextmanager
def faults_in_answers() -> Iterator[list[Fault]]:
    """Collect the faults in every HTTP answer that this thread gets within the block."""
    _watch_requests()
    token = _faults.set([])
    try:
        yield _faults.get()
    finally:
        _faults.reset(token)


@cache
def _watch_requests() -> None:
    original = requests.Session.send

    @wraps(original)
    def watched(*arguments: Any, **options: Any) -> requests.Response:
        faults = _faults.get(None)
        if faults is None:
            return original(*arguments, **options)
        try:
            response = original(*arguments, **options)
        except requests.RequestException as error:
            cause = (
                say("it timed out")
                if isinstance(error, requests.Timeout)
                else say("the server could not be reached")
            )
            faults.append(Fault(cause, answered=False))
            raise
        faults += filter(None, [_fault(response)])
        return response

    requests.Session.send = watched  # type: ignore[method-assign]


def _fault(response: requests.Response) -> Fault | None:
    if response.status_code == 429:
        asked = response.headers.get("Retry-After", "").strip()
        pause_s = min(int(asked) if asked.isdecimal() else USUAL_PAUSE_S, LONGEST_PAUSE_S)
        return Fault(say("HTTP 429, too many messages"), pause_s=pause_s)
    if not response.ok:
        return Fault(verbatim(f"HTTP {response.status_code}"))
    if response.history and (
        response.request.method != response.history[0].request.method
        or "html" in response.headers.get("Content-Type", "")
    ):
        return Fault(say("it was redirected to another page, perhaps a sign-in"), overrules_success=True)
    try:
        answer = response.json()
    except ValueError:
        return None
    cause = _refusal(answer) if isinstance(answer, dict) else None
    return Fault(cause, overrules_success=True) if cause else None


def _refusal(answer: dict[str, Any]) -> Phrase | None:
    codes = [answer.get("errcode")]  # WeCom and DingTalk
    if "msg" in answer and answer.get("code") != WXPUSHER_SUCCESS:  # Feishu, WxPusher and their like
        codes.append(answer.get("code"))
    for parts in (answer.get("messages"), answer.get("data")):  # Vonage, and WxPusher for each person
        for part in parts if isinstance(parts, list) else ():
            if isinstance(part, dict) and "message-count" in answer:
                codes.append(part.get("status"))
            elif isinstance(part, dict) and "uid" in part and part.get("code") != WXPUSHER_SUCCESS:
                codes.append(part.get("code"))
    for code in codes:
        if str(code).removeprefix("-").isdecimal() and int(str(code)) not in SUCCESS_CODES:
            return say("the service answered with error code {code}", code=int(str(code)))
    refused = answer.get("ok") is False or answer.get("success") is False
    return say("the service answered with an error") if refused else None
