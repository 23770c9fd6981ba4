"""Splits a recipient's URL into its single addresses, and sends to each through Apprise.

No error text here comes from Apprise or from the server, because either may repeat a secret from the URL.
"""

import copy
import hashlib
import logging
import tempfile
import threading
import time
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import apprise

from monitor.errors import InputError
from monitor.notify.answers import Fault, faults_in_answers
from monitor.phrases import Phrase, say
from monitor.settings.site import Recipient
from monitor.terms import Level

# Apprise's own 4 s is too short for an SMS gateway, which would then send each message twice.
TIMEOUT_S = 30.0
LEAST_GAP_S = {"NotifyWeComBot": 3.0, "NotifyDingTalk": 3.0}  # their robots take 20 messages a minute
_TARGET_LISTS = ("targets", "channels", "topics")  # where the plugins keep their destinations
_ONE_POST = ("NotifyDingTalk",)  # its targets are the people mentioned in one post
_TYPES = {Level.ALARM: apprise.NotifyType.FAILURE, Level.WARNING: apprise.NotifyType.WARNING}
_ASSET = apprise.AppriseAsset(async_mode=False, app_id="tunnel-monitor")
_splitting = threading.Lock()

for _name in ("apprise", "urllib3.connectionpool"):  # both log parts of the URL
    logging.getLogger(_name).disabled = True


class _RateLimit:
    """Spaces the messages to one service. Apprise's own way would sleep off a clock that is set back."""

    def __init__(self, gap_s: float) -> None:
        self._gap_s, self._free_s, self._lock = gap_s, 0.0, threading.Lock()

    def wait(self) -> None:
        """Return when it is this message's turn."""
        with self._lock:
            time.sleep(max(self._free_s - time.monotonic(), 0))
            self._free_s = time.monotonic() + self._gap_s


@dataclass(frozen=True)
class Address:
    """One mailbox, telephone or chat."""

    key: str  # a digest that stays the same when the recipient's other addresses change
    plugin: Any = None
    rate_limit: _RateLimit | None = None
    unusable: Phrase | None = None  # why nothing can be sent to it

    @property
    def takes_files(self) -> bool:
        """Whether it is a mailbox."""
        return type(self.plugin).__name__ == "NotifyEmail"

    def send(
        self, level: Level, title: str, body: str, attachment: tuple[str, bytes] | None = None
    ) -> Fault | None:
        """Send one message. Return None only if the service accepted it."""
        if self.unusable:
            return Fault(self.unusable)
        assert self.rate_limit is not None
        self.rate_limit.wait()
        try:
            with tempfile.TemporaryDirectory() as folder, faults_in_answers() as faults:
                path = None
                if attachment:
                    (path := Path(folder, attachment[0])).write_bytes(attachment[1])
                kind, title = _TYPES.get(level, apprise.NotifyType.INFO), " ".join(title.split())
                sender = apprise.Apprise(self.plugin, asset=_ASSET)
                sent = sender.notify(body, title, kind, body_format="text", attach=path and str(path))
        except Exception as error:  # only its type is shown: its text may hold the URL
            return Fault(say("sending failed ({kind})", kind=type(error).__name__))
        if sent:
            return next((fault for fault in faults if fault.overrules_success), None)
        return faults[-1] if faults else Fault(say("the server refused it, or could not be reached"))


def addresses(recipient: Recipient) -> list[Address]:
    """Return each address of a recipient. One that cannot be used is returned too, and always fails."""
    try:
        with _splitting:
            return _split(recipient.address())
    except InputError:
        cause = say("the environment variable {name} is not set", name=str(recipient.url_env))
    except Exception as error:  # one recipient's URL must not stop the messages to the others
        cause = say("its URL could not be read ({kind})", kind=type(error).__name__)
    return [Address("unusable", unusable=cause)]


@cache  # so that rate limits hold from one message to the next
def _split(url: str) -> list[Address]:
    services, found = apprise.Apprise(asset=_ASSET), dict[str, Address]()
    is_valid = services.add(url)
    for plugin in services:
        rate_limit = _RateLimit(max(plugin.request_rate_per_sec, LEAST_GAP_S.get(type(plugin).__name__, 0)))
        is_valid = is_valid and not getattr(plugin, "invalid_targets", None)
        with suppress(AttributeError):  # a few plugins work their rate out, and keep their own spacing too
            plugin.request_rate_per_sec = 0
        for option, setting in (("rto=", "socket_read_timeout"), ("cto=", "socket_connect_timeout")):
            if option not in url:
                setattr(plugin, setting, TIMEOUT_S)
        for identity, own in _for_each_target(plugin).items():
            key = hashlib.sha256(identity.encode()).hexdigest()[:16]
            found[key] = Address(key, own, rate_limit)
    if not (is_valid and found):
        found["unusable"] = Address("unusable", unusable=say("Apprise does not accept its URL"))
    return list(found.values())


def _for_each_target(plugin: Any) -> dict[str, Any]:
    """Return a copy of a plugin for each of its destinations, by a text that identifies it."""
    lists = [name for name in _TARGET_LISTS if isinstance(vars(plugin).get(name), list | set | tuple)]
    if not lists or not getattr(plugin, lists[0]) or type(plugin).__name__ in _ONE_POST:
        return {plugin.url(): plugin}
    targets, found = getattr(plugin, lists[0]), {}
    for target in targets:
        found[f"{plugin.url_id()} {target}"] = own = copy.copy(plugin)
        setattr(own, lists[0], type(targets)([target]))
    return found
