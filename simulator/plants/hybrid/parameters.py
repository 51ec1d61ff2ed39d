"""What the hybrid plant declares itself, and its changes to its components' defaults."""

from h2opt.simulator.components.electrolyser.data_sheet import TECHNOLOGIES
from h2opt.simulator.components.grid import TYPICAL_CO2_KG_PER_MWH
from h2opt.simulator.parameters import ASSUMED, LARGEST, Value, Values, topic
from h2opt.simulator.parameters import Parameter as P
from h2opt.simulator.plant import Kpi
from h2opt.simulator.plants.assembly import cited
from h2opt.simulator.plants.dispatch import LINEAR_KPIS, NO_CAP, PLANNING
from h2opt.simulator.plants.hybrid.matching import PERIODS

NO_CAP_PER_MWH = 1e9
_COSTS_2025 = "PyPSA's technology-data for 2025"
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
OWN = (
    *_RULE,
    *_MATCHING,
    *PLANNING,
    *_PLAN,
    *(
        Kpi(f"renewable_share_{period}", "share", f"Renewable share, {period} matching", "higher")
        for period in PERIODS
    ),
    Kpi("renewable_share", "share", "Renewable share under the matching, or else hourly", "higher"),
    Kpi("consumption_mwh", "MWh", "Used by the electrolyser, its standby and compression"),
    Kpi("hydrogen_capacity_kg", "kg", "What the electrolyser could make with unlimited power"),
    Kpi("store_hours", "h", "How long the full store would serve the mean demand", kind="level"),
    Kpi("contract_cost", "money", "Paid for wind and PV that are bought", "lower"),
    Kpi("net_electricity_cost", "money", "Imports, contracts and baseline sales, less exports",
        "lower"),
    *(
        Kpi(f"{name}_{what}_per_mwh", "money/MWh", f"{words} {meaning}")
        for name, words in {"wind": "Wind", "pv": "PV"}.items()
        for what, meaning in {"cost": "energy's own cost", "value": "energy's spot value"}.items()
    ),
)

DEFAULTS = {
    **cited("for PEM; each technology has its own, from the sources on the hybrid plant's page",
            **TECHNOLOGIES["pem"]),
    **cited(_COSTS_2025, wind_capex_per_mw=1_140_000, wind_opex_share=0.016,
            pv_capex_per_mw=473_000, pv_opex_share=0.022, battery_capex_per_mwh=255_000,
            tank_capex_per_kg=450, compressor_capex_per_mw=1_712_000, compressor_opex_share=0.04,
            grid_capex_per_mw=148_000, grid_opex_share=0.02),
    **cited(ASSUMED, electrolyser_mw=10, tank_capacity_kg=0, demand_kg_per_day=0,
            hydrogen_price_per_kg=6, tank_max_bar=200, tank_min_bar=30, gas_temperature_c=20,
            delivery_bar=30, compressor_stages=3, max_turbine_flow_m3_per_s=500,
            grid_co2_kg_per_mwh=TYPICAL_CO2_KG_PER_MWH,
            dispatch=["rule", "cheapest"], solver_time_limit_s=900,
            electricity_price_per_mwh=0, water_price_per_m3=3),
}
# fmt: on

PRESETS: dict[str, dict[str, Value]] = {
    "physical": {},
    "linear": {
        "electrolyser_part_load": ((1.0, 1.0),),
        "compression": "none",
        "tank_fill_hours": 0.001,
        "battery_life_years": 1000.0,
        "battery_cycle_life": 1e9,
        **dict.fromkeys(
            (
                "electrolyser_units",
                "availability",
                "electrolyser_scale_exponent",
                "battery_usable_share",
            ),
            1.0,
        ),
        **dict.fromkeys(
            (
                "min_load",
                "standby_load",
                "warm_start_minutes",
                "cold_start_minutes",
                "delivery_bar",
                "tank_min_bar",
                "wind_losses",
                "degradation_per_1000_hours",
                "pv_degradation_per_year",
                "wind_degradation_per_year",
                "battery_degradation_share",
                "stack_cost_share",
                "battery_replacement_share",
                "water_price_per_m3",
                "tank_capex_fixed",
                "grid_capex_per_mw",
            ),
            0.0,
        ),
    },
}


def plan_limits(v: Values) -> dict[str, float]:
    """The limits that a design's plan keeps to."""
    found = {kpi: float(v[name]) for kpi, name in PLAN_LIMITS.items()}
    return {k: limit for k, limit in found.items() if limit != (0 if k in _FLOORS else NO_CAP)}
