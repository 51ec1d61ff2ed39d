"""What a reader should know about a study's horizon, and about a design in other years."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from h2opt.definition.paths import path_notes
from h2opt.definition.study_definition import StudyDefinition, calendar
from h2opt.definition.timeline import record_notes, whole_years
from h2opt.errors import H2optError
from h2opt.evaluation.binding_years import Binding, binding_years
from h2opt.evaluation.evaluator import Model
from h2opt.evaluation.life_evaluator import LifeModel
from h2opt.evaluation.scenario_evaluator import ScenarioModel
from h2opt.formatting import listed, number
from h2opt.objectives import Constraint, parse_constraint, statistics_of
from h2opt.simulator.ageing import is_stack_age
from h2opt.simulator.parameters import Values, to_number

_FOR_THE_LIFE = 'Set horizon = "life" to take each year as it comes.'
_AGEING_RATES = ("_degradation_per_year", "_degradation_share")
_PHASES = ("_first_year", "_last_year")
# Yearly mean prices that differ by less than this share are one price.
_LEVEL = 0.005
_MET, _NOTABLE_FALL = "demand_met", 0.01
_ESCALATIONS = {
    "mass_price": "hydrogen_price_escalation",
    "energy_price": "electricity_price_escalation",
}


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


def _worn_stacks(study: StudyDefinition) -> list[str]:
    return [name for name, value in study.parameters.items() if is_stack_age(name) and value]


def _life_notes(study: StudyDefinition) -> Iterator[str]:
    paths, values = study.settings.by_year, study.parameters
    if not study.settings.scenarios.get("years"):
        yield from record_notes(study.aligned.timeline, len(calendar(study)))
    for name in _worn_stacks(study):
        yield (
            f"{name} moves only the KPIs of the period. The life starts with new stacks, and "
            "its money and constraints already follow their wear."
        )
    forecasts = study.aligned.timeline.forecasts
    for each in study.plant.inputs:
        name = _ESCALATIONS.get(each.quantity, "")
        if forecasts is not None and each.name in forecasts and values.get(name):
            yield (
                f"{name} moves inputs.{each.name} on top of its own forecast. To count a rise "
                "once, set it to 0."
            )
    yield from _price_notes(study)
    demand = paths["demand_kg_per_day"].by_year if "demand_kg_per_day" in paths else {}
    sells_all = {**study.plant.held, **values}.get("zero_demand") == "everything"
    if sells_all and (years := [str(year) for year, kg in demand.items() if kg == 0]):
        yield (
            f"by_year.demand_kg_per_day is 0 in {listed(years)}, and with no demand the plant "
            "sells all that it can make. For a year with almost no sales, give a small demand."
        )


def _price_notes(study: StudyDefinition) -> Iterator[str]:
    paths, values, life = study.settings.by_year, study.parameters, calendar(study)
    if "subsidy_per_kg" in paths:
        if values["inflation_rate"]:
            yield "by_year.subsidy_per_kg is nominal, as a subsidy always is. Other paths are real."
        paid = life[: int(to_number(values["subsidy_years"], "subsidy_years"))]
        stated = (year for year, each in paths["subsidy_per_kg"].by_year.items() if each)
        if len(paid) < len(life) and max(stated, default=0) >= paid.stop:
            yield (
                f"by_year.subsidy_per_kg is not paid from {paid.stop} on, because subsidy_years is "
                f"{len(paid)}. Raise that to pay all of it."
            )
    for name in paths.keys() & {"hydrogen_price_per_kg", "hydrogen_price_factor"}:
        if not values[name] and not study.plant.keys:
            yield (
                f"by_year.{name} starts at 0, so break_even_price_per_kg is a flat price for the "
                "whole life, and does not follow the path."
            )


def _period_notes(study: StudyDefinition) -> Iterator[str]:
    inputs, first_year = study.aligned.inputs, study.settings.first_year
    if names := list(study.settings.by_year):
        yield f"{listed(names)}: the value of {first_year} stands for every year. {_FOR_THE_LIFE}"
    if study.aligned.timeline.forecasts is not None:
        yield f"Only {first_year} of each forecast is used. {_FOR_THE_LIFE}"
    given = [name for name, value in study.settings.parameters.items() if value != 0]
    if rates := [name for name in given if name.endswith(_AGEING_RATES)]:
        yield f"{listed(rates)}: nothing but the stacks ages within a period. {_FOR_THE_LIFE}"
    if phased := [name for name in (*given, *study.variables) if name.endswith(_PHASES)]:
        yield (
            f"{listed(phased)}: a period has only the components that are in service in it, and "
            f"pays for no others. {_FOR_THE_LIFE}"
        )
    for name in _worn_stacks(study):
        yield (
            f"{name} is for checking that the demand is still met. The money figures age "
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


def start_notes(model: Model, designs: Values) -> Iterator[str]:
    """Which figures are the life's, where it differs from its period."""
    with suppress(H2optError):  # A saved result's plant may be unable to say.
        if life_differences(model.study if isinstance(model, ScenarioModel) else model, designs):
            yield (
                "The money figures are those of the whole life, and income is its mean. Other "
                "KPIs, such as demand_met, are those of its start, unless they are named as a "
                "worst case."
            )


def hidden_misses(
    study: StudyDefinition, constraints: Sequence[Constraint], figures: Mapping[str, float]
) -> list[Constraint]:
    """The constraints that a design's years break, though its KPIs keep them."""
    table: dict[str, Any] = {**study.parameters, **figures}
    return [
        each
        for each in constraints
        if each.statistics
        and each.violation(table)
        and not each.violation({**table, **{s.name: s.of(table) for s in each.statistics}})
    ]


def worst_year_notes(
    study: StudyDefinition,
    model: Model,
    figures: Mapping[str, float],
    bound: Sequence[Binding],
) -> Iterator[str]:
    """The years that bind, and any in which much less of the demand is met than `figures` say."""
    yield from (each.sentence(study.currency) for each in bound)
    is_told = any(each.constraint.statistics[0].kpi == _MET for each in bound)
    if _MET in model.vocabulary.operating and not is_told:
        least = parse_constraint(f"{_MET} >= {figures[_MET] - _NOTABLE_FALL}", model.vocabulary)
        design = {name: figures[name] for name in study.variables if name in figures}
        for each in binding_years(model, design, [least]):
            if each.missed_years:
                yield each.sentence(study.currency, with_limit=False)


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

    if study.horizon == "period" and (ages := [*filter(is_stack_age, model.plant.parameters)]):
        worn, named = figures(model, **dict.fromkeys(ages, 1.0)), " = ".join(ages)
        if missed := [e for e in constraints if 0 < e.violation(worn) < np.inf]:
            yield (
                f"With worn stacks ({named} = 1) this design has {told(worn, missed)}. Set "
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
