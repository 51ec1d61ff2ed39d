"""A power station that is already there: a series of its output, or a dam on the spot market.

It has no investment. What it would have earned alone is a cost of the hydrogen.
"""

from collections.abc import Iterator, Mapping
from types import MappingProxyType

import numpy as np

from h2opt.errors import H2optError
from h2opt.simulator.compiled import Array, Real, View, inlined
from h2opt.simulator.components.component import cited
from h2opt.simulator.components.hydro import market
from h2opt.simulator.components.hydro.dam import HYDRAULIC, Dam
from h2opt.simulator.components.hydro.turbine import TURBINE
from h2opt.simulator.kinds.balances import Balances, Size
from h2opt.simulator.kinds.kind import Kind, Own, Planned, Rank, Site
from h2opt.simulator.linear import Solution
from h2opt.simulator.parameters import ASSUMED, Values
from h2opt.simulator.parameters import Parameter as P
from h2opt.simulator.parts import Amount, Energy, Part, Place
from h2opt.simulator.plant import Columns, Input, Inputs, Kpi, Rule
from h2opt.simulator.synthetic import river as sava

SERIES = ("existing_power", "inflow")
# What only a dam has, and no plant gives another default.
_DAM = [each for each in Dam.core if isinstance(each, P) and each not in TURBINE]


def is_given(inputs: Inputs) -> bool:
    """Whether the study has a station."""
    return any(name in inputs for name in SERIES)


def export_mw(inputs: Inputs, v: Values) -> Real:
    """The connection that the station has of its own."""
    stated = np.where(v.existing_export_mw > 0, v.existing_export_mw, v.grid_export_mw)
    return stated * is_given(inputs)


def output_mw(inputs: Inputs, v: Values, price_per_mwh: Real) -> tuple[Real, Real]:
    """Its power in each step, and what more a dam could make of the water that it spills."""
    if "inflow" in inputs:
        return market.schedule_mw(inputs, v, price_per_mwh, float(np.max(export_mw(inputs, v))))
    return np.maximum(inputs.get("existing_power", 0.0), 0), 0.0


@inlined
def _start(me: View, bus: View) -> None:
    bus.any_spare = True


@inlined
def _before(me: View, bus: View) -> None:
    me.offered_mw, me.spare_mw = me.power_mw * me.in_service, me.spill_mw * me.in_service


def _sold_alone(site: Site, export_mw: float) -> Array:
    """What it would earn in each step with no hydrogen plant."""
    sold_mwh = np.minimum(site.series["power_mw"], export_mw) * site.inputs.step_hours
    return np.asarray(sold_mwh * np.maximum(site.spot_per_mwh, 0))


class Existing(Kind, Dam):
    """The dam's parameters apply only where `inflow` is given."""

    # fmt: off
    core = (
        P("existing_export_mw", 0, "MW", "The connection that the existing station already has; 0 "
          "takes grid_export_mw", high=1e5, topic="Grid", source=ASSUMED),
        *(each for each in Dam.core if not isinstance(each, Kpi)),
        Input("existing_power", "power", "MW", "What an existing renewable station can give"),
        Kpi("existing_energy_mwh", "MWh", "Energy of the existing station, used or sold"),
        Kpi("existing_curtailed_mwh", "MWh", "What more it could have made", "lower"),
        Kpi("baseline_sales", "money", "What the existing station would have earned alone"),
    )
    # fmt: on
    defaults = cited(ASSUMED, max_turbine_flow_m3_per_s=500)
    synthetic = MappingProxyType({"inflow": {"sava": sava.inflow}})
    energy_kpi, lists, prefixes = "existing_energy_mwh", ("sources",), ("existing_",)
    energy_sources, most_supply = (energy_kpi,), (energy_kpi, "existing_curtailed_mwh")
    constants, stepwise = ("in_service",), ("power_mw", "spill_mw")
    start, before = staticmethod(_start), staticmethod(_before)
    panels = MappingProxyType({"Supply": ("existing_used_mw",)})

    def is_there(self, inputs: Inputs, v: Values) -> Real:
        return is_given(inputs) * v.in_service > 0

    def needs_market(self, inputs: Inputs, v: Values) -> str:
        return "existing_export_mw" if np.any(v.existing_export_mw > 0) else ""

    def site_parameters(self, inputs: Inputs) -> tuple[str, ...]:
        return (*HYDRAULIC, "grid_export_mw", "existing_export_mw") if "inflow" in inputs else ()

    def series(self, inputs: Inputs, v: Values, spot_per_mwh: Array) -> Columns:
        return dict(zip(self.stepwise, output_mw(inputs, v, spot_per_mwh), strict=True))

    def design(self, site: Site, v: Values) -> Columns:
        station_mw = export_mw(site.inputs, v) * v.in_service
        return {"in_service": v.in_service, "is_renewable": 1.0, "station_mw": station_mw}

    def rank(self, own: Own) -> Rank:
        return Rank(1.0)

    def totals(self, own: Own, sums: Columns) -> Columns:
        alone = np.vectorize(lambda mw: _sold_alone(own.site, mw).sum(), otypes=[float])
        station_mw = own.design["station_mw"]
        return {
            "existing_energy_mwh": sums["used_mwh"],
            "existing_curtailed_mwh": sums["curtailed_mwh"],
            "baseline_sales": alone(station_mw) if np.any(station_mw) else 0.0,
        }

    def trace(self, own: Own, steps: Columns) -> Columns:
        return {
            "existing_used_mw": steps["used_mwh"] / own.site.inputs.step_hours,
            "electricity_cost": _sold_alone(own.site, own.design["station_mw"]),
        }

    def rows(self, own: Own, lp: Balances, sizes: Mapping[str, Size]) -> Planned:
        power_mw, spill_mw = (own.site.series[name] for name in self.stepwise)
        lp.fixed_mw = lp.fixed_mw + power_mw + spill_mw
        lp.most_spare_mw = lp.most_spare_mw + spill_mw

        def planned(solution: Solution) -> Columns:
            cut_mw = lp.curtail(power_mw, spill_mw)
            used_mw = power_mw + spill_mw - cut_mw
            return {"used_mwh": used_mw * lp.hours, "curtailed_mwh": cut_mw * lp.hours}

        return planned

    def rules(self, inputs: Inputs, v: Values) -> Iterator[Rule]:
        if all(name in inputs for name in SERIES):
            raise H2optError("inputs: give existing_power or inflow, not both.")
        if not is_given(inputs):
            yield Rule(
                v.existing_export_mw > 0,
                "existing_export_mw is above 0, but there is no station: add "
                "inputs.existing_power or inputs.inflow, or use grid_export_mw.",
            )
        elif np.ptp(v.grid_export_mw) > 0 and np.any(v.existing_export_mw == 0):
            raise H2optError(
                "grid_export_mw varies, so it cannot say what the existing station would sell "
                "alone. Set existing_export_mw to the connection that it has today."
            )
        if "inflow" in inputs:
            yield from Dam.rules(inputs, v)

    def input_notes(self, inputs: Inputs, v: Values) -> Iterator[str]:
        own_mw = float(export_mw(inputs, v))
        if own_mw > 0 and v.existing_export_mw == 0:
            yield (
                f"The existing station is taken to have the connection of {own_mw:g} MW already "
                "(grid_export_mw), so that costs nothing. If part is new, set existing_export_mw."
            )
        if "existing_power" in inputs and 0 < own_mw < (mean := inputs["existing_power"].mean()):
            yield (
                f"inputs.existing_power averages {mean:,.4g} MW, but the station can sell only "
                f"{own_mw:g}, so the rest is free here. Check its unit, and existing_export_mw."
            )
        if "inflow" in inputs:
            yield from Dam.input_notes(inputs, v)
            yield (
                "The dam is scheduled once for the most revenue at spot prices, knowing the whole "
                "period's prices and inflow. The hydrogen plant does not change that schedule."
            )
        elif unread := [each.name for each in _DAM if v[each.name] != each.default]:
            yield f"{unread[0]} has no effect, as a dam needs inputs.inflow."

    def design_notes(self, kpis: Mapping[str, float], v: Values) -> Iterator[str]:
        if kpis["existing_energy_mwh"] > 0 and kpis["baseline_sales"] == 0:
            yield (
                "The existing station sells nothing on its own, so its power is free here. If it "
                "has a market, give inputs.electricity_price and set existing_export_mw."
            )

    def parts(self, kpis: Mapping[str, float], inputs: Inputs, v: Values) -> Iterator[Part]:
        if "inflow" in inputs:
            yield from super().parts(kpis, inputs, v)
        elif is_given(inputs):
            peak = Amount(float(inputs.whole("existing_power").max()), "MW", "at most")
            made = Amount(kpis[self.energy_kpi], "MWh", "generated")
            energy = Energy(self.energy_kpi, kpis["existing_curtailed_mwh"])
            yield Part("power station", "power", Place.POWER, (peak,), (made,), "existing", energy)
