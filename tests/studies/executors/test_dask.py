"""Against a real scheduler and two worker processes, on loopback."""

import contextlib
import json
import os
import subprocess
import sys
import time
from pathlib import Path

import pytest
from distributed import Client

import vlcgui
from vlcgui._files import resource_path
from vlcgui.cli import main
from vlcgui.schemes.plugins.loading import schemes_in_file
from vlcgui.schemes.registry import find_scheme
from vlcgui.studies.executors.dask_cluster import DaskCluster
from vlcgui.studies.executors.in_process import Executor
from vlcgui.studies.runs import run_case
from vlcgui.studies.workload import Case

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with started_cluster(tmp_path_factory.mktemp("dask")) as started:
        yield started


@contextlib.contextmanager
def started_cluster(folder):
    environment = os.environ | {"PYTHONPATH": str(Path(vlcgui.__file__).parents[1])}
    where = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    with contextlib.ExitStack() as stack:

        def start(role, *arguments):
            command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *where, *arguments]
            process = subprocess.Popen(
                command, env=environment, cwd=folder, stderr=subprocess.DEVNULL
            )
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        scheduler = start("scheduler", "--port", "0", "--scheduler-file", "s.json")
        address = None
        while not address:
            assert scheduler.poll() is None
            time.sleep(0.1)
            with contextlib.suppress(OSError, ValueError):
                address = json.loads((folder / "s.json").read_text())["address"]
        workers = [start("worker", address, "--no-nanny", "--nthreads", "1") for _ in range(2)]
        with Client(address) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, workers


def test_a_worker_killed_in_mid_run_changes_no_bit(cluster):
    address, workers = cluster
    scenario = vlcgui.load_scenario("paper-grid").with_fields(
        {"run.snapshots": 15, "run.slots": 20}
    )
    case = Case(
        scenario,
        [find_scheme("mwm"), *schemes_in_file(resource_path("examples/strongest_first.py"))],
    )
    killed_at = []

    def kill_one(done, total):
        if done and not killed_at:
            killed_at.append(done / total)
            workers[0].kill()

    on_dask = run_case(case, DaskCluster(address), kill_one)
    assert killed_at[0] < 0.5
    assert on_dask.to_dict()["schemes"] == run_case(case, Executor()).to_dict()["schemes"]


def test_a_plug_ins_error_comes_back_as_a_message(cluster, tmp_path, capsys):
    (tmp_path / "bad.py").write_text("def bad(slot):\n    return [99], []")
    assert (
        main(["run", "paper-example", "--plugin", str(tmp_path / "bad.py"), "--dask", cluster[0]])
        == 2
    )
    assert "AP indices must be from 0 to 15" in capsys.readouterr().err


def test_reproduce_writes_here_although_the_workers_are_elsewhere(cluster, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["reproduce", "--quick", "--out", "here", "--dask", cluster[0]]) == 0
    assert (tmp_path / "here" / "fig7a.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize("ahead_s", [0, 1], ids=["at work", "with results not yet fetched"])
def test_losing_all_workers_is_an_error_and_no_endless_wait(tmp_path, monkeypatch, ahead_s):
    monkeypatch.setattr("vlcgui.studies.executors.dask_cluster._PATIENCE_S", 0.5)
    case = Case(
        vlcgui.load_scenario("paper-grid").with_fields({"run.snapshots": 9999}),
        [find_scheme("mwm")],
    )
    with started_cluster(tmp_path) as (address, workers):

        def kill_all(done, _):
            if done and workers[0].poll() is None:
                time.sleep(ahead_s)
                for worker in workers:
                    worker.kill()
                    worker.wait()

        with pytest.raises(vlcgui.VlcguiError, match="lost all its workers"):
            run_case(case, DaskCluster(address), kill_all)
