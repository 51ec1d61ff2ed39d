"""How far the hybrid plant's default search ends from the least LCOH that foresight allows.

The plant is linear, so the linear program's optimum is exact. No rule can end below it.
"""

import time
from collections.abc import Iterator
from typing import Any

import h2opt
from benchmarks.seeds import DATA
from benchmarks.timing import Measure, main
from tests.simulator.plants.hybrid.cases import CHECK_COSTS

SEEDS = 5
# The connection each way, in MW, and the most that a rule may lose, in per cent.
GRIDS = {"off the grid": (0, 0.5), "on the grid": (10, 2)}
SIZES = {
    "wind_mw": (0, 60),
    "pv_mw": (0, 80),
    "electrolyser_mw": (5, 40),
    "battery_mwh": (0, 100),
    "tank_capacity_kg": (0, 100_000),
}
OTHER_COSTS = {
    "wind_capex_per_mw": 1_800_000,
    "pv_capex_per_mw": 550_000,
    "electrolyser_capex_per_mw": 2_000_000,
    "battery_capex_per_mwh": 180_000,
    "tank_capex_per_kg": 800,
    "discount_rate": 0.08,
}
SYNTHETIC = {
    name: {"synthetic": "north"} for name in ("wind_speed", "pv_yield", "electricity_price")
}


def cases() -> Iterator[tuple[str, dict[str, Any], dict[str, float]]]:
    """A name, the inputs and the costs. The check year is left out where its file is missing."""
    if (file := DATA / "hybrid_year.csv").exists():
        names = "wind_yield", "pv_yield", "electricity_price"
        year = {name: {"file": file, "column": name} for name in names}
        yield "The check year", year, CHECK_COSTS
        yield "The check year at other costs", year, CHECK_COSTS | OTHER_COSTS
    yield "The bundled synthetic year", SYNTHETIC, CHECK_COSTS | {"sensor_height_m": 100}


def study(inputs: dict[str, Any], costs: dict[str, float], grid_mw: float) -> h2opt.Study:
    """The least LCOH for a firm 4,800 kg a day in one period, with only the sizes' ranges given."""
    connection = {"grid_import_mw": grid_mw, "grid_export_mw": grid_mw}
    return h2opt.Study(
        "hybrid",
        preset="linear",
        horizon="period",
        inputs=inputs,
        parameters={**costs, **connection, "demand_kg_per_day": 4800},
        variables=SIZES,
        search={"objective": "lcoh", "constraints": ["demand_met >= 0.99"]},
    )


def measures() -> Iterator[Measure]:
    """The worst seed's excess over the bound, for each case."""
    for name, inputs, costs in cases():
        for words, (grid_mw, most) in GRIDS.items():
            plant = study(inputs, costs, grid_mw)
            plant.simulate()  # So that no seed's time includes compiling.
            began = time.perf_counter()
            results = [plant.optimise(seed=seed) for seed in range(SEEDS)]
            seconds = (time.perf_counter() - began) / SEEDS
            assert all(each.feasible for each in results)
            found = [each.best["lcoh_per_kg"] for each in results]
            # Not the LCOH of `lp`, which rounds its sizes up.
            bound = results[0].bound(free_sizes=True)["lcoh_bound_per_kg"]
            assert min(found) >= bound * (1 - 1e-6), "A rule has beaten perfect foresight."
            yield Measure(
                f"{name}, {words}: worst of {SEEDS} seeds above the bound",
                100 * (max(found) / bound - 1),
                "%",
                f"{min(found):.4f} to {max(found):.4f} against {bound:.4f} per kg; "
                f"{seconds:.1f} s a search",
                at_most=most,
            )


if __name__ == "__main__":
    main(measures())
