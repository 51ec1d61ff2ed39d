"""The hybrid plant's default sizing beside PyPSA's on the same linear problem, and its memory.

Both sides run at their defaults, on all cores, and wall time counts. CPU time stands beside it.
"""

import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import h2opt
from benchmarks import hybrid_seeds
from benchmarks.memory import MOST_MB, peak_mb
from benchmarks.peers import ask_peer
from benchmarks.timing import Measure, main

TIMES_FASTER, ROUNDS = 50, 3
TWENTY_YEARS = {"start": "2005-01-01", "end": "2025-01-01"}
COST_NAMES = {
    "wind_mw": ("wind", "mw"),
    "pv_mw": ("pv", "mw"),
    "electrolyser_mw": ("electrolyser", "mw"),
    "battery_mwh": ("battery", "mwh"),
    "tank_capacity_kg": ("tank", "kg"),
}


def question(study: h2opt.Study) -> dict[str, Any]:
    """The study's series, ranges and yearly costs, for the peer."""
    p, now = study.parameters, study.model.site(study.model.fixed).now
    annuity = p["discount_rate"] / (1 - (1 + p["discount_rate"]) ** -p["lifetime_years"])
    return {
        "series": [now.wind, now.sun, now.prices.spot],
        "sizes": {
            name: (study.variables[name].max, yearly_share * p[f"{part}_capex_per_{unit}"])
            for name, (part, unit) in COST_NAMES.items()
            for yearly_share in [annuity + p[f"{part}_opex_share"]]
        },
        "demand_kg_per_h": p["demand_kg_per_day"] / 24,
        "demand_met": 0.99,
        "grid_mw": p["grid_import_mw"],
        "fee_per_mwh": p["grid_fee_per_mwh"],
        "battery_hours": p["battery_hours"],
        "round_trip": p["battery_round_trip"],
        "kwh_per_kg": p["electrolyser_kwh_per_kg"],
    }


def timed(search: Callable[[], h2opt.Result]) -> tuple[float, float, float]:
    """A search's seconds by the wall and by the CPU, and its LCOH."""
    began, began_cpu = time.perf_counter(), time.process_time()
    result = search()
    assert result.feasible
    seconds = time.perf_counter() - began, time.process_time() - began_cpu
    return *seconds, float(result.best["lcoh_per_kg"])


def _against_pypsa() -> Iterator[Measure]:
    year, inputs, costs = next(hybrid_seeds.cases())
    for words, (grid_mw, _) in hybrid_seeds.GRIDS.items():
        study = hybrid_seeds.study(inputs, costs, grid_mw)
        theirs = ask_peer("pypsa", "peer_pypsa_hybrid.py", question(study))
        study.simulate()  # So that no time includes compiling.
        searches = (partial(study.optimise, seed=seed) for seed in range(ROUNDS))
        by_rule = sorted(map(timed, searches))[ROUNDS // 2]
        by_plan = timed(partial(study.optimise, "lp"))
        assert abs(by_plan[-1] / theirs["lcoh_per_kg"] - 1) < 1e-4, "The two programs disagree."
        for name, (seconds, cpu_seconds, lcoh), least in (
            ("default sizing", by_rule, TIMES_FASTER),
            ("`lp`", by_plan, None),
        ):
            yield Measure(
                f"{year}, {words}: {name} over PyPSA {theirs['version']}'s",
                theirs["seconds"] / seconds,
                "x",
                f"{seconds:.1f} against {theirs['seconds']:.0f} s (CPU {cpu_seconds:.1f} against "
                f"{theirs['cpu_seconds']:.0f}); LCOH {lcoh:.4f} against "
                f"{theirs['lcoh_per_kg']:.4f}",
                at_least=least,
            )


def twenty_years_mb(changes: dict[str, Any]) -> float:
    """The peak of a short search of the bundled study, with its report."""
    study = h2opt.load("hybrid")
    inputs = {name: {"synthetic": "north", "repeat_year": True} for name in study.inputs}
    with tempfile.TemporaryDirectory() as folder:
        study = study.set(inputs=inputs, **TWENTY_YEARS, **changes)
        study.optimise(max_evaluations=500, out=Path(folder))
    return peak_mb()


def memory() -> Iterator[Measure]:
    """The peak for twenty years, each case in a process of its own."""
    h2opt.load("hybrid").simulate()  # So that no measured process has to compile.
    for words, changes in {
        "as scenarios": {"scenarios": {"years": True}},
        "as one span": {},
        "as one span in 15-minute steps": {"step_minutes": 15},
    }.items():
        with ProcessPoolExecutor(1, get_context("spawn")) as process:
            most_mb = process.submit(twenty_years_mb, changes).result()
        name = f"Peak memory, twenty years {words}, searched and saved"
        yield Measure(name, most_mb, "MB", at_most=MOST_MB)


def measures() -> Iterator[Measure]:
    """The time of PyPSA over ours, and the memory of twenty weather years."""
    yield from _against_pypsa()
    yield from memory()


if __name__ == "__main__":
    main(measures())
