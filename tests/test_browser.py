"""The shift meeting, in a real browser against the real server."""

import re
import shutil
import subprocess
import sys
from datetime import datetime, timedelta

import pypdf
import pytest

from tests import books

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)


@pytest.fixture
def address(site):
    command = [sys.executable, "-m", "monitor", "--project", site.folder, "serve", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as server:
        try:
            yield next(found[0] for line in server.stdout if (found := re.search(r"http://\S+", line)))
        finally:
            server.terminate()


@pytest.mark.skipif(CHROMIUM is None, reason="Chromium is not on the PATH")
def test_upload_a_workbook_acknowledge_its_alert_and_download_the_report(site, address):
    from playwright.sync_api import expect, sync_playwright

    start = datetime.now().replace(microsecond=0) - timedelta(days=3)
    rows = [[start + timedelta(days=day), "K1+000", mm] for day, mm in enumerate([0, 1, 13])]
    book = site.file(
        books.xlsx({"Readings": [["Date", "Section", "Crown settlement (mm)"], *rows]}), "week.xlsx"
    )
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=CHROMIUM).new_page(
            viewport={"width": 390, "height": 800}
        )
        asked, errors = [], []
        page.on("request", lambda request: asked.append(request.url))
        page.on("console", lambda message: errors.append(message.text))
        page.goto(address)
        page.get_by_role("link", name="Data").click()
        page.get_by_label("File").set_input_files(book)
        page.get_by_role("button", name="See how it is read").click()
        expect(page.get_by_text("New readings: 3")).to_be_visible()
        page.get_by_label("Your name").fill("shift boss")
        page.get_by_role("button", name="Confirm").click()
        page.locator(".card", has_text="Moving at 12.0 mm/d").get_by_role("link", name="Respond").click()
        page.get_by_label("What was seen or done").fill("Props set")
        page.get_by_role("button", name="Acknowledge").click()
        expect(page.get_by_text("Acknowledged by shift boss")).to_be_visible()
        page.get_by_role("link", name="K1+000").first.click()
        expect(page.get_by_role("heading", name="Limits")).to_be_visible(timeout=30_000)
        assert page.evaluate("document.documentElement.scrollWidth") <= 390
        page.get_by_role("link", name="Reports").click()
        page.get_by_label("Report").select_option("weekly")
        page.get_by_label("Format").select_option("pdf")
        with page.expect_download() as download:
            page.get_by_role("button", name="Download").click()
        text = " ".join(one.extract_text() for one in pypdf.PdfReader(download.value.path()).pages)
    assert "Props set" in text and "K1+000" in text
    assert all(url.startswith((address, "data:")) for url in asked) and errors == []
