"""Whole commands, from the shell's point of view."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.release import unpacked_release
from benchmarks.timing import Measure, fastest, main
from h2opt.evaluation.workers.cores import usable_cores

_IMPORTS = "import pandas, numba"
_LIMITS = {"run river": 2.6, "run river --no-report": 2.0, "--help": None}
_RUNS = ("run river", "run river --no-report")
# A long job meets a quiet spell less often than a short one, so a few rounds overstate the ratios.
_ROUNDS = 20


def _processor_seconds() -> float:
    """Of the processes that have ended. Shared over the cores, it bounds what overlap can gain."""
    return os.times().children_user + os.times().children_system


def measures() -> Iterator[Measure]:
    """`h2opt run river` with an empty cache, and with a full one beside the imports it needs."""
    used: dict[str, list[float]] = {}
    with tempfile.TemporaryDirectory() as folder:

        def python(*arguments: str, **environment: str) -> str:
            environment |= {"NUMBA_CACHE_DIR": folder, "PYTHONDONTWRITEBYTECODE": ""}
            return subprocess.run(
                [sys.executable, *arguments],
                cwd=folder,
                env={**os.environ, **environment},
                capture_output=True,
                text=True,
                check=True,
            ).stderr

        def command(words: str, **environment: str) -> str:
            before = _processor_seconds()
            said = python("-m", "h2opt", *words.split(), **environment)
            used.setdefault(words, []).append(_processor_seconds() - before)
            return said

        began = time.perf_counter()
        assert "Compiling" in command("run river --out first")
        yield Measure("`h2opt run river`, the first time", time.perf_counter() - began, "s")
        compiled = command("run river").count("Compiling")
        yield Measure("Kernels compiled the second time", compiled, "", at_most=0)
        floor, *times = fastest(
            partial(python, "-c", _IMPORTS),
            *(partial(command, each) for each in _LIMITS),
            rounds=_ROUNDS,
        )
        for (words, limit), seconds in zip(_LIMITS.items(), times, strict=True):
            name, detail = f"`h2opt {words}` over `{_IMPORTS}`", f"{seconds:.2f} s, {floor:.2f} s"
            yield Measure(name, seconds / floor, "times", detail, at_most=limit)
        for words in _RUNS:
            busy = min(used[words])
            name = f"`h2opt {words}`: processor time for each core over `{_IMPORTS}`"
            yield Measure(name, busy / usable_cores() / floor, "times", f"{busy:.2f} s in all")
        if old := unpacked_release(Path(folder)):
            for words in _RUNS:
                jobs = partial(command, words), partial(command, words, PYTHONPATH=str(old))
                new, then = fastest(*jobs, rounds=_ROUNDS)
                name = f"`h2opt {words}` over the first release's"
                yield Measure(name, new / then, "times", f"{new:.2f} s, {then:.2f} s")
        size = Path(folder, "first", "report.html").stat().st_size
        yield Measure("The river's report", size / 1e6, "MB", at_most=3)


if __name__ == "__main__":
    main(measures())
