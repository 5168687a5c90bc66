"""Write a file so that, whenever the process dies, it is either its old self or its new one."""

from __future__ import annotations

import contextlib
import errno
import os
import re
import stat
import time
from functools import cache
from pathlib import Path

_DRAFT = re.compile(r"\.xlplan-[0-9a-f]{12}\.tmp")
_STALE_SECONDS = 3600


def write_atomically(path: str | os.PathLike[str], content: bytes, *, like: Path | None = None) -> None:
    """A symbolic link stays a link. Raises OSError.

    A file that is there keeps its permissions; a new one gets those of `like`, or the usual ones.
    """
    target = Path(os.path.realpath(path))
    try:
        old = target.stat()
    except FileNotFoundError:
        old = None
    # Renaming needs no right to write to the file itself, so its protection has to be honoured here.
    if old and not (old.st_mode & 0o222 and os.access(target, os.W_OK)):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), str(path))
    if like and not old:
        old = like.stat()
    _remove_stale_drafts(target.parent)
    draft = target.with_name(f".xlplan-{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("xb") as stream:
            if old:
                _inherit(draft, old)
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(target)
    except BaseException:
        with contextlib.suppress(OSError):
            draft.unlink()
        raise


@cache  # once a run, since a folder may hold thousands of files
def _remove_stale_drafts(folder: Path) -> None:
    """Remove what a killed run left behind. A recent draft may belong to a run that is still saving."""
    with contextlib.suppress(OSError):
        for draft in folder.glob(".xlplan-*.tmp"):
            with contextlib.suppress(OSError):
                if _DRAFT.fullmatch(draft.name) and time.time() - draft.stat().st_mtime > _STALE_SECONDS:
                    draft.unlink()


def _inherit(draft: Path, old: os.stat_result) -> None:
    # Only root may give a file away, and some file systems have no owners or modes.
    if hasattr(os, "chown"):
        for owner, group in ((-1, old.st_gid), (old.st_uid, -1)):
            with contextlib.suppress(OSError):
                os.chown(draft, owner, group)
    with contextlib.suppress(OSError):
        draft.chmod(stat.S_IMODE(old.st_mode))
