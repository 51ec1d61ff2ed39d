"""What the river plant declares itself, and its changes to its components' defaults."""

from h2opt.simulator.components.component import JOVAN
from h2opt.simulator.components.store.tank import PRICE_PER_M3
from h2opt.simulator.parameters import ASSUMED, LARGEST, POWER_ESCALATION, Value, topic
from h2opt.simulator.parameters import Parameter as P
from h2opt.simulator.plant import Input, Kpi
from h2opt.simulator.plants.assembly import cited

_INFERRED = f"inferred from the results of {JOVAN}"

# The tables read best with a parameter a line.
# fmt: off
DERIVED_TIMETABLE = topic(
    "Derived timetable",
    P("timetable_reserve", 0.09, "", "Mean share of the river's power left unplanned", high=0.5),
    P("timetable_reserve_max", 0.5, "", "Largest reserve on any day", high=1),
    P("timetable_reserve_sigma", 1.45, "", "Spread of the reserve's logarithm", high=5),
    P("timetable_reserve_correlation", 0.6, "", "Its correlation from day to day", high=1),
    P("timetable_reserve_exponent", 0.3, "", "Its growth with flow, as a power", high=2),
    P("timetable_usual_flow_share", 0.35, "", "Turbine flow share at that mean", 0.01, 1),
    P("timetable_level_share", 0.75, "", "Planning level, from lowest (0) to highest (1)", high=1),
    P("timetable_swing", 0.12, "", "Rise and fall over the day", high=1),
    P("timetable_peak_hour", 15, "h", "Local time of the daily peak", high=24),
    P("timetable_cap", 0.96, "", "Largest share of the plant's capability planned", high=1),
    P("timetable_seed", 2, "", "Picks the random draw of reserves", high=2**32 - 1, integer=True),
    source=ASSUMED,
    stage="site",
)
_CONTROLLER = topic(
    "Controller",
    P("control_soc_1", 0.10, "", "Up to this share of the reservoir the load is 0", high=1),
    P("control_soc_2", 0.25, "", "Second threshold; the four are sorted before use", high=1),
    P("control_soc_3", 0.65, "", "Third threshold", high=1),
    P("control_soc_4", 0.85, "", "Fourth threshold", high=1),
    P("control_load_1", 0.2, "", "Electrolyser load above the first threshold", high=1),
    P("control_load_2", 0.5, "", "Load above the second", high=1),
    P("control_load_3", 0.8, "", "Load above the third", high=1),
    P("control_load_4", 1, "", "Load from the fourth", high=1),
    P("control_stop_share", 0.95, "", "Share of tank_max_bar at which the load is 0", high=1),
    P("control_soc_band", 0, "", "Hysteresis, centred on each threshold", high=1),
    P("control_pressure_band_bar", 0, "bar", "Fall in pressure before a restart", high=1000),
    source=JOVAN,
)
_PRICES = topic(
    "Prices",
    P("displaced_price_per_mwh", 38, "money/MWh", "Charged on grid energy given up", -LARGEST,
      yearly=True, escalation=POWER_ESCALATION),
    P("electricity_cost_per_mwh", 35, "money/MWh", "For electricity_income alone", yearly=True),
    P("income_max_per_year", 0, "money/year", "Scale of income in weighted objectives; 0 takes it "
      "from the study's own designs", source=ASSUMED),
    P("cost_basis", "time", "", "Charge the electrolyser by time, or by the life it uses",
      choices=("time", "wear")),
    source=JOVAN,
    stage="money",
)
OWN = (
    *_PRICES,
    P("timetable_reduction", 0, "", "Share of the timetable given up", high=1, topic="Timetable",
      source=JOVAN, usual_most=0.49, yearly=True),
    *DERIVED_TIMETABLE,
    *_CONTROLLER,
    Input("timetable", "power", "MW", "Power promised to the grid; derived if left out",
          replaces=tuple(each.name for each in DERIVED_TIMETABLE)),
    Input("displaced_price", "energy_price", "money/MWh", "Charge on grid energy given up",
          replaces=("displaced_price_per_mwh",)),
    Kpi("grid_energy_mwh", "MWh", "Delivered to the grid", "higher"),
    Kpi("timetable_shortfall_mwh", "MWh", "Timetable missed", "lower"),
    Kpi("displaced_energy_mwh", "MWh", "Grid energy given up for hydrogen", "lower"),
    Kpi("turbine_water_m3", "m3", "Water through the turbines"),
    Kpi("spilled_water_m3", "m3", "Water spilled", "lower"),
    Kpi("mean_drawdown_m", "m", "Mean level below the highest", "lower"),
    Kpi("electricity_income", "money", "Margin on grid energy; not part of income", "higher"),
)

DEFAULTS = {
    **cited(JOVAN, electrolyser_mw=0.75, tank_m3=20, demand_start_hour=6, demand_end_hour=10,
            max_turbine_flow_m3_per_s=500, part_load_curve="scaled", min_load=0.1, gas_law="real",
            hydrogen_price_per_kg=8, gas_temperature_c=20, initial_tank_share=0.5),
    **cited(_INFERRED, electrolyser_capex_fixed=600_000, electrolyser_capex_per_mw=1_600_000,
            electrolyser_opex_share=0.05, tank_capex_per_m3=PRICE_PER_M3, tank_opex_share=0.02,
            lifetime_years=15),
    **cited(f"{ASSUMED}: a bus's tank", delivery_bar=350),
}
# fmt: on

PRESETS: dict[str, dict[str, Value]] = {
    "physical": {},
    "published": {
        "store_start": "given",
        "delivery_bar": 0.0,
        "gas_law": "ideal",
        "compression": "none",
        "part_load_curve": "fixed",
        "pv_performance_ratio": 1.0,
        "displaced_price_per_mwh": 0.0,
        "hydrogen_sold": "produced",
        "income_basis": "period",
        "income_max_per_year": 425_000.0,
    },
}
