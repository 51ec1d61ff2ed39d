"""The terms with which the page re-prices a grid, fitted to Python's own figures and checked.

A figure that is a straight line in the sliders is stored with its slopes. One that bends, as
payback and a taxed NPV do, is rebuilt by assets/cash_flow.js from terms that are straight. Any
other is stale.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from h2opt.definition.study_definition import FACTORS, overridden_parameters
from h2opt.definition.variables import Floats
from h2opt.evaluation.runnable_study import RunnableStudy
from h2opt.simulator.finance.cash_flow import Returns
from h2opt.simulator.finance.tax import SCHEDULES

Table: TypeAlias = Mapping[str, Floats]

PRICE, CAPEX = "hydrogen_price_per_kg", "capex_factor"
TERM = "term "
"""What a table puts before the names of the cash flow's terms."""
_TOLERANCE = 1e-9


@dataclass(frozen=True, eq=False)
class Slider:
    """A parameter's stops, and the position of the study's own value among them."""

    name: str
    stops: Floats
    start: int

    @classmethod
    def through(cls, name: str, stops: Floats, own: float) -> "Slider":
        """A slider with `own` as one of its stops."""
        stops = np.union1d(stops[~np.isclose(stops, own, rtol=1e-9, atol=0)], [own])
        return cls(name, stops, int(np.searchsorted(stops, own)))

    @property
    def own(self) -> float:
        """The value at which the slider starts."""
        return float(self.stops[self.start])


@dataclass(frozen=True, eq=False)
class Column:
    """A figure for every design at the study's prices, and how it moves with each slider.

    Without `slopes` it is no straight line.
    """

    values: Floats
    slopes: Sequence[Floats] | None = None

    def at(self, shifts: Floats) -> Floats:
        """What the page computes with the sliders this far from their starts."""
        moves = (slope * shift for slope, shift in zip(self.slopes or (), shifts, strict=True))
        return sum(moves, self.values)


@dataclass(frozen=True, eq=False)
class CashFlow:
    """What the page needs to rebuild each design's cash flow, and the KPIs that it then gives."""

    terms: dict[str, Column]
    renewals: list[tuple[Column, Column]]
    schedule: tuple[float, ...]
    kpis: tuple[str, ...] = Returns._fields

    @classmethod
    def of(cls, study: RunnableStudy, fitted: Mapping[str, Column]) -> "CashFlow | None":
        """From the columns that are terms, if there are any and all are straight."""
        found = {k.removeprefix(TERM): each for k, each in fitted.items() if k.startswith(TERM)}
        if not found or any(each.slopes is None for each in found.values()):
            return None
        lines = [name.removesuffix(".cost") for name in found if name.endswith(".cost")]
        renewals = [(found.pop(f"{line}.cost"), found.pop(f"{line}.lives")) for line in lines]
        return cls(found, renewals, SCHEDULES[study.model.fixed.depreciation])


def money_sliders(study: RunnableStudy) -> list[Slider]:
    """Sliders for the price and the investment, where they change nothing but the pricing."""
    plant, sliders = study.model.plant, []
    free = {name for name, each in study.variables.items() if not each.is_fixed}
    has_one_price = PRICE in plant.parameters and PRICE not in study.settings.by_year
    for name in (PRICE if has_one_price else FACTORS[PRICE], CAPEX):
        parameter = plant.parameters.get(name)
        if (
            not parameter
            or parameter.stage != "money"
            or name in {*overridden_parameters(study), *free}
        ):
            continue
        own = float(study.model.fixed[name])
        size = abs(own) or (8.0 if name == PRICE else 1.0)
        low, high = (0, 2 * size) if name == PRICE else (size / 4, 2 * size)
        power = 10 ** math.floor(math.log10(size / 16))
        step = power * max(each for each in (1, 2, 5) if each * power <= size / 16)
        stops = step * np.arange(math.ceil(low / step), math.floor(high / step + 1e-9) + 1)
        stops = np.array([float(f"{each:.12g}") for each in stops])
        stops = stops[(stops >= parameter.low) & (stops <= parameter.high)]
        if len(stops) > 1 and name not in study.what_if:
            sliders.append(Slider.through(name, stops, own))
    return sliders


def fit_columns(
    evaluate: Callable[[Table], Table],
    designs: Table,
    sliders: Sequence[Slider],
    names: Sequence[str],
    check_every: int = 1,
) -> dict[str, Column]:
    """The named figures and any terms, from one batch that holds each design at several prices."""
    if not sliders:
        table = evaluate(designs)
        return {name: Column(table[name], []) for name in names}

    own = np.array([each.own for each in sliders])
    ends = np.array([each.stops[[0, -1]] for each in sliders])
    steps = np.where(ends[:, 1] > own, ends[:, 1], ends[:, 0]) - own
    probes = [own, *(own + np.diag(steps))]
    corners = np.stack(np.meshgrid(*ends), axis=-1).reshape(-1, len(sliders))
    checks = [*corners, ends @ np.array([0.618, 0.382])]

    count = len(next(iter(designs.values())))
    checked = np.arange(0, count, check_every)
    blocks = [np.arange(count)] * len(probes) + [checked] * len(checks)
    rows, sizes = np.concatenate(blocks), [len(block) for block in blocks]
    prices = np.repeat([*probes, *checks], sizes, axis=0).T
    batch = {name: column[rows] for name, column in designs.items()}
    table = evaluate({**batch, **{s.name: p for s, p in zip(sliders, prices, strict=True)}})

    def fit(name: str) -> Column:
        found = np.split(table[name], np.cumsum(sizes)[:-1])
        column = Column(found[0], _slopes(found, steps))
        ours = np.stack([column.at(at - own)[checked] for at in checks])
        agrees = _agree(ours, np.stack(found[len(probes) :]))
        return column if agrees else Column(found[0])

    terms = [name for name in table if name.startswith(TERM)]
    with np.errstate(all="ignore"):
        return {name: fit(name) for name in (*names, *terms)}


def _slopes(found: Sequence[Floats], steps: Floats) -> list[Floats]:
    """Slopes from the first values to those a step along each slider. Infinite values stay so."""
    slopes = ((moved - found[0]) / step for moved, step in zip(found[1:], steps, strict=False))
    return [np.where(np.isfinite(slope), slope, 0.0) for slope in slopes]


def _agree(ours: Floats, true: Floats) -> bool:
    sizes = np.abs(true[np.isfinite(true)])
    slack = _TOLERANCE * np.median(sizes) if len(sizes) else 0.0
    return bool(np.allclose(ours, true, rtol=1000 * _TOLERANCE, atol=slack, equal_nan=True))
