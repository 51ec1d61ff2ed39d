"""A PV field, whose output comes from irradiance or from a series of yields."""

from collections.abc import Iterator, Mapping

import numpy as np

from h2opt.simulator.ageing import Age
from h2opt.simulator.compiled import (
    Real,
)
from h2opt.simulator.components.component import (
    JOVAN,
    SIZES,
    Component,
    check_source,
    contract,
    contract_needs,
    degradation,
    opex_share,
    upkept,
    yield_left,
)
from h2opt.simulator.finance.accounts import Equipment
from h2opt.simulator.parameters import ASSUMED, Values, topic
from h2opt.simulator.parameters import Parameter as P
from h2opt.simulator.parts import Amount, Energy, Part, Place
from h2opt.simulator.plant import Columns, Input, Inputs, Kpi, Rule

_RATED_W_PER_M2 = 1000
_INFERRED = f"inferred from the results of {JOVAN}"

CONTRACT = contract("pv", "PV field", 50)


def sun(inputs: Inputs) -> Real:
    """Whichever of the two series was given. Meters read slightly below zero at night."""
    return np.maximum(inputs.get("pv_yield", inputs.get("irradiance", 0.0)), 0)


def mw_per_sun(inputs: Inputs, v: Values) -> Real:
    """The field's output for each unit of `sun`."""
    per_sun = 1.0 if "pv_yield" in inputs else v.pv_performance_ratio / _RATED_W_PER_M2
    return v.pv_mw * per_sun * yield_left(v, "pv")


class Pv(Component):
    """See `sun` and `mw_per_sun` for its output."""

    # fmt: off
    core = (
        P("pv_mw", 0, "MW", "Peak power of the PV field", high=1e5, topic=SIZES, source=ASSUMED),
        P("pv_performance_ratio", 0.89, "", "Output over rating x irradiance / 1000 W/m2", high=1.5,
          topic="PV", source=_INFERRED),
        *topic("Costs", P("pv_capex_per_mw", 700_000, "money/MW", "PV field"),
               opex_share("pv", 0.02), source=_INFERRED, stage="money"),
        *degradation("pv", "PV field", 0.005, "the median in Jordan and Kurtz (2013)"),
        Input("irradiance", "irradiance", "W/m2", "Sunlight on the PV field", resource="sun"),
        Input("pv_yield", "yield", "MW/MW", "PV output per MW installed, in place of irradiance",
              replaces=("pv_performance_ratio",), resource="sun"),
        Kpi("pv_energy_mwh", "MWh", "PV energy used", "higher"),
        Kpi("pv_curtailed_mwh", "MWh", "PV energy curtailed", "lower"),
    )
    # fmt: on
    features = (CONTRACT,)
    needs = contract_needs("pv")

    def rules(self, inputs: Inputs, v: Values) -> Iterator[Rule]:
        check_source(inputs, "pv_mw", v.pv_mw, "sun", ("irradiance", "pv_yield"))
        yield from ()

    def ages(self, inputs: Inputs, v: Values) -> Iterator[Age]:
        yield Age("pv_age_years", "aged PV", bool(np.any(v.pv_degradation_per_year * v.pv_mw > 0)))

    def costs(self, figures: Columns, v: Values) -> dict[str, Equipment]:
        capex = v.pv_capex_per_mw * v.pv_mw * (v.pv_supply == "built")
        return {"pv": upkept(capex, v.pv_opex_share)}

    def parts(self, kpis: Mapping[str, float], inputs: Inputs, v: Values) -> Iterator[Part]:
        if v.pv_mw > 0:
            yield Part(
                "PV field",
                "pv",
                Place.POWER,
                (Amount(v.pv_mw, "MW"),),
                (Amount(kpis["pv_energy_mwh"], "MWh", "used"),),
                "new" if v.pv_supply == "built" else "bought",
                Energy("pv_energy_mwh", kpis["pv_curtailed_mwh"]),
            )
