"""What the station declares itself. Its defaults are the bus station of Behesht Nejad (2022)."""

from h2opt.simulator.components.component import BEHESHT_NEJAD, CALIBRATED
from h2opt.simulator.parameters import ASSUMED, LARGEST, Value, topic
from h2opt.simulator.parameters import Parameter as P
from h2opt.simulator.plant import Kpi
from h2opt.simulator.plants.assembly import cited
from h2opt.simulator.plants.dispatch import NO_CAP, PLANNING

_INFERRED = f"inferred from the results of {BEHESHT_NEJAD}"
EQUIPMENT = ("electrolyser", "compressor", "tank", "dispenser")


def _week(
    weekday_kg: float, weekend_kg: float, hours: tuple[int, int], weekend_hours: tuple[int, int]
) -> dict[str, Value]:
    names = "demand_start_hour", "demand_end_hour", "weekend_start_hour", "weekend_end_hour"
    return {
        "demand_kg_per_day": weekday_kg,
        "weekend_demand_share": weekend_kg / weekday_kg,
        **dict(zip(names, (*hours, *weekend_hours), strict=True)),
    }


# The thesis gives each week's total, and says that a "b" spreads it more evenly. The shapes are
# ours: 1a is fitted to its tank sizes, and 2a is served at the same 30 kg an hour.
PROFILES = {
    "1a": _week(330, 240, (19, 6), (20, 4)),
    "1b": _week(2130 / 7, 2130 / 7, (19, 6), (19, 6)),
    "2a": _week(420, 270, (17, 7), (20, 5)),
    "2b": _week(2640 / 7, 2640 / 7, (17, 7), (17, 7)),
}

# fmt: off
_CONTRACT = topic(
    "Contracts",
    P("wind_pricing", "used", "", "Pay for wind used; the same, but plan as if it were free; or "
      "pay for all that is available", choices=("used", "priority", "available")),
    source=BEHESHT_NEJAD,
)
_PLANNING = topic(
    "Planning",
    P("final_tank", "free", "", "Whether a plan must end with as much as it began with",
      choices=("free", "restored")),
    P("co2_weight_per_t", 0, "money/t", "Steers the cheapest plan; it is not charged", high=1e9),
    P("solver_target_gap", 0.001, "", "How near the optimum a plan must be proven", high=1),
    source=ASSUMED,
)
_RULE = topic(
    "Rule",
    P("rule_must_run_share", 0.5, "", "Up to this share of the usable tank, run at any price",
      high=1),
    P("rule_price_when_low", 1, "", "Highest price paid just above that, in standard deviations "
      "over the recent mean", -10, 10),
    P("rule_price_when_full", -0.5, "", "The same at a full tank; linear in between", -10, 10),
    P("rule_memory_hours", 48, "h", "Mean age of the prices that count as recent", 1, 1e5,
      stage="site"),
    source=ASSUMED,
)
THRESHOLDS = topic(
    "CO2 thresholds, as listed in 2020",
    P("co2_limit_red_ii", 3.384, "kg/kg", "RED II", high=NO_CAP, yearly=True),
    P("co2_limit_certifhy", 4.4, "kg/kg", "CertifHy", high=NO_CAP, yearly=True),
    P("co2_limit_taxonomy", 5.8, "kg/kg", "EU Taxonomy", high=NO_CAP, yearly=True),
    P("co2_limit_ets", 8.85, "kg/kg", "ETS benchmark", high=NO_CAP, yearly=True),
    source=BEHESHT_NEJAD,
    stage="money",
)
_REFERENCE = topic(
    "The hydrogen replaced",
    P("reference_co2_kg_per_kg", 9, "kg/kg", "Methane reforming; coal gives 22.25", high=NO_CAP),
    P("reference_cost_per_kg", 2, "money/kg", "Its cost", -LARGEST, source=ASSUMED),
    source=BEHESHT_NEJAD,
    stage="money",
)
OWN = (
    P("demand_profile", "1a", "", "The thesis's week that gives the demand's defaults",
      choices=tuple(PROFILES), topic="Demand", source=_INFERRED, stage="site"),
    *_CONTRACT,
    *PLANNING,
    *_PLANNING,
    *_RULE,
    *THRESHOLDS,
    *_REFERENCE,
    Kpi("green_share", "share", "Wind's share of electrolysis", "higher"),
    Kpi("abatement_cost_per_t", "money/t", "Cost of CO2 saved against the reference", "lower",
        kind="life"),
    Kpi("energy_cost_per_kg", "money/kg", "Grid and wind, less reserve", "lower"),
    Kpi("grid_cost_per_kg", "money/kg", "Part of the energy cost: grid", "lower"),
    Kpi("wind_cost_per_kg", "money/kg", "Part of the energy cost: wind", "lower"),
    Kpi("reserve_revenue_per_kg", "money/kg", "Taken off the energy cost: reserve", "higher"),
    Kpi("solver_status", "", "0 under the rule, 1 if optimal, 2 if stopped by the time limit"),
    Kpi("solver_gap", "share", "Most that a plan can be off the optimum; 0 under the rule"),
    *(
        Kpi(f"{name}_cost_per_kg", "money/kg", f"The same as {name}_lcoh_per_kg", "lower",
            kind="life")
        for name in EQUIPMENT
    ),
)

DEFAULTS = {
    **cited(BEHESHT_NEJAD, electrolyser_mw=1, compressor_kwh_per_kg=5, tank_min_kg=0,
            initial_tank_kg=0, wind_price_per_mwh=56.28,
            electrolyser_capex_factor=1, lifetime_years=20),
    **cited(ASSUMED, wind_price_escalation=0, wind_indexed_share=1),
    **cited(_INFERRED, demand_kg_per_day=330, demand_start_hour=19, demand_end_hour=6,
            discount_rate=0.08),
    **cited(CALIBRATED, electrolyser_capex_per_mw=1_000_000, stack_capex_per_mw=260_000,
            compressor_capex_per_mw=300_000, tank_capex_per_kg=1000, electrolyser_opex_share=0.04,
            compressor_opex_share=0.04, tank_opex_share=0),
    **cited(ASSUMED, tank_capacity_kg=500, tank_min_share=0.15, initial_tank_share=0.6),
}
# fmt: on

_THESIS: dict[str, Value] = {
    "store_start": "given",
    "wind_pricing": "priority",
    "hydrogen_sold": "delivered",
    "income_basis": "period",
}
PRESETS: dict[str, dict[str, Value]] = {
    "physical": {},
    "published-dispatch": {**_THESIS, "initial_tank_share": 0.3},
    "published-sizing": {
        **_THESIS,
        "tank_min_share": 0.0,
        "tank_min_kg": 75.0,
        "initial_tank_share": 0.0,
        "initial_tank_kg": 200.0,
    },
}
