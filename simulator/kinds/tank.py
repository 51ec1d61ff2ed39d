"""A store of hydrogen: a tank or a cavern."""

from collections.abc import Iterator, Mapping
from types import MappingProxyType

import numpy as np

from h2opt.simulator.compiled import View, anywhere, inlined, maximum, minimum
from h2opt.simulator.components import store
from h2opt.simulator.components.component import COSTS_2025, cited
from h2opt.simulator.kinds.balances import Balances, Size
from h2opt.simulator.kinds.kind import Kind, Own, Planned, Site
from h2opt.simulator.kinds.ports import pressure_level
from h2opt.simulator.parameters import ASSUMED, Values
from h2opt.simulator.parameters import Parameter as P
from h2opt.simulator.plant import Columns


@inlined
def _start(me: View, bus: View) -> None:
    me.leaks = anywhere(me.lost_share > 0)
    bus.any_short |= me.may_start_short


@inlined
def _before(me: View, bus: View) -> None:
    tank = me.tank
    if me.leaks:
        lost_kg = maximum(me.level_kg - tank.empty_kg, 0.0) * me.lost_share
        me.level_kg -= lost_kg
        me.lost_kg += lost_kg
    me.held_kg = maximum(me.level_kg - tank.empty_kg, 0.0)
    me.can_give_kg = minimum(me.held_kg, me.swing_kg_per_h * bus.hours)
    me.can_take_kg = minimum(tank.full_kg - me.level_kg, me.swing_kg_per_h * bus.hours)
    if bus.any_short:
        me.short_kg = maximum(tank.empty_kg - me.level_kg, 0.0)
    if bus.any_booster:
        me.bar = maximum(store.bar(tank, me.level_kg), me.lowest_bar)


@inlined
def _after(me: View, bus: View) -> None:
    me.level_kg = minimum(me.level_kg + (me.taken_kg - me.given_kg), me.tank.full_kg)


class Tank(Kind, store.Vessel):
    """Its size includes the gas that must stay in."""

    # fmt: off
    additions = (
        P("tank_self_discharge_per_day", 0, "", "Share of its usable gas that the store loses in a "
          "day", high=1, topic="Tank", source=ASSUMED, usual_most=0.049),
    )
    defaults = {  # noqa: RUF012
        **cited(COSTS_2025, tank_capex_per_kg=450),
        **cited(ASSUMED, tank_capacity_kg=0, tank_max_bar=200, tank_min_bar=30,
                gas_temperature_c=20),
    }
    # fmt: on
    lists, sizes, plant_wide = ("hydrogen_stores",), ("tank_capacity_kg",), ("store_start",)
    prefixes, renamed = ("tank_",), MappingProxyType({"initial_tank_share": "initial_share"})
    implied = MappingProxyType({"store": store.KINDS})
    linear = MappingProxyType(
        {"tank_fill_hours": 0.001, "tank_min_bar": 0.0, "tank_capex_fixed": 0.0}
    )
    constants, state, sums = ("swing_kg_per_h", "lost_share"), ("level_kg",), ("lost_kg",)
    records = MappingProxyType({"tank": store.Store, "leaks": bool, "may_start_short": bool})
    start, before, after = staticmethod(_start), staticmethod(_before), staticmethod(_after)
    panels, traced = MappingProxyType({"Store": ("tank_kg",)}), ("tank_bar",)

    def design(self, site: Site, v: Values) -> Columns:
        tank = store.of_vessel(v)
        swing_kg_per_h = store.swing_kg_per_h(tank, v)
        return {
            "tank": tank,
            "level_kg": tank.initial_kg,
            "may_start_short": float(v.store_start == "given"),
            "capacity_kg": tank.full_kg - tank.empty_kg,
            "swing_kg_per_h": swing_kg_per_h,
            "lost_share": 1 - (1 - v.tank_self_discharge_per_day) ** (site.inputs.step_hours / 24),
            "level": pressure_level(v, v.tank_max_bar)[0],
            "peak_kg_per_h": swing_kg_per_h,
            "is_buyer": 0.0,
            "lowest_bar": v.tank_min_bar,
        }

    def stocks(self, own: Own) -> Iterator[store.Stock]:
        tank = own.design["tank"]
        yield store.Stock("level_kg", "level_kg", "produced_kg", tank.empty_kg, tank.full_kg)

    def totals(self, own: Own, sums: Columns) -> Columns:
        return {"hydrogen_lost_kg": sums["lost_kg"], "usable_kg": own.design["capacity_kg"]}

    def trace(self, own: Own, steps: Columns) -> Columns:
        level_kg = np.maximum(steps["level_kg"], 0)
        return {"tank_kg": level_kg, "tank_bar": store.bar(own.design["tank"], level_kg)}

    def design_notes(self, kpis: Mapping[str, float], v: Values) -> Iterator[str]:
        yield from ()  # What the stores gain together is the plant's to say.

    def curved(self, v: Values) -> Iterator[str]:
        yield from ["tank_capex_fixed"] if np.any(v.tank_capex_fixed) else ()

    def rows(self, own: Own, lp: Balances, sizes: Mapping[str, Size]) -> Planned:
        d, size, program = own.design, sizes["tank_capacity_kg"], lp.program
        usable_kg = d["capacity_kg"] * (not lp.sells_as_made)
        held = lp.up_to(size, usable_kg)
        before = np.roll(held, 1)
        gain = [(1, held), (d["lost_share"] - 1, before)]
        lp.stored_kg += gain
        if (swing_kg := d["swing_kg_per_h"] * lp.hours) < usable_kg:
            for sign in 1, -1:
                moved = ((sign * share, each) for share, each in gain)
                program.require(*moved, (-swing_kg, size.variable), high=0)
        return lambda solution: {
            "level_kg": solution[held] + d["tank"].empty_kg * solution[size.variable],
            "lost_kg": d["lost_share"] * solution[before],
        }
