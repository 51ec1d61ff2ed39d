"""Hydrogen demand from a series, or in a daily window on the local clock."""

import numpy as np
import pandas as pd

from h2opt.simulator.compiled import Array
from h2opt.simulator.parameters import Values
from h2opt.simulator.plant import Inputs


def demand_by_step(inputs: Inputs, v: Values) -> Array:
    """The kg in each step where demand is a series, and else the share of `demand_kg_per_day`."""
    if "hydrogen_demand" in inputs:
        return inputs["hydrogen_demand"] * inputs.step_hours
    return daily_window(inputs, v.demand_start_hour, v.demand_end_hour)


def daily_window(inputs: Inputs, start_hour: float, end_hour: float) -> Array:
    """The share of a day's demand that falls in each step.

    Every local day adds up to one, whatever the step and however long daylight saving makes it.
    A window that ends at or before its start runs past midnight.
    """
    day = pd.Timedelta(days=1)
    first, last = inputs.wall_clock[[0, -1]].normalize()
    midnights = pd.date_range(first - 2 * day, last + day)
    length_hours = (end_hour - start_hour) % 24 or 24

    def elapsed_hours(hour: float) -> Array:
        instants = (midnights + pd.Timedelta(hours=hour)).tz_localize(
            inputs.timezone, ambiguous=np.ones(len(midnights), bool), nonexistent="shift_forward"
        )
        return np.asarray((instants - inputs.index[0]) / pd.Timedelta(hours=1))

    opens = elapsed_hours(start_hour)
    # A window inside the hour that spring skips still needs a moment to be served in.
    closes = np.maximum(elapsed_hours(start_hour + length_hours), opens + 1e-6)
    days_served = (np.arange(1, 2 * len(midnights) + 1) // 2).astype(float)
    edges = np.arange(len(inputs) + 1) * inputs.step_hours
    served: Array = np.interp(edges, np.column_stack([opens, closes]).ravel(), days_served)
    return np.diff(served)
