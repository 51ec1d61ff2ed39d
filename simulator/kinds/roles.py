"""The roles that a user's own kind can have. Each brings its port, its KPIs and its box."""

from collections.abc import Iterator, Mapping
from types import MappingProxyType

import numpy as np

from h2opt.errors import H2optError
from h2opt.simulator.arithmetic import ratio
from h2opt.simulator.compiled import View, inlined, maximum, minimum
from h2opt.simulator.components.component import Declarations
from h2opt.simulator.components.store.cycle import Stock
from h2opt.simulator.finance.accounts import Sale
from h2opt.simulator.kinds.kind import Kind, Neighbours, Own, Rank
from h2opt.simulator.kinds.ports import NO_LIMIT, pressure_level
from h2opt.simulator.parameters import Parameter, Values
from h2opt.simulator.parts import Amount, Energy, Part, Place
from h2opt.simulator.plant import Columns, Inputs, Kpi


def _kpis(unit: str, **meanings: str) -> Declarations:
    return tuple(Kpi(name, unit, meaning) for name, meaning in meanings.items())


class Role(Kind):
    """`reported` says which sum of its port each of the role's own KPIs is."""

    required: tuple[str, ...] = ()
    """What its design must have, as a parameter of that name or from `design`."""
    reported: Mapping[str, str] = MappingProxyType({})
    place, picture = Place.POWER, "power"
    plotted = ("", "", "")
    """A panel's title, a column for it, and the sum that the column is."""

    @property
    def panels(self) -> Mapping[str, tuple[str, ...]]:
        return {self.plotted[0]: (self.plotted[1],)} if self.plotted[0] else {}

    @property
    def traced(self) -> tuple[str, ...]:  # type: ignore[override]
        """Its `state` is in the trace too."""
        return self.state

    def port(self, own: Own) -> Columns:
        """What the role puts into its port, unless the design does."""
        return {}

    def connect(self, own: Own, others: Neighbours) -> Columns:
        for name in (name for name in self.required if name not in own.design):
            raise H2optError(
                f"{type(self).__name__} has no {name}. Declare a parameter of that name, or return "
                "it from its `design`."
            )
        return {name: each for name, each in self.port(own).items() if name not in own.design}

    def totals(self, own: Own, sums: Columns) -> Columns:
        return {name: sums[each] for name, each in self.reported.items()} | super().totals(
            own, sums
        )

    def trace(self, own: Own, steps: Columns) -> Columns:
        found, (_, column, name) = {name: steps[name] for name in self.state}, self.plotted
        is_rate = column.endswith("_mw") and name.endswith("_mwh")
        return found | ({column: steps[name] / own.site.inputs.step_hours**is_rate} if name else {})

    def parts(self, kpis: Mapping[str, float], inputs: Inputs, v: Values) -> Iterator[Part]:
        if np.any(self.is_there(inputs, v)):
            units = {
                each.name: each.unit for each in self.declared if isinstance(each, Parameter | Kpi)
            }
            sizes = tuple(Amount(v[name], units[name]) for name in self.sizes)
            first = next(iter(self.reported), "")
            totals = (Amount(kpis[first], units[first]),) if first else ()
            energy = next(map(Energy, (*self.energy_sources, *self.energy_uses)), None)
            words = self.name.replace("_", " ")
            yield Part(words, self.picture, self.place, sizes, totals, energy=energy)


class Source(Role):
    """Power on the site that costs nothing to use. Its `before` sets `me.offered_mw`."""

    is_renewable = True
    lists, plotted = ("sources",), ("Supply", "used_mw", "used_mwh")
    core = _kpis("MWh", energy_mwh="Its energy used or sold", curtailed_mwh="Its energy not used")
    reported = MappingProxyType({"energy_mwh": "used_mwh", "curtailed_mwh": "curtailed_mwh"})
    energy_sources, most_supply = ("energy_mwh",), ("energy_mwh", "curtailed_mwh")

    def port(self, own: Own) -> Columns:
        return {"is_renewable": float(self.is_renewable)}


@inlined
def _produce(me: View, bus: View) -> None:
    power_mw = minimum(minimum(me.offered_mw, me.rated_mw), me.most_kg_per_h * me.mwh_per_kg)
    me.peak_mw = me.used_mw = power_mw
    me.made_kg = power_mw / me.mwh_per_kg * bus.hours


class Electrolyser(Role):
    """Makes hydrogen at `mwh_per_kg` up to `rated_mw`, unless it has a `produce` of its own."""

    lists, required = ("electrolysers",), ("rated_mw", "mwh_per_kg")
    core = (
        *_kpis("kg", hydrogen_produced_kg="Made by it"),
        *_kpis("MWh", electrolyser_energy_mwh="Drawn by it"),
    )
    reported = MappingProxyType(
        {"hydrogen_produced_kg": "produced_kg", "electrolyser_energy_mwh": "used_mwh"}
    )
    renamed = MappingProxyType(
        {
            "hydrogen_produced_kg": "produced_kg",
            "electrolyser_energy_mwh": "energy_mwh",
            "electrolyser_load_mw": "load_mw",
        }
    )
    energy_uses, plotted = ("electrolyser_energy_mwh",), ("Use", "electrolyser_load_mw", "used_mwh")
    place, picture, produce = Place.MAKING, "electrolyser", staticmethod(_produce)

    def port(self, own: Own) -> Columns:
        mwh_per_kg = own.design["mwh_per_kg"]
        return {"kg_per_mwh": ratio(1, mwh_per_kg, 0.0), "worst_mwh_per_kg": mwh_per_kg}

    def rank(self, own: Own) -> Rank:
        return Rank(own.design["mwh_per_kg"])

    def totals(self, own: Own, sums: Columns) -> Columns:
        rated_mwh = own.design["rated_mw"] * own.site.inputs.hours
        most = {
            "rated_mwh": rated_mwh,
            "hydrogen_capacity_kg": rated_mwh * own.design["kg_per_mwh"],
        }
        return super().totals(own, sums) | most


@inlined
def _before_power(me: View, bus: View) -> None:
    me.can_give_mw = me.held_mwh * bus.per_hour
    me.can_take_mw = (me.capacity_mwh - me.held_mwh) / me.charge_efficiency * bus.per_hour


@inlined
def _after_power(me: View, bus: View) -> None:
    change_mw = me.taken_mw * me.charge_efficiency - me.given_mw
    me.held_mwh = maximum(me.held_mwh + change_mw * bus.hours, 0.0)


class PowerStore(Role):
    """Holds up to `capacity_mwh`. It loses only on the way in, unless it has its own `after`."""

    lists, required, watched = ("power_stores",), ("capacity_mwh",), ("held_mwh",)
    core = _kpis("MWh", discharge_mwh="Given by it", loss_mwh="Taken by it and not given back")
    reported, energy_uses = MappingProxyType({"discharge_mwh": "given_mwh"}), ("loss_mwh",)
    picture, plotted = "battery", ("Battery content", "held_mwh", "held_mwh")
    before, after = staticmethod(_before_power), staticmethod(_after_power)

    def port(self, own: Own) -> Columns:
        return {"charge_efficiency": 1.0}

    def stocks(self, own: Own) -> Iterator[Stock]:
        yield Stock("held_mwh", "held_mwh", "taken_mwh", 0.0, own.design["capacity_mwh"])

    def totals(self, own: Own, sums: Columns) -> Columns:
        return super().totals(own, sums) | {"loss_mwh": sums["taken_mwh"] - sums["given_mwh"]}


@inlined
def _before_gas(me: View, bus: View) -> None:
    me.can_give_kg, me.can_take_kg = me.held_kg, maximum(me.capacity_kg - me.held_kg, 0.0)


@inlined
def _after_gas(me: View, bus: View) -> None:
    me.held_kg = maximum(me.held_kg + me.taken_kg - me.given_kg, 0.0)


class HydrogenStore(Role):
    """Holds up to `capacity_kg` at a pressure of `bar`, which by default needs no compression."""

    lists, required, watched = ("hydrogen_stores",), ("capacity_kg",), ("held_kg",)
    place, picture, plotted = Place.STORING, "tank", ("Store", "held_kg", "held_kg")
    before, after = staticmethod(_before_gas), staticmethod(_after_gas)

    def port(self, own: Own) -> Columns:
        level = pressure_level(own.v, own.design.get("bar", 0.0))[0]
        return {"level": level, "bar": NO_LIMIT, "lowest_bar": own.design.get("bar", NO_LIMIT)}

    def stocks(self, own: Own) -> Iterator[Stock]:
        yield Stock("held_kg", "held_kg", "produced_kg", 0.0, own.design["capacity_kg"])

    def totals(self, own: Own, sums: Columns) -> Columns:
        return super().totals(own, sums) | {"usable_kg": own.design["capacity_kg"]}


class _Taker(Role):
    """Takes hydrogen at the electrolyser's own pressure."""

    core = _kpis("kg", hydrogen_delivered_kg="Hydrogen that it takes")
    renamed = MappingProxyType({"hydrogen_delivered_kg": "delivered_kg"})
    place = Place.USING

    def port(self, own: Own) -> Columns:
        level = pressure_level(own.v, 0.0)[0]
        return {"level": level, "late_level": level, "worth_per_kg": NO_LIMIT}


class Offtaker(_Taker):
    """Pays `price_per_kg`. Its `before` sets `me.due_kg` if it `is_firm`, and else `me.most_kg`."""

    is_firm = True
    lists, required, picture = ("buyers",), ("price_per_kg",), "customers"
    reported = MappingProxyType({"hydrogen_delivered_kg": "received_kg"})
    plotted = ("Demand", "delivered_kg", "received_kg")

    def traits(self, inputs: Inputs, v: Values) -> Iterator[str]:
        yield "firm" if self.is_firm else "limited"

    def steering(self, inputs: Inputs, v: Values) -> tuple[str, ...]:
        return () if self.is_firm else ("hydrogen_price_factor",)

    def port(self, own: Own) -> Columns:
        is_there, price = self.is_there(own.site.inputs, own.v), own.design["price_per_kg"]
        if self.is_firm:
            return super().port(own) | {"is_firm": 1.0 * is_there}
        worth = price * own.v.hydrogen_price_factor
        return super().port(own) | {"is_flexible": 1.0 * is_there, "worth_per_kg": worth}

    def rank(self, own: Own) -> Rank:
        return Rank(-own.design["worth_per_kg"])

    def totals(self, own: Own, sums: Columns) -> Columns:
        due_kg = sums["asked_kg"] * own.design.get("is_firm", 0.0)
        unmet_kg = np.maximum(due_kg - sums["received_kg"], 0)
        owed = {"firm_demand_kg": due_kg, "hydrogen_unmet_kg": unmet_kg}
        return super().totals(own, sums) | owed | {"price": own.design["price_per_kg"]}

    def trace(self, own: Own, steps: Columns) -> Columns:
        due_kg, kg = steps["asked_kg"] * own.design.get("is_firm", 0.0), steps["received_kg"]
        revenue = kg * own.design["price_per_kg"] * own.v.hydrogen_price_factor
        owed = {"demand_kg": due_kg, "unmet_kg": np.maximum(due_kg - kg, 0), "revenue": revenue}
        return super().trace(own, steps) | owed

    def sale(self, figures: Columns, v: Values) -> Sale:
        return Sale(figures["hydrogen_delivered_kg"], figures["price"])


class Generator(_Taker):
    """A converter that makes power from stored hydrogen: `me.can_give_mw` at `me.kg_per_mwh`.

    It serves a consumer that would go short, and sells above `me.sells_above_per_mwh`.
    """

    lists, place, picture = ("generators",), Place.USING, "turbine"
    core = (*_kpis("MWh", energy_mwh="Power that it gives"), *_Taker.core)
    reported = MappingProxyType({"energy_mwh": "given_mwh", "hydrogen_delivered_kg": "burnt_kg"})
    energy_sources, plotted = ("energy_mwh",), ("Supply", "power_mw", "given_mwh")

    def port(self, own: Own) -> Columns:
        return {"worth_per_kg": NO_LIMIT, "sells_above_per_mwh": NO_LIMIT}

    def trace(self, own: Own, steps: Columns) -> Columns:
        return super().trace(own, steps) | {"delivered_kg": steps["burnt_kg"]}


class Consumer(_Taker):
    """A converter that takes `me.full_mw` and `me.full_kg_per_h`, times a `me.wanted_rate` of 1.

    It has power before any electrolyser, at any price up to `value_per_mwh`, which a MWh earns.
    """

    lists = ("buyers", "consumers")
    core = (*_kpis("MWh", energy_mwh="Power that it takes"), *_Taker.core)
    reported = MappingProxyType({"energy_mwh": "used_mwh", "hydrogen_delivered_kg": "received_kg"})
    energy_uses, plotted = ("energy_mwh",), ("Use", "power_mw", "used_mwh")

    def traits(self, inputs: Inputs, v: Values) -> Iterator[str]:
        yield from ["firm"] if "full_kg_per_h" in self.constants else []

    def port(self, own: Own) -> Columns:
        is_firm = 1.0 * (np.asarray(own.design.get("full_kg_per_h", 0.0)) > 0)
        usual = {"wanted_rate": 1.0, "value_per_mwh": NO_LIMIT, "is_firm": is_firm}
        return super().port(own) | usual

    def rank(self, own: Own) -> Rank:
        return Rank(-NO_LIMIT)

    def totals(self, own: Own, sums: Columns) -> Columns:
        value = own.design["value_per_mwh"]
        earned = sums["used_mwh"] * np.where(value < NO_LIMIT, value, 0.0)
        return super().totals(own, sums) | {"load_sales": earned}

    def trace(self, own: Own, steps: Columns) -> Columns:
        return super().trace(own, steps) | {"delivered_kg": steps["received_kg"]}
