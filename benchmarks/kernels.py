"""The kernels against the same step compiled for one design at a time, and how they scale."""

import time
from collections.abc import Iterator
from functools import partial
from typing import Any
from unittest import mock

import llvmlite.binding
import numpy as np
import pandas as pd

import h2opt
from benchmarks.release_worker import longest_pass
from benchmarks.timing import Measure, fastest, main
from h2opt.definition.variables import Space
from h2opt.simulator.compiled import Kernel
from h2opt.simulator.compiled.list_kernel import ListKernel
from h2opt.simulator.plants.custom.rule import step
from h2opt.simulator.plants.registry import PLANTS


def random_designs(study: h2opt.Study, count: int) -> pd.DataFrame:
    """Designs spread over a study's variables."""
    space = Space(study.variables)
    return pd.DataFrame(space.columns(space.snap(space.sample(count, np.random.default_rng(0)))))


def vector_unit() -> str:
    """The widest vector instructions that this processor has."""
    features = llvmlite.binding.get_host_cpu_features()
    return "AVX-512" if features.get("avx512f") else "AVX2" if features.get("avx2") else "no AVX2"


def _against_one_by_one(plant: str) -> Measure:
    study = h2opt.load(plant).set(horizon="period")
    with mock.patch.object(step, "kernel", side_effect=step.kernel) as built:
        kernel, *arguments = longest_pass(study, random_designs(study, 256))
    lanes = partial(kernel.totals, *arguments)
    if isinstance(kernel, ListKernel):
        kinds, bid, _ = built.call_args.args
        single = partial(step.kernel(kinds, bid, 1).totals, *arguments)
        sums = lanes(), single()
    else:
        single = partial(kernel.totals_one_by_one, *arguments)
        sums = lanes()[1], single()[1]
    np.testing.assert_allclose(*np.sum(sums, axis=2), rtol=1e-4)

    count, steps = len(arguments[0]), len(arguments[1])
    fast, slow = (1e6 * seconds / count for seconds in fastest(lanes, single))
    return Measure(
        f"`{plant}` kernel over a compiled one-design loop, one core",
        slow / fast,
        "x",
        f"{fast:,.0f} against {slow:,.0f} µs a design of {steps:,} steps",
        at_least={"river": 8 if vector_unit() == "AVX-512" else 4, "hybrid": 5}.get(plant, 3),
    )


def _share_outside_kernel(study: h2opt.Study) -> float:
    """The share of a sizing's wall time in which no thread is inside the kernel."""
    spans, totals = [], Kernel.totals

    def timed(*arguments: Any) -> Any:
        began = time.perf_counter()
        result = totals(*arguments)
        spans.append((began, time.perf_counter()))
        return result

    with mock.patch.object(Kernel, "totals", timed):
        began = time.perf_counter()
        study.optimise("pso", max_evaluations=2200).best  # noqa: B018
        whole = time.perf_counter() - began
    starts, ends = np.array(sorted(spans)).T
    covered = np.maximum.accumulate(ends)
    return float(1 - (covered - np.maximum(starts, np.append(0, covered[:-1]))).sum() / whole)


def measures() -> Iterator[Measure]:
    """Every measurement of the kernels and the engine around them."""
    yield from map(_against_one_by_one, PLANTS)

    study = h2opt.load("river")
    full = study.set(variables=study.what_if)
    one, two = fastest(*(partial(full.explore, n_jobs=n) for n in (1, 2)))
    detail = f"{two:.2f} against {one:.2f} s"
    yield Measure("Two cores over one, 2,688-design grid", one / two, "x", detail, at_least=1.6)

    many = random_designs(study, 2200)
    for cores, words in ((1, "one core"), (2, "two cores")):
        swarm, batch = fastest(
            partial(study.optimise, "pso", max_evaluations=2200, n_jobs=cores),
            partial(study.evaluate, many, n_jobs=cores),
        )
        name = f"A swarm of 100's share of the large-batch rate, {words}"
        detail = f"2,200 designs in {swarm:.2f} against {batch:.2f} s"
        yield Measure(name, 100 * batch / swarm, "%", detail, at_least=70)
    outside = 100 * float(np.median([_share_outside_kernel(study) for _ in range(5)]))
    yield Measure(
        "Time of a PSO sizing outside the kernel", outside, "%", "median of 5", at_most=25
    )

    year = study.set(inputs={"inflow": {"synthetic": "sava", "repeat_year": True}})
    decade, some = year.set(start="2011-01-01", end="2021-01-01"), many[:224]
    base, longer, wider = fastest(
        partial(study.evaluate, some, n_jobs=1),
        partial(decade.evaluate, some, n_jobs=1),
        partial(study.evaluate, random_designs(study, 2240), n_jobs=1),
    )
    for what, seconds in (("steps", longer), ("designs", wider)):
        detail = f"{seconds:.2f} against {base:.3f} s"
        yield Measure(f"Time for ten times the {what}", seconds / base, "x", detail, at_most=11)


if __name__ == "__main__":
    main(measures())
