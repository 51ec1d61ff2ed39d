"""Writes the store that every later release must open: python -m tests.h2opt.storage.make_fixture

Run it once for each new store format, and never for one that has been released.
"""

import json
from pathlib import Path

import pandas as pd

import h2opt
from h2opt.storage.store import STORE_FORMAT, write_store

if __name__ == "__main__":
    study = h2opt.load("river").set(start="2019-06-01", end="2019-06-08", step_minutes=60)
    hours = pd.date_range("2030", "2032", freq="h", tz="Europe/Ljubljana", inclusive="left")
    study = study.set(
        first_year=2030,
        inputs={"hydrogen_price": pd.Series(9.0 - (hours.year - 2030), hours)},
        by_year={"demand_kg_per_day": {2030: 200, 2034: 320}},
    )
    constraints = ["pv_mw <= 5", "mean(demand_met) >= 0.5"]
    result = study.optimise("pso", population=8, max_evaluations=24, constraints=constraints)
    file = Path(__file__).with_name(f"format-{STORE_FORMAT}.sqlite")
    file.unlink(missing_ok=True)
    write_store(result, file)
    told = {"best": result.best.dropna().to_dict(), "notes": result.notes}
    file.with_suffix(".json").write_text(json.dumps(told, indent=1) + "\n", "utf-8")
