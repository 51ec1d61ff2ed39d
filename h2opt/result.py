"""What a search returns: every evaluation, and the answers that follow from them."""

import os
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from h2opt.notes import design_notes, search_notes
from h2opt.objectives import compromise, merit_order, pareto_front
from h2opt.searches.settings import SearchSettings
from h2opt.simulation import Simulation
from h2opt.space import Floats

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from h2opt.study import Study

# A search creeps up on a bound without always reaching it.
_NEAR_BOUND = 1e-3
_BOOKKEEPING = ("iteration", "violation", "feasible", "problem")


class Goal(NamedTuple):
    """An objective's name and unit. `sign` times its minimised value is the figure so named."""

    label: str
    unit: str
    sign: float


def objective_columns(count: int) -> list[str]:
    """The columns of `Result.evaluations` that hold the minimised values."""
    return ["objective", *(f"objective_{number}" for number in range(2, count + 1))]


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """A finished search.

    `evaluations` has a row per design and `history` a row per iteration; `seconds` is the time
    taken by the end of each iteration. `stopped` is "budget", "stall" or "complete".
    """

    study: "Study"
    settings: SearchSettings
    goals: tuple[Goal, ...]
    evaluations: pd.DataFrame
    history: pd.DataFrame
    seconds: Floats
    stopped: str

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
            rows = merit_order(scores, table["violation"].to_numpy())[:1]
        return table.iloc[rows].drop(columns=list(_BOOKKEEPING), errors="ignore")

    @cached_property
    def best(self) -> "pd.Series[float]":
        """The answer: its variables, its KPIs and "objective". On a front, the best compromise."""
        scores = self.front[objective_columns(len(self.goals))].to_numpy()
        return self.front.iloc[compromise(scores) if len(scores) > 1 else 0].rename("best")

    @property
    def design(self) -> dict[str, float]:
        """The variables of `best`, ready for `Study.simulate` or `Study.set`."""
        return {name: float(self.best[name]) for name in self.study.variables}

    @property
    def on_bounds(self) -> dict[str, Literal["min", "max"]]:
        """The free variables of `best` that sit on a bound, and on which."""
        found: dict[str, Literal["min", "max"]] = {}
        for name, variable in self.study.variables.items():
            high = variable.grid()[-1] if self.method == "grid" else variable.max
            margin = _NEAR_BOUND * (variable.max - variable.min)
            if self.best[name] < variable.min + margin:
                found[name] = "min"
            elif self.best[name] > high - margin:
                found[name] = "max"
        return found

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What a reader of this result should know, in plain words."""
        return (*search_notes(self), *design_notes(self.study, self.best), *self.study.notes)

    def simulate(self) -> Simulation:
        """The best design, step by step."""
        return self.study.simulate(**self.design)

    def plot(self, kind: str = "convergence") -> "Figure":
        """A figure of the search: "convergence", "ranges" or "front"."""
        from h2opt.plots import plot_result

        return plot_result(self, kind)

    def save(self, folder: str | os.PathLike[str], *, overwrite: bool = False) -> Path:
        """Write the result, its tables and its figures into a folder, for `load_result`."""
        from h2opt.output import save_result

        return save_result(self, Path(folder), overwrite=overwrite)

    def report(self, path: str | os.PathLike[str] = "report.html", **options: Any) -> Path:
        """Write one HTML page that opens offline, with the answer and an explorer."""
        from h2opt.report import write_report

        return write_report(self, Path(path), **options)

    def bound(self, **options: Any) -> "pd.Series[float]":
        """How near the best design comes to what any controller could earn."""
        from h2opt.planning import bound

        return bound(self, **options)

    def _repr_html_(self) -> str:
        from h2opt.report.notebook import result_html

        return result_html(self)

    def __repr__(self) -> str:
        from h2opt.formatting import headline, summary

        return summary(headline(self), self.study, self.best.to_dict(), self.notes)
