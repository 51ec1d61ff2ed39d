"""From the flows of a run, by the rule or on a plan, to the station's physical totals."""

import numpy as np

from h2opt.simulator.compiled import blank
from h2opt.simulator.parameters import Values
from h2opt.simulator.plant import Columns
from h2opt.simulator.plants.assembly import Site
from h2opt.simulator.plants.station.step import Flows, Now, design


def totals(site: Site[Now], v: Values, sums: Flows) -> Columns:
    """The physical totals, from flows summed over the period."""
    d, now, inputs = design(site.inputs, v), site.now, site.inputs
    demand_kg = now.demand.sum() * d.demand_kg_per_unit
    delivered_kg = np.maximum(demand_kg - sums.unmet_kg, 0)
    available_mwh = now.wind.sum() * inputs.step_hours * d.wind_mw_per_unit
    paid_mwh = available_mwh if v.wind_pricing == "available" else sums.wind_mwh
    return {
        "hours": inputs.hours,
        "hydrogen_produced_kg": sums.produced_kg,
        "hydrogen_delivered_kg": delivered_kg,
        "hydrogen_demand_kg": demand_kg,
        "hydrogen_unmet_kg": sums.unmet_kg,
        "electrolyser_energy_mwh": sums.electrolyser_mwh,
        "compression_energy_mwh": sums.produced_kg * d.compressor_mwh_per_kg,
        "dispenser_energy_mwh": delivered_kg * d.dispenser_mwh_per_kg,
        "grid_import_mwh": sums.import_mwh,
        "wind_energy_mwh": sums.wind_mwh,
        "wind_available_mwh": available_mwh,
        "wind_curtailed_mwh": np.maximum(available_mwh - sums.wind_mwh, 0),
        "operating_hours": sums.running * inputs.step_hours,
        "starts": sums.starts,
        "mean_reserve_mw": sums.reserve_mw_h / inputs.hours,
        "co2_kg": sums.co2_kg,
        "grid_cost": sums.grid_cost,
        "wind_paid_mwh": paid_mwh,
        "wind_cost": paid_mwh * v.wind_price_per_mwh,
        "reserve_revenue": sums.reserve_revenue,
        "solver_status": 0.0,
        "solver_gap": 0.0,
    }


def idle_totals(site: Site[Now], v: Values) -> Columns:
    """The totals of a plant that draws no power."""
    return totals(site, v, blank(Flows))
