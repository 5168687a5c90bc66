"""Data goes one way, so each part of the package may import only the parts below it."""

import ast
import graphlib
import subprocess
import sys
from pathlib import Path

import pytest

import xlplan

PACKAGE = Path(xlplan.__file__).parent
LAYERS = [
    {"version", "garbage", "log", "examples"},
    {"model", "workers", "forecast"},
    {"sheets"},
    {"solver", "inputs"},
    {"analysis"},
    {"report"},
    {"files", "frames"},
    {"excel", "web", "batch"},
    {"api", "cli"},
    {"__init__", "__main__"},
]
LEVELS = {part: level for level, layer in enumerate(LAYERS) for part in layer}


def imported_names(path):
    """Also those that are imported inside a function."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        names = []
        if isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            names = [f"{node.module}.{alias.name}" for alias in node.names]
        yield from names


def imported_parts(path):
    return (name.split(".")[1] for name in imported_names(path) if name.startswith("xlplan."))


def test_imports_go_only_down():
    upward = []
    for path in PACKAGE.rglob("*.py"):
        own = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        upward += [
            f"{path.relative_to(PACKAGE)} imports {part}"
            for part in imported_parts(path)
            if part != own and LEVELS[part] >= LEVELS[own]
        ]
    assert upward == []


def test_the_model_has_no_import_cycle():
    imports = {
        path.stem: {name.split(".")[2] for name in imported_names(path) if name.startswith("xlplan.model.")}
        for path in (PACKAGE / "model").glob("*.py")
    }
    order = list(graphlib.TopologicalSorter(imports).static_order())  # raises on a cycle
    assert order.index("rule_types") < order.index("rules") < order.index("problem")


@pytest.mark.parametrize(
    ("arguments", "unneeded"),
    [
        (["--help"], {"numpy", "xlsxwriter"}),
        (["solve", str(PACKAGE.parent / "examples" / "year.xlsx"), "--out", "."], set()),
    ],
)
def test_a_short_job_loads_no_heavy_library(arguments, unneeded, tmp_path):
    command = [sys.executable, "-X", "importtime", "-m", "xlplan", *arguments]
    listing = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stderr
    loaded = {line.rpartition("|")[2].strip() for line in listing.splitlines()}
    assert "click" in loaded
    assert not loaded & {"numba", "highspy", "pandas", "xlwings", "python_calamine", *unneeded}
