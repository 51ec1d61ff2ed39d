"""What belongs to the whole plant and to no one component: the rule, matching and compression."""

from h2opt.simulator.components import compressor, demand, electrolyser, grid
from h2opt.simulator.components.component import COSTS_2025, cited
from h2opt.simulator.components.store.cycle import START
from h2opt.simulator.parameters import ASSUMED, LARGEST, Declared, Value, Values, topic
from h2opt.simulator.parameters import Parameter as P
from h2opt.simulator.plant import Kpi
from h2opt.simulator.plants.custom.rule.matching import PERIODS
from h2opt.simulator.plants.dispatch import LINEAR_KPIS, NO_CAP, PLANNING

NO_CAP_PER_MWH = 1e9
_REGULATION = "Delegated Regulation (EU) 2023/1184, Article 6"
_FLOORS = ("demand_met", *(f"renewable_share_{period}" for period in PERIODS))
LIMITS = {**dict.fromkeys(_FLOORS, ">="), "co2_kg_per_kg": "<="}
"""The KPIs that the linear program can hold to one side of a number."""
PLAN_LIMITS = {**{kpi: f"plan_{kpi}" for kpi in _FLOORS}, "co2_kg_per_kg": "co2_cap_kg_per_kg"}
"""The parameter that is each one's limit in a plan."""

# fmt: off
_RULE = topic(
    "Rule",
    P("control_bid_when_empty", 2.5, "", "Most paid for power with an empty store, in standard "
      "deviations of the day's prices above their mean", -100, 100),
    P("control_bid_when_full", 0, "", "The same with a full store; linear in between", -100, 100),
    P("control_memory_share", 0.5, "", "That mean, from the next 11 hours' (0) to the last "
      "month's (1)", high=1),
    P("control_import_margin", 0.1, "", "Added to the bid for imports, over the last month's "
      "price", -100, 100),
    P("control_must_run_share", 0.25, "", "Up to this share of the store, demand is met at any "
      "price below the cap", high=1),
    P("control_unmatched_share", 1, "", "Of that level, the part that is also refilled from "
      "imports which no contract matches", high=1),
    P("control_price_cap_per_mwh", NO_CAP_PER_MWH, "money/MWh", "Never paid for power, even if "
      "demand goes unmet", -LARGEST, yearly=True),
    P("control_thrift", 0, "", "A second cap: the last month's price and the fee, divided by "
      "this; 0 is none", high=10),
    P("control_battery_share", 1, "", "Up to this share of the store, the battery feeds the "
      "electrolyser", high=1),
    P("control_cheap", 1, "", "The battery charges this many standard deviations below the coming "
      "mean price", -100, 100),
    P("control_dear", 1, "", "It discharges this many above", -100, 100),
    source=ASSUMED,
)
FOR_BUYERS = topic(
    "Rule",
    P("control_reserve_share", 1, "", "Share of the store that is kept for the buyers who come "
      "first", high=1),
    P("control_catch_up", 1, "", "A buyer with a window is served late only as far as this times "
      "its level pace makes up", 1, 1000),
    source=ASSUMED,
)
_MATCHING = topic(
    "Renewable hydrogen",
    P("matching", "none", "", "Sets renewable_share, which earns subsidy_per_kg; with none, all do",
      choices=("none", *PERIODS[::-1]), stage="money", source=ASSUMED, yearly=True),
    P("exempt_hours", "cheap", "", "Hours that always count as matched", choices=("cheap", "none"),
      stage="site", yearly=True),
    P("exempt_price_per_mwh", 20, "money/MWh", "An hour is cheap up to this spot price", -LARGEST,
      stage="site", yearly=True),
    source=_REGULATION,
)
_PLAN = topic(
    "Planning",
    P("plan_objective", LINEAR_KPIS[0], "", "The KPI that a plan makes best", choices=LINEAR_KPIS),
    P("plan_demand_met", 1, "", "The least share of the demand that a plan meets", high=1),
    *(
        P(f"plan_renewable_share_{period}", 0, "", f"A plan's least share with {period} matching",
          high=1)
        for period in PERIODS
    ),
    source=ASSUMED,
)


def _among(declared: tuple[Declared, ...], *names: str) -> tuple[Declared, ...]:
    return tuple(each for each in declared if each.name in names)


OWN = (
    *_RULE,
    *_MATCHING,
    *PLANNING,
    *_PLAN,
    *START,
    P("plant_age_years", 0, "years", "Simulate the period with the phases, subsidy and escalation "
      "of a plant this old", high=100, topic="Ageing", source=ASSUMED),
    *_among(grid.SPOT, "electricity_price_factor"),
    *(each for each in compressor.MACHINE if each.name != "compressor_inlet_bar"),
    *(e for e in compressor.BOOSTER if e.name != "delivery_bar" and isinstance(e, P)),
    *_among(electrolyser.Electrolyser.core, "hydrogen_produced_kg", "utilisation"),
    *(each for each in (*demand.Demand.core, *demand.UNMET, *grid.CARBON) if isinstance(each, Kpi)),
    *compressor.Compressor.core,
    *electrolyser.STANDBY,
    *(
        Kpi(f"renewable_share_{period}", "share", f"Renewable share, {period} matching", "higher")
        for period in PERIODS
    ),
    Kpi("renewable_share", "share", "Renewable share under the matching, or else hourly", "higher"),
    Kpi("consumption_mwh", "MWh", "Used by the electrolyser, its standby and compression"),
    Kpi("hydrogen_capacity_kg", "kg", "What the electrolyser could make with unlimited power"),
    Kpi("store_hours", "h", "How long the full store would serve the mean demand", kind="level"),
    Kpi("unmet_by_choice_hours", "h", "Time with demand unmet though power could have been bought",
        "lower"),
    Kpi("contract_cost", "money", "Paid for power that is bought under contracts", "lower"),
    Kpi("net_electricity_cost", "money", "Imports, contracts and baseline sales, less spot sales",
        "lower"),
)
LOSSES = (Kpi("hydrogen_lost_kg", "kg", "Lost from stores, or vented", "lower"),)

DEFAULTS = {
    **cited(COSTS_2025, compressor_capex_per_mw=1_712_000, compressor_opex_share=0.04),
    **cited(ASSUMED, compressor_stages=3, dispatch=["rule", "cheapest"], solver_time_limit_s=900,
            water_price_per_m3=3),
}
# fmt: on
LINEAR: dict[str, Value] = {"compression": "none", "water_price_per_m3": 0.0}
"""The plant's own part of the `linear` preset."""


def plan_limits(v: Values) -> dict[str, float]:
    """The limits that a design's plan keeps to."""
    found = {kpi: float(v[name]) for kpi, name in PLAN_LIMITS.items()}
    return {k: limit for k, limit in found.items() if limit != (0 if k in _FLOORS else NO_CAP)}
