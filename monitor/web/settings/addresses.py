"""The boxes that hold secrets: a recipient's address, made into an Apprise URL, and the heartbeat.

No error here repeats what was typed.
"""

import re
from collections.abc import Callable, Mapping
from typing import Any
from urllib.parse import parse_qsl, quote, urlencode

from monitor.chainage import tidy
from monitor.errors import InputError
from monitor.phrases import Phrase, say
from monitor.settings.site import Recipient
from monitor.web.settings.boxes import Box

Typed = Mapping[str, str]

WAYS = {
    "email": say("E-mail"),
    "wecom": say("WeCom robot"),
    "dingtalk": say("DingTalk robot"),
    "other": say("Other address"),
}
_SCHEMES = {"mailto": "email", "mailtos": "email", "wecombot": "wecom", "dingtalk": "dingtalk"}
_TLS_FROM_THE_START = (465, 994)  # other ports begin in plain text, and then switch


def kind_of(recipient: Mapping[str, Any]) -> Phrase:
    """Return all that a page may say of a stored address."""
    if not recipient.get("url"):
        return say("Address kept outside the settings")
    return WAYS[_SCHEMES.get(recipient["url"].partition("://")[0].lower(), "other")]


def changed(recipient: Mapping[str, Any], typed: Typed) -> dict[str, str | None]:
    """Return the keys for a newly typed address. With its boxes blank, the stored one is kept."""
    way = typed.get("way", "")
    build, boxes = _BUILDERS.get(way, (None, ()))
    if not build or not any(typed.get(box, "").strip() for box in boxes):
        if recipient:
            return {}
        raise InputError(say("Choose how the messages are sent, and give the address."))
    url = build(typed, recipient.get("url") or "")
    from monitor.notify import channel  # Apprise is slow to import

    if any(one.unusable for one in channel.addresses(Recipient(name=way, url=url))):
        raise InputError(say("This address cannot be used. Check it, and type it again."))
    return {"url": url, "url_env": None}


def heartbeat(box: Box, typed: Typed) -> dict[str, str | None]:
    """Return the heartbeat's key if it changes. A blank box keeps the stored address."""
    if not (url := typed.get(box.key, "").strip()):
        return {box.key: None} if typed.get(f"remove_{box.key}") else {}
    if not re.fullmatch(r"https?://[!-~]+", url):
        raise box.refusal(say("This must be a web address that starts with http:// or https://."))
    return {box.key: url}


def _email(typed: Typed, stored_url: str) -> str:
    server, port, user, to = (tidy(typed.get(f"mail_{box}", "")) for box in ("server", "port", "user", "to"))
    mailboxes = [one for one in re.split(r"[\s,;、]+", to) if one]
    if not re.fullmatch(r"[\w.-]+", server, re.ASCII):
        raise InputError(say("Give the mail server's name, such as smtp.example.com."))
    if not re.fullmatch(r"[0-9]{1,5}", port := port or "465") or not 0 < int(port) < 65_536:
        raise InputError(say("Give the mail server's port, such as 465 or 587."))
    if not mailboxes or not all(re.fullmatch(r"[^@]+@[^@]+", one) for one in mailboxes):
        raise InputError(say("Give the e-mail address to send to, such as name@example.com."))
    mode = (
        "insecure" if typed.get("mail_plain") else "ssl" if int(port) in _TLS_FROM_THE_START else "starttls"
    )
    query = {
        "smtp": server,
        "mode": mode,
        "from": user if "@" in user else mailboxes[0],
        "to": ",".join(mailboxes),
    }
    # Apprise decodes a password twice, which would change one that looks like an escape.
    password = re.sub("%(?=[0-9A-Fa-f]{2})", "%25", typed.get("mail_password", ""))
    if user and not password:
        # The stored password goes only to the server and the user that it was given for.
        stored = dict(parse_qsl(stored_url.partition("?")[2]))
        if all(stored.get(key) == value for key, value in (("smtp", server), ("user", user), ("mode", mode))):
            password = stored.get("pass", "")
    if bool(user) != bool(password):
        raise InputError(say("Give both the mail user and the password, or neither."))
    query |= {"user": user, "pass": password} if user else {}
    scheme = "mailto" if mode == "insecure" else "mailtos"
    return f"{scheme}://{server}:{int(port)}?{urlencode(query, quote_via=quote)}"


def _wecom(typed: Typed, _stored_url: str) -> str:
    return f"wecombot://{_robot_key(typed.get('wecom_webhook', ''), 'key')}"


def _dingtalk(typed: Typed, stored_url: str) -> str:
    """Either box may be blank for a stored robot. Another robot does not inherit the secret."""
    stored = re.fullmatch(r"dingtalk://(?:(\w+)@)?(\w+)/?", stored_url)
    webhook, secret = (typed.get(f"dingtalk_{box}", "").strip() for box in ("webhook", "secret"))
    token = stored[2] if stored and not webhook else _robot_key(webhook, "access_token")
    secret = secret or (stored[1] if stored and stored[2] == token else "")
    return f"dingtalk://{quote(secret, safe='')}@{token}" if secret else f"dingtalk://{token}"


def _robot_key(webhook: str, parameter: str) -> str:
    if found := re.fullmatch(
        rf"(?:https://\S+[?&]{parameter}=)?([\w-]{{8,}})(?:&\S*)?", webhook.strip(), re.ASCII
    ):
        return found[1]
    raise InputError(say("Paste the robot's whole webhook address, as the group's settings show it."))


def _other(typed: Typed, _stored_url: str) -> str:
    return "".join(filter(str.isprintable, typed["other_url"].strip()))


_BUILDERS: dict[str, tuple[Callable[[Typed, str], str], tuple[str, ...]]] = {
    "email": (_email, ("mail_server", "mail_port", "mail_user", "mail_password", "mail_to")),
    "wecom": (_wecom, ("wecom_webhook",)),
    "dingtalk": (_dingtalk, ("dingtalk_webhook", "dingtalk_secret")),
    "other": (_other, ("other_url",)),
}
