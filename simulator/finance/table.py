"""One design's cash flow as a table, from which a reader can work out every money KPI."""

import numpy as np
import pandas as pd

from h2opt.simulator.arithmetic import ratio
from h2opt.simulator.finance.accounts import Accounts
from h2opt.simulator.finance.cash_flow import project
from h2opt.simulator.finance.years import Years
from h2opt.simulator.parameters import Values

COLUMNS = (
    *("hydrogen_kg", "power_mwh", "investment", "grant"),
    *("hydrogen_sales", "electricity_sales", "oxygen_sales", "heat_sales", "subsidy"),
    *("upkeep", "electricity", "water", "transport", "replacements", "decommissioning", "margin"),
    *("depreciation", "tax", "project_cash"),
    *("loan", "interest", "repayment", "debt", "equity_tax", "equity_cash", "dscr"),
    *("price_index", "discount_factor"),
    *("project_cash_real", "cumulative_cash_real", "equity_cash_real"),
)
"""The columns, in order. Only a plant that sells power has `power_mwh`."""


def cash_flow_table(a: Accounts, v: Values) -> pd.DataFrame:
    """A row a year for one design, from the first payment to the end of its life."""
    y = Years(*(each[0] for each in project(a, v, with_years=True).years))
    year = np.arange(1 - int(v.construction_years), int(v.lifetime_years) + 1)
    columns = {
        **y._asdict(),
        "dscr": ratio(y.margin + y.equity_tax, -y.interest - y.repayment, np.nan),
        "cumulative_cash_real": np.cumsum(y.project_cash_real),
    }
    if a.power:
        output = y.output[year > 0, np.newaxis]
        columns["power_mwh"] = mwh = np.zeros(len(year))
        mwh[year > 0] = np.ravel((a.power.fired_mwh * output + a.power.direct_mwh) / a.years)
    # Adding 0 turns -0.0 into 0.0.
    chosen = {name: columns[name] + 0.0 for name in COLUMNS if name in columns}
    return pd.DataFrame(chosen, index=pd.Index(year, name="year"))
