"""Compile the page's Python ahead, so that the page starts sooner.

Bytecode differs between versions of Python, so the page's own Pyodide has to compile it. Node.js runs that.
"""

from __future__ import annotations

import base64
import json
import subprocess
import tempfile
from collections.abc import Mapping
from pathlib import Path

from xlplan.web.assets import bundle, python_parts

_TIMEOUT_SECONDS = 600


class CannotCompile(Exception):
    """Its text says why. The page works without bytecode."""


def compiled_ahead(
    node: str, runtime: Mapping[str, bytes], files: Mapping[str, bytes], workbook: bytes
) -> dict[str, bytes]:
    """The files, with bytecode in place of the source of each module that solving `workbook` imports."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for part, content in python_parts(runtime, files).items():
            (folder / part).write_bytes(content)
        (folder / "rehearsal.xlsx").write_bytes(workbook)
        (folder / "compile.mjs").write_text(bundle("compile.js"), encoding="utf-8")
        try:
            subprocess.run(
                [node, "compile.mjs"], cwd=folder, capture_output=True, check=True, timeout=_TIMEOUT_SECONDS
            )
            bytecode = json.loads((folder / "bytecode.json").read_bytes())
        except subprocess.CalledProcessError as error:
            lines = error.stderr.decode(errors="replace").strip().splitlines()
            raise CannotCompile(f"Node.js stopped ({(lines or ['no reason given'])[-1][:200]})") from error
        except (OSError, subprocess.TimeoutExpired) as error:
            raise CannotCompile(f"Node.js could not be run ({error})") from error

    compiled = {}
    for path, content in files.items():
        if path in bytecode:
            compiled[f"{path}c"] = base64.b64decode(bytecode[path])
        else:
            compiled[path] = content
    return compiled
