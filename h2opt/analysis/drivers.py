"""The few assumptions that move a design's main figure most, among parameters and input series."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from h2opt.definition.distributions import parse_distribution
from h2opt.definition.study_definition import unmoved_parameters
from h2opt.definition.variables import Floats
from h2opt.errors import H2optError
from h2opt.evaluation.runnable_study import RunnableStudy
from h2opt.searches.result_data import ResultData

MONEY_SWING, PHYSICAL_SWING = 0.2, 0.1
_PHYSICAL = ("demand_kg_per_day", "electrolyser_kwh_per_kg")
_PHYSICAL_KEYS = ("kg_per_day", "kwh_per_kg")
_UNSCALED = ("temperature", "carbon_intensity")
_ALL_EQUIPMENT = "capex_factor"
# These only shape the price of equipment, which moves as a whole.
_SHAPING = ("capex", "quoted", "scale_exponent", "rotor")


class Driver(NamedTuple):
    """A parameter's low and high value, or the factors on a series, and the figure at each."""

    name: str
    is_series: bool
    values: Floats
    figures: Floats

    def swing(self, base: float) -> float:
        """The range that the figure spans."""
        return float(np.ptp([*self.figures, base]))


def drivers(result: ResultData, kpi: str, count: int, most_designs: int) -> list[Driver]:
    """Each assumption is moved alone, with the design held. The widest swings come first."""
    study, base = result.study, float(result.best[kpi])
    ends = dict(_parameter_ends(study))
    if not np.isfinite(base) or 2 * len(ends) > most_designs:
        return []
    columns = {name: np.full(2 * len(ends), study.model.fixed[name], float) for name in ends}
    for at, (name, values) in enumerate(ends.items()):
        columns[name][2 * at : 2 * at + 2] = values
    found = []
    if ends:
        evaluated = study.model.evaluate({**result.design, **columns}, 2 * len(ends))
        pairs = zip(ends.items(), evaluated.kpis[kpi].reshape(-1, 2), strict=True)
        found = [Driver(name, False, values, figures) for (name, values), figures in pairs]

    def widest() -> list[Driver]:
        moving = (each for each in found if 1e-9 * abs(base) < each.swing(base) < np.inf)
        return sorted(moving, key=lambda each: -each.swing(base))[:count]

    def scaled(name: str, factor: float) -> float:
        try:
            return float(study.model.scaled(name, factor).evaluate(result.design, 1).kpis[kpi][0])
        except H2optError:
            return np.nan

    for each in study.model.plant.inputs:
        if each.name in study.model.inputs and each.quantity not in _UNSCALED:
            swing = MONEY_SWING if "money" in each.unit else PHYSICAL_SWING
            low, leaders = scaled(each.name, 1 - swing), widest()
            # A series costs a new preparation of the site, so one that is far behind is left.
            if len(leaders) < count or 4 * abs(low - base) > leaders[-1].swing(base):
                factors, high = np.array([1 - swing, 1 + swing]), scaled(each.name, 1 + swing)
                found.append(Driver(each.name, True, factors, np.array([low, high])))
    return widest()


def _parameter_ends(study: RunnableStudy) -> Iterator[tuple[str, Floats]]:
    """The P10 and P90 that the study declares, or else a usual swing."""
    model, declared = study.model, study.settings.uncertainty
    unused = {*unmoved_parameters(study), *study.variables}.difference(declared)
    named = (keys.get(key) for keys in model.plant.keys.values() for key in _PHYSICAL_KEYS)
    physical = {*_PHYSICAL, *named}
    for name, each in model.plant.parameters.items():
        if name in unused or not each.is_number:
            continue
        if name in declared:
            belief = parse_distribution(declared[name], each, f"uncertainty.{name}")
            yield name, belief.quantile(np.array([0.1, 0.9]))
            continue
        is_money = each.stage == "money" or "money" in each.unit or not len(model.inputs)
        is_price = name != _ALL_EQUIPMENT and any(part in name for part in _SHAPING)
        is_covered = is_price and len(model.inputs)
        if model.fixed[name] and not is_covered and (is_money or name in physical):
            swing = MONEY_SWING if is_money else PHYSICAL_SWING
            ends = np.sort(model.fixed[name] * np.array([1 - swing, 1 + swing]))
            yield name, np.clip(ends.round() if each.integer else ends, each.low, each.high)
