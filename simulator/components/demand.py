"""Hydrogen demand: a series, a level flow, or daily windows on the local clock."""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from h2opt.simulator.arithmetic import ratio
from h2opt.simulator.compiled import Array, Real
from h2opt.simulator.components.component import BEHESHT_NEJAD, JOVAN, Component
from h2opt.simulator.parameters import ASSUMED, Values, topic
from h2opt.simulator.parameters import Parameter as P
from h2opt.simulator.parts import Amount, Part, Place
from h2opt.simulator.plant import Columns, Input, Inputs, Kpi

_SATURDAY = 5
# The share by which two sums of the same hydrogen may differ.
_ROUNDING = 1e-9

# fmt: off
WINDOW = topic(
    "Demand",
    P("demand_start_hour", 0, "h", "Local time at which delivery starts", high=24),
    P("demand_end_hour", 24, "h", "Local time at which delivery ends", high=24),
    source=ASSUMED,
    stage="site",
)
WEEKEND = topic(
    "Demand",
    P("weekend_demand_share", 240 / 330, "", "A weekend day's demand over a weekday's", high=100,
      usual_most=9, yearly=True),
    P("weekend_start_hour", 20, "h", "Local start at weekends", high=24),
    P("weekend_end_hour", 4, "h", "Local end at weekends", high=24),
    source=f"inferred from the results of {BEHESHT_NEJAD}",
    stage="site",
)
_OPTIONS = topic(
    "Demand",
    P("zero_demand", "nothing", "", "What is sold where demand_kg_per_day is 0",
      choices=("nothing", "everything")),
    source=ASSUMED,
)
PRICE = (
    Input("hydrogen_price", "mass_price", "money/kg", "Price of hydrogen when it is sold",
          replaces=("hydrogen_price_per_kg",)),
)
# fmt: on
UNMET = (Kpi("hydrogen_unmet_kg", "kg", "Demand not met", "lower"),)


class Offtake(NamedTuple):
    """A design's demand: `Demand.by_step` times `kg_per_unit`. `sells_all` is 1 for no limit."""

    kg_per_unit: Real
    sells_all: Real


def offtake(inputs: Inputs, v: Values) -> Offtake:
    """The demand of each design."""
    if "hydrogen_demand" in inputs:
        return Offtake(1.0, 0.0)
    is_open = (v.demand_kg_per_day == 0) & (v.zero_demand == "everything")
    return Offtake(v.demand_kg_per_day, is_open * 1.0)


class Demand(Component):
    """Level through the day, unless it has a `WINDOW`. A `WEEKEND` has its own."""

    core = (
        *topic(
            "Demand",
            P(
                "demand_kg_per_day",
                320,
                "kg/day",
                "Hydrogen drawn on a working day",
                high=1e9,
                yearly=True,
            ),
            source=JOVAN,
        ),
        Input(
            "hydrogen_demand",
            "mass_flow",
            "kg/h",
            "Hydrogen drawn from the store",
            replaces=("demand_kg_per_day", *(each.name for each in (*WINDOW, *WEEKEND))),
        ),
        Kpi("hydrogen_delivered_kg", "kg", "Hydrogen delivered", "higher"),
        Kpi("hydrogen_demand_kg", "kg", "Hydrogen demand, which is the production target"),
        Kpi("demand_met", "share", "Demand met", "higher"),
    )
    features = (WINDOW, WEEKEND, _OPTIONS, UNMET, PRICE)

    def by_step(self, inputs: Inputs, v: Values) -> Real:
        """The kg in each step where demand is a series, and else the share of a day's."""
        if "hydrogen_demand" in inputs:
            return np.maximum(inputs["hydrogen_demand"], 0) * inputs.step_hours
        if not self.has(WINDOW):
            return inputs.step_hours / 24
        usual = daily_window(inputs, v.demand_start_hour, v.demand_end_hour)
        if not self.has(WEEKEND):
            return usual
        weekend = daily_window(inputs, v.weekend_start_hour, v.weekend_end_hour)
        is_weekend = inputs.wall_clock.day_of_week >= _SATURDAY
        return np.where(is_weekend, weekend * v.weekend_demand_share, usual)

    def peak_kg_per_h(self, inputs: Inputs, v: Values) -> Real:
        """The highest flow, which equipment is rated for. It is the same in every year."""
        if "hydrogen_demand" in inputs:
            return max(inputs.whole("hydrogen_demand").max(), inputs["hydrogen_demand"].max(), 0)
        days = [(1.0, v.demand_start_hour, v.demand_end_hour)]
        if self.has(WEEKEND):
            days.append((v.weekend_demand_share, v.weekend_start_hour, v.weekend_end_hour))
        per_hour = (share / max(_window_hours(*day), inputs.step_hours) for share, *day in days)
        return v.demand_kg_per_day * max(per_hour)

    def parts(self, kpis: Mapping[str, float], inputs: Inputs, v: Values) -> Iterator[Part]:
        if math.isfinite(kpis.get("lcoe_per_mwh", math.inf)):  # The plant burns its hydrogen.
            return
        totals = [Amount(kpis["hydrogen_delivered_kg"], "kg", "delivered")]
        sizes: tuple[Amount, ...] = ()
        if "hydrogen_demand" in inputs or v.demand_kg_per_day > 0:
            daily_kg = v.demand_kg_per_day
            if "hydrogen_demand" in inputs:
                daily_kg = 24 * inputs["hydrogen_demand"].mean()
            sizes = (Amount(daily_kg, "kg", "a day"),)
            totals.append(Amount(kpis["demand_met"], "share", "of demand"))
        yield Part("customers", "customers", Place.USING, sizes, tuple(totals), "")

    def figures(self, totals: Columns, v: Values) -> Columns:
        """With a cyclic start, what a store loses over the period is demand not met."""
        made_kg, delivered_kg = totals["hydrogen_produced_kg"], totals["hydrogen_delivered_kg"]
        # A constraint that compares the two must not be decided by rounding.
        is_level = np.abs(made_kg - delivered_kg) <= _ROUNDING * delivered_kg
        made_kg = np.where(is_level, delivered_kg, made_kg)
        is_cyclic = getattr(v, "store_start", "cyclic") == "cyclic"
        kept_kg = np.minimum(delivered_kg, made_kg) if is_cyclic else delivered_kg
        demand_kg = totals["hydrogen_demand_kg"]
        unmet_kg = totals.get("hydrogen_unmet_kg", demand_kg - delivered_kg)
        return {
            "hydrogen_produced_kg": made_kg,
            "hydrogen_delivered_kg": kept_kg,
            "hydrogen_unmet_kg": unmet_kg + (delivered_kg - kept_kg),
            "demand_met": ratio(kept_kg, demand_kg, 1.0),
        }


def _window_hours(start_hour: float, end_hour: float) -> float:
    return (end_hour - start_hour) % 24 or 24


def daily_window(inputs: Inputs, start_hour: float, end_hour: float) -> Array:
    """The share of a day's demand that falls in each step.

    Every local day adds up to one, whatever the step and however long daylight saving makes it.
    A window that ends at or before its start runs past midnight.
    """
    day = pd.Timedelta(days=1)
    first, last = inputs.wall_clock[[0, -1]].normalize()
    midnights = pd.date_range(first - 2 * day, last + day)
    length_hours = _window_hours(start_hour, end_hour)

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
