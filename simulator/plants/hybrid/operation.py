"""The hybrid plant: its components, and its totals and trace under the rule."""

from types import MappingProxyType

import numpy as np

from h2opt.simulator.arithmetic import ratio
from h2opt.simulator.components import compressor, electrolyser, existing, grid, pv, store, wind
from h2opt.simulator.components.battery import Battery
from h2opt.simulator.components.component import contract_per_mwh
from h2opt.simulator.components.electrolyser.data_sheet import TECHNOLOGIES
from h2opt.simulator.components.hydro.dam import HYDRAULIC
from h2opt.simulator.finance.accounts import Accounts
from h2opt.simulator.parameters import Values
from h2opt.simulator.plant import Columns, Inputs
from h2opt.simulator.plants.assembly import HYDROGEN_AND_MONEY, Assembly, Site
from h2opt.simulator.plants.hybrid import matching, rule
from h2opt.simulator.plants.hybrid.checks import Operation
from h2opt.simulator.plants.hybrid.design import DEMAND, Design, Now, by_step, design, stocks
from h2opt.simulator.plants.hybrid.parameters import DEFAULTS, PRESETS
from h2opt.simulator.plants.hybrid.step import KERNEL
from h2opt.simulator.plants.hybrid.totals import totals, traced
from h2opt.simulator.quantities import HOURS_PER_YEAR
from h2opt.simulator.synthetic import hybrid as north
from h2opt.simulator.synthetic import river as sava


class Hybrid(Assembly[Now]):
    """See docs/hybrid.md."""

    name = "hybrid"
    summary = "Wind, PV, a battery, the grid and an existing station on one busbar"
    objective = "lcoh_per_kg"
    horizons = ("life", "period")
    seconds_per_step = 3e-8
    components = (
        wind.Wind(wind.BY_RATING, wind.OWNED, wind.CONTRACT, wind.POWER_CURVE),
        pv.Pv(pv.CONTRACT),
        electrolyser.Electrolyser(electrolyser.DATA_SHEET, electrolyser.WEAR, electrolyser.STANDBY),
        Battery(),
        store.Vessel(),
        compressor.Compressor(compressor.MACHINE, compressor.BOOSTER),
        grid.Grid(grid.SPOT, grid.FEE, grid.IMPORTS, grid.CARBON, grid.CONNECTION),
        existing.ExistingStation(),
        DEMAND,
        Operation(),
    )
    defaults, presets = DEFAULTS, PRESETS
    implied = MappingProxyType({"technology": TECHNOLOGIES, "store": store.KINDS})
    holds = MappingProxyType(
        {
            "electrolyser_model": "constant",
            "electrolyser_curve": (),
            "compressor_sizing": "peak",
            "zero_demand": "everything",
        }
    )
    stages = MappingProxyType({"grid_fee_per_mwh": "physics", "electricity_price_per_mwh": "site"})
    synthetic = MappingProxyType(
        {
            "wind_speed": {"north": north.wind_speed, "north-decade": north.wind_speed_decade},
            "pv_yield": {"north": north.pv_yield, "north-decade": north.pv_yield_decade},
            "grid_co2": {"north": north.grid_co2, "north-decade": north.grid_co2_decade},
            "electricity_price": {
                "north": north.electricity_price,
                "north-decade": north.electricity_price_decade,
                "sava": sava.electricity_price,
            },
            "inflow": {"sava": sava.inflow},
            "irradiance": {"sava": sava.irradiance},
        }
    )
    headline = (*Assembly.headline, "renewable_share_hourly", "co2_kg_per_kg")
    traced = (
        *HYDROGEN_AND_MONEY,
        *("consumption_mw", "renewable_mw", "unmatched_mwh", "unmatched_monthly_mwh", "tank_bar"),
    )
    panels = MappingProxyType(
        {
            "Supply": ("wind_used_mw", "pv_used_mw", "existing_used_mw", "grid_import_mw"),
            "Use": ("electrolyser_load_mw", "grid_export_mw", "curtailed_mw"),
            "Electricity price": ("price_per_mwh",),
            "Battery": ("battery_charge_mw", "battery_discharge_mw"),
            "Battery content": ("battery_mwh",),
            "Store": ("tank_kg",),
            "Demand": ("delivered_kg", "unmet_kg"),
        }
    )
    energy_sources = ("wind_energy_mwh", "pv_energy_mwh", "existing_energy_mwh", "grid_import_mwh")
    energy_uses = (
        "electrolyser_energy_mwh",
        "compression_energy_mwh",
        "standby_energy_mwh",
        "battery_loss_mwh",
        "grid_export_mwh",
    )

    monthly_shares = staticmethod(matching.by_month)

    def site_parameters(self, inputs: Inputs) -> frozenset[str]:
        dam = (*HYDRAULIC, "grid_export_mw", "existing_export_mw") if "inflow" in inputs else ()
        return super().site_parameters(inputs) | set(dam)

    def steering(self, inputs: Inputs, v: Values, /) -> tuple[str, ...]:
        bids_its_worth = "hydrogen_demand" not in inputs and np.any(v.demand_kg_per_day == 0)
        worth = ("hydrogen_price_per_kg", "hydrogen_price_factor", "transport_cost_per_kg")
        return worth * bool(bids_its_worth) + super().steering(inputs, v)

    def tuned(self, inputs: Inputs, v: Values, /) -> dict[str, tuple[float, float]]:
        return rule.to_tune(inputs, v)

    def prepare(self, inputs: Inputs, v: Values, /) -> Site[Now]:
        return Site.of(inputs, by_step(inputs, v))

    def design(self, site: Site[Now], v: Values) -> tuple[Design, tuple[np.ndarray]]:
        """The constants of each design, and the part-load curve that they share."""
        lines = electrolyser.unit_lines(v)
        return design(site.inputs, v, lines), (lines,)

    def run(self, site: Site[Now], values: Values) -> Columns:
        d, tables = self.design(site, values)
        *_, sums = store.settle(KERNEL, d, stocks(d), site.series, tables, values)
        return totals(site, values, d, sums)

    def trace(self, site: Site[Now], values: Values) -> Columns:
        d, tables = self.design(site, values)
        state, flows = store.trace(KERNEL, d, stocks(d), site.series, tables, values)
        return traced(site, values, d, state.tank_kg, state.battery_mwh, flows)

    def money(self, accounts: Accounts, figures: Columns, v: Values, /) -> Columns:
        """What a MWh of wind or PV costs, if all of it were used."""
        years = np.arange(1, np.max(v.lifetime_years) + 1).reshape(-1, 1)
        annuity = ((years <= v.lifetime_years) / (1 + v.discount_rate) ** years).sum(axis=0)
        found = {}
        for name in "wind", "pv":
            line, mwh = accounts.equipment[name], figures[f"{name}_available_mwh"]
            owned = (line.capex / annuity + line.opex_per_year) * figures["hours"] / HOURS_PER_YEAR
            per_mwh = ratio(owned, mwh, np.inf) + contract_per_mwh(v, name)
            found[f"{name}_cost_per_mwh"] = per_mwh
        return found
