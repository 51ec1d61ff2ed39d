"""The back-up plant's accounts, which sell hydrogen or power."""

from dataclasses import replace

from h2opt.simulator.arithmetic import ratio
from h2opt.simulator.compiled import Real
from h2opt.simulator.finance.accounts import Accounts, PowerService
from h2opt.simulator.parameters import Values
from h2opt.simulator.plant import Columns


def trade(usual: Accounts, t: Columns, v: Values) -> Accounts:
    """Imports are paid for. For a series of prices, the totals hold the values that it gave."""

    def worth(name: str, energy: str) -> Real:
        return t.get(name, t[energy] * v.electricity_price_per_mwh * v.electricity_price_factor)

    bill = worth("import_value", "grid_import_mwh") + t["grid_import_mwh"] * v.grid_fee_per_mwh
    if v.service == "feedstock":
        return replace(usual, electricity_cost=bill)
    # Power from gas that is not replaced earns nothing, as that gas would not.
    counted = ratio(usual.hydrogen_kg, t["hydrogen_delivered_kg"], 1.0)
    direct_share = ratio(t["wind_direct_mwh"], t["wind_available_mwh"], 0.0)
    power = PowerService(
        fired_mwh=counted * t["gas_turbine_energy_mwh"],
        fired_sales=counted * worth("gas_turbine_value", "gas_turbine_energy_mwh"),
        direct_mwh=t["wind_direct_mwh"],
        direct_sales=worth("direct_value", "wind_direct_mwh"),
        borne_by_hydrogen={"gas_turbine": 0.0, "wind": 1 - direct_share},
    )
    return replace(usual, electricity_cost=bill, power=power)
