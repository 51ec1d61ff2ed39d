"""The station: its components, and its totals and trace by the rule or on a plan."""

from collections.abc import Iterator, Mapping, Sequence
from types import MappingProxyType

import numpy as np
import pandas as pd

from h2opt.errors import H2optError
from h2opt.simulator.components import (
    compressor,
    demand,
    electrolyser,
    grid,
    store,
    wind,
)
from h2opt.simulator.components.dispenser import Dispenser
from h2opt.simulator.parameters import Value, Values
from h2opt.simulator.planning import Effort, Limits, Ranges, Relaxed
from h2opt.simulator.plant import Columns, Inputs, Rule
from h2opt.simulator.plants.assembly import HYDROGEN_AND_MONEY, Assembly, Site
from h2opt.simulator.plants.dispatch import NO_CAP, PLAN_SECONDS_PER_STEP, check_plan_count
from h2opt.simulator.plants.station import foresight
from h2opt.simulator.plants.station.checks import Dispatch
from h2opt.simulator.plants.station.money import money, trade
from h2opt.simulator.plants.station.parameters import DEFAULTS, PRESETS, PROFILES
from h2opt.simulator.plants.station.program import SIZES
from h2opt.simulator.plants.station.step import KERNEL, Now, design, stocks
from h2opt.simulator.plants.station.totals import idle_totals, totals
from h2opt.simulator.synthetic import station as years

_DEMAND = demand.Demand(demand.WINDOW, demand.WEEKEND, demand.UNMET)


class StationPlant(Assembly[Now]):
    """See docs/station.md. It is a `Planner`, and `Bounded`."""

    name = "station"
    summary = "A refuelling station with its own electrolyser, on the grid and optional wind"
    objective = "lcoh_per_kg"
    components = (
        electrolyser.Electrolyser(electrolyser.CALENDAR_LIFE),
        compressor.Compressor(),
        store.Tank(store.BY_MASS),
        Dispenser(),
        _DEMAND,
        wind.Wind(wind.BY_RATING),
        grid.Grid(grid.SPOT, grid.FEE, grid.IMPORTS, grid.CARBON, grid.RESERVE),
        Dispatch(),
    )
    defaults, presets = DEFAULTS, PRESETS
    implied = MappingProxyType({"demand_profile": PROFILES})
    holds = MappingProxyType(
        {
            "electrolyser_model": "constant",
            "electrolyser_curve": (),
            "compressor_sizing": "electrolyser",
            "electricity_price_per_mwh": 0.0,
        }
    )
    stages = MappingProxyType({"grid_fee_per_mwh": "physics", "wind_price_per_mwh": "physics"})
    required = ("electricity_price",)
    synthetic = MappingProxyType(
        {
            "electricity_price": {"france": years.electricity_price, "germany": years.german_price},
            "carbon_intensity": {"france": years.carbon_intensity, "germany": years.german_co2},
            "wind_yield": {"france": years.wind_yield},
        }
    )
    headline = (*Assembly.headline, "green_share", "co2_kg_per_kg", "energy_cost_per_kg")
    traced = (
        *HYDROGEN_AND_MONEY,
        "co2_kg_per_mwh",
        "grid_import_mw",
        "wind_curtailed_mw",
        "co2_kg",
    )
    panels = MappingProxyType(
        {
            "Electricity price": ("price_per_mwh",),
            "Electrolyser, wind and reserve": (
                "electrolyser_load_mw",
                "wind_used_mw",
                "reserve_mw",
            ),
            "Tank": ("tank_kg",),
            "Demand": ("delivered_kg", "unmet_kg"),
        }
    )
    constraints = MappingProxyType({"hydrogen_unmet_kg <= 0": "It does not meet the demand."})
    energy_sources = ("grid_import_mwh", "wind_energy_mwh")
    energy_uses = ("electrolyser_energy_mwh", "compression_energy_mwh", "dispenser_energy_mwh")

    sizes: tuple[str, ...] = SIZES
    limits: Mapping[str, str] = MappingProxyType({})
    other_limits = (
        "It always meets the demand; limit sizes by their ranges, and CO2 with co2_cap_kg_per_kg."
    )
    plans: Mapping[str, Mapping[str, Value]] = MappingProxyType(
        {name: {"dispatch": name} for name in ("rule", "cheapest", "cleanest")}
    )
    rule_settings: Mapping[str, Sequence[float]] = MappingProxyType(
        {
            "rule_must_run_share": [twentieths / 20 for twentieths in range(21)],
            "rule_price_when_low": [halves / 2 for halves in range(-1, 9)],
            "rule_price_when_full": [halves / 2 for halves in range(-6, 4)],
            "rule_memory_hours": [12, 48, 168],
        }
    )

    trade, money = staticmethod(trade), staticmethod(money)

    def rules(self, inputs: Inputs, v: Values, /) -> Iterator[Rule]:
        yield from super().rules(inputs, v)
        check_plan_count(self.parameters, v)

    def prepare(self, inputs: Inputs, v: Values, /) -> Site[Now]:
        # Only the present price and those before it: the rule may not see ahead.
        price_per_mwh = grid.spot_per_mwh(inputs, v)
        recent = pd.Series(price_per_mwh).ewm(com=v.rule_memory_hours / inputs.step_hours)
        now = Now(
            hours=inputs.step_hours,
            price_per_mwh=price_per_mwh,
            recent_mean=recent.mean().to_numpy(),
            recent_spread=recent.std(bias=True).to_numpy(),
            demand=_DEMAND.by_step(inputs, v),
            wind=wind.yield_by_step(inputs, v),
            co2=inputs.get("carbon_intensity", 1.0),
            reserve_price=inputs.get("reserve_price", 1.0),
        )
        return Site.of(inputs, now)

    def effort(self, values: Values, /) -> tuple[float, int]:
        return super().effort(values) if values.dispatch == "rule" else (PLAN_SECONDS_PER_STEP, 1)

    def run(self, site: Site[Now], values: Values) -> Columns:
        if values.dispatch == "rule":
            d = design(site.inputs, values)
            *_, sums = store.settle(KERNEL, d, stocks(d), site.series, (), values)
            return totals(site, values, sums)
        rows = [_planned_totals(self, site, values.take(row)) for row in range(values.count)]
        columns = {name: np.array([row[name] for row in rows]) for name in rows[0]}
        return {**columns, "problem": columns["problem"].astype(object)}

    def trace(self, site: Site[Now], values: Values) -> Columns:
        d, now, hours = design(site.inputs, values), site.now, site.inputs.step_hours
        if values.dispatch == "rule":
            (stock_kg, _), flows = store.trace(KERNEL, d, stocks(d), site.series, (), values)
        else:
            plan = foresight.plan(self, site, values)
            stock_kg, flows = plan.stock_kg, plan.flows
        demand_kg, available_mw = now.demand * d.demand_kg_per_unit, now.wind * d.wind_mw_per_unit
        paid_mwh = available_mw * hours if values.wind_pricing == "available" else flows.wind_mwh
        wind_cost = paid_mwh * values.wind_price_per_mwh
        return {
            "price_per_mwh": now.price_per_mwh + d.fee_per_mwh,
            "co2_kg_per_mwh": now.co2 * d.co2_per_unit,
            "electrolyser_load_mw": flows.electrolyser_mwh / hours,
            "grid_import_mw": flows.import_mwh / hours,
            "reserve_mw": flows.reserve_mw_h / hours,
            "wind_used_mw": flows.wind_mwh / hours,
            "wind_curtailed_mw": np.maximum(available_mw - flows.wind_mwh / hours, 0),
            "produced_kg": flows.produced_kg,
            "demand_kg": demand_kg,
            "delivered_kg": demand_kg - flows.unmet_kg,
            "unmet_kg": flows.unmet_kg,
            "tank_kg": d.floor_kg + stock_kg,
            "co2_kg": flows.co2_kg,
            "revenue": (demand_kg - flows.unmet_kg) * values.hydrogen_price_per_kg,
            "electricity_cost": flows.grid_cost + wind_cost - flows.reserve_revenue,
        }

    def planned(self, values: Values, objective: str, limits: Limits) -> dict[str, Value]:
        """See `Planner`."""
        return {"dispatch": "cheapest"} if values.dispatch == "rule" else {}

    def relax(self, site: Site[Now], values: Values, ranges: Ranges, objective: str) -> Relaxed:
        """See `Planner`."""
        return foresight.relax(self, site, values, ranges, objective)

    def enlarged(self, site: Site[Now], values: Values) -> Iterator[dict[str, float]]:
        """See `Planner`."""
        return foresight.enlarged(site, values)

    def bounds(
        self, site: Site[Now], values: Values, ranges: Ranges, limits: Limits, effort: Effort
    ) -> dict[str, Relaxed]:
        """See `Bounded`. Steps are never merged, because the prices within a day are the point."""
        changes: dict[str, Value] = {"co2_weight_per_t": 0.0, "dispatch": "cheapest"}
        changes["solver_time_limit_s"] = effort.time_limit_s
        if values.wind_pricing == "priority":
            changes["wind_pricing"] = "used"
        if values.dispatch == "rule":
            if self.run(site, values)["hydrogen_unmet_kg"].any():
                raise H2optError(
                    "The bound is for stations that meet their demand, and this one does not. "
                    "Raise rule_must_run_share or the sizes."
                )
            changes.update(final_tank="free", co2_cap_kg_per_kg=NO_CAP)
        return {"income": self.relax(site, values.replace(1, **changes), ranges, "income")}

    def relaxations(self, values: Values) -> Iterator[str]:
        """See `Bounded`."""
        yield from ["the electrolyser may be partly switched on"] * bool(values.min_load > 0)


def _planned_totals(plant: StationPlant, site: Site[Now], v: Values) -> Columns:
    try:
        return {**foresight.plan(plant, site, v).totals, "problem": ""}
    except H2optError as error:
        return {**idle_totals(site, v), "problem": str(error)}


PLANT = StationPlant()
