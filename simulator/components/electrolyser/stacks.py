"""PEM stacks over one step: how many units run, at what current, and how warm they are.

Powers and currents are per cm2 of cell. Units that run share one temperature, and so do idle ones.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from h2opt.simulator.arithmetic import ratio
from h2opt.simulator.compiled import (
    Real,
    anywhere,
    ceil,
    clip,
    exp,
    inlined,
    maximum,
    minimum,
    where,
)
from h2opt.simulator.components.component import in_order
from h2opt.simulator.components.electrolyser.curve import output_left
from h2opt.simulator.components.electrolyser.pem_cell import (
    COULOMBS_PER_MOL,
    THERMONEUTRAL_V,
    Cell,
    Pem,
    cell_at,
    crossover,
    current_a,
    materials,
)
from h2opt.simulator.components.gas import GRAVITY_M_PER_S2, MOLAR_MASS_KG_PER_MOL, WATER_KG_PER_MOL
from h2opt.simulator.parameters import Values
from h2opt.simulator.plant import Rule

# The heat capacity of a mole of hydrogen and half a mole of oxygen, per coulomb.
_GAS_V_PER_K = 43.5 / COULOMBS_PER_MOL
_WARMING_STEPS_PER_HOUR = 60
_WATER_J_PER_KG_K = 4180
KG_PER_COULOMB = MOLAR_MASS_KG_PER_MOL / COULOMBS_PER_MOL


class Stacks(NamedTuple):
    """The electrolyser's constants. `warm` is its cell at `set_c`, and `tracked` is 1 or 0."""

    pem: Pem
    warm: Cell
    area_cm2: Real
    cell_w_per_mw: Real
    ac_mw_per_cell_w: Real
    units: Real
    tracked: Real
    set_c: Real
    ambient_c: Real
    capacity_j_per_k: Real
    loss_w_per_k: Real
    pump_v: Real
    pump_heat_v: Real
    coolant_pump_share: Real
    output_left: Real


class Warmth(NamedTuple):
    """The share of the units that run, and the temperatures of the running and the idle ones."""

    share_on: Real
    running_c: Real
    idle_c: Real


class Point(NamedTuple):
    """A running cell's means over a step, its highest anode share, and its last temperature."""

    power_w: Real
    current_a: Real
    lost_a: Real
    cooling_w: Real
    anode_share: Real
    temperature_c: Real


def stacks(v: Values) -> Stacks:
    """The electrolyser of each design."""
    pem = materials(v)
    stack_cm2 = v.cells_per_stack * v.cell_area_cm2
    lift_j_per_kg = GRAVITY_M_PER_S2 * v.pump_head_m
    hydraulic_v = WATER_KG_PER_MOL / COULOMBS_PER_MOL / v.water_use_share * lift_j_per_kg
    wire_to_water = v.pump_efficiency * v.pump_motor_efficiency
    return Stacks(
        pem=pem,
        warm=cell_at(pem, v.stack_temperature_c),
        area_cm2=v.stacks * stack_cm2,
        cell_w_per_mw=ratio(1e6 * v.rectifier_efficiency, v.stacks * stack_cm2, 0.0),
        ac_mw_per_cell_w=v.stacks * stack_cm2 / (1e6 * v.rectifier_efficiency),
        units=np.clip(v.stacks, 1, v.electrolyser_units),
        tracked=float(v.stack_temperature == "tracked"),
        set_c=v.stack_temperature_c,
        ambient_c=v.ambient_temperature_c,
        capacity_j_per_k=v.stack_heat_capacity_j_per_k / stack_cm2,
        loss_w_per_k=1 / (v.stack_thermal_resistance_k_per_w * stack_cm2),
        pump_v=hydraulic_v / wire_to_water,
        pump_heat_v=hydraulic_v * (1 / v.pump_efficiency - 1),
        coolant_pump_share=lift_j_per_kg / (_WATER_J_PER_KG_K * v.coolant_rise_k * wire_to_water),
        output_left=output_left(v),
    )


def rules(v: Values) -> Iterator[Rule]:
    """Refuse stacks that the model does not cover."""
    yield from in_order(v, "min_current_a_per_cm2", "max_current_a_per_cm2")
    yield from in_order(v, "ambient_temperature_c", "stack_temperature_c")
    least_w = cell_at(materials(v), v.stack_temperature_c).least_w
    yield Rule(
        least_w < THERMONEUTRAL_V * v.min_current_a_per_cm2,
        f"The cell would run below {THERMONEUTRAL_V} V, where it needs a heater, which is not "
        "modelled. Raise min_current_a_per_cm2, or check the cell's parameters.",
    )


@inlined
def _point(d: Stacks, cell: Cell, offered_w: Real, temperature_c: Real) -> Point:
    """A cell held at one temperature. Its `cooling_w` is negative where it would cool by itself."""
    power_w = minimum(offered_w, cell.most_w)
    current = current_a(d.pem, cell, power_w)
    lost_a, anode_share = crossover(d.pem, cell, current)
    heat_w = power_w - current * (THERMONEUTRAL_V - d.pump_heat_v)
    carried_off_w = (d.loss_w_per_k + current * _GAS_V_PER_K) * (temperature_c - d.ambient_c)
    return Point(power_w, current, lost_a, heat_w - carried_off_w, anode_share, temperature_c)


@inlined
def _warming(d: Stacks, offered_w: Real, temperature_c: Real, hours: float) -> Point:
    """A cell that finds its own temperature, in steps short enough not to overshoot."""
    count = int(ceil(hours * _WARMING_STEPS_PER_HOUR - 1e-9))
    k_per_w = 3600 * hours / count / d.capacity_j_per_k
    power_w = current = lost_a = cooling_k = anode_share = 0 * offered_w
    for _ in range(count):
        at = _point(d, cell_at(d.pem, temperature_c), offered_w, temperature_c)
        uncooled_c = temperature_c + at.cooling_w * k_per_w
        temperature_c = clip(uncooled_c, d.ambient_c, d.set_c)
        power_w, current, lost_a = power_w + at.power_w, current + at.current_a, lost_a + at.lost_a
        cooling_k = cooling_k + maximum(uncooled_c - d.set_c, 0.0)
        anode_share = maximum(anode_share, at.anode_share)
    cooling_w = cooling_k / (k_per_w * count)
    return Point(
        power_w / count, current / count, lost_a / count, cooling_w, anode_share, temperature_c
    )


@inlined
def _share_on(d: Stacks, offered_w: Real, least_w: Real) -> Real:
    """As many units as can hold their lowest current, since cells are most efficient there."""
    return minimum(-ceil(-offered_w * d.units / least_w), d.units) / d.units


@inlined
def dispatch(d: Stacks, state: Warmth, offered_w: Real) -> tuple[Real, Real, Real]:
    """The fields of `Warmth` once units have started or stopped for the power on offer."""
    if not anywhere(d.tracked > 0):
        return _share_on(d, offered_w, d.warm.least_w), d.set_c, d.set_c
    # Cold cells need more power for the same current, so starting takes more than carrying on.
    was, running_c, idle_c = state.share_on, state.running_c, state.idle_c
    kept = minimum(was, _share_on(d, offered_w, cell_at(d.pem, running_c).least_w))
    started = _share_on(d, offered_w, cell_at(d.pem, idle_c).least_w)
    share = where(started > was, started, kept)
    return (
        share,
        where(share > was, idle_c + (running_c - idle_c) * was / share, running_c),
        where(share < was, running_c + (idle_c - running_c) * (1 - was) / (1 - share), idle_c),
    )


@inlined
def operate(d: Stacks, offered_w: Real, share_on: Real, temperature_c: Real, hours: float) -> Point:
    """How the running cells work. Where none runs, the figures are finite and mean nothing."""
    each_w = where(share_on > 0, offered_w / share_on, d.warm.least_w)
    warm = _point(d, d.warm, each_w, d.set_c)
    unsteady = (d.tracked > 0) & (share_on > 0) & ((temperature_c < d.set_c) | (warm.cooling_w < 0))
    if not anywhere(unsteady):
        return warm
    cold = _warming(d, each_w, temperature_c, hours)
    return Point(
        where(unsteady, cold.power_w, warm.power_w),
        where(unsteady, cold.current_a, warm.current_a),
        where(unsteady, cold.lost_a, warm.lost_a),
        where(unsteady, cold.cooling_w, warm.cooling_w),
        where(unsteady, cold.anode_share, warm.anode_share),
        where(unsteady, cold.temperature_c, warm.temperature_c),
    )


@inlined
def worn(d: Stacks, new: Point) -> Point:
    """Worn cells pass less current on the same power. The coolant takes the rest away as heat."""
    current = new.current_a * d.output_left
    cooling_w = new.cooling_w + (new.current_a - current) * THERMONEUTRAL_V
    lost_a = new.lost_a * d.output_left
    return Point(new.power_w, current, lost_a, cooling_w, new.anode_share, new.temperature_c)


@inlined
def pumps_w(d: Stacks, point: Point) -> Real:
    """Electricity for the feed water and the coolant."""
    return point.current_a * d.pump_v + maximum(point.cooling_w, 0.0) * d.coolant_pump_share


@inlined
def _rested_c(d: Stacks, temperature_c: Real, hours: float) -> Real:
    """The temperature after standing idle."""
    if not anywhere(d.tracked > 0):
        return temperature_c
    decay = exp(maximum(-3600 * hours * d.loss_w_per_k / d.capacity_j_per_k, -100.0))
    return d.ambient_c + (temperature_c - d.ambient_c) * decay


@inlined
def warmth_after(d: Stacks, began: Warmth, point: Point, duty: Real, hours: float) -> Warmth:
    """The units at the end of a step, of which they ran the share `duty`."""
    running_c, idle_c = _rested_c(d, began.running_c, hours), _rested_c(d, began.idle_c, hours)
    # Units that a full store kept off go back among the idle ones.
    return Warmth(
        where(duty > 0, began.share_on, 0.0),
        point.temperature_c + (running_c - point.temperature_c) * (1 - duty),
        where(duty > 0, idle_c, idle_c + (running_c - idle_c) * began.share_on),
    )
