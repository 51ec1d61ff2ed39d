"""Whether a result's answer is not to build, which the report and the summary say first."""

import math
from typing import NamedTuple

from h2opt.formatting import about
from h2opt.searches.result_data import ResultData

_EARNINGS = ("income", "npv", "irr", "payback_years", "discounted_payback_years")


class Refusal(NamedTuple):
    """A heading, and the reason in a sentence or two."""

    heading: str
    reason: str


def sells_power(result: ResultData) -> bool:
    """Whether the plant burns its hydrogen, so that power is its product."""
    return math.isfinite(result.best.get("lcoe_per_mwh", math.inf))


def sale_price(result: ResultData) -> tuple[str, str]:
    """The parameter for the price of the plant's product, and the input that can replace it."""
    if sells_power(result):
        return "electricity_price_per_mwh", "electricity_price"
    return "hydrogen_price_per_kg", "hydrogen_price"


def has_demand(result: ResultData) -> bool:
    """Whether there is a demand to meet, or else all is sold as it is made."""
    study = result.study
    if study.plant.keys:
        return bool(result.best.get("hydrogen_demand_kg", 1))
    if "hydrogen_demand" in study.model.inputs or "demand_kg_per_day" in study.settings.by_year:
        return True
    return bool({**study.parameters, **result.design}.get("demand_kg_per_day", 1))


def is_priced(result: ResultData) -> bool:
    """Whether the study asks what the plant earns, and not only what its product costs."""
    study = result.study
    stated = {*study.settings.parameters, *study.variables, *study.model.inputs.frame}
    stated.update(study.settings.by_year)
    seeks_earnings = any(name in goal.label for goal in result.goals for name in _EARNINGS)
    return seeks_earnings or not stated.isdisjoint([*sale_price(result), *buyers_prices(result)])


def buyers_prices(result: ResultData) -> list[str]:
    """The parameter and the input for the price of each named buyer."""
    buyers = (keys for keys in result.study.plant.keys.values() if "price_per_kg" in keys)
    return [keys[key] for keys in buyers for key in ("price_per_kg", "price") if key in keys]


def as_run(result: ResultData) -> str:
    """The words that a break-even price needs where the price has a path, or steers the plant."""
    model, words = result.study.model, ""
    prices = {"hydrogen_price_per_kg", "hydrogen_price_factor", *buyers_prices(result)}
    if buyers_prices(result):
        words = " on average, with all buyers' prices in proportion"
    elif prices & result.study.settings.by_year.keys():
        words = " in the first year, and in proportion to its path after that"
    if prices.intersection(model.steering(model.fixed)):
        words += ", with the plant run as it is here"
    return words


def refusal(result: ResultData) -> Refusal | None:
    """Why the best design is no better than building nothing, if it is feasible and is not."""
    best, study = result.best, result.study
    units = {each.name: each.unit for each in study.model.kpis}
    if not result.feasible or units.get("npv") != "money":
        return None
    if best.get("hydrogen_produced_kg") == 0:
        return Refusal("Do not build", "The best design found makes no hydrogen at all.")
    if not best["npv"] < 0:
        return None
    loss = about(-best["npv"], "money", study.currency)
    reason = f"Over its life the best design found loses {loss} in present value (NPV)."
    tried = result.evaluations[result.evaluations["feasible"]]
    if (most := tried["npv"].max()) > 0 and is_priced(result):
        return Refusal(
            "Do not build this design",
            f"{reason} Another design tried gains {about(most, 'money', study.currency)}, so "
            "search again for the highest NPV.",
        )
    if sells_power(result):
        cost = about(best["lcoe_per_mwh"], "money/MWh", study.currency)
        reason += f" Its power would have to sell for {cost}."
    elif 0 < (price := best.get("break_even_price_per_kg", math.inf)) < math.inf:
        needed = about(price, "money/kg", study.currency)
        reason += f" Hydrogen would have to sell for {needed}{as_run(result)}."
    if not is_priced(result):
        reason = f"The study states no sale price. {reason}"
        return Refusal("The best design does not pay at the default price", reason)
    return Refusal("Do not build at these prices", reason)
