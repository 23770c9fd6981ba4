"""The service's log."""

import io
import logging
import sys
import threading

from monitor.service.logs import service_log


def test_a_blocked_console_stops_no_job(site, monkeypatch):
    unblocked = threading.Event()

    class Blocked(io.StringIO):
        def write(self, text):
            unblocked.wait(60)
            return super().write(text)

    monkeypatch.setattr(sys, "stderr", console := Blocked())
    with service_log(site.workspace):
        for number in range(3000):
            logging.getLogger("monitor.test").info("line %d", number)
        assert console.getvalue() == ""
        unblocked.set()
    assert "line 2999" in (site.folder / "logs" / "monitor.log").read_text(encoding="utf-8")
    assert "line 0" in console.getvalue()
