"""Save what we made without losing what was there, and say plainly why when it cannot be done."""

from __future__ import annotations

import contextlib
import errno
import os
from collections.abc import Callable, Iterator
from itertools import chain, count
from pathlib import Path

from xlplan.files.atomic import write_atomically
from xlplan.files.xlsx.archive import DAMAGE
from xlplan.files.xlsx.marked import tabs
from xlplan.files.xlsx.package import Package
from xlplan.files.xlsx.stamp import read_stamp
from xlplan.inputs.limits import MAX_FILE_BYTES

_FULL = {errno.ENOSPC, getattr(errno, "EDQUOT", errno.ENOSPC)}


class SaveError(OSError):
    """Its text is a message for the user."""


def read_limited(path: Path) -> bytes:
    """Of a file that is too big, only enough for the reader to refuse it."""
    if path.exists() and not path.is_file():
        raise OSError(0, "it is not an ordinary file")
    with path.open("rb") as stream:
        return stream.read(min(path.stat().st_size, MAX_FILE_BYTES) + 1)


def save_new(path: Path, content: bytes) -> None:
    """Save a file that must not be there yet. Like the others here, it raises `SaveError`."""
    with _explained(path):
        if os.path.lexists(path):
            raise SaveError(f"{path} is already there. Choose another name, or delete it first.")
        _write(path, content)


def save_in_place(path: Path, content: bytes, original: bytes) -> None:
    """Replace a file, if it still holds the `original` that was solved."""
    with _explained(path):
        _refuse_if_open(path)
        if path.read_bytes() != original:
            raise SaveError(
                f"{path} changed while it was being solved, so it was left alone. Solve it again."
            )
        _write(path, content)


def save_copy(path: Path, content: bytes, source: str) -> str | None:
    """Save what was made from the file called `source`. Returns a note if an earlier file was kept."""
    with _explained(path):
        _refuse_if_open(path)
        stamp = read_stamp(path) if path.is_file() else None
        is_ours_as_written = stamp is not None and stamp.source == source
        if is_ours_as_written or not path.exists() or not (old := path.read_bytes()):
            _write(path, content)
            return None
        if _is_foreign(old):
            raise SaveError(f"{path} is in the way, and xlplan did not make it. Move or rename it.")
        endings = chain(["kept"], (f"kept-{number}" for number in count(2)))
        names = (path.with_stem(f"{path.stem}.{ending}") for ending in endings)
        kept = next(name for name in names if not os.path.lexists(name))
        write_atomically(kept, old, like=path)
        try:
            _write(path, content)
        except OSError:
            kept.unlink()
            raise
        why = "may hold changes of yours"
        if stamp and stamp.source:
            why = f"came from {stamp.source}"
        return f"The earlier {path.name} {why}, so it was kept as {kept.name}."


def save_over(path: Path, content: bytes, is_ours: Callable[[bytes], bool]) -> None:
    """Save a file that is no workbook, in place of an earlier one of its kind."""
    with _explained(path):
        _refuse_if_open(path)
        if path.is_file() and (old := path.read_bytes()) and not is_ours(old):
            raise SaveError(f"{path} is in the way, and xlplan did not make it. Move or rename it.")
        _write(path, content)


def _is_foreign(content: bytes) -> bool:
    """Whether a file was not made by xlplan."""
    try:
        return not any(tab.role for tab in tabs(Package.of(content)))
    except DAMAGE:
        return not content.startswith(b"PK")  # a broken workbook may well be ours


def _write(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    write_atomically(path, content)


def _refuse_if_open(path: Path) -> None:
    """Windows will not replace an open file. Elsewhere that works, and the program's next save undoes it."""
    if os.name == "nt" or not path.exists():
        return
    real = path.resolve()
    for lock in (f"~${real.name}", f".~lock.{real.name}#"):
        if os.path.lexists(real.with_name(lock)):
            raise SaveError(
                f"{path} is open in Excel or another program. Close it and try again. "
                f"(If it is not open, delete the file {lock} beside it.)"
            )


@contextlib.contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except SaveError:
        raise
    except OSError as error:
        raise SaveError(f"{path} could not be written: {_cause(error, path)}") from error


def _cause(error: OSError, path: Path) -> str:
    if error.errno in _FULL:
        return "the disk is full. Free some space and try again."
    if os.path.isdir(path):  # noqa: PTH112  (Path.is_dir can itself be refused)
        return "a folder has that name."
    if error.errno not in (errno.EACCES, errno.EPERM, errno.EROFS, errno.EBUSY):
        return f"{error.strerror or error}."
    # Refusals that name the file itself are about the file; the others are about our draft beside it.
    named = {Path(name).name for name in (error.filename, error.filename2) if name}
    if path.name in named and os.path.lexists(path):
        return "it is open in Excel, or read-only. Close it, or allow changes to it, and try again."
    return "its folder is read-only. Choose another folder."
