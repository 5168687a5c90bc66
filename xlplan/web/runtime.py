"""Pyodide, its libraries and HiGHS, all for WebAssembly: which files, and how to get and check them."""

from __future__ import annotations

import hashlib
import http.client
import ssl
import subprocess
import sys
import tempfile
import urllib.request
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

PYODIDE_VERSION = "314.0.3"
PYTHON_VERSION = "3.14"  # inside that Pyodide
HIGHS_VERSION = "1.15.4"  # of highs-js
CALAMINE_VERSION = "0.11.0"

_PYODIDE = f"https://cdn.jsdelivr.net/pyodide/v{PYODIDE_VERSION}/full/"
_HIGHS = f"https://cdn.jsdelivr.net/npm/highs@{HIGHS_VERSION}/build/"
_CALAMINE = (
    *("download", "--quiet", "--no-deps", "--only-binary", ":all:", "--python-version", PYTHON_VERSION),
    *("--platform", "pyemscripten_2026_0_wasm32", f"python-calamine=={CALAMINE_VERSION}"),
)
_WHEEL = "cp314-cp314-pyemscripten_2026_0_wasm32.whl"


class Pin(NamedTuple):
    source: str | tuple[str, ...]  # the address of its makers' folder, or pip's arguments for it
    sha256: str

    def where(self, name: str) -> str:
        return self.source + name if isinstance(self.source, str) else f"pip {' '.join(self.source)}"


PINS = {
    "pyodide.mjs": Pin(_PYODIDE, "5cfc46f5dcbaf2a16f26e2363f441873eb424762609cc03db00d6a2ace4d00e5"),
    "pyodide.asm.mjs": Pin(_PYODIDE, "1a9775427ef6e8abaa7db88ece0515422d1886915ae5c9093776410c865dfd8d"),
    "pyodide.asm.wasm": Pin(_PYODIDE, "e7f8fac36f8bf11085309cbc5c829b3ec3057c18bf1d73b05a6741612d63cdbf"),
    "python_stdlib.zip": Pin(_PYODIDE, "444c770dfd75a32097fc0a7d5c1413fd3140601f49c3a1f2e9af0376fcd124b4"),
    "pyodide-lock.json": Pin(_PYODIDE, "c963d22858f6bcb8f41586a2142f03905ab370c88ea22a86a2736e95fac2a8f3"),
    f"numpy-2.4.3-{_WHEEL}": Pin(
        _PYODIDE, "0cad9c1b91f0082e4f959bc0e0bf5835a2efbba6ab3b1e9d1fe6e7e564cca98e"
    ),
    f"pillow-12.2.0-{_WHEEL}": Pin(
        _PYODIDE, "a50d83a8a76d646768e99e93ed5bf365d0b83563fd8b597e77562e75c8f575a9"
    ),
    f"python_calamine-{CALAMINE_VERSION}-{_WHEEL}": Pin(
        _CALAMINE, "8cb9411f6507e603e0591ee763bd2fc7450e3ebd4f679bec089d89cdefad7e59"
    ),
    "highs.mjs": Pin(_HIGHS, "f2bdfd071d19c3745756a087026589e9240f329e38315a86f626823ae78a4036"),
    "highs.wasm": Pin(_HIGHS, "f13134e3e335e7bad984ff12abeb41e86e0eeeb1752ae8a85322cc6839df8acd"),
}

# A folder that was filled for an earlier release lacks these.
_OPTIONAL = {name: "read .xls and .xlsb files" for name in PINS if "calamine" in name} | {
    name: "have HiGHS, without which linked items are planned less well"
    for name in PINS
    if name.startswith("highs")
}

_TIMEOUT_SECONDS = 60
_MOST_BYTES = 50 * 2**20  # five times the largest file


class PageError(Exception):
    """The page cannot be built. Its text is a message for the user."""


def read_runtime(folder: Path, say: Callable[[str], None] | None = None) -> dict[str, bytes]:
    """The content of each file, by name, from a flat folder. With `say`, the page can do without some."""
    files = {}
    for name, pin in PINS.items():
        path = folder / name
        if name in _OPTIONAL and say and not path.exists():
            say(f"{path} is missing, so the page will not {_OPTIONAL[name]}. Get it from: {pin.where(name)}")
            continue
        try:
            files[name] = path.read_bytes()
        except OSError as error:
            raise PageError(
                f"{path} could not be read: {error.strerror}. Get it from: {pin.where(name)}. "
                f"The folder needs these files: {', '.join(PINS)}."
            ) from error
        _check(name, files[name], str(path))
    return files


def download_runtime(say: Callable[[str], None]) -> dict[str, bytes]:
    """The content of each file, by name, from where its makers publish it."""
    files = {}
    for name, pin in PINS.items():
        url = pin.where(name)
        say(f"Downloading {name}")
        if not isinstance(pin.source, str):
            try:
                files[name] = download_with_pip(name)
            except (OSError, subprocess.CalledProcessError):
                say(f"The page will not {_OPTIONAL[name]}, since this failed: {url}")
            continue
        try:
            with urllib.request.urlopen(url, timeout=_TIMEOUT_SECONDS) as response:
                files[name] = response.read(_MOST_BYTES)
        except (OSError, http.client.HTTPException) as error:
            reason = getattr(error, "reason", error)
            addresses = "".join(f"\n  {pin.where(name)}" for name, pin in PINS.items())
            raise PageError(
                f"{url} could not be downloaded: {reason}. {_remedy(reason)} "
                f"Or put these files in a folder, and give it as --runtime:{addresses}"
            ) from error
        _check(name, files[name], url)
    return files


def download_with_pip(name: str) -> bytes:
    """Through whichever index pip is set up for."""
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "pip", *PINS[name].source]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
        content = Path(folder, name).read_bytes()
    _check(name, content, name)
    return content


def _remedy(reason: object) -> str:
    if not isinstance(reason, ssl.SSLCertVerificationError):
        return "Check the network and try again."
    if sys.platform == "darwin":
        return (
            "Python from python.org has no certificates until you double-click Install Certificates.command, "
            "in its folder under Applications. Do that and try again."
        )
    return "Python does not trust the certificate, perhaps a proxy's. Name the right one in SSL_CERT_FILE."


def _check(name: str, content: bytes, source: str) -> None:
    found, pinned = hashlib.sha256(content).hexdigest(), PINS[name].sha256
    if found != pinned:
        raise PageError(
            f"{source} is damaged, or is of another version: its SHA-256 is {found}, "
            f"and should be {pinned}. Get the file again."
        )
