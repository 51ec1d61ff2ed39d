"""The river plant's components, and the totals and trace of its operation."""

from types import MappingProxyType

import numpy as np
import pandas as pd

from h2opt.simulator.compiled import (
    Array,
    Kernel,
    Real,
    blank,
    stack,
)
from h2opt.simulator.components import compressor, demand, electrolyser, grid, pv, store
from h2opt.simulator.components.hydro import flood
from h2opt.simulator.components.hydro.dam import HYDRAULIC, Dam
from h2opt.simulator.components.hydro.generators import GENERATORS, by_generator
from h2opt.simulator.components.hydro.hydraulics import efficiency_bends
from h2opt.simulator.parameters import Values
from h2opt.simulator.plant import Columns, Inputs
from h2opt.simulator.plants.assembly import HYDROGEN_AND_MONEY, Assembly, Site
from h2opt.simulator.plants.river.checks import Timetable
from h2opt.simulator.plants.river.money import money, trade
from h2opt.simulator.plants.river.parameters import DEFAULTS, PRESETS
from h2opt.simulator.plants.river.step import (
    FLOOD_KERNEL,
    KERNEL,
    Design,
    Flows,
    Now,
    State,
    design,
)
from h2opt.simulator.plants.river.timetable import derive_timetable_mw
from h2opt.simulator.synthetic import river as sava

DEMAND = demand.Demand(demand.WINDOW, demand.PRICE)


def _kernel(site: Site[Now]) -> Kernel[State, Flows]:
    return FLOOD_KERNEL if site.sums.flood_drawdown_m else KERNEL


def _bare(d: Design, count: int) -> Array:
    """The dam with no electrolyser, PV or reduction, which displaced energy is measured from."""
    return stack(blank(Design)._replace(dam=d.dam, due_share=1.0), count)


def _bare_totals(site: Site[Now], d: Design, count: int) -> Flows:
    rows = _bare(d, count)
    if count > 1:
        return _kernel(site).totals(rows, site.series, site.tables)[1]
    if (key := rows.tobytes()) not in site.kept:
        site.kept[key] = _kernel(site).totals(rows, site.series, site.tables)[1]
    return Flows._make(site.kept[key])


def _stocks(d: Design) -> list[store.Stock]:
    return [store.in_tank(d.tank)._replace(hovers=True)]


def booster_kw(inputs: Inputs, v: Values) -> Real:
    """The booster's rating."""
    return compressor.booster_kw(v, DEMAND.peak_kg_per_h(inputs, v), v.tank_min_bar)


class River(Assembly[Now]):
    """Its electrolyser's rating and price include the compressor."""

    name = "river"
    summary = "Run-of-river hydropower with PV, an electrolyser and a tank"
    step_minutes = 30
    components = (
        electrolyser.Electrolyser(electrolyser.WEAR),
        compressor.Compressor(compressor.MACHINE, compressor.BOOSTER),
        pv.Pv(),
        store.Tank(store.BY_VOLUME),
        DEMAND,
        Dam(flood.FLOOD),
        grid.Grid(grid.SPOT),
        Timetable(),
    )
    defaults, presets = DEFAULTS, PRESETS
    holds = MappingProxyType({"electrolyser_model": "curve", "electrolyser_kwh_per_kg": 1.0})
    stages = MappingProxyType({"electricity_price_factor": "money"})
    required = ("inflow",)
    synthetic = MappingProxyType(
        {"inflow": {"sava": sava.inflow}, "irradiance": {"sava": sava.irradiance}}
    )
    # fmt: off
    headline = (*Assembly.headline, "hydrogen_produced_kg", "electrolyser_energy_mwh", "starts",
                "grid_energy_mwh", "timetable_shortfall_mwh")
    traced = (*HYDROGEN_AND_MONEY, "reservoir_m3", "timetable_mw", "grid_mw", "hydro_mw",
              "pv_curtailed_mw", "booster_mw", "tank_kg")
    # fmt: on
    panels = MappingProxyType(
        {
            "Water": ("inflow_m3_per_s", "turbine_flow_m3_per_s", "spill_m3_per_s"),
            "Reservoir level": ("level_m",),
            "Electrolyser and PV": ("electrolyser_load_mw", "pv_used_mw"),
            "Tank pressure": ("tank_bar",),
            "Unmet demand": ("unmet_kg",),
            "Timetable missed": ("shortfall_mw",),
        }
    )
    breakdowns = MappingProxyType({"generators": GENERATORS})
    energy_sources = ("hydro_energy_mwh", "pv_energy_mwh")
    energy_uses = ("grid_energy_mwh", "electrolyser_energy_mwh", "booster_energy_mwh")
    trade, money = staticmethod(trade), staticmethod(money)

    def site_parameters(self, inputs: Inputs) -> frozenset[str]:
        # A derived timetable is planned for the dam and turbines at hand.
        return super().site_parameters(inputs).union(() if "timetable" in inputs else HYDRAULIC)

    def prepare(self, inputs: Inputs, values: Values) -> Site[Now]:
        given = "timetable" in inputs
        timetable_mw = inputs["timetable"] if given else derive_timetable_mw(inputs, values)
        now = Now(
            hours=inputs.step_hours,
            inflow_m3_per_s=inputs["inflow"],
            flood_drawdown_m=flood.drawdown_m(inputs, values),
            # Meters read slightly below zero at standstill.
            timetable_mw=np.maximum(timetable_mw, 0),
            sun=pv.sun(inputs),
            demand=DEMAND.by_step(inputs, values),
            hydrogen_price_per_kg=inputs.get("hydrogen_price", 0.0),
            electricity_price_per_mwh=inputs.get("electricity_price", 0.0),
            displaced_price_per_mwh=inputs.get("displaced_price", 0.0),
        )
        return Site.of(inputs, now, efficiency_bends(values), electrolyser.unit_lines(values))

    def run(self, site: Site[Now], values: Values) -> Columns:
        inputs, count, step_hours = site.inputs, values.count, site.inputs.step_hours
        d = design(inputs, values)
        *_, own = store.settle(_kernel(site), d, _stocks(d), site.series, site.tables, values)
        alone = _bare_totals(site, d, count if values.varies(*HYDRAULIC) else 1)

        demand_kg = site.sums.demand * d.demand_kg_per_unit
        reduction_mw = site.sums.timetable_mw * values.timetable_reduction
        lost_mwh = np.maximum(reduction_mw + own.shortfall_mw - alone.shortfall_mw, 0) * step_hours
        top_m = values.lowest_level_m + values.reservoir_depth_m
        totals = {
            "hours": inputs.hours,
            "hydrogen_produced_kg": own.produced_kg,
            "hydrogen_delivered_kg": np.maximum(demand_kg - own.unmet_kg, 0),
            "hydrogen_demand_kg": demand_kg,
            "electrolyser_energy_mwh": own.electrolyser_mw * step_hours,
            "compression_energy_mwh": own.compression_kwh / 1000 + own.booster_mw * step_hours,
            "booster_energy_mwh": own.booster_mw * step_hours,
            "booster_kw": booster_kw(inputs, values),
            "operating_hours": own.running * step_hours,
            "starts": own.starts,
            "hydro_energy_mwh": own.hydro_mw * step_hours,
            "pv_energy_mwh": (site.sums.sun * d.pv_mw_per_sun - own.curtailed_mw) * step_hours,
            "pv_curtailed_mwh": own.curtailed_mw * step_hours,
            "grid_energy_mwh": (site.sums.timetable_mw - reduction_mw - own.shortfall_mw)
            * step_hours,
            "timetable_shortfall_mwh": own.shortfall_mw * step_hours,
            "displaced_energy_mwh": lost_mwh,
            "turbine_water_m3": own.turbine_m3,
            "spilled_water_m3": own.spilled_m3,
            "mean_drawdown_m": np.maximum(top_m - own.level_m / len(inputs), 0),
        }
        if "hydrogen_price" in inputs:
            totals["hydrogen_value"] = own.hydrogen_value
        if "electricity_price" in inputs:
            totals["grid_value"] = own.grid_value * step_hours
        if "displaced_price" in inputs:
            lost_value = (alone.grid_displaced_value - own.grid_displaced_value) * step_hours
            totals["displaced_value"] = np.where(lost_mwh > 0, lost_value, 0)
        return totals

    def trace(self, site: Site[Now], values: Values) -> Columns:
        d, now = design(site.inputs, values), site.now
        state, flows = store.trace(_kernel(site), d, _stocks(d), site.series, site.tables, values)
        seconds = 3600 * site.inputs.step_hours
        due_mw, demand_kg = now.timetable_mw * d.due_share, now.demand * d.demand_kg_per_unit
        _, alone = _kernel(site).trace(_bare(d, 1), site.series, site.tables)
        lost_mw = now.timetable_mw - due_mw + flows.shortfall_mw - alone.shortfall_mw
        lost_mwh = lost_mw * site.inputs.step_hours * (lost_mw.sum() > 0)
        price_per_kg = site.inputs.get("hydrogen_price", values.hydrogen_price_per_kg)
        price_per_mwh = site.inputs.get("displaced_price", values.displaced_price_per_mwh)
        return {
            "inflow_m3_per_s": now.inflow_m3_per_s,
            "turbine_flow_m3_per_s": flows.turbine_m3 / seconds,
            "spill_m3_per_s": flows.spilled_m3 / seconds,
            "level_m": flows.level_m,
            "reservoir_m3": state.volume_m3,
            "timetable_mw": due_mw,
            "grid_mw": due_mw - flows.shortfall_mw,
            "shortfall_mw": flows.shortfall_mw,
            "hydro_mw": flows.hydro_mw,
            "pv_used_mw": now.sun * d.pv_mw_per_sun - flows.curtailed_mw,
            "pv_curtailed_mw": flows.curtailed_mw,
            "electrolyser_load_mw": flows.electrolyser_mw,
            "booster_mw": flows.booster_mw,
            "produced_kg": flows.produced_kg,
            "demand_kg": demand_kg,
            "delivered_kg": demand_kg - flows.unmet_kg,
            "unmet_kg": flows.unmet_kg,
            "tank_kg": state.tank_kg,
            "tank_bar": store.bar(d.tank, state.tank_kg) * (values.tank_m3 > 0),
            "revenue": flows.produced_kg * price_per_kg,
            "electricity_cost": lost_mwh * price_per_mwh,
        }

    def tables(self, site: Site[Now], values: Values) -> dict[str, pd.DataFrame]:
        hydro_mw = self.trace(site, values)["hydro_mw"]
        return {"generators": by_generator(hydro_mw, site.inputs.step_hours, values)}
