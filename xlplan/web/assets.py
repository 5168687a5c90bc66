"""The page's own source files, and the packing of what it carries."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from pathlib import Path

_STATIC = Path(__file__).parent / "static"
_PYODIDE_PARTS = ("pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm", "pyodide-lock.json")
_HIGHS_PARTS = ("highs.mjs", "highs.wasm")
_MODULE_SYNTAX = re.compile(r'^import \{[^}]*\} from "\./(.*)";\n|^export ', re.MULTILINE)
_EMPTY_ZIP = b"PK\x05\x06" + bytes(18)


def source(name: str) -> str:
    """The text of a file in `static/`."""
    return (_STATIC / name).read_text(encoding="utf-8")


def bundle(entry: str) -> str:
    """A module of `static/` as one script, after all that it imports. No two may declare the same name."""
    texts: dict[str, str] = {}

    def add(name: str) -> None:
        text = source(name)
        for imported in _MODULE_SYNTAX.findall(text):
            if imported and imported not in texts:
                add(imported)
        texts[name] = _MODULE_SYNTAX.sub("", text)

    add(entry)
    return "\n".join(['"use strict";', *texts.values()])


def python_parts(runtime: Mapping[str, bytes], files: Mapping[str, bytes]) -> dict[str, bytes]:
    """All that `startPython` in python.js needs. The files travel as one block, which compresses better."""
    parts = {name: runtime[name] for name in (*_PYODIDE_PARTS, *_HIGHS_PARTS) if name in runtime}
    parts["python_stdlib.zip"] = _EMPTY_ZIP  # the standard library is among the files
    parts["files.json"] = json.dumps([[path, len(content)] for path, content in files.items()]).encode()
    parts["files.bin"] = b"".join(files.values())
    return parts
