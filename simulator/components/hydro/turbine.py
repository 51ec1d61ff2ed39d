"""What a dam and an intake both declare."""

from h2opt.simulator.components.component import HAGEN
from h2opt.simulator.parameters import ASSUMED, topic
from h2opt.simulator.parameters import Parameter as P
from h2opt.simulator.plant import Input, Kpi

# fmt: off
TURBINE = (
    *topic(
        "Turbines",
        P("max_turbine_flow_m3_per_s", 0, "m3/s", "Flow through all units together; at an intake, "
          "0 takes twice the mean inflow", high=1e6, source=HAGEN),
        P("turbine_efficiency", 0.9, "", "From water to wire, where it is constant", 0.01, 1),
        source=ASSUMED,
    ),
    Input("inflow", "flow", "m3/s", "The river's flow", resource="water"),
    Kpi("hydro_energy_mwh", "MWh", "Hydropower generated and used", "higher"),
)
# fmt: on
