"""A buyer of hydrogen, firm or flexible, with the booster that it needs."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from types import MappingProxyType

import numpy as np
import pandas as pd

from h2opt.simulator.arithmetic import ratio
from h2opt.simulator.compiled import Array, Real, View, inlined, maximum, minimum, where
from h2opt.simulator.components import compressor, demand
from h2opt.simulator.components.component import cited
from h2opt.simulator.finance import parameters as finance
from h2opt.simulator.finance.accounts import Equipment, Sale
from h2opt.simulator.kinds.balances import Balances, Delivery, Size, numbered
from h2opt.simulator.kinds.kind import Kind, Neighbours, Own, Planned, Rank, Site, at_spot_level
from h2opt.simulator.kinds.ports import NEARLY, NO_LIMIT, pressure_level
from h2opt.simulator.linear import Solution
from h2opt.simulator.parameters import ASSUMED, Value, Values, topic
from h2opt.simulator.parameters import Parameter as P
from h2opt.simulator.parts import Amount, Part, Place
from h2opt.simulator.plant import Columns, Inputs, Kpi

ANY_AMOUNT = SAME_PRICE = 1e9
_PRICE, _TRANSPORT = "hydrogen_price_per_kg", "transport_cost_per_kg"
_OTHER_PRICE = "non_renewable_price_per_kg"
_EARNED = (
    *(_PRICE, _OTHER_PRICE, "hydrogen_price_factor", _TRANSPORT, "penalty_per_kg"),
    *("subsidy_per_kg", "oxygen_price_per_kg", "heat_price_per_mwh", "heat_recovery_share"),
)
_SUBSIDY_TERMS = ("subsidy_years", "inflation_rate", "matching")
_CONTRACTS: dict[str, dict[str, Value]] = {
    "firm": {"demand_kg_per_day": 0.0},
    "flexible": {"demand_kg_per_day": ANY_AMOUNT},
}


@inlined
def _before(me: View, bus: View) -> None:
    me.most_kg = me.due_kg = me.in_window * me.kg_per_unit
    if bus.any_terms:
        left_kg = maximum(me.most_kg - me.so_far_kg, 0.0)
        me.most_kg = where(me.is_unlimited > 0, NO_LIMIT, left_kg)
        me.due_kg = maximum(left_kg - me.later * me.kg_per_unit * bus.catch_up, 0.0) * me.is_firm
        price = me.price * me.price_per_unit
        me.worth_per_kg = price + me.more_per_kg
        me.discount_per_kg = maximum(price - me.other_price, 0.0) + me.matched_subsidy_per_kg


@inlined
def _after(me: View, bus: View) -> None:
    if me.has_prices:
        me.value += me.delivered_kg * me.price
        me.other_value += me.delivered_kg * minimum(me.price, me.other_price_in_series)
    if me.ends_window:
        is_short = (me.is_firm > 0) & (me.delivered_kg < me.most_kg * NEARLY)
        me.unmet_kg += where(is_short, me.most_kg - me.delivered_kg, 0.0)
        me.so_far_kg = 0.0
    else:
        me.so_far_kg += me.delivered_kg


def _windows(inputs: Inputs, window: str) -> Array:
    """A number for each step's window. Days and weeks follow the local clock, from Monday."""
    if window == "step":
        return np.arange(len(inputs), dtype=float)
    days = inputs.wall_clock.normalize()
    if window == "week":
        days = days - pd.to_timedelta(days.day_of_week, unit="D")
    return np.asarray(np.maximum.accumulate(pd.factorize(days)[0]), float)


def _peers_share(own: Columns, others: Neighbours) -> Real:
    """Firm buyers that follow each other on the same terms get ahead of their pace together.

    Otherwise one would be ahead while the next still drew on the stores.
    """
    if not np.any(own["windowed_kg"]):
        return 0.0
    peers_kg, is_peer = 0.0, True
    for other in others.after(own, "windowed_kg"):
        is_like = np.array_equal(own["later_by_step"], other["later_by_step"])
        for name in "delivery_bar", "price_per_unit", "more_per_kg":
            is_like = is_like & (own[name] == other[name])
        is_peer = is_peer & (is_like | (other["windowed_kg"] == 0))
        if not np.any(is_peer):
            break
        peers_kg = peers_kg + is_peer * other["windowed_kg"]
    return ratio(peers_kg, peers_kg + own["windowed_kg"], 0.0) * (own["windowed_kg"] > 0)


class Offtake(Kind, demand.Demand):
    """Within a window it falls behind a level pace only as far as `control_catch_up` allows."""

    declares = tuple(
        each for each in compressor.BOOSTER if each.name == "delivery_bar" or isinstance(each, Kpi)
    )
    # fmt: off
    additions = (
        *topic(
            "Demand",
            P("contract", "firm", "", "Whether the amount is due, or the most that is taken",
              choices=tuple(_CONTRACTS)),
            P("window", "step", "", "The time within which that amount may be delivered at will",
              choices=("step", "day", "week"), stage="site"),
            *(replace(each, default=6) for each in finance.APPRAISAL if each.name == _PRICE),
            *(each for each in finance.APPRAISAL if each.name == _TRANSPORT),
            P(_OTHER_PRICE, SAME_PRICE, "money/kg", "The most paid for a kg that is not renewable",
              high=SAME_PRICE, stage="money", yearly=True),
            P("penalty_per_kg", 0, "money/kg", "Paid on a firm buyer's shortfall; with 0, it is "
              "served at any price", stage="money", yearly=True),
            source=ASSUMED,
        ),
        Kpi("hydrogen_revenue", "money", "Paid by this buyer in the period", "higher"),
        Kpi("penalty_cost", "money", "Paid for its shortfall in the period", "lower"),
    )
    # fmt: on
    defaults = cited(ASSUMED, demand_kg_per_day=0, delivery_bar=30)
    lists, ratings, prefixes = ("buyers",), ("booster_kw",), ("demand_", "hydrogen_")
    renamed = MappingProxyType({"demand_met": "demand_met"})
    implied, linear = (
        MappingProxyType({"contract": _CONTRACTS}),
        MappingProxyType({"delivery_bar": 0.0}),
    )
    needs = MappingProxyType({"penalty_per_kg": ("contract", "firm")})
    constants = (
        *("kg_per_unit", "is_unlimited", "price_per_unit", "more_per_kg", "so_far_kg"),
        *("other_price", "other_price_in_series", "matched_subsidy_per_kg"),
    )
    records = MappingProxyType({"has_prices": bool})
    stepwise = ("in_window", "later", "ends_window", "price")
    sums = ("unmet_kg", "value", "other_value")
    before, after = staticmethod(_before), staticmethod(_after)
    panels = MappingProxyType({"Demand": ("delivered_kg", "unmet_kg")})

    def __init__(self) -> None:
        super().__init__(demand.WINDOW, demand.UNMET, demand.PRICE)

    def _terms(self, inputs: Inputs, v: Values) -> Columns:
        """Whether it is firm or flexible, and how much it takes. Out of service it is neither."""
        kg_per_unit, is_unlimited = demand.offtake(inputs, v)
        is_flexible = (v.contract == "flexible") | (is_unlimited > 0)
        is_unlimited = is_flexible & ((is_unlimited > 0) | (kg_per_unit >= ANY_AMOUNT))
        is_there = ((kg_per_unit > 0) | is_unlimited) * v.in_service
        return {
            "kg_per_unit": kg_per_unit * is_there * (1 - is_unlimited),
            "is_unlimited": is_unlimited * is_there,
            "is_flexible": is_flexible * is_there,
            "is_firm": (1 - is_flexible) * is_there,
        }

    def is_there(self, inputs: Inputs, v: Values) -> Real:
        terms = self._terms(inputs, v)
        return terms["is_firm"] + terms["is_flexible"] > 0

    def traits(self, inputs: Inputs, v: Values) -> Iterator[str]:
        terms = self._terms(inputs, v)
        if np.any(terms["is_firm"]):
            yield from ("firm",) if v.window == "step" else ("firm", "firm window")
        if np.any(terms["is_flexible"] * terms["kg_per_unit"]):
            yield "limited"

    def steering(self, inputs: Inputs, v: Values) -> tuple[str, ...]:
        terms = self._terms(inputs, v)
        if np.any(terms["is_flexible"] + terms["is_firm"] * v.penalty_per_kg > 0):
            return (*_EARNED, *(_SUBSIDY_TERMS if np.any(v.subsidy_per_kg) else ()))
        return (_OTHER_PRICE,) if "hydrogen_price" in inputs else ()

    def series(self, inputs: Inputs, v: Values, spot_per_mwh: Array) -> Columns:
        amounts = np.broadcast_to(demand.Demand.by_step(self, inputs, v), len(inputs))
        window = _windows(inputs, v.window).astype(np.intp)
        whole = np.bincount(window, amounts)[window]
        ends = np.diff(window, append=-1) != 0
        later = whole - pd.Series(amounts).groupby(window).cumsum() if v.window != "step" else 0.0
        return {
            "in_window": whole,
            "later": np.maximum(later, 0) * ~ends,
            "ends_window": ends,
            "price": inputs.get("hydrogen_price", 1.0),
        }

    def design(self, site: Site, v: Values) -> Columns:
        """A kg is worth all that it earns. A firm buyer with no penalty is served at any price."""
        d, is_series = self._terms(site.inputs, v), "hydrogen_price" in site.inputs
        level, year = at_spot_level(v), v.plant_age_years
        factor = v.hydrogen_price_factor * (1 + v.hydrogen_price_escalation) ** year * level
        subsidy = v.subsidy_per_kg * (year < v.subsidy_years) / (1 + v.inflation_rate) ** (year + 1)
        more = (v.penalty_per_kg * d["is_firm"] - v[_TRANSPORT]) * level
        more = np.where(d["is_firm"] * (v.penalty_per_kg == 0), NO_LIMIT, more)
        peak_kg_per_h = self.peak_kg_per_h(site.inputs, v) * (d["kg_per_unit"] > 0)
        return d | {
            "is_plain": (
                d["is_flexible"] + d["is_firm"] * (v.penalty_per_kg + (v.window != "step"))
            )
            == 0,
            "has_prices": float(is_series),
            "price_per_unit": (1.0 if is_series else v[_PRICE]) * factor,
            "other_price": v[_OTHER_PRICE] * factor,
            "other_price_in_series": v[_OTHER_PRICE] if is_series else SAME_PRICE,
            "more_per_kg": more + subsidy * level,
            "matched_subsidy_per_kg": subsidy * level * (v.matching != "none"),
            "delivery_bar": v.delivery_bar * (d["is_firm"] + d["is_flexible"]),
            **dict.fromkeys(("level", "late_level"), pressure_level(v, v.delivery_bar)[0]),
            "drawn_kg_per_h": peak_kg_per_h,
            "peak_kg_per_h": np.where(d["is_unlimited"], NO_LIMIT, peak_kg_per_h),
            "is_buyer": 1.0,
            "windowed_kg": d["kg_per_unit"] * d["is_firm"] * (v.window != "step"),
            "later_by_step": site.series["later"],
        }

    def connect(self, own: Own, others: Neighbours) -> Columns:
        """Its booster is rated for its share of the stores' highest flow, from the emptiest."""
        swings, bars = others.columns("swing_kg_per_h", "lowest_bar")
        lowest_bar = bars.min(axis=1, where=swings > 0, initial=NO_LIMIT)
        share = np.minimum(ratio(swings.sum(axis=1), others.total("drawn_kg_per_h"), 0.0), 1)
        kg_per_h = own.design["drawn_kg_per_h"] * share * (others.total("rated_mw") > 0)
        booster = compressor.Booster(own.v.delivery_bar, own.v.booster_machine)
        kwh_per_kg = compressor.boost_kwh_per_kg(booster, lowest_bar, kg_per_h)
        return {
            "booster_kw": kg_per_h * kwh_per_kg,
            "most_boost_kwh_per_kg": kwh_per_kg,
            "peers_share": _peers_share(own.design, others),
        }

    def rank(self, own: Own) -> Rank:
        d, is_firm = own.design, own.design["is_firm"] > 0
        fixed, scale = np.where(is_firm, -NO_LIMIT, -d["more_per_kg"]), -d["price_per_unit"]
        if "hydrogen_price" in own.site.inputs and not np.all(is_firm):
            return Rank(fixed, scale, own.site.series["price"])
        return Rank(fixed + scale)

    def totals(self, own: Own, sums: Columns) -> Columns:
        site, d = own.site, own.design
        amount = site.weighted("in_window", lambda: site.series["ends_window"], "in all")
        demand_kg = amount * d["kg_per_unit"]
        served_kg = np.maximum(demand_kg - sums["unmet_kg"], 0)
        found = {
            "hydrogen_demand_kg": demand_kg,
            "firm_demand_kg": demand_kg * d["is_firm"],
            "hydrogen_delivered_kg": np.where(d["is_firm"], served_kg, sums["received_kg"]),
            "hydrogen_unmet_kg": sums["unmet_kg"],
            "booster_energy_mwh": sums["booster_mwh"],
            "booster_kw": d["booster_kw"],
        }
        if "hydrogen_price" in site.inputs:
            found |= {name: sums[name] for name in ("value", "other_value", "received_kg")}
        return found

    def trace(self, own: Own, steps: Columns) -> Columns:
        site, v, d = own
        price = site.inputs.get("hydrogen_price", v[_PRICE]) * v.hydrogen_price_factor
        due_kg = demand.Demand.by_step(self, site.inputs, v) * d["kg_per_unit"] * d["is_firm"]
        return {
            "demand_kg": due_kg,
            "delivered_kg": steps["received_kg"],
            "unmet_kg": steps["unmet_kg"],
            "revenue": steps["received_kg"] * price,
        }

    def figures(self, totals: Columns, v: Values) -> Columns:
        kg, sale = totals["hydrogen_delivered_kg"], self.sale(totals, v)
        return {
            "demand_met": ratio(kg, totals["hydrogen_demand_kg"], 1.0),
            "hydrogen_revenue": kg * sale.price_per_kg * v.hydrogen_price_factor,
            "penalty_cost": sale.unmet_kg * sale.penalty_per_kg,
        }

    def sale(self, figures: Columns, v: Values) -> Sale:
        """Every buyer's hydrogen has the plant's renewable share."""
        price, other_price = v[_PRICE], np.minimum(v[_PRICE], v[_OTHER_PRICE])
        if "value" in figures:
            values = figures["value"], figures["other_value"]
            price, other_price = (ratio(each, figures["received_kg"], price) for each in values)
        price = price - (1 - figures["renewable_share"]) * (price - other_price)
        kg, unmet_kg = figures["hydrogen_delivered_kg"], figures["hydrogen_unmet_kg"]
        return Sale(kg, price, v[_TRANSPORT], unmet_kg, v.penalty_per_kg)

    def costs(self, figures: Columns, v: Values) -> dict[str, Equipment]:
        return {"booster": compressor.booster_cost(figures["booster_kw"], v)}

    def design_notes(self, kpis: Mapping[str, float], v: Values) -> Iterator[str]:
        is_drawn = kpis["hydrogen_demand_kg"] > 0 and kpis["store_hours"] > 0
        if v.delivery_bar == 0 and is_drawn and kpis["hydrogen_delivered_kg"]:
            yield compressor.NO_BOOSTER
        if v[_OTHER_PRICE] < SAME_PRICE and v[_OTHER_PRICE] > v[_PRICE]:
            yield f"{_OTHER_PRICE} is above {_PRICE}, and no kg earns more than that."

    def parts(self, kpis: Mapping[str, float], inputs: Inputs, v: Values) -> Iterator[Part]:
        terms = self._terms(inputs, v)
        if not terms["is_firm"] + terms["is_flexible"]:
            return
        yield from compressor.booster_part(kpis, v)
        if terms["is_firm"]:
            yield from demand.Demand.parts(self, kpis, inputs, v)
            return
        most_kg = (
            24 * inputs["hydrogen_demand"].mean()
            if "hydrogen_demand" in inputs
            else terms["kg_per_unit"]
        )
        sizes = (Amount(float(most_kg), "kg", "a day at most"),) * bool(most_kg)
        delivered = Amount(kpis["hydrogen_delivered_kg"], "kg", "delivered")
        yield Part("customers", "customers", Place.USING, sizes, (delivered,), "")

    def curved(self, v: Values) -> Iterator[str]:
        if np.any(v[_OTHER_PRICE] < SAME_PRICE):
            yield _OTHER_PRICE
        if np.any(v.delivery_bar > v.tank_min_bar):
            yield "delivery_bar"

    def relaxations(self, v: Values) -> Iterator[str]:
        if v.delivery_bar > v.tank_min_bar:
            yield "the booster needs no power"
        if v[_OTHER_PRICE] < SAME_PRICE:
            yield "every kg earns the renewable price"

    def rows(self, own: Own, lp: Balances, sizes: Mapping[str, Size]) -> Planned:
        (site, v, d), program = own, lp.program
        ends, whole_kg = site.series["ends_window"], site.series["in_window"] * d["kg_per_unit"]
        most_kg = np.inf if d["is_unlimited"] else whole_kg
        taken, window = lp.variables(most_kg), numbered(ends)
        if v.window != "step" and not d["is_unlimited"]:
            program.require_by(window, (1, taken), high=whole_kg[ends > 0])
        lp.sells_as_made |= bool(d["is_unlimited"]) and v.zero_demand == "everything"
        price = site.inputs.get("hydrogen_price", v[_PRICE])
        owed = float((whole_kg * ends).sum() * d["is_firm"]), float(v.penalty_per_kg * d["is_firm"])
        sold = taken, price * v.hydrogen_price_factor, v[_TRANSPORT]
        lp.deliveries.append(Delivery(*sold, *owed, most_kg))
        if boost_mw := d["most_boost_kwh_per_kg"].item() / 1000 / lp.hours:
            # The booster need not run, but what it draws earns money at a negative price.
            program.require((1, boosting := lp.variables()), (-boost_mw, taken), high=0)
            lp.consumption_mw.append((1.0, boosting))

        def planned(solution: Solution) -> Columns:
            kg = solution[taken]
            short_kg = (whole_kg - np.bincount(window, kg)[window]) * ends * d["is_firm"]
            value = kg * site.series["price"]
            unmet_kg = np.where(short_kg > 1e-9, short_kg, 0.0)
            return {"received_kg": kg, "unmet_kg": unmet_kg, "value": value, "other_value": value}

        return planned
