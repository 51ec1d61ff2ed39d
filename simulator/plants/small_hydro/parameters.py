"""What the small-hydro plant declares itself, and its defaults: Hagen's, corrected, in NOK."""

from h2opt.simulator.components.component import HAGEN
from h2opt.simulator.parameters import ASSUMED, LARGEST, POWER_ESCALATION, Value, topic
from h2opt.simulator.parameters import Parameter as P
from h2opt.simulator.plant import Kpi
from h2opt.simulator.plants.assembly import cited

_INFERRED = f"inferred from the results of {HAGEN}"
_RIVER = "the river plant's, at 10 NOK per EUR"

# The tables read best with a parameter a line.
# fmt: off
_PRICES = topic(
    "Prices",
    P("hydro_price_per_mwh", 400, "money/MWh", "Paid for the hydropower used", -LARGEST,
      yearly=True, escalation=POWER_ESCALATION),
    source=HAGEN,
    stage="money",
)
_OPERATION = topic(
    "Operation",
    P("grid_top_up_load", 0, "", "Load that imports hold one unit at; 0 is no top-up",
      high=1),
    P("grid_top_up_unit", "larger", "", "Of two units, the one whose rating that is a share of",
      choices=("larger", "smaller"), source=ASSUMED),
    P("standby_cutoff_load", 0.01, "", "Hydro and PV below this share of the rating go unused",
      high=1, usual_most=0.49),
    P("harmful_switches_per_day", 5, "", "More switches to standby in a day harm a unit",
      high=1000, integer=True),
    P("compressor_supply", "grid", "", "Where its power comes from first",
      choices=("grid", "hydro")),
    P("hydro_compression", "deducted", "", "Whether its hydropower is taken from the stack's",
      choices=("deducted", "on_top"), source=ASSUMED),
    P("compressor_generator_efficiency", 0.96, "", "A further factor on hydropower", 0.01, 1),
    P("tank_restart_share", 0.9, "", "Share of the usable mass at which a full tank lets the "
      "units restart", high=1, source=ASSUMED),
    source=HAGEN,
)
_MAINTENANCE = topic(
    "Maintenance",
    P("maintenance_week_1", 10, "", "ISO week whose Monday starts a stop; 0 is none", high=52,
      integer=True),
    P("maintenance_week_2", 35, "", "The same for a second stop", high=52, integer=True),
    P("maintenance_days", 7, "days", "Length of each stop", high=182),
    source=HAGEN,
    stage="site",
)
OWN = (
    *_PRICES,
    *_OPERATION,
    *_MAINTENANCE,
    Kpi("tank_capacity_kg", "kg", "Hydrogen in the full tank", kind="level"),
    Kpi("tank_change_kg", "kg", "Hydrogen in the tank at the end, less that at the start"),
    Kpi("standby_grid_mwh", "MWh", "Standby on imported power", "lower"),
    Kpi("standby_shortfall_mwh", "MWh", "Standby power that could not be had", "lower"),
    Kpi("top_up_energy_mwh", "MWh", "Electrolysis on imported power", "lower"),
    Kpi("standby_hours", "h", "Time with none producing, outside maintenance", "lower"),
    Kpi("maintenance_hours", "h", "Time switched off for maintenance"),
    Kpi("full_load_days", "days", "Days spent wholly at full load", "higher"),
    Kpi("zero_production_days", "days", "Days without hydrogen, maintenance included", "lower"),
    Kpi("standby_switches", "", "Switches of all units from production to standby", "lower",
        kind="total"),
    Kpi("harmful_switching_days", "days", "Days with harmful switching", "lower"),
    Kpi("compressor_kw", "kW", "Power that the compressor is bought for"),
    Kpi("lcoh_electrolysis_per_kg", "money/kg", "Of LCOH's electricity: electrolysis", "lower",
        kind="life"),
    Kpi("lcoh_compression_per_kg", "money/kg", "Of LCOH's electricity: compression", "lower",
        kind="life"),
    Kpi("lcoh_standby_hydro_per_kg", "money/kg", "Of LCOH's electricity: hydro standby", "lower",
        kind="life"),
    Kpi("lcoh_standby_grid_per_kg", "money/kg", "Of LCOH's electricity: grid standby", "lower",
        kind="life"),
)

DEFAULTS = {
    **cited(HAGEN, electrolyser_mw=3, second_electrolyser_mw=0, demand_kg_per_day=0,
            hydrogen_price_per_kg=76, electrolyser_capex_per_mw=16e6,
            balance_of_plant_capex_per_mw=3e6, storage_capex_per_mw=2e6,
            capex_by_size=((1.0, 1.0), (3.0, 0.9), (5.0, 0.81)), compressor_capex_at_1_kw=438_720,
            compressor_capex_exponent=0.5861, electrolyser_opex_share=0.03, lifetime_years=10,
            stack_life_hours=100_000, electrolyser_kwh_per_kg=55.6, min_load=0.16,
            standby_load=0.045, compressor_inlet_bar=30, compressor_efficiency=0.784,
            tank_max_bar=350),
    **cited(_INFERRED, compressor_inlet_c=60),
    **cited(_RIVER, pv_capex_per_mw=7e6, tank_capex_per_kg=8400),
    **cited(ASSUMED, compressor_sizing=["rated", "mean"], consumption_by_size=((1.0, 1.0),),
            discount_rate=0.08),
}
# fmt: on

PRESETS: dict[str, dict[str, Value]] = {
    "physical": {},
    # Suppliers' figures for whole 1 MW systems, at the middle of each range: a like-for-like pair.
    "alkaline": {
        "electrolyser_kwh_per_kg": 59.0,
        "electrolyser_capex_per_mw": 9_775_000.0,
        "electrolyser_opex_share": 0.025,
    },
    "pem": {
        "electrolyser_kwh_per_kg": 57.0,
        "electrolyser_capex_per_mw": 14_875_000.0,
        "electrolyser_opex_share": 0.04,
        "min_load": 0.10,
        "standby_load": 0.028,
        "stack_life_hours": 80_000.0,
    },
    "published": {
        "store_start": "given",
        "consumption_by_size": ((1.0, 1.0), (3.0, 62 / 55.6), (5.0, 66.5 / 55.6)),
        # The thesis takes its 3 % of a year's write-off, which is a tenth of the CAPEX.
        "electrolyser_opex_share": 0.003,
        "compressor_sizing": "mean",
        "hydro_compression": "on_top",
        "hydrogen_sold": "produced",
        "income_basis": "period",
        "discount_rate": 0.0,
        "stack_cost_share": 0.0,
        "degradation_per_1000_hours": 0.0,
    },
}
