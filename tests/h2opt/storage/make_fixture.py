"""Writes the store that every later release must open: python -m tests.h2opt.storage.make_fixture

Run it once for each new store format, and never for one that has been released.
"""

import json
from pathlib import Path

import h2opt
from h2opt.storage.store import STORE_FORMAT, write_store

if __name__ == "__main__":
    study = h2opt.load("river").set(start="2019-06-01", end="2019-06-08", step_minutes=60)
    result = study.optimise("pso", population=8, max_evaluations=24, constraints="pv_mw <= 5")
    file = Path(__file__).with_name(f"format-{STORE_FORMAT}.sqlite")
    file.unlink(missing_ok=True)
    write_store(result, file)
    told = {"best": result.best.dropna().to_dict(), "notes": result.notes}
    file.with_suffix(".json").write_text(json.dumps(told, indent=1) + "\n", "utf-8")
