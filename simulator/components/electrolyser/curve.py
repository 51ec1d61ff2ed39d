"""An electrolyser's output at part load, by whichever model (Jovan, 2024; Hagen, 2024).

Each model becomes the straight lines of a 1 MW unit, which all designs share. A "flow" is a value
in kg/h on those lines.
"""

import math
from typing import NamedTuple

import numpy as np

from h2opt.simulator.arithmetic import ratio
from h2opt.simulator.compiled import Array, Real, anywhere, inlined, where, zero
from h2opt.simulator.components.component import NEGLIGIBLE
from h2opt.simulator.components.electrolyser import alkaline_cell
from h2opt.simulator.components.gas import LHV_MWH_PER_KG
from h2opt.simulator.finance.terms import HHV_MWH_PER_KG
from h2opt.simulator.parameters import Curve, Values
from h2opt.simulator.plant import Rule

# Closer together where the cell's curve bends most. Lines between them are good to 0.02 %.
_CELL_CURRENT_SHARES = np.geomspace(0.02, 1, 64)


class Unit(NamedTuple):
    """A design's electrolyser. Its curve is that of a unit of `curve_mw`."""

    rated_mw: Real
    min_mw: Real
    curve_mw: Real
    kw_per_mw: Real
    kg_per_flow: Real


def units_mw(v: Values) -> tuple[Real, Real]:
    """The larger unit and the smaller, whichever way round they were given."""
    first, second = (mw * (mw > NEGLIGIBLE) for mw in (v.electrolyser_mw, v.second_electrolyser_mw))
    return np.maximum(first, second), np.minimum(first, second)


def weighted_mw(sizes_mw: tuple[Real, ...], factor_by_size: Curve) -> Real:
    """The units' ratings, each times a factor for its size that is level past the table's ends."""
    if len(factor_by_size) == 1:
        return sum(sizes_mw) * factor_by_size[0][1]
    return sum(mw * np.interp(mw, *np.transpose(factor_by_size)) for mw in sizes_mw)


def rated_kwh_per_kg(v: Values) -> Real:
    """The constant model's consumption, whichever way it was given."""
    held_mwh = HHV_MWH_PER_KG if v.heating_value == "higher" else LHV_MWH_PER_KG
    return ratio(1000 * held_mwh, v.electrolyser_efficiency, v.electrolyser_kwh_per_kg)


def output_left(v: Values) -> Real:
    """What stacks at `stack_age_share` make of a power, over what new ones would."""
    loss = v.degradation_per_1000_hours * v.stack_life_hours / 1000 * v.stack_age_share
    return np.maximum(1 - loss, NEGLIGIBLE)


def unit(v: Values) -> Unit:
    """The electrolyser of each design, with two units taken together."""
    sizes_mw = units_mw(v)
    rated_mw = sum(sizes_mw)
    curve_mw = (
        rated_mw if v.part_load_curve == "scaled" else math.prod(v.electrolyser_curve[-1]) / 1e3
    )
    consumption = rated_kwh_per_kg(v) if v.electrolyser_model == "constant" else 1.0
    by_size = ratio(rated_mw, weighted_mw(sizes_mw, v.consumption_by_size), 1.0)
    kg_per_flow = by_size / consumption * output_left(v)
    return Unit(rated_mw, v.min_load * rated_mw, curve_mw, ratio(1000, curve_mw, 0.0), kg_per_flow)


def unit_lines(v: Values) -> Array:
    """The `segments` of a 1 MW unit. The constant model's is at 1 kWh/kg, for designs to scale."""
    if v.electrolyser_model == "constant":
        return segments(
            tuple((1000 * load / more, more) for load, more in v.electrolyser_part_load)
        )
    if v.electrolyser_model == "curve":
        flow, consumption = np.array(v.electrolyser_curve).T
    else:
        cell, current = alkaline_cell.cell(v), _CELL_CURRENT_SHARES * v.cell_rated_a_per_m2
        flow = current * cell.faraday_efficiency(current)
        consumption = cell.consumption_kwh_per_kg(current) / v.cell_power_share
    return segments(tuple(zip(flow / flow[-1] * 1000 / consumption[-1], consumption, strict=True)))


def curve_rule(curve: Curve) -> Rule:
    """Refuse a curve on which more hydrogen does not take more power, from none at none."""
    return Rule(
        np.any(np.diff([0.0, *(flow * consumption for flow, consumption in curve)]) <= 0),
        "electrolyser_curve: power (kg/h x kWh/kg) must rise from point to point, and the first "
        "point must be above 0 kg/h.",
    )


def segments(curve: Curve) -> Array:
    """Power against flow as straight lines: rows of (start kg/h, start kW, offset kW, kWh/kg).

    The first runs from the origin. The last keeps the consumption of the curve's last point.
    """
    flow, consumption = np.array([(0.0, 0.0), *curve]).T
    power_kw = flow * consumption
    slope = np.append(np.diff(power_kw) / np.diff(flow), consumption[-1])
    return np.column_stack([flow, power_kw, power_kw - slope * flow, slope])


def envelope(lines: Array) -> tuple[Array, Array]:
    """The corners, in kg/h and kW, of the least power for each flow if loads may be mixed."""
    flow, kw, corners = lines[:, 0], lines[:, 1], [0]
    while (last := corners[-1]) < len(flow) - 1:
        slopes = (kw[last + 1 :] - kw[last]) / (flow[last + 1 :] - flow[last])
        corners.append(last + 1 + int(np.argmin(slopes)))
    return flow[corners], kw[corners]


@inlined
def hydrogen_kg_per_h(power_kw: Real, extra_kwh_per_kg: Real, lines: Array) -> Real:
    """Output of the 1 MW unit, when each kg takes `extra_kwh_per_kg` more to compress."""
    none = zero(power_kw + extra_kwh_per_kg)
    # From the top down, because most steps are at full load or off, which the last line covers.
    offset_kw, slope = none, none + lines[len(lines) - 1, 3]
    running_kw = where(power_kw > 0, power_kw, math.inf)
    for line in range(len(lines) - 1, 0, -1):
        below = running_kw <= lines[line, 1] + lines[line, 0] * extra_kwh_per_kg
        if not anywhere(below):
            break
        offset_kw = where(below, lines[line - 1, 2], offset_kw)
        slope = where(below, lines[line - 1, 3], slope)
    return (power_kw - offset_kw) / (slope + extra_kwh_per_kg)


@inlined
def power_kw(flow: Real, lines: Array) -> Real:
    """The power at which the 1 MW unit gives a flow."""
    power = flow * lines[0, 3]
    for line in range(1, len(lines)):
        power = where(flow > lines[line, 0], lines[line, 2] + lines[line, 3] * flow, power)
    return power


@inlined
def output_kg_per_h(e: Unit, lines: Array, power_mw: Real, extra_kwh_per_kg: Real) -> Real:
    """What a design makes of a power, when each kg takes `extra_kwh_per_kg` more to compress."""
    flow = hydrogen_kg_per_h(power_mw * e.kw_per_mw, extra_kwh_per_kg * e.kg_per_flow, lines)
    return flow * (e.kg_per_flow * e.curve_mw)
