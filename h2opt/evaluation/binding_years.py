"""The year in which a design comes nearest to breaking each constraint, and what makes it so."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from h2opt.evaluation.evaluator import Model
from h2opt.evaluation.life_evaluator import LifeModel, sampled
from h2opt.evaluation.scenario_evaluator import ScenarioModel
from h2opt.formatting import listed, number, quantity
from h2opt.objectives import Constraint, Statistic
from h2opt.objectives.statistics import worst_first
from h2opt.simulator.life import LifeTable

_SCARCE = {"wind": "calm", "sun": "dull", "water": "dry"}
# A cause is named if undoing it gains this share of what undoing the main one does.
_NOTABLE_SHARE = 0.2
_ROUNDING = 1e-9


class Binding(NamedTuple):
    """A constraint's worst year. `figure` is that of its statistic, in the `scenario` named."""

    constraint: Constraint
    scenario: str
    year: int
    figure: float
    is_stack_end: bool
    causes: tuple[str, ...]
    """The main one first, as in "worn stacks"."""
    missed_years: int
    year_count: int

    def sentence(self, currency: str, *, with_limit: bool = True) -> str:
        """All of it in plain words, or only what is said of the KPI."""
        statistic = self.constraint.statistics[0]
        figure = " ".join(quantity(self.figure, statistic.unit, currency)).strip()
        text = (
            f"The worst year for {self.constraint if with_limit else statistic.kpi} is {self.year}"
        )
        text += f" in the scenario {self.scenario}" if self.scenario else ""
        text += f", with {figure}" if statistic.kpi else f", with a margin of {figure}"
        text += " at the very end of the stacks' life" if self.is_stack_end else ""
        text += f", because of {listed(self.causes)}." if self.causes else "."
        if self.missed_years and with_limit:
            text += f" It is missed in {self.missed_years} of {self.year_count} years."
        return text


def binding_years(
    model: Model, design: Mapping[str, float], constraints: Iterable[Constraint]
) -> Iterator[Binding]:
    """One for each constraint that must hold in every year, unless all its years are alike."""
    models = model.models if isinstance(model, ScenarioModel) else {"": model}
    lives = {name: each for name, each in models.items() if isinstance(each, LifeModel)}
    yearly = [each for each in constraints if _is_yearly(each)] if lives else []
    tables = {name: each.life(design) for name, each in lives.items()} if yearly else {}
    for constraint in yearly:
        statistic = constraint.statistics[0]
        worst = np.array([[statistic.over(*sampled(t, statistic))[0] for t in tables.values()]])
        name = list(tables)[worst_first(worst, np.ones(worst.shape, bool), statistic.better)[0, 0]]
        if found := _binding(lives[name], tables[name], design, constraint):
            yield found._replace(scenario=name)


def _is_yearly(constraint: Constraint) -> bool:
    return [(each.name, each.kind) for each in constraint.statistics] == [
        (constraint.column, "worst")
    ]


def _binding(
    model: LifeModel, table: LifeTable, design: Mapping[str, float], constraint: Constraint
) -> Binding | None:
    statistic = constraint.statistics[0]
    figures, weights = sampled(table, statistic)
    row = int(worst_first(figures, weights > 0, statistic.better)[0, 0])
    figure, by_year = float(figures[0, row]), figures[0, table.year_rows]
    if np.allclose(by_year, figure, _ROUNDING, 0, equal_nan=True):
        return None
    year = model.timeline.first_year + int(table.year_of[row])
    ages = {age: float(table.by_run[age.parameter][row, 0]) for age in model.ages(table.values)}
    as_it_is = {**design, **{age.parameter: value for age, value in ages.items()}}
    own = _Year(model, year, as_it_is, statistic)

    gains = {age.cause: own.gain({age.parameter: 0.0}) for age in ages if age.matters}
    calendar = model.life_years.calendar(table.values)
    for name, value in model.life_years.changes(year).items():
        others = {model.paths[name].at(end) for end in (calendar[0], calendar[-1])} - {value}
        cause = f"{name} = {number(value)}" if isinstance(value, float) else f"{value} {name}"
        gains[cause] = max((own.gain({name: other}) for other in others), default=0.0)
    if len(weather := {model.timeline.inputs(each): each for each in calendar}) > 1:
        gain = float(np.mean([own.gain({}, model.life_years.model(e)) for e in weather.values()]))
        gains[own.weather(gain)] = gain

    least = max(_NOTABLE_SHARE * max(gains.values(), default=0), _ROUNDING * abs(figure))
    causes = sorted((k for k in gains if gains[k] > least), key=lambda cause: -gains[cause])
    sides = {statistic.name: by_year}
    if isinstance(constraint.limit, str):
        sides[constraint.limit] = table.by_run[constraint.limit]
    missed, is_end = np.count_nonzero(constraint.violation(sides)), row >= table.end_rows.start
    return Binding(constraint, "", year, figure, is_end, tuple(causes), int(missed), len(by_year))


class _Year:
    """One year of a design's life, in which one thing at a time is made otherwise."""

    def __init__(
        self, life: LifeModel, year: int, values: Mapping[str, Any], statistic: Statistic
    ) -> None:
        self._timeline, self._year, self._statistic = life.timeline, year, statistic
        self._model = life.life_years.model(year)
        self._values = {**values, **life.life_years.changes(year)}
        self._merit = self._merit_with({}, self._model)

    def gain(self, changes: Mapping[str, Any], model: Model | None = None) -> float:
        """How much better the figure is with these changes, and with another model's inputs."""
        merit = self._merit_with(changes, model or self._model)
        return float(np.nan_to_num(merit - self._merit, nan=0.0))

    def _merit_with(self, changes: Mapping[str, Any], model: Model) -> float:
        values = {**self._values, **changes}.items()
        design = {k: np.array([v], object if isinstance(v, str) else float) for k, v in values}
        figure = model.evaluate(design, 1, statistics=[self._statistic]).kpis[self._statistic.name]
        return float(figure[0] if self._statistic.better == "higher" else -figure[0])

    def weather(self, gain: float) -> str:
        """Its inputs in words. It is calm if the usual wind brings much of what others' `gain`."""
        if len(self._timeline.weather) < 2:
            return "that year's forecasts"
        inputs, words = (
            self._model.inputs,
            f"the weather of {self._timeline.weather_year(self._year)}",
        )
        gains = {
            each.resource: self.gain({}, self._model.scaled(each.name, usual / own))
            for each in self._model.plant.inputs
            if each.resource and each.name in inputs
            for usual, own in [(inputs.whole(each.name).mean(), inputs[each.name].mean())]
            if 0 < own < usual
        }
        if gains and gains[scarce := max(gains, key=gains.__getitem__)] > _NOTABLE_SHARE * gain:
            return f"a {_SCARCE[scarce]} year ({words})"
        return words
