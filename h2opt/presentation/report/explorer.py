"""The explorer's grid: every KPI of every design, and what the search held designs to."""

import math
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from h2opt.definition.study_definition import calendar
from h2opt.definition.variables import Floats, Space
from h2opt.errors import H2optError
from h2opt.evaluation.evaluator import Model
from h2opt.evaluation.runnable_study import RunnableStudy, extremes
from h2opt.evaluation.scoring import Problem
from h2opt.evaluation.workers.parallel import design_seconds
from h2opt.objectives import Constraint, Objective, total_violation
from h2opt.presentation.report.grid_axes import grid_axes, grid_designs, tuned
from h2opt.presentation.report.labels import Label, goal_label, study_labels
from h2opt.presentation.report.repricing import (
    TERM,
    CashFlow,
    Column,
    Slider,
    Table,
    fit_columns,
    money_sliders,
)
from h2opt.searches.result_data import (
    EVERY_YEAR,
    ResultData,
    constraints,
    figure_names,
    objective_columns,
    statistics,
)

# What keeps the page under 3 MB, and its making short beside the search.
_MOST_DESIGNS = 5000
_FEW_DESIGNS = 16
_MOST_NUMBERS = 260_000
_TERMS = 30
# A year's terms, with their slopes, do not pack as well as the KPIs do.
_NUMBERS_PER_YEAR = 12
_SECONDS = 4.0
_PRICING_SECONDS = 6e-5
_SHARE_OF_SEARCH = 0.25
# One design alone costs as much as a whole block of lanes.
_FAR_OUT, _OVERHEAD_SECONDS = 200, 0.02


@dataclass(frozen=True)
class Aim:
    """A column by which to choose a design: the one where `sign` times it is least."""

    column: str
    sign: float


@dataclass(frozen=True, eq=False)
class Explorer:
    """Figures for each design of `grid_designs(axes)`.

    `goals` are the search's objectives, or the plant's usual one for a function that is gone.
    """

    axes: list[Slider]
    sliders: list[Slider]
    columns: dict[str, Column]
    labels: dict[str, Label]
    goals: list[Aim]
    constraints: tuple[Constraint, ...]
    notes: list[str]
    cash_flow: CashFlow | None

    @property
    def feasible(self) -> NDArray[np.bool_]:
        """Which designs could be evaluated and meet the constraints, at the study's prices."""
        table = {name: column.values for name, column in self.columns.items()}
        count = math.prod(len(axis.stops) for axis in self.axes)
        finite = [np.isfinite(table[goal.column]) for goal in self.goals]
        met = total_violation(self.constraints, table, count) == 0
        return np.asarray(np.all([met, *finite], axis=0))

    def best(self, aim: Aim, values: Floats) -> int | None:
        """The feasible row with the best of these values, if there is one."""
        rows = np.flatnonzero(self.feasible & np.isfinite(values))
        return int(rows[np.argmin(aim.sign * values[rows])]) if len(rows) else None


def explorer(
    result: ResultData, beside: Sequence[ResultData] = (), *, live: bool = True
) -> Explorer:
    """The grid round a result. Unless it is `live`, it has no what-ifs and no money sliders."""
    grid = next((each for each in (result, *beside) if _is_grid_of(each, result.study)), None)
    study = result.study
    has_sliders = live and bool(study.what_if or money_sliders(study))
    if grid and not has_sliders:
        return _build(result, grid, _MOST_DESIGNS, reuse=True, live=False)
    with suppress(H2optError):
        return _build(result, grid, affordable(result, grid), reuse=False, live=live)
    # A plant may refuse a large batch, or be a function that a saved result does not hold.
    most = _MOST_DESIGNS if grid else min(_FEW_DESIGNS, affordable(result, grid))
    return _build(result, grid, most, reuse=bool(grid), live=live and not grid)


def leading_kpi(study: RunnableStudy, goals: Sequence[Aim]) -> Aim:
    """The first goal if it is a KPI, or else the KPI that the plant is usually sized by."""
    kpis = {each.name: each for each in study.model.kpis}
    if goals and goals[0].column in kpis:
        return goals[0]
    for name in (study.model.plant.objective, *kpis):
        if name in kpis and kpis[name].better:
            return Aim(name, -1 if kpis[name].better == "higher" else 1)
    raise H2optError("No KPI says which design is better.")


def simulated(
    model: Model,
    n_jobs: int,
    objectives: dict[str, Objective],
    designs: Table,
    **asked: Any,
) -> Table:
    """The designs' parameters, KPIs and objectives, and any statistics and terms `asked` for."""
    count = len(next(iter(designs.values())))
    evaluated = model.evaluate(dict(designs), count, n_jobs=n_jobs, **asked)
    if (evaluated.problems != "").all():
        raise H2optError(evaluated.problems[0])
    terms = {TERM + name: column for name, column in evaluated.terms.items()}
    return {**_scored(model, {**designs, **evaluated.kpis}, objectives), **terms}


def _is_grid_of(result: ResultData, study: RunnableStudy) -> bool:
    is_whole = result.method == "grid" and result.stopped == "complete"
    return is_whole and result.study is study and result.as_saved is result


def _looked_up(grid: ResultData, objectives: dict[str, Objective], designs: Table) -> Table:
    """What `simulated` gives, from a grid that has already been run."""
    known = grid.evaluations.drop_duplicates(list(designs))
    found, model = pd.DataFrame(designs).merge(known, how="left"), grid.study.model
    kpis = {name: found[name].to_numpy(dtype=float) for name in figure_names(grid)}
    return _scored(model, {**designs, **kpis}, objectives)


def _scored(model: Model, columns: Table, objectives: dict[str, Objective]) -> Table:
    numbers = (name for name, each in model.plant.parameters.items() if each.is_number)
    table = {**{name: model.fixed[name] for name in numbers}, **columns}
    table.update({name: each.sign * each.evaluate(table) for name, each in objectives.items()})
    count = len(next(iter(columns.values())))
    return {name: np.broadcast_to(each, count) for name, each in table.items()}


def most_designs(study: RunnableStudy) -> int:
    """How many designs the page has room for."""
    years = len(calendar(study)) if study.horizon == "life" else 0
    terms = _TERMS + _NUMBERS_PER_YEAR * years
    return min(_MOST_DESIGNS, _MOST_NUMBERS // (len(study.model.kpis) + terms))


def declared_seconds(study: RunnableStudy) -> float:
    """What the plant says that a design costs, over all its years and scenarios."""
    model = study.model
    return design_seconds(model.plant, model.fixed, model.steps(extremes(study)))


def _seconds_each(result: ResultData) -> float:
    """What a design costs: as the plant declares, so that pages repeat, unless that is far out."""
    study, model = result.study, result.study.model
    if not len(model.inputs):  # A user's function, whose cost only the search has measured.
        return float(result.seconds[-1] / len(result.evaluations))
    declared, spans = declared_seconds(study), max(len(study.scenarios), 1)
    spans *= len(calendar(study)) if study.horizon == "life" else 1
    # Twice, as the first run may compile, and beside the best design, which a plant may remember.
    space = Space(study.variables)
    best = np.array([[result.design[name] for name in space.variables]])
    inwards = np.where(2 * best < space.lower + space.upper, space.upper, space.lower) - best
    for nudge in (1e-3, 2e-3):
        design = space.columns(space.snap(best + nudge * inwards))
        began = time.process_time()
        model.evaluate(design, 1)
        measured = time.process_time() - began
        if measured < _FAR_OUT * declared + _OVERHEAD_SECONDS * spans:
            return declared
    return measured


def affordable(result: ResultData, grid: ResultData | None = None) -> int:
    """How many designs to simulate: a few seconds' worth, or a part of what the search did."""
    table = result.evaluations
    tried = table[EVERY_YEAR].sum() if EVERY_YEAR in table else len(table)
    as_searched = len(grid.evaluations) if grid else _SHARE_OF_SEARCH * tried
    return int(max(_SECONDS / (_seconds_each(result) + _PRICING_SECONDS), as_searched, 1))


def _build(
    result: ResultData, grid: ResultData | None, most: int, *, reuse: bool, live: bool
) -> Explorer:
    study, kpis = result.study, [each.name for each in result.study.model.kpis]
    most = min(most, most_designs(study))
    axes, thinning = grid_axes(study, (grid or result).design, most, what_if=live)
    if all(len(axis.stops) == 1 for axis in axes):
        raise H2optError(
            "A design takes too long to simulate a grid of them. Search with the grid method."
            if axes
            else "Every variable is fixed. Give one a range."
        )

    judged = statistics(result)
    labels, notes = study_labels(study, *judged), [thinning] * bool(thinning)
    if tuned(study):
        notes.append("Every design is run with the settings that the search tuned for its own.")
    goals, objectives = _goals(result)
    for name, goal in zip(objective_columns(len(result.goals)), result.goals, strict=True):
        labels[name] = goal_label(goal, study.currency)
    if not goals:
        goals = [leading_kpi(study, ())]
        why = "needs the earlier model" if result.earlier else "was a function"
        notes.append(f"The search's objective {why}, which a saved result does not hold.")
    limits = constraints(result)
    held = [n for each in limits for n in (each.column, each.limit) if isinstance(n, str)]
    names = list(dict.fromkeys([*objectives, *kpis, *(goal.column for goal in goals), *held]))

    asked: dict[str, Any] = {"with_terms": live, "statistics": judged}
    evaluate = partial(simulated, study.model, result.settings.n_jobs, objectives, **asked)
    if grid and reuse:
        evaluate = partial(_looked_up, grid, objectives)
    sliders = money_sliders(study) if live else []
    sliders, fitted = _without_idle(
        sliders, fit_columns(evaluate, grid_designs(axes), sliders, names), kpis
    )
    columns = {name: fitted[name] for name in names}
    cash_flow = CashFlow.of(study, fitted)
    return Explorer(axes, sliders, columns, labels, goals, limits, notes, cash_flow)


def _goals(result: ResultData) -> tuple[list[Aim], dict[str, Objective]]:
    """The search's goals, and the objectives that are not simply a KPI or a parameter."""
    try:
        objectives = Problem(result.study, result.settings).objectives
    except H2optError:  # The user's function is not in a saved result.
        return [], {}
    given = result.settings.objective
    specs = given if isinstance(given, list | tuple) else [given]
    goals, own = [], {}
    columns = {*result.study.model.vocabulary.units, *(each.name for each in statistics(result))}
    for name, each, spec in zip(objective_columns(len(specs)), objectives, specs, strict=True):
        if callable(spec) or each.label not in columns:
            own[name] = each
        goals.append(Aim(name if name in own else each.label, each.sign))
    return goals, own


def _without_idle(
    sliders: list[Slider], columns: dict[str, Column], kpis: list[str]
) -> tuple[list[Slider], dict[str, Column]]:
    """The sliders that move some KPI, and the columns with the slopes of those alone."""
    slopes = [each for name in kpis if (each := columns[name].slopes) is not None]
    used = [at for at in range(len(sliders)) if any(each[at].any() for each in slopes)]

    def cut(column: Column) -> Column:
        if column.slopes is None:
            return column
        return Column(column.values, [column.slopes[at] for at in used])

    return [sliders[at] for at in used], {name: cut(each) for name, each in columns.items()}
