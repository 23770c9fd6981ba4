"""A recipient's form makes a working address, and keeps its secrets."""

import apprise
import pytest
from aiosmtpd.controller import Controller

from tests.support.forms import submit
from tests.support.receivers import Postbox, free_port
from tests.support.visitor import SECRET, Visitor


def plugin_of(site):
    """Apprise's reading of the first recipient's address. Nothing is sent."""
    return apprise.Apprise.instantiate(site.workspace.site.recipients[0].url)


@pytest.mark.parametrize(("port", "mode"), [("", "ssl"), ("587", "starttls")])
def test_a_mailbox_becomes_a_url_and_a_blank_password_keeps_the_stored_one(site, port, mode):
    visitor, password = Visitor(site), f"{SECRET} @:/?#&+%41=密"
    mail = {"way": "email", "mail_server": "smtp.example.com", "mail_port": port, "mail_user": "me@qq.com"}
    submit(visitor, "/settings/recipients", name="A", mail_password=password, mail_to="a@example.com", **mail)
    submit(visitor, "/settings/recipients/1", level="alarm")
    submit(visitor, "/settings/recipients/1", mail_to="b+x@example.com；c@example.com", **mail)
    plugin = plugin_of(site)
    assert (plugin.smtp_host, plugin.port, plugin.secure_mode) == ("smtp.example.com", int(port or 465), mode)
    assert (plugin.user, plugin.password, plugin.from_addr[1]) == ("me@qq.com", password, "me@qq.com")
    assert [address for _, address in plugin.targets] == ["b+x@example.com", "c@example.com"]
    elsewhere = mail | {"mail_server": "other.example.com", "mail_to": "a@example.com"}
    assert (
        "both the mail user and the password" in submit(visitor, "/settings/recipients/1", **elsewhere).text
    )
    assert SECRET.encode() not in (site.folder / "monitor.db").read_bytes()


def test_robots_webhooks_become_urls_in_place_of_an_environment_variable(site):
    site.configure('[[recipients]]\nname = "A"\nurl_env = "A_URL"\n')
    visitor, path = Visitor(site), "/settings/recipients/1"
    submit(
        visitor,
        path,
        way="wecom",
        wecom_webhook="https://qyapi.weixin.qq.com/cgi-bin/webhook/send?key=693a-91F6-7",
    )
    assert plugin_of(site).key == "693a-91F6-7"
    submit(
        visitor,
        path,
        way="dingtalk",
        dingtalk_webhook="https://oapi.dingtalk.com/robot/send?access_token=ab12cd34",
    )
    submit(visitor, path, way="dingtalk", dingtalk_secret="SEC99")
    assert (plugin_of(site).token, plugin_of(site).secret) == ("ab12cd34", "SEC99")


def test_the_test_message_goes_to_one_recipient_and_a_failure_is_reported(site, receiver):
    site.configure(
        receiver.recipient("a") + receiver.recipient(SECRET, "broken").replace(f'"{SECRET}"', '"b"')
    )
    visitor = Visitor(site)
    assert "was accepted" in submit(visitor, "/settings/recipients", "/settings/recipients/1/test").text
    assert len(receiver.to("a")) == len(receiver.asked) == 1
    failed = submit(visitor, "/settings/recipients", "/settings/recipients/2/test")
    assert "did not reach b" in failed.text and SECRET not in failed.text


def test_a_mailbox_from_the_form_gets_the_test_message(site):
    visitor, postbox, port = Visitor(site), Postbox(refuse=False), free_port()
    mail = {"mail_server": "127.0.0.1", "mail_port": str(port), "mail_to": "a@localhost", "mail_plain": "yes"}
    page = submit(visitor, "/settings/recipients", name="A", **mail)
    server = Controller(postbox, hostname="127.0.0.1", port=port, server_hostname="localhost")
    server.start()
    try:
        submit(visitor, page, "/settings/recipients/1/test")
    finally:
        server.stop()
    assert [mail_message["To"] for mail_message in postbox.mail] == ["a@localhost"]
