"""From a batch's totals in each year of its life to each year's figures and one appraisal."""

from collections.abc import Collection, Mapping
from dataclasses import fields, replace
from functools import cached_property
from typing import Any, Protocol, cast

import numpy as np

from h2opt.simulator.ageing import Age, is_stack_age
from h2opt.simulator.arithmetic import largest_year, mean_year, over_years, ratio
from h2opt.simulator.compiled import Real
from h2opt.simulator.finance.accounts import Accounts, Equipment
from h2opt.simulator.finance.appraisal import INCOME, appraise
from h2opt.simulator.finance.cash_flow import yearly_terms
from h2opt.simulator.parameters import Values
from h2opt.simulator.plant import Columns, Inputs, Plant

FIRST_YEAR_ROW = 2
WAS_RUN = "was run"
"""Among the totals: 1 for a run that was simulated, and 0 for one that only holds a place."""


class HasLife(Protocol):
    """A plant whose `horizons` include "life"."""

    def ages(self, inputs: Inputs, values: Values, /) -> tuple[Age, ...]:
        """How its equipment gets older."""

    def figures_and_accounts(self, totals: Columns, values: Values, /) -> tuple[Columns, Accounts]:
        """What follows from the totals without an appraisal.

        The totals, and the values that follow a path, may have a row for each year.
        """

    def money(self, accounts: Accounts, figures: Columns, values: Values, /) -> Columns:
        """Its own money KPIs. The figures include the appraisal's."""


def wear_of(age: Age) -> str:
    """The total that holds the share of a part's life that a year uses."""
    return f"wear of {age.line}"


class LifeTable:
    """A batch over its life. Its arrays have a row for each run, and a column for each design.

    The runs are the study's period, the first year with new equipment, each year, and those years
    in which a stack's life ends, once more with the stack at that end.
    """

    def __init__(
        self, plant: Plant[Any], totals: Columns, values: Values, ages: Collection[Age]
    ) -> None:
        """`totals` have a column for each possible run, and paths have a row for each year."""
        self._plant, self.values = plant, values
        self.year_count = count = int(values.lifetime_years)
        self.year_rows = slice(FIRST_YEAR_ROW, FIRST_YEAR_ROW + count)
        self.end_rows = slice(self.year_rows.stop, None)
        ends = np.flatnonzero(totals[WAS_RUN][:, self.end_rows].any(axis=0))
        self.year_of = np.concatenate([[0] * FIRST_YEAR_ROW, np.arange(count), ends])
        """Each run's year of operation, from 0."""
        rows = np.append(np.arange(self.year_rows.stop), self.year_rows.stop + ends)
        self._totals = {name: each.T[rows] for name, each in totals.items() if name != "problem"}
        self.was_run = self._totals[WAS_RUN] > 0
        self._own = {age.parameter: self._totals[age.parameter] for age in ages}
        paths = (name for name in plant.parameters if getattr(values[name], "ndim", 0) == 2)
        self._own |= {name: values[name][self.year_of] for name in paths}
        by_run, lived = values.replace(values.count, **self._own), cast(HasLife, plant)

        self._figures, every_run = lived.figures_and_accounts(self._totals, by_run)
        self._years: Real = every_run.years
        self.accounts = _of_rows(every_run, self.year_rows)
        if any(map(is_stack_age, self._own)):  # Years were run with worn stacks, so lose no more.
            stacks = {k: each._replace(output_loss=0.0) for k, each in self.accounts.stacks.items()}
            self.accounts = replace(self.accounts, output_loss=0.0, stacks=stacks)
        self._appraised = appraise(self.accounts, values)
        whole = {name: each for name, each in self._appraised.items() if np.ndim(each) < 2}
        self._figures |= lived.money(every_run, {**self._figures, **whole}, by_run)

    @cached_property
    def kpis(self) -> Columns:
        """Money over the life, with income as the period's share of it, and the period's others."""
        found, years = {}, self.accounts.years
        for kpi in self._plant.kpis:
            figure: Real = self._appraised.get(kpi.name, self._figures.get(kpi.name))
            if np.ndim(figure) == 2 and kpi.name not in INCOME:
                figure = mean_year(figure[self.year_rows]) if kpi.kind == "life" else figure[0]
            found[kpi.name] = figure
        if self.values.income_basis == "period":
            period = {name: each[0] for name, each in self._totals.items()}
            first = {name: each[0] for name, each in self._own.items()}
            own = self._plant.price(period, self.values.replace(self.values.count, **first))
            return found | {name: own[name] for name in INCOME}
        for name in INCOME:
            found[name] = mean_year(self._appraised[name] / years) * self._years[0]
        cost, kg = self._appraised["hydrogen_cost"], self.accounts.hydrogen_kg
        per_kg = ratio(over_years(cost / years), over_years(kg / years), np.inf)
        return found | {"production_cost_per_kg": per_kg}

    @cached_property
    def by_run(self) -> Columns:
        """Every parameter and KPI, and the ages. Totals are scaled to a year of 8,760 hours."""
        return _ByRun(self)

    def column(self, name: str) -> Real:
        """One of `by_run`."""
        kpi = next((each for each in self._plant.kpis if each.name == name), None)
        if kpi is None:
            return self._own[name] if name in self._own else self.values[name]
        if kpi.kind == "life":
            return self.kpis[name]
        figure = self._appraised[name][self.year_of] if name in INCOME else self._figures[name]
        years = self.accounts.years[self.year_of] if name in INCOME else self._years
        return np.broadcast_to(figure / years if kpi.is_total else figure, self.was_run.shape)

    def terms(self) -> Columns:
        """What the report's page needs to read the returns off each design's cash flow."""
        return yearly_terms(self.accounts, self.values)


class _ByRun(dict[str, Any]):
    """Works a column out when it is first asked for."""

    def __init__(self, table: LifeTable) -> None:
        self._column = table.column

    def __missing__(self, name: str) -> Real:
        self[name] = self._column(name)
        return self[name]


def _of_rows(a: Accounts, rows: slice) -> Accounts:
    """The accounts of some runs. Equipment is bought for the run that needs most of it."""

    def cut(figure: Any) -> Any:
        if isinstance(figure, Equipment):
            return Equipment(largest_year(figure.capex), *map(cut, figure[1:]))
        if isinstance(figure, tuple):
            return type(figure)(*map(cut, figure))
        if isinstance(figure, Mapping):
            return {name: cut(each) for name, each in figure.items()}
        return figure[rows] if np.ndim(figure) == 2 else figure

    return replace(a, **{each.name: cut(getattr(a, each.name)) for each in fields(a)})
