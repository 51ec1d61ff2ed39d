"""An electrolyser's output at part load, and its wear (Jovan, 2024, chapter 3)."""

import numpy as np

from h2opt.simulator.compiled import Array, Real, anywhere, inlined, where
from h2opt.simulator.parameters import Curve

# System consumption of a 22.5 kg/h PEM unit, as (kg/h, kWh/kg).
PEM_CURVE: Curve = (
    (2.2, 61.2),
    (4.5, 54.0),
    (6.7, 52.8),
    (9.0, 52.8),
    (11.2, 53.4),
    (13.5, 54.4),
    (15.7, 55.6),
    (18.0, 56.7),
    (20.2, 57.9),
    (22.5, 59.0),
)


def rated_kw(curve: Curve) -> float:
    """The power at a curve's last point."""
    flow, consumption = curve[-1]
    return flow * consumption


def is_rising(curve: Curve) -> bool:
    """Whether more hydrogen takes more power all along a curve, starting from none at none."""
    return bool(np.all(np.diff([0.0, *(flow * consumption for flow, consumption in curve)]) > 0))


def segments(curve: Curve) -> Array:
    """Power against flow as straight lines: rows of (start kg/h, start kW, offset kW, kWh/kg).

    The first runs from the origin. The last keeps the consumption of the curve's last point.
    """
    flow, consumption = np.array([(0.0, 0.0), *curve]).T
    power_kw = flow * consumption
    slope = np.append(np.diff(power_kw) / np.diff(flow), consumption[-1])
    return np.column_stack([flow, power_kw, power_kw - slope * flow, slope])


@inlined
def hydrogen_kg_per_h(power_kw: Real, extra_kwh_per_kg: Real, lines: Array) -> Real:
    """Output of the curve's own unit, when each kg takes `extra_kwh_per_kg` more to compress."""
    none = 0 * (power_kw + extra_kwh_per_kg)
    # From the top down, because most steps are at full load or off, which the last line covers.
    offset_kw, slope, running = none, none + lines[len(lines) - 1, 3], power_kw > 0
    for line in range(len(lines) - 1, 0, -1):
        below = running & (power_kw <= lines[line, 1] + lines[line, 0] * extra_kwh_per_kg)
        if not anywhere(below):
            break
        offset_kw = where(below, lines[line - 1, 2], offset_kw)
        slope = where(below, lines[line - 1, 3], slope)
    return (power_kw - offset_kw) / (slope + extra_kwh_per_kg)


def life_used_hours(
    full_load_hours: Real,
    elapsed_hours: Real,
    starts: Real,
    *,
    life_hours: Real,
    idle_life_years: Real,
    start_wear_hours: Real,
) -> Real:
    """Stack life spent on use, age and starts, in hours at full load."""
    ageing_hours = elapsed_hours * life_hours / (idle_life_years * 8760)
    return full_load_hours + ageing_hours + starts * start_wear_hours
