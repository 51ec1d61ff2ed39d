"""PyPSA sizing contracts via the grid, PV, an electrolyser and a tank, in its own environment.

A kg not delivered costs `unmet_per_kg`, which steers the plan and is no part of LCOH.
"""

import json
import sys
import time
from importlib.metadata import version
from pathlib import Path

import numpy as np
import pandas as pd
import pypsa
import xarray as xr

scratch = Path(sys.argv[1])
data = json.loads((scratch / "question.json").read_text())
sun, price, fee = (np.array(data[name]) for name in ("sun", "price", "fee"))
kg_per_h, unmet_per_kg = data["demand_kg_per_h"], data["unmet_per_kg"]


def size(name: str, nominal: str = "p_nom") -> dict[str, float]:
    most, yearly_cost = data["sizes"][name]
    return {f"{nominal}_extendable": True, f"{nominal}_max": most, "capital_cost": yearly_cost}


def match_by_the_hour(network: pypsa.Network, steps: pd.Index) -> None:
    """A contract brings no power to the site. It costs its price less the spot, and it matches."""
    model = network.model
    used = model["Link-p"].sel(name="electrolyser", drop=True)
    green = model["Generator-p"].sel(name="solar", drop=True).to_linexpr()
    for name, (most_mw, price_per_mwh, output) in data["contracts"].items():
        mw = model.add_variables(0, most_mw, name=name)
        green = green + mw * xr.DataArray(output, [steps])
        model.objective = model.objective.expression + mw * float((price_per_mwh - price) @ output)
    unmatched = model.add_variables(0, coords=[steps], name="unmatched")
    model.add_constraints(used - green - unmatched <= 0)
    model.add_constraints(unmatched.sum() - (1 - data["renewable_share"]) * used.sum() <= 0)


began, began_cpu = time.perf_counter(), time.process_time()
network = pypsa.Network()
network.set_snapshots(pd.RangeIndex(len(sun)))
network.add("Bus", ["power", "hydrogen"])
network.add("Generator", "solar", bus="power", p_max_pu=sun, **size("solar_mw"))
network.add("Generator", "import", bus="power", p_nom=data["import_mw"], marginal_cost=price + fee)
sales = {"p_min_pu": -1.0 * (price > 0), "p_max_pu": 0, "marginal_cost": price}
network.add("Generator", "export", bus="power", p_nom=data["export_mw"], **sales)
makes = {"efficiency": 1000 / data["kwh_per_kg"], **size("electrolyser_mw")}
network.add("Link", "electrolyser", bus0="power", bus1="hydrogen", **makes)
network.add("Store", "tank", bus="hydrogen", e_cyclic=True, **size("tank_capacity_kg", "e_nom"))
network.add("Load", "demand", bus="hydrogen", p_set=kg_per_h)
demand_kg = kg_per_h * len(sun)
shortfall = {"e_sum_max": (1 - data["demand_met"]) * demand_kg, "marginal_cost": unmet_per_kg}
network.add("Generator", "unmet", bus="hydrogen", p_nom=kg_per_h, **shortfall)
status, _ = network.optimize(
    solver_name="highs", extra_functionality=match_by_the_hour, log_to_console=False
)
assert status == "ok"

unmet_kg = network.generators_t.p["unmet"].sum()
answer = {
    "seconds": time.perf_counter() - began,
    "cpu_seconds": time.process_time() - began_cpu,
    "version": version("pypsa"),
    "lcoh_per_kg": (network.objective - unmet_per_kg * unmet_kg) / (demand_kg - unmet_kg),
}
(scratch / "answer.json").write_text(json.dumps(answer))
