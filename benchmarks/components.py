"""What it costs that a plant is a list of components, and a portfolio's search beside PyPSA's.

Times are CPU time on one thread, unless a row says that it is on all cores.
"""

import tempfile
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

from numba.core import event

import h2opt
from benchmarks import release
from benchmarks.hybrid import ROUNDS, TIMES_FASTER, timed
from benchmarks.kernels import random_designs
from benchmarks.peers import ask_peer
from benchmarks.seeds import DATA
from benchmarks.timing import Measure, fastest, main
from tests.simulator.plants.custom import cases

OWN_STEP = "353beea"
"""The last commit in which the hybrid plant had a step of its own."""
MOST_TIMES, DESIGNS, LAYOUTS = 1.3, 32, 20
PORTFOLIO_OPTIMUM = 6.9738
ON_ONE_THREAD = {"n_jobs": 1}
_NORTH = {"synthetic": "north"}


def against_own_step() -> Iterator[Measure]:
    """The bundled `hybrid` study's default search, in today's code and in the older."""
    with tempfile.TemporaryDirectory() as folder:
        if not (old := release.unpacked_release(Path(folder), OWN_STEP)):
            return
        with release.worker(release.ROOT) as today, release.worker(old) as then:
            for words, search in (("one thread", ON_ONE_THREAD), ("all cores", {})):
                job = {"study": "hybrid", "search": search}
                # The first round may compile, so it is one more.
                new, before = release.in_turns(ROUNDS + 1, (today, job), (then, job))
                name = f"`hybrid`'s default search on {words}: time over that with its own step"
                detail = f"{new:.1f} against {before:.1f} s"
                yield Measure(name, new / before, "x", detail, at_most=MOST_TIMES)


def copies(count: int) -> h2opt.Study:
    """A grid and so many sets of six components, which share one plant's sizes among them."""
    components: dict[str, Any] = {
        "grid": {"kind": "grid", "price": _NORTH, "import_mw": 10, "export_mw": 10}
    }
    for at in range(count):
        components |= {
            f"wind{at}": {"kind": "wind", "speed": _NORTH, "mw": (0, 40 / count)},
            f"pv{at}": {"kind": "pv", "yield": _NORTH, "mw": (0, 40 / count)},
            f"unit{at}": {"kind": "electrolyser", "mw": (5 / count, 30 / count)},
            f"battery{at}": {"kind": "battery", "mwh": (0, 40 / count)},
            f"tank{at}": {"kind": "tank", "capacity_kg": (0, 20_000 / count)},
            f"buyer{at}": {"kind": "offtake", "kg_per_day": 4800 / count},
        }
    return h2opt.Study("custom", components=components, horizon="period")


def by_length() -> Iterator[Measure]:
    """Ten times the components, from two sets so that the busbar's own work hides little."""
    for start in ("given", "cyclic"):
        studies = (copies(count).set(store_start=start) for count in (2, 20))
        jobs = (partial(e.evaluate, random_designs(e, DESIGNS), **ON_ONE_THREAD) for e in studies)
        few, many = fastest(*jobs, rounds=ROUNDS, clock=time.process_time)
        name = f"Time for ten times the components, with a {start} start"
        detail = f"{DESIGNS} designs of 121 and 13 components in {many:.2f} against {few:.2f} s"
        yield Measure(name, many / few, "x", detail, at_most=11)


def new_layouts() -> Iterator[Measure]:
    """What numba compiles for lists that it has not met, once it has run the hybrid plant."""
    h2opt.load("hybrid").simulate()
    with event.install_recorder("numba:compile") as recorder:
        for seed in range(LAYOUTS):
            cases.custom(cases.random_list(seed), preset=None).simulate()
    count = sum(each.is_start for _, each in recorder.buffer)
    detail = f"{LAYOUTS} random lists, after `hybrid`"
    yield Measure("Functions compiled for new layouts", count, "", detail, at_most=0)


def _question(study: h2opt.Study) -> dict[str, Any]:
    """The portfolio's series, ranges and yearly costs, for the peer."""
    p, series, ranges = study.parameters, study.inputs, study.variables
    annuity = p["discount_rate"] / (1 - (1 + p["discount_rate"]) ** -p["lifetime_years"])
    sizes = {
        "solar_mw": ("solar", "mw"),
        "electrolyser_mw": ("electrolyser", "mw"),
        "tank_capacity_kg": ("tank", "kg"),
    }
    return {
        "sun": series["solar_yield"],
        "price": series["grid_price"],
        "fee": series["grid_fee"],
        "contracts": {
            name: (ranges[f"{name}_mw"].max, p[f"{name}_price_per_mwh"], series[f"{name}_yield"])
            for name in ("coast", "inland")
        },
        "sizes": {
            name: (ranges[name].max, yearly_share * p[f"{part}_capex_per_{unit}"])
            for name, (part, unit) in sizes.items()
            for yearly_share in [annuity + p[f"{part}_opex_share"]]
        },
        "import_mw": p["grid_import_mw"],
        "export_mw": p["grid_export_mw"],
        "kwh_per_kg": p["electrolyser_kwh_per_kg"],
        "demand_kg_per_h": p["buyer_kg_per_day"] / 24,
        "demand_met": 0.99,
        "renewable_share": 0.9,
        "unmet_per_kg": PORTFOLIO_OPTIMUM,
    }


def against_pypsa() -> Iterator[Measure]:
    """The portfolio on the check year, which is left out where its file is missing."""
    if not (DATA / "hybrid_year.csv").exists():
        return
    study = cases.portfolio(DATA)
    theirs = ask_peer("pypsa", "peer_pypsa_portfolio.py", _question(study))
    assert abs(theirs["lcoh_per_kg"] / PORTFOLIO_OPTIMUM - 1) < 1e-4, f"Another problem: {theirs}"
    study.simulate()  # So that no time includes compiling.
    for words, search, clock, their_seconds, least in (
        ("one thread", ON_ONE_THREAD, 1, theirs["cpu_seconds"], None),
        ("all cores", {}, 0, theirs["seconds"], TIMES_FASTER),
    ):
        runs = [timed(partial(study.optimise, seed=seed, **search)) for seed in range(ROUNDS)]
        seconds, lcoh = sorted((run[clock], run[-1]) for run in runs)[ROUNDS // 2]
        yield Measure(
            f"A portfolio on {words}: default search's speed over PyPSA {theirs['version']}'s",
            their_seconds / seconds,
            "x",
            f"{seconds:.1f} against {their_seconds:.0f} s; "
            f"LCOH {lcoh:.4f} against {theirs['lcoh_per_kg']:.4f}",
            at_least=least,
        )


def measures() -> Iterator[Measure]:
    """Every measurement of a list of components."""
    for part in (against_own_step, by_length, new_layouts, against_pypsa):
        yield from part()


if __name__ == "__main__":
    main(measures())
