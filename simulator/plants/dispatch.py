"""What plants share that can be run on an optimal plan in place of their rule."""

import numpy as np

from h2opt.errors import H2optError
from h2opt.simulator.parameters import ASSUMED, ParameterTable, Values, topic
from h2opt.simulator.parameters import Parameter as P

NO_CAP = 1000
"""A `co2_cap_kg_per_kg` that no grid can reach."""
PLAN_SECONDS_PER_STEP = 1e-4
MORE_TIME = "Raise solver_time_limit_s, or use a shorter period or longer steps."
LINEAR_KPIS = ("lcoh_per_kg", "npv", "production_cost_per_kg", "cost", "income")
"""What sizing can optimise: each is a straight line in the costs, or that over the kg."""

# fmt: off
PLANNING = topic(
    "Planning",
    P("dispatch", "rule", "", "Run by the rule, or on the best plan with perfect foresight",
      choices=("rule", "cheapest", "cleanest")),
    P("co2_cap_kg_per_kg", NO_CAP, "kg/kg", "Most CO2 that a plan may emit per kg", high=NO_CAP,
      yearly=True),
    P("solver_time_limit_s", 120, "s", "For each plan, and for each sizing", 0.001, 1e6),
    P("max_plans", 30, "", "Most designs planned in one batch", 1, 1e6, integer=True),
    source=ASSUMED,
)
# fmt: on


def check_objective(objective: str) -> None:
    """Refuse a KPI that a linear program cannot hold."""
    if objective not in LINEAR_KPIS:
        raise H2optError(
            f"A linear program cannot optimise {objective}. Choose from: {', '.join(LINEAR_KPIS)}."
        )


def check_plan_count(parameters: ParameterTable, v: Values, steering: tuple[str, ...] = ()) -> None:
    """A search or a grid must not start hours of solving unasked."""
    if v.dispatch == "rule":
        return
    read = (k for k, each in parameters.items() if each.stage != "money" or k in steering)
    varied = [v[name] for name in read if v.varies(name)]
    count = len(np.unique(np.column_stack(varied), axis=0)) if varied else 1
    if count > np.max(v.max_plans):
        raise H2optError(
            f'With dispatch = "{v.dispatch}", each of these {count:,} designs needs an optimal '
            'plan of its own. Size with the method lp, set dispatch = "rule", or raise '
            "max_plans."
        )
