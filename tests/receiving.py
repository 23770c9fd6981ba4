"""A real HTTP receiver on loopback. A path's first part says how it answers."""

import json
import socket
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

ANSWERS = {
    "ok": (200, b'{"errcode": 0}'),
    "broken": (500, b"{}"),
    "errcode": (200, b'{"errcode": 93000, "errmsg": "invalid webhook url"}'),
    "feishu": (200, b'{"code": 19021, "msg": "sign match fail"}'),
}


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        way = self.server.mended.get(self.path, self.path.split("/")[1])
        if way == "hang":
            self.server.release.wait(30)
            return
        if way == "ok":
            self.server.got.append((self.path, json.loads(body or "{}")))
        status, answer = ANSWERS[way]
        self.send_response(status)
        self.send_header("Content-Length", str(len(answer)))
        self.end_headers()
        self.wfile.write(answer)

    do_GET = do_POST

    def log_message(self, *_):
        pass


class Receiver(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.got, self.mended, self.release = [], {}, threading.Event()

    def handle_error(self, *_):
        pass  # a sender that was killed

    def recipient(self, name, way="ok", more="", query=""):
        url = f"json://127.0.0.1:{self.server_port}/{way}/{name}{query}"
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


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]
