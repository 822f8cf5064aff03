import os
import socket
import subprocess
import sys
from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path
from threading import Thread

import pytest
from pandas.testing import assert_frame_equal

import biosc
from biosc.analysis.batch import Batch
from biosc.analysis.inputs import find_input
from biosc.errors import CancelledError
from biosc.paths import cache_folder
from biosc.workers.cluster import Cluster
from biosc.workers.pool import Pool
from tests.support import jobs
from tests.support.batches import batch_of
from tests.support.dashboard import free_port
from tests.support.markets import hand_case


def at_km(study, *distances):
    return {km: partial(find_input(study, "distances.km[from=B,to=X]").set_to, study, km) for km in distances}


def test_a_stopped_batch_resumes_even_after_a_crash_cut_its_journal(tmp_path, monkeypatch):
    monkeypatch.setenv("BIOSC_HOME", str(tmp_path))
    study, stopping = (
        hand_case(),
        biosc.Monitor(lambda progress: (progress.fraction or 0) > 0.5 and stopping.stop.set()),
    )
    variants = at_km(study, 40, 50, 60, 70, 80)
    with pytest.raises(biosc.CancelledError, match="after 3 of 5"):
        batch_of(study, stopping, resume=True).run(variants, "")
    (journal,) = cache_folder("solves").glob("*.jsonl")
    journal.write_bytes(journal.read_bytes()[:-20])
    again = batch_of(study, resume=True)
    assert [one.objective for one in again.run(variants, "").values()] == pytest.approx([4200, 4170, 4140, 4110, 4080])
    assert again.workers.jobs == 3
    other = batch_of(study.with_settings(gap=0.5), resume=True)
    other.run(variants, "")
    assert other.workers.jobs == 1 + 5


def test_a_bad_run_and_a_killed_worker_cost_one_run_each():
    study = hand_case()
    with closing(Pool(2)) as pool:
        batch = Batch(study, pool, biosc.Monitor(), biosc.solve(study))
        outcomes = batch.run(at_km(study, 7, -1, 50, 60), "", jobs.dies_at_7_km)
    assert [one.status for one in outcomes.values()] == ["failed", "failed", "optimal", "optimal"]
    assert "ended unexpectedly" in outcomes[7].reason
    assert batch.notes()[0].startswith("2 runs failed")


@pytest.mark.slow
def test_a_cluster_that_loses_a_worker_gives_the_local_results(tmp_path):
    distributed = pytest.importorskip("distributed")
    port = free_port()
    address, scale = f"tcp://127.0.0.1:{port}", {"mills.cane_t": [n / 10 for n in range(3, 15)]}
    with ExitStack() as started:

        def dask(*arguments):
            command = [
                sys.executable,
                "-m",
                "dask",
                *arguments,
                "--host",
                "127.0.0.1",
                "--no-dashboard",
                "--dashboard-address",
                "127.0.0.1:0",
            ]
            with_jobs = os.environ | {"PYTHONPATH": str(Path(__file__).parents[2])}
            process = subprocess.Popen(command, cwd=tmp_path, env=with_jobs, stderr=subprocess.DEVNULL)
            started.enter_context(process)
            started.callback(process.kill)
            return process

        dask("scheduler", "--port", str(port))
        workers = [dask("worker", address, "--nthreads", "1", "--no-nanny") for _ in range(2)]
        with distributed.Client(address, timeout=60) as client:
            client.wait_for_workers(2, timeout=60)
        with closing(Cluster(address, biosc.Monitor())) as cluster, pytest.raises(CancelledError):
            begun, ended = tmp_path / "begun", tmp_path / "ended"
            stopping = biosc.Monitor()
            Thread(target=lambda: (jobs.await_file(begun), stopping.stop.set())).start()
            cluster.run(jobs.leaves_a_mark_when_stopped, begun, ended, monitor=stopping)
        assert jobs.await_file(ended)
        monitor = biosc.Monitor(lambda progress: (progress.fraction or 0) > 0.3 and workers[0].kill())
        remote = biosc.sweep(
            "villa-clara-bagasse",
            scale=scale,
            rounds=0,
            on=biosc.Workforce(scheduler=address, resume=False),
            monitor=monitor,
        )
        assert [worker.poll() is None for worker in workers] == [False, True]
    local = biosc.sweep("villa-clara-bagasse", scale=scale, rounds=0, on=biosc.Workforce(resume=False))
    assert (remote.tables["runs"]["status"] == "optimal").all()
    assert_frame_equal(remote.tables["runs"], local.tables["runs"])


def test_a_scheduler_that_is_not_there_is_named(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr("biosc.workers.cluster._CONNECT_SECONDS", 0.3)
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        on = biosc.Workforce(scheduler=f"tcp://127.0.0.1:{unheard.getsockname()[1]}")
        with pytest.raises(biosc.InputError, match=r"No Dask scheduler answers at tcp://127\.0\.0\.1"):
            biosc.tornado(hand_case(), on=on)
