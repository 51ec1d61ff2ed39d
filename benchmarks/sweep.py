"""A sweep over prices re-runs no physics.

Run `python benchmarks/sweep.py`. It finds the best of the 2,688 designs on the river's grid at each
of 100 hydrogen prices, and fails if that costs five times the grid alone. Each run starts from a
study that has simulated nothing; only the compiled code is warm.
"""

import sys
import time
from collections.abc import Callable

import numpy as np

import h2opt

MOST_GRIDS = 5
REPEATS = 3
PRICES = np.linspace(2, 12, 100)


def fresh_study() -> h2opt.Study:
    study = h2opt.load("river")
    return study.set(demand_kg_per_day={"min": 80, "max": 640, "step": 80})


def seconds(work: Callable[[h2opt.Study], object]) -> float:
    study = fresh_study()
    began = time.perf_counter()
    work(study)
    return time.perf_counter() - began


def main() -> int:
    assert len(fresh_study().explore().evaluations) == 2688
    passed = True
    for n_jobs, cores in ((1, "one core"), (2, "two cores")):
        options = {"method": "grid", "n_jobs": n_jobs, "progress": False}

        def grid(study: h2opt.Study, options: dict = options) -> object:
            return study.optimise(**options).best

        def sweep(study: h2opt.Study, options: dict = options) -> object:
            return study.sweep(hydrogen_price_per_kg=PRICES, reoptimise=True, **options)

        alone, swept = np.min([(seconds(grid), seconds(sweep)) for _ in range(REPEATS)], axis=0)
        print(f"{cores}: grid {alone:.2f} s, 100 prices {swept:.2f} s, {swept / alone:.1f} times")
        passed &= bool(swept < MOST_GRIDS * alone)
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
