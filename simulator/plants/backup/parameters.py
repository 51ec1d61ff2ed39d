"""What the back-up plant declares itself. Its defaults are the source's wind-fed feedstock case."""

from h2opt.simulator.components.component import KIMMAN
from h2opt.simulator.components.compressor import COST_LAW
from h2opt.simulator.parameters import ASSUMED, LARGEST, Value, topic
from h2opt.simulator.parameters import Parameter as P
from h2opt.simulator.plant import Input, Kpi
from h2opt.simulator.plants.assembly import cited

_BUTTLER = f"assumption: mid-range of Buttler and Spliethoff (2018), in {KIMMAN}"
_AS_RIVER = "assumption: as in the river plant"
STATIONS = (1, 2, 3, 4)
COOLED = {
    "stacks": "the stacks' cooling water",
    "dryer": "the dryer",
    **{f"station_{n}": f"pressure station {n}" for n in STATIONS},
}

# fmt: off
_CASE = topic(
    "Case",
    P("supply", "wind", "", "What powers the stacks", choices=("wind", "grid")),
    P("service", "feedstock", "", "Hydrogen to a customer, power at high prices, or a firm load",
      choices=("feedstock", "peak-power", "base-load")),
    source=KIMMAN,
)
_SERVICE = topic(
    "Supply and service",
    P("buy_below_per_mwh", 35, "money/MWh", "Grid: the stacks run up to this price", -LARGEST,
      yearly=True),
    P("load_mw", 100, "MW", "Base load: served by wind, then by the gas turbine", high=1e6,
      yearly=True),
    P("sell_above_per_mwh", 60, "money/MWh", "Peak power: fires from this price", -LARGEST,
      yearly=True),
    P("min_run_hours", 4, "h", "Peak power: how long that price must hold", high=168, stage="site"),
    source=KIMMAN,
)
OWN = (
    *_CASE,
    *_SERVICE,
    Input("load", "power", "MW", "Power that the base-load service supplies",
          replaces=("load_mw",)),
    Kpi("efficiency", "share", "Power-to-gas efficiency", "higher"),
    Kpi("efficiency_published", "share", "Efficiency as Kimman (2020) defines it", "higher"),
    Kpi("efficiency_limits", "share", "Its factor for the supply left unused", "higher"),
    Kpi("efficiency_electrolyser", "share", "Its factor for stacks and pumps", "higher"),
    *(
        Kpi(f"efficiency_station_{n}", "share", f"Its factor for pressure station {n}", "higher")
        for n in STATIONS
    ),
    Kpi("heat_removed_mwh", "MWh", "Heat removed at all stages"),
    *(Kpi(f"heat_{name}_mwh", "MWh", f"Heat removed by {by}") for name, by in COOLED.items()),
    Kpi("stock_drawn_mwh", "MWh", "Hydrogen taken from the cavern's first stock", "lower"),
    Kpi("wind_direct_mwh", "MWh", "Wind straight to the load", "higher"),
    Kpi("hydrogen_delivered_mwh", "MWh", "Hydrogen delivered, by lower heating value", "higher"),
    Kpi("stock_added_mwh", "MWh", "Hydrogen added to the cavern's stock"),
    Kpi("compressor_rating_mw", "MW", "Sum of the four stations' peaks", "lower"),
    Kpi("lcoe_per_mwh", "money/MWh", "Levelised cost of the power supplied", "lower", kind="life"),
)

DEFAULTS = {
    **cited(KIMMAN, demand_kg_per_day=5925, sensor_height_m=5.2, wind_shear_exponent=0.1,
            rated_wind_m_per_s=11.5, delivery_bar=20, compressor_efficiency=0.7,
            compressor_stages=1, hub_height_m=100, cut_in_m_per_s=3, cut_out_m_per_s=25),
    **cited(_BUTTLER, electrolyser_capex_per_mw=1_750_000, electrolyser_opex_share=0.04,
            stack_life_hours=80_000, degradation_per_1000_hours=0.0017),
    **cited(_AS_RIVER, electrolyser_capex_per_unit=600_000),
    **cited(COST_LAW, compressor_capex_per_mw=2_200_000),
    **cited(ASSUMED, electricity_price_per_mwh=40, compressor_opex_share=0.04, lifetime_years=25),
}
# fmt: on

PRESETS: dict[str, dict[str, Value]] = {
    "physical": {},
    "published": {
        "store_start": "given",
        "income_basis": "period",
        # The source states these three limits, but its own cases break them.
        "cavern_max_bar_per_day": 1000,
        "inbound_max_bar": 140,
        "outbound_min_bar": 20,
    },
}
