"""The compressor: hydrogen as an ideal gas, in one stage (Jovan, 2024, chapter 3)."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from h2opt.simulator.compiled import Real, anywhere, exp, inlined, log, maximum, where, zero
from h2opt.simulator.components.component import HAGEN, JOVAN, Component, opex_share, upkept
from h2opt.simulator.components.gas import SPECIFIC_GAS_CONSTANT_J_PER_KG_K, ZERO_CELSIUS_K
from h2opt.simulator.finance.accounts import Equipment
from h2opt.simulator.parameters import ASSUMED, Values, topic
from h2opt.simulator.parameters import Parameter as P
from h2opt.simulator.parts import Amount, Part, Place
from h2opt.simulator.plant import Columns, Inputs, Kpi

HEAT_CAPACITY_RATIO = 1.41
COST_LAW = f"assumption: the cost law in {HAGEN} at 1 MW, and 11.5 NOK to the euro"
NO_BOOSTER = (
    "Gas is delivered at whatever pressure the tank has, however low, and no booster is paid for. "
    "Set delivery_bar to the pressure that the customer needs."
)
_J_PER_KWH = 3.6e6
# No store is pumped below the air's pressure.
_LEAST_BAR = 1.0

# fmt: off
MACHINE = topic(
    "Compressor",
    P("compression", "adiabatic", "", "Kind of compressor",
      choices=("adiabatic", "electrochemical", "none")),
    P("compressor_inlet_bar", 30, "bar", "Pressure from the electrolyser", low=0.5, high=1000),
    P("compressor_efficiency", 0.75, "", "Ideal work over electricity", 0.01, 1, source=ASSUMED),
    P("heat_capacity_ratio", HEAT_CAPACITY_RATIO, "", "Of hydrogen", low=1.01, high=2),
    source=JOVAN,
)
_OTHER_MODELS = topic(
    "Compressor",
    P("compressor_inlet_c", 20, "°C", "Gas from the electrolyser", -50, 200),
    P("compressor_kwh_per_kg", 5, "kWh/kg", "For each kg produced, at any pressure", high=100),
    P("compressor_stages", 1, "", "In each station, with cooling between", 1, 10, integer=True),
    source=ASSUMED,
)
_PRICING = topic(
    "Costs",
    P("compressor_sizing", "included", "", "The flow or power that it is bought for",
      choices=("included", "rated", "mean", "peak", "electrolyser")),
    P("compressor_capex_per_mw", 0, "money/MW", "Compressor, per MW that it is bought for"),
    P("compressor_capex_at_1_kw", 0, "money", "Compressor cost law: the factor"),
    P("compressor_capex_exponent", 1, "", "Compressor cost law: the power of kW", high=2),
    opex_share("compressor", 0.04),
    P("compressor_upkeep", "own", "", "Whose share of upkeep applies",
      choices=("own", "electrolyser")),
    source=ASSUMED,
    stage="money",
)
BOOSTER = (
    P("delivery_bar", 0, "bar", "Pressure at the customer, to which gas is boosted; 0 is no "
      "booster", high=1000, topic="Demand", source=ASSUMED),
    P("booster_stages", 3, "", "With cooling between them", 1, 10, integer=True,
      topic="Compressor", source=ASSUMED),
    *topic(
        "Costs",
        P("booster_capex_per_mw", 2_200_000, "money/MW", "Booster", source=COST_LAW),
        opex_share("booster", 0.04),
        source=ASSUMED,
        stage="money",
    ),
    Kpi("booster_kw", "kW", "Power that the booster is bought for"),
    Kpi("booster_energy_mwh", "MWh", "Part of compression: the booster", "lower"),
)
# fmt: on


class Machine(NamedTuple):
    """Energy at pressure ratio r is adiabatic x (r^exponent - 1) + isothermal x ln r."""

    adiabatic_kwh_per_kg: Real
    isothermal_kwh_per_kg: Real
    exponent: Real


def machine(
    kind: str,
    inlet_temperature_c: Real,
    efficiency: Real,
    heat_capacity_ratio: Real = HEAT_CAPACITY_RATIO,
) -> Machine:
    """An "adiabatic" compressor, an "electrochemical" one, which is isothermal, or "none"."""
    temperature_k = inlet_temperature_c + ZERO_CELSIUS_K
    work_kwh_per_kg = SPECIFIC_GAS_CONSTANT_J_PER_KG_K * temperature_k / _J_PER_KWH / efficiency
    exponent = (heat_capacity_ratio - 1) / heat_capacity_ratio
    return {
        "adiabatic": Machine(work_kwh_per_kg / exponent, 0.0, exponent),
        "electrochemical": Machine(0.0, work_kwh_per_kg, 0.0),
        "none": Machine(0.0, 0.0, 0.0),
    }[kind]


@inlined
def compression_kwh_per_kg(pressure_ratio: Real, compressor: Machine) -> Real:
    """Electricity per kg compressed. Gas that flows downhill needs none."""
    adiabatic, isothermal, exponent = compressor
    if not anywhere(adiabatic + isothermal > 0):
        return zero(pressure_ratio + adiabatic + isothermal + exponent)
    log_ratio = log(maximum(pressure_ratio, 1.0))
    return adiabatic * (exp(exponent * log_ratio) - 1) + isothermal * log_ratio


class Booster(NamedTuple):
    """Lifts gas from the store's pressure to the customer's."""

    delivery_bar: Real
    machine: Machine


def in_stages(kind: str, stages: Real, v: Values) -> Machine:
    """Stages with equal pressure ratios, and cooling between them."""
    one = machine(kind, v.gas_temperature_c, v.compressor_efficiency, v.heat_capacity_ratio)
    return Machine(
        one.adiabatic_kwh_per_kg * stages, one.isothermal_kwh_per_kg, one.exponent / stages
    )


def booster(v: Values) -> Booster:
    """The booster of each design."""
    return Booster(v.delivery_bar, in_stages("adiabatic", v.booster_stages, v))


@inlined
def boost_kwh_per_kg(b: Booster, store_bar: Real, demand_kg: Real) -> Real:
    """Electricity per kg delivered. A step in which no design boosts skips the arithmetic."""
    is_needed = (demand_kg > 0) & (store_bar < b.delivery_bar)
    if not anywhere(is_needed):
        return zero(is_needed)
    rise = b.delivery_bar / maximum(store_bar, _LEAST_BAR)
    return where(is_needed, compression_kwh_per_kg(rise, b.machine), 0.0)


def booster_kw(v: Values, peak_kg_per_h: Real, lowest_bar: Real) -> Real:
    """Its rating: the highest demand, from the emptiest store. With no electrolyser it has none."""
    is_built = v.electrolyser_mw + v.second_electrolyser_mw > 0
    return is_built * peak_kg_per_h * boost_kwh_per_kg(booster(v), lowest_bar, peak_kg_per_h)


def compressor_capex(power_kw: Real, v: Values) -> Real:
    """A price per MW, and a cost law. Where nothing is compressed, nothing is bought."""
    by_law = (power_kw > 0) * v.compressor_capex_at_1_kw * power_kw**v.compressor_capex_exponent
    return by_law + v.compressor_capex_per_mw * power_kw / 1000


class Compressor(Component):
    """Its price is included in the electrolyser's, unless `compressor_sizing` gives it a size.

    That is the electrolyser's MW, or its "peak" power (`compressor_rating_mw` in the totals),
    or the mean or rated flow, for which they give `compression_kwh_per_kg` and `rated_kg_per_h`.
    For a `BOOSTER` they give `booster_kw`, and `booster_energy_mwh` as a part of compression.
    """

    core = (Kpi("compression_energy_mwh", "MWh", "Compression", "lower"),)
    features = (MACHINE, _OTHER_MODELS, _PRICING, BOOSTER)
    ratings = ("compressor_kw", "booster_kw")

    def design_notes(self, kpis: Mapping[str, float], v: Values) -> Iterator[str]:
        is_drawn = v.demand_kg_per_day > 0 or kpis["demand_met"] < 1
        if self.has(BOOSTER) and v.delivery_bar == 0 and is_drawn and kpis["hydrogen_delivered_kg"]:
            yield NO_BOOSTER

    def scenario_notes(self, v: Values) -> Iterator[str]:
        if v.compressor_sizing in ("peak", "mean"):
            yield (
                f"The compressor is bought for its {v.compressor_sizing} power in each scenario, "
                "so its cost differs between them. A real plant would need the largest."
            )

    def figures(self, totals: Columns, v: Values) -> Columns:
        t, sizing = totals, v.compressor_sizing
        if sizing == "included":
            return {}
        if sizing in ("rated", "mean"):
            mean_kg_per_h = t["hydrogen_produced_kg"] / t["hours"]
            kg_per_h = t["rated_kg_per_h"] if sizing == "rated" else mean_kg_per_h
            return {"compressor_kw": kg_per_h * t["compression_kwh_per_kg"]}
        power_mw = t["compressor_rating_mw"] if sizing == "peak" else v.electrolyser_mw
        return {"compressor_kw": 1000 * power_mw}

    def costs(self, figures: Columns, v: Values) -> dict[str, Equipment]:
        lines = {}
        if v.compressor_sizing != "included":
            is_own = v.compressor_upkeep == "own"
            share = v.compressor_opex_share if is_own else v.electrolyser_opex_share
            lines["compressor"] = upkept(compressor_capex(figures["compressor_kw"], v), share)
        if self.has(BOOSTER):
            lines["booster"] = booster_cost(figures["booster_kw"], v)
        return lines

    def parts(self, kpis: Mapping[str, float], inputs: Inputs, v: Values) -> Iterator[Part]:
        yield from compressor_part(kpis, v)
        yield from booster_part(kpis, v)


def booster_cost(power_kw: Real, v: Values) -> Equipment:
    """The booster's line in the accounts."""
    return upkept(v.booster_capex_per_mw * power_kw / 1000, v.booster_opex_share)


def compressor_part(kpis: Mapping[str, float], v: Values) -> Iterator[Part]:
    """The compressor's box, if it has a price of its own."""
    if kpis.get("compressor_capex", 0) > 0:
        rated_kw = kpis.get("compressor_kw", 1000 * kpis.get("compressor_rating_mw", 0))
        # Where it is priced by the electrolyser's rating, that figure is not its own.
        is_rated = rated_kw > 0 and v.compressor_sizing in ("rated", "mean", "peak")
        used_mwh = kpis.get("compressor_energy_mwh", kpis["compression_energy_mwh"])
        sizes, used = (Amount(rated_kw, "kW"),) * is_rated, Amount(used_mwh, "MWh", "used")
        yield Part("compressor", "compressor", Place.COMPRESSING, sizes, (used,))


def booster_part(kpis: Mapping[str, float], v: Values) -> Iterator[Part]:
    """The booster's box, if there is one."""
    if kpis.get("booster_kw", 0) > 0:
        sizes = Amount(kpis["booster_kw"], "kW"), Amount(v.delivery_bar, "bar")
        yield Part("booster", "compressor", Place.OUTBOUND, sizes)
