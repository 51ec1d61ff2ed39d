"""The explorer's grid month by month: a dry January and a wet November favour different plants."""

import calendar
from collections import defaultdict
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from h2opt.errors import H2optError
from h2opt.report.axes import grid_designs
from h2opt.report.explorer import Aim, Explorer, simulated
from h2opt.report.repricing import Column, Table, fit_columns

if TYPE_CHECKING:
    from h2opt.result import Result
    from h2opt.study import Study

_MOST_MONTHS = 60
_MOST_NUMBERS = 180_000
# A record in another time zone starts or ends some hours inside a month.
_SLACK = pd.Timedelta(hours=14)
_ALSO = ("income", "hydrogen_produced_kg", "demand_met")
# The whole period has checked the terms on every design.
_CHECK_EVERY = 17


@dataclass(frozen=True, eq=False)
class Months:
    """Some of the explorer's columns for each month by name, and what chooses a month's best."""

    columns: dict[str, dict[str, Column]]
    aim: Aim
    caption: str


def months(result: "Result", grid: Explorer) -> Months:
    """The grid simulated on each whole month alone. A month that recurs gives its mean."""
    study, spans = result.study, _whole_months(result.study)
    if len(spans) < 2:
        raise H2optError("The period holds fewer than two whole months.")
    aim = _aim(study, grid)
    kept = spans[-_MOST_MONTHS:]
    parts: dict[int, list[Study]] = defaultdict(list)
    for month, start, end in kept:
        parts[month].append(study.set(start=start, end=end))

    designs = grid_designs(grid.axes)
    names = _names(grid, aim, len(parts))
    columns = {
        calendar.month_name[month]: fit_columns(
            study,
            partial(_mean, parts[month], result.settings.n_jobs),
            designs,
            grid.sliders,
            names,
            _CHECK_EVERY,
        )
        for month in (sorted(parts) if len(kept) > 12 else parts)
    }
    caption = "Each month is simulated on its own, from the study's starting state."
    if len(kept) > 12:
        caption += f" Figures are means by calendar month, from {kept[0][1][:10]} on."
    if grid.constraints:
        caption += " Only designs that meet the constraints over the whole period are chosen."
    return Months(columns, aim, caption)


def _whole_months(study: "Study") -> list[tuple[int, str, str]]:
    """Each month's number, and its start and end as a study takes them."""
    inputs, spans = study.model.inputs, []
    clock, step = inputs.wall_clock, pd.Timedelta(minutes=inputs.step_minutes)
    starts = np.flatnonzero(np.diff(clock.month, prepend=0))
    for first, after in zip(starts, [*starts[1:], len(clock)], strict=False):
        start, end = inputs.index[first], inputs.index[after - 1] + step
        if end - start >= pd.Timedelta(days=clock[first].days_in_month) - _SLACK:
            moments = (each.tz_convert(inputs.timezone).isoformat() for each in (start, end))
            spans.append((clock[first].month, next(moments), next(moments)))
    return spans


def _aim(study: "Study", grid: Explorer) -> Aim:
    """The first goal if it is a KPI. A weighted sum is scaled to the period, and fits no month."""
    kpis = {each.name: each for each in study.model.kpis}
    if grid.goals and grid.goals[0].column in kpis:
        return grid.goals[0]
    for name in (study.model.plant.objective, *kpis):
        if name in kpis and kpis[name].better:
            return Aim(name, -1 if kpis[name].better == "higher" else 1)
    raise H2optError("No KPI says which design is better.")


def _names(grid: Explorer, aim: Aim, count: int) -> list[str]:
    """The aim's column, and the usual others for as long as the page has room."""
    names, numbers = [], 0
    for name in dict.fromkeys([aim.column, *(each for each in _ALSO if each in grid.columns)]):
        column = grid.columns[name]
        terms = 6 if column.ratio else sum(bool(each.any()) for each in column.slopes or ())
        numbers += (1 + terms) * len(column.values) * count
        if not names or numbers <= _MOST_NUMBERS:
            names.append(name)
    return names


def _mean(studies: list["Study"], n_jobs: int, designs: Table) -> Table:
    first, *others = (simulated(each, n_jobs, {}, designs) for each in studies)
    with np.errstate(invalid="ignore"):
        return {
            each.name: sum((table[each.name] for table in others), first[each.name]) / len(studies)
            for each in studies[0].model.kpis
        }
