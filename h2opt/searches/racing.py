"""Searching one study with several methods and seeds, at an equal budget."""

from collections.abc import Iterable, Iterator
from importlib import import_module
from typing import Any

import numpy as np

from h2opt.errors import H2optError, blamed_on
from h2opt.evaluation.progress import progress_bar
from h2opt.evaluation.runnable_study import RunnableStudy
from h2opt.evaluation.scoring import Problem
from h2opt.evaluation.workers.parallel import keep_workers
from h2opt.searches import check_method, find_method
from h2opt.searches.adapter import Search
from h2opt.searches.loop import run_search, search_settings
from h2opt.searches.result_data import ResultData

_SEEDS = 5
_MOST_SEEDS = 1000
# The grid joins unasked where it costs no more than this many budgets.
_GRID_BUDGETS = 10


def run_all(
    study: RunnableStudy,
    methods: Iterable[str] | None,
    seeds: int | Iterable[int] | None,
    *,
    progress: bool | None,
    cluster: Any,
    **search: Any,
) -> Iterator[ResultData]:
    shared = search_settings(study, **search)
    problem = Problem(study, shared)
    with blamed_on("methods"):
        names = _methods(methods, problem)
    # Methods differ in their default budgets, and all must have the same.
    largest = max(find_method(name).default_budget(len(problem.space)) for name in names)
    search["max_evaluations"] = shared.max_evaluations or largest
    search.setdefault("stall_iterations", search["max_evaluations"])
    with blamed_on("seeds"):
        numbers = [search_settings(study, seed=seed).seed for seed in _seeds(seeds, shared.seed)]
    runs = [
        search_settings(study, **{**search, "method": name, "seed": seed})
        for name in names
        for seed in (numbers[:1] if find_method(name).exhaustive else dict.fromkeys(numbers))
    ]
    if "grid" in names:
        problem.space.grid()  # Refuses one that is too large before any time is spent.
    with keep_workers(cluster), progress_bar("Comparing", len(runs), show=progress) as advance:
        # So that the first method is not charged for importing, compiling and preparing.
        if study.model.plant.parallel == "processes":
            import_module("h2opt.evaluation.workers.pools")
        problem.evaluate(problem.space.snap(problem.space.sample(1, np.random.default_rng(0))))
        for settings in runs:
            yield run_search(study, settings, progress=False)
            advance(1)


def _methods(given: Iterable[str] | None, problem: Problem) -> list[str]:
    objectives = len(problem.objectives)
    if given is None:  # Not tpe, whose own arithmetic would take minutes.
        budget = problem.settings.max_evaluations or Search.default_budget(len(problem.space))
        has_grid = problem.space.grid_size <= _GRID_BUDGETS * budget
        return (["nsga2"] if objectives > 1 else ["pso", "cmaes", "nsga2"]) + ["grid"] * has_grid
    listed = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    names = list(dict.fromkeys(str(name).strip().lower() for name in listed))
    if not names:
        raise H2optError('name one or more, such as ["pso", "cmaes", "grid"].')
    for name in names:
        check_method(name, objectives)
    return names


def _seeds(given: Any, first: int) -> list[Any]:
    given = _SEEDS if given is None else given
    if isinstance(given, int | np.integer) and not isinstance(given, bool):
        given = range(first, first + min(int(given), _MOST_SEEDS + 1))
    seeds = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else []
    if not 0 < len(seeds) <= _MOST_SEEDS:
        raise H2optError(f"give how many, from 1 to {_MOST_SEEDS:,}, or a list such as [1, 2, 3].")
    return seeds
