"""A block of power that is bought through the grid, level or in a shape."""

from collections.abc import Iterator, Mapping
from types import MappingProxyType

import numpy as np

from h2opt.simulator.compiled import Real
from h2opt.simulator.components.component import SIZES, contract_terms
from h2opt.simulator.kinds.farm import Farm, contract_kpis
from h2opt.simulator.parameters import ASSUMED, Values
from h2opt.simulator.parameters import Parameter as P
from h2opt.simulator.plant import Input, Inputs, Kpi


class Baseload(Farm):
    """Like a farm via the grid, it costs its price less the spot price on every MWh."""

    words = "block of power"
    # fmt: off
    declares = (
        P("baseload_mw", 0, "MW", "Power that is bought in every step", high=1e5, topic=SIZES,
          source=ASSUMED),
        P("baseload_renewable", "false", "", "Whether it matches consumption",
          choices=("false", "true"), topic="Contracts", source=ASSUMED),
        P("baseload_price_per_mwh", 90, "money/MWh", "Price of the block's energy", high=1e6,
          stage="money", topic="Contracts", source=ASSUMED, yearly=True,
          escalation="baseload_price_escalation"),
        *contract_terms("baseload", "block"),
        Input("baseload_shape", "yield", "MW/MW", "The share of baseload_mw in each step"),
        Kpi("baseload_available_mwh", "MWh", "Energy bought"),
        Kpi("baseload_value_per_mwh", "money/MWh", "The block's spot value"),
        *contract_kpis("baseload", "block"),
    )
    # fmt: on
    holds = MappingProxyType({"baseload_supply": "bought", "baseload_via_grid": "true"})
    panels = MappingProxyType({})

    def __init__(self) -> None:
        super().__init__()
        self.energy_sources = self.most_supply = ()

    def shape(self, inputs: Inputs, v: Values) -> Real:
        return np.maximum(inputs.get("baseload_shape", 1.0), 0)

    def mw_per_unit(self, inputs: Inputs, v: Values) -> Real:
        return v.baseload_mw

    def is_renewable(self, v: Values) -> bool:
        return bool(v.baseload_renewable == "true")

    def needs_market(self, inputs: Inputs, v: Values) -> str:
        return "baseload_mw" if np.any(v.baseload_mw > 0) else ""

    def design_notes(self, kpis: Mapping[str, float], v: Values) -> Iterator[str]:
        if v.baseload_mw > 0 and v.baseload_price_per_mwh < (
            value := kpis["baseload_value_per_mwh"]
        ):
            yield (
                f"The block costs {v.baseload_price_per_mwh:.3g} per MWh and is worth {value:.3g} "
                "at spot prices. That profit lowers LCOH and raises NPV with no hydrogen involved."
            )
