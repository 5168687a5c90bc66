"""The page's main paths in Firefox and in WebKit, Safari's engine."""

import base64

import pytest

from tests.web.browser import require
from tests.web.engines import FIREFOX, WEBKIT, content_once_written, firefox, webkit
from tests.web.workbooks import PAPER_COSTS, PAPER_PERIODS, PAPER_VERDICT, csv, records, workbook
from xlplan.files.convert import Job, convert

pytestmark = pytest.mark.sweep
TAB = "\ue004"

# WebKitGTK's test browser asks where to save a download, so the file is taken from the link.
CATCH_DOWNLOAD = """
const makeAddress = URL.createObjectURL;
window.saved = new Promise(done => {
    URL.createObjectURL = blob => {
        const reader = new FileReader();
        reader.onload = () => done(reader.result.split(",")[1]);
        reader.readAsDataURL(blob);
        return makeAddress(blob);
    };
});
HTMLAnchorElement.prototype.click = () => {};
"""


class Browser:
    def __init__(self, send, folder, name):
        self.send, self.folder, self.name = send, folder, name

    def find(self, selector):
        """Waits for it."""
        using = "xpath" if selector.startswith("/") else "css selector"
        [element] = self.send("FindElement", using=using, value=selector).values()
        return element

    def run(self, script):
        return self.send("ExecuteScript", script=script, args=[])

    def press(self, text):
        self.send("ElementClick", id=self.find(f'//button[starts-with(., "{text}")]'))

    def type(self, selector, text):
        self.send("ElementSendKeys", id=self.find(selector), text=text)

    def choose(self, *files):
        for name, content in files:
            (self.folder / name).write_bytes(content)
        self.type("#files", "\n".join(str(self.folder / name) for name, _ in files))

    def verdict(self):
        self.find(".card:not([data-state=working])")
        return self.run("return document.querySelector('.card .banner').textContent")

    def download(self, name):
        if self.name == "firefox":
            self.press("Download the workbook")
            return content_once_written(self.folder / name)
        self.run(CATCH_DOWNLOAD)
        self.press("Download the workbook")
        return base64.b64decode(self.run("return window.saved"))


@pytest.fixture(scope="module", params=["firefox", "webkit"])
def started(request, page_file, tmp_path_factory):
    is_there, start = {"firefox": (FIREFOX, firefox), "webkit": (WEBKIT, webkit)}[request.param]
    require(is_there, f"{request.param} is not installed")
    folder = tmp_path_factory.mktemp(request.param)
    with start(folder) as send:
        send("Navigate", url=page_file.as_uri())
        browser = Browser(send, folder, request.param)
        browser.find("#solver-state:is([data-state=ready], [data-state=broken])")
        assert browser.run("return document.getElementById('solver-state').textContent") == "Ready."
        yield browser


@pytest.fixture
def browser(started):
    yield started
    started.run("for (const close of document.querySelectorAll('.card-top .link')) close.click()")


def test_files_that_are_chosen_together_are_solved_and_downloaded(browser):
    browser.choose(csv("demand.csv", PAPER_PERIODS), csv("costs.csv", PAPER_COSTS.items()))
    assert browser.verdict() == PAPER_VERDICT
    browser.find(".chart .bar")
    assert records(browser.download("demand.solved.xlsx"))[0]["purchase"] == [0, 0, 10, 27]


def test_the_plan_follows_what_is_typed(browser):
    browser.press("Start from the paper")
    assert browser.verdict() == PAPER_VERDICT
    browser.type("[aria-label='Periods!A9']", "5")
    browser.type("[aria-label='Periods!A9']", TAB)
    browser.find("[aria-label='Periods!A12']")  # a new spare row
    browser.type("[aria-label='Periods!B9']", "12")
    [longer] = convert(Job(*workbook("a.xlsx", [*PAPER_PERIODS, (5, 12, 0)]))).records
    assert f"costs {longer['total_cost']}," in browser.verdict()
    browser.press("Tables 1 and 2")
    browser.find(".working .chart .span")


def test_items_on_one_bench_are_planned_together(browser):
    rows = [(item, *row) for item in "AB" for row in PAPER_PERIODS[1:]]
    costs = PAPER_COSTS | {"Shared capacity": 30}
    file = workbook("bench.xlsx", [("Item", *PAPER_PERIODS[0]), *rows], costs)
    browser.choose(file)
    cost = convert(Job(*file)).records[0]["shared"]["total_cost"]
    assert cost > 2 * 331  # the bench binds
    assert f"{cost}." in browser.verdict()
