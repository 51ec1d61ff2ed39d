"""Time PyPSA sizing a linear model of the river plant. Runs in PyPSA's own environment."""

import json
import sys
import time
from importlib.metadata import version
from pathlib import Path

import numpy as np
import pypsa

scratch = Path(sys.argv[1])
data = json.loads((scratch / "question.json").read_text())
inflow_mw, timetable_mw, sun, demand_kg_per_h = (np.array(each) for each in data["series"])

began = time.perf_counter()
network = pypsa.Network()
network.set_snapshots(range(len(sun)))
network.snapshot_weightings = network.snapshot_weightings * data["step_hours"]
network.add("Bus", ["water", "power", "hydrogen"])
network.add("Generator", "river", bus="water", p_nom=1, p_max_pu=inflow_mw)
reservoir_mwh = data["reservoir_mwh"]
network.add("Store", "reservoir", bus="water", e_nom=reservoir_mwh, e_initial=reservoir_mwh / 2)
network.add("Link", "turbines", bus0="water", bus1="power", p_nom=data["turbines_mw"])
network.add("Load", "timetable", bus="power", p_set=timetable_mw)
network.add("Generator", "shortfall", bus="power", p_nom=timetable_mw.max(), marginal_cost=1e4)
network.add("Generator", "pv", bus="power", p_max_pu=sun, **data["pv"])
network.add("Link", "electrolyser", bus0="power", bus1="hydrogen", **data["electrolyser"])
network.add("Store", "tank", bus="hydrogen", **data["tank"])
sales = {"p_min_pu": -demand_kg_per_h, "p_max_pu": 0, "marginal_cost": data["price_per_kg"]}
network.add("Generator", "buses", bus="hydrogen", p_nom=1, **sales)
status, _ = network.optimize(solver_name="highs", log_to_console=False)
assert status == "ok"

answer = {
    "seconds": time.perf_counter() - began,
    "version": version("pypsa"),
    "electrolyser_mw": network.links.p_nom_opt["electrolyser"],
}
(scratch / "answer.json").write_text(json.dumps(answer))
