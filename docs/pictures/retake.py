"""Retake the pictures of the READMEs and the manual, by following docs/getting-started.md in Chromium.

Run `python docs/pictures/retake.py`. It needs the package with its `test` extra, and `chromium` and
`pdftoppm` (from Poppler) on the PATH. Look at each picture afterwards.
"""

import io
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from PIL import Image, ImageOps
from playwright.sync_api import Locator, Page, sync_playwright

from monitor.phrases import say

PICTURES = Path(__file__).parent
GENERATOR = PICTURES.parents[1] / "sample_data" / "generate.py"
WINDOW_WIDTH_PX, MARGIN_PX = 1000, 10
SHARPNESS = 1.5  # pixels of a picture for each pixel of the page
REPORT_DPI = 130
TIMEOUT_MS = 120_000
SITE_NAMES = {"en": "Generated tunnel", "zh": "示例隧道（生成数据）"}
CHINESE_PICTURES = ("overview", "report")  # only README.zh.md shows Chinese ones


@dataclass(frozen=True)
class Browser:
    """A page whose controls are found by their English words, whatever language it shows."""

    page: Page
    language: str

    def translate(self, english: str) -> str:
        """Return the page's words for an English text."""
        return say(english).text(self.language)

    def find(self, role: str, english: str) -> Locator:
        """Return the first button, link or heading with these words."""
        return self.page.get_by_role(role, name=self.translate(english), exact=True).first

    def field(self, english: str) -> Locator:
        """Return the first visible field with this label."""
        return self.page.get_by_label(self.translate(english), exact=True).locator("visible=true").first

    def click(self, role: str, english: str) -> None:
        """Click a button or a link, and wait for the next page."""
        self.find(role, english).click()
        self.page.wait_for_load_state()

    def photograph(self, name: str, first: Locator, last: Locator) -> None:
        """Save the strip of the page from the top of one element to the bottom of another."""
        top_px = first.evaluate("element => element.getBoundingClientRect().top + scrollY")
        bottom_px = last.evaluate("element => element.getBoundingClientRect().bottom + scrollY")
        png = self.page.screenshot(
            full_page=True, clip={"x": 0, "y": top_px, "width": WINDOW_WIDTH_PX, "height": bottom_px - top_px}
        )
        save(png, name, self.language)


def save(png: bytes, name: str, language: str) -> None:
    """Save a picture with an even white margin, and with few colours to keep it small."""
    if language != "en" and name not in CHINESE_PICTURES:
        return
    picture = Image.open(io.BytesIO(png)).convert("RGB")
    picture = ImageOps.expand(picture.crop(ImageOps.invert(picture).getbbox()), MARGIN_PX, "white")
    suffix = ".png" if language == "en" else f".{language}.png"
    picture.quantize(128, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(
        PICTURES / f"{name}{suffix}", optimize=True
    )


@contextmanager
def serve(project: Path) -> Iterator[str]:
    """Run `monitor serve` on a free port, and yield the page's address."""
    command = [sys.executable, "-m", "monitor", "--project", str(project), "serve", "--port", "0"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8"
    ) as server:
        try:
            yield next(
                match[0] for line in server.stdout or () if (match := re.search(r"http://\S+?/", line))
            )
        finally:
            server.terminate()


def describe_site(browser: Browser) -> None:
    """Fill in the first step of the first start, and skip the next three."""
    for label, text in {
        "Name": SITE_NAMES[browser.language],
        "Span (m)": "12.6",
        "Height (m)": "10.2",
        "Allowable displacement (mm)": "100",
        "Your name": browser.translate("engineer"),
    }.items():
        browser.field(label).fill(text)
    browser.field("Your name").blur()
    browser.photograph("site", browser.page.locator(".steps"), browser.find("button", "Save and go on"))
    browser.click("button", "Save and go on")
    for _ in range(3):
        browser.click("link", "Skip this step")


def import_workbook(browser: Browser, workbook: Path) -> None:
    """Upload the workbook, and confirm how it is read."""
    browser.field("File").set_input_files(workbook)
    browser.click("button", "See how it is read")
    browser.photograph("upload", browser.page.locator("h1"), browser.page.locator("table tr").nth(6))
    browser.click("button", "Confirm")


def respond_to_alarm(browser: Browser) -> None:
    """Look at the overview and at a section, then acknowledge the alarm."""
    page = browser.page
    browser.click("link", "Overview")
    browser.photograph("overview", page.locator("nav"), page.locator(".card").first)
    page.locator("table").get_by_role("link", name="K1+104").first.click()
    page.wait_for_load_state()
    browser.photograph("section", page.locator("h1"), page.locator("figure:visible").first)
    browser.click("link", "Overview")
    browser.click("link", "Respond")
    browser.field("What was seen or done").fill({"en": "Work stopped", "zh": "已停工"}[browser.language])
    browser.click("button", "Acknowledge")


def issue_report(browser: Browser) -> None:
    """Issue the daily report, and save the first page of its PDF."""
    browser.click("link", "Reports")
    browser.click("button", "Draft for issue")
    browser.click("button", "Issue the report")
    with browser.page.expect_download() as download:
        browser.click("link", "PDF")
    command = ["pdftoppm", "-png", "-singlefile", "-r", str(REPORT_DPI), str(download.value.path())]
    save(subprocess.run(command, capture_output=True, check=True).stdout, "report", browser.language)


def retake(language: str, folder: Path) -> None:
    """Follow the whole walk in one language, with a new project in this folder."""
    workbook = folder / "workbook.xlsx"
    subprocess.run([sys.executable, GENERATOR, "--workbook", workbook, "--language", language], check=True)
    with serve(folder / "practice") as address, sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page(
            viewport={"width": WINDOW_WIDTH_PX, "height": 800}, device_scale_factor=SHARPNESS, locale=language
        )
        page.set_default_timeout(TIMEOUT_MS)
        page.goto(address)
        browser = Browser(page, language)
        describe_site(browser)
        import_workbook(browser, workbook)
        respond_to_alarm(browser)
        issue_report(browser)


if __name__ == "__main__":
    for code in SITE_NAMES:
        with tempfile.TemporaryDirectory() as scratch:
            retake(code, Path(scratch))
