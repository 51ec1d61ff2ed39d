"""The balance of hydrogen: who takes what is made, and who draws on the stores.

What is made goes to the buyers that can draw on the stores, then to the stores, and then to the
other buyers. Firm buyers are first in each turn, and flexible ones follow by price.
"""

from h2opt.simulator.compiled import (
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
from h2opt.simulator.components import compressor
from h2opt.simulator.kinds.ports import NEARLY, NO_LIMIT

# Less than this share of a step's hydrogen, or of the stores, is left over only through rounding.
_ROUNDING = 1e-9


@inlined
def survey(bus: View) -> None:
    """Add up the stores. Gas comes at the pressure of the first that has any."""
    for store in bus.hydrogen_stores:
        if bus.any_booster:
            has_gas = bus.stored_kg > bus.store_kg * _ROUNDING
            bus.store_bar = where(has_gas, bus.store_bar, store.bar)
        if bus.any_short:
            bus.short_kg += store.short_kg
        bus.stored_kg += store.held_kg
        bus.can_give_kg += store.can_give_kg


@inlined
def _counts_on_stores(bus: View, applies: Real, worth: Real, discount: Real) -> None:
    bus.fills_store = where(applies, 1.0, bus.fills_store)
    bus.store_worth_per_kg = maximum(bus.store_worth_per_kg, where(applies, worth, 0.0))
    other_worth = where(applies, worth - discount, 0.0)
    bus.store_other_worth_per_kg = maximum(bus.store_other_worth_per_kg, other_worth)


@inlined
def _place_flexible(bus: View, buyer: View, best_per_kg: Real) -> Real:
    """Give a flexible buyer its turn. Returns the best price so far, or none after all is sold.

    With no firm buyer, those who pay most may empty the stores. The others must leave the reserve,
    and one who takes any amount draws nothing.
    """
    takes = (buyer.is_flexible > 0) & (best_per_kg < NO_LIMIT)
    is_limited = takes & (buyer.most_kg < NO_LIMIT)
    leads = is_limited & (bus.has_firm == 0) & (buyer.worth_per_kg >= best_per_kg)
    floor_kg = where(leads, 0.0, bus.reserve_share * bus.store_kg)
    is_early = leads | (is_limited & (bus.stored_kg > floor_kg))
    buyer.floor_kg = where(takes, floor_kg, 0.0)
    buyer.early_kg = where(is_early, buyer.most_kg, buyer.early_kg)
    buyer.late_kg = where(takes & ~is_early, buyer.most_kg, buyer.late_kg)
    _counts_on_stores(bus, leads, buyer.worth_per_kg, buyer.discount_per_kg)
    best_per_kg = where(takes, maximum(best_per_kg, buyer.worth_per_kg), best_per_kg)
    return where(takes & ~is_limited, NO_LIMIT, best_per_kg)


@inlined
def _take_turns(bus: View) -> None:
    """Say what each buyer takes before the stores and after them, and what stored gas is worth."""
    best_per_kg = zero(bus.own_mw) - NO_LIMIT
    for unit in bus.generators:
        _counts_on_stores(bus, unit.can_give_mw > 0, unit.worth_per_kg, 0.0)
    for buyer in bus.buyers:
        is_firm = buyer.is_firm > 0
        buyer.early_kg = where(is_firm, buyer.due_kg, 0.0)
        buyer.late_kg = where(is_firm, maximum(buyer.most_kg - buyer.due_kg, 0.0), 0.0)
        _counts_on_stores(bus, is_firm, buyer.worth_per_kg, buyer.discount_per_kg)
        if anywhere(buyer.is_flexible > 0):
            best_per_kg = _place_flexible(bus, buyer, best_per_kg)


@inlined
def _keep_boosters_power(bus: View) -> None:
    """For all that the buyers may draw on the stores. Who does depends on how much is made."""
    kwh = most_kwh_per_kg = zero(bus.own_mw)
    for buyer in bus.buyers:
        above_kg = bus.stored_kg - buyer.floor_kg
        own_kg = clip(above_kg, 0.0, buyer.early_kg)
        booster = compressor.Booster(buyer.delivery_bar, bus.booster)
        buyer.boost_kwh_per_kg = compressor.boost_kwh_per_kg(booster, bus.store_bar, own_kg)
        most_kwh_per_kg = maximum(most_kwh_per_kg, buyer.boost_kwh_per_kg)
        most_kwh = maximum(above_kg * most_kwh_per_kg, kwh)
        kwh = minimum(kwh + own_kg * buyer.boost_kwh_per_kg, most_kwh)
    bus.booster_mw = kwh * (bus.per_hour * 1e-3)


@inlined
def queue(bus: View) -> None:
    """Line up the outlets, with what each can take and what the stores cannot give it."""
    bus.fills_store = bus.has_firm
    if bus.any_terms:
        _take_turns(bus)
    # The stores are counted on above their must-run level, and only as fast as they empty.
    held_kg = bus.stored_kg - bus.short_kg
    wanted_kg, drawn_kg, own_kg = zero(held_kg), zero(held_kg), zero(held_kg)
    for buyer in bus.buyers:
        if not bus.any_terms:
            buyer.early_kg = buyer.due_kg
        wanted_kg += buyer.early_kg
        buyer.until_kg_per_h = wanted_kg * bus.per_hour
        buyer.lacks_kg = maximum(bus.must_run_kg + wanted_kg - held_kg, wanted_kg - bus.can_give_kg)
        bus.lacks_kg = where(buyer.is_firm > 0, buyer.lacks_kg, bus.lacks_kg)
        if bus.any_flexible:
            left_kg = minimum(bus.can_give_kg, bus.stored_kg - buyer.floor_kg) - drawn_kg
            stored_kg, is_flexible = clip(left_kg, 0.0, buyer.early_kg), buyer.is_flexible > 0
            drawn_kg += stored_kg
            buyer.lacks_kg = where(is_flexible, wanted_kg - drawn_kg, buyer.lacks_kg)
            own_kg += where(is_flexible, buyer.early_kg - stored_kg, 0.0)
    for store in bus.hydrogen_stores:
        wanted_kg += store.can_take_kg * bus.fills_store
        store.until_kg_per_h = wanted_kg * bus.per_hour
    # What flexible buyers do not have from the stores is bought at their own bids.
    firm_kg = wanted_kg - own_kg
    if bus.any_terms:
        for buyer in bus.buyers:
            wanted_kg, firm_kg = wanted_kg + buyer.late_kg, firm_kg + buyer.late_kg * buyer.is_firm
            buyer.late_until_kg_per_h = wanted_kg * bus.per_hour
    bus.firm_kg_per_h, bus.all_kg_per_h = firm_kg * bus.per_hour, wanted_kg * bus.per_hour
    if bus.any_booster:
        _keep_boosters_power(bus)


@inlined
def _serve_early(bus: View, buyer: View, made_kg: Real, drawn_kg: Real) -> tuple[Real, Real]:
    """What a buyer takes of what is made, and from the stores while its booster has power."""
    direct_kg, left_kg = minimum(made_kg, buyer.early_kg), bus.can_give_kg
    if bus.any_flexible:
        left_kg = minimum(left_kg, bus.stored_kg - buyer.floor_kg)
    stored_kg = clip(left_kg - drawn_kg, 0.0, buyer.early_kg - direct_kg)
    if bus.any_booster:
        powered_kg = bus.left_mw * (1000 * bus.hours) / buyer.boost_kwh_per_kg
        stored_kg = where(buyer.boost_kwh_per_kg > 0, minimum(stored_kg, powered_kg), stored_kg)
    if bus.any_converter:
        is_enough = direct_kg + stored_kg >= buyer.least_kg * NEARLY
        direct_kg, stored_kg = where(is_enough, direct_kg, 0.0), where(is_enough, stored_kg, 0.0)
    if bus.any_booster:
        boost_mw = stored_kg * buyer.boost_kwh_per_kg * (bus.per_hour * 1e-3)
        bus.left_mw = maximum(bus.left_mw - boost_mw, 0.0)
        bus.plant_mw += boost_mw
        buyer.booster_mwh += boost_mw * bus.hours
    buyer.delivered_kg = direct_kg + stored_kg
    return direct_kg, stored_kg


@inlined
def _convert(bus: View, drawn_kg: Real) -> Real:
    """Consumers run on the gas that they got. Generators sell in a dear step in which none is made.

    Returns all that is then drawn on the stores.
    """
    for user in bus.consumers:
        full_kg = user.full_kg_per_h * bus.hours
        user.rate = where(full_kg > 0, minimum(user.delivered_kg / full_kg, user.rate), user.rate)
        bus.load_mw += user.rate * user.full_mw
        user.used_mwh += user.rate * user.full_mw * bus.hours
    for unit in bus.generators:
        above_kg = bus.stored_kg - bus.has_firm * bus.reserve_share * bus.store_kg
        fuel_kg = minimum(bus.can_give_kg, above_kg) - drawn_kg
        room_mw = bus.outlet_mw + bus.load_mw - bus.generated_mw - bus.own_mw
        most_mw = minimum(unit.can_give_mw - unit.given_mw, room_mw)
        sells = (bus.spot > unit.sells_above_per_mwh) & (bus.made_kg == 0)
        sells = sells & (bus.outlet_mw > 0) & (unit.kg_per_mwh > 0)
        more_mw = minimum(most_mw, fuel_kg * bus.per_hour / unit.kg_per_mwh)
        more_mw = where(sells, maximum(more_mw, 0.0), 0.0)
        unit.given_mw += more_mw
        unit.given_mwh += unit.given_mw * bus.hours
        unit.burnt_kg += unit.given_mw * unit.kg_per_mwh * bus.hours
        bus.generated_mw += more_mw
        drawn_kg += more_mw * unit.kg_per_mwh * bus.hours
    return drawn_kg


@inlined
def deliver(bus: View) -> None:
    """Share out what was made, and draw on the stores. Boosters come before standby."""
    bus.produced_kg += bus.made_kg
    bus.left_mw = maximum(bus.all_mw + bus.battery_mw - bus.drawn_mw, 0.0)
    left_kg, drawn_kg = bus.made_kg, bus.burnt_kg
    if bus.any_short:  # The gas that must stay in comes before any buyer.
        for store in bus.hydrogen_stores:
            store.short_kg = minimum(store.short_kg * bus.fills_store, left_kg)
            left_kg -= store.short_kg
    for buyer in bus.buyers:
        direct_kg, stored_kg = _serve_early(bus, buyer, left_kg, drawn_kg)
        left_kg, drawn_kg = left_kg - direct_kg, drawn_kg + stored_kg
        if bus.any_grid and anywhere(bus.passes_over > 0):
            is_short = (buyer.is_firm > 0) & (buyer.delivered_kg < buyer.due_kg * NEARLY)
            bus.passed_over_hours += where(is_short, bus.passes_over * bus.hours, 0.0)
            bus.passes_over = where(is_short, 0.0, bus.passes_over)
    if bus.any_converter:
        drawn_kg = _convert(bus, drawn_kg)
    for store in bus.hydrogen_stores:
        store.taken_kg = minimum(left_kg, store.can_take_kg * bus.fills_store)
        store.given_kg = minimum(drawn_kg, store.can_give_kg)
        left_kg, drawn_kg = left_kg - store.taken_kg, drawn_kg - store.given_kg
        if bus.any_short:
            store.taken_kg += store.short_kg
    for buyer in bus.buyers:
        if bus.any_terms:
            more_kg = minimum(left_kg * (1 - buyer.peers_share), buyer.late_kg)
            buyer.delivered_kg, left_kg = buyer.delivered_kg + more_kg, left_kg - more_kg
            buyer.asked_kg += buyer.due_kg
        buyer.received_kg += buyer.delivered_kg
    if bus.any_converter:  # What was made for one that then stood still may have nowhere to go.
        bus.vented_kg += where(left_kg > bus.made_kg * _ROUNDING, left_kg, 0.0)
