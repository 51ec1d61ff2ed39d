"""How sure a search's answer is: whether its starts agree, and what else comes close."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from h2opt.definition.variables import Floats, Variable
from h2opt.formatting import number

AGREES = 0.002
"""A start that ends within this share of the best objective agrees with it."""
CLOSE = 0.01
"""A different design within this share of the best objective is an alternative."""

# Two values differ clearly by this share of their range,
_OF_RANGE = 0.1
# or, where the range is wide, by this share of the larger and this share of the range.
_OF_VALUE, _OF_WIDE_RANGE = 0.25, 0.02
_MOST_NAMED = 3
# A start that ends on a limit by an estimate of the life may miss it by this share.
_ESTIMATE_ERROR = 5e-4


class Ends(NamedTuple):
    """Rows of a search's evaluations: the best of each start, and of each climb that settled."""

    starts: Sequence[int]
    peaks: Sequence[int]


class Agreement(NamedTuple):
    """How sure the answer of a search from several starts is (docs/searches.md).

    Attributes
    ----------
    starts : int
        How many independent starts the search made.
    agreed : int
        How many of them ended within 0.2 % of the best objective.
    alternatives : pandas.DataFrame
        The clearly different designs within 1 % of it, best first, with the columns of `best`.
    """

    starts: int
    agreed: int
    alternatives: pd.DataFrame


def objective_scale(best: float, survey: Floats) -> float:
    """What a share of the objective is a share of: the best value, unless that is no measure.

    `survey` holds the scores of scattered designs. They stand in where the best is near 0, or
    where it is mostly a constant.
    """
    if not (len(survey) and np.isfinite(best)):
        return 1.0
    usual = np.sort(np.abs(survey - best))[len(survey) // 2]
    return float(min(max(abs(best), usual / 100), usual * 10) or abs(best) or 1.0)


def agreement(tried: pd.DataFrame, ends: Ends, sizes: Mapping[str, Variable]) -> Agreement:
    """Judge the ends of a search that found a feasible design. Only `sizes` set designs apart."""
    scores = np.where(tried["feasible"], tried["objective"], np.inf)
    kept = [int(np.argmin(scores))]
    best, first = scores[kept[0]], tried["objective"][tried["iteration"] == 1].to_numpy()
    margin = AGREES * max(abs(best), objective_scale(best, first[np.isfinite(first)]))
    for row in sorted(ends.peaks, key=lambda row: scores[row]):
        if scores[row] <= best + CLOSE * abs(best) and all(
            _apart(tried.iloc[row], tried.iloc[other], sizes) for other in kept
        ):
            kept.append(row)
    starts = tried.iloc[list(ends.starts)]
    is_met = starts["violation"] <= (_ESTIMATE_ERROR if "every_year" in tried else 0)
    agreed = int((is_met & ((starts["objective"] - best).abs() <= margin)).sum())
    return Agreement(len(ends.starts), agreed, tried.iloc[kept[1:]])


def _apart(
    one: "pd.Series[float]", other: "pd.Series[float]", sizes: Mapping[str, Variable]
) -> list[str]:
    """The variables in which two designs clearly differ."""
    names = []
    for name, variable in sizes.items():
        width, larger = variable.max - variable.min, max(abs(one[name]), abs(other[name]))
        least = min(_OF_RANGE * width, max(_OF_VALUE * larger, _OF_WIDE_RANGE * width))
        if abs(one[name] - other[name]) >= least:
            names.append(name)
    return names


def agreement_notes(
    found: Agreement, best: "pd.Series[float]", sizes: Mapping[str, Variable]
) -> Iterator[str]:
    """The same in words."""
    if found.starts == 1:
        yield (
            "The search made only one start, so nothing confirms this design. Raise "
            "max_evaluations, or leave it and population out."
        )
    else:
        doubt = " A better one may exist: try another seed, or raise max_evaluations."
        yield (
            f"{found.agreed} of {found.starts} independent starts ended within "
            f"{100 * AGREES:g} % of this design's objective.{doubt * (found.agreed < 2)}"
        )
    for _, other in found.alternatives.head(_MOST_NAMED).iterrows():
        gap = (other["objective"] - best["objective"]) / (abs(best["objective"]) or 1)
        changes = ", ".join(
            f"{name} = {number(other[name])} in place of {number(best[name])}"
            for name in _apart(other, best, sizes)
        )
        yield f"A clearly different design is only {100 * gap:.2f} % worse. It has {changes}."
