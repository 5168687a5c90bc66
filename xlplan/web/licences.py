"""The licences of what the page carries. Each text comes from its own package, when the page is built."""

from __future__ import annotations

import sys
import sysconfig
from collections.abc import Sequence
from pathlib import Path

from xlplan.web.packages import Library, installed_licence
from xlplan.web.runtime import CALAMINE_VERSION, HIGHS_VERSION, PYODIDE_VERSION, PYTHON_VERSION

# Pyodide's release has no licence file. Its licence asks for a notice of the terms and of the source.
_PYODIDE = f"""\
This page holds Pyodide {PYODIDE_VERSION}, unchanged, under the Mozilla Public License 2.0.
The licence: https://mozilla.org/MPL/2.0/
The source code: https://github.com/pyodide/pyodide/tree/{PYODIDE_VERSION}

Pyodide's build of Python includes these, under the MIT licence. Its terms stand below.
  Emscripten, copyright the Emscripten authors
  musl, copyright Rich Felker and others
  Expat, copyright Thai Open Source Software Center Ltd, Clark Cooper and the Expat maintainers
  libffi, copyright Anthony Green, Red Hat, Inc. and others
  HACL*, copyright INRIA, CMU, Microsoft Corporation and the HACL* contributors

It also includes mpdecimal, copyright Stefan Krah, under the two-clause BSD licence; SQLite, which is in the
public domain; and zlib, bzip2, liblzma and Zstandard, whose licences stand below, with Pillow's libraries.

Pyodide's build of Pillow includes LibTIFF, and work of the FreeType Project and the Independent JPEG Group.
"""
_HIGHS = f"""\
This page holds highs-js {HIGHS_VERSION}, unchanged, which is the solver HiGHS built for WebAssembly.
Both are under the MIT licence, whose terms stand below.
  Copyright (c) 2023 highs-js: https://github.com/lovasoa/highs-js
  Copyright (c) 2026 HiGHS: https://github.com/ERGO-Code/HiGHS
"""
_CALAMINE = f"""\
python-calamine {CALAMINE_VERSION} is built from calamine, copyright Johann Tuffe, under the MIT licence,
and from other Rust libraries. Its wheel lists each with its authors and its licence,
in python-calamine.cyclonedx.json. Its source is at https://github.com/dimastbk/python-calamine
"""
_MIT = """\
Permission is hereby granted, free of charge, to any person obtaining a copy
of this software and associated documentation files (the "Software"), to deal
in the Software without restriction, including without limitation the rights
to use, copy, modify, merge, publish, distribute, sublicense, and/or sell
copies of the Software, and to permit persons to whom the Software is
furnished to do so, subject to the following conditions:

The above copyright notice and this permission notice shall be included in all
copies or substantial portions of the Software.

THE SOFTWARE IS PROVIDED "AS IS", WITHOUT WARRANTY OF ANY KIND, EXPRESS OR
IMPLIED, INCLUDING BUT NOT LIMITED TO THE WARRANTIES OF MERCHANTABILITY,
FITNESS FOR A PARTICULAR PURPOSE AND NONINFRINGEMENT. IN NO EVENT SHALL THE
AUTHORS OR COPYRIGHT HOLDERS BE LIABLE FOR ANY CLAIM, DAMAGES OR OTHER
LIABILITY, WHETHER IN AN ACTION OF CONTRACT, TORT OR OTHERWISE, ARISING FROM,
OUT OF OR IN CONNECTION WITH THE SOFTWARE OR THE USE OR OTHER DEALINGS IN THE
SOFTWARE.
"""
_PYTHON = "Copyright Python Software Foundation. The licence: https://docs.python.org/3/license.html"


def licences(shipped: Sequence[Library]) -> dict[str, str]:
    """Each text by its title."""
    texts = {f"Pyodide {PYODIDE_VERSION}": _PYODIDE, f"Python {PYTHON_VERSION}": _python_licence()}
    texts |= {f"highs-js {HIGHS_VERSION}": _HIGHS, "The MIT licence": _MIT}
    texts["calamine's libraries"] = _CALAMINE
    texts["HiGHS and its libraries"] = installed_licence("highspy")
    texts |= {library.title: library.licence for library in shipped}
    # Pyodide's wheel of Pillow has only Pillow's own licence. Pillow's makers add those of its libraries.
    texts["Pillow's libraries"] = installed_licence("pillow")
    return {title: text for title, text in texts.items() if text}


def _python_licence() -> str:
    """The Python that builds the page has the same licence as the one in it."""
    for folder in (sysconfig.get_path("stdlib"), sys.base_prefix):
        path = Path(folder, "LICENSE.txt")
        if path.is_file():
            return path.read_text(encoding="utf-8", errors="replace")
    return _PYTHON
