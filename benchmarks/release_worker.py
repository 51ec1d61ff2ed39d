"""Times the job on each line of its input, in whichever h2opt is on the path.

A job is JSON: a study, changes to it, and either a search's settings or none, for the kernel alone.
This file needs only what the first release has too.
"""

import json
import sys
import time
from collections.abc import Callable
from contextlib import ExitStack
from functools import cache, partial
from typing import Any
from unittest import mock

import numpy as np
import pandas as pd

import h2opt
from h2opt.simulator.compiled import Kernel

try:
    from h2opt.simulator.compiled.list_kernel import ListKernel
except ImportError:  # Older code has one class of kernel.
    ListKernel = Kernel

DESIGNS = 64


def longest_pass(study: Any, designs: Any) -> tuple[Any, ...]:
    """The kernel that evaluates these designs, and then the arguments of its longest call."""
    with ExitStack() as stack:
        spies = [
            stack.enter_context(mock.patch.object(k, "totals", autospec=True, side_effect=k.totals))
            for k in {Kernel, ListKernel}
        ]
        study.evaluate(designs, n_jobs=1)
    calls = (call.args for spy in spies for call in spy.call_args_list)
    return max(calls, key=lambda each: len(each[1]) * len(each[2]))


def kernel_pass(study: Any) -> Callable[[], object]:
    """One pass of a study's kernel over its whole period, for random designs."""
    random = np.random.default_rng(0)
    designs = {k: v.snap(random.uniform(v.min, v.max, DESIGNS)) for k, v in study.variables.items()}
    kernel, rows, series, tables = longest_pass(study, designs)
    return partial(kernel.totals, np.resize(rows, (DESIGNS, rows.shape[1])), series, tables)


@cache
def prepared(line: str) -> tuple[Callable[[], object], Callable[[], float]]:
    """A job and its clock: the wall's for a search on all cores, and otherwise the CPU's."""
    job = json.loads(line)
    study = h2opt.load(job["study"]).set(**job.get("changes", {}))
    if prices := job.get("prices"):
        times = study.simulate().series.index
        study = study.set(inputs={name: pd.Series(x, times) for name, x in prices.items()})
    if "search" in job:
        clock = time.process_time if job["search"].get("n_jobs") == 1 else time.perf_counter
        return lambda: study.optimise(**job["search"]).best, clock
    return kernel_pass(study), time.thread_time


if __name__ == "__main__":
    for run, clock in map(prepared, sys.stdin):
        began = clock()
        run()
        print(clock() - began, flush=True)
