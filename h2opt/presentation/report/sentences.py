"""The opening's sentences on money and on how sure the answer is, from whichever KPIs there are."""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import pandas as pd

from h2opt.analysis.rounding import Order
from h2opt.definition.study_definition import FACTORS
from h2opt.errors import H2optError
from h2opt.formatting import about, listed, number
from h2opt.presentation.report.labels import goal_label
from h2opt.presentation.report.prose import Prose
from h2opt.presentation.verdict import (
    as_run,
    has_demand,
    is_priced,
    refusal,
    sale_price,
    sells_power,
)
from h2opt.searches.agreement import AGREES
from h2opt.searches.result_data import Goal, ResultData, bindings
from h2opt.simulator.quantities import HOURS_PER_YEAR

_COSTS = ("lcoh_per_kg", "lcoe_per_mwh", "production_cost_per_kg")


def is_a_year(result: ResultData) -> bool:
    """Whether the totals cover one year, give or take a leap day."""
    return 364 <= result.study.model.hours / 24 <= 367


def _years(result: ResultData) -> pd.DataFrame | None:
    """Those of the best design's life, unless it has none or a saved result cannot simulate."""
    with suppress(H2optError):
        return result.years
    return None


def main_kpi(result: ResultData) -> str:
    """NPV, unless the study is after a cost or the plant has none."""
    kpis, aims = [each.name for each in result.study.model.kpis], [g.label for g in result.goals]
    earnings = ["npv"] * is_priced(result)
    costs = [] if earnings and refusal(result) else [name for name in aims if name in _COSTS]
    wanted = [*costs, *earnings, *aims, *_COSTS, *kpis]
    return next((name for name in wanted if name in kpis and math.isfinite(result.best[name])), "")


def money(result: ResultData, prose: Prose) -> Iterator[str]:
    """What it costs and earns."""
    best, model = result.best, result.study.model
    values: dict[str, Any] = {**result.study.parameters, **result.design}
    units = {each.name: each.unit for each in model.kpis if math.isfinite(best[each.name])}
    per_year = 1.0 if is_a_year(result) else HOURS_PER_YEAR / (model.hours or math.nan)

    def shown(name: str, factor: float = 1.0) -> str:
        return prose.amount(name, factor * best[name])

    if best.get("hydrogen_produced_kg") == 0 and not best.get("capex"):
        return
    if units.get("capex") == "money":
        upkeep = about(best.get("opex_per_year", 0), "money", result.study.currency)
        also = f", and {upkeep} a year to maintain" * ("opex_per_year" in units)
        yield f"It costs {shown('capex')} to build{also}."
    if "hydrogen_delivered_kg" in units and (years := _years(result)) is not None:
        yearly_kg = years["hydrogen_delivered_kg"]
        low, high = (
            prose.amount("hydrogen_delivered_kg", yearly_kg.agg(e)) for e in ("min", "max")
        )
        amount = low if low == high else f"between {low} and {high}"
        yield f"It delivers {amount} of hydrogen a year."
    elif "hydrogen_delivered_kg" in units and model.hours:
        is_asked = "demand_met" in units and has_demand(result)
        share = f", which is {shown('demand_met')} of the demand" if is_asked else ""
        yield f"It delivers {shown('hydrogen_delivered_kg', per_year)} of hydrogen a year{share}."
    if sells_power(result):
        yield f"Its power costs {shown('lcoe_per_mwh')} over the plant's life (LCOE)."
    elif units.get("lcoh_per_kg") == "money/kg":
        yield f"The hydrogen costs {shown('lcoh_per_kg')} over the plant's life (LCOH)."
    if units.get("npv") != "money":
        return
    if "income" in units and model.hours:
        (price, series), at = sale_price(result), "At the study's prices"
        is_level = not {price, FACTORS[price]} & result.study.settings.by_year.keys()
        is_level &= values.get(FACTORS[price], 1) == 1 and series not in model.inputs
        if price in values and is_level:
            at = f"Sold at {'a default of ' * (not is_priced(result))}"
            at += prose.amount(price, values[price])
        verb, sign = ("earns", 1) if best["income"] >= 0 else ("loses", -1)
        income = shown("income", sign * per_year)
        income += " in an average" if result.study.horizon == "life" else " a"
        yield f"{at}, it {verb} {income} year after running costs and write-off."
    if "payback_years" in best:
        pays = "payback_years" in units
        yield f"It pays back in {shown('payback_years')}." if pays else "It never pays back."
    terms = ""
    if "lifetime_years" in values and "discount_rate" in values:
        rate = prose.amount("discount_rate", values["discount_rate"])
        terms = f" over {values['lifetime_years']:g} years at a discount rate of {rate}"
    irr = f", and its rate of return (IRR) is {shown('irr')}" if "irr" in units else ""
    yield f"Its net present value (NPV){terms} is {shown('npv')}{irr}."


def worst_years(result: ResultData, prose: Prose) -> Iterator[str]:
    """The year that binds each constraint, and the one with the least of the demand met."""
    bound = bindings(result)
    yield from (prose.plain(each.sentence(result.study.currency)) for each in bound)
    is_told = any(each.constraint.statistics[0].kpi == "demand_met" for each in bound)
    years = _years(result)
    if years is None or "demand_met" not in years or is_told or not has_demand(result):
        return
    met = years["demand_met"]
    least = prose.amount("demand_met", met.min())
    if least == prose.amount("demand_met", met.max()):
        yield f"It meets {least} of the demand in every year."
    else:
        year = met.index.get_level_values("year")[int(met.argmin())]
        yield f"In its worst year, {year}, it meets {least} of the demand."


def sureness(
    result: ResultData, prose: Prose, ordered: Order, spread: pd.DataFrame | None
) -> Iterator[str]:
    """How far the search, the rounding, the prices and the data can be trusted."""
    yield _task(result, prose)
    yield from _confirmation(result)
    if ordered.design != result.design:
        if ordered.loss is None:
            yield "The sizes are rounded, and were not simulated again."
        else:
            cost = (
                f"{100 * ordered.loss:.1f}\xa0%" if ordered.loss >= 0.0005 else "less than 0.1\xa0%"
            )
            kept = " and breaks no condition" * bool(result.settings.constraints)
            yield f"Rounding the sizes makes the result {cost} worse{kept}."
    price, kpi = "break_even_price_per_kg", main_kpi(result)
    if 0 < result.best.get(price, math.inf) < math.inf and not refusal(result):
        needed = prose.amount(price, result.best[price])
        yield f"It breaks even if hydrogen sells for {needed}{as_run(result)}."
    if spread is not None and kpi in (rows := spread.set_index("kpi")).index:
        low, high = (prose.amount(kpi, rows[end][kpi]) for end in ("p10", "p90"))
        draws = "In 8 of 10 draws from the study's ranges"
        yield f"{draws}, the {prose.words(kpi)} lies between {low} and {high}."
    yield from _data(result)


def _task(result: ResultData, prose: Prose) -> str:
    if len(result.evaluations) == 1:
        return "Only this one design was evaluated."
    model = result.study.model
    aims = " and ".join(
        f"the {'highest' if goal.sign < 0 else 'lowest'} {_aim(goal, result.study.currency)}"
        for goal in result.goals
    )
    own = model.constraints(*result.settings.constraints)[len(model.plant.constraints) :]
    limits = [*map(str, own), *["the plant's own limits"] * bool(model.plant.constraints)]
    subject_to = f", subject to {listed(limits)}" * bool(limits)
    tried = f"{len(result.evaluations):,} designs"
    return prose.plain(f"The search compared {tried} for {aims}{subject_to}.")


def _aim(goal: Goal, currency: str) -> str:
    label = goal_label(goal, currency)
    if label.name == "production_target":
        return "miss of the production target"
    if label.name != label.meaning:
        return "score on a weighted mix of its aims"
    if label.words == label.name and not label.name.isidentifier():
        return f"value of {label.meaning}"
    return label.within_sentence


def _confirmation(result: ResultData) -> Iterator[str]:
    found = result.agreement
    if result.stopped == "interrupted":
        yield "It was cut short, so a better design may exist."
    elif found and found.starts > 1:
        starts, near = f"{found.starts} independent starts", f"ended within {100 * AGREES:g}\xa0%"
        if found.agreed == found.starts:
            yield f"All {starts} {near} of this one."
        elif found.agreed > 1:
            yield f"Of {starts}, {found.agreed} {near} of this one."
        else:
            few = "Only 1" if found.agreed else "None"
            yield f"{few} of {starts} {near} of this one, so a better design may exist."
        if len(found.alternatives):
            yield "A clearly different design is almost as good, as the notes below say."
    elif len(result.evaluations) > 1 and result.method == "grid":
        yield "A size between the grid's steps may do better."
    elif len(result.evaluations) > 1 and len(result.goals) == 1 and result.feasible:
        yield "No second search confirms the answer."


def _data(result: ResultData) -> Iterator[str]:
    study = result.study
    made_up = [each.startswith("Synthetic") for each in study.readings.origins.values()]
    data = "synthetic data" if all(made_up) else "partly synthetic data" if any(made_up) else "data"
    years = study.model.inputs.hours / HOURS_PER_YEAR
    if study.horizon == "life" and len(study.aligned.timeline.weather) > 1:
        years = len(study.aligned.timeline.weather)
    if study.scenarios:
        of = f" of {data}" * bool(years)
        yield f"The figures summarise {len(study.scenarios)} scenarios{of}."
    elif years >= 1.5:
        yield f"The figures rest on {years:.2g} years of {data}."
    elif years >= 0.99:
        yield f"The figures rest on one year of {data}, and other years will differ."
    elif years:
        days = number(365 * years)
        yield f"The figures rest on only {days} days of {data}, taken to repeat all year."
