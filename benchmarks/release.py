"""The last release, as a yardstick for the benchmarks."""

from __future__ import annotations

import compileall
import io
import subprocess
import zipfile
from pathlib import Path

RELEASE = "542d7d3"
PROJECT = Path(__file__).parents[1]


def unpack_release(folder: Path) -> Path:
    """Unpack it from the clone's history. Python imports it when started in the folder that is returned."""
    archive = subprocess.run(
        ["git", "archive", "--format=zip", RELEASE, "xlplan"], cwd=PROJECT, check=True, stdout=subprocess.PIPE
    )
    home = folder / "release"
    zipfile.ZipFile(io.BytesIO(archive.stdout)).extractall(home)
    compileall.compile_dir(home, quiet=1)  # as installing does
    return home
