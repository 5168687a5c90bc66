"""The Python files that go into the page: the runtime's, and xlplan's with the libraries that it imports."""

from __future__ import annotations

import ast
import importlib.metadata
import io
import re
import sys
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from xlplan.version import VERSION
from xlplan.web.runtime import PYTHON_VERSION

STANDARD_LIBRARY = f"/lib/python{PYTHON_VERSION}"
SITE_PACKAGES = f"{STANDARD_LIBRARY}/site-packages"

_DOOR = "xlplan.web.door"
_PYTHON_DOOR = "xlplan.api"  # the package names it, but the page never calls it
_XLPLAN = Path(__file__).parents[1]
_CODE_SUFFIXES = (".py", ".so")
# Scripts, a picture format with a licence of its own, tools for programmers, and the other doors.
_NOT_NEEDED = re.compile(
    r"\.\./|PIL/_webp\.|numpy/(f2py|testing|_pyinstaller)/|numpy/.*_tests\."
    r"|(_pyrepl|unittest)/|(pdb|doctest)\.py|xlplan/(excel|batch)/"
)


@dataclass(frozen=True)
class Library:
    title: str  # its name and version
    files: dict[str, bytes]  # by their path in the browser
    licence: str = ""


def standard_library(archive: bytes) -> dict[str, bytes]:
    with zipfile.ZipFile(io.BytesIO(archive)) as files:
        names = [name for name in files.namelist() if not name.endswith("/") and not _NOT_NEEDED.match(name)]
        return {f"{STANDARD_LIBRARY}/{name}": files.read(name) for name in names}


def libraries(runtime: Mapping[str, bytes]) -> list[Library]:
    """xlplan, the runtime's wheels, and the installed pure-Python libraries that the door can import.

    Any other library with compiled code is left out. xlplan does without it, or says that it is needed.
    """
    own_files = {
        f"{SITE_PACKAGES}/{path.relative_to(_XLPLAN.parent).as_posix()}": path.read_bytes()
        for path in sorted(_XLPLAN.rglob("*.py"))
        if _is_shipped(path.relative_to(_XLPLAN.parent).as_posix())
    }
    wheels = [_from_wheel(name, content) for name, content in runtime.items() if name.endswith(".whl")]
    providers = importlib.metadata.packages_distributions()
    names = {name for module in _outside_packages(_DOOR) for name in providers.get(module, ())}
    installed = [_from_installation(distribution) for distribution in _pure_with_requirements(names)]
    return [Library(f"xlplan {VERSION}", own_files), *wheels, *installed]


def installed_licence(name: str) -> str:
    paths = importlib.metadata.distribution(name).files or ()
    return _joined(path.read_binary() for path in paths if _is_licence(path.as_posix()))


def _outside_packages(entry: str) -> set[str]:
    """The packages, other than xlplan and the standard library, that a module of xlplan can lead to."""
    seen = set()
    waiting = [entry]
    while waiting:
        module = waiting.pop()
        if module not in seen:
            seen.add(module)
            if module != _PYTHON_DOOR and (path := _own_source(module)):
                waiting += _imports(path)
    return {module.partition(".")[0] for module in seen} - {"xlplan", *sys.stdlib_module_names}


def _own_source(module: str) -> Path | None:
    package, *inner = module.split(".")
    if package == "xlplan":
        base = _XLPLAN.joinpath(*inner)
        for path in (base / "__init__.py", base.with_suffix(".py")):
            if path.is_file():
                return path
    return None


def _imports(path: Path) -> Iterator[str]:
    """What a file imports, inside functions too. In `from a import b`, `a.b` may be a module."""
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module:
            yield node.module
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def _pure_with_requirements(names: set[str]) -> list[importlib.metadata.Distribution]:
    found = {}
    waiting = list(names)
    while waiting:
        distribution = importlib.metadata.distribution(waiting.pop())
        is_compiled = any(file.suffix in (".so", ".pyd") for file in distribution.files or ())
        if is_compiled or distribution.name in found:
            continue
        found[distribution.name] = distribution
        for requirement in distribution.requires or ():
            if ";" not in requirement:  # one with a condition is for an extra, or for another platform
                waiting.append(re.split(r"[^\w.-]", requirement)[0])
    return [found[name] for name in sorted(found)]


def _from_wheel(file_name: str, content: bytes) -> Library:
    name, version = file_name.split("-")[:2]
    with zipfile.ZipFile(io.BytesIO(content)) as wheel:
        files = {path: wheel.read(path) for path in wheel.namelist() if _is_shipped(path)}
    return _library(f"{name} {version}", files)


def _from_installation(distribution: importlib.metadata.Distribution) -> Library:
    paths = [path for path in distribution.files or () if _is_shipped(path.as_posix())]
    files = {path.as_posix(): path.read_binary() for path in paths}
    return _library(f"{distribution.name} {distribution.version}", files)


def _library(title: str, files: Mapping[str, bytes]) -> Library:
    code = {f"{SITE_PACKAGES}/{path}": content for path, content in files.items() if not _is_licence(path)}
    return Library(title, code, _joined(content for path, content in files.items() if _is_licence(path)))


def _joined(licences: Iterable[bytes]) -> str:
    return "\n\n".join(content.decode(errors="replace") for content in licences)


def _is_shipped(path: str) -> bool:
    return _is_licence(path) or (path.endswith(_CODE_SUFFIXES) and not _NOT_NEEDED.match(path))


def _is_licence(path: str) -> bool:
    parts = PurePosixPath(path).parts
    is_named_so = re.search("LICEN[CS]E|COPYING|NOTICE", parts[-1]) is not None
    return parts[0].endswith(".dist-info") and is_named_so
