"""The electrolyser's parameters and KPIs, by feature."""

from h2opt.simulator.components.component import (
    BEHESHT_NEJAD,
    HAGEN,
    JOVAN,
    KIMMAN,
    SIZES,
    opex_share,
)
from h2opt.simulator.parameters import ASSUMED, Curve, Value, topic
from h2opt.simulator.parameters import Parameter as P
from h2opt.simulator.plant import Kpi

_FROM_HAGEN, _FROM_KIMMAN = (f"inferred from the results of {each}" for each in (HAGEN, KIMMAN))

# System consumption of a 22.5 kg/h PEM unit, as (kg/h, kWh/kg).
PEM_CURVE: Curve = (
    (2.2, 61.2),
    (4.5, 54.0),
    (6.7, 52.8),
    (9.0, 52.8),
    (11.2, 53.4),
    (13.5, 54.4),
    (15.7, 55.6),
    (18.0, 56.7),
    (20.2, 57.9),
    (22.5, 59.0),
)

# The tables read best with a parameter a line.
# fmt: off
CORE = (
    P("electrolyser_mw", 1, "MW", "The most power that the electrolyser draws", high=1e5,
      topic=SIZES, source=ASSUMED),
    *topic(
        "Electrolyser",
        P("electrolyser_model", "constant", "", "What gives the consumption",
          choices=("constant", "curve", "ulleberg"), source=HAGEN),
        P("electrolyser_kwh_per_kg", 55, "kWh/kg", "At rated load, where no curve or cell model "
          "sets it", 33.3, 1000),
        P("electrolyser_curve", PEM_CURVE, "", "For the curve model: [kg/h, kWh/kg] of a unit of "
          "any size", 33.3, 1000, source=JOVAN),
        P("min_load", 0.15, "", "Share of its rating below which a unit stops", high=1),
        source=BEHESHT_NEJAD,
    ),
    *topic(
        "Costs",
        P("electrolyser_capex_per_mw", 1_600_000, "money/MW", "Electrolyser, per MW that it draws"),
        opex_share("electrolyser", 0.04),
        source=ASSUMED,
        stage="money",
    ),
    Kpi("hydrogen_produced_kg", "kg", "Hydrogen produced", "higher"),
    Kpi("electrolyser_energy_mwh", "MWh", "Drawn by the electrolyser, with all that it feeds"),
    Kpi("utilisation", "share", "Electrolyser energy over its most", "higher"),
    Kpi("operating_hours", "h", "Time with the electrolyser on"),
    Kpi("starts", "", "Electrolyser starts", "lower", kind="total"),
)
OXYGEN = (Kpi("oxygen_produced_kg", "kg", "Oxygen produced", "higher"),)
SIZING = (
    P("second_electrolyser_mw", 0, "MW", "A second unit of the same technology", high=1e5,
      topic=SIZES, source=HAGEN),
    *topic(
        "Electrolyser",
        P("part_load_curve", "scaled", "", "Scale the curve to electrolyser_mw, or use it as it is",
          choices=("scaled", "fixed"), source=JOVAN),
        P("consumption_by_size", ((1.0, 1.0),), "", "Multiplies the consumption: [a unit's MW, "
          "factor]", 0.8, 10),
        P("standby_load", 0, "", "Share of its rating that a unit draws on standby", high=1,
      usual_most=0.24),
        source=ASSUMED,
    ),
)
STANDBY = (Kpi("standby_energy_mwh", "MWh", "Standby", "lower"),)
DATA_SHEET = (
    *topic(
        "Electrolyser",
        P("technology", "pem", "", "Sets the defaults of the electrolyser's data sheet and price",
          choices=("pem", "alkaline")),
        P("electrolyser_efficiency", 0, "", "At rated load, in place of electrolyser_kwh_per_kg; "
          "0 is not given", high=1),
        P("heating_value", "unstated", "", "The one that electrolyser_efficiency refers to",
          choices=("unstated", "lower", "higher")),
        P("electrolyser_part_load", ((1.0, 1.0),), "", "[share of a unit's rating, consumption "
          "per kg over that at rated load]", 0.5, 20),
        P("standby_limit_hours", 8, "h", "Idle time before it is shut down", high=1e4),
        P("warm_start_minutes", 0, "min", "From standby to production", high=1440),
        P("cold_start_minutes", 0, "min", "From shut down to production", high=1440),
        P("availability", 1, "", "Share of the time that a unit is in service", 0.01, 1,
          yearly=True),
        source=ASSUMED,
    ),
    *topic(
        "Costs",
        P("electrolyser_scale_exponent", 1, "", "The price grows with size to this power", 0.3, 1),
        P("electrolyser_quoted_mw", 10, "MW", "The size that electrolyser_capex_per_mw is for",
          0.001, 1e5),
        source=ASSUMED,
        stage="money",
    ),
)
PRICING = topic(
    "Costs",
    P("electrolyser_capex_fixed", 0, "money", "Paid for any size above 0"),
    P("electrolyser_capex_per_unit", 0, "money", "Paid for each unit"),
    P("stack_capex_per_mw", 0, "money/MW", "Stacks, on top of the electrolyser's own price"),
    P("balance_of_plant_capex_per_mw", 0, "money/MW", "Balance of plant"),
    P("storage_capex_per_mw", 0, "money/MW", "Allowance for storage, where there is no demand"),
    P("capex_by_size", ((1.0, 1.0),), "", "Economy of scale on the electrolyser's costs per MW: "
      "[a unit's MW, factor]", 0.01, 100),
    P("electrolyser_capex_factor", 1, "", "Multiplies electrolyser and stack CAPEX, and OPEX with "
      "it", high=1000, usual_most=9),
    source=ASSUMED,
    stage="money",
)
WEAR = (
    *topic(
        "Stack wear",
        P("stack_life_hours", 80_000, "h", "Life at full load", low=1, source=JOVAN),
        P("idle_life_years", 30, "years", "Life if never used", low=0.01),
        P("start_wear_hours", 1, "h", "Life used by a start", high=1e4),
        P("stack_cost_share", 0.3, "", "New stacks over electrolyser_capex_per_mw", high=1,
          yearly=True),
        P("degradation_per_1000_hours", 0.00125, "", "Output lost with operating age", high=0.1,
          usual_most=0.009),
        source=ASSUMED,
        stage="money",
    ),
    P("stack_age_share", 0, "", "Simulate the period with stacks this far through their life",
      high=1, topic="Ageing", source=ASSUMED),
    Kpi("life_used_hours", "h", "Stack life used, averaged over the units by size", "lower"),
    Kpi("remaining_life_hours", "h", "Life left in the first stacks", "higher", kind="level"),
)
CALENDAR_LIFE = topic(
    "Stack wear",
    P("stack_life_years", 10, "years", "Time between new stacks", 0.1, 100),
    source=BEHESHT_NEJAD,
    stage="money",
)
ALKALINE_CELL = topic(
    "Ulleberg's cell model",
    P("cell_temperature_c", 60, "°C", "Of the electrolyte", 5, 200, source=_FROM_HAGEN),
    P("cell_reversible_v", 1.295, "V", "Reversible voltage", 1, 1.6, source=HAGEN),
    P("cell_r1", 8.05e-5, "ohm m2", "Ohmic resistance: constant term", -1, 1),
    P("cell_r2", -2.5e-7, "ohm m2/°C", "Ohmic resistance: times temperature", -1, 1),
    P("cell_s", 0.185, "V", "Overvoltage per decade of current", high=1),
    P("cell_t1", -0.1002, "m2/A", "Overvoltage: constant term", -1e3, 1e3),
    P("cell_t2", 8.424, "m2 °C/A", "Overvoltage: over temperature", -1e5, 1e5),
    P("cell_t3", 247.3, "m2 °C2/A", "Overvoltage: over its square", -1e7, 1e7),
    P("cell_f1", 250, "mA2/cm4", "Faraday efficiency: the loss at low current", high=1e5),
    P("cell_f2", 0.96, "", "Faraday efficiency at high current", 0.1, 1),
    P("cell_rated_a_per_m2", 3000, "A/m2", "Current at full load", 100, 1e5, source=ASSUMED),
    P("cell_power_share", 0.9, "", "Share of a unit's power that reaches its cells", 0.1, 1,
      source=_FROM_HAGEN),
    source="the fit of Ulleberg (2003), as commonly quoted",
    stage="site",
)
_STACK = topic(
    "Stack",
    P("rectifier_efficiency", 0.9, "", "DC out over AC in", 0.01, 1),
    P("cells_per_stack", 60, "", "Cells in series", 1, 2000, integer=True),
    P("cell_area_cm2", 290, "cm2", "Active area of a cell", 1, 1e5),
    P("min_current_a_per_cm2", 0.65, "A/cm2", "A unit stops below this", 0.01, 10),
    P("max_current_a_per_cm2", 1.85, "A/cm2", "Rated current density", 0.01, 10),
    P("cathode_bar", 35, "bar", "Pressure of the hydrogen", 1, 350),
    P("anode_bar", 34, "bar", "Pressure of the oxygen", 1, 350),
    P("stack_temperature_c", 60, "°C", "What the cooling holds the stacks at", 1, 90),
    P("permeability_mol_per_cm_pa_s", 3.5e-16, "mol/(cm Pa s)", "Of the membrane to hydrogen",
      high=1e-12, source=_FROM_KIMMAN),
    source=KIMMAN,
)
_CELL = topic(
    "Cell",
    P("transfer_coefficient", 0.7353, "", "Of charge at the anode", 0.1, 2),
    P("exchange_current_a_per_cm2", 1.08e-8, "A/cm2", "At the anode, at 25 °C", 1e-15, 1e-3),
    P("exchange_activation_j_per_mol", 52_994, "J/mol", "Its rise with temperature", high=1e5),
    P("membrane_thickness_cm", 0.0178, "cm", "Sets resistance and crossover", 0.001, 0.1),
    P("membrane_conductivity_s_per_cm", 0.1031, "S/cm", "To protons, at 25 °C", 0.005, 10),
    P("membrane_activation_j_per_mol", 10_536, "J/mol", "Its rise with temperature", high=1e5),
    source="Espinosa-López et al. (2018), in Kimman (2020)",
)
_HEAT = topic(
    "Heat and pumps",
    P("stack_temperature", "fixed", "", "Always warm, or cooling when idle and warming in use",
      choices=("fixed", "tracked")),
    P("ambient_temperature_c", 20, "°C", "Around the stacks", 1, 60, source=_FROM_KIMMAN),
    P("stack_heat_capacity_j_per_k", 162_116, "J/K", "Of one stack", 1000, 1e9),
    P("stack_thermal_resistance_k_per_w", 0.0668, "K/W", "From one stack to the air", 1e-4, 100),
    P("water_use_share", 0.0035, "", "Share of the circulated water that is split", 1e-4, 1),
    P("pump_head_m", 20, "m", "Of the feed and coolant pumps", high=1000),
    P("pump_efficiency", 0.75, "", "Hydraulic over shaft power", 0.1, 1),
    P("pump_motor_efficiency", 0.98, "", "Shaft power over electricity", 0.1, 1),
    P("coolant_rise_k", 20, "K", "Warming of the coolant", 1, 90),
    source=KIMMAN,
)
PEM_STACKS = (
    *topic(
        SIZES,
        P("stacks", 1450, "", "Electrolyser stacks", high=1e7, integer=True),
        P("electrolyser_units", 1, "", "Equal parts of the electrolyser that start and stop apart",
          1, 1000, integer=True),
        source=KIMMAN,
    ),
    *_STACK,
    *_CELL,
    *_HEAT,
    Kpi("stack_rating_mw", "MW", "DC rating of the stacks"),
    Kpi("stack_energy_mwh", "MWh", "DC energy into the stacks"),
    Kpi("rectifier_loss_mwh", "MWh", "Lost in the rectifier", "lower"),
    Kpi("stack_loss_mwh", "MWh", "Lost in the stacks", "lower"),
    Kpi("pump_energy_mwh", "MWh", "Pumps", "lower"),
    Kpi("water_kg", "kg", "Water split"),
    Kpi("crossover_kg", "kg", "Hydrogen lost through the membrane", "lower"),
    Kpi("anode_hydrogen_share", "share", "Highest share of hydrogen in the oxygen", "lower"),
)
# fmt: on

NO_RATING: dict[str, Value] = {
    **{each.name: each.default for each in CORE if isinstance(each, P) and each.stage != "money"},
    "electrolyser_mw": 0.0,
}
"""What a plant holds whose electrolyser is sized as `PEM_STACKS`."""
