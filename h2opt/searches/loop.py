"""The one loop, which asks and tells every method, and decides when a search ends."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from h2opt.definition.settings import SearchSettings
from h2opt.definition.variables import Floats
from h2opt.errors import H2optError, blamed_on
from h2opt.evaluation.progress import progress_bar
from h2opt.evaluation.runnable_study import RunnableStudy
from h2opt.evaluation.scoring import Problem
from h2opt.evaluation.workers.parallel import keep_workers
from h2opt.searches import check_method, find_method
from h2opt.searches.adapter import Search
from h2opt.searches.log import Recorder, SearchLog
from h2opt.searches.result_data import Goal, ResultData
from h2opt.searches.screening import Screen, is_worth_screening
from h2opt.simulator.settings import checked

_SWARM_SETTINGS = ("inertia", "cognitive", "social")


def optimise(
    study: RunnableStudy,
    method: str | None = None,
    *,
    progress: bool | None = None,
    cluster: Any = None,
    journal: Recorder | None = None,
    **search: Any,
) -> ResultData:
    """Run a search with the study's settings, overridden by these.

    `cluster` is no setting of the study: a file must not choose the machines that we trust.
    """
    settings = search_settings(study, **search, **({"method": method} if method else {}))
    with keep_workers(cluster):
        return run_search(study, settings, progress=progress, journal=journal)


def search_settings(study: RunnableStudy, **search: Any) -> SearchSettings:
    """The study's `[search]` with these changes."""
    return checked(SearchSettings, {**study.settings.search, **search}, "search")


def run_search(
    study: RunnableStudy,
    settings: SearchSettings,
    *,
    progress: bool | None,
    journal: Recorder | None = None,
) -> ResultData:
    """Search a study's variables until the method ends, stalls or has used its budget.

    Batches that the journal already holds are replayed, and new ones are added to it.
    """
    if journal:
        study, settings = journal.settled(study, settings)
    if settings.method:
        with blamed_on("search.method"):
            adapter = find_method(settings.method.strip().lower())
        study = adapter.study_for(study, settings)
    problem = Problem(study, settings)
    method, search = _start(problem)
    used = {"method": method, "population": search.population, "max_evaluations": search.budget}
    settings = settings.model_copy(update=used)
    goals = tuple(Goal(each.label, each.unit, each.sign) for each in problem.objectives)
    budget = problem.space.grid_size if search.exhaustive else search.budget
    if journal:
        journal.begin(problem, settings, goals)
    with keep_workers(), progress_bar(search.title, budget, show=progress) as advance:
        log = SearchLog(problem, budget, journal, advance)
        screen = Screen(problem, search, log) if is_worth_screening(problem, search) else None
        stopped = _drive(search, problem, log, screen)
        ends = screen.finish() if screen else None

    if log.ledger is None:
        raise H2optError(f"{method} found no design to evaluate. Try another method.")
    if sum(len(entry.problems) for entry in log.ledger.entries) == log.spent:
        raise H2optError(f"No design could be evaluated. {log.ledger.entries[0].problems[0]}")
    versions, tables = journal.versions if journal else None, log.ledger.tables(len(goals))
    ends = ends if screen else search.ends(tables["evaluations"])
    result = ResultData(
        study, settings, goals, stopped=stopped, saved_versions=versions, saved_ends=ends, **tables
    )
    return replace(result, saved_notes=(*search.notes, *result.notes)) if search.notes else result


def _drive(search: Search, problem: Problem, log: SearchLog, screen: Screen | None) -> str:
    """Ask and tell until the search ends, and say why it did."""
    # A front goes on filling in long after its best end has stopped moving.
    can_stall = not search.exhaustive and len(problem.objectives) == 1
    while len(points := problem.space.snap(search.ask())):
        batch = screen.evaluate(points) if screen else log.evaluate(problem, points[: log.room])
        if not search.exhaustive and (screen.room if screen else log.room) <= 0:
            return "budget"
        stands_still = search.may_stall and log.stall >= problem.settings.stall_iterations
        has_stalled = can_stall and (stands_still or search.has_stalled)
        if has_stalled and not screen:
            return "stall"
        search.tell(batch.scores, batch.violation)
        if screen and not screen.revised(is_ending=has_stalled) and has_stalled:
            return "stall"
    return "complete"


def _start(problem: Problem) -> tuple[str, Search]:
    settings = problem.settings
    method = (settings.method or _default_method(problem)).strip().lower()
    with blamed_on("search.method"):
        adapter = check_method(method, len(problem.objectives))
    if problem.study.scenarios and not adapter.black_box:
        raise H2optError(
            f"search.method: {method} sees one span only, so it cannot optimise over "
            "scenarios. Use multistart, pso or grid, or remove [scenarios]."
        )
    if not problem.study.variables:
        raise H2optError(
            "The study has no variables to search. Add some under [variables], or simulate it."
        )
    if not len(problem.space):  # Every variable is fixed, so there is one design to look at.
        adapter = find_method("grid")
    with blamed_on("search.initial"):
        initial = _initial_points(problem, None if adapter.exhaustive else settings.initial)
    return method, adapter(problem, initial)


def _default_method(problem: Problem) -> str:
    if len(problem.objectives) > 1:
        return "nsga2"
    # Whoever tunes the swarm means to use it.
    usual, given = SearchSettings(), problem.settings
    is_tuned = any(getattr(given, name) != getattr(usual, name) for name in _SWARM_SETTINGS)
    return "pso" if is_tuned else "multistart"


def _initial_points(problem: Problem, given: Any) -> Floats:
    """The designs to start from: the grid's best, another result's best, or the user's own."""
    names = list(problem.space.variables)
    if given is None:
        return np.empty((0, len(names)))
    if isinstance(given, str) and given == "grid":
        grid = problem.settings.model_copy(update={"method": "grid"})
        given = run_search(problem.study, grid, progress=False)
    if isinstance(given, ResultData):
        given = given.front
    if isinstance(given, Mapping | pd.Series):
        given = [dict(given)]
    try:
        table = pd.DataFrame(given)
        held = {k: each.on_grid for k, each in problem.space.variables.items() if k not in table}
        points = table.assign(**held)[names].to_numpy(dtype=float)
    except (KeyError, TypeError, ValueError):
        points = np.array([np.nan])
    if not np.isfinite(points).all():
        raise H2optError(f'give "grid", a result, or designs with a number for {", ".join(names)}.')
    return problem.space.snap(points)
