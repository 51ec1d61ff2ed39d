"""A PV field, whose output comes from irradiance or from a series of yields."""

import numpy as np

from h2opt.errors import H2optError
from h2opt.simulator.compiled import Real
from h2opt.simulator.parameters import Values
from h2opt.simulator.plant import Input, Inputs

YIELD_INPUT = Input(
    "pv_yield",
    "yield",
    "MW/MW",
    "PV output per MW installed, in place of irradiance",
    replaces=("pv_performance_ratio",),
)
_RATED_W_PER_M2 = 1000


def check_inputs(inputs: Inputs, v: Values) -> None:
    """Refuse two suns, and a field with none."""
    if "irradiance" in inputs and "pv_yield" in inputs:
        raise H2optError("inputs: give irradiance or pv_yield, not both.")
    if "irradiance" not in inputs and "pv_yield" not in inputs and np.any(v.pv_mw > 0):
        raise H2optError(
            "pv_mw is above 0, but there is no sun: add inputs.irradiance or inputs.pv_yield, "
            "or fix pv_mw at 0."
        )


def sun(inputs: Inputs) -> Real:
    """Whichever of the two series was given. Meters read slightly below zero at night."""
    return np.maximum(inputs.get("pv_yield", inputs.get("irradiance", 0.0)), 0)


def mw_per_sun(inputs: Inputs, v: Values) -> Real:
    """The field's output for each unit of `sun`."""
    return v.pv_mw * (1.0 if "pv_yield" in inputs else v.pv_performance_ratio / _RATED_W_PER_M2)
