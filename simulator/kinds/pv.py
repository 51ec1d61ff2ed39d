"""A PV field, built or bought."""

from types import MappingProxyType

from h2opt.simulator.compiled import Real
from h2opt.simulator.components import pv
from h2opt.simulator.components.component import COSTS_2025, cited
from h2opt.simulator.kinds.farm import Farm, contract_kpis, farm_declarations
from h2opt.simulator.kinds.kind import Own, Rank
from h2opt.simulator.parameters import Values
from h2opt.simulator.plant import Inputs, Kpi
from h2opt.simulator.synthetic import hybrid as north
from h2opt.simulator.synthetic import river as sava


class Pv(Farm, pv.Pv):
    """It is curtailed before wind is."""

    words, short = "PV field", "PV"
    declares = farm_declarations("pv", words, short)
    additions = (
        Kpi("pv_available_mwh", "MWh", "PV energy available", "higher"),
        *contract_kpis("pv", words),
    )
    defaults = cited(COSTS_2025, pv_capex_per_mw=473_000, pv_opex_share=0.022)
    linear = MappingProxyType({"pv_degradation_per_year": 0.0})
    synthetic = MappingProxyType(
        {
            "pv_yield": {"north": north.pv_yield, "north-decade": north.pv_yield_decade},
            "irradiance": {"sava": sava.irradiance},
        }
    )

    def __init__(self) -> None:
        super().__init__(pv.CONTRACT)

    def shape(self, inputs: Inputs, v: Values) -> Real:
        return pv.sun(inputs)

    def mw_per_unit(self, inputs: Inputs, v: Values) -> Real:
        return pv.mw_per_sun(inputs, v)

    def rank(self, own: Own) -> Rank:
        return Rank(-1.0)
