"""What a reader should know about a study's horizon, and about a design in other years."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from h2opt.definition.paths import path_notes
from h2opt.definition.study_definition import StudyDefinition, calendar
from h2opt.definition.timeline import record_notes, whole_years
from h2opt.errors import H2optError
from h2opt.evaluation.binding_years import binding_years
from h2opt.evaluation.evaluator import Model
from h2opt.evaluation.life_evaluator import LifeModel
from h2opt.formatting import listed, number
from h2opt.objectives import Constraint, statistics_of
from h2opt.simulator.ageing import STACK_AGE
from h2opt.simulator.parameters import Values

_FOR_THE_LIFE = 'Set horizon = "life" to take each year as it comes.'
_AGEING_RATES = (
    "pv_degradation_per_year",
    "wind_degradation_per_year",
    "battery_degradation_share",
)
# Yearly mean prices that differ by less than this share are one price.
_LEVEL = 0.005


def life_differences(model: Model, designs: Values) -> list[str]:
    """What a life has that its period lacks."""
    if not isinstance(model, LifeModel):
        return []
    found = [age.cause for age in model.ages(designs) if age.matters]
    found += [f"the path of {name}" for name in model.paths]
    years = {model.timeline.inputs(year) for year in model.life_years.calendar(model.fixed)}
    return found + ["inputs that differ from year to year"] * (len(years) > 1)


def horizon_notes(study: StudyDefinition) -> Iterator[str]:
    """How the study's paths, record and ages are used."""
    if "life" in study.plant.horizons and "lifetime_years" in study.parameters:
        for paths in (study.settings.by_year, *(each.paths for each in study.aligned.named)):
            yield from path_notes(paths, calendar(study))
        yield from _life_notes(study) if study.horizon == "life" else _period_notes(study)


def _life_notes(study: StudyDefinition) -> Iterator[str]:
    paths, values = study.settings.by_year, study.parameters
    if not study.settings.scenarios.get("years"):
        yield from record_notes(study.aligned.timeline, len(calendar(study)))
    if values.get(STACK_AGE):
        yield (
            f"{STACK_AGE} moves only the KPIs of the period. The life starts with new stacks, and "
            "its money and constraints already follow their wear."
        )
    if "subsidy_per_kg" in paths and values["inflation_rate"]:
        yield "by_year.subsidy_per_kg is nominal, as the subsidy always is. Other paths are real."
    demand = paths["demand_kg_per_day"].by_year if "demand_kg_per_day" in paths else {}
    sells_all = {**study.plant.held, **values}.get("zero_demand") == "everything"
    if sells_all and (years := [str(year) for year, kg in demand.items() if kg == 0]):
        yield (
            f"by_year.demand_kg_per_day is 0 in {listed(years)}, and with no demand the plant "
            "sells all that it can make. For a year with almost no sales, give a small demand."
        )


def _period_notes(study: StudyDefinition) -> Iterator[str]:
    inputs, first_year = study.aligned.inputs, study.settings.first_year
    if names := list(study.settings.by_year):
        yield f"{listed(names)}: the value of {first_year} stands for every year. {_FOR_THE_LIFE}"
    if study.aligned.timeline.forecasts is not None:
        yield f"Only {first_year} of each forecast is used. {_FOR_THE_LIFE}"
    if rates := [name for name in _AGEING_RATES if study.settings.parameters.get(name)]:
        yield f"{listed(rates)}: nothing but the stacks ages within a period. {_FOR_THE_LIFE}"
    if study.parameters.get(STACK_AGE):
        yield (
            f"{STACK_AGE} is for checking that the demand is still met. The money figures age "
            "these stacks again from there, so take them from a run with new ones."
        )
    if not len(inputs) or study.settings.scenarios.get("years"):
        return
    starts = pd.Timestamp(2000, 1, 1), inputs.wall_clock[0]
    years = max((whole_years(inputs, start) for start in starts), key=len)
    for each in study.plant.inputs:
        if "money" in each.unit and each.name in inputs and len(years) > 1:
            means = np.array([inputs[each.name][rows].mean() for rows in years.values()])
            if np.ptp(means) > _LEVEL * np.abs(means).max():
                yield (
                    f"inputs.{each.name} covers {len(years)} years, with means from "
                    f"{number(means.min())} to {number(means.max())}. The cash flow has them "
                    f"averaged, so their order does not count. {_FOR_THE_LIFE}"
                )


def broken_later_notes(
    study: StudyDefinition,
    model: Model,
    constraints: Sequence[Constraint],
    figures: Mapping[str, float],
) -> Iterator[str]:
    """For one simulated design: the constraints that its years break, though its KPIs keep them."""
    table: dict[str, Any] = {**study.parameters, **figures}
    hidden = [
        each
        for each in constraints
        if each.statistics
        and each.violation(table)
        and not each.violation({**table, **{s.name: s.of(table) for s in each.statistics}})
    ]
    for each in binding_years(model, {}, hidden):
        yield f"These KPIs are those of the start of the life. {each.sentence(study.currency)}"


def strain_notes(
    study: StudyDefinition,
    model: Model,
    constraints: Sequence[Constraint],
    design: Mapping[str, float],
) -> Iterator[str]:
    """For a search's feasible answer: what strains that the search did not see do to its limits."""
    if not constraints or not len(model.inputs):
        return

    def figures(model: Model, **changes: float) -> dict[str, Any]:
        found = model.evaluate({**design, **changes}, 1, statistics=statistics_of(*constraints))
        return {**study.parameters, **design, **{k: v[0] for k, v in found.kpis.items()}}

    def told(table: Mapping[str, Any], chosen: Sequence[Constraint]) -> str:
        text = listed([f"{each.column} = {table[each.column]:.4g}" for each in chosen])
        missed = [str(each) for each in chosen if each.violation(table)]
        return f"{text}, which misses {listed(missed)}" if missed else f"{text}, which still serves"

    if study.horizon == "period" and STACK_AGE in model.plant.parameters:
        worn = figures(model, **{STACK_AGE: 1.0})
        if missed := [e for e in constraints if 0 < e.violation(worn) < np.inf]:
            yield (
                f"With worn stacks ({STACK_AGE} = 1) this design has {told(worn, missed)}. Set "
                'horizon = "life" to size it for every year.'
            )
    if study.scenarios or len(study.aligned.timeline.weather) != 1:
        return
    usual = figures(model)
    for each in model.plant.inputs:
        if each.resource and each.name in model.inputs:
            try:
                less = figures(model.scaled(each.name, 0.9))
            except H2optError:
                continue
            moved = [e for e in constraints if abs(less[e.column] - usual[e.column]) > 0]
            if moved:
                yield (
                    f"One year of weather decided this design. With a tenth less {each.resource} "
                    f"({each.name} times 0.9) it has {told(less, moved)}. A record of several "
                    "years sizes it for the lean ones too."
                )
                return
