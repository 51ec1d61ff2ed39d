"""What a search of the whole life costs beside one of a period, and what its estimates lose."""

import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import numpy as np

import h2opt
from benchmarks.hybrid import timed
from benchmarks.memory import MOST_MB, peak_mb
from benchmarks.timing import Measure, main

SEEDS, MOST_LOSS = 5, 0.3
# The most that each study's life may take, in searches of one year as a period.
MOST_TIMES = {"hybrid": 4, "hybrid-off-grid": 4, "river-market": 4, "hybrid-life": 10}


def _one_year(study: h2opt.Study) -> h2opt.Study:
    """Its first weather year as a period, with the demand and rules of its last year."""
    ends = {name: path.at(9999) for name, path in study.settings.by_year.items()}
    return study.set(horizon="period", end=f"{study.inputs.index[24].year + 1}-01-01", **ends)


def _searches(name: str) -> Iterator[Measure]:
    study = h2opt.load(name)
    periods = {"one year as a period": _one_year(study)}
    if study.settings.by_year:
        periods["its ten years as one period"] = study.set(horizon="period")
    seconds: dict[str, list[float]] = {words: [] for words in ("life", "exact", *periods)}
    losses = []
    for each in (study, *periods.values()):
        each.simulate()  # So that no time includes compiling.
    for seed in range(SEEDS):
        found, exact = (study.optimise(seed=seed, every_year=each) for each in (False, True))
        assert found.feasible
        losses.append((found.best["objective"] - exact.best["objective"]) / exact.best["objective"])
        losses[-1] *= np.sign(exact.best["objective"])
        seconds["exact"].append(exact.seconds[-1])
        for words, each in {"life": study, **periods}.items():
            seconds[words].append(timed(partial(each.optimise, seed=seed))[0])
    mean = {words: float(np.mean(each)) for words, each in seconds.items()}
    for words in periods:
        detail = f"{mean['life']:.1f} against {mean[words]:.1f} s"
        times = mean["life"] / mean[words]
        yield Measure(f"`{name}`: time over {words}", times, "x", detail, at_most=MOST_TIMES[name])
    yield Measure(
        f"`{name}`: worst of {SEEDS} seeds behind `every_year`",
        100 * max(losses),
        "%",
        f"on {found.goals[0].label}; `every_year` takes {mean['exact']:.0f} s",
        at_most=MOST_LOSS,
    )


def saved_mb(name: str) -> float:
    """The peak of a bundled study's default search, with its report."""
    with tempfile.TemporaryDirectory() as folder:
        h2opt.load(name).optimise(out=Path(folder))
    return peak_mb()


def measures() -> Iterator[Measure]:
    """Each bundled life's time and answer, and the memory of the longest."""
    for name in MOST_TIMES:
        yield from _searches(name)
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        most_mb = process.submit(saved_mb, "hybrid-life").result()
    yield Measure("`hybrid-life`: peak memory, searched and saved", most_mb, "MB", at_most=MOST_MB)


if __name__ == "__main__":
    main(measures())
