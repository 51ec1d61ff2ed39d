"""One figure from a KPI's values in several years or scenarios, as in "mean(demand_met)"."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np

from h2opt.objectives.ranking import Floats

Table: TypeAlias = Mapping[str, Any]
"""A batch by name: an array for each variable and KPI, and a number for each fixed parameter."""

KINDS = ("mean", "worst", "p90")
# P90 is what nine years in ten reach or better.
_P90_SHARE = 0.1


@dataclass(frozen=True)
class Statistic:
    """A column that an objective or a constraint needs beside the KPIs.

    It is the `kind` of statistic of what `of` reads from a table, over the years and then over the
    scenarios. Unless it `is_stated` by the user, the scenarios keep the study's own statistic.
    """

    name: str
    unit: str
    meaning: str
    kind: str
    better: str | None
    of: Callable[[Table], Any] = field(repr=False, compare=False)
    is_stated: bool = True
    counts_worn_stacks: bool = False
    """Whether the very end of a stack's life counts beside the years."""
    kpi: str = ""
    """The name that it is a statistic of, if there is just one."""

    def over(self, values: Floats, weights: Floats) -> Floats:
        """The figure for each row of `values`, whose columns weigh so much, and 1 in all."""
        kind = "quantile" if self.kind == "p90" else self.kind
        return summarise(values, weights, kind, _P90_SHARE, self.better)


def summarise(
    values: Floats, weights: Floats, statistic: str, share: float, better: str | None
) -> Floats:
    """One figure for each row of `values`. NaN is the worst, and what weighs 0 does not count."""
    weights = np.broadcast_to(weights, values.shape)
    if statistic == "mean" or better is None:
        return _mean(values, weights)
    order = worst_first(values, weights > 0, better)
    ranked, weights = (np.take_along_axis(each, order, axis=1) for each in (values, weights))
    if statistic == "worst":
        return ranked[:, 0]
    before = np.cumsum(weights, axis=1) - weights
    # Rounding must not let a sliver of the next case into the tail.
    in_tail = before < share * (1 - 1e-9)
    if statistic == "quantile":
        return np.asarray(ranked[np.arange(len(ranked)), in_tail.sum(axis=1) - 1])
    return _mean(ranked, in_tail * np.minimum(weights, share - before) / share)


def worst_first(values: Floats, counts: Any, better: str | None) -> Any:
    """Each row's columns in order from the worst, with those that do not count last."""
    merit = values if better == "higher" else -values
    return np.lexsort((np.where(np.isnan(merit), -np.inf, merit), ~counts))


def _mean(values: Floats, weights: Floats) -> Floats:
    values = np.where(weights > 0, values, values[:, :1])
    with np.errstate(invalid="ignore"):
        # Summed in order, so that a design's figure does not depend on the batch's shape.
        total = np.cumsum(np.where(weights > 0, values * weights, 0), axis=1)[:, -1]
    # Equal values must give exactly that value, or "demand_met >= 1" would fail by rounding.
    return np.asarray(np.clip(total, values.min(axis=1), values.max(axis=1)))
