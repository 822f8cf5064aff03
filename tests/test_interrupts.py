"""Ctrl+C."""

import json
import signal
import socket
import sys
from urllib.parse import urlsplit

import pytest

import biosc
from biosc.cli import common
from biosc.progress import Monitor
from tests.support.commands import run
from tests.support.dashboard import server


@pytest.mark.slow
def test_it_stops_a_search_and_keeps_the_best_plan(example, tmp_path, monkeypatch):
    hard = example.with_table("power", example.table("power").assign(min_use=0.9))
    biosc.save_study(hard.with_settings(gap=0, time_limit=300), tmp_path / "endless.zip")

    def press_at_the_first_plan(progress):
        if progress.objective is not None:
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(common, "progress_monitor", lambda: Monitor(press_at_the_first_plan))
    handler = signal.getsignal(signal.SIGINT)
    done = run("solve", tmp_path / "endless.zip", "--json", "--out", tmp_path / "plan")
    summary = json.loads(done.stdout)
    assert (done.returncode, summary["status"]) == (0, "feasible")
    assert summary["seconds"] < 300
    assert (tmp_path / "plan" / "flows.csv").is_file()
    assert signal.getsignal(signal.SIGINT) is handler


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="Windows sends Ctrl+C to a whole console")
def test_it_ends_the_dashboard_and_frees_its_port():
    # A process that a shell started in the background would ignore it.
    with server(preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as running:
        running.process.send_signal(signal.SIGINT)
        assert running.process.wait(120) == 0
        with pytest.raises(ConnectionRefusedError):
            socket.create_connection(("127.0.0.1", urlsplit(running.url).port))
