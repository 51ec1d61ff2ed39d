"""One design's cash flow as a table, from which a reader can work out every money KPI."""

import numpy as np
import pandas as pd

from h2opt.simulator.arithmetic import ratio
from h2opt.simulator.compiled import Array, Real
from h2opt.simulator.finance.accounts import Accounts
from h2opt.simulator.finance.cash_flow import project
from h2opt.simulator.finance.terms import bills, nominal_cost
from h2opt.simulator.finance.years import Years
from h2opt.simulator.parameters import Values

COLUMNS = (
    *("hydrogen_kg", "power_mwh", "investment", "grant"),
    *("hydrogen_sales", "electricity_sales", "oxygen_sales", "heat_sales", "subsidy"),
    *("upkeep", "electricity", "water", "transport", "penalties"),
    *("replacements", "decommissioning", "margin"),
    *("depreciation", "tax", "project_cash"),
    *("loan", "interest", "repayment", "debt", "equity_tax", "equity_cash", "dscr"),
    *("price_index", "discount_factor"),
    *("project_cash_real", "cumulative_cash_real", "equity_cash_real"),
)
"""The columns, in order. Only a plant that sells power has `power_mwh`, and only one with named
buyers has `penalties`. Each buyer's sales and each contract's cost follow them."""


def cash_flow_table(a: Accounts, v: Values) -> pd.DataFrame:
    """A row a year for one design, from the first payment to the end of its life."""
    y = Years(*(each[0] for each in project(a, v, with_years=True).years))
    year = np.arange(1 - int(v.construction_years), int(v.lifetime_years) + 1)
    columns = {
        **y._asdict(),
        "dscr": ratio(y.margin + y.equity_tax, -y.interest - y.repayment, np.nan),
        "cumulative_cash_real": np.cumsum(y.project_cash_real),
    }
    operating = Years(*(each[year > 0, np.newaxis] for each in y))

    def from_year_1(amounts: Real) -> Array:
        return np.append(np.zeros(int(v.construction_years)), amounts)

    if a.power:
        mwh = a.power.fired_mwh * operating.output + a.power.direct_mwh
        columns["power_mwh"] = from_year_1(mwh / a.years)
    if not a.sales:
        del columns["penalties"]
    chosen = {name: columns[name] for name in COLUMNS if name in columns}
    for name, sale in a.sales.items():
        sold = sale.kg * sale.price_per_kg * v.hydrogen_price_factor / a.years
        # A buyer called "heat" must not take the column of the heat sold.
        column = f"sales_to_{name}" if f"{name}_sales" in COLUMNS else f"{name}_sales"
        chosen[column] = from_year_1(sold * operating.output * operating.hydrogen_price_index)
    for name, bill in bills(a).items():
        cost = nominal_cost(bill, year[year > 0, np.newaxis], operating.price_index)
        chosen[f"{name}_contract"] = from_year_1(-cost)
    # Adding 0 turns -0.0 into 0.0.
    return pd.DataFrame(chosen, index=pd.Index(year, name="year")) + 0.0
