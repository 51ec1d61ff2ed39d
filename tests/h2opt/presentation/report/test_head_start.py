"""The explorer's grid may be simulated during the search, and is then the same grid."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from h2opt.presentation.report import head_start as module
from h2opt.presentation.report.explorer import explorer
from h2opt.searches.loop import search_settings

SEARCH = {"max_evaluations": 100, "n_jobs": 2}
GRID = 6 * 7 * 8 * 8
DRAWS = {"draws": {"timetable_seed": [1, 2]}}


@pytest.fixture
def simulated(month, monkeypatch):
    """The size of each batch that the river plant is given."""
    plant, sizes = type(month.model.plant), []
    run = plant.run
    monkeypatch.setattr(plant, "run", lambda *args: sizes.append(args[2].count) or run(*args))
    return sizes


def finish_only(monkeypatch, count):
    """Have the search outlast exactly so many pieces."""
    finished = []

    class Paced(ThreadPoolExecutor):
        def submit(self, *job):
            if len(finished) < count:
                finished.append(len(super().submit(*job).result().problems))

    monkeypatch.setattr(module, "ThreadPoolExecutor", Paced)
    monkeypatch.setattr(module, "_PIECE_SECONDS", 0.005)
    return finished


def searched(study, **search):
    with module.head_start(study, search_settings(study, **SEARCH | search)):
        return study.optimise(**SEARCH | search)


def assert_same_grid(ours, plain):
    assert ours.columns.keys() == plain.columns.keys()
    for name, column in plain.columns.items():
        np.testing.assert_array_equal(ours.columns[name].values, column.values, name)
        np.testing.assert_array_equal(ours.columns[name].slopes, column.slopes, name)


@pytest.mark.parametrize("pieces", [1, 1000])
def test_the_explorer_simulates_only_what_is_left(month, monkeypatch, simulated, pieces):
    finished = finish_only(monkeypatch, pieces)
    result = searched(month.set(name="ahead"))
    assert 0 < sum(finished) < GRID if pieces == 1 else sum(finished) == GRID
    simulated.clear()
    grid, timed = explorer(result), 1
    assert sum(simulated) == GRID - sum(finished) + timed
    assert_same_grid(grid, explorer(month.set(name="plain").optimise(**SEARCH)))


def test_neither_search_nor_grid_changes_when_both_run_at_once(small):
    ours = searched(small.set(scenarios=DRAWS))
    plain = small.set(scenarios=DRAWS).optimise(**SEARCH)
    assert ours.evaluations.equals(plain.evaluations)
    assert_same_grid(explorer(ours), explorer(plain))


@pytest.mark.parametrize(
    ("changes", "search"),
    [
        ({}, {"n_jobs": 1}),
        ({}, {"method": "grid"}),
        ({"variables": {"pv_mw": {"min": 0, "max": 6, "step": 0.1}}}, {}),
    ],
)
def test_none_is_taken_with_no_spare_core_or_a_thinned_grid(month, monkeypatch, changes, search):
    finished = finish_only(monkeypatch, 1000)
    searched(month.set(name="ahead", **changes), **search)
    assert not finished
