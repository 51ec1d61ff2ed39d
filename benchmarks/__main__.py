"""`python -m benchmarks` measures everything, and rewrites the tables of docs/performance.md.

With the names of parts after it, such as `kernels sweep`, it rewrites only theirs.
"""

import argparse
import os
import platform
import re
import sys
import time
from importlib.metadata import version
from pathlib import Path

from benchmarks import (
    components,
    finance,
    hybrid,
    hybrid_seeds,
    kernels,
    life,
    life_pypsa,
    memory,
    peers,
    reading,
    release,
    start_up,
    station,
    sweep,
)
from benchmarks.timing import show
from docs.pages import DOCS, MARK, rewrite, rewrite_readme, table

PAGE = "performance.md"
GROUPS = {
    "Beside the peers": peers,
    "The hybrid plant beside PyPSA, and over twenty years": hybrid,
    "Searching the whole life": life,
    "Three weather years beside PyPSA": life_pypsa,
    "A plant as a list of components": components,
    "Kernels and searches": kernels,
    "Beside the first release, and with AVX2 alone": release,
    "The hybrid plant's search beside its bound": hybrid_seeds,
    "Sweeps": sweep,
    "Pricing": finance,
    "Planning": station,
    "Memory": memory,
    "Reading": reading,
    "The command line": start_up,
}


def _machine() -> str:
    info = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    packages = ", ".join(f"{p} {version(p)}" for p in ("h2opt", "numba", "numpy", "highspy"))
    return (
        f"Measured on {os.cpu_count()} cores of {named[1] if named else platform.processor()} "
        f"({kernels.vector_unit()}), with {platform.system()}, Python "
        f"{platform.python_version()}, {packages}.\n"
    )


def _written(machine: str) -> dict[str, str]:
    """The page's tables by title. Those from another machine keep its description below them."""
    generated = (DOCS / PAGE).read_text("utf-8").partition(MARK)[2]
    earlier, *parts = re.split(r"\n### (.*)\n\n", generated)
    note = "" if earlier.strip() == machine.strip() else earlier
    return {
        title: text if "\nMeasured on " in text else text + note
        for title, text in zip(parts[::2], parts[1::2], strict=True)
    }


def main() -> int:
    """Write each table once it is measured, and fail if any target is missed."""
    titles = {module.__name__.rpartition(".")[2]: title for title, module in GROUPS.items()}
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(titles)}")
    names = parser.parse_args().parts or list(titles)
    if unknown := [name for name in names if name not in titles]:
        parser.error(f"there is no part {unknown[0]}. Choose from {', '.join(titles)}.")

    machine, missed = _machine(), 0
    for name in names:
        began, measures = time.perf_counter(), show(GROUPS[titles[name]].measures())
        print(f"{name} took {time.perf_counter() - began:.0f} s.", flush=True)
        missed += sum(not each.is_met for each in measures)
        rows = table(("Measure", "Result", "Target", "From"), (m.cells() for m in measures))
        tables = _written(machine) | {titles[name]: rows}
        parts = (f"### {title}\n\n{tables[title]}" for title in GROUPS if title in tables)
        rewrite(PAGE, "\n".join([machine, *parts]))
    rewrite_readme()
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main())
