"""The balance of power: what is offered, and what loads, batteries and the grid do with it."""

from h2opt.simulator.compiled import Real, View, clip, inlined, maximum, minimum, where
from h2opt.simulator.kinds.ports import NEARLY
from h2opt.simulator.plants.custom.rule import bids, matching


@inlined
def survey(bus: View) -> None:
    """Add up the power to be had. Nothing is sold at a price of 0 or less."""
    for source in bus.sources:
        bus.own_mw += source.offered_mw
    if bus.any_spare:
        for source in bus.sources:
            bus.spare_mw += source.spare_mw
        bus.own_mw += bus.spare_mw
    for contract in bus.contracts:
        bus.contracted_mw += contract.offered_mw * contract.is_renewable
    for battery in bus.power_stores:
        bus.battery_mw += battery.can_give_mw
        bus.battery_room_mw += battery.can_take_mw
    bus.import_price = bus.spot + bus.fee_per_mwh
    bus.outlet_mw = where(bus.spot > 0, bus.export_mw, 0.0)
    bus.free_mw = maximum(bus.own_mw - bus.outlet_mw, 0.0)
    bus.all_mw = bus.own_mw + bus.import_mw
    bus.promised_mw = bus.all_mw


@inlined
def serve_loads(bus: View) -> None:
    """Consumers have power before any electrolyser. Generators back up those that need no gas."""
    backup_mw, fuel_kg = 0.0, bus.can_give_kg
    for buyer in bus.buyers:
        fuel_kg = maximum(fuel_kg - buyer.due_kg, 0.0)
    for unit in bus.generators:
        fuelled_mw = where(unit.kg_per_mwh > 0, fuel_kg * bus.per_hour / unit.kg_per_mwh, 0.0)
        unit.given_mw = minimum(unit.can_give_mw, fuelled_mw)
        fuel_kg = maximum(fuel_kg - unit.given_mw * unit.kg_per_mwh * bus.hours, 0.0)
        backup_mw += unit.given_mw

    for user in bus.consumers:
        bought_mw = bids.offered_mw(bus, user.value_per_mwh, user.value_per_mwh)
        supply_mw = maximum(bought_mw + bus.battery_mw - bus.drawn_mw, 0.0)
        most_mw = supply_mw + where(user.full_kg_per_h > 0, 0.0, backup_mw - bus.generated_mw)
        rate = user.wanted_rate
        rate = where(rate * user.full_mw > most_mw, most_mw / user.full_mw, rate)
        user.rate = where(rate >= user.least_rate * NEARLY, rate, 0.0)
        user.due_kg = user.most_kg = user.rate * user.full_kg_per_h * bus.hours
        user.least_kg = user.least_rate * user.full_kg_per_h * bus.hours
        supplied_mw = minimum(user.rate * user.full_mw, supply_mw)
        bus.generated_mw += user.rate * user.full_mw - supplied_mw
        bus.drawn_mw += supplied_mw
        bus.promised_mw = where(supplied_mw > 0, bought_mw, bus.promised_mw)

    needed_mw = bus.generated_mw
    for generator in bus.generators:
        generator.given_mw = minimum(generator.given_mw, needed_mw)
        needed_mw -= generator.given_mw
        bus.burnt_kg += generator.given_mw * generator.kg_per_mwh * bus.hours


@inlined
def use_batteries(bus: View) -> None:
    """They give what the plant was promised, and in a dear hour all that has a use."""
    if bus.any_battery:
        used_mw = bus.plant_mw + bus.load_mw - bus.generated_mw
        useful_mw = used_mw + bus.outlet_mw - bus.own_mw
        is_dear = bus.spot > bus.ahead + bus.dear * bus.spread
        is_dear = is_dear & (bus.import_mw + bus.export_mw > 0)
        out_mw = where(is_dear, useful_mw, minimum(used_mw - bus.promised_mw, useful_mw))
        out_mw = minimum(out_mw, bus.battery_mw)
        # A discharge that is only a rounding error must not stop a battery from charging.
        rounding_mw = (bus.battery_mw + bus.battery_room_mw) * (1 - NEARLY)
        bus.discharge_mw = where(out_mw <= rounding_mw, 0.0, out_mw)
        cheap = bus.ahead - bus.cheap * bus.spread
        in_mw = clip(bids.offered_mw(bus, cheap, cheap) - used_mw, 0.0, bus.battery_room_mw)
        bus.charge_mw = where((bus.discharge_mw > 0) | (bus.generated_mw > 0), 0.0, in_mw)
        in_mw, out_mw = bus.charge_mw, bus.discharge_mw
        for battery in bus.power_stores:
            battery.taken_mw = minimum(in_mw, battery.can_take_mw)
            battery.given_mw = minimum(out_mw, battery.can_give_mw)
            battery.taken_mwh += battery.taken_mw * bus.hours
            battery.given_mwh += battery.given_mw * bus.hours
            in_mw, out_mw = in_mw - battery.taken_mw, out_mw - battery.given_mw


@inlined
def _curtail(bus: View, source: View, offered_mw: Real, most_mw: Real) -> Real:
    cut_mw = minimum(most_mw, offered_mw)
    source.curtailed_mwh += cut_mw * bus.hours
    source.used_mwh += (offered_mw - cut_mw) * bus.hours
    bus.renewable_mw += (offered_mw - cut_mw) * source.is_renewable
    return cut_mw


@inlined
def trade(bus: View) -> None:
    """Buy what is lacking, and sell or curtail what is left. Power that pays comes before ours."""
    load_mw = bus.plant_mw + bus.load_mw - bus.generated_mw + bus.charge_mw - bus.discharge_mw
    lacking_mw = where(bus.import_price < 0, load_mw, load_mw - bus.own_mw)
    bus.bought_mw = clip(lacking_mw, 0.0, bus.import_mw)
    left_mw = maximum(bus.own_mw + bus.bought_mw - load_mw, 0.0)
    bus.sold_mw = where(bus.bought_mw > 0, 0.0, minimum(left_mw, bus.outlet_mw))
    bus.curtailed_mw = curtailed_mw = minimum(left_mw - bus.sold_mw, bus.own_mw)

    bus.renewable_mw = bus.contracted_mw
    if bus.any_spare:
        for source in bus.sources:
            curtailed_mw -= _curtail(bus, source, source.spare_mw, curtailed_mw)
    for source in bus.sources:
        curtailed_mw -= _curtail(bus, source, source.offered_mw, curtailed_mw)
    if bus.any_converter:
        bus.renewable_mw = maximum(bus.renewable_mw - bus.load_mw, 0.0)


@inlined
def match(bus: View) -> None:
    """Renewable power serves the plant first, so only what is left charges a battery as such."""
    green_mw = bus.renewable_mw
    bus.green_mwh += green_mw * bus.hours
    bus.consumption_mwh += bus.plant_mw * bus.hours
    if bus.any_battery:
        left_mw = maximum(green_mw - bus.plant_mw, 0.0)
        for battery in bus.power_stores:
            in_mw, share = minimum(left_mw, battery.taken_mw), battery.renewable_share
            left_mw, green_mw = left_mw - in_mw, green_mw - in_mw + battery.given_mw * share
            held_mwh, per_mw = battery.held_mwh, battery.charge_efficiency * bus.hours
            mixed = (share * held_mwh + in_mw * per_mw) / (held_mwh + battery.taken_mw * per_mw)
            battery.renewable_share = where(battery.taken_mw * per_mw > 0, mixed, share)
        bus.renewable_mw = green_mw
    bus.tallies, hourly_mwh, monthly_mwh, annual_mwh = matching.count(
        bus.tallies, bus.calendar, bus.plant_mw * bus.hours, green_mw * bus.hours
    )
    bus.unmatched_hourly_mwh += hourly_mwh
    if bus.calendar.ends_month:
        bus.unmatched_monthly_mwh += monthly_mwh
    if bus.calendar.ends_year:
        bus.unmatched_annual_mwh += annual_mwh
