import contextlib
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from tests.files.soundness import assert_sound
from tests.files.workbooks import files_here, paper, put
from xlplan.batch.processes import DIED, Processes
from xlplan.batch.run import Options, run
from xlplan.batch.tasks import find_tasks
from xlplan.files.convert import convert

posix = pytest.mark.skipif(os.name != "posix", reason="needs process groups and pseudo-terminals")
SOLVE = [sys.executable, "-m", "xlplan", "solve"]


def fragile(job):
    if job.name == "fatal.xlsx" or (job.name == "unlucky.xlsx" and not Path("struck").exists()):
        Path("struck").touch()
        os._exit(1)
    return convert(job)


@pytest.mark.usefixtures("xlplan")
def test_a_dying_worker_costs_only_the_file_that_kills_it():
    tasks = find_tasks([put(f"{name}.xlsx") for name in ("unlucky", "a", "b", "fatal", "c")])
    with contextlib.closing(Processes(2, fragile)) as workers:
        messages = [done.records[0]["message"] for done in run(tasks, Options(), workers, lambda: None)]
    assert messages == [None, None, None, DIED, None]
    assert len(list(Path().glob("*.solved.xlsx"))) == 4


@posix
@pytest.mark.parametrize("how", ["SIGINT", "SIGKILL"])
@pytest.mark.sweep
def test_a_stopped_run_leaves_whole_files_and_can_be_resumed(xlplan, how):
    paths = [put(f"in/{number:02}.xlsx") for number in range(10)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(
        [*SOLVE, "in", "--in-place", "--jobs", "2"],
        start_new_session=True,
        # Tests that were started in the background ignore Ctrl-C, and would pass that on.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        **pipes,
    ) as process:
        process.stdout.readline()
        # Ctrl-C goes to the whole group; a kill to one process, whose workers must then end by themselves.
        (os.killpg if how == "SIGINT" else os.kill)(process.pid, getattr(signal, how))
        _, errors = process.communicate(timeout=60)
    assert b"Traceback" not in errors
    assert process.returncode == (130 if how == "SIGINT" else -9)
    solved = [path for path in paths if path.read_bytes() != paper()]
    assert solved
    for path in solved:
        assert_sound(path.read_bytes())
    result = xlplan("solve", "in", "--in-place", "--skip-current")
    assert f"10 files: 10 optimal ({len(solved)} already up to date)" in result.stdout


@posix
@pytest.mark.parametrize(("names", "shown"), [("a", b"Writing the results"), ("ab", b"/2 [")])
@pytest.mark.sweep
def test_progress_shows_on_a_terminal_and_stays_out_of_the_json(tmp_path, names, shown):
    import termios

    screen, terminal = os.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    command = [*SOLVE, "--json", *(put(tmp_path / f"{name}.xlsx") for name in names)]
    lines = subprocess.run(command, stdout=subprocess.PIPE, stderr=terminal, check=True).stdout.splitlines()
    assert [line[:1] for line in lines] == [b"{"] * len(names)
    assert shown in os.read(screen, 10_000)
    os.close(screen)
    os.close(terminal)


def local_cluster(workers, threads=1):
    return pytest.importorskip("distributed").LocalCluster(
        n_workers=workers,
        threads_per_worker=threads,
        host="127.0.0.1",
        dashboard_address=None,
        # With no dashboard, a scheduler still serves HTTP; this keeps that on loopback too.
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "allowed_failures": 0},
    )


@pytest.fixture(scope="module")
def cluster():
    with local_cluster(1) as running:
        yield running


@pytest.mark.sweep
def test_a_cluster_gives_the_same_files_without_seeing_our_folder(cluster, xlplan):
    # The cluster started in another folder, so these relative paths mean nothing to it.
    for number in range(4):
        put(f"in/{number}.xlsx", paper(demand=(17, 4, 10, 27 + number)))
    put("in/bad.xlsx", b"PK")
    here = xlplan("solve", "in", "--json", "--out", "here")
    there = xlplan("solve", "in", "--json", "--out", "there", "--scheduler", cluster.scheduler_address)
    assert (there.exit_code, there.records) == (1, here.records)
    assert there.records[0]["total_cost"] == 331
    assert files_here()["there/3.solved.xlsx"] == files_here()["here/3.solved.xlsx"]


@pytest.mark.sweep
def test_a_worker_that_dies_on_the_cluster_stops_nothing_else(cluster, xlplan, monkeypatch):
    def dying(job):
        return os._exit(1) if job.name == "b.xlsx" else convert(job)

    monkeypatch.setattr("xlplan.batch.cluster.convert", dying)
    for name in "abc":
        put(f"in/{name}.xlsx")
    result = xlplan("solve", "in", "--json", "--jobs", "1", "--scheduler", cluster.scheduler_address)
    assert [record["message"] for record in result.records] == [None, DIED, None]


@pytest.mark.sweep
def test_a_slow_file_does_not_hold_up_the_others_on_a_cluster(monkeypatch):
    distributed = pytest.importorskip("distributed")
    from xlplan.batch.cluster import Cluster

    def waiting(job):
        return distributed.Event("go").wait(60) if job == "slow" else job

    monkeypatch.setattr("xlplan.batch.cluster.convert", waiting)
    with (
        local_cluster(1, threads=2) as running,
        distributed.Client(running, set_as_default=False) as client,
        contextlib.closing(Cluster(running.scheduler_address, None)) as workers,
    ):
        workers.start(0, "slow")
        workers.start(1, "quick")
        assert workers.finish() == (1, "quick")
        distributed.Event("go", client).set()
        assert workers.finish() == (0, True)


@pytest.mark.sweep
def test_a_scheduler_without_workers_gets_a_plain_message(xlplan, monkeypatch):
    put("a.xlsx")
    with local_cluster(0) as empty:
        monkeypatch.setattr("xlplan.batch.cluster._PATIENCE", 2)
        result = xlplan("solve", "a.xlsx", "--scheduler", empty.scheduler_address)
    assert result.exit_code == 1 and "no Dask scheduler with workers" in result.stderr
