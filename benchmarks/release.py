"""Today's kernels and searches beside the first release's, and with AVX2 alone."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.kernels import vector_unit
from benchmarks.release_worker import DESIGNS
from benchmarks.timing import Measure, main
from h2opt.simulator.plants.registry import PLANTS

RELEASE = "7f547a2"
ROOT = Path(__file__).resolve().parents[1]
# What every x86 laptop of the last ten years has.
AVX2 = {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": "+avx2,+fma,+bmi,+bmi2"}
KERNEL_ROUNDS, SEARCH_ROUNDS = 100, 25
# The release has no booster.
PLAIN = {"delivery_bar": 0}
PRICES = {"hydrogen_price": 8.0, "electricity_price": 60.0, "displaced_price": 40.0}
RIVER_VARIANTS = {
    "no compression": {"changes": {**PLAIN, "compression": "none"}},
    "no compression and a straight part-load curve": {
        "changes": {**PLAIN, "compression": "none", "electrolyser_curve": [[18, 55]]}
    },
    "a booster": {},
    "three price series": {"changes": PLAIN, "prices": PRICES},
}

Timer = Callable[[dict[str, Any]], float]


def unpacked_release(folder: Path, commit: str = RELEASE) -> Path | None:
    """A commit's code, from the git history. None, in a copy that has no history."""
    archive = folder / "release.zip"
    git = ["git", "-C", ROOT, "archive", "-o", archive, commit]
    if not shutil.which("git") or subprocess.run(git, check=False).returncode:
        return None
    shutil.unpack_archive(archive, folder / "release")
    return folder / "release"


@contextmanager
def worker(code: Path, **environment: str) -> Iterator[Timer]:
    """A process that runs this code, as a function from a job to its seconds."""
    with subprocess.Popen(
        [sys.executable, Path(__file__).with_name("release_worker.py")],
        cwd=code,
        env={**os.environ, "PYTHONPATH": str(code), **environment},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    ) as process:

        def seconds(job: dict[str, Any]) -> float:
            print(json.dumps({"study": "river", **job}), file=process.stdin, flush=True)
            return float(process.stdout.readline())

        yield seconds


def in_turns(rounds: int, *jobs: tuple[Timer, dict[str, Any]]) -> list[float]:
    """Each job's least seconds in its own worker."""
    return np.min([[timer(job) for timer, job in jobs] for _ in range(rounds)], axis=0).tolist()


def _kernels(name: str, first: float, second: float, **limit: float) -> Measure:
    detail = f"{1e6 * first / DESIGNS:,.0f} against {1e6 * second / DESIGNS:,.0f} µs a design"
    return Measure(name, first / second, "x", detail, **limit)


def _with_avx2(native: Timer, narrow: Timer) -> Iterator[Measure]:
    for plant in PLANTS if vector_unit() == "AVX-512" else ():
        times = in_turns(KERNEL_ROUNDS, (narrow, {"study": plant}), (native, {"study": plant}))
        yield _kernels(f"`{plant}` kernel: time with AVX2 alone over AVX-512", *times)
    jobs = ({"changes": PLAIN}, *RIVER_VARIANTS.values())
    plain, *others = in_turns(KERNEL_ROUNDS, *((narrow, job) for job in jobs))
    for words, seconds in zip(RIVER_VARIANTS, others, strict=True):
        yield _kernels(f"`river` kernel with AVX2 alone: time with {words}", seconds, plain)


def _searches(today: Timer, then: Timer) -> Iterator[Measure]:
    swarm = {"method": "pso", "max_evaluations": 2200, "stall_iterations": 2200}
    for words, search, most in (("swarm of 2,200 designs", swarm, 1.25), ("default search", {}, 3)):
        new, old = in_turns(SEARCH_ROUNDS, (today, {"search": search}), (then, {"search": search}))
        name = f"The river's {words}: time over the first release's"
        yield Measure(name, new / old, "x", f"{new:.2f} against {old:.2f} s", at_most=most)


def measures() -> Iterator[Measure]:
    """Each version runs in a process of its own, for each instruction set."""
    units = {vector_unit(): {}} | ({"AVX2": AVX2} if vector_unit() == "AVX-512" else {})
    with tempfile.TemporaryDirectory() as folder, ExitStack() as stack:
        today = {unit: stack.enter_context(worker(ROOT, **units[unit])) for unit in units}
        if "AVX2" in today:
            yield from _with_avx2(today[vector_unit()], today["AVX2"])
        if not (old := unpacked_release(Path(folder))):
            return
        then = {unit: stack.enter_context(worker(old, **units[unit])) for unit in units}
        for unit in units:
            times = in_turns(KERNEL_ROUNDS, (then[unit], {}), (today[unit], {"changes": PLAIN}))
            name = f"`river` kernel with {unit}: speed over the first release's"
            yield _kernels(name, *times, **({"at_least": 1.3} if unit == "AVX2" else {}))
        yield from _searches(today[vector_unit()], then[vector_unit()])


if __name__ == "__main__":
    main(measures())
