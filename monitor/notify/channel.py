"""Split a recipient's URL into its single addresses, and send to each through Apprise.

No error text here comes from Apprise or from the server, because either may repeat a secret from the URL.
"""

import copy
import hashlib
import logging
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import apprise
from apprise.plugins import url_to_dict
from apprise.utils.parse import parse_urls

from monitor.errors import InputError
from monitor.notify.faults import DeliveryFault, fault_in_log
from monitor.notify.messages import Attachment
from monitor.notify.webhooks import CheckedPlugin, checked_subclass
from monitor.phrases import Phrase, say
from monitor.settings.site import Recipient
from monitor.terms import Level

# Apprise's own 4 s is too short for an SMS gateway, which would then send each message twice.
TIMEOUT_S = 30.0
_UNUSABLE_KEY = "unusable"
_TARGET_LISTS = ("targets", "channels", "topics")  # where the plugins keep their destinations
_NOTIFY_TYPES = {Level.ALARM: apprise.NotifyType.FAILURE, Level.WARNING: apprise.NotifyType.WARNING}
_ASSET = apprise.AppriseAsset(async_mode=False, app_id="tunnel-monitor")
_splitting = threading.Lock()

# Apprise and urllib3 both log parts of the URL. So their loggers are off.
for _name in ("apprise", "urllib3.connectionpool"):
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
    unusable_reason: Phrase | None = None  # why nothing can be sent to it

    @property
    def takes_files(self) -> bool:
        """Whether attachments are sent to it, as they are only to a mailbox."""
        return type(self.plugin).__name__ == "NotifyEmail"

    def send(
        self, level: Level, title: str, body: str, attachment: Attachment | None = None
    ) -> DeliveryFault | None:
        """Send one message. Return None only if the service accepted it."""
        if self.unusable_reason:
            return DeliveryFault(self.unusable_reason)
        assert self.rate_limit is not None
        self.rate_limit.wait()
        response_faults: list[DeliveryFault] = []
        logged_faults: list[DeliveryFault] = []

        def read_log(entry: apprise.NotifyLogEntry, _plugin: object) -> None:
            # Apprise calls this as the plugin logs, so an exception that it has caught is still current.
            if fault := fault_in_log(entry.message, sys.exception()):
                logged_faults.append(fault)

        plugin = self.plugin
        if isinstance(plugin, CheckedPlugin):
            plugin = plugin.reporting_to(response_faults)
        try:
            with _as_file(attachment) as path:
                result = apprise.Apprise(plugin, asset=_ASSET).notify(
                    body,
                    " ".join(title.split()),
                    _NOTIFY_TYPES.get(level, apprise.NotifyType.INFO),
                    body_format="text",
                    attach=path,
                    log_callback=read_log,
                )
        except Exception as error:  # only its type is shown: its text may hold the URL
            return DeliveryFault(say("sending failed ({kind})", kind=type(error).__name__))
        if result:
            return next((fault for fault in response_faults if fault.overrules_success), None)
        faults = response_faults or logged_faults  # a response says more than the log line about it
        return faults[-1] if faults else DeliveryFault(say("the server refused it, or could not be reached"))


@contextmanager
def _as_file(attachment: Attachment | None) -> Iterator[str | None]:
    """Yield the path of a temporary file that holds an attachment, if there is one."""
    if attachment is None:
        yield None
        return
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, attachment.file_name)
        path.write_bytes(attachment.content)
        yield str(path)


def recipient_addresses(recipient: Recipient) -> list[Address]:
    """Return each address of a recipient. One that cannot be used is returned too, and always fails."""
    try:
        with _splitting:
            return _split(recipient.address())
    except InputError:
        cause = say("the environment variable {name} is not set", name=str(recipient.url_env))
    except Exception as error:  # one recipient's URL must not stop the messages to the others
        cause = say("its URL could not be read ({kind})", kind=type(error).__name__)
    return [Address(_UNUSABLE_KEY, unusable_reason=cause)]


@cache  # so that rate limits hold from one message to the next
def _split(urls: str) -> list[Address]:
    """Return the addresses in a text of one or more URLs, each of which may name several."""
    by_key: dict[str, Address] = {}
    is_valid = True
    for url in parse_urls(urls):
        plugin = _load_plugin(url)
        if plugin is None or getattr(plugin, "invalid_targets", None):
            is_valid = False
        if plugin is None:
            continue
        rate_limit = _RateLimit(plugin.request_rate_per_sec)
        with suppress(AttributeError):  # a few plugins work their rate out, and keep their own spacing too
            plugin.request_rate_per_sec = 0
        for identity, single in _for_each_target(plugin).items():
            _expose_failures(single)
            key = hashlib.sha256(identity.encode()).hexdigest()[:16]
            by_key[key] = Address(key, single, rate_limit)
    if not (is_valid and by_key):
        by_key[_UNUSABLE_KEY] = Address(_UNUSABLE_KEY, unusable_reason=say("Apprise does not accept its URL"))
    return list(by_key.values())


def _expose_failures(plugin: Any) -> None:
    """Set up one address's plugin so that no failure passes for success, whatever its URL asks."""
    plugin.optional = False  # Apprise reports success for an optional service that has failed
    if not isinstance(plugin, CheckedPlugin):
        plugin.redirects = False  # its response is not read, so a sign-in page would look like the service
    # This logger has no parent, so its lines reach only `Address.send`. Apprise adds a handler to it for each
    # message, which is not safe on a logger that several threads share.
    plugin.logger = logging.Logger("plugin", logging.WARNING)
    plugin.logger.addHandler(logging.NullHandler())


def _load_plugin(url: str) -> Any:
    """Return the plugin for one URL, with our timeouts, or None if Apprise does not accept it."""
    plugin: Any = apprise.Apprise.instantiate(url, asset=_ASSET)
    if plugin is None:
        return None
    if subclass := checked_subclass(type(plugin)):
        plugin = subclass(**url_to_dict(url) | {"asset": _ASSET})
    if "rto=" not in url:
        plugin.socket_read_timeout = TIMEOUT_S
    if "cto=" not in url:
        plugin.socket_connect_timeout = TIMEOUT_S
    return plugin


def _for_each_target(plugin: Any) -> dict[str, Any]:
    """Return a copy of a plugin for each of its destinations, by a text that identifies it."""
    attribute = next(
        (name for name in _TARGET_LISTS if isinstance(vars(plugin).get(name), list | set | tuple)), None
    )
    # DingTalk's targets are the people mentioned in one post.
    if attribute is None or not getattr(plugin, attribute) or type(plugin).__name__ == "NotifyDingTalk":
        return {plugin.url(): plugin}
    targets, copies = getattr(plugin, attribute), {}
    for target in targets:
        copies[f"{plugin.url_id()} {target}"] = single = copy.copy(plugin)
        setattr(single, attribute, type(targets)([target]))
    return copies
