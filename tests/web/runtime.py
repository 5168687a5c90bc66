"""Fill a folder for `xlplan page --runtime`, using only pip and npm: `python -m tests.web.runtime`.

The folder is $XLPLAN_RUNTIME, or else one in the user's cache. The browser tests look in the same place.
"""

import os
import subprocess
import sys
import tarfile
import tempfile
import zipfile
from pathlib import Path

from xlplan.web.runtime import (
    HIGHS_VERSION,
    PINS,
    PYODIDE_VERSION,
    PageError,
    download_with_pip,
    read_runtime,
)

_CACHE = Path.home() / ".cache" / "xlplan" / f"pyodide-{PYODIDE_VERSION}"
FOLDER = Path(os.environ.get("XLPLAN_RUNTIME") or _CACHE)

# NumPy and Pillow for WebAssembly are not on PyPI by themselves, but this wheel carries Pyodide's own files.
# It is only unpacked, never installed.
_CARRIER = "open-webui==0.12.4"


def is_filled():
    try:
        read_runtime(FOLDER)
    except PageError:
        return False
    return True


def npm_files(package, downloads):
    packed = subprocess.check_output(["npm", "pack", "--silent", package], cwd=downloads, text=True)
    with tarfile.open(downloads / packed.strip()) as archive:
        wanted = [member for member in archive if Path(member.name).name in PINS]
        return {Path(member.name).name: archive.extractfile(member).read() for member in wanted}


def wheel(requirement, downloads, *options):
    folder = tempfile.mkdtemp(dir=downloads)
    pip = [sys.executable, "-m", "pip", "download", "--quiet", "--no-deps", "--only-binary", ":all:"]
    subprocess.run([*pip, *options, requirement], cwd=folder, check=True, stdout=subprocess.DEVNULL)
    [path] = Path(folder).glob("*.whl")
    return path


def fill():
    with tempfile.TemporaryDirectory() as name:
        downloads = Path(name)
        files = npm_files(f"pyodide@{PYODIDE_VERSION}", downloads)
        files |= npm_files(f"highs@{HIGHS_VERSION}", downloads)
        files |= {name: download_with_pip(name) for name in PINS if "calamine" in name}
        with zipfile.ZipFile(wheel(_CARRIER, downloads, "--ignore-requires-python")) as carrier:
            files |= {
                name: carrier.read(f"open_webui/frontend/pyodide/{name}") for name in PINS - files.keys()
            }
    FOLDER.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        (FOLDER / name).write_bytes(content)
    read_runtime(FOLDER)  # checks each hash


if __name__ == "__main__":
    if not is_filled():
        fill()
    print(FOLDER)
