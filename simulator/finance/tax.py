"""Depreciation, tax on profit, and the price at which a taxed project breaks even. Compiled."""

import numpy as np

from h2opt.simulator.compiled import Array, inlined
from h2opt.simulator.compiled.records import load
from h2opt.simulator.finance.phases import Service
from h2opt.simulator.finance.terms import Terms
from h2opt.simulator.finance.years import Years, operating_rows, service_rows

# The shares written off in each year. MACRS is IRS Publication 946, table A-1. A straight line has
# no table, as its length may differ from design to design.
SCHEDULES = {
    "straight": (),
    "macrs-5": (0.20, 0.32, 0.192, 0.1152, 0.1152, 0.0576),
    "macrs-7": (0.1429, 0.2449, 0.1749, 0.1249, 0.0893, 0.0892, 0.0893, 0.0446),
}
_MOST_STEPS = 200


@inlined
def depreciate(t: Terms, y: Years, paid: float, phased: Array, schedule: Array) -> None:
    """Write off what was `paid` at first, and apart from it each line with years of its own."""
    rest = paid
    for at in range(len(phased)):
        line = load(Service, phased, at)
        rows = service_rows(t, line)
        if line.first_year > 1:
            own = line.capex * y.price_index[rows[0] - 1]
        elif line.last_year < t.lifetime_years and t.capex:
            own = paid * line.capex / t.capex
            rest -= own
        else:
            continue
        _write_off(y, own, rows, line.depreciation_years, schedule)
    _write_off(y, rest, operating_rows(t), t.depreciation_years, schedule)


@inlined
def _write_off(
    y: Years, paid: float, rows: tuple[int, int], straight_years: float, schedule: Array
) -> None:
    """The last year of service takes whatever is left."""
    first, end = rows
    length = len(schedule) if len(schedule) else int(straight_years)
    left = paid
    for year in range(min(length, end - first)):
        share = schedule[year] if len(schedule) else 1 / straight_years
        y.depreciation[first + year] += left if first + year == end - 1 else paid * share
        left -= paid * share


@inlined
def levy(t: Terms, y: Years, tax: Array, deducts_interest: bool) -> None:
    """Fill `tax` with what is paid on each year's profit, or refunded on its loss."""
    first, end = operating_rows(t)
    losses = 0.0
    for row in range(first, end):
        profit = y.margin[row] - y.depreciation[row] + deducts_interest * y.interest[row] + losses
        losses = min(profit, 0.0) if t.carries_losses else 0.0
        tax[row] = -t.tax_rate * (profit - losses)


@inlined
def _npv_at(t: Terms, y: Years, price: float, carries: bool) -> tuple[float, float]:
    """The project's NPV if every kg earned this year-1 price, and its slope against the price."""
    first, end = operating_rows(t)
    npv = slope = losses = kg_in_losses = 0.0
    for row in range(first):
        npv += y.project_cash_real[row] * y.discount_factor[row]
    for row in range(first, end):
        kg = y.sales_per_price[row]
        margin = y.margin[row] - y.hydrogen_sales[row] + price * kg
        profit, kg_in_profit = margin - y.depreciation[row] + losses, kg + kg_in_losses
        losses, kg_in_losses = (profit, kg_in_profit) if carries and profit < 0 else (0.0, 0.0)
        worth = y.discount_factor[row] / y.price_index[row]
        npv += (y.investment[row] + margin - t.tax_rate * (profit - losses)) * worth
        slope += (kg - t.tax_rate * (kg_in_profit - kg_in_losses)) * worth
    return npv, slope


@inlined
def break_even_price(t: Terms, y: Years) -> float:
    """The year-1 price at which NPV is 0, or inf where nothing is sold.

    NPV is a straight line in the price unless losses are carried. Then it is made of straight
    pieces below that line, and Newton's method walks up them to the exact root.
    """
    npv, slope = _npv_at(t, y, 0.0, False)
    if not slope > 0:
        return np.inf
    price = -npv / slope
    if t.carries_losses and t.tax_rate:
        for _ in range(_MOST_STEPS):
            npv, slope = _npv_at(t, y, price, True)
            price -= npv / slope
            if not abs(npv / slope) > 1e-12 * abs(price):
                break
    return price
