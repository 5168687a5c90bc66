"""The compiled search against the one on NumPy, and the choice between them."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import xlplan
from tests import cases
from tests.solving import solution_of
from xlplan.solver.general import cache, engine, passes, plain, search
from xlplan.solver.general.staging import to_stages
from xlplan.solver.lattice import to_lattice

KINDS = {
    "all rules": cases.with_shop_rules,
    "tight": cases.tight,
    "weekly": lambda seed: cases.weekly(seed, 14, scale=100 ** (seed % 3)),
    "weekly mix": lambda seed: cases.weekly_mix(seed, 10),
    "weekly shop": lambda seed: cases.weekly_shop(seed, periods=14),
}


@pytest.fixture(scope="module")
def compiled():
    assert engine.compile_ahead(), engine._state.fault
    return engine._state.compiled


def as_lists(result):
    """A grid, a pass's result or None, to the last bit."""
    return result and [np.asarray(part).tolist() for part in result]


class Both:
    """An engine that takes each step on both, and checks that they agree."""

    def __init__(self, compiled):
        self.engines, self.steps = (plain, compiled), set()

    def agreed(self, step, call):
        on_numpy, on_compiled = map(call, self.engines)
        assert as_lists(on_numpy) == as_lists(on_compiled), step
        self.steps.add(step)
        return on_numpy

    def __getattr__(self, step):
        return lambda *arguments: self.agreed(step, lambda each: getattr(each, step)(*arguments))

    def run_passes(self, _engine, *arguments):
        return self.agreed("passes", lambda each: passes.run_passes(each, *arguments))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("in_stretches", [False, True])
def test_they_agree_level_by_level(kind, in_stretches, compiled, monkeypatch):
    both = Both(compiled)
    monkeypatch.setattr(search, "run_passes", both.run_passes)
    if in_stretches:
        monkeypatch.setattr(compiled, "HELD_CELLS", 1)
    for seed in range(12):
        stages = to_stages(to_lattice(xlplan.Problem(**KINDS[kind](seed + 100 * in_stretches))))
        search.Search(stages, lambda: both, lambda: None, lambda: None).run()
    assert both.steps >= {"split", "passes", "survivors"}
    assert kind != "weekly" or both.steps >= {"most_promising", "corners"}


@pytest.mark.parametrize("kind", KINDS)
def test_they_give_the_same_plans_and_ties(kind, compiled):
    for seed in range(200, 215):
        found = []
        for name in ("numpy", "compiled"):
            with engine.forced(name):
                solution = solution_of(KINDS[kind](seed))
            found.append((solution.status, solution.plans, solution.catch_up, solution.message))
        assert found[0] == found[1], seed


def test_another_process_loads_the_compiled_code_and_does_not_compile(compiled):
    program = (
        "from xlplan.solver.general import engine; assert engine.compile_ahead();"
        "from xlplan.solver.general.compiled.tables import _forward;"
        "assert _forward.stats.cache_hits and not _forward.stats.cache_misses"
    )
    subprocess.run([sys.executable, "-c", program], check=True)
    package = Path(xlplan.__file__).parent
    assert list(cache.folder().rglob("*.nbi")) and not list(package.rglob("*.nbi"))


@pytest.fixture
def loads(monkeypatch):
    """A new process's state, in which loading is only counted."""
    calls = []
    monkeypatch.delenv("XLPLAN_ENGINE", raising=False)
    monkeypatch.setattr(engine, "_state", engine._State())
    monkeypatch.setattr(engine, "_load", lambda: calls.append(1))
    return calls


@pytest.mark.parametrize(
    ("seconds", "is_cached", "is_installed", "count"),
    [
        (0.3, True, True, 0),
        (2, True, True, 1),
        (2, False, True, 0),
        (60, False, True, 1),
        (60, True, False, 0),
    ],
)
def test_it_is_loaded_only_when_the_work_repays_it(
    seconds, is_cached, is_installed, count, loads, monkeypatch
):
    monkeypatch.setattr(cache, "is_filled", lambda: is_cached)
    monkeypatch.setattr(engine, "is_installed", lambda: is_installed)
    engine.expect(seconds)
    assert len(loads) == count


def test_a_compiler_that_fails_leaves_numpy_to_do_the_work(compiled, monkeypatch):
    def fail(_engine):
        raise RuntimeError("no code for this processor")

    monkeypatch.delenv("XLPLAN_ENGINE", raising=False)
    monkeypatch.setattr(engine, "_state", engine._State())
    monkeypatch.setattr(cache, "is_filled", lambda: False)
    monkeypatch.setattr("xlplan.solver.general.compiled.trial.try_out", fail)
    assert not engine.compile_ahead()
    assert solution_of(cases.weekly(0, 6)).status == "optimal"


def test_a_cache_that_cannot_be_written_is_done_without(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setattr(cache, "folder", lambda: tmp_path / "file" / "compiled")
    cache.mark_filled()
    assert (cache.writable_folder(), cache.is_filled()) == (None, False)


def test_damaged_code_is_noticed_and_removed_before_numba_sees_it(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "folder", lambda: tmp_path)
    (tmp_path / "code").mkdir()
    whole, damaged, unlisted = (tmp_path / "code" / name for name in ("a.nbi", "a.1.nbc", "b.1.nbc"))
    for file in (whole, damaged):
        file.write_bytes(b"machine code")
    cache.mark_filled()
    assert cache.is_filled()
    for file in (damaged, unlisted):
        file.write_bytes(b"machine \0\0\0\0")
    assert not cache.is_filled()
    monkeypatch.setattr(engine, "_state", engine._State())
    monkeypatch.setitem(sys.modules, "xlplan.solver.general.compiled.trial", None)  # so that nothing compiles
    monkeypatch.setitem(sys.modules, "xlplan.solver.general.compiled", plain)
    engine.compile_ahead()
    assert [file.exists() for file in (whole, damaged, unlisted)] == [True, False, False]


def test_another_processor_has_another_cache(monkeypatch):
    here = cache.folder.__wrapped__()
    monkeypatch.setenv("NUMBA_CPU_NAME", "generic")
    assert cache.folder.__wrapped__() not in (here, None)
