"""Ports: all that the rule knows of a component.

A kind fills in the first lines of its port, in its `design` or `before` each step. The rule fills
in those after the blank line, for the kind to read `after` it. Powers are means over the step, and
hydrogen is in kg for the whole step.
"""

import numpy as np

from h2opt.simulator.compiled import Real, View, inlined, maximum
from h2opt.simulator.compiled.views import Layout
from h2opt.simulator.parameters import Values

NO_LIMIT = 1e30
"""An amount that is never reached, or a worth that no price exceeds."""
NEARLY = 1 - 1e-12
"""A threshold is met by a value that misses it only through rounding."""
_VACUUM_BAR = 0.01


def _port(title: str, *names: str) -> Layout:
    return Layout(title, tuple((name, None) for name in names))


# fmt: off
SOURCE = _port(
    "source",
    "offered_mw",
    "spare_mw",            # A dam's spill, which is curtailed first. It sets bus.any_spare.
    "is_renewable",

    "used_mwh", "curtailed_mwh",
)
ELECTROLYSER = _port(
    "electrolyser",
    "rated_mw",
    "mwh_per_kg",          # At rated load, without compression.
    "kg_per_mwh",          # At rated load, with the least compression.
    "worst_mwh_per_kg",    # At the least efficient load, with the most compression.
    "least_mw",            # The power that is sure to keep it running.
    "least_kg_per_h",
    "by_products_per_kg",  # What the oxygen and heat of a kg earn.
    "inlet_level",         # With the next, see `compression_kwh_per_kg`.
    "inlet_scale",

    "offered_mw",
    "most_kg_per_h",
    # It answers with these, in `produce`.
    "made_kg",
    "peak_mw",             # While it produces.
    "used_mw",
    "produced_kg", "used_mwh",
)
POWER_STORE = _port(
    "store of power",
    "capacity_mwh",
    "held_mwh",
    "charge_efficiency",
    "can_give_mw",
    "can_take_mw",

    "given_mw",
    "taken_mw",
    "renewable_share",     # Of what it holds.
    "given_mwh", "taken_mwh",
)
OUTLET = _port(
    "outlet",
    "level",               # Of its pressure. See `compression_kwh_per_kg`.

    "until_kg_per_h",      # What it and all outlets before it can take.
)
HYDROGEN_STORE = _port(
    "store of hydrogen",
    "level", "until_kg_per_h",
    "capacity_kg",
    "held_kg",             # Above what must stay in.
    "short_kg",            # What it lacks of that, which it says only if bus.any_short.
    "can_give_kg",
    "can_take_kg",
    "bar",                 # Only if bus.any_booster.
    "lowest_bar",

    "given_kg",
    "taken_kg",
)
BUYER = _port(
    "buyer",
    "level", "until_kg_per_h",            # Its outlet before the stores,
    "late_level", "late_until_kg_per_h",  # and that after them.
    "is_firm",
    "is_flexible",
    "is_plain",            # It is firm, and takes just what is due at any price. That saves time.
    "delivery_bar",
    "due_kg",              # What a firm buyer must have in this step.
    "most_kg",
    "least_kg",            # It takes nothing where it cannot have this.
    "worth_per_kg",
    "discount_per_kg",     # How much less a kg is worth that is not renewable.
    "peers_share",         # Of what is left after the stores, the part for later buyers like it.

    "early_kg",            # Taken before the stores are filled, and if need be from them,
    "floor_kg",            # down to this content.
    "late_kg",
    "lacks_kg",            # What the stores cannot give it and those before it.
    "boost_kwh_per_kg",
    "delivered_kg",
    "asked_kg", "received_kg", "booster_mwh",
)
CONSUMER = _port(
    "consumer",
    *(name for name, _ in BUYER.kept),
    "full_mw",             # At a rate of 1.
    "full_kg_per_h",
    "wanted_rate",
    "least_rate",          # It stands still where it cannot have this.
    "value_per_mwh",

    "rate",
    "used_mwh",
)
GENERATOR = _port(
    "generator",
    "can_give_mw",
    "kg_per_mwh",
    "worth_per_kg",        # The most worth paying to store its fuel.
    "sells_above_per_mwh",

    "given_mw",
    "given_mwh", "burnt_kg",
)
# fmt: on

LISTS = {
    "sources": SOURCE,
    "contracts": SOURCE,  # Sources that are elsewhere. They only match imports.
    "electrolysers": ELECTROLYSER,
    "power_stores": POWER_STORE,
    "hydrogen_stores": HYDROGEN_STORE,
    "buyers": BUYER,
    "consumers": CONSUMER,
    "generators": GENERATOR,
}
"""The lists that a kind can be in, by their names on the busbar."""
SUMS = (
    *("used_mwh", "curtailed_mwh", "produced_kg", "given_mwh", "taken_mwh"),
    *("asked_kg", "received_kg", "booster_mwh", "burnt_kg"),
)
"""The last line of each port, which the rule adds up over the period."""


def pressure_level(v: Values, bar: Real) -> tuple[Real, Real]:
    """A pressure's level, and the scale of compression from it. See `compression_kwh_per_kg`."""
    adiabatic, isothermal, exponent = v.compressor_machine
    bar = np.maximum(bar, _VACUUM_BAR)
    level = adiabatic * bar**exponent + isothermal * np.log(bar)
    return level, (v.compression != "none") * bar**-exponent


@inlined
def compression_kwh_per_kg(electrolyser: View, level: Real) -> Real:
    """From an electrolyser's pressure to an outlet's. With levels, a step needs no logarithm."""
    return maximum(level - electrolyser.inlet_level, 0.0) * electrolyser.inlet_scale
