"""A timetable for users who have only a gauge record.

Each day is planned at the power of its mean inflow less a random reserve. That reserve is the water
left for hydrogen, so results depend strongly on it.
"""

import numpy as np
import pandas as pd

from h2opt.simulator.compiled import Array, Real
from h2opt.simulator.economics import ratio
from h2opt.simulator.noise import correlated_normal
from h2opt.simulator.parameters import Values
from h2opt.simulator.plant import Inputs
from h2opt.simulator.river.hydraulics import efficiency_bends, head_m, hydraulics, mw_per_m3_per_s

_BISECTIONS = 40


def derive_timetable_mw(inputs: Inputs, v: Values) -> Array:
    """The power that an operator might promise the grid in each step."""
    midnight = inputs.wall_clock.normalize()
    day = pd.factorize(midnight)[0]
    flow_m3_per_s = np.bincount(day, inputs["inflow"]) / np.bincount(day)

    # In a flood the reserve comes out of water that would be spilled anyway.
    drawn_m3_per_s = np.minimum(flow_m3_per_s, v.max_turbine_flow_m3_per_s)
    river_mw = _power_mw(v, flow_m3_per_s, drawn_m3_per_s) * ratio(flow_m3_per_s, drawn_m3_per_s, 0)
    planned_mw = river_mw * (1 - _reserve(v, flow_m3_per_s))
    hour = np.asarray((inputs.wall_clock - midnight) / pd.Timedelta(hours=1))
    from_peak_hours = hour + inputs.step_hours / 2 - v.timetable_peak_hour
    shape = 1 + v.timetable_swing * np.cos(2 * np.pi * from_peak_hours / 24)
    capability_mw = _power_mw(v, flow_m3_per_s, v.max_turbine_flow_m3_per_s)
    return np.asarray(np.minimum(planned_mw[day] * shape, v.timetable_cap * capability_mw[day]))


def _power_mw(v: Values, river_m3_per_s: Array, drawn_m3_per_s: Real) -> Array:
    """The steady power at the planning level, with the turbines drawing a given flow."""
    dam, bends = hydraulics(v), efficiency_bends(v)
    water_level_m = v.lowest_level_m + v.timetable_level_share * v.reservoir_depth_m
    fall_m = head_m(dam, water_level_m, river_m3_per_s)
    # The yield depends on the load, and jumps when a unit starts, so iterating need not settle.
    low, high = np.zeros_like(fall_m), np.full_like(fall_m, dam.rated_mw)
    for _ in range(_BISECTIONS):
        load_mw = (low + high) / 2
        carried = mw_per_m3_per_s(dam, bends, fall_m, load_mw) * drawn_m3_per_s >= load_mw
        low, high = np.where(carried, load_mw, low), np.where(carried, high, load_mw)
    return np.asarray(low)


def _reserve(v: Values, flow_m3_per_s: Array) -> Array:
    """Each day's reserve: log-normal, larger on wet days, capped, and scaled to the stated mean."""
    random = np.random.RandomState(int(v.timetable_seed))
    noise = correlated_normal(random, len(flow_m3_per_s), v.timetable_reserve_correlation)
    wetness = ratio(flow_m3_per_s, flow_m3_per_s.mean(), 1.0) ** v.timetable_reserve_exponent
    shape = np.exp(v.timetable_reserve_sigma * noise) * wetness
    low, high = -60.0, 60.0
    for _ in range(_BISECTIONS + 10):
        log_scale = (low + high) / 2
        reserve = np.minimum(np.exp(log_scale) * shape, v.timetable_reserve_max)
        low, high = (log_scale, high) if reserve.mean() < v.timetable_reserve else (low, log_scale)
    return np.asarray(reserve)
