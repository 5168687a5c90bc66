"""Where the compiled search is kept between runs: in the user's cache folder, never in the installation."""

from __future__ import annotations

import hashlib
import importlib.util
import os
import shutil
import sys
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path

_MARKER = "filled"  # lists each file of compiled code with its checksum
_CODE = "*.nb[ic]"  # numba's indexes and code
_PROCESSOR_SETTINGS = ("NUMBA_CPU_NAME", "NUMBA_CPU_FEATURES", "NUMBA_ENABLE_AVX")


@cache
def folder() -> Path | None:
    """A folder for this version of the code, of numba and of Python, and for this processor.

    None if the user has no home, or numba is broken.
    """
    numba = importlib.util.find_spec("numba")
    here = Path(__file__).parent
    sources = [here / "stages.py", here / "grid.py", *sorted(here.glob("compiled/*.py"))]
    if numba and numba.origin:
        sources.append(Path(numba.origin))
    try:
        stamps = [(str(path), path.stat().st_mtime, path.stat().st_size) for path in sources]
        version = hashlib.sha256(repr((sys.version, stamps, _target())).encode()).hexdigest()[:16]
        return _user_cache() / "xlplan" / f"compiled-{version}"
    except (ImportError, OSError, RuntimeError):
        return None


def _target() -> tuple[object, ...]:
    """What numba itself would compile afresh for. A home folder may be shared between computers."""
    import llvmlite
    from llvmlite import binding

    try:
        features = binding.get_host_cpu_features().flatten()
    except RuntimeError:
        features = ""
    return (
        llvmlite.__version__,
        binding.get_host_cpu_name(),
        features,
        *map(os.environ.get, _PROCESSOR_SETTINGS),
    )


def writable_folder() -> Path | None:
    path = folder()
    if path is None:
        return None
    try:
        path.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=path).close()
    except OSError:
        return None
    return path


def is_filled() -> bool:
    """Whether the compiled search can be loaded without compiling. This does not import numba."""
    path = folder()
    if path is None or not (listed := _listed(path)):
        return False
    return listed <= set(_checksums(path))


def mark_filled() -> None:
    if (path := folder()) and (lines := set(_checksums(path))) != _listed(path):
        with suppress(OSError):
            draft = path / f"{_MARKER}.{os.getpid()}"
            draft.write_text("\n".join(sorted(lines)), encoding="utf-8")
            draft.replace(path / _MARKER)


def remove_damaged_code() -> None:
    """numba runs what it finds unchecked, and damaged machine code ends the process without a word."""
    if path := folder():
        listed = _listed(path)
        for line, file in _checksums(path).items():
            if line not in listed:
                file.unlink(missing_ok=True)


def _listed(path: Path) -> set[str]:
    try:
        return set((path / _MARKER).read_text(encoding="utf-8", errors="replace").splitlines())
    except OSError:
        return set()


def _checksums(path: Path) -> dict[str, Path]:
    """Each file of compiled code, by its line for the marker."""
    files = {}
    for file in path.rglob(_CODE):
        with suppress(OSError):  # another process may have just removed it
            files[f"{hashlib.sha256(file.read_bytes()).hexdigest()} {file.name}"] = file
    return files


def discard() -> None:
    """Remove a cache that could not be loaded, so that the next long job compiles afresh."""
    if path := folder():
        shutil.rmtree(path, ignore_errors=True)


def _user_cache() -> Path:
    for variable in ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "LOCALAPPDATA"):
        if path := os.environ.get(variable):
            return Path(path)
    if sys.platform == "darwin":
        return Path.home() / "Library" / "Caches"
    return Path.home() / ".cache"
