"""Matching consumption with renewable power, as in Delegated Regulation (EU) 2023/1184, Article 6.

In each hour, month or year the lesser of the two counts as matched. Consumption in an exempt hour
always does, but no more can be matched than was produced in all.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from h2opt.simulator.arithmetic import ratio
from h2opt.simulator.compiled import (
    Array,
    Real,
    inlined,
    maximum,
)
from h2opt.simulator.parameters import Values
from h2opt.simulator.parts import MonthlyShares
from h2opt.simulator.plant import Columns, Inputs

PERIODS = ("hourly", "monthly", "annual")


class Calendar(NamedTuple):
    """1 in the last step of each local hour, month and year; and 1 throughout an exempt hour."""

    ends_hour: Real
    ends_month: Real
    ends_year: Real
    exempt: Real


class Tally(NamedTuple):
    """Consumption outside exempt hours, and renewable energy, since a period began."""

    used_mwh: Real
    green_mwh: Real


class Tallies(NamedTuple):
    """One for each of the three periods."""

    hour: Tally
    month: Tally
    year: Tally


def calendar(inputs: Inputs, price_per_mwh: Array | None, v: Values) -> Calendar:
    """The periods of a study. The last step ends them all."""
    clock = inputs.wall_clock
    # In UTC, so that the hour which autumn repeats counts as two.
    hour = pd.factorize(inputs.index - (clock - clock.floor("h")))[0]
    # Years count from the start, or one from October would be matched as two part years.
    turns = [clock[0] + pd.DateOffset(years=n + 1) for n in range(clock[-1].year - clock[0].year)]
    year = np.maximum.accumulate(sum((clock >= turn for turn in turns), np.zeros(len(clock))))
    ends = [np.append(np.diff(each) != 0, True) for each in (hour, clock.month, year)]
    if price_per_mwh is None or v.exempt_hours == "none":
        return Calendar(ends[0], ends[1], ends[2], 0.0)
    mean_per_mwh = np.bincount(hour, price_per_mwh) / np.bincount(hour)
    return Calendar(
        ends[0], ends[1], ends[2], (mean_per_mwh <= v.exempt_price_per_mwh + 1e-9)[hour]
    )


@inlined
def _add(tally: Tally, used_mwh: Real, green_mwh: Real, ends: Real) -> tuple[Tally, Real]:
    used_mwh, green_mwh = tally.used_mwh + used_mwh, tally.green_mwh + green_mwh
    nothing = 0 * used_mwh
    if ends:
        return Tally(nothing, nothing), maximum(used_mwh - green_mwh, 0.0)
    return Tally(used_mwh, green_mwh), nothing


@inlined
def count(
    so_far: Tallies, when: Calendar, used_mwh: Real, green_mwh: Real
) -> tuple[Tallies, Real, Real, Real]:
    """The tallies after a step, and the energy left unmatched in each period that it ends."""
    used_mwh = used_mwh * (1 - when.exempt)
    hour, hourly_mwh = _add(so_far.hour, used_mwh, green_mwh, when.ends_hour)
    month, monthly_mwh = _add(so_far.month, used_mwh, green_mwh, when.ends_month)
    year, annual_mwh = _add(so_far.year, used_mwh, green_mwh, when.ends_year)
    return Tallies(hour, month, year), hourly_mwh, monthly_mwh, annual_mwh


def share(used_mwh: Real, unmatched_mwh: Real, green_mwh: Real) -> Real:
    """The share that counts as renewable. Rounding must not keep an island from exactly 1."""
    found = ratio(np.minimum(used_mwh - unmatched_mwh, green_mwh), used_mwh, 0.0)
    return np.where(found > 1 - 1e-10, 1.0, np.maximum(found, 0))


def by_month(trace: Columns, inputs: Inputs, month: NDArray[np.intp]) -> Iterator[MonthlyShares]:
    """Each month's share. Weighted by consumption, they give the period's."""
    used_mwh = np.bincount(month, trace["consumption_mw"]) * inputs.step_hours
    green_mwh = np.sum(trace["renewable_mw"]) * inputs.step_hours
    shares = {}
    for period, column in ("hour", "unmatched_mwh"), ("month", "unmatched_monthly_mwh"):
        matched_mwh = np.maximum(used_mwh - np.bincount(month, trace[column]), 0)
        # Exempt hours cannot match more than was produced in all.
        matched_mwh *= min(ratio(green_mwh, matched_mwh.sum(), 1.0), 1.0)
        shares[f"Matched by the {period}"] = ratio(matched_mwh, used_mwh, np.nan)
    yield MonthlyShares(
        "Renewable share by month",
        "The share of the hydrogen plant's power that renewables match. The EU's rules match by "
        "the month until the end of 2029, and then by the hour. This is no certification.",
        shares,
    )
