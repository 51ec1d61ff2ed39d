"""Results and simulations as users hold them: they print, plot, save and export themselves."""

import os
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, cast

import pandas as pd
from typing_extensions import TypeVar

from h2opt import planning
from h2opt.evaluation.runnable_study import RunnableStudy, SimulationData
from h2opt.presentation.export import export
from h2opt.presentation.result_folder import save_result
from h2opt.presentation.summaries import headline, summary
from h2opt.searches.result_data import ResultData
from h2opt.storage.files import as_path

if TYPE_CHECKING:
    import optuna
    from matplotlib.figure import Figure

    from h2opt.plots.destination import Where


Owner = TypeVar("Owner", bound=RunnableStudy, default=Any)
"""The class of `study`. `Study` returns these two, so they cannot import it in turn."""


class Simulation(SimulationData, Generic[Owner]):
    """What `Study.simulate` returns. `study` is the study with the design's sizes set.

    Attributes
    ----------
    study : Study
        The study that was run.
    kpis : pandas.Series
        Every KPI, by name.

    Examples
    --------
    >>> import h2opt
    >>> study = h2opt.load("river").set(end="2019-02-01")
    >>> study.simulate(pv_mw=0).series.index.name
    'time'
    """

    study: Owner

    def _repr_html_(self) -> str:
        from h2opt.presentation.report.notebook import simulation_html

        return simulation_html(self)

    def __repr__(self) -> str:
        return summary("Simulation", self.study, {**self.design, **self.kpis}, self.notes)


class Result(ResultData, Generic[Owner]):
    """A finished search: its answer as `best`, and all that it tried as `evaluations`.

    Attributes
    ----------
    study : Study
        The study that was searched.
    settings : SearchSettings
        The search's settings, as used.
    goals : tuple
        The label, unit and sign of each objective.
    evaluations, history : pandas.DataFrame
        A row for each design, and a row for each iteration.
    seconds : numpy.ndarray
        The time taken by the end of each iteration.
    stopped : {"budget", "stall", "complete", "interrupted"}
        Why it ended. The last is for a saved search that was never finished.
    saved_notes, saved_versions, saved_ends : optional
        What a store held. Read `notes`, `versions` and `agreement` instead.
    earlier : optional
        Set where an earlier model computed the result. Read `is_outdated` instead.

    Examples
    --------
    >>> import h2opt
    >>> study = h2opt.load("river").set(end="2019-02-01")
    >>> result = study.explore()
    >>> result.method, result.feasible
    ('grid', True)
    """

    study: Owner

    def simulate(self) -> Simulation[Owner]:
        """The best design, step by step.

        Returns
        -------
        Simulation
            One run of `design` over the study's own span.

        Examples
        --------
        >>> import h2opt
        >>> study = h2opt.load("river").set(end="2019-02-01")
        >>> result = study.explore()
        >>> result.simulate().design == result.design
        True
        """
        return cast(Simulation[Owner], super().simulate())

    def plot(
        self, kind: str = "convergence", *, year: int | None = None, ax: "Where" = None
    ) -> "Figure":
        """A figure of the search or of its best design, by name (docs/results.md).

        Parameters
        ----------
        kind : str, default "convergence"
            For the search: "convergence", "ranges", "front" or "hypervolume". For the designs:
            "explorer" or "months". For the best: "operation", "duration", "energy",
            "energy_flow", "monthly_shares", "lcoh", "lcoh_by_equipment", "cash", "cash_flow",
            "life", or one of the plant's tables: "generators" or "monthly".
        year : int, optional
            A calendar year of the life, for "operation", "duration", "cash", "monthly_shares" and
            the plant's tables. By default they show the study's period.
        ax : matplotlib Axes, or a list with one for each panel, optional
            Where to draw. By default in a new figure, which `pyplot.show` shows.

        Returns
        -------
        matplotlib.figure.Figure
            The figure that was drawn in. It opens no window until it is shown.

        Examples
        --------
        >>> import h2opt
        >>> study = h2opt.load("river").set(end="2019-02-01")
        >>> result = study.explore()
        >>> result.plot("energy").savefig("energy.png")
        """
        from h2opt.plots.destination import for_user
        from h2opt.presentation.design_figures import plot_result

        return for_user(lambda: plot_result(self, kind, year), ax)

    def save(
        self, folder: str | os.PathLike[str], *, overwrite: bool = False, report: bool = True
    ) -> Path:
        """Write the result, its tables, figures and report into a folder, for `load_result`.

        Parameters
        ----------
        folder : str or path-like
            It is made if need be.
        overwrite : bool, default False
            Replace what is already there.
        report : bool, default True
            Also write report.html.

        Returns
        -------
        pathlib.Path
            The folder.

        Examples
        --------
        >>> import h2opt
        >>> study = h2opt.load("river").set(end="2019-02-01")
        >>> result = study.explore()
        >>> (result.save("january", report=False) / "summary.json").is_file()
        True
        """
        return save_result(self, as_path(folder, "folder"), overwrite=overwrite, report=report)

    def export(
        self, path: str | os.PathLike[str], *, table: str | None = None, overwrite: bool = False
    ) -> Path:
        """Write a workbook (.xlsx), one table (.csv) or an Optuna study (.log).

        Parameters
        ----------
        path : str or path-like
            The file to write. Its ending says which kind.
        table : str, optional
            "about", "best", "cash_flow", "years", "front", "evaluations", "history", "parameters",
            "inputs", or the plant's "generators" or "monthly". By default a workbook has all, and a
            CSV file the evaluations.
        overwrite : bool, default False
            Replace what is already there.

        Returns
        -------
        pathlib.Path
            The file.

        Examples
        --------
        >>> import h2opt
        >>> study = h2opt.load("river").set(end="2019-02-01")
        >>> result = study.explore()
        >>> result.export("best.csv", table="best").name
        'best.csv'
        """
        return export(self.as_saved, path, table=table, overwrite=overwrite)

    def to_optuna(self, storage: Any = None, name: str | None = None) -> "optuna.Study":
        """An Optuna study with a trial for each evaluation, in memory or in `storage`.

        Parameters
        ----------
        storage : str or optuna.storages.BaseStorage, optional
            Such as "sqlite:///runs.db".
        name : str, optional
            By default it is made of the study's name, the method and the seed.

        Returns
        -------
        optuna.Study
            Its objectives have their own signs, and its trials carry the KPIs.

        Examples
        --------
        >>> import h2opt
        >>> study = h2opt.load("river").set(end="2019-02-01")
        >>> result = study.explore()
        >>> len(result.to_optuna().trials) == len(result.evaluations)
        True
        """
        from h2opt.presentation.optuna_export import to_optuna

        return to_optuna(self.as_saved, storage, name)

    def report(
        self,
        path: str | os.PathLike[str] = "report.html",
        *,
        beside: Sequence["Result"] = (),
        overwrite: bool = False,
    ) -> Path:
        """Write one HTML page that opens offline, with the answer and an explorer.

        Parameters
        ----------
        path : str or path-like, default "report.html"
            The page to write.
        beside : list of Result, optional
            Other searches of the same problem, to chart with this one.
        overwrite : bool, default False
            Replace what is already there.

        Returns
        -------
        pathlib.Path
            The page.

        Examples
        --------
        >>> import h2opt
        >>> study = h2opt.load("river").set(end="2019-02-01")
        >>> result = study.explore()
        >>> result.report("january.html").name
        'january.html'
        """
        from h2opt.presentation.report.page import write_report

        return write_report(self, as_path(path, "path"), beside=beside, overwrite=overwrite)

    def bound(
        self, *, free_sizes: bool = False, blocks: int = 1460, time_limit_s: float = 600
    ) -> "pd.Series[float]":
        """How near the best design comes to what any controller could earn.

        Parameters
        ----------
        free_sizes : bool, default False
            Let the bound cover all sizes within the ranges of the study's variables.
        blocks : int, default 1460
            Blocks of time. More give a tighter bound, more slowly.
        time_limit_s : float, default 600
            The solver's time limit, in seconds.

        Returns
        -------
        pandas.Series
            "income", "income_bound", "share_of_bound" and "headroom", and for the hybrid plant
            "lcoh_per_kg" and "lcoh_bound_per_kg". ``attrs["notes"]`` says what they mean.

        Examples
        --------
        >>> import h2opt
        >>> study = h2opt.load("river").set(end="2019-02-01")
        >>> result = study.explore()
        >>> bool(result.bound(blocks=31)["headroom"] >= 0)
        True
        """
        return planning.bound(self, free_sizes=free_sizes, blocks=blocks, time_limit_s=time_limit_s)

    def _repr_html_(self) -> str:
        from h2opt.presentation.report.notebook import result_html

        return result_html(self.as_saved)

    def __repr__(self) -> str:
        shown = self.as_saved
        return summary(headline(shown), shown.study, shown.best.to_dict(), shown.notes, of=shown)


def as_result(found: ResultData) -> Result:
    """The data of a search of a `Study`, with the methods that users call."""
    return Result(**{each.name: getattr(found, each.name) for each in fields(found)})
