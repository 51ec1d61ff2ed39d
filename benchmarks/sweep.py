"""A sweep over prices re-runs no physics. Each run starts with nothing simulated."""

from collections.abc import Iterator
from functools import partial

import numpy as np

import h2opt
from benchmarks.timing import Measure, fastest, main

PRICES = np.linspace(2, 12, 100)


def measures() -> Iterator[Measure]:
    """The best of the river's 2,688 designs at each of 100 prices, against the grid alone."""
    study = h2opt.load("river")
    study = study.set(variables=study.what_if)

    def grid(n_jobs: int) -> object:
        return study.set().explore(n_jobs=n_jobs, progress=False).best

    def sweep(n_jobs: int) -> object:
        options = {"method": "grid", "n_jobs": n_jobs, "progress": False}
        return study.set().sweep(hydrogen_price_per_kg=PRICES, reoptimise=True, **options)

    for n_jobs, cores in ((1, "one core"), (2, "two cores")):
        alone, swept = fastest(partial(grid, n_jobs), partial(sweep, n_jobs), rounds=3)
        name = f"100 prices on the 2,688-design grid over the grid alone, {cores}"
        yield Measure(name, swept / alone, "x", f"{swept:.2f} against {alone:.2f} s", at_most=5)


if __name__ == "__main__":
    main(measures())
