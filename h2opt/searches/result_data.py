"""A finished search as frozen data: every evaluation, and the answers that follow from them."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple, Self, TypeAlias

import numpy as np
import pandas as pd

from h2opt.definition.paths import YearlyPath
from h2opt.definition.settings import SearchSettings
from h2opt.definition.variables import Floats, Space, Variable, bounds_met
from h2opt.definition.versions import installed_versions
from h2opt.errors import H2optError, unknown
from h2opt.evaluation.binding_years import Binding, binding_years
from h2opt.evaluation.life_notes import strain_notes, worst_year_notes
from h2opt.evaluation.runnable_study import RunnableStudy, SimulationData, by_name, design_notes
from h2opt.formatting import listed
from h2opt.objectives import (
    Constraint,
    Statistic,
    compromise,
    merit_order,
    pareto_front,
    statistics_of,
)
from h2opt.objectives.goals import named_objectives
from h2opt.objectives.vocabulary import ALIASES
from h2opt.searches import fronts
from h2opt.searches.agreement import Agreement, Ends, agreement, agreement_notes
from h2opt.simulator.parameters import to_number

EVERY_YEAR = "every_year"
"""Over a life, the column that says whether a design's figures are from every year."""
_BOOKKEEPING = ("iteration", EVERY_YEAR, "violation", "feasible", "problem")


class Goal(NamedTuple):
    """An objective's name and unit. `sign` times its minimised value is the figure so named."""

    label: str
    unit: str
    sign: float


class Earlier(NamedTuple):
    """What marks a result that an earlier model computed. See `storage.earlier_models`."""

    study: RunnableStudy
    facts: Mapping[str, Any]
    note: str
    is_corrected: bool


def objective_columns(count: int) -> list[str]:
    """The columns of `Result.evaluations` that hold the minimised values."""
    return ["objective", *(f"objective_{number}" for number in range(2, count + 1))]


@dataclass(frozen=True, eq=False, repr=False)
class ResultData:
    """A finished search.

    `evaluations` has a row per design and `history` a row per iteration; `seconds` is the time
    taken by the end of each iteration. `stopped` is "budget", "stall" or "complete", or
    "interrupted" for one loaded from a store that was never finished.
    """

    study: RunnableStudy
    settings: SearchSettings
    goals: tuple[Goal, ...]
    evaluations: pd.DataFrame
    history: pd.DataFrame
    seconds: Floats
    stopped: str
    saved_notes: tuple[str, ...] | None = None
    saved_versions: Mapping[str, str] | None = None
    earlier: Earlier | None = None
    saved_ends: Ends | None = None

    @cached_property
    def as_saved(self) -> Self:
        """The result for showing. If an earlier model computed it, its study cannot simulate."""
        if self.earlier is None or self.study is self.earlier.study:
            return self
        return replace(self, study=self.earlier.study, saved_notes=(self.earlier.note, *self.notes))

    @property
    def is_outdated(self) -> bool:
        """Whether the model was corrected after this result was saved, and gives other figures."""
        return self.earlier is not None and self.earlier.is_corrected

    @property
    def versions(self) -> dict[str, str]:
        """The versions of Python and of the packages that computed this result."""
        return dict(self.saved_versions or installed_versions())

    @property
    def method(self) -> str:
        """The search method's name."""
        return str(self.settings.method)

    @property
    def feasible(self) -> bool:
        """Whether any design met every constraint. If not, `best` is the one that came nearest."""
        return bool(self.evaluations["feasible"].any())

    @cached_property
    def front(self) -> pd.DataFrame:
        """The feasible designs that no other beats on every objective, or else the nearest one."""
        table, columns = self.evaluations, objective_columns(len(self.goals))
        scores = table[columns].to_numpy()
        if self.feasible and len(columns) > 1:
            rows = np.flatnonzero(table["feasible"])
            rows = rows[pareto_front(scores[rows])]
        else:
            rows = merit_order(scores, table["violation"].to_numpy())
            is_exact = table[EVERY_YEAR].to_numpy()[rows] if EVERY_YEAR in table else [True]
            rows = rows[[np.argmax(is_exact)]]
        return self._designs(rows)

    def _designs(self, rows: Any) -> pd.DataFrame:
        return self.evaluations.take(rows).drop(columns=list(_BOOKKEEPING), errors="ignore")

    @cached_property
    def best(self) -> "pd.Series[float]":
        """The answer: its variables, its KPIs and "objective". On a front, the best compromise."""
        scores = self.front[objective_columns(len(self.goals))].to_numpy()
        return self.front.iloc[compromise(scores) if len(scores) > 1 else 0].rename("best")

    @property
    def knee(self) -> "pd.Series[float]":
        """The design where the front bends most: beyond it, a small gain costs a large loss."""
        return self.front.iloc[fronts.knee(self._front_scores("A knee"))].rename("knee")

    def pick(self, weights: Mapping[str, float] | Sequence[float]) -> "pd.Series[float]":
        """The design on the front that suits these weights, by objective's name or in order.

        Parameters
        ----------
        weights : dict or list of float
            Numbers of 0 or more. An objective that a dict leaves out weighs 0.

        Returns
        -------
        pandas.Series
            The design's variables, KPIs and objectives.

        Examples
        --------
        >>> import h2opt
        >>> study = h2opt.load("river").set(end="2019-02-01")
        >>> result = study.explore(objective=["income", "demand_met"])
        >>> chosen = result.pick({"income": 1, "demand_met": 0})
        >>> bool(chosen["income"] == result.front["income"].max())
        True
        """
        scores = self._front_scores("Picking by weights")
        numbers = self._per_goal(weights, "weights", missing=0.0)
        if (numbers < 0).any() or not numbers.any():
            raise H2optError("weights: give numbers of 0 or more, with at least one above 0.")
        return self.front.iloc[fronts.pick(scores, numbers)].rename("pick")

    def hypervolume(
        self, reference: Mapping[str, float] | Sequence[float] | None = None
    ) -> "pd.Series[float]":
        """The volume that the front so far dominates, by the number of evaluations.

        Parameters
        ----------
        reference : dict or list of float, optional
            The worst value of interest of each objective. By default it lies a tenth of the final
            front's range beyond its worst values.

        Returns
        -------
        pandas.Series
            The volume at the end of each iteration, in the product of the objectives' units.

        Examples
        --------
        >>> import h2opt
        >>> study = h2opt.load("river").set(end="2019-02-01")
        >>> result = study.explore(objective=["income", "demand_met"])
        >>> result.hypervolume().is_monotonic_increasing
        True
        """
        scores = self._front_scores("A hypervolume")
        if reference is None:
            corner = fronts.reference_point(scores)
        else:
            corner = self._per_goal(reference, "reference") * [goal.sign for goal in self.goals]
        ends = self.history["evaluations"]
        tried = self.evaluations[objective_columns(len(self.goals))].to_numpy()
        feasible = self.evaluations["feasible"].to_numpy()
        volumes = fronts.hypervolumes(tried, feasible, ends.tolist(), corner)
        return pd.Series(volumes, index=pd.Index(ends), name="hypervolume")

    def _front_scores(self, wanted: str) -> Floats:
        if len(self.goals) < 2:
            raise H2optError(
                f'{wanted} needs several objectives, such as objective=["income", "demand_met"].'
            )
        if not self.feasible:
            raise H2optError(f"{wanted} needs a front, and this search found no feasible design.")
        return self.front[objective_columns(len(self.goals))].to_numpy()

    def _per_goal(self, given: Any, place: str, missing: float | None = None) -> Floats:
        labels = [goal.label for goal in self.goals]
        if isinstance(given, Mapping | pd.Series):
            # A bare KPI names the statistic that it stands for.
            known = {**ALIASES, **{e.kpi: e.name for e in statistics(self) if e.name in labels}}
            named = {k if k in labels else known.get(str(k), k): v for k, v in given.items()}
            for name in named.keys() - labels:
                raise H2optError(f"{place}: {unknown('objective', name, labels)}")
            given = [named.get(label, missing) for label in labels]
        numbers = list(given) if np.iterable(given) and not isinstance(given, str) else []
        if len(numbers) != len(labels) or None in numbers:
            raise H2optError(f"{place}: give a number for each of {', '.join(labels)}.")
        return np.array([to_number(number, place) for number in numbers])

    @property
    def design(self) -> dict[str, float]:
        """The variables of `best`, ready for `Study.simulate` or `Study.set`."""
        return {name: float(self.best[name]) for name in self.study.variables}

    @property
    def on_bounds(self) -> dict[str, Literal["min", "max"]]:
        """The free variables of `best` that sit on a bound, and on which."""
        return bounds_met(self.study.variables, self.best, on_grid=self.method == "grid")

    @cached_property
    def agreement(self) -> Agreement | None:
        """How sure the answer is: its `starts`, how many `agreed`, and close `alternatives`.

        It is None unless the method is "multistart", and it finished with a feasible design.
        """
        if self.saved_ends is None or not self.feasible:
            return None
        found = agreement(self.evaluations, self.saved_ends, _sizes(self.study))
        return found._replace(alternatives=self._designs(found.alternatives.index))

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What a reader of this result should know, in plain words."""
        if self.saved_notes is not None:
            return self.saved_notes
        return (*search_notes(self), *design_notes(self.study, self.best), *self.study.notes)

    @cached_property
    def cash_flow(self) -> pd.DataFrame:
        """The best design's cash flow, a row per year, and per scenario if there are any."""
        self._refuse_outdated("a cash flow", "cash_flow")
        return self.study.model.cash_flow(self.design)

    @cached_property
    def years(self) -> pd.DataFrame:
        """The best design's KPIs in each calendar year of its life, and in each scenario if any."""
        self._refuse_outdated("its years", "years")
        return self.study.model.years(self.design)

    def _refuse_outdated(self, table: str, name: str) -> None:
        if self.is_outdated:
            raise H2optError(
                f"The model was corrected after this result was saved, so {table} would not fit "
                f"its figures. Search again, or take result.simulate().{name}."
            )

    @cached_property
    def _bindings(self) -> tuple[Binding, ...]:
        try:
            return tuple(binding_years(self.study.model, self.design, constraints(self)))
        except H2optError:  # A store holds neither a user's code nor an earlier model.
            return ()

    def simulate(self) -> SimulationData:
        """The best design, step by step."""
        return self.study.simulate(**self.design)


def constraints(result: ResultData) -> tuple[Constraint, ...]:
    """The plant's own, and those of the search."""
    return result.study.model.constraints(*result.settings.constraints)


def statistics(result: ResultData) -> list[Statistic]:
    """Those that the search judged designs by, and so has columns of."""
    if not any("(" in name for name in result.evaluations.columns):
        return []
    given = result.settings.objective or result.study.model.plant.objective
    aims = named_objectives(given, result.study.model.vocabulary)
    return statistics_of(*aims, *constraints(result))


def figure_names(result: ResultData) -> list[str]:
    """The columns of a design's KPIs and statistics."""
    return [each.name for each in result.study.model.kpis] + [e.name for e in statistics(result)]


def bindings(result: ResultData) -> tuple[Binding, ...]:
    """The year that binds each constraint of the best design."""
    return result._bindings


def search_notes(result: ResultData) -> Iterator[str]:
    """What qualifies a search's answer."""
    if not result.feasible:
        yield _why_infeasible(result)
    yield from _year_notes(result)
    if result.agreement:
        yield from agreement_notes(result.agreement, result.best, _sizes(result.study))
    for name, side in result.on_bounds.items():
        value = result.best[name]
        limits = result.study.model.plant.parameters[name]
        variable = result.study.variables[name]
        can_widen = variable.min > limits.low if side == "min" else variable.max < limits.high
        advice = " A wider range may hold a better design." if can_widen else ""
        end = "lower" if side == "min" else "upper"
        yield f"{name} sits on its {end} bound, {value:.4g}.{advice}"
    if result.feasible:
        yield from loss_notes(result.best)
    if "problem" in result.evaluations:
        problems = result.evaluations["problem"]
        problems = problems[problems != ""]
        yield f"{len(problems):,} designs could not be evaluated. The first: {problems.iloc[0]}"
    for text in result.study.search.constraints:
        if text not in result.settings.constraints:
            yield f"The study's constraint {text!r} was replaced for this search, and not applied."


def _year_notes(result: ResultData) -> Iterator[str]:
    study, table = result.study, result.evaluations
    with suppress(H2optError):  # A store holds neither a user's code nor an earlier model.
        yield from worst_year_notes(study, study.model, by_name(result.best), bindings(result))
        if result.feasible:
            yield from strain_notes(study, study.model, constraints(result), result.design)
    aims = result.settings.objective
    if study.horizon == "life" and any(
        map(callable, aims if isinstance(aims, list | tuple) else [aims])
    ):
        yield (
            "Your function sees demand_met and the like as at the start of the life. A constraint "
            'such as "demand_met >= 0" gives it the worst year too, as "lowest(demand_met)".'
        )
    if EVERY_YEAR in table and not table[EVERY_YEAR].all():
        yield (
            f"The search ran {table[EVERY_YEAR].sum():,} of its {len(table):,} designs through "
            "every year, this one among them. It estimated the others from a few years."
        )
    totals = {each.name for each in study.model.kpis if each.is_total}
    limited = sorted(totals.intersection(each.kpi for each in statistics(result)))
    if study.horizon == "life" and limited and not 364 <= study.model.hours / 24 <= 367:
        yield f"Objectives and constraints read {listed(limited)} per year, not per period."


def loss_notes(design: "pd.Series[float]") -> Iterator[str]:
    """A warning for a chosen design that is worse than building nothing."""
    if design.get("npv", 0) < 0:
        yield "This design's NPV is negative: at these prices it does not earn the discount rate."


def _sizes(study: RunnableStudy) -> dict[str, Variable]:
    """The variables that make one design another. The same plant, run otherwise, is no choice."""
    free, settings = Space(study.variables).variables, study.settings.baseline
    return {name: v for name, v in free.items() if name not in settings and v.on_grid is None}


def _why_infeasible(result: ResultData) -> str:
    figures = {**result.study.parameters, **{str(k): v for k, v in result.best.items()}}
    misses = [
        f"{each.column} = {figures[each.column]:.6g} against {each}"
        for each in constraints(result)
        if each.violation(figures)
    ]
    if misses:
        return (
            f"No feasible design was found. The nearest is shown: it has {' and '.join(misses)}. "
            "Relax the constraints or widen the variables' ranges."
        )
    labels = " and ".join(goal.label for goal in result.goals)
    return (
        f"No feasible design was found: none has a finite value of {labels}. The one shown is no "
        "better than the others. Check prices and costs, or optimise income."
    )


Initial: TypeAlias = str | ResultData | Mapping[str, float] | Sequence[Any] | pd.DataFrame
"""Where a search starts: "grid", another search's result, or designs."""


def plain(value: Any) -> Any:
    """JSON data for a setting. A function, which cannot be stored, leaves its name."""
    if isinstance(value, ResultData):
        value = value.front[list(value.study.variables)]
    if isinstance(value, YearlyPath):
        value = value.by_year
    if isinstance(value, Variable):
        value = value.as_table()
    if isinstance(value, pd.DataFrame):
        value = value.to_dict("records")
    if isinstance(value, Mapping | pd.Series):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [plain(item) for item in value]
    if callable(value):
        return f"function {getattr(value, '__name__', type(value).__name__)}"
    return value.tolist() if hasattr(value, "tolist") else value


def snapshot_search(settings: SearchSettings) -> dict[str, Any]:
    """Every setting of a search."""
    return {key: plain(value) for key, value in settings}
