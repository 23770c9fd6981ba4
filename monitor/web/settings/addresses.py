"""The fields that hold secrets: a recipient's address, which becomes an Apprise URL, and the heartbeat.

No error here repeats what was typed.
"""

import re
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple
from urllib.parse import parse_qsl, quote, urlencode

from monitor.chainage import normalise_text
from monitor.errors import InputError
from monitor.phrases import Phrase, say
from monitor.settings.site import Recipient
from monitor.web.settings.fields import SettingField

FormValues = Mapping[str, str]

DEFAULT_MAIL_PORT = 465
IMPLICIT_TLS_PORTS = (465, 994)  # other ports begin in plain text, and then switch with STARTTLS
MAX_PORT = 65_535


class AddressType(NamedTuple):
    """One way to reach a recipient, as the form offers it."""

    label: Phrase
    schemes: tuple[str, ...]  # of its URLs
    field_names: tuple[str, ...]
    build_url: Callable[[FormValues, str], str]  # from the form and the stored URL, which may be ""


def describe_address(recipient: Mapping[str, Any]) -> Phrase:
    """Return the type of a stored address, which is all that a page may say of it."""
    if not recipient.get("url"):
        return say("Address kept outside the settings")
    scheme = recipient["url"].partition("://")[0].lower()
    matching = (address_type for address_type in ADDRESS_TYPES.values() if scheme in address_type.schemes)
    return next(matching, ADDRESS_TYPES["other"]).label


def address_changes(recipient: Mapping[str, Any], typed: FormValues) -> dict[str, str | None]:
    """Return a recipient's keys for a newly typed address. With its fields blank, the stored one is kept."""
    type_name = typed.get("way", "")
    address_type = ADDRESS_TYPES.get(type_name)
    if not address_type or not any(typed.get(name, "").strip() for name in address_type.field_names):
        if recipient:
            return {}
        raise InputError(say("Choose how the messages are sent, and give the address."))
    url = address_type.build_url(typed, recipient.get("url") or "")
    from monitor.notify import channel  # Apprise is slow to import

    if any(
        address.unusable_reason for address in channel.recipient_addresses(Recipient(name=type_name, url=url))
    ):
        raise InputError(say("This address cannot be used. Check it, and type it again."))
    return {"url": url, "url_env": None}


def heartbeat_changes(field: SettingField, typed: FormValues) -> dict[str, str | None]:
    """Return the heartbeat's key if it changes. A blank field keeps the stored address."""
    if not (url := typed.get(field.key, "").strip()):
        return {field.key: None} if typed.get(f"remove_{field.key}") else {}
    if not re.fullmatch(r"https?://[!-~]+", url):
        raise field.error(say("This must be a web address that starts with http:// or https://."))
    return {field.key: url}


def _email_url(typed: FormValues, stored_url: str) -> str:
    server, user = (normalise_text(typed.get(name, "")) for name in ("mail_server", "mail_user"))
    if not re.fullmatch(r"[\w.-]+", server, re.ASCII):
        raise InputError(say("Give the mail server's name, such as smtp.example.com."))
    port, mailboxes = _mail_port(typed), _mailboxes(typed)
    mode = "insecure" if typed.get("mail_plain") else "ssl" if port in IMPLICIT_TLS_PORTS else "starttls"
    password = _mail_password(typed, stored_url, login={"smtp": server, "user": user, "mode": mode})
    if bool(user) != bool(password):
        raise InputError(say("Give both the mail user and the password, or neither."))
    sender = user if "@" in user else mailboxes[0]
    query = {"smtp": server, "mode": mode, "from": sender, "to": ",".join(mailboxes)}
    if user:
        query |= {"user": user, "pass": password}
    scheme = "mailto" if mode == "insecure" else "mailtos"
    return f"{scheme}://{server}:{port}?{urlencode(query, quote_via=quote)}"


def _mail_port(typed: FormValues) -> int:
    text = normalise_text(typed.get("mail_port", "")) or str(DEFAULT_MAIL_PORT)
    if not re.fullmatch(r"[0-9]{1,5}", text) or not 0 < int(text) <= MAX_PORT:
        raise InputError(say("Give the mail server's port, such as 465 or 587."))
    return int(text)


def _mailboxes(typed: FormValues) -> list[str]:
    mailboxes = [
        mailbox for mailbox in re.split(r"[\s,;、]+", normalise_text(typed.get("mail_to", ""))) if mailbox
    ]
    if not mailboxes or not all(re.fullmatch(r"[^@]+@[^@]+", mailbox) for mailbox in mailboxes):
        raise InputError(say("Give the e-mail address to send to, such as name@example.com."))
    return mailboxes


def _mail_password(typed: FormValues, stored_url: str, login: Mapping[str, str]) -> str:
    """Return the typed password, or else the stored one if it was given for this server, user and mode."""
    if password := typed.get("mail_password", ""):
        # Apprise decodes a password twice, which would change one that looks like an escape.
        return re.sub("%(?=[0-9A-Fa-f]{2})", "%25", password)
    stored = dict(parse_qsl(stored_url.partition("?")[2]))
    return stored.get("pass", "") if login["user"] and login.items() <= stored.items() else ""


def _wecom_url(typed: FormValues, _stored_url: str) -> str:
    return f"wecombot://{_robot_key(typed.get('wecom_webhook', ''), 'key')}"


def _dingtalk_url(typed: FormValues, stored_url: str) -> str:
    """Return a DingTalk robot's URL. A blank field keeps its stored value, but only for the same robot."""
    stored = re.fullmatch(r"dingtalk://(?:(\w+)@)?(\w+)/?", stored_url)
    webhook, secret = (typed.get(f"dingtalk_{name}", "").strip() for name in ("webhook", "secret"))
    token = stored[2] if stored and not webhook else _robot_key(webhook, "access_token")
    secret = secret or (stored[1] if stored and stored[2] == token else "")
    return f"dingtalk://{quote(secret, safe='')}@{token}" if secret else f"dingtalk://{token}"


def _robot_key(webhook: str, parameter: str) -> str:
    """Return a robot's key from a parameter of its webhook address. The bare key is accepted too."""
    pattern = rf"(?:https://\S+[?&]{parameter}=)?([\w-]{{8,}})(?:&\S*)?"
    if match := re.fullmatch(pattern, webhook.strip(), re.ASCII):
        return match[1]
    raise InputError(say("Paste the robot's whole webhook address, as the group's settings show it."))


def _other_url(typed: FormValues, _stored_url: str) -> str:
    return "".join(filter(str.isprintable, typed["other_url"].strip()))


# By the value of the form's `way` field. templates/settings_macros.html has the fields of each.
ADDRESS_TYPES = {
    "email": AddressType(
        say("E-mail"),
        ("mailto", "mailtos"),
        ("mail_server", "mail_port", "mail_user", "mail_password", "mail_to"),
        _email_url,
    ),
    "wecom": AddressType(say("WeCom robot"), ("wecombot",), ("wecom_webhook",), _wecom_url),
    "dingtalk": AddressType(
        say("DingTalk robot"), ("dingtalk",), ("dingtalk_webhook", "dingtalk_secret"), _dingtalk_url
    ),
    "other": AddressType(say("Other address"), (), ("other_url",), _other_url),
}
