"""Subclasses of the Apprise plugins that take any HTTP 200 for success, although it may hold a refusal.

Apprise shows nobody a service's response. These subclasses read it through a response hook of `requests`.
The general webhooks accept the hook as their authentication. The others have no such place, so they post for
themselves, and a test holds their requests equal to those of Apprise. Feishu and Lark need no subclass,
because Apprise reads their responses.
"""

import copy
import json
from collections.abc import Callable
from contextlib import suppress
from http import HTTPStatus
from typing import Any, Self

import requests
from apprise import NotifyBase, NotifyFormat
from requests.auth import AuthBase, HTTPBasicAuth
from requests.utils import get_netrc_auth

from monitor.notify.faults import WXPUSHER_SUCCESS, DeliveryFault, fault_in_response

ROBOT_GAP_S = 3  # the robots of WeCom and DingTalk take 20 messages a minute
_WXPUSHER_CONTENT_TYPES = {NotifyFormat.TEXT: 1, NotifyFormat.HTML: 2, NotifyFormat.MARKDOWN: 3}


class _ResponseCheck(AuthBase):
    """Adds the fault in a request's final response to a list, and gives any Basic authentication."""

    def __init__(self, faults: list[DeliveryFault], credentials: tuple[str, str] | None = None) -> None:
        self._faults, self._credentials = faults, credentials

    def __call__(self, request: requests.PreparedRequest) -> requests.PreparedRequest:
        def check(response: requests.Response, **_options: Any) -> None:
            if not response.is_redirect and (fault := fault_in_response(response, request)):
                self._faults.append(fault)

        request.register_hook("response", check)
        # `requests` consults .netrc only for a request with no `auth`.
        credentials = self._credentials or get_netrc_auth(str(request.url))
        return HTTPBasicAuth(*credentials)(request) if credentials else request


class CheckedPlugin(NotifyBase):
    """A plugin that reports the faults in its responses.

    Each class below is mixed into an Apprise plugin, and annotates what it uses of that plugin.
    """

    _faults: list[DeliveryFault]

    def reporting_to(self, faults: list[DeliveryFault]) -> Self:
        """Return a copy for one message, which adds its faults to this list. Threads share the original."""
        plugin = copy.copy(self)
        plugin._faults = faults
        return plugin

    def _post(self, url: str, **content: Any) -> bool:
        """Post as Apprise's plugins do: log any failure, and return whether it seems a success."""
        try:
            response = requests.post(
                url,
                auth=_ResponseCheck(self._faults),
                verify=self.verify_certificate,
                timeout=self.request_timeout,
                allow_redirects=self.redirects,
                **content,
            )
        except requests.RequestException:
            self.logger.warning("No response.")
            return False
        if not (is_success := self._is_success(response)):
            self.logger.warning("error=%d", response.status_code)
        return is_success

    def _is_success(self, response: requests.Response) -> bool:
        return response.status_code == HTTPStatus.OK

    def _post_json(self, url: str, payload: dict[str, Any], **options: Any) -> bool:
        headers = {"User-Agent": self.app_id, "Content-Type": "application/json; charset=utf-8"}
        return self._post(url, data=json.dumps(payload).encode(), headers=headers, **options)

    def _post_form(self, url: str, fields: dict[str, Any]) -> bool:
        return self._post(url, data=fields, headers={"User-Agent": self.app_id})


class _GeneralWebhook(CheckedPlugin):
    """A plugin that hands `request_auth` to `requests` as it is."""

    @property
    def request_auth(self) -> Any:
        return _ResponseCheck(self._faults, super().request_auth)


class _WeCom(CheckedPlugin):
    api_url: str
    request_rate_per_sec = ROBOT_GAP_S  # despite its name, Apprise means the seconds between two requests

    def send(self, body: str, *_arguments: Any, **_options: Any) -> bool:
        return self._post_json(self.api_url, {"msgtype": "text", "text": {"content": body}})


class _DingTalk(CheckedPlugin):
    notify_url: str
    token: str
    secret: str | None
    targets: list[str]
    get_signature: Callable[[], tuple[str, str]]
    request_rate_per_sec = ROBOT_GAP_S

    def send(self, body: str, title: str = "", *_arguments: Any, **options: Any) -> bool:
        if options.get("body_format") == NotifyFormat.MARKDOWN:
            content = {"msgtype": "markdown", "markdown": {"title": title, "text": f"# {title}\n{body}"}}
        else:
            content = {"msgtype": "text", "text": {"content": f"{title}\r\n{body}" if title else body}}
        mentions = {"at": {"atMobiles": self.targets, "isAtAll": False}}
        signature = dict(zip(("timestamp", "sign"), self.get_signature(), strict=True)) if self.secret else {}
        return self._post_json(self.notify_url.format(token=self.token), content | mentions, params=signature)


class _Qq(CheckedPlugin):
    webhook_url: str

    def send(self, body: str, title: str = "", *_arguments: Any, **_options: Any) -> bool:
        return self._post_form(self.webhook_url, {"msg": f"{title}\n{body}" if title else body})


class _SpugPush(CheckedPlugin):
    webhook_url: str

    def send(self, body: str, title: str = "", *_arguments: Any, **_options: Any) -> bool:
        return self._post_json(self.webhook_url, {"title": title or body, "content": body})


class _Vonage(CheckedPlugin):
    notify_url: str
    apikey: str
    secret: str
    ttl: int
    source: str
    targets: list[str]
    invalid_targets: list[str]

    def send(self, body: str, *_arguments: Any, **_options: Any) -> bool:
        if self.invalid_targets and not self.targets:
            return False
        fields = {"api_key": self.apikey, "api_secret": self.secret, "ttl": self.ttl, "from": self.source}
        (number,) = self.targets or [self.source]  # `channel` makes a plugin for each number
        return self._post_form(self.notify_url, fields | {"text": body, "to": number})


class _WxPusher(CheckedPlugin):
    notify_url: str
    token: str
    parse_url: Any

    def send(self, body: str, title: str = "", *_arguments: Any, **_options: Any) -> bool:
        targets = self.parse_url(self.url())["targets"]  # it keeps its own lists private
        payload = {
            "appToken": self.token,
            "content": body,
            "summary": title,
            "contentType": _WXPUSHER_CONTENT_TYPES[self.notify_format],
            "topicIds": [int(target) for target in targets if target.isdecimal()],
            "uids": [target for target in targets if target.upper().startswith("UID_")],
            "url": None,
        }
        return bool(payload["topicIds"] or payload["uids"]) and self._post_json(self.notify_url, payload)

    def _is_success(self, response: requests.Response) -> bool:
        with suppress(ValueError, AttributeError):  # it is no JSON object
            return super()._is_success(response) and response.json().get("code") == WXPUSHER_SUCCESS
        return False


# By the name of Apprise's plugin. None is imported, so that a release which drops one stops no other.
_OVERRIDES: dict[str, type[CheckedPlugin]] = {
    "NotifyJSON": _GeneralWebhook,
    "NotifyForm": _GeneralWebhook,
    "NotifyXML": _GeneralWebhook,
    "NotifyWeComBot": _WeCom,
    "NotifyDingTalk": _DingTalk,
    "NotifyQQ": _Qq,
    "NotifySpugpush": _SpugPush,
    "NotifyVonage": _Vonage,
    "NotifyWxPusher": _WxPusher,
}


def checked_subclass(plugin_class: type[NotifyBase]) -> type[CheckedPlugin] | None:
    """Return a subclass of an Apprise plugin that reads its responses, or None if we have none for it."""
    overrides = _OVERRIDES.get(plugin_class.__name__)
    return type(plugin_class.__name__, (overrides, plugin_class), {}) if overrides else None
