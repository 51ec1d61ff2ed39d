"""The explorer's grid month by month: a dry January and a wet November favour different plants."""

import calendar
from collections import defaultdict
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np

from h2opt.errors import H2optError
from h2opt.evaluation.evaluator import Model
from h2opt.presentation.report.explorer import Aim, Explorer, leading_kpi, simulated
from h2opt.presentation.report.grid_axes import grid_designs
from h2opt.presentation.report.repricing import Column, Table, fit_columns
from h2opt.searches.result_data import ResultData
from h2opt.simulator.plant import Inputs

_MOST_MONTHS = 60
_MOST_NUMBERS = 180_000
# Above so many designs times months, the months leave the what-ifs out.
_MOST_WITH_WHAT_IFS = 16_000
# A record in another time zone starts or ends some hours inside a month.
_SLACK_HOURS = 14
_ALSO = ("income", "hydrogen_produced_kg", "demand_met")
# These are straight lines in the prices. Another figure may bend for some designs alone.
_CHECK_EVERY = 17


@dataclass(frozen=True, eq=False)
class Months:
    """Some of the explorer's columns for each month by name, and what chooses a month's best.

    They leave out the what-ifs that are `held` at the study's own values.
    """

    columns: dict[str, dict[str, Column]]
    aim: Aim
    caption: str
    held: list[str]


def months(result: ResultData, grid: Explorer) -> Months:
    """The grid simulated on each whole month alone. A month that recurs gives its mean."""
    study, spans = result.study, _whole_months(result.study.model.inputs)[-_MOST_MONTHS:]
    if len(spans) < 2:
        raise H2optError("The period holds fewer than two whole months.")
    # A weighted sum is scaled to the period, and fits no month.
    aim, designs = leading_kpi(study, grid.goals), grid_designs(grid.axes)
    held = []
    if len(grid.feasible) * len(spans) > _MOST_WITH_WHAT_IFS:
        held = [each for each in grid.axes if each.name not in study.variables]
    for each in held:
        own = designs[each.name] == each.own
        designs = {name: column[own] for name, column in designs.items()}
    inputs, parts = study.model.inputs, defaultdict(list)
    for month, rows in spans:
        parts[month].append(Model(study.model.plant, inputs.part(rows), study.parameters))

    count = len(parts) * len(next(iter(designs.values())))
    names, n_jobs = _names(grid, aim, count), result.settings.n_jobs
    check_every = _CHECK_EVERY if aim.column in _ALSO else 1
    columns = {
        calendar.month_name[month]: fit_columns(
            partial(_mean, parts[month], n_jobs), designs, grid.sliders, names, check_every
        )
        for month in (sorted(parts) if len(spans) > 12 else parts)
    }
    caption = (
        "Each month is simulated alone, with its stores started afresh, so the months need not add "
        "up to the period."
    )
    if aim.column not in _ALSO:
        caption += " A figure over the plant's life, such as NPV or LCOH, supposes that the month "
        caption += "repeats all year."
    if len(spans) > 12:
        first = inputs.wall_clock[spans[0][1].start]
        caption += f" Figures are means by calendar month, from {first:%Y-%m} on."
    if study.scenarios:
        caption += " They are months of the study's own span, without its scenarios."
    if study.horizon == "life":
        caption += " They have the equipment, prices and rules that the life starts with."
    if grid.constraints:
        caption += (
            f" Only designs that meet the constraints over the whole {study.horizon} are chosen."
        )
    if held:
        sliders = " and ".join(f'"{grid.labels[each.name].words}"' for each in held)
        caption += f" To keep the page small, they hold for the study's own {sliders} alone."
    return Months(columns, aim, caption, [each.name for each in held])


def _whole_months(inputs: Inputs) -> list[tuple[int, slice]]:
    """Each month's number and steps."""
    clock = inputs.wall_clock
    edges = [*np.flatnonzero(np.diff(clock.month, prepend=0)), len(clock)]
    return [
        (clock[first].month, slice(first, after))
        for first, after in pairwise(edges)
        if (after - first) * inputs.step_hours >= 24 * clock[first].days_in_month - _SLACK_HOURS
    ]


def _names(grid: Explorer, aim: Aim, count: int) -> list[str]:
    """The aim's column, and the usual others for as long as the page has room."""
    names: list[str] = []
    numbers = 0
    for name in dict.fromkeys([aim.column, *(each for each in _ALSO if each in grid.columns)]):
        column = grid.columns[name]
        terms = sum(bool(each.any()) for each in column.slopes or ())
        numbers += (1 + terms) * count
        if not names or numbers <= _MOST_NUMBERS:
            names.append(name)
    return names


def _mean(models: list[Model], n_jobs: int, designs: Table) -> Table:
    first, *others = (simulated(each, n_jobs, {}, designs) for each in models)
    with np.errstate(invalid="ignore"):
        return {
            each.name: sum((table[each.name] for table in others), first[each.name]) / len(models)
            for each in models[0].kpis
        }
