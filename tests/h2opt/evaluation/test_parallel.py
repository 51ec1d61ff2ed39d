import threading

import joblib
import numpy as np
import pytest

import h2opt
from h2opt.evaluation.workers import cores as machine
from h2opt.evaluation.workers.parallel import keep_workers
from tests.h2opt.known import bowl


def threaded(function):
    plant = h2opt.function_plant(function, parallel="threads")
    return h2opt.Study(plant, variables={"x": (0, 1), "y": (0, 1)})


@pytest.mark.parametrize("count", [1, 15, 17, 100, 333])
def test_no_design_is_repeated_omitted_or_moved(month, count):
    designs = {"electrolyser_mw": np.linspace(0.2, 1.5, count)}
    with keep_workers():
        assert month.evaluate(designs, n_jobs=3).equals(month.evaluate(designs, n_jobs=1))


def test_a_search_keeps_its_threads_and_then_ends_them():
    threads = set()

    def watched(x, y):
        threads.add(threading.current_thread())
        return bowl(x, y)

    threaded(watched).optimise("pso", population=8, max_evaluations=80, n_jobs=2)
    threads.discard(threading.current_thread())
    assert 1 <= len(threads) <= 2
    for thread in threads:
        thread.join(timeout=30)
        assert not thread.is_alive()


def test_an_error_in_a_thread_comes_back_and_leaves_the_pool_usable():
    with keep_workers():
        with pytest.raises(h2opt.H2optError, match="one real number"):
            threaded(lambda x, y: "text").explore(n_jobs=2)
        assert threaded(bowl).explore(n_jobs=2).design == {"x": 1, "y": 0}


def test_the_cores_are_those_that_joblib_counts():
    assert machine.usable_cores() == joblib.cpu_count()


@pytest.mark.parametrize(
    ("files", "variable", "cores"),
    [
        ({}, "", 8),
        ({}, "3", 3),
        ({"cpu.max": "max 100000\n"}, "99", 8),
        ({"cpu.max": "250000 100000\n"}, "", 3),
        ({"cpu/cpu.cfs_quota_us": "-1\n", "cpu/cpu.cfs_period_us": "100000\n"}, "", 8),
        ({"cpu/cpu.cfs_quota_us": "50000\n", "cpu/cpu.cfs_period_us": "100000\n"}, "", 1),
    ],
)
def test_a_containers_quota_limits_the_cores(tmp_path, monkeypatch, files, variable, cores):
    (tmp_path / "cpu").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(machine, "_CGROUP", tmp_path)
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(8), raising=False)
    monkeypatch.setenv("LOKY_MAX_CPU_COUNT", variable)
    assert machine.usable_cores() == cores
