"""What the hybrid plant's step reads: a design's constants, and the inputs of a step."""

from typing import NamedTuple

import numpy as np

from h2opt.simulator.arithmetic import ratio
from h2opt.simulator.compiled import Array, Real
from h2opt.simulator.components import battery, compressor, demand, existing, grid, pv, store, wind
from h2opt.simulator.components.electrolyser import data_sheet
from h2opt.simulator.parameters import Values
from h2opt.simulator.plant import Inputs
from h2opt.simulator.plants.hybrid import matching, rule

DEMAND = demand.Demand(demand.WINDOW, demand.UNMET, demand.PRICE)


class Design(NamedTuple):
    """Gas is compressed at `direct_kwh_per_kg` for the customer, or `stored_` for the store."""

    fleet: data_sheet.Fleet
    bids: rule.Bids
    battery: battery.Cells
    tank: store.Store
    booster: compressor.Booster
    offtake: demand.Offtake
    swing_kg_per_h: Real
    import_mw: Real
    export_mw: Real
    existing_export_mw: Real
    fee_per_mwh: Real
    wind_mw_per_yield: Real
    pv_mw_per_sun: Real
    price_per_unit: Real
    direct_kwh_per_kg: Real
    stored_kwh_per_kg: Real
    stack_share: Real
    """Of the plant's power at rated load, the part that is not compression."""
    rated_mwh_per_kg: Real
    worst_mwh_per_kg: Real
    """With compression, at the least efficient load."""
    least_mw: Real
    """With compression, the power that is sure to keep one unit running."""


class Now(NamedTuple):
    """`hydrogen_price` and `co2` are 1 where a parameter gives them."""

    hours: Real
    wind: Real
    sun: Real
    existing_mw: Real
    spill_mw: Real
    demand: Real
    hydrogen_price: Real
    co2: Real
    service_phase: Real
    prices: rule.Prices
    calendar: matching.Calendar


def by_step(inputs: Inputs, v: Values) -> Now:
    """The inputs of every step."""
    spot = np.broadcast_to(grid.spot_per_mwh(inputs, v), len(inputs))
    existing_mw, spill_mw = existing.output_mw(inputs, v, spot)
    return Now(
        hours=inputs.step_hours,
        wind=wind.yield_by_step(inputs, v),
        sun=pv.sun(inputs),
        existing_mw=existing_mw,
        spill_mw=spill_mw,
        demand=DEMAND.by_step(inputs, v),
        hydrogen_price=inputs.get("hydrogen_price", 1.0),
        co2=next((inputs[name] for name in grid.CO2_SERIES if name in inputs), 1.0),
        service_phase=data_sheet.service_phase(inputs),
        prices=rule.prices(spot, inputs.step_hours),
        calendar=matching.calendar(inputs, spot if grid.has_price(inputs, v) else None, v),
    )


def design(inputs: Inputs, v: Values, lines: Array) -> Design:
    """The constants of each design."""
    fleet, tank = data_sheet.fleet(v, lines), store.of_vessel(v)
    direct, stored = (compressor.staged_kwh_per_kg(v, b) for b in (v.delivery_bar, v.tank_max_bar))
    rated_mwh_per_kg = ratio(fleet.whole.rated_mw, fleet.rated_kg_per_h, 1.0)
    plant_mwh_per_kg, most_kwh_per_kg = rated_mwh_per_kg + direct / 1000, np.maximum(direct, stored)
    least_kg_per_h = fleet.whole.min_mw / fleet.best_mwh_per_kg
    station_mw = existing.export_mw(inputs, v)
    price_per_unit = 1.0 if "hydrogen_price" in inputs else v.hydrogen_price_per_kg
    return Design(
        fleet=fleet,
        bids=rule.bids(v, tank.full_kg - tank.empty_kg, 1 / plant_mwh_per_kg),
        battery=battery.cells(v),
        tank=tank,
        booster=compressor.booster(v),
        offtake=demand.offtake(inputs, v),
        swing_kg_per_h=store.swing_kg_per_h(tank, v),
        import_mw=v.grid_import_mw,
        export_mw=np.maximum(v.grid_export_mw, station_mw),
        existing_export_mw=station_mw,
        fee_per_mwh=v.grid_fee_per_mwh,
        wind_mw_per_yield=wind.mw_per_yield(inputs, v),
        pv_mw_per_sun=pv.mw_per_sun(inputs, v),
        price_per_unit=price_per_unit * v.hydrogen_price_factor,
        direct_kwh_per_kg=direct,
        stored_kwh_per_kg=stored,
        stack_share=rated_mwh_per_kg / plant_mwh_per_kg,
        rated_mwh_per_kg=rated_mwh_per_kg,
        worst_mwh_per_kg=fleet.worst_mwh_per_kg + most_kwh_per_kg / 1000,
        least_mw=fleet.whole.min_mw + least_kg_per_h * most_kwh_per_kg / 1000,
    )


def stocks(d: Design) -> tuple[store.Stock, ...]:
    """The two stores, which start as they end."""
    cells = store.Stock("battery.initial_mwh", "battery_mwh", "charge_mw", 0.0, d.battery.full_mwh)
    return store.in_tank(d.tank), cells
