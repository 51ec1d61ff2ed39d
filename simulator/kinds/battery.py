"""A battery. Its power is measured at the busbar, and it loses the same share each way."""

from collections.abc import Iterator, Mapping
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from h2opt.simulator.ageing import Age
from h2opt.simulator.arithmetic import ratio
from h2opt.simulator.compiled import Real, View, clip, inlined, minimum
from h2opt.simulator.components.component import COSTS_2025, NEGLIGIBLE, SIZES, opex_share
from h2opt.simulator.components.store.cycle import Stock, if_given
from h2opt.simulator.finance.accounts import Equipment
from h2opt.simulator.kinds.balances import Balances, Size, Storage
from h2opt.simulator.kinds.kind import Kind, Own, Planned, Site
from h2opt.simulator.parameters import ASSUMED, Values, topic
from h2opt.simulator.parameters import Parameter as P
from h2opt.simulator.parts import Amount, Part, Place
from h2opt.simulator.plant import Columns, Inputs, Kpi
from h2opt.simulator.quantities import HOURS_PER_YEAR


class Cells(NamedTuple):
    """A design's battery. Its content counts only what is usable."""

    full_mwh: Real
    initial_mwh: Real
    rated_mw: Real
    one_way: Real
    per_one_way: Real


def cells(v: Values) -> Cells:
    """The battery of each design."""
    size_mwh = v.battery_mwh * (v.battery_mwh > NEGLIGIBLE)
    full_mwh, one_way = size_mwh * v.battery_usable_share, np.sqrt(v.battery_round_trip)
    full_mwh = full_mwh * (1 - v.battery_degradation_share * v.battery_age_share)
    initial_mwh = v.initial_battery_share * full_mwh
    return Cells(full_mwh, initial_mwh, size_mwh / v.battery_hours, one_way, 1 / one_way)


@inlined
def can_give_mw(b: Cells, stored_mwh: Real, per_hour: Real) -> Real:
    """The most that it can discharge through a step."""
    return minimum(b.rated_mw, stored_mwh * b.one_way * per_hour)


@inlined
def can_take_mw(b: Cells, stored_mwh: Real, per_hour: Real) -> Real:
    """The most that it can charge through a step."""
    return minimum(b.rated_mw, (b.full_mwh - stored_mwh) * b.per_one_way * per_hour)


@inlined
def stored_after(b: Cells, stored_mwh: Real, in_mw: Real, out_mw: Real, hours: Real) -> Real:
    """Its content after a step."""
    return clip(stored_mwh + (in_mw * b.one_way - out_mw * b.per_one_way) * hours, 0.0, b.full_mwh)


@inlined
def _before(me: View, bus: View) -> None:
    if bus.any_battery:
        me.held_mwh *= me.kept_share
        me.can_give_mw = can_give_mw(me.cells, me.held_mwh, bus.per_hour)
        me.can_take_mw = can_take_mw(me.cells, me.held_mwh, bus.per_hour)


@inlined
def _after(me: View, bus: View) -> None:
    if bus.any_battery:
        me.held_mwh = stored_after(me.cells, me.held_mwh, me.taken_mw, me.given_mw, bus.hours)


class Battery(Kind):
    """It is replaced when its years or its cycles run out, whichever comes first."""

    # fmt: off
    core = (
        P("battery_mwh", 0, "MWh", "Capacity of a battery", high=1e7, topic=SIZES, source=ASSUMED),
        *topic(
            "Battery",
            P("battery_hours", 4, "h", "Capacity over the most power, in or out", 0.01, 1000),
            P("battery_round_trip", 0.88, "", "Energy out over energy in", 0.01, 1),
            P("battery_usable_share", 0.9, "", "Share of the capacity that is cycled", 0.01, 1),
            P("initial_battery_share", 0, "", "Share of that at the start", high=1),
            source=ASSUMED,
        ),
        *topic(
            "Costs",
            P("battery_capex_per_mwh", 255_000, "money/MWh", "Battery, with its inverter",
              source=COSTS_2025),
            opex_share("battery", 0.02),
            P("battery_life_years", 15, "years", "Life if little used", 0.1, 1000),
            P("battery_cycle_life", 6000, "", "Full cycles that it lasts", 1, 1e9),
            P("battery_replacement_share", 0.7, "", "New cells over the battery's CAPEX", high=1,
              yearly=True),
            source=ASSUMED,
            stage="money",
        ),
        *topic(
            "Ageing",
            P("battery_degradation_share", 0.2, "", "Share of its capacity that the battery has "
              "lost when it is replaced", high=0.99),
            P("battery_age_share", 0, "", "Simulate the period with cells this far through their "
              "life", high=1),
            source=ASSUMED,
        ),
        Kpi("battery_discharge_mwh", "MWh", "Given by the battery"),
        Kpi("battery_loss_mwh", "MWh", "Taken by the battery and not given back", "lower"),
        Kpi("battery_cycles", "", "Full cycles of the battery", kind="total"),
    )
    additions = (
        P("battery_self_discharge_per_day", 0, "", "Share of its content that the battery loses "
          "in a day", high=1, topic="Battery", source=ASSUMED, usual_most=0.049),
    )
    linear = MappingProxyType({
        "battery_life_years": 1000.0, "battery_cycle_life": 1e9, "battery_usable_share": 1.0,
        "battery_degradation_share": 0.0, "battery_replacement_share": 0.0,
    })
    # fmt: on
    needs = if_given("initial_battery_share")
    lists, sizes, prefixes = ("power_stores",), ("battery_mwh",), ("battery_",)
    renamed = MappingProxyType({"initial_battery_share": "initial_share"})
    constants, records, watched = ("kept_share",), MappingProxyType({"cells": Cells}), ("held_mwh",)
    before, after = staticmethod(_before), staticmethod(_after)
    energy_uses = ("battery_loss_mwh",)
    panels = MappingProxyType(
        {
            "Battery": ("battery_charge_mw", "battery_discharge_mw"),
            "Battery content": ("battery_mwh",),
        }
    )

    def design(self, site: Site, v: Values) -> Columns:
        b = cells(v)
        return {
            "cells": b,
            "capacity_mwh": b.full_mwh,
            "held_mwh": b.initial_mwh,
            "charge_efficiency": b.one_way,
            "kept_share": (1 - v.battery_self_discharge_per_day) ** (site.inputs.step_hours / 24),
        }

    def stocks(self, own: Own) -> Iterator[Stock]:
        yield Stock("held_mwh", "held_mwh", "taken_mwh", 0.0, own.design["capacity_mwh"])

    def totals(self, own: Own, sums: Columns) -> Columns:
        loss_mwh = sums["taken_mwh"] - sums["given_mwh"]
        return {"battery_discharge_mwh": sums["given_mwh"], "battery_loss_mwh": loss_mwh}

    def trace(self, own: Own, steps: Columns) -> Columns:
        hours = own.site.inputs.step_hours
        return {
            "battery_charge_mw": steps["taken_mwh"] / hours,
            "battery_discharge_mw": steps["given_mwh"] / hours,
            "battery_mwh": steps["held_mwh"],
        }

    def ages(self, inputs: Inputs, v: Values) -> Iterator[Age]:
        fades = bool(np.any(v.battery_degradation_share * v.battery_mwh > 0))
        wearing = ("battery_life_years", "battery_cycle_life")
        yield Age("battery_age_share", "a worn battery", fades, "battery", wearing)

    def figures(self, totals: Columns, v: Values) -> Columns:
        b = cells(v)
        cycles = ratio(totals["battery_discharge_mwh"] * b.per_one_way, b.full_mwh, 0.0)
        return {"battery_cycles": cycles}

    def costs(self, figures: Columns, v: Values) -> dict[str, Equipment]:
        capex = v.battery_capex_per_mwh * v.battery_mwh
        by_age = figures["hours"] / HOURS_PER_YEAR / v.battery_life_years
        lives_used = np.maximum(by_age, figures["battery_cycles"] / v.battery_cycle_life)
        new_cells = capex * v.battery_replacement_share
        return {"battery": Equipment(capex, capex * v.battery_opex_share, new_cells, lives_used)}

    def parts(self, kpis: Mapping[str, float], inputs: Inputs, v: Values) -> Iterator[Part]:
        if v.battery_mwh > NEGLIGIBLE:
            sizes = Amount(v.battery_mwh, "MWh"), Amount(v.battery_mwh / v.battery_hours, "MW")
            given = Amount(kpis["battery_discharge_mwh"], "MWh", "given")
            yield Part("battery", "battery", Place.POWER, sizes, (given,))

    def curved(self, v: Values) -> Iterator[str]:
        if np.any(v.battery_replacement_share):
            yield "battery_replacement_share"

    def relaxations(self, v: Values) -> Iterator[str]:
        if v.battery_replacement_share * v.battery_mwh > 0:
            yield "cycles do not wear the battery"

    def rows(self, own: Own, lp: Balances, sizes: Mapping[str, Size]) -> Planned:
        b, size = own.design["cells"], sizes["battery_mwh"]
        charge, discharge, level = lp.variables(), lp.variables(), lp.up_to(size, b.full_mwh)
        lp.program.require((1, charge), (1, discharge), (-b.rated_mw, size.variable), high=0)
        lp.carry(store := Storage(charge, discharge, level, b.one_way, own.design["kept_share"]))
        lp.power_mw += [(1, discharge), (-1, charge)]
        lp.batteries += [store] if size.high > 0 else []
        return lambda solution: {
            "taken_mwh": solution[charge] * lp.hours,
            "given_mwh": solution[discharge] * lp.hours,
            "held_mwh": solution[level],
        }
