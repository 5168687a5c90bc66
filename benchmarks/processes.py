"""Measure the time and memory of whole Python processes, on Linux or macOS."""

from __future__ import annotations

import contextlib
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import psutil

from benchmarks.release import PROJECT

# A process's peak memory starts from its parent's, so a small parent does the measuring.
_MEASURE = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(time.perf_counter() - start, used.ru_maxrss, used.ru_utime + used.ru_stime)
"""
_SAMPLE_SECONDS = 0.2


class Command(NamedTuple):
    arguments: list[object]  # to Python
    folder: Path = PROJECT  # where it starts, and so which xlplan it imports


class Cost(NamedTuple):
    seconds: float
    megabytes: float  # the peak of the process and all its workers together
    processor_seconds: float = 0.0  # likewise together; it suffers less from other work on the machine


def solve(*arguments: object, folder: Path = PROJECT) -> Command:
    return Command(["-m", "xlplan", "solve", *arguments], folder)


def measure(*commands: Command, repeats: int = 1) -> list[Cost]:
    """The quickest run of each command. They take turns, so that all meet the same noise."""
    rounds = [[_measure_once(command) for command in commands] for _ in range(repeats)]
    return [min(runs) for runs in zip(*rounds, strict=True)]


def _measure_once(command: Command) -> Cost:
    call = [sys.executable, "-c", _MEASURE, sys.executable, *map(str, command.arguments)]
    together = 0
    with subprocess.Popen(call, cwd=command.folder, stdout=subprocess.PIPE) as process:
        while process.poll() is None:
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(_SAMPLE_SECONDS)
            with contextlib.suppress(psutil.Error):  # a process may end while it is being asked
                children = psutil.Process(process.pid).children(recursive=True)
                together = max(together, sum(child.memory_info().rss for child in children))
        if process.returncode:
            raise subprocess.CalledProcessError(process.returncode, command.arguments)
        seconds, largest, processor_seconds = process.stdout.read().split()
    unit = 1 if sys.platform == "darwin" else 2**10
    # The samples can miss a short peak, and the system's own figure is for one process only.
    return Cost(float(seconds), max(together, int(largest) * unit) / 2**20, float(processor_seconds))
