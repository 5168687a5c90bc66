"""The page in Chromium, opened from disk with the network off."""

import io
import re
import subprocess

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.libreoffice import SOFFICE
from tests.web.browser import LAPTOP, PATIENCE_MS, PHONE, Tab, banner, cell, open_tab, require, upload
from tests.web.workbooks import (
    PAPER_COSTS,
    PAPER_PERIODS,
    PAPER_VERDICT,
    catalogue,
    csv,
    export,
    records,
    workbook,
)
from xlplan.examples import EXAMPLES
from xlplan.files.convert import Job, convert
from xlplan.files.template import make_template
from xlplan.inputs.limits import MAX_FILE_BYTES
from xlplan.report.order_file import order_csv

expect.set_options(timeout=PATIENCE_MS)
pytestmark = pytest.mark.sweep  # building the page and starting it take most of a minute


def solved_workbook(tab, card):
    assert card.get_attribute("data-state") == "solved", banner(card)
    return tab.download(card.get_by_role("button", name="Download the workbook"))


def bar_heights(chart):
    expect(chart.locator("svg")).to_be_visible()
    return chart.locator(".bar").evaluate_all("bars => bars.map(bar => bar.height.baseVal.value)")


def tabbed(rows):
    return "".join("\t".join(map(str, row)) + "\r\n" for row in rows)


def cells(content):
    """Python's `sum` has changed since 3.11, and with it the last digit of a share."""

    def rounded(value):
        return f"{value:.13g}" if isinstance(value, float) else value

    sheets = openpyxl.load_workbook(io.BytesIO(content))
    return {sheet.title: [list(map(rounded, row)) for row in sheet.values] for sheet in sheets}


def test_the_papers_example_is_solved_changed_and_downloaded_by_keyboard(tab):
    tab.page.locator("#files").focus()
    tab.page.keyboard.press("Tab")
    tab.page.keyboard.press("Enter")
    card = tab.written("paper.xlsx")
    assert banner(card) == ("good", PAPER_VERDICT)
    assert card.locator(".figures .value").all_inner_texts() == ["331", "21", "37", "43"]
    heights = bar_heights(card.locator(".chart").first)
    assert [21 * height / heights[0] for height in heights] == pytest.approx([21, 10, 27])

    expect(cell(card, "Periods!B5")).to_have_value("17")
    while tab.page.locator(":focus").get_attribute("aria-label") != "Periods!A4":
        tab.page.keyboard.press("Tab")
    for key in ("ArrowDown", "ArrowRight", "2", "5", "Enter"):
        tab.page.keyboard.press(key)
    changed = convert(Job(*workbook("a.xlsx", [PAPER_PERIODS[0], (1, 25, 58), *PAPER_PERIODS[2:]]))).records
    assert f"costs {changed[0]['total_cost']}," in banner(tab.finished("paper.xlsx"))[1]
    name, content = solved_workbook(tab, card)
    assert (name, records(content)) == ("paper.solved.xlsx", changed)
    assert convert(Job(name, content)).records == changed

    cell(card, "Periods!B6").press("Control+z")
    assert banner(tab.finished("paper.xlsx")) == ("good", PAPER_VERDICT)


def test_a_blank_grid_takes_cells_from_a_spreadsheet_and_points_at_a_fault(tab):
    tab.page.get_by_role("button", name="blank grid").click()
    card = tab.card("plan.xlsx")
    card.get_by_role("button", name="Empty this sheet").click()
    tab.paste(cell(card, "Periods!A4"), tabbed(PAPER_PERIODS))
    assert banner(tab.finished("plan.xlsx"))[0] == "bad"
    card.get_by_role("button", name="Costs!B5").click()
    expect(cell(card, "Costs!B5")).to_be_focused()
    expect(cell(card, "Costs!B5")).to_have_attribute("aria-invalid", "true")
    tab.paste(cell(card, "Costs!A5"), tabbed(PAPER_COSTS.items()))
    assert banner(tab.finished("plan.xlsx")) == ("good", PAPER_VERDICT)


def test_an_export_with_cancelled_lines_is_confirmed_once(tab):
    card = tab.solve(export(), csv("costs.csv", PAPER_COSTS.items()))
    assert banner(card)[0] == "caution"
    assert "--" not in card.inner_text()
    for state, counts in (("Open", True), ("Billed", True), ("Sent back", True), ("Cancelled", False)):
        card.get_by_label(f"Count Status: {state}").set_checked(counts)
    card.get_by_label("How Status: Sent back counts").select_option("Returns")
    open_tab(card, "Plan")
    assert "not in this plan yet" in banner(card)[1]
    card.get_by_role("button", name="Download the workbook").click()  # which leads back to the form
    expect(card.get_by_label("How Status: Sent back counts")).to_have_value("Returns")
    card.get_by_role("button", name="Confirm the reading").click()
    assert banner(tab.finished("export.csv")) == ("good", PAPER_VERDICT)

    open_tab(card, "Orders")
    name, orders = tab.download(card.get_by_role("button", name="orders as CSV"))
    solved = solved_workbook(tab, card)
    assert (name, orders) == ("export.orders.csv", order_csv(convert(Job(*solved, wants_orders=True)).orders))
    again = tab.solve(solved)
    assert banner(again) == ("good", PAPER_VERDICT)
    assert again.locator(".messages, .guessed").count() == 0

    open_tab(again, "Reading").get_by_label("Count Status: Billed").uncheck()
    assert banner(again)[0] == "caution"
    again.get_by_label("Count Status: Billed").check()
    assert banner(again) == ("good", PAPER_VERDICT)


def test_a_row_of_the_papers_tables_shows_its_sequence(tab):
    tab.example("paper")
    panel = open_tab(tab.written("paper.xlsx"), "Tables 1 and 2")
    panel.get_by_role("button", name="Table 2").click()
    panel.get_by_role("row").filter(has_text="102+124").click()
    expect(panel.locator(".chart h3")).to_have_text("Periods 1 to 2 (u = 0, v = 2): d_uv = 102")
    heights = bar_heights(panel)
    assert [21 * height / heights[0] for height in heights] == pytest.approx([21, 10, 27])
    tab.page.keyboard.press("ArrowUp")
    expect(panel.locator(".chart h3")).to_have_text(re.compile(r"\(u = 0, v = 3\): d_uv = 152"))


def test_items_are_searched_and_sorted_and_each_has_its_charts(tab):
    card = tab.solve(catalogue("items.xlsx", items=12, weeks=4))
    items = card.get_by_role("grid", name="Items")
    items.get_by_role("button", name="Cost").click()
    costs = [float(text.replace(",", "")) for text in items.locator("td:last-child").all_inner_texts()]
    assert len(costs) == 12 and costs == sorted(costs)
    card.get_by_label("Search").fill("p0011")
    assert card.locator(".item .name").inner_text() == "P0011"
    assert card.locator(".item .chart").count() == 2


def test_an_option_holds_for_its_own_plan_alone(tab):
    months = [PAPER_PERIODS[0], *((f"2027-0{t}-01", *rest) for t, *rest in PAPER_PERIODS[1:])]
    files = csv("export.csv", months), csv("costs.csv", PAPER_COSTS.items())
    card = tab.solve(*files)
    card.get_by_text("Options for this plan").click()
    card.get_by_label("Period length", exact=True).select_option("week")
    assert "over 4 periods" not in tab.finished("export.csv").inner_text()
    assert banner(tab.solve(*files)) == ("good", PAPER_VERDICT)


def test_html_in_a_file_or_its_name_stays_text_and_all_fits_a_phone(tab):
    attack = "<img src=x onerror=alert(1)><u>'&amp;"
    rows = [(attack, f"<u>{t}", demand, returns, t * 7) for t, demand, returns in PAPER_PERIODS[1:]]
    tab.choose(workbook(f"{attack}.xlsx", [("Item", "Period", "Demand", "Returns", attack), *rows]))
    card = tab.written(f"{attack}.xlsx")
    assert banner(card)[0] == "caution"  # for the column that was not read
    card.get_by_role("button", name="Change the numbers").click()
    expect(cell(card, "Periods!A2")).to_have_value(attack)
    assert attack in card.locator("h2").inner_text()
    assert attack in open_tab(card, "Orders").inner_text()
    tab.page.set_viewport_size(PHONE)
    try:
        for name in card.get_by_role("tab").all_inner_texts():
            open_tab(card, name)
            assert tab.page.locator("img, u").count() == 0
            assert tab.page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"], name
    finally:
        tab.page.set_viewport_size(LAPTOP)


@pytest.mark.parametrize("example", EXAMPLES)
def test_an_example_gives_what_the_command_line_gives(tab, example):
    card = tab.example(example)
    name, solved = solved_workbook(tab, card)
    native = convert(Job(f"{example}.xlsx", make_template(example=example)))
    assert name == f"{example}.solved.xlsx"
    if "shared" not in native.records[0]:
        assert records(solved) == native.records
        assert cells(solved) == cells(native.workbook)
        return
    # Linked items may have several plans of one cost, and a slow machine may stop short of the proof.
    ours, theirs = records(solved)[0]["shared"], native.records[0]["shared"]
    assert ours["lower_bound"] <= theirs["total_cost"] + 1e-6
    assert theirs["lower_bound"] <= ours["total_cost"] + 1e-6
    assert ours["total_cost"] <= 1.05 * theirs["total_cost"]
    if banner(card)[0] == "good":
        assert ours["total_cost"] <= theirs["total_cost"] + 1e-6


def test_a_forecast_error_gives_the_command_lines_plan_and_a_band(tab):
    file = workbook("risk.xlsx", costs=PAPER_COSTS | {"Demand error": 0.3, "Fill rate": 0.95})
    card = tab.solve(file)
    ours, theirs = records(solved_workbook(tab, card)[1])[0], convert(Job(*file)).records[0]
    assert (ours["status"], ours["total_cost"]) == ("estimated", theirs["total_cost"])
    expect(card.locator(".chart .band")).to_be_visible()


@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_older_and_open_formats_are_read(tab, tmp_path, suffix):
    require(SOFFICE, "LibreOffice is not installed")
    (tmp_path / "old.xlsx").write_bytes(workbook("old.xlsx")[1])
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    subprocess.run([SOFFICE, profile, "--convert-to", suffix, "old.xlsx"], cwd=tmp_path, check=True)
    assert banner(tab.solve(tmp_path / f"old.{suffix}")) == ("good", PAPER_VERDICT)


def test_a_file_that_changes_on_disk_leaves_its_result_and_is_never_altered(tab, tmp_path):
    path = tmp_path / "mine.xlsx"
    path.write_bytes(workbook(path.name)[1])
    tab.page.set_input_files("#files", path)
    card = tab.finished(path.name)
    path.write_bytes(b"changed")
    card.get_by_role("button", name="Change the numbers").click()
    cell(card, "Periods!C2").fill("0")
    name, content = solved_workbook(tab, tab.finished(path.name))
    assert name == "mine.edited.solved.xlsx"
    assert records(content)[0]["remanufacture"] == [0, 0, 0, 0]
    assert path.read_bytes() == b"changed"


def test_files_too_large_for_the_limit_or_for_memory_leave_the_page_working(tab, tmp_path):
    def sparse(name, size):
        with (tmp_path / name).open("wb") as file:
            file.truncate(size)
        return tmp_path / name

    tab.page.set_input_files("#files", sparse("huge.xlsx", MAX_FILE_BYTES + 1))
    assert "huge.xlsx is over 200 MB" in banner(tab.finished("huge.xlsx"))[1]
    # Memory has room for one such file, but not for two.
    tab.page.set_input_files("#files", [sparse(name, MAX_FILE_BYTES) for name in ("heavy.xlsx", "too.xlsx")])
    assert "memory" in banner(tab.finished("heavy.xlsx"))[1]
    assert banner(tab.solve(workbook("light.xlsx"))) == ("good", PAPER_VERDICT)


def test_a_dropped_csv_file_is_solved_once_it_has_costs(tab):
    name, content = csv("demand.csv", PAPER_PERIODS)
    make = "([name, text]) => { const d = new DataTransfer(); d.items.add(new File([text], name)); return d }"
    dragged = tab.page.evaluate_handle(make, [name, content.decode()])
    tab.page.dispatch_event("#drop-zone", "drop", {"dataTransfer": dragged})
    card = tab.finished(name)
    with tab.page.expect_file_chooser() as chooser:
        card.get_by_role("button", name="Add files").click()
    chooser.value.set_files(upload(csv("costs.csv", PAPER_COSTS.items())))
    expect(card.get_by_role("status")).to_have_text(PAPER_VERDICT)
    assert solved_workbook(tab, card)[0] == "demand.solved.xlsx"

    with tab.page.expect_file_chooser() as chooser:
        card.get_by_role("button", name="Add files").click()
    chooser.value.set_files(upload(csv("later.csv", PAPER_PERIODS[:3])))
    assert tab.finished("later.csv").locator(".files b").all_inner_texts() == ["later.csv", "costs.csv"]
    card.get_by_role("button", name="Remove costs.csv").click()
    assert banner(tab.finished(name))[0] == "bad"


def test_cancelling_stops_a_long_solve_and_the_next_file_is_solved(tab):
    tab.choose(catalogue("long.xlsx", items=100, weeks=104), workbook("skipped.xlsx"), workbook("after.xlsx"))
    expect(tab.card("long.xlsx").get_by_role("status")).to_have_text(re.compile(r"\d"))  # progress
    tab.card("skipped.xlsx").get_by_role("button", name="Cancel").click()
    tab.card("long.xlsx").get_by_role("button", name="Cancel").click()
    assert banner(tab.finished("after.xlsx")) == ("good", PAPER_VERDICT)
    for name in ("long.xlsx", "skipped.xlsx"):
        assert banner(tab.card(name))[1].startswith("Cancelled")
    assert len(tab.page.workers) == 1


def test_the_policy_stops_requests_even_with_the_network_on(chromium, page_file, server):
    ask = """url => new Promise(done => {
        const request = new XMLHttpRequest();
        request.onloadend = () => done(request.status);
        request.open("GET", url);
        request.send();
    })"""
    with chromium.new_context() as online:
        page = online.new_page()
        page.evaluate(ask, server.url + "before")
        with page.expect_worker(timeout=PATIENCE_MS) as worker:
            page.goto(page_file.as_uri(), timeout=PATIENCE_MS)
        page.evaluate(ask, server.url + "page")
        worker.value.evaluate(ask, server.url + "worker")
        picture = "url => new Promise(done => Object.assign(new Image(), {src: url, onerror: done}))"
        page.evaluate(picture, server.url + "picture")
    assert server.asked == ["/before"]


def test_a_page_that_was_cut_short_says_so(chromium, page_file, tmp_path):
    cut = tmp_path / "cut.html"
    cut.write_bytes(page_file.read_bytes()[:2_000_000])
    tab = Tab(chromium, cut)
    assert "This copy of the page is incomplete" in banner(tab.solve(workbook("a.xlsx")))[1]
    tab.close()
