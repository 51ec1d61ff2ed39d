"""A study as users hold it: it simulates, searches and sweeps."""

import datetime as dt
import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, Self, TypeAlias

import pandas as pd

from h2opt import analysis
from h2opt.api.result import Result, Simulation, as_result
from h2opt.definition.keywords import UNSET, names_typos, passed
from h2opt.errors import H2optError
from h2opt.evaluation.runnable_study import RunnableStudy
from h2opt.objectives import ObjectiveSpec
from h2opt.presentation.reference import described
from h2opt.presentation.result_folder import write_views
from h2opt.searches.loop import optimise
from h2opt.searches.result_data import Initial
from h2opt.simulator.plant import Plant
from h2opt.storage.files import as_path
from h2opt.storage.journal import Journal

When: TypeAlias = str | dt.date | None
Horizon: TypeAlias = Literal["life", "period"] | None


class Study(RunnableStudy):
    """A sizing question. It never changes: `set` returns a changed copy.

    The keywords are the keys of a study file (docs/study-file.md). An input may be a pandas Series.

    Parameters
    ----------
    plant : str or Plant, default "river"
        A bundled plant's name, or what `function_plant` returns.
    name : str, default "study"
        Titles the output, and names its folder.
    preset : str, optional
        A named set of the plant's parameters. By default its first.
    currency : str, optional
        A label for money, by default the plant's. Nothing is converted.
    step_minutes : int, optional
        From 5 to 60. By default the plant's.
    timezone : str, default "UTC"
        The local clock: for daily patterns, `start`, `end`, and files that state no zone.
    start, end : str or date, optional
        Like "2019-01-01", with `end` exclusive. By default the span that the inputs share.
    horizon : {"life", "period"}, optional
        Whether each year of the life is simulated, or one period stands for all (docs/life.md).
        By default "life" for the hybrid plant and wherever there is a `by_year`.
    first_year : int, optional
        The calendar year of the first year of operation. `by_year` and forecasts need it.
    components : dict, optional
        For ``plant="custom"``: by name, each one's ``"kind"`` and its keys (docs/custom.md).
    bid : function, optional
        For the hybrid or a custom plant: the most paid for power (docs/own-kind.md).
    inputs : dict, optional
        For each of the plant's inputs, a Series, a path, or a table such as ``{"file": ...}``.
    parameters : dict, optional
        Values that override the preset's. `h2opt describe` lists the names and units.
    by_year : dict, optional
        For parameters that change over the life: values by year, as a dict or a Series, or a
        table such as ``{"file": ..., "column": ...}``.
    variables : dict, optional
        The parameters to search, each as ``(min, max)``, ``(min, max, step)`` or a table.
    what_if : dict, optional
        Ranges like those of `variables`, for the report's explorer alone.
    search : dict, optional
        The defaults of the keywords of `optimise`.
    scenarios : dict, optional
        The years, named cases and draws that each design runs through (docs/scenarios.md).
    sweep, uncertainty : dict, optional
        The values and the distributions that the analyses take (docs/decisions.md).
    baseline : str or list of str, optional
        The variables that `analysis.gain` holds at the study's values.
    format : int, default 1
        The version of this layout.

    Examples
    --------
    >>> import h2opt
    >>> study = h2opt.Study(
    ...     "river", inputs={"inflow": {"synthetic": "sava"}}, variables={"tank_m3": (10, 80, 10)}
    ... )
    >>> list(study.variables)
    ['tank_m3']
    """

    @names_typos
    def __init__(
        self,
        plant: str | Plant[Any] = "river",
        *,
        name: str = UNSET,
        preset: str | None = UNSET,
        currency: str | None = UNSET,
        step_minutes: int | None = UNSET,
        timezone: str = UNSET,
        start: When = UNSET,
        end: When = UNSET,
        horizon: Horizon = UNSET,
        first_year: int | None = UNSET,
        components: Mapping[str, Any] = UNSET,
        bid: Callable[..., Any] | None = UNSET,
        inputs: Mapping[str, Any] = UNSET,
        parameters: Mapping[str, Any] = UNSET,
        by_year: Mapping[str, Any] = UNSET,
        variables: Mapping[str, Any] = UNSET,
        what_if: Mapping[str, Any] = UNSET,
        search: Mapping[str, Any] = UNSET,
        scenarios: Mapping[str, Any] = UNSET,
        sweep: Mapping[str, Any] = UNSET,
        uncertainty: Mapping[str, Any] = UNSET,
        baseline: str | Sequence[str] = UNSET,
        format: int = UNSET,
    ) -> None:
        self._build(passed(locals()), Path.cwd(), None, None)

    def set(
        self,
        /,
        *,
        plant: str | Plant[Any] = UNSET,
        name: str = UNSET,
        preset: str | None = UNSET,
        currency: str | None = UNSET,
        step_minutes: int | None = UNSET,
        timezone: str = UNSET,
        start: When = UNSET,
        end: When = UNSET,
        horizon: Horizon = UNSET,
        first_year: int | None = UNSET,
        components: Mapping[str, Any] = UNSET,
        bid: Callable[..., Any] | None = UNSET,
        inputs: Mapping[str, Any] = UNSET,
        parameters: Mapping[str, Any] = UNSET,
        by_year: Mapping[str, Any] | None = UNSET,
        variables: Mapping[str, Any] = UNSET,
        what_if: Mapping[str, Any] = UNSET,
        search: Mapping[str, Any] = UNSET,
        scenarios: Mapping[str, Any] | None = UNSET,
        sweep: Mapping[str, Any] | None = UNSET,
        uncertainty: Mapping[str, Any] | None = UNSET,
        baseline: str | Sequence[str] = UNSET,
        format: int = UNSET,
        **values: Any,
    ) -> Self:
        """A copy with parameters or keys of the study file changed.

        A number fixes a parameter, even one that was a variable or had a path; a table such as
        `{"min": 0, "max": 3}` makes it a variable.

        Parameters
        ----------
        plant, name, preset, currency, step_minutes, timezone, start, end, baseline : optional
            As in `Study`. Each replaces what the study has.
        horizon, first_year, bid, format : optional
            As in `Study`. Each replaces what the study has.
        components : dict, optional
            Components to add, or keys to change in those that it has. None removes either.
        inputs, parameters, variables, what_if, search : dict, optional
            Entries to add to the study's table. An entry of None removes one.
        by_year, scenarios, sweep, uncertainty : dict or None, optional
            The same, and None removes the whole table.
        **values
            The plant's parameters, by name.

        Returns
        -------
        Study
            The changed copy.

        Examples
        --------
        >>> import h2opt
        >>> study = h2opt.load("river").set(pv_mw=2, tank_m3={"min": 10, "max": 40})
        >>> study.parameters["pv_mw"], study.variables["tank_m3"].max
        (2.0, 40.0)
        """
        return super().set(**passed(locals(), "values"), **values)

    def describe(self, word: str = "") -> pd.DataFrame:
        """The plant's inputs, parameters, presets and KPIs, with this study's values.

        Parameters
        ----------
        word : str, optional
            Keep only the entries that mention it, in any case.

        Returns
        -------
        pandas.DataFrame
            A row for each name. "kind" is "input", "parameter", "preset" or "kpi". A variable is
            "searched" from "min" to "max". "source" is where a default or an input comes from.

        Examples
        --------
        >>> import h2opt
        >>> table = h2opt.load("river").set(tax_rate=0.25).describe("tax")
        >>> table.loc["tax_rate", ["kind", "value", "default"]].tolist()
        ['parameter', 0.25, 0]
        """
        return described(self, str(word))

    def simulate(
        self, design: Mapping[str, Any] | None = None, /, **parameters: Any
    ) -> Simulation[Self]:
        """Simulate one design. Sizes that are not given keep the study's values.

        It is one run of the study's own span, without its scenarios: see `scenario` for those.

        Parameters
        ----------
        design : dict, optional
            Parameters by name, such as `Result.design`.
        **parameters
            The plant's parameters, as in `set`. They override those of `design`.

        Returns
        -------
        Simulation
            The design's `kpis`, and its `series` step by step.

        Examples
        --------
        >>> import h2opt
        >>> study = h2opt.load("river").set(end="2019-02-01")
        >>> run = study.simulate({"electrolyser_mw": 0.75, "tank_m3": 20}, pv_mw=0)
        >>> run.design
        {'electrolyser_mw': 0.75, 'pv_mw': 0.0, 'tank_m3': 20.0}
        """
        if not isinstance(design, Mapping | pd.Series | None):
            raise H2optError("design: give a dict of parameters, such as result.design.")
        given = {} if design is None else dict(design)
        return Simulation.of(self._one_run({**given, **parameters}))

    @names_typos
    def optimise(
        self,
        method: str | None = None,
        *,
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
    ) -> Result[Self]:
        """Search the variables (docs/searches.md). `optimize` is the same method.

        A setting that is left out is taken from the study's `[search]`, or else is the one below.

        Parameters
        ----------
        method : {"multistart", "pso", "nsga2", "cmaes", "tpe", "grid", "lp"}, optional
            By default "multistart" for one objective, and "nsga2" for several.
        objective : str, dict, function or list, optional
            A KPI's name, weights by name, a function of a table of designs, or a list of these for
            a Pareto front. By default the plant's usual KPI.
        constraints : str or list of str, optional
            Like "demand_met >= 0.95". They replace the study's own.
        scales : dict, optional
            What each KPI is divided by in a weighted objective.
        seed : int, default 0
            The same seed gives the same search.
        max_evaluations : int, optional
            The budget, in designs. By default that of "multistart" grows with the number of
            variables, from 3000. The grid ignores it, and the other methods have 5000.
        population : int, optional
            Designs in each iteration. By default the method's own.
        stall_iterations : int, default 20
            The search ends after so many iterations without a gain.
        tolerance : float, default 1e-6
            The least relative change that counts as a gain.
        initial : "grid", Result, dict or DataFrame, optional
            Designs to start from.
        inertia, cognitive, social : float, default 0.5, 1.5 and 1.5
            The swarm's weights on a particle's velocity, its own best, and the swarm's best.
            Changing one makes "pso" the default method.
        every_year : bool, default False
            Over a life, run every design through every year. Otherwise most are estimated from a
            few years, and only the leaders are run through all.
        n_jobs : int, default -1
            Cores to use, with -1 for all. It does not change the result.
        progress : bool, optional
            Whether to show a progress bar. By default only on a terminal.
        cluster : str or distributed.Client, optional
            A Dask cluster to simulate on, or its scheduler's address.
        out : str or path-like, optional
            A folder in which to save the search as it goes.
        resume : bool, default False
            Carry on the search that was cut short in `out`.
        overwrite : bool, default False
            Replace an earlier result in `out`.
        report : bool, default True
            Write report.html in `out`.

        Returns
        -------
        Result
            The best design, and every design tried.

        Examples
        --------
        >>> import h2opt
        >>> study = h2opt.load("river").set(end="2019-02-01")
        >>> result = study.optimise("pso", objective="income", seed=1, max_evaluations=300)
        >>> len(result.evaluations), list(result.design)
        (300, ['electrolyser_mw', 'pv_mw', 'tank_m3'])
        """
        search = passed(locals(), "progress", "cluster", "out", "resume", "overwrite", "report")
        if out is None:
            if resume:
                raise H2optError("resume: also give out, the folder that the search was saving in.")
            return as_result(optimise(self, **search, progress=progress, cluster=cluster))
        folder = as_path(out, "out")
        with Journal(folder, resume=resume, overwrite=overwrite) as journal:
            found = optimise(self, **search, progress=progress, cluster=cluster, journal=journal)
            journal.finish(found)
            write_views(found, folder, report=report)
        return as_result(found)

    optimize = optimise

    @names_typos
    def explore(
        self,
        *,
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
    ) -> Result[Self]:
        """Evaluate every design on the variables' grid.

        Parameters
        ----------
        objective, constraints, scales, seed, max_evaluations, population : optional
            As in `Study.optimise`.
        stall_iterations, tolerance, initial, inertia, cognitive, social, n_jobs : optional
            As in `Study.optimise`.
        every_year, progress, cluster, out, resume, overwrite, report : optional
            As in `Study.optimise`.

        Returns
        -------
        Result
            The best design on the grid, and all the others.

        Examples
        --------
        >>> import h2opt
        >>> study = h2opt.load("river").set(end="2019-02-01")
        >>> result = study.set(electrolyser_mw=1, pv_mw=0).explore(objective="lcoh")
        >>> result.evaluations["tank_m3"].tolist()
        [10.0, 20.0, 30.0, 40.0, 50.0, 60.0, 70.0, 80.0]
        """
        return self.optimise("grid", **passed(locals()))

    def sweep(
        self,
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
    ) -> pd.DataFrame:
        """The KPIs at every combination of the values given, or else of the study's `[sweep]`.

        `h2opt.analysis.sweep` takes the same keywords, and adds the figure (docs/decisions.md).

        Parameters
        ----------
        reoptimise : bool, optional
            Give each point its own search, to which the keywords below apply. A list of objectives
            is then swept over too, and turns this on.
        method, objective, constraints, scales, seed, max_evaluations, population : optional
            As in `Study.optimise`.
        stall_iterations, tolerance, initial, inertia, cognitive, social, n_jobs : optional
            As in `Study.optimise`.
        every_year, progress, cluster : optional
            As in `Study.optimise`.
        **axes
            Values for the plant's parameters: a list each, or a table of "min", "max" and "step".
            A choice takes a list of its names, and `preset` and `step_minutes` can be swept too.

        Returns
        -------
        pandas.DataFrame
            A row for each point: its values, its design and its KPIs. ``attrs["notes"]`` has notes.

        Examples
        --------
        >>> import h2opt
        >>> study = h2opt.load("river").set(end="2019-02-01")
        >>> len(study.sweep(hydrogen_price_per_kg=[6, 8, 10], pv_mw=[0, 2]))
        6
        """
        found = analysis.sweep(self, **axes, **passed(locals(), "axes"))
        found.data.attrs["notes"] = found.notes
        return found.data
