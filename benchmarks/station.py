"""Sizing the station for a year costs little more than its linear relaxation, and is near it.

Run `python -m benchmarks.station`.
"""

from collections.abc import Iterator

import h2opt
from benchmarks.timing import Measure, fastest, main

CASES = {
    "on the grid": {"preset": "published-sizing"},
    "with wind and reserve": {"wind_mw": 2, "wind_price_per_mwh": 30, "reserve_share": 0.1},
}


def measures() -> Iterator[Measure]:
    """Each case's time and cost, over those of its relaxation."""
    for case, changes in CASES.items():
        yield from _against_relaxation(
            case, h2opt.load("station").set(dispatch="cheapest", **changes)
        )


def _against_relaxation(case: str, study: h2opt.Study) -> Iterator[Measure]:
    model, costs = study.model, {}
    ranges = {name: (model.fixed[name], model.fixed[name]) for name in model.plant.sizes}
    ranges |= {name: (v.min, v.max) for name, v in study.variables.items() if name in ranges}

    def relax() -> None:
        site = model.site(model.fixed)
        costs["relaxed"] = model.plant.relax(site, model.fixed, ranges, "lcoh_per_kg").limit

    def size() -> None:
        # A fresh copy, which remembers no plan.
        costs["sized"] = study.set().optimise("lp", progress=False).best["lcoh_per_kg"]

    relaxing_s, sizing_s = fastest(relax, size, rounds=2)
    name = f"Station sizing {case} over its relaxation"
    detail = f"{sizing_s:.1f} s against {relaxing_s:.1f} s"
    yield Measure(f"{name}: time", sizing_s / relaxing_s, "x", detail, at_most=2)
    excess = 100 * (costs["sized"] / costs["relaxed"] - 1)
    detail = f"{costs['sized']:.4f} against {costs['relaxed']:.4f} per kg"
    yield Measure(f"{name}: LCOH", excess, "%", detail, at_most=0.5)


if __name__ == "__main__":
    main(measures())
