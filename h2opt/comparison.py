"""Several searches side by side."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

from h2opt.errors import H2optError
from h2opt.result import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False)
class Comparison:
    """Results that pursued the same objective."""

    results: tuple[Result, ...]

    @property
    def table(self) -> pd.DataFrame:
        """A row per result: its method, cost and answer."""
        return pd.DataFrame(
            {
                "method": result.method,
                "seed": result.settings.seed,
                "evaluations": len(result.evaluations),
                "seconds": result.seconds[-1],
                "feasible": result.feasible,
                "objective": result.best["objective"],
                **result.design,
            }
            for result in self.results
        )

    def plot(self) -> "Figure":
        """The best value so far against the number of evaluations."""
        from h2opt.plots.search import convergence

        return convergence(self.results)


def compare(results: Iterable[Result]) -> Comparison:
    """Set results beside each other."""
    found = tuple(results) if isinstance(results, Iterable) else ()
    if not found or not all(isinstance(each, Result) for each in found):
        raise H2optError("compare takes a list of results, such as compare([swarm, grid]).")
    labels = {each.goals[0].label for each in found}
    if len({each.goals[0] for each in found}) > 1:
        raise H2optError(
            f"These results pursued different objectives ({', '.join(sorted(labels))}), so their "
            "values cannot be compared. Search again with one."
        )
    return Comparison(found)
