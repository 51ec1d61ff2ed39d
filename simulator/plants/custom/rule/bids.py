"""How much power each electrolyser is offered.

The rule sees the next 11 hours of prices, which a day-ahead market has always published, and no
later weather. Its settings are relative to the prices around, so they suit any market and currency.
"""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from h2opt.simulator.arithmetic import ratio
from h2opt.simulator.compiled import (
    Array,
    Real,
    View,
    anywhere,
    clip,
    inlined,
    maximum,
    minimum,
    where,
    zero,
)
from h2opt.simulator.compiled.views import of_plant
from h2opt.simulator.kinds.ports import compression_kwh_per_kg
from h2opt.simulator.parameters import Values

_HOURS_BEFORE, _HOURS_AHEAD, _MEMORY_HOURS = 12, 11, 720
# Level prices have no spread, and bids must still be able to lie above or below them.
_LEAST_SPREAD = 0.05

_bid = of_plant("bid")


class Prices(NamedTuple):
    """The spot price, its mean ahead, its spread over the day around, and its usual level."""

    spot: Real
    ahead: Real
    spread: Real
    usual: Real


class Settings(NamedTuple):
    """A design's `control_` parameters, and a 1 for the period that its matching has."""

    when_empty: Real
    when_full: Real
    memory_share: Real
    import_margin: Real
    cap_per_mwh: Real
    per_thrift: Real
    must_run_share: Real
    unmatched_share: Real
    reserve_share: Real
    catch_up: Real
    battery_share: Real
    cheap: Real
    dear: Real
    matches_month: Real
    matches_year: Real


def prices(spot: Array, step_hours: float) -> Prices:
    """What the rule knows of the market in each step."""
    before, ahead = (int(hours / step_hours + 1e-9) for hours in (_HOURS_BEFORE, _HOURS_AHEAD))
    day = sliding_window_view(np.pad(spot, (before, ahead), mode="edge"), before + ahead + 1)
    usual = pd.Series(spot).ewm(com=_MEMORY_HOURS / step_hours).mean().to_numpy()
    # In pieces, since the deviations of all windows at once take 0.5 GB in 20 years of 15 minutes.
    pieces = np.array_split(day, 1 + day.size // 1_000_000)
    deviation = np.concatenate([piece.std(axis=1) for piece in pieces])
    spread = np.maximum(deviation, _LEAST_SPREAD * np.abs(usual))
    return Prices(spot, day[:, before + 1 :].mean(axis=1), spread, usual)


def settings(v: Values) -> Settings:
    """The settings of each design."""
    return Settings(
        when_empty=v.control_bid_when_empty,
        when_full=v.control_bid_when_full,
        memory_share=v.control_memory_share,
        import_margin=v.control_import_margin,
        cap_per_mwh=v.control_price_cap_per_mwh,
        per_thrift=ratio(1, v.control_thrift, 0.0),
        must_run_share=v.control_must_run_share,
        unmatched_share=v.control_unmatched_share,
        reserve_share=v.control_reserve_share,
        catch_up=v.control_catch_up,
        battery_share=v.control_battery_share,
        cheap=v.control_cheap,
        dear=v.control_dear,
        matches_month=float(v.matching == "monthly"),
        matches_year=float(v.matching == "annual"),
    )


def to_tune(traits: Collection[str]) -> dict[str, tuple[float, float]]:
    """The settings that can matter to a plant with these traits, with the ranges worth trying."""
    is_connected, is_firm = "imports" in traits or "exports" in traits, "firm" in traits
    has_store, has_battery = "hydrogen_stores" in traits, "power_stores" in traits
    draws = is_firm or "limited" in traits or "generators" in traits
    bids = is_connected and ((draws and has_store) or "firm window" in traits)
    stores = bids and has_store
    others_draw = ("limited" in traits or "generators" in traits) and is_firm
    ranges = {
        "control_bid_when_empty": (bids, -1.0, 6.0),
        "control_bid_when_full": (stores, -3.0, 3.0),
        "control_memory_share": (bids, 0.0, 1.0),
        "control_import_margin": (bids and "imports" in traits, -1.5, 0.5),
        "control_must_run_share": (stores and is_firm, 0.0, 1.0),
        "control_unmatched_share": (stores and is_firm and "remote" in traits, 0.0, 1.0),
        "control_reserve_share": (has_store and others_draw, 0.0, 1.0),
        "control_catch_up": ("firm window" in traits, 1.0, 4.0),
        "control_thrift": (is_connected and is_firm, 0.0, 1.2),
        "control_battery_share": (stores and has_battery, 0.0, 1.0),
        "control_cheap": (is_connected and has_battery, -1.0, 3.0),
        "control_dear": (is_connected and has_battery, -1.0, 3.0),
    }
    return {name: (low, high) for name, (matters, low, high) in ranges.items() if matters}


@inlined
def bid(bus: View, usual_per_mwh: Real) -> Real:
    """The most paid for a MWh, unless a study has a function of its own."""
    return usual_per_mwh


@inlined
def offered_mw(bus: View, own_limit: Real, import_limit: Real) -> Real:
    """The power that costs less than a limit. Imports at a negative price always do."""
    own_mw = where(bus.spot < own_limit, bus.own_mw, bus.free_mw)
    return where(bus.import_price < maximum(import_limit, 0.0), bus.all_mw, own_mw)


@inlined
def _with_matched_mw(bus: View, limit: Real, unmatched_limit: Real, matched_mw: Real) -> Real:
    """The same, where imports up to `matched_mw` have the limit of own power."""
    matched_mw = where(
        bus.import_price < limit, bus.own_mw + minimum(matched_mw, bus.import_mw), 0.0
    )
    return maximum(offered_mw(bus, limit, unmatched_limit), matched_mw)


@inlined
def _renewable_imports_mw(bus: View) -> Real:
    """How much could be imported in this step and still count as renewable."""
    month, year = bus.tallies.month, bus.tallies.year
    credit_mwh = bus.matches_month * (month.green_mwh - month.used_mwh)
    credit_mwh += bus.matches_year * (year.green_mwh - year.used_mwh)
    matched_mw = bus.contracted_mw + maximum(credit_mwh, 0.0) * bus.per_hour
    return where(bus.calendar.exempt > 0, bus.import_mw, matched_mw)


@inlined
def _worth_per_mwh(unit: View, buyer: View) -> tuple[Real, Real]:
    """What a MWh earns as this buyer's hydrogen: if that is renewable, and if it is not."""
    kg_per_mwh = 1 / (unit.mwh_per_kg + compression_kwh_per_kg(unit, buyer.level) / 1000)
    worth = buyer.worth_per_kg + unit.by_products_per_kg
    return worth * kg_per_mwh, (worth - buyer.discount_per_kg) * kg_per_mwh


@inlined
def _needed_mw(bus: View, unit: View, kg_per_h: Real) -> Real:
    """All the power that is drawn if this unit is sure to make so much."""
    own_mw = maximum(kg_per_h * unit.worst_mwh_per_kg, unit.least_mw)
    return where(kg_per_h > 0, bus.drawn_mw + own_mw, 0.0)


@inlined
def _for_stores_mw(bus: View, unit: View, cap: Real) -> Real:
    """The power below a bid that follows the mean price, and falls as the stores fill."""
    fill = where(bus.store_kg > 0, bus.stored_kg / bus.store_kg, 0.0)
    mean = bus.ahead + bus.memory_share * (bus.usual - bus.ahead)
    usual = mean + bus.spread * (bus.when_empty + (bus.when_full - bus.when_empty) * fill)
    own = _bid(bus, usual)
    unmatched = own + bus.import_margin * maximum(bus.usual, -bus.usual)
    own, unmatched = minimum(own, cap), minimum(unmatched, cap)
    if bus.any_contract:
        bought_mw = _with_matched_mw(bus, own, unmatched, bus.contracted_mw)
    else:
        bought_mw = offered_mw(bus, own, unmatched)
    if bus.any_terms:
        worth = (bus.store_worth_per_kg + unit.by_products_per_kg) * unit.kg_per_mwh
        other_worth = (bus.store_other_worth_per_kg + unit.by_products_per_kg) * unit.kg_per_mwh
        paying_mw = _with_matched_mw(bus, worth, other_worth, _renewable_imports_mw(bus))
        bought_mw = minimum(bought_mw, paying_mw)
    return bought_mw


@inlined
def _for_firm_buyers_mw(bus: View, unit: View) -> Real:
    """That, or more where the stores lack what is due: at any price up to a cap or a kg's worth."""
    usual = maximum(bus.usual, -bus.usual) + bus.fee_per_mwh
    cap = where(
        bus.per_thrift > 0, minimum(bus.cap_per_mwh, usual * bus.per_thrift), bus.cap_per_mwh
    )
    bought_mw = _for_stores_mw(bus, unit, cap)
    for buyer in bus.buyers:
        lacks_kg = where(buyer.is_firm > 0, buyer.lacks_kg - bus.made_kg, 0.0)
        if not anywhere(lacks_kg > 0):
            continue
        most_mw = offered_mw(bus, cap, cap)
        if bus.any_terms:
            worth, other_worth = _worth_per_mwh(unit, buyer)
            paying_mw = _with_matched_mw(bus, worth, other_worth, _renewable_imports_mw(bus))
            most_mw = minimum(most_mw, paying_mw)
        needed_mw = _needed_mw(bus, unit, lacks_kg * bus.per_hour)
        if anywhere(most_mw < bus.all_mw):
            usable_mw = minimum(minimum(needed_mw, bus.all_mw), bus.drawn_mw + unit.rated_mw)
            bus.passes_over = where(most_mw < usable_mw, 1.0, bus.passes_over)
        if anywhere(bus.unmatched_share < 1):
            # Above a lower level, the must-run level is refilled from matched power alone.
            higher_kg = (1 - bus.unmatched_share) * bus.must_run_kg
            due_kg = buyer.until_kg_per_h * bus.hours - bus.can_give_kg - bus.made_kg
            urgent_kg = maximum(lacks_kg - higher_kg, due_kg)
            urgent_mw = _needed_mw(bus, unit, urgent_kg * bus.per_hour)
            allowed_mw = maximum(_with_matched_mw(bus, cap, 0.0, bus.contracted_mw), urgent_mw)
            most_mw = where(bus.unmatched_share < 1, minimum(most_mw, allowed_mw), most_mw)
        bought_mw = maximum(bought_mw, minimum(needed_mw, most_mw))
    return bought_mw


@inlined
def _for_flexible_buyers(
    bus: View, unit: View, bought_mw: Real, feeds: Real, most: Real
) -> tuple[Real, Real, Real]:
    """The power, the battery's help and the kg/h of whichever buyer's bid makes most.

    Bids fall from buyer to buyer while the kg add up, so that is where supply meets demand.
    """
    made, matched_mw = bus.made_kg * bus.per_hour, _renewable_imports_mw(bus)
    # What a firm buyer needs may be below the least load, of which flexible ones take the rest.
    is_topped_up = (bus.has_flexible > 0) & (bus.lacks_kg > bus.made_kg)
    most = where(is_topped_up, clip(unit.least_kg_per_h, most, bus.all_kg_per_h - made), most)
    power_mw = bought_mw + feeds * bus.battery_mw
    best = clip((power_mw - bus.drawn_mw) * unit.kg_per_mwh, 0.0, maximum(most, 0.0))
    for buyer in bus.buyers:
        wanted = where(buyer.late_kg > 0, buyer.late_until_kg_per_h, buyer.lacks_kg * bus.per_hour)
        takes = (buyer.is_flexible > 0) & (buyer.late_kg + buyer.early_kg > 0) & (wanted > made)
        if not anywhere(takes):
            continue
        worth, other_worth = _worth_per_mwh(unit, buyer)
        worth, other_worth = _bid(bus, worth), _bid(bus, other_worth)
        paying_mw = _with_matched_mw(bus, worth, other_worth, matched_mw)
        # A battery that could sell is not emptied into hydrogen that is worth less.
        is_fed = where((bus.spot < worth) | (bus.outlet_mw <= 0), 1.0, 0.0)
        own_mw, wanted = paying_mw + is_fed * bus.battery_mw, wanted - made
        gain = minimum((own_mw - bus.drawn_mw) * unit.kg_per_mwh, wanted)
        wins = takes & ((gain > best) | ((own_mw >= power_mw) & (wanted > most)))
        kept_mw = minimum(bought_mw, _needed_mw(bus, unit, most))
        bought_mw = where(wins, maximum(paying_mw, kept_mw), bought_mw)
        feeds, most = where(wins, is_fed, feeds), where(wins, wanted, most)
        power_mw, best = where(wins, own_mw, power_mw), where(wins, maximum(gain, best), best)
    return bought_mw, feeds, most


@inlined
def offer(bus: View, unit: View) -> Real:
    """Set a unit's power and its most kg. Returns the power beyond which batteries must give."""
    bought_mw = bus.own_mw
    if bus.any_grid:  # With no grid it is all free.
        bought_mw = _for_firm_buyers_mw(bus, unit)
    feeds, most = zero(bought_mw), bus.firm_kg_per_h - bus.made_kg * bus.per_hour
    if bus.any_battery:
        is_low = (bus.stored_kg <= bus.battery_share * bus.store_kg) | (bus.lacks_kg > bus.made_kg)
        feeds = where(is_low, 1.0, 0.0)
    if bus.any_flexible:
        bought_mw, feeds, most = _for_flexible_buyers(bus, unit, bought_mw, feeds, most)
    all_mw = bus.all_mw + bus.battery_mw - bus.booster_mw
    unit.offered_mw = maximum(
        minimum(bought_mw + feeds * bus.battery_mw, all_mw) - bus.drawn_mw, 0.0
    )
    unit.most_kg_per_h = maximum(most, 0.0)
    return where(feeds > 0, bought_mw, bus.all_mw)
