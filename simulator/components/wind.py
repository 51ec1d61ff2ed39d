"""A wind turbine: a cubic power curve, on wind scaled to hub height (Kimman, 2020, chapter 4)."""

import math

from h2opt.simulator.compiled import Real, inlined, minimum, where


def shear_factor(hub_height_m: Real, sensor_height_m: Real, exponent: Real) -> Real:
    """Wind at the hub over wind at the sensor, by the power law."""
    return (hub_height_m / sensor_height_m) ** exponent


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
