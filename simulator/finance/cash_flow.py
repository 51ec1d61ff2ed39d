"""The one loop that builds each design's cash flow and reads its figures off it."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from h2opt.simulator.compiled import Array, Real, compiled, inlined, stack
from h2opt.simulator.compiled.records import load
from h2opt.simulator.finance.accounts import Accounts
from h2opt.simulator.finance.debt import borrow, least_cover
from h2opt.simulator.finance.returns import internal_rate, net_present_value, payback_years
from h2opt.simulator.finance.tax import SCHEDULES, break_even_price, depreciate, levy
from h2opt.simulator.finance.terms import Amounts, Terms, amounts, renewals, terms
from h2opt.simulator.finance.years import (
    Years,
    age,
    invest,
    operating_rows,
    renew,
    row_of_accounts,
    sales,
    set_indices,
    trade,
)
from h2opt.simulator.parameters import Values

YEARLY_TERMS = ("margin", "replacements", "hydrogen_sales", "sales_per_price")


class Returns(NamedTuple):
    """The KPIs that need the whole cash flow, after tax and support."""

    npv: Real
    irr: Real
    payback_years: Real
    discounted_payback_years: Real
    equity_npv: Real
    equity_irr: Real
    min_dscr: Real
    break_even_price_per_kg: Real


class Weights(NamedTuple):
    """The present value of 1 of year-0 money, by when it is paid and what it follows."""

    invested: Real
    yearly: Real
    with_output: Real
    with_electricity: Real
    at_the_end: Real


class Means(NamedTuple):
    """Averages in year-0 money."""

    sales: Real
    replacements: Real
    output: Real
    hydrogen_price: Real
    electricity_price: Real


class Projection(NamedTuple):
    """What the loop finds for a batch. `years` has a row for each design, if it was asked for.

    `weights` and `means` have a row for each of the accounts', over the years that it stands for.
    """

    terms: Terms
    amounts: Amounts
    returns: Returns
    weights: Weights
    means: Means
    renewals: dict[str, Real]
    """The present cost of each line's replacements."""
    years: Years


def project(a: Accounts, v: Values, *, with_years: bool = False) -> Projection:
    """Build the cash flow of each design."""
    t, yearly, renewed = terms(a, v), amounts(a, v), renewals(a)
    shape = (len(a.hours) if a.is_by_year else 1, v.count)
    parts = _by_design([field for each in renewed.values() for field in each], shape)
    table = np.zeros((len(Years._fields), int(np.max(t.construction_years + t.lifetime_years))))
    returns, present = np.empty((len(Returns._fields), v.count)), np.empty((len(renewed), v.count))
    weights, sums = (np.zeros((len(each._fields), *shape)) for each in (Weights, Means))
    years, schedule = Years(*table), np.array(SCHEDULES[v.depreciation], dtype=float)
    given = stack(t, v.count), _by_design(yearly, shape), parts, schedule
    kept = np.empty((v.count * with_years, table.size))
    _compiled_loop(*given, table.reshape(-1), years, (returns, present, kept), (weights, sums))
    years = Years(*kept.reshape(-1, *table.shape).transpose(1, 0, 2))
    means = Means(*(sums if a.is_by_year else sums / t.lifetime_years))
    by_line = dict(zip(renewed, present, strict=True))
    return Projection(t, yearly, Returns(*returns), Weights(*weights), means, by_line, years)


def yearly_terms(a: Accounts, v: Values) -> dict[str, Real]:
    """`terms` by name, and what the returns need of each year as "<column>.<year>"."""
    found, designs = project(a, v, with_years=True), np.arange(v.count)
    year_0 = np.asarray(v.construction_years, dtype=int) - 1
    return found.terms._asdict() | {
        f"{name}.{year}": getattr(found.years, name)[designs, year_0 + year]
        for name in YEARLY_TERMS
        for year in range(1, int(v.lifetime_years) + 1)
    }


def _by_design(fields: Sequence[Real], shape: tuple[int, int]) -> Array:
    """Figures that may have a row for each year, as an array of (design, year, field)."""
    found = np.empty((*shape[::-1], len(fields)))
    for at, field in enumerate(fields):
        found[..., at].T[...] = field
    return found


def _loop(
    designs: Array,
    yearly: Array,
    parts: Array,
    schedule: Array,
    cells: Array,
    y: Years,
    by_design: tuple[Array, Array, Array],
    by_row: tuple[Array, Array],
) -> None:
    returns, present, kept = by_design
    for design in range(len(designs)):
        t = load(Terms, designs, design)
        for cell in range(len(cells)):
            cells[cell] = 0.0
        set_indices(t, y)
        paid = invest(t, y)
        age(t, y)
        for line in range(len(present)):
            present[line, design] = renew(t, y, parts[design], line)
        earns = trade(t, y, yearly[design])
        depreciate(t, y, paid, schedule)
        levy(t, y, y.tax, False)
        borrow(t, y)
        levy(t, y, y.equity_tax, True)
        _settle(t, y)
        _write(returns, design, _returns(t, y, earns))
        _add_up(t, y, by_row, design)
        for cell in range(len(cells) if len(kept) else 0):
            kept[design, cell] = cells[cell]


@inlined
def _write(results: Array, design: int, record: tuple[float, ...]) -> None:
    for field in range(len(record)):
        results[field, design] = record[field]


@inlined
def _settle(t: Terms, y: Years) -> None:
    """The cash left for the project, as if it had no debt, and for its owners."""
    for row in range(operating_rows(t)[1]):
        before_tax = y.investment[row] + y.grant[row] + y.margin[row]
        financing = y.loan[row] + y.interest[row] + y.repayment[row]
        y.project_cash[row] = before_tax + y.tax[row]
        y.equity_cash[row] = before_tax + y.equity_tax[row] + financing
        y.project_cash_real[row] = y.project_cash[row] / y.price_index[row]
        y.equity_cash_real[row] = y.equity_cash[row] / y.price_index[row]


@inlined
def _returns(t: Terms, y: Years, earns: bool) -> Returns:
    first, end = operating_rows(t)
    cash, owners = y.project_cash_real[:end], y.equity_cash_real[:end]
    # The credit for a last stack is no return on a plant that loses money every year.
    irr = internal_rate(cash) if earns else np.nan
    return Returns(
        npv=net_present_value(cash, t.discount_rate, first - 1),
        irr=irr,
        payback_years=payback_years(cash, 0.0, first - 1),
        discounted_payback_years=payback_years(cash, t.discount_rate, first - 1),
        equity_npv=net_present_value(owners, t.equity_rate, first - 1),
        equity_irr=internal_rate(owners) if earns and t.debt_share else irr,
        min_dscr=least_cover(t, y),
        break_even_price_per_kg=break_even_price(t, y),
    )


@inlined
def _add(sums: Array, row: int, design: int, record: tuple[float, ...]) -> None:
    for field in range(len(record)):
        sums[field, row, design] += record[field]


@inlined
def _add_up(t: Terms, y: Years, by_row: tuple[Array, Array], design: int) -> None:
    """Add each year's weights, and its terms of the means, to its row of the accounts."""
    (first, end), (weights, sums) = operating_rows(t), by_row
    for row in range(first):
        _add(weights, 0, design, Weights(y.discount_factor[row] / first, 0.0, 0.0, 0.0, 0.0))
    for row in range(first, end):
        at, output = row_of_accounts(weights[0], row - first), y.output[row]
        discount, real = y.discount_factor[row], 1 / y.price_index[row]
        power = y.electricity_price_index[row]
        weight = Weights(
            invested=0.0,
            yearly=discount,
            with_output=discount * output,
            with_electricity=discount * (power / y.price_index[row]),
            at_the_end=discount if row == end - 1 else 0.0,
        )
        _add(weights, at, design, weight)
        sold, replaced = sales(y, row) * real, -y.replacements[row] * real
        hydrogen = y.hydrogen_price_index[row] * real
        _add(sums, at, design, Means(sold, replaced, output, hydrogen, power * real))


_compiled_loop = compiled(_loop, "the cash flows", list(Path(__file__).parent.glob("*.py")))
