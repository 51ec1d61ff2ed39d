"""An electrolyser as a supplier describes it: equal units that stand by, start, and are serviced.

Units that run share the load equally, and as many run as keeps each nearest its best load. Their
waste heat keeps the others warm, so standby and start times apply only when all have stopped.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from h2opt.simulator.arithmetic import ratio
from h2opt.simulator.compiled import (
    Array,
    Real,
    anywhere,
    ceil,
    clip,
    inlined,
    maximum,
    minimum,
    where,
    zero,
)
from h2opt.simulator.components.component import in_order
from h2opt.simulator.components.electrolyser.curve import (
    Unit,
    hydrogen_kg_per_h,
    power_kw,
    rated_kwh_per_kg,
    unit,
)
from h2opt.simulator.components.electrolyser.parameters import PEM_CURVE
from h2opt.simulator.parameters import Value, Values
from h2opt.simulator.plant import Inputs, Rule
from h2opt.simulator.quantities import HOURS_PER_YEAR

_CYCLE_HOURS = HOURS_PER_YEAR / 12
# A threshold is met by a value that misses it only through rounding.
_NEARLY = 1 - 1e-12

_PEM_KW = [flow * kwh_per_kg for flow, kwh_per_kg in PEM_CURVE]
_PEM_PART_LOAD = tuple(
    (round(kw / _PEM_KW[-1], 3), round(kwh_per_kg / PEM_CURVE[-1][1], 3))
    for kw, (_, kwh_per_kg) in zip(_PEM_KW, PEM_CURVE, strict=True)
)
_ALKALINE_PART_LOAD = ((0.2, 0.905), (0.3, 0.908), (0.4, 0.921), (0.6, 0.949), (0.8, 0.975), (1, 1))
_DATA: dict[str, tuple[Value, Value]] = {
    "electrolyser_kwh_per_kg": (59.0, 56.7),
    "electrolyser_part_load": (_PEM_PART_LOAD, _ALKALINE_PART_LOAD),
    "electrolyser_units": (4.0, 2.0),
    "min_load": (0.1, 0.16),
    "standby_load": (0.028, 0.045),
    "standby_limit_hours": (1.0, 4.0),
    "warm_start_minutes": (0.2, 3.0),
    "cold_start_minutes": (7.5, 90.0),
    "availability": (0.98, 0.97),
    "compressor_inlet_bar": (30.0, 15.0),
    "stack_life_hours": (80_000.0, 90_000.0),
    "degradation_per_1000_hours": (0.0017, 0.001),
    "electrolyser_capex_per_mw": (2_200_000.0, 1_800_000.0),
    "electrolyser_scale_exponent": (0.95, 0.95),
}
TECHNOLOGIES = {
    technology: {name: pair[at] for name, pair in _DATA.items()}
    for at, technology in enumerate(("pem", "alkaline"))
}
"""The defaults that each `technology` brings. docs/hybrid.md gives their sources."""


class Fleet(NamedTuple):
    """A design's units. `units_out` of them are being serviced, on average."""

    whole: Unit
    units: Real
    per_unit: Real
    unit_mw: Real
    units_per_best_mw: Real
    rated_kg_per_h: Real
    best_mwh_per_kg: Real
    worst_mwh_per_kg: Real
    standby_mw: Real
    standby_hours: Real
    warm_start_hours: Real
    cold_start_hours: Real
    units_out: Real


class Readiness(NamedTuple):
    """How long all units have stood idle, and how long they need before they produce."""

    idle_hours: Real
    wait_hours: Real


def fleet(v: Values, lines: Array) -> Fleet:
    """The units of each design."""
    whole = unit(v)
    flow, kw = lines[1:, 0], lines[1:, 1]
    unit_mw, rated_mw = whole.rated_mw / v.electrolyser_units, whole.rated_mw
    best_load = np.maximum(kw[np.argmin(kw / flow)] / 1000, v.min_load)
    return Fleet(
        whole=whole._replace(min_mw=v.min_load * unit_mw),
        units=v.electrolyser_units,
        per_unit=1 / v.electrolyser_units,
        unit_mw=unit_mw,
        units_per_best_mw=ratio(1, unit_mw * best_load, 0.0),
        rated_kg_per_h=flow[-1] * whole.kg_per_flow * rated_mw,
        best_mwh_per_kg=np.min(kw / flow) / whole.kg_per_flow / 1000,
        worst_mwh_per_kg=np.max(kw / flow) / whole.kg_per_flow / 1000,
        standby_mw=v.standby_load * rated_mw,
        standby_hours=v.standby_limit_hours,
        warm_start_hours=v.warm_start_minutes / 60,
        cold_start_hours=v.cold_start_minutes / 60,
        units_out=(1 - v.availability) * v.electrolyser_units,
    )


def scale_factor(v: Values) -> Real:
    """The price per MW at a design's size, over that at `electrolyser_quoted_mw`.

    It is level below a tenth of that size, where the law would rise without limit.
    """
    size = np.maximum(v.electrolyser_mw / v.electrolyser_quoted_mw, 0.1)
    return size ** (v.electrolyser_scale_exponent - 1)


def rules(v: Values) -> Iterator[Rule]:
    """Refuse a data sheet that contradicts itself, or the conservation of energy."""
    load, more = np.transpose(v.electrolyser_part_load)
    yield Rule(
        (load[-1], more[-1]) != (1, 1) or np.any(np.diff([0, *(load / more)]) <= 0),
        "electrolyser_part_load: write [load, consumption] as shares of their values at rated "
        "load. It must end at [1, 1], and give more hydrogen at each point than at the one before.",
    )
    is_typed = v.electrolyser_efficiency > 0
    yield Rule(
        is_typed & (v.heating_value == "unstated"),
        'electrolyser_efficiency: set heating_value to "lower" or "higher". They differ by 18 %.',
    )
    yield Rule(
        is_typed
        & (v.electrolyser_kwh_per_kg != TECHNOLOGIES[v.technology]["electrolyser_kwh_per_kg"]),
        "Give electrolyser_efficiency or electrolyser_kwh_per_kg, not both.",
    )
    yield Rule(
        rated_kwh_per_kg(v) * more.min() < 33.3,
        "At its best load the electrolyser would use less than the 33.3 kWh that a kg holds. "
        "Check electrolyser_kwh_per_kg or electrolyser_efficiency, and electrolyser_part_load.",
    )
    yield from in_order(v, "warm_start_minutes", "cold_start_minutes")


def notes(v: Values) -> Iterator[str]:
    """What adjusts a supplier's figures."""
    if v.electrolyser_mw > 0 and abs(scale_factor(v) - 1) > 1e-9:
        yield (
            f"The electrolyser costs {scale_factor(v):.3f} times electrolyser_capex_per_mw, which "
            f"is taken as the price at {v.electrolyser_quoted_mw:g} MW. If it is a quotation for "
            "this size, set electrolyser_scale_exponent = 1."
        )


def service_phase(inputs: Inputs) -> Array:
    """How far each step starts into a monthly round of servicing, which begins in mid-month."""
    clock = inputs.wall_clock
    hours = (clock.day_of_year - 1) * 24 + clock.hour + clock.minute / 60
    return np.asarray((hours.to_numpy() / _CYCLE_HOURS + 0.5) % 1)


@inlined
def available_share(f: Fleet, phase: Real, hours: Real) -> Real:
    """The share of the units in service. They are serviced one after the other."""
    if not anywhere(f.units_out > 0):
        return 1 + zero(f.units_out)
    always_out = -ceil(-f.units_out)
    one_more = clip((f.units_out - always_out - phase) * (_CYCLE_HOURS / hours), 0.0, 1.0)
    return maximum(1 - (always_out + one_more) * f.per_unit, 0.0)


@inlined
def share_running(f: Fleet, power_mw: Real, available: Real) -> Real:
    """The share of the units that run on a power, which is at least one unit."""
    if not anywhere(f.units > 1):
        return available
    at_best = -ceil(-power_mw * f.units_per_best_mw)
    needed = ceil(power_mw * f.whole.kw_per_mw * f.units * (_NEARLY / 1000))
    return minimum(maximum(maximum(at_best, needed), 1.0) * f.per_unit, available)


@inlined
def made_kg_per_h(
    f: Fleet, lines: Array, share: Real, power_mw: Real, extra_kwh_per_kg: Real
) -> Real:
    """What a share of the units makes, when each kg takes `extra_kwh_per_kg` more to compress."""
    e = f.whole
    unit_kw = where(share > 0, power_mw * e.kw_per_mw / share, 0.0)
    flow = hydrogen_kg_per_h(unit_kw, extra_kwh_per_kg * e.kg_per_flow, lines)
    return flow * e.kg_per_flow * e.rated_mw * share


@inlined
def drawn_mw(f: Fleet, lines: Array, share: Real, kg_per_h: Real) -> Real:
    """The power at which a share of the units makes a flow, without its compression."""
    running_mw = f.whole.rated_mw * share
    flow = where(running_mw > 0, kg_per_h / (running_mw * f.whole.kg_per_flow), 0.0)
    return power_kw(flow, lines) * running_mw * 1e-3


@inlined
def ready_after(f: Fleet, before: Readiness, runs: Real, is_warm: Real, hours: Real) -> Readiness:
    """The readiness after a step in which they ran or started, stood by, or were off."""
    idle_wait = where(is_warm, maximum(before.wait_hours, f.warm_start_hours), f.cold_start_hours)
    # Units that have gone cold stay off, even if power for standby comes back.
    idle_hours = where(is_warm, before.idle_hours + hours, f.standby_hours)
    return Readiness(
        where(runs, 0.0, idle_hours),
        where(runs, maximum(before.wait_hours - hours, 0.0), idle_wait),
    )
