"""The page in a real browser, for its tests, its benchmark and its pictures."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.web.runtime import FOLDER

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
LAPTOP = {"width": 1366, "height": 768}
PHONE = {"width": 390, "height": 844}
PATIENCE_MS = 180_000  # for a busy machine; nothing here is timed


def require(is_there, reason):
    """In CI a missing part must fail, not skip."""
    if not is_there and os.environ.get("CI"):
        pytest.fail(reason)
    if not is_there:
        pytest.skip(reason)


def build(path):
    """Run `xlplan page` as a user would, and return what it printed."""
    command = [sys.executable, "-m", "xlplan", "page", path, "--runtime", FOLDER]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def upload(file):
    """A path, or a name and content, as Playwright takes it."""
    if isinstance(file, Path):
        file = (file.name, file.read_bytes())
    return {"name": file[0], "mimeType": "application/octet-stream", "buffer": file[1]}


class Tab:
    """The page, opened from disk with the network off. It notes each request and each script error."""

    def __init__(self, browser, path, viewport=LAPTOP):
        self.context = browser.new_context(offline=True, viewport=viewport, permissions=["clipboard-write"])
        self.context.set_default_timeout(PATIENCE_MS)
        self.requests, self.errors = [], []
        self.context.on("request", lambda request: self.requests.append(request.url))
        self.page = self.context.new_page()
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.page.goto(Path(path).as_uri(), wait_until="commit")
        self.page.wait_for_selector("#examples li", state="attached")

    def choose(self, *files):
        """Returns once the files have their cards, so that no earlier card is taken for theirs."""
        self.page.evaluate("window.top_card = document.querySelector('.card')")
        self.page.set_input_files("#files", [upload(file) for file in files])
        self.page.wait_for_function("() => document.querySelector('.card') !== window.top_card")

    def card(self, name):
        return self.page.get_by_role("article", name=name, exact=True).first

    def finished(self, name):
        """The plan's card, once it has a result."""
        card = self.card(name)
        card.and_(self.page.locator(":not([data-state=working])")).wait_for()
        return card

    def written(self, name):
        """The same, once it has all its tabs."""
        card = self.finished(name)
        card.and_(self.page.locator("[data-written], :not([data-state=solved])")).wait_for()
        return card

    def solve(self, file, *others):
        self.choose(file, *others)
        return self.finished(upload(file)["name"])

    def example(self, name):
        self.page.locator("#more-examples").evaluate("details => details.open = true")
        self.page.get_by_role("button", name=f"Solve {name}.xlsx").click()
        return self.finished(f"{name}.xlsx")

    def paste(self, cell, text):
        """Through the clipboard, as from a spreadsheet."""
        cell.focus()
        self.page.evaluate("text => navigator.clipboard.writeText(text)", text)
        self.page.keyboard.press("ControlOrMeta+V")

    def download(self, control):
        """The name and the content of the file that a button gives."""
        with self.page.expect_download() as event:
            control.click()
        return event.value.suggested_filename, Path(event.value.path()).read_bytes()

    def close_cards(self):
        for close in self.page.get_by_role("button", name="Close", exact=True).element_handles():
            close.dispatch_event("click")

    def close(self):
        self.context.close()


def banner(card):
    """Its tone and its text."""
    line = card.get_by_role("status")
    return line.get_attribute("class").removeprefix("banner "), line.inner_text()


def cell(card, place):
    return card.get_by_label(place, exact=True)


def open_tab(card, name):
    card.get_by_role("tab", name=name, exact=True).click()
    return card.get_by_role("tabpanel")
