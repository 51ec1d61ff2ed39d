"""PyPSA sizing the linear hybrid plant, or running it at `fixed` sizes, in its own environment.

A kg not delivered costs `unmet_per_kg`, which steers the plan and is no part of LCOH.
With `weights`, the series hold so many years. Each has that share of the life's present value, its
own cyclic stores and its own limit on what goes unmet.
"""

import json
import sys
import time
from importlib.metadata import version
from pathlib import Path

import numpy as np
import pandas as pd
import pypsa

scratch = Path(sys.argv[1])
data = json.loads((scratch / "question.json").read_text())
wind, sun, price = (np.array(each) for each in data["series"])
kg_per_h = np.broadcast_to(data["demand_kg_per_h"], len(sun))
grid_mw, hours, unmet_per_kg = data["grid_mw"], data["battery_hours"], data.get("unmet_per_kg", 0)
weights = np.array(data.get("weights", [1.0]))
year_of, has_years = np.arange(len(sun)) * len(weights) // len(sun), len(weights) > 1


def size(name: str, nominal: str = "p_nom", scale: float = 1) -> dict[str, float]:
    most, yearly_cost = data["sizes"][name]
    return {
        f"{nominal}_extendable": True,
        f"{nominal}_min": most / scale * data.get("fixed", False),
        f"{nominal}_max": most / scale,
        "capital_cost": yearly_cost * scale,
    }


began, began_cpu = time.perf_counter(), time.process_time()
network = pypsa.Network()
steps = pd.RangeIndex(len(sun))
network.set_snapshots(pd.MultiIndex.from_arrays([year_of, steps]) if has_years else steps)
if has_years:
    network.investment_periods = range(len(weights))
    network.investment_period_weightings["objective"] = weights
network.add("Bus", ["power", "hydrogen"])
network.add("Generator", "wind", bus="power", p_max_pu=wind, **size("wind_mw"))
network.add("Generator", "pv", bus="power", p_max_pu=sun, **size("pv_mw"))
if grid_mw:
    bought = price + data["fee_per_mwh"]
    network.add("Generator", "import", bus="power", p_nom=grid_mw, marginal_cost=bought)
    sales = {"p_min_pu": -1.0 * (price > 0), "p_max_pu": 0, "marginal_cost": price}
    network.add("Generator", "export", bus="power", p_nom=grid_mw, **sales)
one_way = data["round_trip"] ** 0.5
network.add(
    "StorageUnit",
    "battery",
    bus="power",
    max_hours=hours,
    efficiency_store=one_way,
    efficiency_dispatch=one_way,
    cyclic_state_of_charge=True,
    cyclic_state_of_charge_per_period=has_years,
    **size("battery_mwh", scale=hours),
)
makes = {"efficiency": 1000 / data["kwh_per_kg"], **size("electrolyser_mw")}
network.add("Link", "electrolyser", bus0="power", bus1="hydrogen", **makes)
cyclic = {"e_cyclic": True, "e_cyclic_per_period": has_years}
network.add("Store", "tank", bus="hydrogen", **cyclic, **size("tank_capacity_kg", "e_nom"))
network.add("Load", "demand", bus="hydrogen", p_set=kg_per_h)
for year in range(len(weights)):
    network.add(
        "Generator",
        f"unmet {year}",
        bus="hydrogen",
        p_nom=kg_per_h.max(),
        p_max_pu=1.0 * (year_of == year),
        e_sum_max=(1 - data["demand_met"]) * kg_per_h[year_of == year].sum(),
        marginal_cost=unmet_per_kg,
    )
status, _ = network.optimize(
    solver_name="highs", multi_investment_periods=has_years, log_to_console=False
)
assert status == "ok"

given = network.generators_t.p.mul(weights[year_of], axis=0).sum()
unmet_kg = given.filter(like="unmet").sum()
delivered_kg = kg_per_h @ weights[year_of] - unmet_kg
answer = {
    "seconds": time.perf_counter() - began,
    "cpu_seconds": time.process_time() - began_cpu,
    "version": version("pypsa"),
    "lcoh_per_kg": (network.objective - unmet_per_kg * unmet_kg) / delivered_kg,
    "hydrogen_delivered_kg": delivered_kg,
    "grid_import_mwh": given.get("import", 0),
    "grid_export_mwh": -given.get("export", 0),
}
(scratch / "answer.json").write_text(json.dumps(answer))
