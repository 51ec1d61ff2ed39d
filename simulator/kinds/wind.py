"""A wind farm, built or bought."""

from types import MappingProxyType

from h2opt.simulator.arithmetic import ratio
from h2opt.simulator.compiled import Real
from h2opt.simulator.components import wind
from h2opt.simulator.components.component import COSTS_2025, cited
from h2opt.simulator.kinds.farm import Farm, contract_kpis, farm_declarations
from h2opt.simulator.kinds.kind import Own
from h2opt.simulator.parameters import Values
from h2opt.simulator.plant import Columns, Inputs
from h2opt.simulator.synthetic import hybrid as north


class Wind(Farm, wind.Wind):
    """Its output is a manufacturer's curve at hub height, or a series."""

    words, short = "wind farm", "Wind"
    declares, additions = farm_declarations("wind", words, short), contract_kpis("wind", words)
    defaults = cited(COSTS_2025, wind_capex_per_mw=1_140_000, wind_opex_share=0.016)
    linear = MappingProxyType({"wind_losses": 0.0, "wind_degradation_per_year": 0.0})
    synthetic = MappingProxyType(
        {
            "wind_speed": {
                "north": north.wind_speed,
                "north-inland": north.wind_speed_inland,
                "north-decade": north.wind_speed_decade,
            }
        }
    )

    def __init__(self) -> None:
        super().__init__(wind.BY_RATING, wind.OWNED, wind.CONTRACT, wind.POWER_CURVE)

    def shape(self, inputs: Inputs, v: Values) -> Real:
        return wind.yield_by_step(inputs, v)

    def mw_per_unit(self, inputs: Inputs, v: Values) -> Real:
        return wind.mw_per_yield(inputs, v) * (v.in_service if "wind_power" in inputs else 1)

    def is_rated(self, own: Own) -> bool:
        return "wind_power" not in own.site.inputs

    def figures(self, totals: Columns, v: Values) -> Columns:
        available_mwh = totals["wind_available_mwh"]
        used = ratio(available_mwh - totals["wind_curtailed_mwh"], available_mwh, 0.0)
        return {**super().figures(totals, v), "wind_utilisation": used}
