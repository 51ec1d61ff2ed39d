"""One design's cash before tax and debt, year by year. These functions run compiled.

The first `construction_years` rows end at year 0, and the rest are the years of operation. Cash
falls at a year's end, in that year's money. What comes in is positive, and what goes out negative.
"""

from typing import NamedTuple

import numpy as np

from h2opt.simulator.ageing import DUE
from h2opt.simulator.compiled import Array, inlined
from h2opt.simulator.compiled.records import load
from h2opt.simulator.finance.phases import Service
from h2opt.simulator.finance.terms import Ageing, Amounts, Bill, Terms, nominal_cost


class Years(NamedTuple):
    """The columns of a cash flow. docs/finance.md says what each holds."""

    price_index: Array
    discount_factor: Array
    output: Array
    hydrogen_price_index: Array
    electricity_price_index: Array
    hydrogen_kg: Array
    sales_per_price: Array
    """What the hydrogen would earn at a price of 1 in year 1."""
    investment: Array
    grant: Array
    hydrogen_sales: Array
    electricity_sales: Array
    oxygen_sales: Array
    heat_sales: Array
    subsidy: Array
    upkeep: Array
    electricity: Array
    contracts: Array
    """A part of `electricity`."""
    water: Array
    transport: Array
    penalties: Array
    replacements: Array
    decommissioning: Array
    margin: Array
    depreciation: Array
    tax: Array
    project_cash: Array
    project_cash_real: Array
    loan: Array
    interest: Array
    repayment: Array
    debt: Array
    equity_tax: Array
    equity_cash: Array
    equity_cash_real: Array


@inlined
def operating_rows(t: Terms) -> tuple[int, int]:
    """The row of year 1, and that after the last year."""
    return int(t.construction_years), int(t.construction_years + t.lifetime_years)


@inlined
def row_of_accounts(accounts: Array, year: int) -> int:
    """The row that holds a year of operation, from 0. A period that repeats has one for all."""
    return min(year, len(accounts) - 1)


@inlined
def set_indices(t: Terms, y: Years) -> None:
    """The level of prices in each year, and what a real amount then is worth at year 0."""
    first, end = operating_rows(t)
    y.price_index[first - 1] = y.discount_factor[first - 1] = 1.0
    for row in range(first - 2, -1, -1):
        y.price_index[row] = y.price_index[row + 1] / (1 + t.inflation_rate)
        y.discount_factor[row] = y.discount_factor[row + 1] * (1 + t.discount_rate)
    prices = discount = hydrogen = electricity = 1.0
    for row in range(first, end):
        prices *= 1 + t.inflation_rate
        discount *= 1 / (1 + t.discount_rate)
        y.price_index[row], y.discount_factor[row] = prices, discount
        y.hydrogen_price_index[row] = prices * hydrogen
        y.electricity_price_index[row] = prices * electricity
        hydrogen *= 1 + t.hydrogen_price_escalation
        electricity *= 1 + t.electricity_price_escalation


@inlined
def invest(t: Terms, y: Years) -> float:
    """Pay for the plant in equal real parts. Returns the sum paid, less the grant."""
    paid = 0.0
    for row in range(int(t.construction_years)):
        y.investment[row] = -t.capex / t.construction_years * y.price_index[row]
        y.grant[row] = -t.grant_share * y.investment[row]
        paid -= y.investment[row] + y.grant[row]
    return paid


@inlined
def service_rows(t: Terms, line: Service) -> tuple[int, int]:
    """The row of a line's first year, and that after its last."""
    return int(t.construction_years + line.first_year) - 1, int(
        t.construction_years + line.last_year
    )


@inlined
def buy_and_salvage(t: Terms, y: Years, line: Service) -> tuple[float, float]:
    """Pay for a later phase, and credit any salvage. Returns the discount factors of the two."""
    first, end = service_rows(t, line)
    if line.first_year > 1:
        y.investment[first - 1] -= line.capex * y.price_index[first - 1]
    y.decommissioning[end - 1] += line.salvage * y.price_index[end - 1]
    return y.discount_factor[first - 1], y.discount_factor[end - 1]


@inlined
def age(t: Terms, y: Years, electrolysers: Array) -> None:
    """A stack's age is a sawtooth in time, and its mean over a year sets that year's output."""
    first, end = operating_rows(t)
    for row in range(first, end):
        y.output[row] = 1.0
    for line in range(len(electrolysers)):
        stacks = load(Ageing, electrolysers, line)
        if not stacks.loss:
            continue
        life_years = 1 / stacks.lives if stacks.lives * t.lifetime_years >= 1 else 0.0
        before = 0.0
        for row in range(first, end):
            year = row - first + 1
            worn_out = np.floor(year * stacks.lives)
            age_integral = (worn_out * life_years**2 + (year - worn_out * life_years) ** 2) / 2
            y.output[row] -= stacks.share * min(stacks.loss * (age_integral - before), 1.0)
            before = age_integral


@inlined
def renew(t: Terms, y: Years, renewals: Array, line: int, last_year: float) -> float:
    """Replace a part whenever it is worn out. Returns the present cost of that."""
    first, end = operating_rows(t)
    used = bought = present = 0.0
    for row in range(first, end):
        at = row_of_accounts(renewals, row - first)
        cost, lives = renewals[at, 2 * line], renewals[at, 2 * line + 1]
        used = used + lives if len(renewals) > 1 else (row - first + 1) * lives
        # At the end of its service only the used share of the last new part is paid for.
        owed = np.floor(used * DUE) if row < first + int(last_year) - 1 else max(used - 1, 0.0)
        y.replacements[row] -= cost * (owed - bought) * y.price_index[row]
        present += cost * (owed - bought) * y.discount_factor[row]
        bought = owed
    return present


@inlined
def pay_contracts(t: Terms, y: Years, bills: Array) -> float:
    """Pay each year's bills for contracted power. Returns the present cost of that."""
    first, end = operating_rows(t)
    present = 0.0
    for row in range(first, end):
        owed = bills[row_of_accounts(bills, row - first)]
        for contract in range(len(owed)):
            bill = load(Bill, owed, contract)
            y.contracts[row] -= nominal_cost(bill, row - first + 1, y.price_index[row])
        present -= y.contracts[row] / y.price_index[row] * y.discount_factor[row]
    return present


@inlined
def trade(t: Terms, y: Years, amounts: Array) -> bool:
    """Each year's sales and costs. Returns whether any year earns more than its running costs."""
    first, end = operating_rows(t)
    removal = t.decommissioning_share * (t.capex + t.later_capex)
    y.decommissioning[end - 1] -= removal * y.price_index[end - 1]
    earns = False
    for row in range(first, end):
        a = load(Amounts, amounts, row_of_accounts(amounts, row - first))
        prices, power_prices = y.price_index[row], y.electricity_price_index[row]
        output, hydrogen_prices = y.output[row], y.hydrogen_price_index[row]
        y.hydrogen_kg[row] = a.hydrogen_kg * output
        y.sales_per_price[row] = y.hydrogen_kg[row] * hydrogen_prices * a.relative_price
        y.hydrogen_sales[row] = a.hydrogen_sales * output * hydrogen_prices
        y.electricity_sales[row] = (a.electricity_sales + a.fired_sales * output) * power_prices
        y.oxygen_sales[row] = a.oxygen_sales * output * prices
        # An aged stack draws the same power and makes less hydrogen, so it gives more heat.
        y.heat_sales[row] = max(a.heat_of_power - a.heat_in_hydrogen * output, 0.0) * prices
        y.subsidy[row] = a.subsidy * output if row - first < t.subsidy_years else 0.0
        y.upkeep[row] = -a.upkeep * prices
        y.electricity[row] = y.contracts[row] - a.electricity * power_prices
        y.water[row] = -a.water * output * prices
        y.transport[row] = -a.transport * output * prices
        y.penalties[row] = -a.penalties * prices
        costs = y.upkeep[row] + y.electricity[row] + y.water[row] + y.transport[row]
        running = sales(y, row) + y.subsidy[row] + costs + y.penalties[row]
        y.margin[row] = running + y.replacements[row] + y.decommissioning[row]
        earns |= running + y.decommissioning[row] > 0
    return earns


@inlined
def sales(y: Years, row: int) -> float:
    """All that is sold in a year."""
    by_products = y.oxygen_sales[row] + y.heat_sales[row]
    return float(y.hydrogen_sales[row] + y.electricity_sales[row] + by_products)
