"""A real Dask cluster of two processes, on loopback."""

import logging
import os
import socket
import time

import psutil
import pytest

import h2opt
from h2opt.evaluation.evaluator import Model
from h2opt.storage.journal import Journal
from tests.h2opt.known import assert_same, bowl, study_of

distributed = pytest.importorskip("distributed")

SEARCH = {"method": "pso", "population": 40, "max_evaluations": 160}


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    with (
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            # Dask serves its health checks even without a dashboard.
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "dashboard": False},
            local_directory=tmp_path_factory.mktemp("dask"),
            silence_logs=logging.CRITICAL,
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


def test_the_cluster_listens_on_loopback_only(client):
    workers = map(psutil.Process, client.run(os.getpid).values())
    sockets = (
        each for process in (psutil.Process(), *workers) for each in process.net_connections()
    )
    assert {each.laddr.ip for each in sockets if each.status == "LISTEN"} == {"127.0.0.1"}


def test_a_life_gives_the_same_result_there(client, month):
    study = month.set(first_year=2030, by_year={"demand_kg_per_day": {2030: 200, 2032: 320}})
    search = {**SEARCH, "max_evaluations": 640, "constraints": "demand_met >= 0.8"}
    with distributed.get_task_stream(client) as stream:
        there = study.set(lifetime_years=6).optimise(cluster=client.scheduler.address, **search)
    assert_same(there, study.set(lifetime_years=6).optimise(**search))
    assert len(stream.data) > 6


def test_the_result_is_identical_and_the_inputs_travel_once(client, month, monkeypatch):
    # A variable that changes the site has each worker prepare the inputs anew.
    study = month.set(timetable_seed={"min": 1, "max": 3})
    here = study.optimise(**SEARCH)
    sent, pack = [], Model.__getstate__
    monkeypatch.setattr(Model, "__getstate__", lambda model: sent.append(1) or pack(model))
    with distributed.get_task_stream(client) as stream:
        assert_same(study.optimise(cluster=client.scheduler.address, **SEARCH), here)
    assert len(sent) == 1
    assert len({task["worker"] for task in stream.data}) == 2
    plugins = client.run(lambda dask_worker: list(dask_worker.plugins))
    assert [name for names in plugins.values() for name in names if "h2opt" in name] == []


def test_the_shell_takes_the_address(client, cli):
    command = ["explore", "river", "--set", "end=2019-01-15", "--no-report"]
    with distributed.get_task_stream(client) as stream:
        assert cli(*command, "--cluster", client.scheduler.address)[0] == 0
    assert stream.data
    here = h2opt.load("river").set(end="2019-01-15").explore()
    assert_same(h2opt.load_result("results/river"), here)


def test_an_error_on_a_worker_comes_back(client):
    with pytest.raises(h2opt.H2optError, match="an array of"):
        study_of(lambda x, y: x.sum()).explore(cluster=client)


def test_a_worker_killed_in_the_middle_of_a_task_changes_nothing(client, tmp_path):
    def fatal(x, y):
        if x == 1 and y == 0 and os.getpid() != parent and not killed.exists():
            killed.touch()
            psutil.Process().kill()
        return (x - 1) ** 2 + y**2

    parent, killed = os.getpid(), tmp_path / "killed"
    study = study_of(fatal, vectorised=False, x=(-2, 2, 0.25), y=(-2, 2, 0.125))
    before = set(client.run(os.getpid).values())
    assert_same(study.explore(cluster=client), study.explore())
    assert killed.exists()
    assert len(before - set(client.run(os.getpid).values())) == 1


def test_a_bad_address_is_explained_and_saves_nothing(month, tmp_path, monkeypatch):
    monkeypatch.setattr("h2opt.evaluation.workers.cluster._CONNECT_SECONDS", 0.2)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        for cluster in (f"tcp://127.0.0.1:{silent.getsockname()[1]}", "", 4):
            with pytest.raises(h2opt.H2optError, match=r"cluster: .*scheduler"):
                month.explore(cluster=cluster, out=tmp_path / "out")
    assert list(tmp_path.iterdir()) == []


def test_a_study_file_cannot_choose_a_cluster(month):
    with pytest.raises(h2opt.H2optError, match="Unknown key 'cluster'"):
        month.set(search={"cluster": "anywhere"})


def test_losing_every_worker_is_said_at_once_and_ends_resumably(
    client, tmp_path, monkeypatch, caplog, store_only
):
    monkeypatch.setattr("h2opt.evaluation.workers.cluster._WORKER_SECONDS", 0.5)
    monkeypatch.setattr("h2opt.evaluation.workers.cluster._LOOK_SECONDS", 0.1)
    client.wait_for_workers(2)
    study, save = study_of(bowl), Journal.save

    def save_and_lose_workers(journal, ledger):
        save(journal, ledger)
        client.cluster.scale(0)
        while client.nthreads():
            time.sleep(0.05)

    with monkeypatch.context() as patch:
        patch.setattr(Journal, "save", save_and_lose_workers)
        with pytest.raises(h2opt.H2optError, match=r"every worker was lost.*0\.5 s.*--resume"):
            study.optimise(cluster=client, out=tmp_path, **SEARCH)
    assert "every worker is lost. Waiting 0.5 s" in caplog.text
    assert h2opt.load_result(tmp_path).stopped == "interrupted"
    monkeypatch.setattr("h2opt.evaluation.workers.cluster._WORKER_SECONDS", 60)
    client.cluster.scale(2)
    resumed = study.optimise(cluster=client, out=tmp_path, resume=True, **SEARCH)
    assert_same(resumed, study.optimise(**SEARCH))
