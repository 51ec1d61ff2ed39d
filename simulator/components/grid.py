"""The grid: its prices, its CO2, and the frequency reserve that it buys."""

from collections.abc import Iterator, Mapping
from typing import Literal

import numpy as np

from h2opt.errors import H2optError
from h2opt.simulator.arithmetic import ratio
from h2opt.simulator.compiled import Real
from h2opt.simulator.components.component import (
    BEHESHT_NEJAD,
    HAGEN,
    JOVAN,
    SIZES,
    Component,
    opex_share,
)
from h2opt.simulator.finance.accounts import Equipment
from h2opt.simulator.parameters import ASSUMED, LARGEST, POWER_ESCALATION, Values, topic
from h2opt.simulator.parameters import Parameter as P
from h2opt.simulator.parts import Amount, Part, Place
from h2opt.simulator.plant import Columns, Input, Inputs, Kpi, Rule

_FRENCH_CO2_KG_PER_MWH = 34.15
TYPICAL_CO2_KG_PER_MWH = 400
"""A default for a grid that burns much gas."""
CO2_SERIES = ("carbon_intensity", "grid_co2")

# fmt: off
SPOT = (
    P("electricity_price_per_mwh", 50, "money/MWh", "The spot price, if there is no series",
      -LARGEST, stage="money", topic="Grid", source=JOVAN,
      yearly=True, escalation=POWER_ESCALATION),
    P("electricity_price_factor", 1, "", "Multiplies the spot price", high=1000, stage="site",
      topic="Grid", source=ASSUMED, usual_most=9, yearly=True, escalation=POWER_ESCALATION),
    Input("electricity_price", "energy_price", "money/MWh", "The spot price",
          replaces=("electricity_price_per_mwh",)),
)
FEE = (
    P("grid_fee_per_mwh", 0, "money/MWh", "Fees and taxes on top of the spot price, for imports",
      -1e6, stage="money", topic="Grid", source=ASSUMED, yearly=True, escalation=POWER_ESCALATION),
)
IMPORTS = (Kpi("grid_import_mwh", "MWh", "Bought from the grid", "lower"),)
WEAK = (
    *topic(
        "Grid",
        P("grid_limit_mw", 0.5, "MW", "The most that can be imported", high=1e5, yearly=True),
        P("grid_price_per_mwh", 570, "money/MWh", "Paid for imports, with tariffs", -LARGEST,
          stage="money", yearly=True, escalation=POWER_ESCALATION),
        source=HAGEN,
    ),
    Input("grid_price", "energy_price", "money/MWh", "Price of imports, with tariffs",
          replaces=("grid_price_per_mwh",)),
)
CARBON = (
    P("grid_co2_kg_per_mwh", _FRENCH_CO2_KG_PER_MWH, "kg/MWh", "CO2 from grid electricity",
      high=2000, topic="Grid", source=f"France's mean of 2019, in {BEHESHT_NEJAD}", yearly=True),
    Input("carbon_intensity", "carbon_intensity", "kg/MWh", "CO2 from grid electricity",
          replaces=("grid_co2_kg_per_mwh",)),
    Kpi("co2_kg", "kg", "CO2 from grid electricity", "lower"),
    Kpi("co2_kg_per_kg", "kg/kg", "CO2 per kg delivered", "lower"),
)
CONNECTION = (
    *topic(
        SIZES,
        P("grid_import_mw", 0, "MW", "The most that the connection can import", high=1e5,
          yearly=True),
        P("grid_export_mw", 0, "MW", "The most that the connection can export", high=1e5,
          yearly=True),
        source=ASSUMED,
    ),
    *topic(
        "Costs",
        P("grid_capex_per_mw", 0, "money/MW", "New connection, rated for its larger direction"),
        opex_share("grid", 0.02),
        P("grid_charge_per_mw_year", 0, "money/MW/year", "Network charge on the new connection",
          yearly=True),
        source=ASSUMED,
        stage="money",
    ),
    Input("grid_co2", "carbon_intensity", "kg/MWh", "Another name for carbon_intensity",
          replaces=("grid_co2_kg_per_mwh",)),
    Kpi("grid_export_mwh", "MWh", "Sold to the grid", "higher"),
    Kpi("grid_import_limit_mwh", "MWh", "The most that could have been bought"),
    Kpi("grid_import_cost", "money", "Paid for imports, with the fee", "lower"),
    Kpi("grid_export_sales", "money", "Earned on exports", "higher"),
)
RESERVE = (
    *topic(
        "Grid",
        P("reserve_share", 0, "", "Most of the rating sold as symmetric frequency reserve",
          high=0.5, source=BEHESHT_NEJAD, yearly=True),
        P("reserve_price_per_mw_h", 8, "money/MW/h", "Paid for that band", high=1e6,
          yearly=True, escalation=POWER_ESCALATION),
        source=ASSUMED,
    ),
    Input("reserve_price", "energy_price", "money/MWh", "Paid per MW of reserve and hour",
          replaces=("reserve_price_per_mw_h",)),
    Kpi("mean_reserve_mw", "MW", "Frequency reserve held, on average", "higher"),
)
# fmt: on


def has_price(inputs: Inputs, v: Values) -> bool:
    """Whether a spot price was given, to a plant whose default for it is 0."""
    return "electricity_price" in inputs or bool(np.all(v.electricity_price_per_mwh != 0))


def spot_per_mwh(inputs: Inputs, v: Values) -> Real:
    """The spot price in each step, or one for all."""
    return inputs.get("electricity_price", v.electricity_price_per_mwh) * v.electricity_price_factor


def co2_per_unit(inputs: Inputs, v: Values) -> Real:
    """The intensity in kg/MWh, or 1 where it came as a series."""
    return 1.0 if any(name in inputs for name in CO2_SERIES) else v.grid_co2_kg_per_mwh


class Grid(Component):
    """A `SPOT` market, perhaps with a `FEE`, or a `WEAK` connection at one tariff.

    For a `CONNECTION` that is sized and paid for, the totals give `new_connection_mw`.
    """

    features = (SPOT, FEE, IMPORTS, WEAK, CARBON, CONNECTION, RESERVE)
    priced = ("reserve_share", "electricity_price_factor")
    ratings = ("new_connection_mw",)

    def rules(self, inputs: Inputs, v: Values) -> Iterator[Rule]:
        if not self.has(CONNECTION):
            return
        if all(name in inputs for name in CO2_SERIES):
            raise H2optError("inputs: give grid_co2 or carbon_intensity, not both.")
        for name in "grid_import_mw", "grid_export_mw", "existing_export_mw":
            if np.any(getattr(v, name, 0) > 0) and not has_price(inputs, v):
                raise H2optError(
                    f"{name} is above 0, but the grid has no price: add inputs.electricity_price, "
                    f"set electricity_price_per_mwh, or fix {name} at 0."
                )
        yield Rule(
            v.grid_fee_per_mwh < 0,
            "grid_fee_per_mwh is negative, so buying power to sell it again would pay. Give 0 or "
            "more.",
        )

    def design_notes(self, kpis: Mapping[str, float], v: Values) -> Iterator[str]:
        imported_mwh = kpis.get("grid_import_mwh", 0)
        is_free = v.grid_fee_per_mwh == 0 and not kpis.get("grid_fee_cost")
        if self.has(FEE) and is_free and imported_mwh > 0:
            yield "Imports cost the spot price alone. Add fees and taxes with grid_fee_per_mwh."
        is_typical = v.grid_co2_kg_per_mwh == TYPICAL_CO2_KG_PER_MWH and imported_mwh > 0
        if is_typical and np.isclose(kpis.get("co2_kg", 0), imported_mwh * TYPICAL_CO2_KG_PER_MWH):
            yield (
                f"The grid is taken to emit {TYPICAL_CO2_KG_PER_MWH} kg of CO2 per MWh. Give its "
                "intensity as an input, or set grid_co2_kg_per_mwh."
            )

    def costs(self, figures: Columns, v: Values) -> dict[str, Equipment]:
        if not self.has(CONNECTION):
            return {}
        per_year = v.grid_capex_per_mw * v.grid_opex_share + v.grid_charge_per_mw_year
        size_mw = figures["new_connection_mw"]
        return {"grid": Equipment(v.grid_capex_per_mw * size_mw, per_year * size_mw)}

    def input_notes(self, inputs: Inputs, v: Values) -> Iterator[str]:
        is_assumed = self.has(CARBON) and v.grid_co2_kg_per_mwh == _FRENCH_CO2_KG_PER_MWH
        if is_assumed and "carbon_intensity" not in inputs:
            yield (
                f"The grid is taken to emit {_FRENCH_CO2_KG_PER_MWH} kg of CO2 per MWh, as in "
                "France in 2019. Most emit far more: give inputs.carbon_intensity, or set "
                "grid_co2_kg_per_mwh."
            )
        if v.reserve_share > 0 and "reserve_price" not in inputs:
            yield (
                f"Reserve earns a constant {v.reserve_price_per_mw_h:g} per MW and hour. Give "
                "inputs.reserve_price if you have it."
            )

    def figures(self, totals: Columns, v: Values) -> Columns:
        if not self.has(CARBON):
            return {}
        return {"co2_kg_per_kg": ratio(totals["co2_kg"], totals["hydrogen_delivered_kg"], np.inf)}

    def parts(self, kpis: Mapping[str, float], inputs: Inputs, v: Values) -> Iterator[Part]:
        trade = {"grid_import_mwh": "bought", "grid_export_mwh": "sold", "grid_energy_mwh": "sold"}
        totals = tuple(Amount(kpis[k], "MWh", verb) for k, verb in trade.items() if kpis.get(k))
        limits = {"in": v.grid_limit_mw} if self.has(WEAK) else {}
        is_new = False
        if self.has(CONNECTION):
            had_mw = getattr(v, "existing_export_mw", 0.0)
            limits = {"in": v.grid_import_mw, "out": max(v.grid_export_mw, had_mw)}
            has_station = kpis.get("existing_energy_mwh", 0) > 0
            is_new = max(limits.values()) > (had_mw or v.grid_export_mw * has_station)
        sizes = tuple(Amount(mw, "MW", way) for way, mw in limits.items() if mw)
        if totals or is_new:
            status: Literal["new", ""] = "new" if is_new else ""
            yield Part("grid connection", "grid", Place.POWER, sizes, totals, status)
