"""A wind turbine: a cubic power curve, on wind scaled to hub height (Kimman, 2020, chapter 4)."""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from h2opt.simulator.compiled import Real, inlined, minimum, where
from h2opt.simulator.parameters import Values
from h2opt.simulator.plant import Inputs, Rule


def yield_by_step(inputs: Inputs, v: Values) -> Real:
    """MW per MW installed: from `wind_speed`, raised to the hub by a power law, or `wind_yield`."""
    if "wind_speed" not in inputs:
        # Meters read slightly below zero at standstill.
        return np.maximum(inputs.get("wind_yield", 0.0), 0)
    shear = (v.hub_height_m / v.sensor_height_m) ** v.wind_shear_exponent
    speeds = v.cut_in_m_per_s, v.rated_wind_m_per_s, v.cut_out_m_per_s
    return output_share(inputs["wind_speed"] * shear, *speeds)


def curve_rules(v: Values) -> Iterator[Rule]:
    """Refuse a power curve whose three speeds are out of order."""
    for low, high in pairwise(("cut_in_m_per_s", "rated_wind_m_per_s", "cut_out_m_per_s")):
        yield Rule(v[low] > v[high], f"{low} must not be above {high}.")


def rated_mw(
    rotor_radius_m: Real, rated_m_per_s: Real, air_density_kg_per_m3: Real, efficiency: Real
) -> Real:
    """One turbine's rating. `efficiency` is electrical power over that of the wind it sweeps."""
    swept_m2 = math.pi * rotor_radius_m**2
    return efficiency * air_density_kg_per_m3 / 2 * swept_m2 * rated_m_per_s**3 / 1e6


@inlined
def output_share(
    hub_m_per_s: Real, cut_in_m_per_s: Real, rated_m_per_s: Real, cut_out_m_per_s: Real
) -> Real:
    """Power as a share of the rating."""
    speed = minimum(hub_m_per_s / rated_m_per_s, 1.0)
    turning = (hub_m_per_s >= cut_in_m_per_s) & (hub_m_per_s <= cut_out_m_per_s)
    return where(turning, speed * speed * speed, 0.0)
