import os
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from tests.web import runtime
from tests.web.browser import CHROMIUM, Tab, build, require

# Python gets 400 MB in the tests' browser, so that a test can run out of memory quickly.
LITTLE_MEMORY = "--js-flags=--wasm-max-mem-pages=6400"


@pytest.fixture(scope="session")
def runtime_folder():
    require(runtime.is_filled(), "Pyodide is missing: run python -m tests.web.runtime")
    return runtime.FOLDER


@pytest.fixture(scope="session")
def page_file(runtime_folder, tmp_path_factory):
    folder = tmp_path_factory.getbasetemp()
    if os.environ.get("PYTEST_XDIST_WORKER"):
        folder = folder.parent  # which the workers of one run share
    path = folder / "xlplan.html"
    if not path.exists():
        build(path)
    return path


@pytest.fixture(scope="module")
def playwright():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver:
        yield driver


@pytest.fixture(scope="module")
def chromium(playwright):
    require(CHROMIUM, "Chromium is not installed")
    with playwright.chromium.launch(executable_path=CHROMIUM, args=[LITTLE_MEMORY]) as browser:
        yield browser


@pytest.fixture(scope="module")
def shared_tab(chromium, page_file):
    return Tab(chromium, page_file)


@pytest.fixture
def tab(shared_tab):
    """Starting Python takes seconds, so the tests share one tab. None may make a request or an error."""
    yield shared_tab
    shared_tab.close_cards()
    requests = [url for url in shared_tab.requests if not url.startswith(("blob:", "data:"))]
    assert requests == [shared_tab.page.url]
    assert shared_tab.errors == []


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        content = self.server.files.get(self.path)
        if content is None:
            self.send_error(404)
            return
        self.send_response(200)
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        self.wfile.write(content)

    def log_message(self, *arguments):
        pass


@pytest.fixture
def server():
    """On this machine. It serves `.files` by path at `.url`, and lists the paths `.asked` for."""
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.files, server.asked, server.url = {}, [], f"http://127.0.0.1:{server.server_port}/"
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()
