"""Whole commands, from the shell's point of view."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator

from benchmarks.timing import Measure, fastest, main


def measures() -> Iterator[Measure]:
    """`h2opt run river` with an empty cache and a full one, and `h2opt --help`."""
    with tempfile.TemporaryDirectory() as folder:

        def command(*arguments: str) -> str:
            return subprocess.run(
                [sys.executable, "-m", "h2opt", *arguments],
                cwd=folder,
                env={**os.environ, "NUMBA_CACHE_DIR": folder, "PYTHONDONTWRITEBYTECODE": ""},
                capture_output=True,
                text=True,
                check=True,
            ).stderr

        began = time.perf_counter()
        assert "Compiling" in command("run", "river")
        yield Measure("`h2opt run river`, the first time", time.perf_counter() - began, "s")
        compiled = command("run", "river").count("Compiling")
        yield Measure("Kernels compiled the second time", compiled, "", at_most=0)
        for arguments in ("run river", "run river --no-report", "--help"):
            (seconds,) = fastest(lambda words=arguments: command(*words.split()), rounds=3)
            yield Measure(f"`h2opt {arguments}`", seconds, "s")


if __name__ == "__main__":
    main(measures())
