"""The page in Chromium, each figure beside the installed xlplan in the same run.

    python -m benchmarks.page [--quick] [size] [start] [edit] [solve]

Prints Markdown tables. It needs Chromium, and the folder that `python -m tests.web.runtime` fills.
"""

from __future__ import annotations

import compileall
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import click
from playwright.sync_api import BrowserType, sync_playwright

import xlplan
from tests.web.browser import CHROMIUM, Tab, build, cell
from tests.web.workbooks import catalogue
from xlplan.files.convert import Job, convert
from xlplan.files.template import make_template
from xlplan.solver.general import engine
from xlplan.web import grid

# The page keeps the time itself, since Playwright looks at it only now and then.
STOPWATCH = """() => {
    document.addEventListener("input", () => (window.chosenAt = performance.now()), true);
    const results = document.getElementById("results");
    const watch = (name, note) =>
        new MutationObserver(note).observe(results, { subtree: true, attributeFilter: [name] });
    watch("data-state", () => (window.solvedAt = performance.now()));
    watch("data-written", () => (window.writtenAt = performance.now()));
}"""


def print_table(title: str, header: list[str], row: list[str]) -> None:
    print(f"### {title}\n")
    for cells in (header, ["---:"] * len(header), row):
        print(f"| {' | '.join(cells)} |")
    print(flush=True)


def seconds_on_the_command_line(path: Path) -> float:
    began = time.perf_counter()
    subprocess.run([sys.executable, "-m", "xlplan", "solve", path], check=True, capture_output=True)
    return time.perf_counter() - began


def size(page: Path, chromium: BrowserType, repeats: int) -> None:
    print_table("The page's size", ["MB", "target"], [f"{page.stat().st_size / 1e6:.1f}", "under 20"])


def start(page: Path, chromium: BrowserType, repeats: int) -> None:
    """Each run has a new browser with an empty cache. Starting the browser itself is not counted."""
    paper = page.with_name("paper.xlsx")
    paper.write_bytes(make_template(example="paper"))
    drawn, solved, native = [], [], []
    for _ in range(repeats):
        with chromium.launch(executable_path=CHROMIUM) as browser:
            tab = Tab(browser, page)
            tab.page.evaluate(STOPWATCH)
            tab.page.dispatch_event("#solve-paper", "click")
            assert "costs 331" in tab.finished(paper.name).inner_text()
            solved.append(tab.page.evaluate("solvedAt") / 1000)
            paint = "performance.getEntriesByName('first-contentful-paint')[0].startTime"
            drawn.append(tab.page.evaluate(paint) / 1000)
        native.append(seconds_on_the_command_line(paper))
    figures = [statistics.median(seconds) for seconds in (drawn, solved, native)]
    print_table(
        f"From opening the page to the solved paper's example (medians of {repeats})",
        ["drawn, s", "solved, s", "command line, s", "ratio", "target"],
        [*(f"{seconds:.2f}" for seconds in figures), f"{figures[1] / figures[2]:.1f}", "at most 10"],
    )


def edit(page: Path, chromium: BrowserType, repeats: int) -> None:
    """From a changed demand to the new plan in the page, beside `xlplan solve` on the same workbook."""
    year = page.with_name("year.xlsx")
    edits, in_page, native = [], [], []
    with chromium.launch(executable_path=CHROMIUM) as browser:
        tab = Tab(browser, page)
        tab.page.evaluate(STOPWATCH)
        card = tab.example("year")
        card.get_by_role("button", name="Change the numbers").click()
        for run in range(2 * repeats):
            edits.append((4 + run, 1, str(300 + 20 * run)))
            cell(tab.written(year.name), f"Periods!B{5 + run}").fill(edits[-1][2])
            assert "Proven optimal" in tab.finished(year.name).inner_text()
            in_page.append(tab.page.evaluate("solvedAt - chosenAt") / 1000)
            year.write_bytes(grid.edited(year.name, b"", "year", {"Periods": edits}, inputs_only=False)[0])
            native.append(seconds_on_the_command_line(year))
    ours, theirs = statistics.median(in_page), statistics.median(native)
    print_table(
        f"From an edit to the new plan of 12 periods (medians of {len(in_page)})",
        ["page, s", "command line, s", "ratio", "target"],
        [f"{ours:.2f}", f"{theirs:.2f}", f"{ours / theirs:.2f}", "under 0.33"],
    )


def solve(page: Path, chromium: BrowserType, repeats: int) -> None:
    """From a workbook's bytes to the solved one's, comparisons included, with Python already running."""
    in_page, native = [], []
    with chromium.launch(executable_path=CHROMIUM) as browser, engine.forced("numpy"):
        tab = Tab(browser, page)
        tab.page.evaluate(STOPWATCH)
        for seed in range(1 + 2 * repeats):
            name, content = catalogue(f"{seed}.xlsx", items=1, weeks=52, seed=seed)
            tab.choose((name, content))
            assert "Proven optimal" in tab.written(name).inner_text()
            in_page.append(tab.page.evaluate("writtenAt - chosenAt") / 1000)
            native.append(convert(Job(name, content)).seconds)
    del in_page[0], native[0]  # the first of each also starts Python or imports
    ratios = [ours / theirs for ours, theirs in zip(in_page, native, strict=True)]
    means = [statistics.mean(in_page), statistics.mean(native)]
    print_table(
        f"A 52-week plan with returns and a discount (means of {len(ratios)} cases)",
        ["page, s", "native NumPy, s", "ratio", "worst ratio", "target"],
        [*(f"{figure:.2f}" for figure in (*means, means[0] / means[1], max(ratios))), "at most 3"],
    )


SECTIONS = {section.__name__: section for section in (size, start, edit, solve)}


@click.command(help=__doc__)
@click.argument("sections", nargs=-1, type=click.Choice(list(SECTIONS)))
@click.option("--quick", is_flag=True, help="One run of each, which shows only that the benchmark runs.")
def main(sections: tuple[str, ...], quick: bool) -> None:
    compileall.compile_dir(Path(xlplan.__file__).parent, quiet=1)  # as installing does
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        page = Path(folder, "xlplan.html")
        build(page)
        for name in sections or SECTIONS:
            SECTIONS[name](page, playwright.chromium, 1 if quick else 5)


if __name__ == "__main__":
    main()
