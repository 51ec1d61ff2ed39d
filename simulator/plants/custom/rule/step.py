"""One step of any list of components, as fixed passes over the busbar."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from h2opt.simulator.compiled import Real, View, anywhere, inlined, maximum, where, zero
from h2opt.simulator.compiled.list_kernel import ListKernel
from h2opt.simulator.compiled.views import Layout, of_kind
from h2opt.simulator.components.compressor import Machine
from h2opt.simulator.kinds.ports import ELECTROLYSER, LISTS, OUTLET
from h2opt.simulator.plants.custom.rule import bids, hydrogen, matching, power

_start, _before, _after = of_kind("start"), of_kind("before"), of_kind("after")
_produce, _stand_by = of_kind("produce"), of_kind("stand_by")

SUMS = (
    *(
        "consumption_mwh",
        "green_mwh",
        "produced_kg",
        "vented_kg",
        "passed_over_hours",
        "overdrawn_steps",
    ),
    *(f"unmatched_{period}_mwh" for period in matching.PERIODS),
)
WATCHED = ("renewable_mw", "curtailed_mw")
# A grid sets the first two, and `start` the others.
_FIXED = ("import_mw", "export_mw", "has_firm", "has_flexible", "store_kg", "must_run_kg")
# What some of the designs need. A step skips the rest, which cannot change a design's result.
_FLAGS = (
    *("any_grid", "any_contract", "any_spare", "any_battery"),
    *("any_terms", "any_flexible", "any_converter", "any_booster", "any_short"),
)
_SERIES = ("hours", "per_hour", *bids.Prices._fields)
# fmt: off
_BALANCES = (
    # Power to be had, from the cheapest. Each of the first three includes those before it.
    "free_mw", "own_mw", "all_mw", "spare_mw", "contracted_mw", "outlet_mw", "import_price",
    "fee_per_mwh",
    "battery_mw", "battery_room_mw",
    # Hydrogen in store, and wanted.
    "stored_kg", "short_kg", "can_give_kg", "store_bar", "fills_store", "store_worth_per_kg",
    "store_other_worth_per_kg", "lacks_kg", "firm_kg_per_h", "all_kg_per_h",
    # What has been decided.
    "load_mw", "generated_mw", "burnt_kg", "booster_mw", "drawn_mw", "left_mw", "promised_mw",
    "passes_over", "made_kg", "plant_mw", "charge_mw", "discharge_mw", "bought_mw", "sold_mw",
)
# fmt: on
_ANY = Layout("component")
_MARGIN = 1 + 1e-9


@inlined
def start(bus: View) -> None:
    """Before the first step. What a battery holds then counts as imported, if it can be."""
    for each in bus.components:
        _start(each, bus)
    highest_bar = zero(bus.has_firm)
    for buyer in bus.buyers:
        bus.has_firm = maximum(bus.has_firm, buyer.is_firm)
        bus.has_flexible = maximum(bus.has_flexible, buyer.is_flexible)
        bus.any_terms |= anywhere(buyer.is_plain == 0)
        highest_bar = maximum(highest_bar, buyer.delivery_bar)
    for store in bus.hydrogen_stores:
        bus.any_booster |= anywhere(highest_bar > store.lowest_bar)
        bus.store_kg += store.capacity_kg
    bus.must_run_kg = bus.must_run_share * bus.store_kg
    bus.any_flexible = anywhere(bus.has_flexible > 0)
    bus.any_grid = anywhere(bus.import_mw + bus.export_mw > 0)
    for _contract in bus.contracts:
        bus.any_contract = True
    for _converter in bus.converters:
        bus.any_converter = bus.any_terms = True
    for battery in bus.power_stores:
        bus.any_battery |= anywhere(battery.capacity_mwh > 0)
        battery.renewable_share = where(bus.import_mw > 0, 0.0, 1.0)


@inlined
def _is_overdrawn(bus: View, unit: View) -> Real:
    """Whether a user's kind took more power, or made more hydrogen, than it was allowed."""
    most_mw, most_kg = unit.offered_mw * _MARGIN, unit.most_kg_per_h * bus.hours * _MARGIN
    return (maximum(unit.peak_mw, unit.used_mw) > most_mw) | (unit.made_kg > most_kg)


@inlined
def step(bus: View) -> None:
    """What is offered and wanted; then loads, electrolysers, buyers, stores and the grid."""
    for each in bus.components:
        _before(each, bus)
    power.survey(bus)
    hydrogen.survey(bus)
    if bus.any_converter:
        for converter in bus.converters:
            _before(converter, bus)
        power.serve_loads(bus)
    hydrogen.queue(bus)

    for unit in bus.electrolysers:
        promised_mw = bids.offer(bus, unit)
        _produce(unit, bus)
        if bus.any_battery:
            bus.promised_mw = where(unit.peak_mw > 0, promised_mw, bus.promised_mw)
        bus.drawn_mw += unit.peak_mw
        bus.made_kg += unit.made_kg
        unit.produced_kg += unit.made_kg
    for unit in bus.users_electrolysers:
        bus.overdrawn_steps += where(_is_overdrawn(bus, unit), 1.0, 0.0)
    hydrogen.deliver(bus)
    for idle in bus.electrolysers:
        _stand_by(idle, bus)
        bus.plant_mw += idle.used_mw
        idle.used_mwh += idle.used_mw * bus.hours

    power.use_batteries(bus)
    power.trade(bus)
    power.match(bus)
    for done in bus.components:
        _after(done, bus)
    for converted in bus.converters:
        _after(converted, bus)


def _numbers(*names: str) -> tuple[tuple[str, None], ...]:
    return tuple((name, None) for name in names)


BUSBAR = Layout(
    "busbar",
    kept=(
        *_numbers(*bids.Settings._fields, *_FIXED, *SUMS, *WATCHED),
        *((name, bool) for name in _FLAGS),
        ("booster", Machine),
        ("tallies", matching.Tallies),
    ),
    series=(*_numbers(*_SERIES), ("calendar", matching.Calendar)),
    scratch=_numbers(*_BALANCES),
    lists=(
        *LISTS.items(),
        *(("components", _ANY), ("converters", _ANY), ("outlets", OUTLET)),
        ("users_electrolysers", ELECTROLYSER),
    ),
)
"""What every step function sees as `bus`."""


@cache
def kernel(kinds: Sequence[Layout], bid: Callable[..., Any], width: int | None) -> ListKernel:
    """The kernel for any number of components of these kinds, in any order."""
    layout = BUSBAR._replace(kinds=tuple(kinds), functions=(("bid", bid),))
    return ListKernel("the rule and its kinds of component", layout, start, step, width)
