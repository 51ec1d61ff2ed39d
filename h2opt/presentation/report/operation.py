"""How the chosen design runs: its series, duration curve, energy, LCOH and cash."""

import calendar
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from h2opt.definition.variables import Floats
from h2opt.errors import H2optError
from h2opt.evaluation.runnable_study import SimulationData, by_name
from h2opt.formatting import about, number
from h2opt.plots.colours import COLOURS
from h2opt.presentation.report.charts import Bar, Bars, Columns, Line, Lines, spread
from h2opt.presentation.report.labels import Label, study_labels
from h2opt.searches.result_data import ResultData
from h2opt.simulator.finance.appraisal import ALL_LCOH_PARTS

_MOST_NUMBERS = 200_000
_MOST_DAYS = 750
_LONGEST_IN_DETAIL_DAYS = 45


@dataclass(frozen=True, eq=False)
class Band:
    """A series over runs of steps. `low` and `high` are None where a run is one step."""

    name: str
    mean: Floats
    low: Floats | None = None
    high: Floats | None = None


@dataclass(frozen=True, eq=False)
class Panel:
    """Series that share a unit."""

    title: str
    unit: str
    bands: list[Band]


@dataclass(frozen=True, eq=False)
class Timeline:
    """The plant's panels at one resolution. `times` are the local times at which runs start."""

    times: NDArray[Any]
    panels: list[Panel]
    caption: str


@dataclass(frozen=True, eq=False)
class Operation:
    """The series in `detail`, and an `overview` for spans above `detail_days` if there are any."""

    detail: Timeline
    overview: Timeline | None
    time_label: str
    detail_days: int = _LONGEST_IN_DETAIL_DAYS


def band(name: str, values: Floats, steps: int) -> Band:
    """The mean, least and most of each run of `steps` values, so that no peak is lost."""
    if steps == 1:
        return Band(name, values)
    starts = np.arange(0, len(values), steps)
    mean = np.add.reduceat(values, starts) / np.diff(starts, append=len(values))
    return Band(name, mean, np.fmin.reduceat(values, starts), np.fmax.reduceat(values, starts))


def operation(run: SimulationData) -> Operation | None:
    """The plant's panels over time."""
    inputs, panels = run.study.model.inputs, _panels(run)
    if not panels:
        return None
    count = len(inputs) * sum(map(len, panels.values()))
    steps = 1 if count <= _MOST_NUMBERS else math.ceil(3 * count / _MOST_NUMBERS)
    days, per_day = inputs.hours / 24, 24 / inputs.step_hours
    coarse = round(per_day * math.ceil(days / _MOST_DAYS))
    is_long = days > _LONGEST_IN_DETAIL_DAYS and coarse > steps
    overview = _timeline(run, coarse) if is_long else None
    return Operation(_timeline(run, steps), overview, f"Time ({inputs.timezone})")


def _panels(run: SimulationData) -> dict[str, list[Label]]:
    """The declared panels, without those of equipment that this design lacks."""
    plant, currency = run.study.model.plant, run.study.currency
    found = {
        title: [Label.of(n, plant.series_units[n], currency) for n in names if n in run.series]
        for title, names in plant.panels.items()
    }
    # That no demand goes unmet is worth seeing.
    return {
        title: labels
        for title, labels in found.items()
        if any("unmet" in each.name or run.series[each.name].any() for each in labels)
    }


def _values(run: SimulationData, label: Label) -> Floats:
    return np.asarray(label.scale * run.series[label.name], dtype=float)


def _timeline(run: SimulationData, steps: int) -> Timeline:
    inputs = run.study.model.inputs
    panels = [
        Panel(title, labels[0].unit, [band(e.words, _values(run, e), steps) for e in labels])
        for title, labels in _panels(run).items()
    ]
    caption = f"Every {inputs.step_minutes}-minute step."
    if steps > 1:
        hours = steps * inputs.step_hours
        span = f"{hours / 24:g} days" if hours > 24 and not hours % 24 else f"{hours:.4g} hours"
        caption = (
            f"Thinned: lines are means over {span}, and bands run from the lowest to the highest "
            f"{inputs.step_minutes}-minute step in that time."
        )
    if any(panel.unit in {"kg", "MWh"} for panel in panels):
        caption += " Amounts made, used or missed are per step."
    return Timeline(inputs.wall_clock[::steps].to_numpy(), panels, caption)


def duration(run: SimulationData) -> Lines | None:
    """The series of the electrolyser's panel, or else of the first, from highest to lowest."""
    panels = list(_panels(run).values())
    if not panels:
        return None
    loads = (each for each in panels if any(e.name == "electrolyser_load_mw" for e in each))
    labels, count = next(loads, panels[0]), len(run.series)
    rows = spread(count)
    share = 100 * (rows + 1) / count
    lines = [Line(each.words, share, np.sort(_values(run, each))[::-1][rows]) for each in labels]
    unit = labels[0].unit
    quantity = f"Power ({unit})" if unit in {"MW", "kW"} else f"Value ({unit})"
    y_label = quantity if len(labels) > 1 else labels[0].title
    return Lines("Duration curve", "Time at or above this value (%)", y_label, lines)


def cash(run: SimulationData) -> Lines | None:
    """Revenue and income as they add up through the period."""
    try:
        income = np.asarray(run.cumulative_income, dtype=float)
    except H2optError:  # The plant keeps no money by step.
        return None
    inputs, rows = run.study.model.inputs, spread(len(income))
    times = inputs.wall_clock[rows].to_numpy()
    revenue = run.series["revenue"].cumsum().to_numpy()
    return Lines(
        "Cumulative cash",
        f"Time ({inputs.timezone})",
        f"Sum so far ({run.study.currency})",
        [Line("Income", times, income[rows]), Line("Revenue", times, revenue[rows])],
        "Income is revenue less cost and ageing. Costs other than power accrue evenly.",
    )


def one_run_kpis(result: ResultData) -> dict[str, float]:
    """The design's KPIs in one run. Statistics over scenarios need not add up."""
    study = result.study
    kpis = result.simulate().kpis if study.scenarios and study.model.plant.panels else result.best
    return by_name(kpis)


def monthly_shares(run: SimulationData) -> Iterator[Columns]:
    """The shares that the plant offers by month. A long record is summed by calendar month."""
    model = run.study.model
    clock = model.inputs.wall_clock
    month, names = pd.factorize(clock.month, sort=model.hours > 24 * 367)
    trace = {str(name): column.to_numpy() for name, column in run.series.items()}
    for title, caption, shares in model.plant.monthly_shares(trace, model.inputs, month):
        in_per_cent = {name: 100 * values for name, values in shares.items()}
        months = [calendar.month_abbr[each] for each in names]
        colours = dict(zip(shares, COLOURS[::2], strict=False))
        yield Columns(title, "Month", "Share", "%", months, in_per_cent, colours, caption=caption)


def energy(result: ResultData) -> Bars | None:
    """Where the energy came from and where it went."""
    plant, labels = result.study.model.plant, study_labels(result.study)
    groups = {"Source": plant.energy_sources, "Use": plant.energy_uses}
    kpis, bars = one_run_kpis(result), []
    for group, names in groups.items():
        total = sum(kpis[name] for name in names)
        for name in (name for name in names if total > 0 and kpis[name]):
            value = float(kpis[name])
            text = f"{number(value)} ({100 * value / total:.1f} %)"
            bars.append(Bar(labels[name].words, value, text, group))
    return Bars("Where the energy went", "Energy in the period (MWh)", bars) if bars else None


def lcoh(result: ResultData) -> Bars | None:
    """The parts of the levelised cost of hydrogen."""
    study, kpis = result.study, one_run_kpis(result)
    total = kpis.get("lcoh_per_kg", math.nan)
    parts = {part: kpis.get(f"lcoh_{part}_per_kg", 0.0) for part in ALL_LCOH_PARTS}
    if not math.isfinite(total) or not math.isclose(sum(parts.values()), total, rel_tol=1e-6):
        return None
    label = study_labels(study)["lcoh_per_kg"]
    values = {ALL_LCOH_PARTS[part].capitalize(): value for part, value in parts.items() if value}
    bars = [Bar(name, value, f"{value:,.2f}") for name, value in values.items()]
    return Bars(
        f"LCOH of {about(total, 'money/kg', study.currency)}, by kind of cost",
        f"Cost ({label.unit})",
        bars,
    )
