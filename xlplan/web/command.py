"""`xlplan page`: get the runtime, build the page and save it."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from xlplan.files.atomic import write_atomically
from xlplan.web.build import build_page
from xlplan.web.runtime import PageError, download_runtime, read_runtime

__all__ = ["PageError", "save_page"]

_MARK = b'<meta name="generator" content="xlplan">'


def save_page(path: Path, runtime_folder: Path | None, say: Callable[[str], None]) -> None:
    """An earlier page is replaced, but no other file is. On a `PageError` nothing has been written."""
    if path.exists() and not _is_a_page(path):
        raise PageError(f"{path} is already there, and xlplan did not make it. Choose another name.")
    runtime = read_runtime(runtime_folder, say) if runtime_folder else download_runtime(say)
    page = build_page(runtime, say)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, page)
    except OSError as error:
        raise PageError(f"{path} could not be written: {error.strerror}.") from error
    say(
        f"Made {path} ({len(page) / 1e6:.1f} MB). Open it in a browser, or pass it on: it needs nothing else."
    )


def _is_a_page(path: Path) -> bool:
    with path.open("rb") as file:
        return _MARK in file.read(2000)
