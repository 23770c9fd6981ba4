"""Why a message was not delivered, from a service's HTTP response or from Apprise's log.

Only numbers are taken from either, never text, since the text may repeat a secret from the URL.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from http import HTTPStatus
from typing import Any

import requests

from monitor.phrases import Phrase, say, verbatim

SUCCESS_CODES = (0, 200)  # in the JSON of a response
WXPUSHER_SUCCESS = 1000
DEFAULT_PAUSE_S = 60  # after HTTP 429, where no time is named; the chat robots count messages by the minute
LONGEST_PAUSE_S = 900  # whatever a service asks for, an alarm must not wait longer

_REDIRECTED = say("it was redirected to another page, perhaps a sign-in")
# How Apprise's plugins log an HTTP status, and how Feishu's and Lark's log a refusal.
_LOGGED_STATUS = re.compile(r"(?:\berror=|\bfailed: |, code=)([345]\d\d)\b")
_LOGGED_REFUSAL = re.compile(r"rejected our notification: code=(-?\d+)")


@dataclass(frozen=True)
class DeliveryFault:
    """Why a message was not delivered."""

    cause: Phrase
    server_responded: bool = True  # False: it timed out, or the server could not be reached
    overrules_success: bool = False  # Apprise takes this response for success
    pause_s: int = 0  # the service has asked for no message for this long


def fault_in_response(
    response: requests.Response, first_request: requests.PreparedRequest
) -> DeliveryFault | None:
    """Return the fault in a service's final response, or None if it accepted the message."""
    if not response.ok:
        return _status_fault(response.status_code, response.headers.get("Retry-After", ""))
    # A redirect that keeps the method, to something other than a web page, has only moved the service.
    if response.request is not first_request and (
        response.request.method != first_request.method or "html" in response.headers.get("Content-Type", "")
    ):
        return DeliveryFault(_REDIRECTED, overrules_success=True)
    try:
        content = response.json()
    except ValueError:
        return None
    cause = _refusal(content) if isinstance(content, dict) else None
    return DeliveryFault(cause, overrules_success=True) if cause else None


def fault_in_log(line: str, error: BaseException | None) -> DeliveryFault | None:
    """Return the fault that a plugin's log line names, if any. `error` is what the plugin was handling."""
    if isinstance(error, requests.Timeout):
        return DeliveryFault(say("it timed out"), server_responded=False)
    if isinstance(error, requests.RequestException) and not isinstance(error, requests.JSONDecodeError):
        return DeliveryFault(say("the server could not be reached"), server_responded=False)
    if refusal := _LOGGED_REFUSAL.search(line):
        return DeliveryFault(_error_code(int(refusal[1])))
    if status := _LOGGED_STATUS.search(line):
        return _status_fault(int(status[1]))
    return None


def _status_fault(status: int, retry_after: str = "") -> DeliveryFault:
    """Return the fault for an HTTP status from 300 up. `retry_after` is that header's value."""
    if status == HTTPStatus.TOO_MANY_REQUESTS:
        pause_s = int(retry_after) if retry_after.strip().isdecimal() else DEFAULT_PAUSE_S
        return DeliveryFault(say("HTTP 429, too many messages"), pause_s=min(pause_s, LONGEST_PAUSE_S))
    return DeliveryFault(_REDIRECTED if status < HTTPStatus.BAD_REQUEST else verbatim(f"HTTP {status}"))


def _refusal(content: dict[str, Any]) -> Phrase | None:
    """Return the refusal in the JSON of an HTTP 200, if there is one."""
    for code in map(str, _result_codes(content)):
        if code.removeprefix("-").isdecimal() and int(code) not in SUCCESS_CODES:
            return _error_code(int(code))
    is_refused = content.get("ok") is False or content.get("success") is False
    return say("the service answered with an error") if is_refused else None


def _result_codes(content: dict[str, Any]) -> Iterator[object]:
    """Yield whatever stands where the known services put a result code."""
    yield content.get("errcode")  # WeCom and DingTalk
    if "msg" in content and content.get("code") != WXPUSHER_SUCCESS:  # Feishu, WxPusher and their like
        yield content.get("code")
    if "message-count" in content:  # Vonage, for each part of a text message
        yield from (part.get("status") for part in _objects_in(content.get("messages")))
    for person in _objects_in(content.get("data")):  # WxPusher, for each person
        if "uid" in person and person.get("code") != WXPUSHER_SUCCESS:
            yield person.get("code")


def _objects_in(value: object) -> list[dict[str, Any]]:
    return [item for item in value if isinstance(item, dict)] if isinstance(value, list) else []


def _error_code(code: int) -> Phrase:
    return say("the service answered with error code {code}", code=code)
