"""Real HTTP and mail receivers on loopback. A path's first part says how the HTTP one answers."""

import email
import email.policy
import json
import socket
import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

ANSWERS = {
    "ok": (200, b'{"errcode": 0}'),
    "broken": (500, b"{}"),
    "errcode": (200, b'{"errcode": 93000, "errmsg": "invalid webhook url"}'),
    "feishu": (200, b'{"code": 19021, "msg": "sign match fail"}'),
    "vonage": (200, b'{"message-count": "1", "messages": [{"status": "9", "error-text": "Quota"}]}'),
    "vonage-ok": (200, b'{"message-count": "1", "messages": [{"status": "0"}]}'),
    "wxpusher-ok": (
        200,
        b'{"code": 1000, "msg": "done", "data": [{"uid": "UID_1", "code": 1000}], "success": true}',
    ),
    "wxpusher": (
        200,
        b'{"code": 1000, "msg": "done", "data": [{"uid": "UID_1", "code": 1001}], "success": true}',
    ),
    "slow": (200, b"{}"),
    "busy": (429, b"{}"),
    "portal": (302, b""),
    "moved": (307, b""),
    "sign-in": (200, b"<html>Sign in</html>"),
}


HEADERS = {
    "busy": {"Retry-After": "120"},
    "portal": {"Location": "/sign-in/"},
    "moved": {"Location": "/ok/moved"},
}


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        way = self.server.mended.get(self.path, self.path.split("/")[1])
        if way == "hang":
            self.server.release.wait(30)
            return
        if way == "slow":
            time.sleep(5)
        if self.server.refused_text and self.server.refused_text in body.decode():
            way = "broken"
        self.server.asked.append((self.path, time.monotonic()))
        if way == "ok":
            self.server.got.append((self.path, json.loads(body or "{}")))
        status, answer = ANSWERS[way]
        self.send_response(status)
        for header in (HEADERS.get(way, {}) | {"Content-Length": str(len(answer))}).items():
            self.send_header(*header)
        self.end_headers()
        self.wfile.write(answer)

    do_GET = do_POST

    def log_message(self, *_):
        pass


class Receiver(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.got, self.mended, self.release = [], {}, threading.Event()
        self.asked, self.refused_text = [], ""

    def handle_error(self, *_):
        pass  # a sender that was killed

    def url(self, name, way="ok"):
        return f"json://127.0.0.1:{self.server_port}/{way}/{name}"

    def recipient(self, name, way="ok", more="", query=""):
        url = self.url(name, way) + query
        return f'\n[[recipients]]\nname = "{name}"\nurl = "{url}"\n{more}\n'

    def to(self, name):
        return [message for path, message in self.got if path.endswith(f"/{name}")]


@contextmanager
def receiving():
    with Receiver() as server:
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        yield server
        server.release.set()
        server.shutdown()


class Postbox:
    """A mail server's handler. It has no mailbox whose name starts with `dead`."""

    def __init__(self, refuse=True):
        self.mail, self.refuse = [], refuse

    async def handle_RCPT(self, _server, _session, envelope, address, _options):
        if address.startswith("dead"):
            return "550 no such mailbox"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, _server, _session, envelope):
        if self.refuse:
            return "451 try later"
        self.mail.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
        return "250 OK"


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]
