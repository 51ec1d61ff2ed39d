"""How much the exact optimum matters: designs near it, sizes on sale, and what tuning gains."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from h2opt.analysis.answer import Analysis, amount, sentences
from h2opt.analysis.kpi_choice import find_kpi, headline_kpis
from h2opt.analysis.subject_design import (
    Subject,
    choice_notes,
    free_variables,
    searchable,
    searched,
)
from h2opt.definition.keywords import UNSET, names_typos, passed
from h2opt.definition.sweep_axes import parse_axis
from h2opt.definition.variables import Space
from h2opt.errors import H2optError
from h2opt.evaluation.scoring import Problem
from h2opt.formatting import number, unit_label
from h2opt.objectives import ObjectiveSpec
from h2opt.searches.loop import optimise
from h2opt.searches.result_data import Initial, ResultData
from h2opt.simulator.parameters import to_number

_EDGE_SEARCH: dict[str, Any] = {"population": 64, "max_evaluations": 2560, "stall_iterations": 10}
_LARGEST_CATALOGUE_GRID = 100_000


@names_typos
def near_optimum(
    subject: Subject,
    within: float = 0.01,
    *,
    method: str | None = UNSET,
    objective: ObjectiveSpec | None = UNSET,
    constraints: str | Sequence[str] | None = UNSET,
    scales: Mapping[str, float] = UNSET,
    seed: int = UNSET,
    max_evaluations: int = UNSET,
    population: int | None = UNSET,
    stall_iterations: int = UNSET,
    tolerance: float = UNSET,
    initial: Initial | None = UNSET,
    inertia: float = UNSET,
    cognitive: float = UNSET,
    social: float = UNSET,
    every_year: bool = UNSET,
    n_jobs: int = UNSET,
    progress: bool | None = None,
    cluster: Any = None,
    out: str | os.PathLike[str] | None = None,
    resume: bool = False,
    overwrite: bool = False,
    report: bool = True,
) -> Analysis:
    """The range of each variable in which some feasible design comes `within` the best objective.

    The other variables are free to make up for it. Each end is a design that was evaluated, so the
    true range is at least as wide. For a grid the ranges are those of its points.

    Parameters
    ----------
    subject : Study or Result
        A study to search, or a finished search.
    within : float, default 0.01
        The share of the objective that may be given up.
    method, objective, constraints, scales, seed, max_evaluations, population : optional
        As in `Study.optimise`.
    stall_iterations, tolerance, initial, inertia, cognitive, social, every_year, n_jobs : optional
        As in `Study.optimise`.
    progress, cluster, out, resume, overwrite, report : optional
        As in `Study.optimise`.

    Returns
    -------
    Analysis
        `table` has each variable's lowest, best and highest value.

    Examples
    --------
    >>> import h2opt
    >>> study = h2opt.load("river").set(end="2019-02-01")
    >>> result = study.explore()
    >>> list(h2opt.analysis.near_optimum(result, 0.05).table)
    ['unit', 'lowest', 'best', 'highest']
    """
    search = passed(locals(), "subject", "within")
    within = to_number(within, "within")
    if not 0 < within < 1:
        raise H2optError("within: give a share above 0 and below 1. For 1 %, write 0.01.")
    result = _feasible(searched(subject, **search))
    study, goal = searchable(result), result.goals[0]
    names = list(Space(study.variables).variables)
    if not names:
        raise H2optError("Every variable is fixed, so none has a range. Free one.")
    kept = list(result.front.columns)
    data = result.evaluations.loc[result.evaluations["feasible"], kept]
    if result.method != "grid":
        problem = Problem(study, study.search)
        for name in names:
            for way in (-1, 1):
                edge = _push(problem, data, name, way, within)
                data = pd.concat([data, edge[kept]], ignore_index=True)

    best = data.iloc[int(np.argmin(data["objective"]))]
    limit = _limit(data, within)
    near = data.loc[data["objective"] <= limit, names]
    parameters = study.model.plant.parameters
    table = pd.DataFrame(
        {
            "unit": {name: unit_label(parameters[name].unit, study.currency) for name in names},
            "lowest": near.min(),
            "best": best[names],
            "highest": near.max(),
        }
    ).rename_axis("variable")
    notes = [
        f"{name} is still near the optimum at the end of its range, {number(end)}."
        for name, each in study.variables.items()
        if name in names
        for end in (each.min, each.max)
        if parameters[name].low < end < parameters[name].high and (near[name] == end).any()
    ]
    if (gained := result.best["objective"] - best["objective"]) > abs(limit) * within / 10:
        notes.append(
            f"A design better by {amount(study, gained, goal.unit)} than the search's turned up, "
            "and the ranges are measured from it. Give the search a larger budget."
        )
    text = (
        f"The best {goal.label} is {amount(study, goal.sign * best['objective'], goal.unit)}. "
        f"From lowest to highest, {'on the grid, ' * (result.method == 'grid')}each variable has "
        f"designs within {100 * within:g} % of that, with the others adjusted to suit. The ends "
        "of different ranges need not go together."
    )
    title = f"Within {100 * within:g} % of the optimum"
    return Analysis(
        title,
        text,
        table,
        data,
        (*choice_notes(result), *notes, *study.notes),
        lambda plots: plots.near_optimum(study, title, data, table, goal, limit),
    )


def _feasible(result: ResultData) -> ResultData:
    if not result.feasible:
        raise H2optError(result.notes[0])
    return result


def _limit(data: pd.DataFrame, within: float) -> float:
    best = float(data["objective"].min())
    return best + within * abs(best)


def _push(problem: Problem, data: pd.DataFrame, name: str, way: int, within: float) -> pd.DataFrame:
    """The feasible designs met in driving one variable as far as the objective's limit allows."""
    study, limit = problem.study, _limit(data, within)
    variable, scale = study.variables[name], within * abs(limit) or 1.0

    def objective(table: pd.DataFrame) -> Any:
        columns = {str(key): column.to_numpy() for key, column in table.items()}
        return problem.objectives[0].evaluate({**study.parameters, **columns})

    def distance(table: pd.DataFrame) -> Any:
        share = (table[name] - variable.min) / (variable.max - variable.min)
        excess = (objective(table) - limit) / scale
        return np.where(excess <= 0, -way * share, 2 + excess)

    distance.statistics = problem.objectives[0].statistics  # type: ignore[attr-defined]
    near = data[data["objective"] <= limit].sort_values(name, ascending=way < 0)
    starts = near.iloc[np.unique(np.geomspace(1, len(near), 8).astype(int)) - 1]
    found = optimise(
        study, "pso", objective=distance, initial=starts, progress=False, **_EDGE_SEARCH
    ).evaluations
    return found.assign(objective=objective(found))[found["feasible"]]


def catalogue(subject: Subject, /, **sizes: Any) -> Analysis:
    """The best design from lists of the sizes that can be bought, beside the best of any size.

    Variables with no list stay free. Where none does, every combination is tried.

    Parameters
    ----------
    subject : Study or Result
        A study to search, or a finished search.
    **sizes
        The values on sale, as a list for each of the plant's parameters.

    Returns
    -------
    Analysis
        `table` has the two designs and their KPIs side by side.

    Examples
    --------
    >>> import h2opt
    >>> study = h2opt.load("river").set(end="2019-02-01")
    >>> result = study.explore()
    >>> list(h2opt.analysis.catalogue(result, tank_m3=[10, 25, 50]).table)
    ['unit', 'any size', 'catalogue']
    """
    if not sizes:
        raise H2optError("catalogue: list the sizes of a variable, like tank_m3=[10, 25, 50].")
    study = searchable(subject)
    parameters = study.model.plant.parameters
    lists = {
        name: {"values": parse_axis(values, parameters.find(name, "catalogue"), name)}
        for name, values in sizes.items()
    }
    listed = study.set(variables=lists)
    free = searched(subject)
    space = Space(listed.variables)
    is_listed = all(each.values for each in space.variables.values())
    if is_listed and space.grid_size <= _LARGEST_CATALOGUE_GRID:
        bought = optimise(listed, "grid")
    else:
        bought = optimise(listed, initial={**listed.parameters, **free.design})
    return _side_by_side(
        "Sizes from the catalogue", {"any size": free, "catalogue": bought}, "any size"
    )


def gain(subject: Subject, baseline: Sequence[str] | None = None) -> Analysis:
    """What searching some variables gains over leaving them at the study's values.

    Parameters
    ----------
    subject : Study or Result
        A study to search, or a finished search.
    baseline : list of str, optional
        The variables to hold, by default the study's own `baseline`. The rest are searched on both
        sides.

    Returns
    -------
    Analysis
        `table` has the two designs and their KPIs side by side.

    Examples
    --------
    >>> import h2opt
    >>> study = h2opt.load("river").set(end="2019-02-01")
    >>> result = study.explore()
    >>> list(h2opt.analysis.gain(result, ["tank_m3"]).table)
    ['unit', 'baseline', 'tuned']
    """
    study = searchable(subject)
    names = (study if baseline is None else study.set(baseline=baseline)).settings.baseline
    if not names:
        raise H2optError(
            "gain: name the variables to hold (--hold NAME in the shell), or list them in the "
            "study as baseline = [...]."
        )
    for name in set(names).difference(study.variables):
        raise H2optError(f"baseline: {name} is not a variable. Add it under [variables].")
    # A variable that has since been fixed is still compared with the value that it started at.
    values = study.set(variables=dict.fromkeys(names)).parameters
    held = searched(study.set(parameters={name: values[name] for name in names}))
    is_done = isinstance(subject, ResultData)
    tuned = searched(subject) if is_done else searched(study, initial=held.design)
    return _side_by_side("Gain from tuning", {"baseline": held, "tuned": tuned}, "tuned")


def _side_by_side(title: str, results: Mapping[str, ResultData], freer: str) -> Analysis:
    """Two searches, of which the `freer` has more to choose from."""
    first, second = results.values()
    study, goal = second.study, second.goals[0]
    data = pd.DataFrame(
        {label: {**each.study.parameters, **each.best} for label, each in results.items()}
    )
    data = data.loc[list(second.best.index)].astype(float).rename_axis("figure")
    sizes = list(dict.fromkeys([*free_variables(second), *free_variables(first)]))
    kpis = headline_kpis(study, find_kpi(searchable(second)))
    table = data.loc[[*sizes, *(kpi.name for kpi in kpis)]].copy()
    units = {**study.model.vocabulary.units, **{kpi.name: kpi.unit for kpi in kpis}}
    table.insert(0, "unit", [unit_label(units[name], study.currency) for name in table.index])

    values = {label: goal.sign * each.best["objective"] for label, each in results.items()}
    before, after = values.values()
    verdict = f"{goal.label}: " + ", ".join(
        f"{amount(study, values[label], goal.unit) if each.feasible else 'infeasible'} ({label})"
        for label, each in results.items()
    )
    change = ""
    if first.feasible and second.feasible:
        share = f", or {100 * abs(after / before - 1):.3g} %" if before * after > 0 else ""
        way = "better" if goal.sign * after < goal.sign * before else "worse"
        change = f"The second is {way} by {amount(study, abs(after - before), goal.unit)}{share}."
    notes = [
        f"{label.capitalize()}: {note}"
        for label, each in results.items()
        for note in each.notes
        if note not in study.notes
    ]
    scores = {label: each.best["objective"] for label, each in results.items() if each.feasible}
    if scores.get(freer, np.inf) > min(scores.values(), default=np.inf):
        notes.insert(
            0,
            f"The search with more freedom ({freer}) did worse. It stopped short of the optimum, "
            "or the other design lies outside its ranges or off its grid. Raise max_evaluations, "
            "or widen the ranges.",
        )
    return Analysis(
        title,
        sentences(f"Best {verdict}.", change if after != before else ""),
        table,
        data,
        (*notes, *study.notes),
        lambda plots: plots.side_by_side(study, title, data.loc[sizes], values, goal),
    )
