"""The one loop that builds each design's cash flow and reads its figures off it."""

from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from h2opt.simulator.compiled import Array, Real, compiled, inlined, stack
from h2opt.simulator.compiled.records import load
from h2opt.simulator.finance.accounts import Accounts
from h2opt.simulator.finance.debt import borrow, least_cover
from h2opt.simulator.finance.phases import Service, services
from h2opt.simulator.finance.returns import internal_rate, net_present_value, payback_years
from h2opt.simulator.finance.tax import SCHEDULES, break_even_price, depreciate, levy
from h2opt.simulator.finance.terms import (
    Ageing,
    Amounts,
    Bill,
    Terms,
    ageing,
    amounts,
    bills,
    renewals,
    terms,
)
from h2opt.simulator.finance.years import (
    Years,
    age,
    buy_and_salvage,
    invest,
    operating_rows,
    pay_contracts,
    renew,
    row_of_accounts,
    sales,
    set_indices,
    trade,
)
from h2opt.simulator.parameters import Values

YEARLY_TERMS = ("margin", "replacements", "hydrogen_sales", "sales_per_price")
PHASE_TERMS = ("investment", "depreciation")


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
    contracts: Real


class Present(NamedTuple):
    """Present values at year 0."""

    renewals: dict[str, Real]
    """The cost of each line's replacements."""
    contracts: Real
    phases: dict[str, Real]
    """Two rows for each phased line: 1 paid just before its first year, and 1 in its last."""


class Projection(NamedTuple):
    """What the loop finds for a batch. `years` has a row for each design, if it was asked for.

    `weights` and `means` have a row for each of the accounts', over the years that it stands for.
    """

    terms: Terms
    amounts: Amounts
    ageing: list[Ageing]
    bills: dict[str, Bill]
    phased: dict[str, Service]
    returns: Returns
    weights: Weights
    means: Means
    present: Present
    years: Years


class _Given(NamedTuple):
    """What the loop reads, with a row for each design."""

    terms: Array
    amounts: Array
    renewals: Array
    last_years: Array
    """Of the lines in `renewals`."""
    ageing: Array
    bills: Array
    phased: Array


class _Found(NamedTuple):
    """What the loop writes. All but `years` have a column for each design."""

    returns: Array
    weights: Array
    sums: Array
    renewals: Array
    contracts: Array
    phases: Array
    years: Array


def project(a: Accounts, v: Values, *, with_years: bool = False) -> Projection:
    """Build the cash flow of each design."""
    phased, renewed, aged, owed = services(a, v), renewals(a), ageing(a), bills(a)
    t, yearly, count = terms(a, v, phased), amounts(a, v), v.count
    shape = (rows := len(a.hours) if a.is_by_year else 1, count)
    last_years = [
        phased[name].last_year if name in phased else t.lifetime_years for name in renewed
    ]
    given = _Given(
        terms=stack(t, count),
        amounts=_by_design(yearly, shape),
        renewals=_by_design([field for each in renewed.values() for field in each], shape),
        last_years=stack(last_years, count),
        ageing=_by_record(aged, Ageing, (1, count))[:, 0],
        bills=_by_record(owed.values(), Bill, shape),
        phased=_by_record(phased.values(), Service, (1, count))[:, 0],
    )
    table = np.zeros((len(Years._fields), int(np.max(t.construction_years + t.lifetime_years))))
    # Rows that lie a power of two apart push each other out of the processor's cache.
    padded = (rows, count + 8)
    found = _Found(
        returns=np.empty((len(Returns._fields), count)),
        weights=np.zeros((len(Weights._fields), *padded)),
        sums=np.zeros((len(Means._fields), *padded)),
        renewals=np.empty((len(renewed), count)),
        contracts=np.zeros(count),
        phases=np.empty((len(phased), 2, count)),
        years=np.empty((count * with_years, table.size)),
    )
    schedule = np.array(SCHEDULES[v.depreciation], dtype=float)
    _compiled_loop(given, schedule, table.reshape(-1), Years(*table), found)
    present = Present(
        renewals=dict(zip(renewed, found.renewals, strict=True)),
        contracts=found.contracts,
        phases=dict(zip(phased, found.phases, strict=True)),
    )
    returns, sums = Returns(*found.returns), found.sums[..., :count]
    weights = Weights(*found.weights[..., :count])
    means = Means(*(sums if a.is_by_year else sums / t.lifetime_years))
    years = Years(*found.years.reshape(-1, *table.shape).transpose(1, 0, 2))
    return Projection(t, yearly, aged, owed, phased, returns, weights, means, present, years)


def yearly_terms(a: Accounts, v: Values) -> dict[str, Real]:
    """`terms` by name, and what the returns need of each year as "<column>.<year>"."""
    found, designs = project(a, v, with_years=True), np.arange(v.count)
    year_0 = np.asarray(v.construction_years, dtype=int) - 1
    return found.terms._asdict() | {
        f"{name}.{year}": getattr(found.years, name)[designs, year_0 + year]
        for name in (*YEARLY_TERMS, *(PHASE_TERMS if a.phases else ()))
        for year in range(1, int(v.lifetime_years) + 1)
    }


def _by_design(fields: Sequence[Real], shape: tuple[int, int]) -> Array:
    """Figures that may have a row for each year, as an array of (design, year, field)."""
    found = np.empty((*shape[::-1], len(fields)))
    for at, field in enumerate(fields):
        found[..., at].T[...] = field
    return found


def _by_record(records: Collection[Any], kind: Any, shape: tuple[int, int]) -> Array:
    """The same for records of one kind, as an array of (design, year, record, field)."""
    fields = _by_design([field for each in records for field in each], shape)
    return fields.reshape(*shape[::-1], len(records), len(kind._fields))


def _loop(given: _Given, schedule: Array, cells: Array, y: Years, found: _Found) -> None:
    for design in range(len(given.terms)):
        t, phased = load(Terms, given.terms, design), given.phased[design]
        for cell in range(len(cells)):
            cells[cell] = 0.0
        set_indices(t, y)
        paid = invest(t, y)
        for line in range(len(phased)):
            _write(found.phases[line], design, buy_and_salvage(t, y, load(Service, phased, line)))
        age(t, y, given.ageing[design])
        for line in range(len(found.renewals)):
            last_year = given.last_years[design, line]
            found.renewals[line, design] = renew(t, y, given.renewals[design], line, last_year)
        if given.bills.size:
            found.contracts[design] = pay_contracts(t, y, given.bills[design])
        earns = trade(t, y, given.amounts[design])
        depreciate(t, y, paid, phased, schedule)
        levy(t, y, y.tax, False)
        borrow(t, y)
        levy(t, y, y.equity_tax, True)
        _settle(t, y)
        _write(found.returns, design, _returns(t, y, earns))
        _add_up(t, y, (found.weights, found.sums), design)
        for cell in range(len(cells) if len(found.years) else 0):
            found.years[design, cell] = cells[cell]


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
    irr = _rate(t, cash) if earns else np.nan
    return Returns(
        npv=net_present_value(cash, t.discount_rate, first - 1),
        irr=irr,
        payback_years=payback_years(cash, 0.0, first - 1),
        discounted_payback_years=payback_years(cash, t.discount_rate, first - 1),
        equity_npv=net_present_value(owners, t.equity_rate, first - 1),
        equity_irr=_rate(t, owners) if earns and t.debt_share else irr,
        min_dscr=least_cover(t, y),
        break_even_price_per_kg=break_even_price(t, y),
    )


@inlined
def _rate(t: Terms, cash: Array) -> float:
    """The IRR. A plant that is all built later has no cash in its first years."""
    start = 0
    while t.later_capex and start < len(cash) - 1 and cash[start] == 0:
        start += 1
    return internal_rate(cash[start:])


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
        hydrogen, contracts = y.hydrogen_price_index[row] * real, -y.contracts[row] * real
        _add(sums, at, design, Means(sold, replaced, output, hydrogen, power * real, contracts))


_compiled_loop = compiled(_loop, "the cash flows", list(Path(__file__).parent.glob("*.py")))
