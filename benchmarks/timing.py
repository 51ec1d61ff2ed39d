"""Timing on a noisy machine, and the record of one measurement."""

import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Measure:
    """A figure, what it was worked out from, and the limit that it should keep, if any."""

    name: str
    value: float
    unit: str
    detail: str = ""
    at_least: float | None = None
    at_most: float | None = None

    @property
    def target(self) -> str:
        """The limit, in words."""
        if self.at_least is not None:
            return f"at least {self.at_least:g}"
        return "" if self.at_most is None else f"at most {self.at_most:g}"

    @property
    def is_met(self) -> bool:
        """Whether the figure keeps its limit."""
        too_low = self.at_least is not None and self.value < self.at_least
        return not (too_low or (self.at_most is not None and self.value > self.at_most))

    def cells(self) -> tuple[str, ...]:
        """The measurement as a row of a table."""
        target = self.target + ("" if self.is_met else ": **missed**")
        return self.name, f"{self.value:,.3g} {self.unit}".strip(), target, self.detail


def fastest(
    *jobs: Callable[[], object], rounds: int = 7, clock: Callable[[], float] = time.perf_counter
) -> list[float]:
    """Each job's least time. They take turns after a warm-up, so they meet the same noise."""
    times: list[list[float]] = [[] for _ in jobs]
    for _ in range(rounds + 1):
        for job, own in zip(jobs, times, strict=True):
            began = clock()
            job()
            own.append(clock() - began)
    return [min(own[1:]) for own in times]


def show(measures: Iterable[Measure]) -> list[Measure]:
    """Print measurements as they come."""
    seen = []
    for each in measures:
        print(" | ".join(each.cells()), flush=True)
        seen.append(each)
    return seen


def main(measures: Iterable[Measure]) -> None:
    """Run one benchmark as a command, which fails if a target is missed."""
    raise SystemExit(not all(each.is_met for each in show(measures)))
