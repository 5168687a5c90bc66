"""Redraw docs/page.png: `python -m tests.web.pictures [FOLDER]`.

With a folder, also save each state of the page there, at a laptop's and a phone's width.
"""

import io
import sys
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

from tests.web.browser import CHROMIUM, LAPTOP, PHONE, Tab, build, cell, open_tab
from tests.web.workbooks import PAPER_COSTS, PAPER_PERIODS, catalogue, csv, export, workbook
from xlplan.files.convert import Job, convert

README_PICTURE = Path(__file__).parents[2] / "docs" / "page.png"


def draw_for_readme(browser, page):
    tab = Tab(browser, page, {"width": 1280, "height": 900})
    card = tab.example("year")
    card.get_by_role("button", name="Change the numbers").click()
    cell(tab.written("year.xlsx"), "Periods!B7").focus()
    tab.page.mouse.move(0, 0)
    picture = Image.open(io.BytesIO(card.screenshot())).convert("RGB")
    picture.quantize(128, dither=Image.Dither.NONE).save(README_PICTURE, optimize=True)
    tab.close()


def draw_states(browser, page, folder):
    tab = Tab(browser, page)

    def save(state, part=None):
        for name, viewport in (("phone", PHONE), ("laptop", LAPTOP)):
            tab.page.set_viewport_size(viewport)
            tab.page.wait_for_timeout(300)  # for the charts to follow
            (part or tab.page.locator("body")).screenshot(path=folder / f"{state}-{name}.png")

    def save_tabs(state, card, *names):
        for name in names:
            open_tab(card, name)
            save(f"{state}-{name.split()[0].lower()}", card)
        tab.close_cards()

    save("empty")
    tab.page.click("#start-blank")
    cell(tab.card("plan.xlsx"), "Periods!B5").fill("17")
    save("blank", tab.finished("plan.xlsx"))
    tab.example("paper")
    save_tabs("paper", tab.written("paper.xlsx"), "Plan", "Tables 1 and 2")
    tab.example("shop")
    save_tabs("shop", tab.written("shop.xlsx"), "Plan", "Orders", "Summary", "Reading")
    tab.choose(export(), csv("costs.csv", PAPER_COSTS.items()))
    save_tabs("guesses", tab.written("export.csv"), "Reading")
    last_week = ("last week.xlsx", convert(Job(*workbook("a.xlsx"))).workbook)
    tab.choose(workbook("monday.xlsx", [*PAPER_PERIODS[:3], (3, 30, 0), (4, 9, 0)]), last_week)
    save_tabs("monday", tab.written("monday.xlsx"), "Changes")
    tab.choose(workbook("risk.xlsx", costs=PAPER_COSTS | {"Demand error": 0.3, "Fill rate": 0.95}))
    save_tabs("risk", tab.written("risk.xlsx"), "Plan")
    tab.example("bench")
    save_tabs("bench", tab.written("bench.xlsx"), "Capacity")
    tab.choose(
        workbook("mistyped.xlsx", [*PAPER_PERIODS[:2], (2, "four", 0), (3, -10, 0)]),
    )
    tab.choose(
        workbook("short.xlsx", costs=PAPER_COSTS | {"Purchase lead time": 2, "Remanufacturing capacity": 5})
    )
    tab.finished("short.xlsx")
    tab.choose(catalogue("catalogue.xlsx", items=200, weeks=52))
    tab.card("catalogue.xlsx").get_by_text("of 200").wait_for()
    save("faulty")
    tab.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary, sync_playwright() as playwright:
        built = Path(temporary, "xlplan.html")
        build(built)
        chromium = playwright.chromium.launch(executable_path=CHROMIUM)
        draw_for_readme(chromium, built)
        if len(sys.argv) > 1:
            draw_states(chromium, built, Path(sys.argv[1]))
