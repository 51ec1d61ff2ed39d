"""Several searches side by side, or several methods over several seeds at an equal budget."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from h2opt.api.result import Result, as_result
from h2opt.api.study import Study
from h2opt.definition.keywords import UNSET, names_typos, passed
from h2opt.errors import H2optError
from h2opt.formatting import number, unit_label
from h2opt.objectives import ObjectiveSpec
from h2opt.searches.comparison_data import ComparisonData, refuse_unlike
from h2opt.searches.racing import run_all
from h2opt.searches.result_data import Initial

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from h2opt.plots.destination import Where


class Comparison(ComparisonData):
    """Results that pursued the same objective. Those that differ only in seed form a group.

    Attributes
    ----------
    results : tuple of Result
        The searches compared.

    Examples
    --------
    >>> import h2opt
    >>> study = h2opt.load("river").set(end="2019-02-01")
    >>> result = study.explore()
    >>> h2opt.compare([result, study.optimise("pso", max_evaluations=200)]).labels
    ('grid', 'pso')
    """

    results: tuple[Result[Study], ...]

    def plot(self, against: str | None = None, *, ax: "Where" = None) -> "Figure":
        """The best so far against "evaluations", against "seconds", or by default against both.

        Parameters
        ----------
        against : {"evaluations", "seconds"}, optional
            The cost along the bottom. In a single `ax` it is "evaluations" by default.
        ax : matplotlib Axes, or a list with one for each panel, optional
            Where to draw. By default in a new figure, which `pyplot.show` shows.

        Returns
        -------
        matplotlib.figure.Figure
            Each method's median, in a band from its best seed to its worst.

        Examples
        --------
        >>> import h2opt
        >>> study = h2opt.load("river").set(end="2019-02-01")
        >>> found = h2opt.compare(study, methods=["pso", "grid"], seeds=2, max_evaluations=200)
        >>> found.plot("evaluations").savefig("race.png")
        """
        from h2opt.plots.comparison import race
        from h2opt.plots.destination import for_user

        return for_user(lambda: race(self, against), ax)

    def __repr__(self) -> str:
        goal, study = self.measure, self.results[0].study
        unit = f" ({unit_label(goal.unit, study.currency)})" if goal.unit else ""
        table = self.summary.map(number).rename_axis(None).to_string()
        aim = "highest" if goal.sign < 0 else "lowest"
        old = ", before the model was corrected" * self.results[0].is_outdated
        return f"{study.name}: {aim} {goal.label}{unit} found by each method{old}\n\n{table}"


@names_typos
def compare(
    subject: Study | Iterable[Result],
    /,
    *,
    methods: Iterable[str] | None = None,
    seeds: int | Iterable[int] | None = None,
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
) -> Comparison:
    """Set results beside each other, or search a study with each method from each seed.

    Every run spends the whole of `max_evaluations`, and the grid runs once.

    Parameters
    ----------
    subject : Study or list of Result
        A study to search, or finished searches, which take no other argument.
    methods : list of str, optional
        By default "pso", "cmaes" and "nsga2", and "grid" where it is small enough.
    seeds : int or list of int, default 5
        The seeds, or how many to count up from the study's.
    objective, constraints, scales, seed, max_evaluations, population : optional
        As in `Study.optimise`.
    stall_iterations, tolerance, initial, inertia, cognitive, social, every_year, n_jobs : optional
        As in `Study.optimise`.
    progress, cluster : optional
        As in `Study.optimise`.

    Returns
    -------
    Comparison
        Its `summary` has a row for each method, and its `table` a row for each run.

    Examples
    --------
    >>> import h2opt
    >>> study = h2opt.load("river").set(end="2019-02-01")
    >>> found = h2opt.compare(study, methods=["pso", "grid"], seeds=2, max_evaluations=200)
    >>> found.summary["runs"].to_dict()
    {'pso': 2, 'grid': 1}
    """
    search = passed(locals(), "subject", "methods", "seeds", "progress", "cluster")
    if isinstance(subject, Study):
        runs = run_all(subject, methods, seeds, progress=progress, cluster=cluster, **search)
        return Comparison(tuple(map(as_result, runs)))
    refuse_unlike(found := tuple(subject) if isinstance(subject, Iterable) else ())
    if methods is not None or seeds is not None or search or cluster:
        raise H2optError("These searches are done. To choose methods and seeds, give the study.")
    return Comparison(found)
