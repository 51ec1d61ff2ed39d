"""Division, bisection and sums over years, for one design or for an array of them at once."""

from collections.abc import Callable

import numpy as np

from h2opt.simulator.compiled import Real

_HALVINGS = 50


def ratio(amount: Real, per: Real, otherwise: Real) -> Real:
    """`amount / per`, or `otherwise` where `per` is not positive."""
    with np.errstate(all="ignore"):
        return np.where(per > 0, np.divide(amount, per), otherwise)


def over_years(amounts: Real) -> Real:
    """The sum of the rows, taken in order so that it does not depend on the number of designs."""
    return np.cumsum(amounts, axis=0)[-1]


def mean_year(amounts: Real) -> Real:
    """The mean over the years, of a figure that may have a row for each."""
    if np.ndim(amounts) < 2:
        return amounts
    with np.errstate(invalid="ignore"):
        mean = over_years(amounts) / len(amounts)
    # Equal years must give exactly their value.
    return np.clip(mean, amounts.min(axis=0), amounts.max(axis=0))


def largest_year(figure: Real) -> Real:
    """The greatest value in any year, of a figure that may have a row for each."""
    return figure.max(axis=0) if np.ndim(figure) == 2 else figure


def bisect(is_past: Callable[[Real], Real], low: Real, high: Real) -> tuple[Real, Real]:
    """Narrow a range to the point where `is_past` turns true: the values just before and after."""
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        past = is_past(middle)
        low, high = np.where(past, low, middle), np.where(past, middle, high)
    return low, high
