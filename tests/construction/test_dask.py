"""Builds on a real Dask cluster, on loopback."""

import os
import random
import signal
from functools import partial

import psutil
import pytest

import naive
import rlzidx
from rlzidx.cli import main
from rlzidx.runtime.parallel import ordered_map
from rlzidx.runtime.workers import workers_of

dask = pytest.importorskip("dask")
distributed = pytest.importorskip("distributed")


@pytest.fixture(scope="module")
def client(on_loopback):
    with (
        # Otherwise a client may wait half a minute for a dead worker to answer.
        dask.config.set({"distributed.comm.timeouts.connect": "8s"}),
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **on_loopback) as cluster,
        distributed.Client(cluster) as client,
    ):
        yield client


@pytest.fixture
def files(tmp_path):
    rng = random.Random(1)
    genome = naive.random_text(rng, 5000)
    for number in range(40):
        genome = naive.mutated(rng, genome, 3) + naive.random_text(rng, 200)
        (tmp_path / f"g{number:02}.fa").write_text(f">c{number}\n{genome}\n")
    return sorted(tmp_path.iterdir())


def saved(index, path):
    index.save(path)
    return path.read_bytes()


def test_the_cluster_has_no_dashboard_and_listens_on_loopback_only(client):
    connections = getattr(psutil.Process, "net_connections", None) or psutil.Process.connections
    listening = {
        connection.laddr.ip
        for pid in [os.getpid(), *client.run(os.getpid).values()]
        for connection in connections(psutil.Process(pid))
        if connection.status == psutil.CONN_LISTEN
    }
    assert listening == {"127.0.0.1"}
    assert not client.cluster.scheduler.http_application.applications


def test_any_function_is_mapped_and_sent_once(client, monkeypatch):
    submit, sent = client.submit, []
    monkeypatch.setattr(
        client, "submit", lambda *given, **options: sent.extend(given) or submit(*given, **options)
    )
    function = partial(bytes.count, b"ab" * 1000 + b"a")
    with workers_of(client, 1, "rlzidx") as workers:
        assert list(ordered_map(function, [b"a", b"b", b"c"] * 3, workers)) == [1001, 1000, 0] * 3
        with pytest.raises(TimeoutError, match="its own"):
            list(ordered_map(exec, ["raise TimeoutError('its own')"], workers))
    assert sum(given is function for given in sent) == 1


def test_the_command_gives_the_bytes_of_a_local_build(client, files, tmp_path):
    before = len(client.get_task_stream())
    arguments = ["--scheduler", client.scheduler.address, "-o", str(tmp_path / "far.rlz")]
    assert main(["build", *arguments, *map(str, files)]) == 0
    assert len(client.get_task_stream()) > before
    local = saved(rlzidx.build(files, threads=1), tmp_path / "near.rlz")
    assert (tmp_path / "far.rlz").read_bytes() == local


def test_a_bad_file_on_a_worker_is_named(client, files):
    files[17].write_text(">a\nACGT>b\nACGT\n")
    with pytest.raises(rlzidx.RlzidxError, match=r"g17\.fa, line 2: a header is glued"):
        rlzidx.build(files, executor=client)


def test_workers_keep_nothing_afterwards(client, files):
    rlzidx.build(files, executor=client)
    kept = "__import__('rlzidx.construction.tasks').construction.tasks._kept._view is not None"
    assert set(client.run(eval, kept).values()) == {False}


@pytest.mark.parametrize("place", ["scheduler", "worker"])
@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        ("sys.modules['rlzidx'] = None", "cannot import rlzidx"),
        (
            "sys.modules['rlzidx'] = old = type(sys)('rlzidx'); old.__version__ = '0.9'",
            "has rlzidx 0.9, and needs",
        ),
    ],
)
def test_a_cluster_without_this_rlzidx_is_refused_unharmed(client, files, place, spoil, cause):
    run = client.run_on_scheduler if place == "scheduler" else client.run
    client.wait_for_workers(2)
    processes = client.run(os.getpid)
    run(exec, f"import sys, rlzidx; sys.real_rlzidx = rlzidx; {spoil}", {})
    try:
        with pytest.raises(rlzidx.RlzidxError, match=rf"^the Dask {place} [^\n]*{cause}[^\n]*$"):
            rlzidx.build(files, executor=client)
    finally:
        run(exec, "import sys; sys.modules['rlzidx'] = sys.real_rlzidx", {})
    assert client.run(os.getpid) == processes


def test_a_worker_lost_midway_changes_nothing(client, files, tmp_path, monkeypatch):
    victims = list(client.run(os.getpid).values())
    submit, tasks = client.submit, []

    def submit_and_kill(*arguments, **options):
        tasks.append(submit(*arguments, **options))
        if len(tasks) in (5, 12):
            os.kill(victims.pop(), signal.SIGKILL)
        return tasks[-1]

    monkeypatch.setattr(client, "submit", submit_and_kill)
    far = saved(rlzidx.build(files, executor=client), tmp_path / "far.rlz")
    assert victims == []
    assert far == saved(rlzidx.build(files, threads=1), tmp_path / "near.rlz")
