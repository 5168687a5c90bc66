"""Put the page together as one .html file."""

from __future__ import annotations

import base64
import gzip
import hashlib
import html
import json
import shutil
from collections.abc import Callable, Mapping, Sequence
from string import Template

from xlplan.examples import EXAMPLES
from xlplan.files.template import make_template
from xlplan.files.xlsx.graft import unselect
from xlplan.inputs.limits import MAX_FILE_BYTES
from xlplan.version import VERSION
from xlplan.web.assets import bundle, python_parts, source
from xlplan.web.bytecode import CannotCompile, compiled_ahead
from xlplan.web.licences import licences
from xlplan.web.packages import Library, libraries, standard_library


def build_page(runtime: Mapping[str, bytes], say: Callable[[str], None]) -> bytes:
    """`runtime` is the checked files of `xlplan.web.runtime`, and `say` is told of progress."""
    examples = {name: unselect(make_template(example=name)) for name in EXAMPLES}
    shipped = libraries(runtime)
    files = standard_library(runtime["python_stdlib.zip"])
    for library in shipped:
        files |= library.files
    files = compiled_if_possible(runtime, files, examples["paper"], say)

    say("Packing the page")
    style, script = source("page.css"), bundle("main.js")
    page = Template(source("page.html")).substitute(
        policy=_policy(style, script),
        style=style,
        script=script,
        version=VERSION,
        workbooks=_workbooks_as_json(examples),
        worker=_base64(bundle("worker.js").encode()),
        licences=_licences_as_html(shipped),
        parts="\n".join(_packed(name, content) for name, content in python_parts(runtime, files).items()),
    )
    return page.encode()


def compiled_if_possible(
    runtime: Mapping[str, bytes], files: dict[str, bytes], workbook: bytes, say: Callable[[str], None]
) -> dict[str, bytes]:
    slower = "The page will work, but will start more slowly."
    node = shutil.which("node")
    if not node:
        say(f"Node.js is not installed, so Python cannot be compiled ahead. {slower}")
        return files
    say("Compiling Python ahead")
    try:
        return compiled_ahead(node, runtime, files, workbook)
    except CannotCompile as error:
        say(f"Python could not be compiled ahead: {error}. {slower}")
        return files


def _policy(style: str, script: str) -> str:
    """The Content-Security-Policy. No rule names a host, so the browser lets nothing reach a network."""
    rules = [
        "default-src 'none'",
        "connect-src 'none'",
        f"script-src {_hash(script)} 'wasm-unsafe-eval' blob: data:",  # for the worker's imports
        "worker-src data:",
        f"style-src {_hash(style)}",
        "img-src data:",
        "base-uri 'none'",
        "form-action 'none'",
    ]
    return "; ".join(rules)


def _hash(text: str) -> str:
    return f"'sha256-{_base64(hashlib.sha256(text.encode()).digest())}'"


def _base64(content: bytes) -> str:
    return base64.b64encode(content).decode()


def _packed(name: str, content: bytes) -> str:
    packed = _base64(gzip.compress(content, compresslevel=6, mtime=0))
    return f'<script type="application/gzip" data-part="{name}">{packed}</script>'


def _workbooks_as_json(examples: Mapping[str, bytes]) -> str:
    workbooks = {
        "mostBytes": MAX_FILE_BYTES,
        "template": _base64(unselect(make_template())),
        "examples": [
            {"name": name, "description": EXAMPLES[name].description, "content": _base64(content)}
            for name, content in examples.items()
        ],
    }
    return json.dumps(workbooks).replace("<", "\\u003c")  # so that no text can end the script element


def _licences_as_html(shipped: Sequence[Library]) -> str:
    return "\n".join(
        f"<details><summary>{html.escape(title)}</summary><pre>{html.escape(text)}</pre></details>"
        for title, text in licences(shipped).items()
    )
