"""All the evidence, in the order of the page."""

from validation import (
    backup,
    bound,
    electrolyser,
    finance,
    gas,
    linear,
    river,
    rule,
    second_models,
    small_hydro,
    station,
    yields,
)
from validation.check import Kind

PLANTS = ("hybrid", "river", "small-hydro", "backup", "station")
_TOOLS = linear, electrolyser, yields, finance, gas
_MODULES = *_TOOLS, second_models, rule, river, bound, small_hydro, backup, station
EVIDENCE = sorted(
    (each for module in _MODULES for each in module.EVIDENCE),
    key=lambda each: ((*PLANTS, "all").index(each.plant), list(Kind).index(each.kind)),
)
