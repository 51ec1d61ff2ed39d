"""The back-up plant: its components, and its totals and trace."""

import math
from collections.abc import Iterator
from types import MappingProxyType

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from h2opt.simulator.arithmetic import ratio
from h2opt.simulator.compiled import (
    Array,
)
from h2opt.simulator.components import (
    compressor,
    demand,
    electrolyser,
    gas_turbine,
    grid,
    store,
    wind,
)
from h2opt.simulator.components.transport.pipelines import LIMITS, Pipelines
from h2opt.simulator.exergy import Balance
from h2opt.simulator.finance.accounts import sold_kg
from h2opt.simulator.parameters import Values
from h2opt.simulator.plant import Columns, Inputs
from h2opt.simulator.plants.assembly import HYDROGEN_AND_MONEY, Assembly, Site
from h2opt.simulator.plants.backup.checks import NEEDS, Service
from h2opt.simulator.plants.backup.exergy import balances
from h2opt.simulator.plants.backup.money import trade
from h2opt.simulator.plants.backup.parameters import COOLED, DEFAULTS, PRESETS
from h2opt.simulator.plants.backup.step import KERNEL, Now, design, stocks, wind_rating_mw
from h2opt.simulator.plants.backup.totals import (
    ENERGY_SOURCES,
    ENERGY_USES,
    energy,
    extremes,
    heat_removed,
    masses,
)
from h2opt.simulator.synthetic import backup as dutch

_DEMAND = demand.Demand()
_EXPLOSIVE = (
    "The oxygen holds over 4 % of hydrogen, and could explode. Raise min_current_a_per_cm2 or "
    "lower cathode_bar."
)


def _held_price(price: Array, steps: int) -> Array:
    """For each step, the highest price that holds through some run of `steps` that includes it."""
    padded = np.pad(price, steps - 1, constant_values=-np.inf)
    lowest = sliding_window_view(padded, steps).min(axis=1)
    return np.asarray(sliding_window_view(lowest, steps).max(axis=1))


class BackupPlant(Assembly[Now]):
    """See docs/backup.md."""

    name = "backup"
    summary = "Wind or grid power to hydrogen, through pipelines and a salt cavern"
    objective = "lcoh"
    seconds_per_step = 6e-8
    components = (
        wind.Wind(wind.BY_ROTOR, wind.OWNED),
        electrolyser.Electrolyser(electrolyser.PEM_STACKS, electrolyser.WEAR, electrolyser.OXYGEN),
        compressor.Compressor(),
        store.Cavern(),
        Pipelines(),
        _DEMAND,
        gas_turbine.GasTurbine(),
        grid.Grid(grid.SPOT, grid.FEE, grid.IMPORTS),
        Service(),
    )
    defaults, presets, needs = DEFAULTS, PRESETS, NEEDS
    holds = MappingProxyType({**electrolyser.NO_RATING, "compressor_sizing": "peak"})
    constraints = MappingProxyType({**LIMITS, "anode_hydrogen_share <= 0.04": _EXPLOSIVE})
    synthetic = MappingProxyType(
        {
            "wind_speed": {"netherlands": dutch.wind_speed},
            "electricity_price": {"netherlands": dutch.electricity_price},
        }
    )
    # fmt: off
    headline = (*Assembly.headline, "hydrogen_produced_kg", "efficiency", "stack_rating_mw",
                "starts", "cavern_lowest_bar", "cavern_highest_bar")
    traced = (*HYDROGEN_AND_MONEY, "wind_direct_mw", "stack_mw", "pump_mw", "compression_mw",
              "units_running", "mean_stack_temperature_c", "cavern_kg", "cavern_gas_c",
              *(f"heat_{name}_mw" for name in COOLED))
    # fmt: on
    panels = MappingProxyType(
        {
            "Supply": ("wind_available_mw", "wind_curtailed_mw", "grid_import_mw"),
            "Electrolyser and gas turbine": ("electrolyser_load_mw", "gas_turbine_output_mw"),
            "Cavern pressure": ("cavern_bar",),
            "Pipeline pressures": ("inbound_start_bar", "outbound_end_bar"),
            "Delivery": ("delivered_kg", "unmet_kg"),
        }
    )
    energy_sources, energy_uses = ENERGY_SOURCES, ENERGY_USES
    trade = staticmethod(trade)

    def input_notes(self, inputs: Inputs, values: Values, /) -> Iterator[str]:
        yield from super().input_notes(inputs, values)
        costs = (each for each in self.parameters.values() if each.topic == "Costs")
        if any(values[each.name] == each.default for each in costs if "money" in each.unit):
            yield (
                "Default costs are assumptions from public sources of different years, not "
                "quotations. The manual's page on the back-up plant gives their origins."
            )

    def prepare(self, inputs: Inputs, values: Values) -> Site[Now]:
        price = inputs.get("electricity_price", np.zeros(len(inputs)))
        price = price * values.electricity_price_factor
        run_steps = max(math.ceil(values.min_run_hours / inputs.step_hours - 1e-9), 1)
        now = Now(
            hours=inputs.step_hours,
            wind=wind.yield_by_step(inputs, values),
            demand=_DEMAND.by_step(inputs, values),
            load=np.maximum(inputs.get("load", 1.0), 0),
            price=price,
            held_price=_held_price(price, run_steps),
        )
        return Site.of(inputs, now)

    def run(self, site: Site[Now], values: Values) -> Columns:
        d, step_hours = design(site.inputs, values), site.inputs.step_hours
        _, last, flows = store.settle(KERNEL, d, stocks(d), site.series, (), values)
        totals = {
            "hours": site.inputs.hours,
            **masses(flows),
            **energy(flows, site.sums.wind * step_hours * d.wind_mw, step_hours, values),
            **heat_removed(flows, step_hours, values),
            **extremes(d, last, values),
            "wind_rating_mw": wind_rating_mw(values),
            "stack_rating_mw": d.stacks.warm.most_w * d.stacks.area_cm2 / 1e6,
            "gas_turbine_rating_mw": d.turbine.rated_mw,
            "first_fill_kg": d.cavern.initial_kg,
            "operating_hours": flows.running * step_hours,
            "stack_hours": flows.stacks_running * step_hours,
            "starts": flows.starts,
            "stack_starts": flows.stack_starts,
        }
        if "electricity_price" in site.inputs:
            for name in ("import_value", "direct_value", "gas_turbine_value"):
                totals[name] = getattr(flows, name) * step_hours
        return totals

    def trace(self, site: Site[Now], values: Values) -> Columns:
        d, step_hours = design(site.inputs, values), site.inputs.step_hours
        state, flows = store.trace(KERNEL, d, stocks(d), site.series, (), values)
        wind_mw = site.now.wind * d.wind_mw
        by_step = energy(flows, wind_mw * step_hours, step_hours, values)
        by_step.update(heat_removed(flows, step_hours, values))
        mw = {name: column / step_hours for name, column in by_step.items()}

        price = grid.spot_per_mwh(site.inputs, values)
        if values.service == "feedstock":
            revenue = flows.delivered_kg * values.hydrogen_price_per_kg
        else:
            made_kg, burnt_kg = flows.produced_kg.sum(), flows.delivered_kg.sum()
            counted = ratio(sold_kg(made_kg, burnt_kg, values), burnt_kg, 1.0)
            revenue = (flows.direct_mw + counted * flows.gas_turbine_mw) * step_hours * price
        share_on, running_c, idle_c = state.warmth
        return {
            "wind_available_mw": wind_mw,
            "wind_direct_mw": flows.direct_mw,
            "wind_curtailed_mw": mw["wind_curtailed_mwh"],
            "grid_import_mw": mw["grid_import_mwh"],
            "electrolyser_load_mw": mw["electrolyser_energy_mwh"],
            "stack_mw": mw["stack_energy_mwh"],
            "pump_mw": flows.pumps_mw,
            "compression_mw": mw["compression_energy_mwh"],
            "gas_turbine_output_mw": flows.gas_turbine_mw,
            "units_running": np.round(share_on * d.stacks.units),
            "mean_stack_temperature_c": idle_c + share_on * (running_c - idle_c),
            "produced_kg": flows.produced_kg,
            "demand_kg": flows.delivered_kg + flows.unmet_kg,
            "delivered_kg": flows.delivered_kg,
            "unmet_kg": flows.unmet_kg,
            "cavern_kg": state.cavern_kg,
            "cavern_bar": state.cavern_bar,
            "cavern_gas_c": values.cavern_temperature_c + state.cavern_k,
            **{f"heat_{name}_mw": mw[f"heat_{name}_mwh"] for name in COOLED},
            "inbound_start_bar": flows.inbound_bar,
            "outbound_end_bar": flows.outbound_bar,
            "revenue": revenue,
            "electricity_cost": by_step["grid_import_mwh"] * (price + values.grid_fee_per_mwh),
        }

    def exergy(self, site: Site[Now], values: Values) -> dict[str, Balance]:
        """See `HasExergy`."""
        d = design(site.inputs, values)
        state, flows = store.trace(KERNEL, d, stocks(d), site.series, (), values)
        return balances(d, state, flows, site.now.wind * d.wind_mw, site.inputs.step_hours, values)


PLANT = BackupPlant()
