"""`xlplan page`: where its parts come from, and what it leaves behind when they are wrong."""

import hashlib
import html
import ssl
import sys
import urllib.error
from types import SimpleNamespace

import pytest
from click.testing import CliRunner

from xlplan.cli import main
from xlplan.web import build, command, runtime

PARTS = {"pyodide.mjs": b"the loader", "numpy.whl": b"the wheel"}


@pytest.fixture
def release(server, monkeypatch):
    """A release of two small files on this machine, and a page that is only those files joined."""
    server.files = {f"/{name}": content for name, content in PARTS.items()}
    pins = {
        name: runtime.Pin(server.url, hashlib.sha256(content).hexdigest()) for name, content in PARTS.items()
    }
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(runtime, "PINS", pins)
    monkeypatch.setattr(command, "build_page", lambda files, say: b", ".join(files.values()))
    return server


def page(*arguments):
    return CliRunner().invoke(main, ["page", *map(str, arguments)])


def test_the_parts_are_downloaded(release, tmp_path):
    assert page(tmp_path / "new" / "a.html").exit_code == 0
    assert (tmp_path / "new" / "a.html").read_bytes() == b"the loader, the wheel"


@pytest.mark.parametrize(
    ("served", "words"), [(None, "could not be downloaded: Not Found"), (b"the whee", "is damaged")]
)
def test_a_bad_download_is_named_and_leaves_no_file(release, tmp_path, served, words):
    release.files["/numpy.whl"] = served
    result = page(tmp_path / "a.html")
    assert result.exit_code == 1
    assert f"{release.url}numpy.whl {words}" in result.stderr
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(("content", "words"), [(None, "could not be read"), (b"another", "is damaged")])
def test_a_folder_is_checked_too_and_nothing_is_downloaded(release, tmp_path, content, words):
    (tmp_path / "pyodide.mjs").write_bytes(PARTS["pyodide.mjs"])
    if content:
        (tmp_path / "numpy.whl").write_bytes(content)
    result = page(tmp_path / "a.html", "--runtime", tmp_path)
    assert result.exit_code == 1
    assert f"numpy.whl {words}" in result.stderr
    assert not (tmp_path / "a.html").exists()
    assert release.asked == []


def test_without_pip_the_page_only_lacks_calamine(release, tmp_path, monkeypatch):
    [name] = [name for name in runtime._OPTIONAL if "calamine" in name]
    runtime.PINS[name] = runtime.Pin(("no-such-command",), "")
    result = page(tmp_path / "a.html")
    assert result.exit_code == 0 and "will not read .xls and .xlsb files" in result.output


def test_a_mac_without_certificates_is_told_where_to_get_them(release, tmp_path, monkeypatch):
    def refuse(url, timeout):
        raise urllib.error.URLError(ssl.SSLCertVerificationError("certificate verify failed"))

    monkeypatch.setattr(runtime.urllib.request, "urlopen", refuse)
    monkeypatch.setattr(runtime, "sys", SimpleNamespace(platform="darwin"))
    said = page(tmp_path / "a.html").stderr
    assert "Install Certificates.command" in said and "Check the network" not in said


def test_a_folder_of_the_seven_files_of_earlier_releases_still_gives_a_page(runtime_folder, tmp_path):
    for name in runtime.PINS:
        if "highs" not in name and "calamine" not in name:
            (tmp_path / name).symlink_to(runtime_folder / name)
    said = []
    assert len(runtime.read_runtime(tmp_path, said.append)) == 7
    assert "will not have HiGHS" in said[-1]


def test_an_earlier_page_is_replaced_but_no_other_file(release, tmp_path):
    earlier, other = tmp_path / "earlier.html", tmp_path / "other.html"
    earlier.write_text(build.source("page.html"), encoding="utf-8")
    other.write_text("<h1>Our shop</h1>")
    assert page(earlier).exit_code == 0
    assert earlier.read_bytes() == b"the loader, the wheel"
    assert "xlplan did not make it" in page(other).stderr
    assert other.read_text() == "<h1>Our shop</h1>"
    assert page(tmp_path / "plan.xlsx").exit_code == 2


@pytest.mark.parametrize("node", [None, sys.executable], ids=["missing", "failing"])
def test_without_node_the_sources_are_shipped(runtime_folder, monkeypatch, node):
    monkeypatch.setattr(build.shutil, "which", lambda name: node)
    files, said = {"/lib/a.py": b"pass"}, []
    assert build.compiled_if_possible(runtime.read_runtime(runtime_folder), files, b"", said.append) == files
    assert "will start more slowly" in said[-1]


@pytest.mark.sweep
def test_the_page_is_small_enough_to_mail_and_holds_its_licences(page_file):
    assert page_file.stat().st_size < 20_000_000
    text = html.unescape(page_file.read_text(encoding="utf-8"))
    holders = [
        "Mozilla Public",
        "Python Software Foundation",
        "NumPy Developers",
        "Fredrik Lundh",
        "McNamara",
        "Sam Leffler",
        "HiGHS",
        "The MIT licence</summary><pre>Permission is hereby granted",
    ]
    assert [holder for holder in holders if holder not in text] == []
