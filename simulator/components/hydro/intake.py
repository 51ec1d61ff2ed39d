"""Unregulated hydropower, from a record of its output or of the river (Hagen, 2024)."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from h2opt.errors import H2optError
from h2opt.simulator.arithmetic import ratio
from h2opt.simulator.compiled import Array
from h2opt.simulator.components.component import HAGEN, Component
from h2opt.simulator.components.hydro.turbine import TURBINE
from h2opt.simulator.parameters import ASSUMED, Values, topic
from h2opt.simulator.parameters import Parameter as P
from h2opt.simulator.parts import Amount, Energy, Part, Place
from h2opt.simulator.plant import Columns, Input, Inputs, Kpi, Rule

# Density times gravity, which Hagen takes as 9.82 m/s2 at Norway's latitude.
_WATER_MW_PER_M3_PER_S_M = 9.82e-3
# Small hydropower ends at 10 MW in most countries. Far beyond that, a unit is in doubt.
_DOUBTFUL_MW = 50

# fmt: off
_WATER = topic(
    "Turbines",
    P("head_m", 0, "m", "Net head; it must be set for an inflow record", high=3000),
    P("min_turbine_flow_share", 0.25, "", "Share of its flow below which the turbine stops", high=1,
      source=HAGEN),
    P("min_river_flow_m3_per_s", 0, "m3/s", "Must be left in the river", high=1e6, yearly=True),
    source=ASSUMED,
)
# fmt: on
_ALL = tuple(replace(e, stage="site") if isinstance(e, P) else e for e in (*_WATER, *TURBINE))


def max_flow_m3_per_s(inputs: Inputs, v: Values) -> float:
    """The turbine's capacity: as set, or else Hagen's first estimate."""
    return float(v.max_turbine_flow_m3_per_s or 2 * inputs.whole("inflow").mean())


def rated_hydro_mw(inputs: Inputs, v: Values) -> float:
    """The turbine's output at its capacity."""
    return max_flow_m3_per_s(inputs, v) * _mw_per_m3_per_s(v)


def hydro_mw(inputs: Inputs, v: Values) -> Array:
    """The power on offer in each step. The plant has no reservoir."""
    if "hydro_power" in inputs:
        # Meters read slightly below zero at standstill.
        return np.maximum(inputs["hydro_power"], 0)
    most = max_flow_m3_per_s(inputs, v)
    flow = np.minimum(inputs["inflow"] - v.min_river_flow_m3_per_s, most)
    return np.where(flow >= v.min_turbine_flow_share * most, flow, 0) * _mw_per_m3_per_s(v)


def _mw_per_m3_per_s(v: Values) -> float:
    return float(_WATER_MW_PER_M3_PER_S_M * v.head_m * v.turbine_efficiency)


def _notes(inputs: Inputs, v: Values) -> Iterator[str]:
    if "inflow" in inputs and v.head_m > 0:
        yield from _turbine_notes(inputs, v)
    if "hydro_power" in inputs and (peak_mw := inputs["hydro_power"].max()) > _DOUBTFUL_MW:
        yield f"inputs.hydro_power reaches {peak_mw:,.0f} MW, which is not small. Is it in kW?"
    if "hydro_power" in inputs and inputs["hydro_power"].mean() <= 0:
        yield "inputs.hydro_power averages 0 or less. If output is negative in it, set scale = -1."


def _turbine_notes(inputs: Inputs, v: Values) -> Iterator[str]:
    most, mean = max_flow_m3_per_s(inputs, v), inputs.whole("inflow").mean()
    rated_mw = rated_hydro_mw(inputs, v)
    if not v.max_turbine_flow_m3_per_s:
        yield (
            f"The turbine is assumed to take twice the record's mean inflow: {most:,.3g} m3/s, "
            f"for {rated_mw:,.3g} MW. Set max_turbine_flow_m3_per_s to use your own."
        )
    elif not 0.1 <= mean / most <= 10:
        yield (
            f"The inflow averages {mean:,.4g} m3/s, but the turbine takes {most:,.4g}. Check the "
            "input's unit and scale."
        )
    if rated_mw > _DOUBTFUL_MW:
        yield f"The turbine gives {rated_mw:,.0f} MW, which is not small. Is the inflow in l/s?"
    if not v.min_river_flow_m3_per_s:
        yield "No water is left in the river. Set min_river_flow_m3_per_s as the licence requires."


class Intake(Component):
    """It exists already, so the plant buys its energy. `hydro_mw` has its output."""

    core = (
        *_ALL,
        Input(
            "hydro_power",
            "power",
            "MW",
            "The hydropower plant's output; give this or inflow",
            replaces=tuple(each.name for each in _ALL if isinstance(each, P)),
            resource="water",
        ),
        Kpi("hydro_available_mwh", "MWh", "Hydropower on offer"),
        Kpi("hydro_used", "share", "Hydropower used, of that on offer", "higher"),
    )
    input_notes = staticmethod(_notes)

    def rules(self, inputs: Inputs, v: Values) -> Iterator[Rule]:
        if ("hydro_power" in inputs) == ("inflow" in inputs):
            raise H2optError(
                "inputs: give either hydro_power, the plant's output in MW, or inflow, the "
                "river's flow in m3/s, but not both."
            )
        yield Rule(
            "inflow" in inputs and v.head_m == 0,
            "head_m is not set. Give the net head in m, which turns inputs.inflow into power.",
        )

    def figures(self, totals: Columns, v: Values) -> Columns:
        return {"hydro_used": ratio(totals["hydro_energy_mwh"], totals["hydro_available_mwh"], 0.0)}

    def parts(self, kpis: Mapping[str, float], inputs: Inputs, v: Values) -> Iterator[Part]:
        used = Amount(kpis["hydro_energy_mwh"], "MWh", "used")
        offered = Amount(kpis["hydro_available_mwh"], "MWh", "on offer")
        energy = Energy("hydro_energy_mwh")
        yield Part(
            "hydropower plant", "water", Place.POWER, (), (offered, used), "existing", energy
        )
