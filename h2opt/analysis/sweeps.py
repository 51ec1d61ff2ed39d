"""What-if sweeps, the value at which a design breaks even, and its cash through the year."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import nullcontext
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from h2opt.analysis.answer import Analysis, amount, feasible, row_notes, sentences
from h2opt.analysis.kpi_choice import find_kpi, reporting, short_list
from h2opt.analysis.resizing import AIM, bound_notes, losing_notes, reoptimised
from h2opt.analysis.subject_design import (
    Subject,
    at_design,
    choice_notes,
    design_sentence,
    free_variables,
    memory_of,
    searchable,
    subject_notes,
)
from h2opt.definition.keywords import UNSET, passed
from h2opt.definition.sweep_axes import STUDY_KEYS, Sweep, as_changes, parse_sweep, sweepable
from h2opt.errors import H2optError, blamed_on
from h2opt.evaluation.runnable_study import RunnableStudy
from h2opt.formatting import describe_values
from h2opt.objectives import ObjectiveSpec
from h2opt.searches.result_data import Initial, ResultData

_MOST_CURVES = 12
# A break-even value is looked for within this many doublings of the study's own.
_DOUBLINGS = 20


class _Held:
    """One design, whose physics is taken from the search that found it."""

    def __init__(self, subject: Subject, kpi: str | None = None) -> None:
        study = at_design(subject).set()  # A copy, so that the subject only adds to a memory.
        self.kpi = find_kpi(study, kpi)
        self.study = reporting(study, self.kpi)
        self.study.model.remember(memory_of(subject))
        self._free = free_variables(subject)

    def evaluate(self, points: pd.DataFrame, n_jobs: int | None) -> pd.DataFrame:
        """The points, the design and its KPIs."""
        sizes = {k: self.study.model.fixed[k] for k in self.study.variables if k not in points}
        # The memory knows a design by the columns that the search gave it.
        free = {name: value for name, value in sizes.items() if name in self._free}
        designs, keys = points.assign(**free), [name for name in points if name in STUDY_KEYS]
        parts = []
        for values, part in designs.groupby(keys, sort=False) if keys else [((), designs)]:
            changes: dict[str, Any] = dict(zip(keys, values, strict=True))
            with blamed_on(f"sweep, at {describe_values(changes)}") if keys else nullcontext():
                study = self.study.set(**changes) if keys else self.study
                found = study.evaluate(part.drop(columns=keys), n_jobs=n_jobs)
            parts.append(found.assign(**changes, feasible=feasible(study, found)))
        data = pd.concat(parts).sort_index().assign(**sizes)
        if "problem" in data:
            data["problem"] = data["problem"].fillna("")
        return data[list(dict.fromkeys([*points, *sizes, *data]))]


def sweep(
    subject: Subject,
    /,
    *,
    reoptimise: bool = UNSET,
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
    progress: bool | None = UNSET,
    cluster: Any = UNSET,
    **axes: Any,
) -> Analysis:
    """The KPIs at every combination of the parameters' values, or else of the study's `[sweep]`.

    Parameters
    ----------
    subject : Study or Result
        A study, whose own values are then the design, or a result, for its best design.
    reoptimise : bool, optional
        Give each point its own search, to which the keywords below apply. A list of objectives is
        then swept over too, and turns this on.
    method, objective, constraints, scales, seed, max_evaluations, population : optional
        As in `Study.optimise`.
    stall_iterations, tolerance, initial, inertia, cognitive, social, every_year, n_jobs : optional
        As in `Study.optimise`.
    progress, cluster : optional
        As in `Study.optimise`.
    **axes
        Values for the plant's parameters: a list each, or a table of "min", "max" and "step".
        A choice takes a list of its names, and `preset` and `step_minutes` can be swept too.

    Returns
    -------
    Analysis
        `table` has the main KPIs at each point, and `data` has them all.

    Examples
    --------
    >>> import h2opt
    >>> study = h2opt.load("river").set(end="2019-02-01")
    >>> len(h2opt.analysis.sweep(study, hydrogen_price_per_kg=[6, 8, 10]).table)
    3
    """
    given = {**axes, **passed(locals(), "subject", "axes")}
    study = searchable(subject)
    plan = _plan(study, given)
    names = [*plan.axes, *[AIM] * bool(plan.objectives)]
    if plan.reoptimise:
        data, notes = reoptimised(study, plan, memory_of(subject))
        kpi = find_kpi(study.set(search={k: v for k, v in plan.search.items() if k == "objective"}))
        sizes, design = free_variables(study, names), ""
        text, marks = "Each row has the best design for its own values.", {}
        notes[:0] = [*losing_notes(data, names, "best design"), *bound_notes(data)]
        notes += [*row_notes(data, data["feasible"], "points"), *study.notes]
    else:
        held = _Held(subject)
        study, sizes, design = held.study, [], design_sentence(subject, names)
        data, kpi = _at_points(held, plan), held.kpi
        marks = _break_evens(held, names)
        text = sentences(design, *_break_even_text(study, names[0], marks))
        notes = [*row_notes(data, data["feasible"], "points"), *subject_notes(subject, names)]
        notes += losing_notes(data, names, "design")
    notes += _preset_notes(searchable(subject), plan)
    kpis = [name for name in short_list(study, kpi) if name in data]
    # A price does not move a cost per kg, and a flat line would say nothing.
    drawn = next((name for name in kpis if data[name].nunique() > 1), kpi.name)
    shown = [*names, *sizes, *kpis, *["feasible"] * (not data["feasible"].all())]
    title = f"Sweep of {' and '.join(name.replace(AIM, 'the objective') for name in names)}"
    return Analysis(
        title,
        text,
        data[shown],
        data,
        tuple(notes),
        lambda plots: plots.sweep(study, title, data, names, [drawn, *sizes], marks),
        design,
    )


def _preset_notes(study: RunnableStudy, plan: Sweep) -> Iterator[str]:
    """What each swept preset changes, and what the study keeps it from changing."""
    own = {*study.settings.parameters, *study.variables, *plan.axes}
    for preset in dict.fromkeys(plan.axes.get("preset", ())):
        sets = study.plant.presets[preset]
        if applied := {name: value for name, value in sets.items() if name not in own}:
            yield f'The preset "{preset}" sets {describe_values(applied)}.'
        if kept := [name for name in sets if name in own]:
            yield f'The study sets {", ".join(kept)} itself, which overrides the preset "{preset}".'


def _plan(study: RunnableStudy, given: Mapping[str, Any]) -> Sweep:
    parameters = sweepable(study.plant)
    is_own = isinstance(given.get("objective"), list | tuple) or given.keys() & parameters
    declared = study.settings.sweep
    if given.get("reoptimise", given.get("reoptimize")) is False:
        declared = {name: values for name, values in declared.items() if name in parameters}
    plan = parse_sweep(given if is_own else {**declared, **given}, study.plant)
    if not plan.axes and not plan.objectives:
        raise H2optError(
            "There is nothing to sweep. Give a parameter's values (--vary NAME=6,8,10 in the "
            "shell), or add a [sweep] table to the study."
        )
    study.refuse_overridden(plan.axes)
    return plan


def _at_points(held: _Held, plan: Sweep) -> pd.DataFrame:
    points = pd.DataFrame(product(*plan.axes.values()), columns=list(plan.axes))
    return held.evaluate(points, plan.search.get("n_jobs"))


def break_even(
    subject: Subject, parameter: str = "hydrogen_price_per_kg", kpi: str = "npv"
) -> float:
    """The parameter's value at which the design's KPI crosses 0, nearest to the study's own.

    A number has no notes, so this warns where the design is not one that a search recommends.

    Parameters
    ----------
    subject : Study or Result
        A study, whose own values are then the design, or a result, for its best design.
    parameter : str, default "hydrogen_price_per_kg"
        The parameter to move.
    kpi : str, default "npv"
        The KPI to bring to 0.

    Returns
    -------
    float
        The value, in the parameter's unit.

    Examples
    --------
    >>> import h2opt
    >>> study = h2opt.load("river").set(end="2019-02-01")
    >>> result = study.explore()
    >>> price = h2opt.analysis.break_even(result, kpi="income")
    >>> run = study.simulate(result.design, hydrogen_price_per_kg=price)
    >>> round(run.kpis["income"])
    0
    """
    held = _Held(subject, kpi)
    study = held.study
    declared = study.model.plant.parameters.find(parameter, "break_even")
    if not declared.is_number or declared.integer:
        raise H2optError(f"break_even: {parameter} does not vary smoothly. Sweep it instead.")
    value = _crossing(held, parameter, held.kpi.name)
    if value is None:
        raise H2optError(f"break_even: {kpi} does not cross 0 at any value of {parameter} tried.")
    if any(choice_notes(subject, [parameter])):
        stopped = isinstance(subject, ResultData) and subject.stopped == "interrupted"
        words = design_sentence(subject, [parameter]), "That search did not finish." * stopped
        warnings.warn(f"break_even: {sentences(*words)}", stacklevel=2)
    return value


def _crossing(held: _Held, parameter: str, kpi: str) -> float | None:
    from scipy.optimize import brentq

    study = held.study

    def kpis(values: Any) -> Any:
        return held.evaluate(pd.DataFrame({parameter: np.atleast_1d(values)}), 1)[kpi].to_numpy()

    declared, own = study.model.plant.parameters[parameter], study.model.fixed[parameter]
    reach = (abs(own) or 1) * 2.0 ** np.arange(-_DOUBLINGS // 2, _DOUBLINGS)
    tried = np.unique(np.clip([*(own - reach), own, *(own + reach)], declared.low, declared.high))
    values = kpis(tried)
    tried, values = tried[np.isfinite(values)], values[np.isfinite(values)]
    crosses = np.flatnonzero((values[:-1] < 0) != (values[1:] < 0))
    roots = [
        float(brentq(lambda value: kpis(value)[0], tried[at], tried[at + 1], xtol=1e-12))
        for at in sorted(crosses, key=lambda at: abs(tried[at] - own))[:2]
    ]
    return min(roots, key=lambda root: abs(root - own), default=None)


def _break_evens(held: _Held, names: list[str]) -> dict[str, float]:
    """Where income and NPV cross 0, for a sweep of one price or cost."""
    study = held.study
    declared = sweepable(study.plant)[names[0]]
    if len(names) > 1 or declared.stage != "money" or not declared.is_number or declared.integer:
        return {}
    kpis = [each.name for each in study.model.kpis if each.name in ("income", "npv")]
    return {k: at for k in kpis if (at := _crossing(held, names[0], k)) is not None}


def _break_even_text(study: RunnableStudy, name: str, marks: Mapping[str, float]) -> Iterator[str]:
    unit = sweepable(study.plant)[name].unit
    for kpi, value in marks.items():
        yield f"Its {kpi} breaks even where {name} is {amount(study, value, unit)}."


def cash(subject: Subject, /, **axes: Any) -> Analysis:
    """The design's cumulative income at each point of a sweep. `data` has every step.

    Parameters
    ----------
    subject : Study or Result
        A study, whose own values are then the design, or a result, for its best design.
    **axes
        Values for the plant's parameters, as in `sweep`, for 12 curves at most.

    Returns
    -------
    Analysis
        `table` has a row for each month, and a column for each point.

    Examples
    --------
    >>> import h2opt
    >>> study = h2opt.load("river").set(end="2019-02-01")
    >>> h2opt.analysis.cash(study, hydrogen_price_per_kg=[6, 8]).table.shape
    (1, 2)
    """
    study = at_design(subject)
    plan = _plan(study, {**axes, "reoptimise": False})
    if "step_minutes" in plan.axes:
        raise H2optError("cash: the curves share their steps, so step_minutes cannot be swept.")
    if plan.size > _MOST_CURVES:
        raise H2optError(f"cash: {plan.size:,} curves are too many. Give {_MOST_CURVES} or fewer.")
    runs = {describe_values(at): study.simulate(**as_changes(at)) for at in plan.points()}
    data = pd.DataFrame({label: run.cumulative_income for label, run in runs.items()})
    months = pd.Index(study.model.inputs.wall_clock.to_period("M"), name="month")
    table = data.groupby(months).last().rename(index=str)
    text = (
        f"Income so far at the end of each month, in {study.currency}. Write-off and upkeep "
        "accrue evenly."
    )
    design = design_sentence(subject, plan.axes)
    notes = next(iter(runs.values())).study.notes if study.scenarios else study.notes
    return Analysis(
        "Cumulative income",
        sentences(design, text),
        table,
        data,
        (*choice_notes(subject, plan.axes), *notes),
        lambda plots: plots.cash(study, data),
        design,
    )
