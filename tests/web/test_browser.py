"""A site's first day, in a real browser against the real server, with no terminal after `monitor serve`."""

import os
import re
import shutil
import subprocess
import sys
from datetime import UTC, datetime, timedelta

import pypdf
import pytest

from monitor.phrases import say
from tests.support import workbooks

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
PATIENCE_MS = 120_000
KEY_OR_OPTION = r"\b[a-z]+_[a-z_]+\b|--[a-z]|\bmonitor [a-z]+'|\b(None|True|False|nan)\b(?!\.)"

pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="Chromium is not on the PATH")


@pytest.fixture
def address(tmp_path):
    command = [sys.executable, "-m", "monitor", "--project", tmp_path / "empty", "serve", "--port", "0"]
    piped = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "encoding": "utf-8"}
    with subprocess.Popen(command, env=os.environ | {"TZ": "UTC"}, **piped) as server:
        try:
            yield next(match[0] for line in server.stdout if (match := re.search(r"http://\S+?/", line)))
        finally:
            server.terminate()


class Engineer:
    """Finds each control by its words, in one language, and checks every page that it leaves."""

    def __init__(self, page, language, width):
        self.page, self.language, self.width = page, language, width

    def words(self, english, **values):
        return say(english, **values).text(self.language)

    def field(self, english):
        return self.page.get_by_label(self.words(english), exact=True).locator("visible=true").first

    def fill(self, texts):
        for english, text in texts.items():
            self.field(english).fill(text)

    def press(self, english, role="button"):
        self.check_page()
        self.page.get_by_role(role, name=self.words(english), exact=True).first.click()
        self.page.wait_for_load_state()

    def sees(self, english, **values):
        self.page.get_by_text(self.words(english, **values)).first.wait_for()

    def check_page(self):
        text = self.page.locator("body").inner_text()
        assert self.page.evaluate("document.documentElement.scrollWidth") <= self.width, self.page.url
        assert not re.search(KEY_OR_OPTION, text), text
        assert self.language == "en" or not re.search(r"[a-z]{2,} [a-z]{2,} [a-z]{2,}", text), text


def workbook(folder):
    """Six days at one section. The last is under a mistyped name."""
    start = datetime.now(UTC).replace(microsecond=0, tzinfo=None) - timedelta(days=6)
    rows = [
        [start + timedelta(days=day), "K1+000" if day < 5 else "K1+900", mm, round(mm / 2, 1)]
        for day, mm in enumerate([0, 4.2, 7.4, 9.6, 11.3, 12.4])
    ]
    headings = ["Date", "Section", "Crown settlement (mm)", "AB convergence (mm)"]
    (path := folder / "week.xlsx").write_bytes(workbooks.xlsx({"Readings": [headings, *rows]}))
    return path


def set_up(user, receiver):
    user.sees("First file")
    user.fill({"Name": "North", "Span (m)": "12", "Height (m)": "8", "Allowable displacement (mm)": "60"})
    user.fill({"Your name": "Li"})
    user.press("Save and go on")
    user.press("Skip this step", "link")
    user.fill(
        {
            "Name": "Fault",
            "From chainage": "K0+990",
            "To chainage": "K1+050",
            "Allowable displacement (mm)": "19",
        }
    )
    user.press("Add")
    user.press("Next step", "link")
    user.fill({"Name": "Boss"})
    user.field("Other address").check()
    user.fill({"Address in Apprise's form": receiver.url("boss")})
    user.press("Add")
    user.press("Send a test message")
    assert len(receiver.to("boss")) == 1 and receiver.url("boss") not in user.page.content()
    user.press("Next step", "link")


def merge_the_mistyped_section(user):
    user.page.get_by_role("link", name="K1+900").last.click()
    user.page.get_by_text(user.words("Rename, move or merge the section")).click()
    user.fill({"New name": "K1+000", "Why": "Typo"})
    user.press("See what changes")
    user.press("Confirm")
    user.sees("{old} is merged into {new}.", old="K1+900", new="K1+000")


def type_a_day_with_a_typo(user):
    user.press("Type the readings", "link")
    user.page.locator(".box").first.focus()
    user.page.keyboard.type("113.2\n6.6")
    user.fill({"face": "K1+025"})
    user.press("Check")
    user.sees("I have checked it: {text} is right", text="113.2")
    user.page.locator("[aria-invalid]:focus").fill("13.2")
    user.press("Check again")
    user.sees("Change {step:+.1f} mm, total {total} mm", step=0.8, total="13.2")
    user.press("Store")


@pytest.mark.parametrize(("language", "width"), [("en", 1280), ("zh", 390)])
def test_from_an_empty_folder_to_an_issued_monthly_report(address, tmp_path, receiver, language, width):
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM)
        page = browser.new_page(
            viewport={"width": width, "height": 800}, locale=language, has_touch=width < 500
        )
        page.set_default_timeout(PATIENCE_MS)
        user, asked, errors = Engineer(page, language, width), [], []
        page.on("request", lambda request: asked.append(request.url))
        page.on("console", lambda message: message.type == "error" and errors.append(message.text))
        page.on("pageerror", errors.append)
        page.goto(address)
        set_up(user, receiver)
        user.field("File").set_input_files(workbook(tmp_path))
        user.press("See how it is read")
        user.press("Confirm")
        merge_the_mistyped_section(user)
        type_a_day_with_a_typo(user)

        user.check_page()
        page.locator(".card", has_text="K1+000").get_by_role("link", name=user.words("Respond")).click()
        user.fill({"What was seen or done": "Bolted"})
        user.press("Acknowledge")
        user.sees("Acknowledged by {who}.", who="Li")

        for place in ("Data", "Log of changes", "Settings", "Reports"):
            user.press(place, "link")
        page.locator("select[name=kind]").select_option("monthly")
        user.press("Draft for issue")
        page.locator("textarea[name=conclusions]").fill("Bolts hold")
        user.press("Issue the report")
        with page.expect_download() as download:
            user.press("PDF", "link")
        text = " ".join(pdf_page.extract_text() for pdf_page in pypdf.PdfReader(download.value.path()).pages)
    assert all(part in text for part in ("Bolts hold", "Bolted", "K1+000", "13.2", "K1+025"))
    assert "K1+900" not in text and "113.2" not in text
    assert "113.2" not in str(receiver.to("boss"))
    assert all(url.startswith((address, "data:")) for url in asked) and errors == []
