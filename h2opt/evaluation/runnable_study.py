"""A study with the model that evaluates it, one simulated design, and the notes on both."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from numbers import Real
from typing import Any, Self, TypeAlias, TypeVar

import numpy as np
import pandas as pd

from h2opt.definition.paths import YearlyPath
from h2opt.definition.scenarios import Aligned, ScenarioSettings
from h2opt.definition.study_definition import (
    StudyDefinition,
    first_values,
    overridden_parameters,
    paths_of,
)
from h2opt.definition.timeline import Timeline
from h2opt.errors import H2optError
from h2opt.evaluation.binding_years import binding_years
from h2opt.evaluation.evaluator import Model
from h2opt.evaluation.life_evaluator import LifeModel
from h2opt.evaluation.life_notes import hidden_misses, horizon_notes, start_notes, worst_year_notes
from h2opt.evaluation.scenario_evaluator import ScenarioModel
from h2opt.objectives import Constraint, Statistic, statistics_of
from h2opt.objectives.goals import named_objectives
from h2opt.simulator.ageing import is_stack_age
from h2opt.simulator.arithmetic import ratio
from h2opt.simulator.finance.appraisal import INCOME
from h2opt.simulator.parameters import Value, Values
from h2opt.simulator.plant import Columns
from h2opt.simulator.quantities import HOURS_PER_YEAR
from h2opt.simulator.settings import checked

_COPIED_ROWS = 20_000

Figures: TypeAlias = "pd.Series[float] | Mapping[str, Any]"
Runnable = TypeVar("Runnable", bound="RunnableStudy")


class RunnableStudy(StudyDefinition):
    """A study that can evaluate designs. Searches, analyses and reports need no more than this."""

    @cached_property
    def model(self) -> Model:
        """What turns a batch of designs into KPIs."""
        own = self._model(self.aligned.timeline, {}, self.settings.by_year)
        if not (cases := self.aligned.scenarios):
            return own
        models = {e.name: self._model(e.timeline, e.parameters, paths_of(self, e)) for e in cases}
        table = checked(ScenarioSettings, self.settings.scenarios, "scenarios")
        return ScenarioModel(own, models, cases, table)

    def _model(
        self, timeline: Timeline, changes: Mapping[str, Value], paths: Mapping[str, YearlyPath]
    ) -> Model:
        own = {**changes, **first_values(paths, self.settings)}
        fixed, pinned = {**self.parameters, **own}, self.pinned.union(own)
        if self.horizon == "life":
            return LifeModel(self.plant, timeline, fixed, pinned, paths)
        return Model(self.plant, timeline.period, fixed, pinned)

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What was assumed, repaired or synthetic, in plain words."""
        return tuple(dict.fromkeys(study_notes(self)))

    def evaluate(
        self,
        designs: pd.DataFrame | Mapping[str, Any] | Sequence[Mapping[str, Any]],
        *,
        n_jobs: int | None = None,
    ) -> pd.DataFrame:
        """The KPIs of each row of a table of parameters, beside that row.

        Parameters
        ----------
        designs : DataFrame, dict of lists, or list of dicts
            A column for each parameter that differs from the study's, and a row for each design.
        n_jobs : int, optional
            Cores to use, with -1 for all. By default the study's setting.

        Returns
        -------
        pandas.DataFrame
            The table with a column for each KPI. If some designs fail, "problem" says why.
            Over a life, it also has what the study's search reads, as "lowest(demand_met)".

        Examples
        --------
        >>> import h2opt
        >>> study = h2opt.load("river").set(end="2019-02-01")
        >>> table = study.evaluate({"electrolyser_mw": [0.5, 1.0]})
        >>> table[["electrolyser_mw", "income"]].shape
        (2, 2)
        """
        try:
            table = pd.DataFrame(designs)
        except (TypeError, ValueError):
            raise H2optError(
                "designs: give a DataFrame, with a column per parameter and a row per design."
            ) from None
        columns = self._design_columns(table)
        n_jobs = self.search.n_jobs if n_jobs is None else n_jobs
        asked = judged_by(self)
        evaluated = self.model.evaluate(columns, len(table), n_jobs=n_jobs, statistics=asked)
        kpis: dict[str, Any] = dict(evaluated.kpis)
        if (failed := np.flatnonzero(evaluated.problems != "")).size:
            if failed.size == len(table):
                raise H2optError(f"designs: {evaluated.problems[0]}")
            kpis["problem"] = evaluated.problems
        # pandas warns when a column is added to over 100 that were not copied into one block.
        figures = pd.DataFrame(kpis, index=table.index, copy=len(table) <= _COPIED_ROWS)
        return pd.concat([table, figures], axis=1)

    def _design_columns(self, table: pd.DataFrame) -> Columns:
        if table.columns.has_duplicates:
            twice = table.columns[table.columns.duplicated()][0]
            raise H2optError(f"designs: the column {twice} appears twice. Keep one.")
        columns: Columns = {}
        for name in table.columns:
            parameter = self.model.plant.parameters.find(name, "designs")
            columns[name] = parameter.check_column(table[name].to_numpy(), f"designs.{name}")
        self.refuse_overridden(columns)
        return columns

    def simulate(self, /, **parameters: Any) -> "SimulationData":
        """One run of the study's own span, with these parameters changed."""
        return SimulationData.of(self._one_run(parameters))

    def _one_run(self, parameters: Mapping[str, Any]) -> Self:
        study = self.set(**parameters) if parameters else self
        if study.scenarios:
            note = (
                f"This is one unbroken run of the study's own span, without its scenarios. Its "
                f"KPIs differ from a search's, which summarise {len(study.scenarios)} of those."
            )
            aligned = Aligned(study.aligned.timeline, (note, *study.input_notes))
            settings = {**dict(study.settings), "scenarios": {}, "horizon": study.horizon}
            study = self.assemble(settings, self.folder, study.readings, aligned)
        elif study.aligned is self.aligned:
            study.model.share_sites(self.model)
        return study


def limits(study: RunnableStudy) -> tuple[Constraint, ...]:
    """The plant's constraints and the study's. A fault in those is left for a search to name."""
    with suppress(H2optError):
        return study.model.constraints(*study.search.constraints)
    return study.model.constraints()


def judged_by(study: RunnableStudy) -> list[Statistic]:
    """The statistics that the study's own objective and constraints read."""
    with suppress(H2optError):
        aims = named_objectives(study.search.objective or [], study.model.vocabulary)
        return statistics_of(*aims, *limits(study))
    return statistics_of(*limits(study))


def extremes(study: RunnableStudy) -> Values:
    """Two designs: with every variable at its least, and with every one at its greatest."""
    ends = {name: np.array([each.min, each.max]) for name, each in study.variables.items()}
    return study.model.fixed.replace(2, **ends)


def period_of(study: Runnable, year: int | None = None, notes: Sequence[str] = ()) -> Runnable:
    """The period of a life, or one calendar year of it, as a study with these further notes."""
    if study.horizon == "period":
        return study
    timeline, settings = study.aligned.timeline, dict(study.settings)
    inputs = timeline.period if year is None else timeline.inputs(year)
    paths = {k: e.at(year or timeline.first_year) for k, e in study.settings.by_year.items()}
    settings |= {"horizon": "period", "by_year": {}, "parameters": settings["parameters"] | paths}
    aligned = Aligned(Timeline(timeline.stated_first_year, inputs), (*notes, *study.input_notes))
    return study.assemble(settings, study.folder, study.readings, aligned)


@dataclass(frozen=True, eq=False, repr=False)
class SimulationData:
    """One design's KPIs and steps. `study` is the study with the design's sizes set."""

    study: RunnableStudy
    kpis: "pd.Series[float]"
    _judged: Mapping[str, float] = field(default_factory=dict)
    """The KPIs, and the statistics that the constraints read."""
    _life: "SimulationData | None" = None
    """The life that this is one year of."""

    @classmethod
    def of(cls, study: RunnableStudy) -> Self:
        """Evaluate the design that a study's parameters describe.

        Parameters
        ----------
        study : Study
            One without scenarios. `Study.simulate` takes any.

        Returns
        -------
        Simulation
            Its design's KPIs.

        Examples
        --------
        >>> import h2opt
        >>> study = h2opt.load("river").set(end="2019-02-01")
        >>> h2opt.Simulation.of(study).study is study
        True
        """
        evaluated = study.model.evaluate({}, 1, statistics=statistics_of(*limits(study)))
        if evaluated.problems[0]:
            raise H2optError(evaluated.problems[0])
        figures = {name: column[0] for name, column in evaluated.kpis.items()}
        return cls(
            study, pd.Series({kpi.name: figures[kpi.name] for kpi in study.model.kpis}), figures
        )

    @property
    def design(self) -> dict[str, float]:
        """The values of the study's variables."""
        return {name: self.study.model.fixed[name] for name in self.study.variables}

    @cached_property
    def series(self) -> pd.DataFrame:
        """A row per step, indexed by its start in UTC. Stocks are those at the step's end."""
        model = self.study.model
        trace = dict(model.plant.trace(model.site(model.fixed), model.fixed))
        # One at a time, so that a long trace is never held twice.
        columns = {name: np.array(trace.pop(name)) for name in list(trace)}
        if "revenue" in columns and "revenue" in self.kpis:
            columns["revenue"] = _spread(self._period_revenue, columns)
        return pd.DataFrame(columns, index=model.inputs.index.rename("time"), copy=False)

    @cached_property
    def _period_revenue(self) -> float:
        """That of the period alone, which its steps add up to."""
        if not isinstance(model := self.study.model, LifeModel):
            return float(self.kpis.get("revenue", 0.0))
        return float(model.life_years.period.evaluate({}, 1).kpis["revenue"][0])

    @cached_property
    def cash_flow(self) -> pd.DataFrame:
        """A row per year of the plant's life, with tax and debt. See docs/finance.md."""
        return self._life.cash_flow if self._life else self.study.model.cash_flow({})

    @cached_property
    def years(self) -> pd.DataFrame:
        """A row per calendar year of the life, with its KPIs for 8,760 hours. See docs/life.md."""
        return self.study.model.years({})

    def year(self, year: int) -> Self:
        """One year of the life, with its own weather and prices and with equipment of its age.

        Parameters
        ----------
        year : int
            A calendar year, as in the index of `years`.

        Returns
        -------
        Simulation
            That year as one period, whose `series` has its steps. Its income is that year's, and
            its LCOH, NPV and cash flow stay those of the life.

        Examples
        --------
        >>> import h2opt
        >>> study = h2opt.load("hybrid").set(end="2025-02-01", first_year=2030)
        >>> len(study.simulate(wind_mw=30).year(2040).series)
        744
        """
        calendar = self.years.index
        if not isinstance(year, Real) or year not in calendar:
            raise H2optError(
                f"year: the life runs from {calendar[0]} to {calendar[-1]}, not {year}."
            )
        model, year = self.study.model, int(year)
        assert isinstance(model, LifeModel)
        note = f"This is the year {year}. LCOH, NPV and the other returns are those of the life."
        alone = period_of(self.study, year, [note])
        run = self.of(alone.set(name=f"{alone.name}, {year}", **model.ages_in(year)))
        kpis, share = run.kpis.copy(), run.study.model.hours / HOURS_PER_YEAR or 1.0
        for each in model.kpis:
            if each.kind == "life":
                kpis[each.name] = self.kpis[each.name]
            elif each.name in INCOME:
                kpis[each.name] = self.years[each.name][year] * (share if each.is_total else 1)
        return replace(run, kpis=kpis, _judged={}, _life=self)

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        """The plant's own tables by name: the river's "generators", or small hydro's "monthly"."""
        model = self.study.model
        return model.plant.tables(model.site(model.fixed), model.fixed)

    @property
    def cumulative_income(self) -> "pd.Series[float]":
        """Income up to the end of each step. Ageing follows sales, and fixed costs are even."""
        if "revenue" not in self.series:
            raise H2optError(f"The {self.study.model.plant.name} plant has no income by step.")
        kept = self.kpis.get("revenue", 0.0) - self.kpis.get("ageing_cost", 0.0)
        kept = ratio(kept, self._period_revenue, 1.0)
        margin = kept * self.series["revenue"] - self.series["electricity_cost"]
        standing_cost = (margin.sum() - self.kpis["income"]) / len(margin)
        return pd.Series((margin - standing_cost).cumsum(), name="cumulative_income")

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What a reader of these figures should know, in plain words."""
        study, figures = self.study, self._judged or by_name(self.kpis)
        bound = list(binding_years(study.model, {}, hidden_misses(study, limits(study), figures)))
        notes = (*study.notes, *worst_year_notes(study, study.model, figures, bound))
        # The note on worn stacks is about money that a year does not take from its period.
        kept = (e for e in notes if self._life is None or not is_stack_age(e.split()[0]))
        return (*kept, *design_notes(study, figures))


def _spread(revenue: float, trace: Columns) -> Any:
    """The period's revenue by step. A trace knows neither the by-products nor which kg are sold."""
    sales = trace["revenue"]
    weights = np.abs(sales) if sales.any() else np.asarray(trace.get("produced_kg", sales))
    return sales + (revenue - sales.sum()) * weights / (weights.sum() or 1)


def study_notes(study: RunnableStudy) -> Iterator[str]:
    """What was assumed, repaired or synthetic. Scenarios may repeat a note."""
    plant, models = study.model.plant, [study.model]
    if isinstance(study.model, ScenarioModel):
        models = list(study.model.models.values())
        yield study.model.note
        yield from plant.scenario_notes(study.model.fixed)
    yield from study.aligned.scenario_notes
    yield from study.input_notes
    for model in models:
        yield from model.input_notes()
    yield from start_notes(study.model, extremes(study))
    yield from horizon_notes(study)
    yield from plant.search_notes(study.variables, study.model.fixed)
    for name, stated in study.readings.stated_parameters.items():
        if study.parameters.get(name, stated) != stated and name not in study.variables:
            yield f"The inputs state {name} = {stated:g}, but the study's own value is used."
    for name, cause in overridden_parameters(study).items():
        is_kept = any(name not in {*e.parameters, *e.paths} for e in study.aligned.scenarios)
        is_whole = cause.startswith(("inputs", "by_year")) or not is_kept
        if study.settings.parameters.get(name) is not None and is_whole:
            yield f"{name} is not used, because {cause} replaces it."
    if study.currency != plant.currency:
        left = [
            name
            for name, each in plant.parameters.items()
            if "money" in each.unit
            and each.default
            and name not in {*study.settings.parameters, *study.settings.by_year}
        ]
        if left:
            yield (
                f"Money is labelled {study.currency}, but nothing is converted, and these keep "
                f"their defaults in {plant.currency}: {', '.join(left)}."
            )


def by_name(figures: Figures) -> dict[str, Any]:
    """A design's figures for its plant to read. A KPI that a saved result lacks is NaN."""
    return defaultdict(lambda: np.nan, {str(name): value for name, value in figures.items()})


def design_notes(study: RunnableStudy, design: Figures) -> Iterator[str]:
    """The plant's warnings about one design, given as its variables and KPIs."""
    model, figures = study.model, by_name(design)
    sizes = {name: figures[name] for name in study.variables if name in figures}
    for each, meaning in zip(model.constraints(), model.plant.constraints.values(), strict=True):
        if each.violation({**study.parameters, **figures}):
            yield f"This design is infeasible. {meaning}"
    yield from model.plant.design_notes(figures, model.fixed.replace(1, **sizes))
