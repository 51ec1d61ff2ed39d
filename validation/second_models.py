"""Each plant beside its plain model, from the same four weeks of series through to LCOH and NPV.

The plain side takes nothing from h2opt but the parameters. Its gas is CoolProp's, and ours is a fit
that is good to 0.1 %, which is the tolerance. Where no gas is stored, the two should be equal.
"""

from collections.abc import Iterator, Mapping
from functools import cache
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd
from CoolProp.CoolProp import PropsSI
from scipy.integrate import quad
from scipy.interpolate import CubicSpline

import h2opt
from validation.check import Check, Evidence, Kind
from validation.plain import backup, hybrid, money, river, small_hydro, station, weather
from validation.plain.weather import HOURS, INDEX, SERIES

GAS_FIT, EQUAL = 1e-3, 1e-6
PERIOD_HOURS = len(INDEX) * HOURS
PER_YEAR = 8760 / PERIOD_HOURS
IS_MORNING = (INDEX.hour >= 6) & (INDEX.hour < 9)
# Real figures must not change with inflation.
GIVEN = {"store_start": "given", "inflation_rate": 0.02, "step_minutes": 30}


@cache
def _gas_at_20_c() -> tuple[CubicSpline, CubicSpline]:
    """Density by pressure, and pressure by density."""
    bar = np.linspace(0.01, 1000, 200)
    density = PropsSI("D", "T", 293.15, "P", bar * 1e5, "Hydrogen")
    return CubicSpline(bar, density), CubicSpline(density, bar)


def _beside(
    run: h2opt.Simulation,
    expected: Mapping[str, float],
    made_kg: "pd.Series[float]",
    tolerance: float,
    case: str = "",
) -> Iterator[Check]:
    """The totals, and the hydrogen of three hours of the day, which shows a slip in time."""
    units = {each.name: each.unit for each in run.study.model.plant.kpis}
    ours = {**run.kpis, "electricity_cost": run.series["electricity_cost"].sum()}
    for name, figure in expected.items():
        unit = units.get(name, "money")
        yield Check(f"{case}`{name}`", unit, figure, ours[name], "a plain model", tolerance)
    theirs, mine = (each[IS_MORNING].sum() for each in (made_kg, run.series["produced_kg"]))
    name = f"{case}Hydrogen made from 06:00 to 09:00"
    yield Check(name, "kg", theirs, mine, "a plain model", tolerance)


def _worn(p: Any, quoted: float, mwh: float, mw: float, running_hours: float) -> money.Stacks:
    shares = mwh / mw / PERIOD_HOURS, running_hours / PERIOD_HOURS
    return money.worn(p, p["stack_cost_share"] * quoted, *shares)


def _appraised(p: Any, lines: Any, stacks: money.Stacks, total: Any, bill: float) -> Any:
    made_kg = total["hydrogen_produced_kg"]
    sold_kg = min(made_kg, total.get("hydrogen_delivered_kg", made_kg))
    return money.appraise(p, lines, stacks, PER_YEAR * sold_kg, PER_YEAR * bill)


def _river() -> Iterator[Check]:
    yield from _river_case("")
    # The rule's second step then asks for less than the electrolyser can run on.
    yield from _river_case("With a least load of 60 %: ", min_load=0.6)


def _river_case(case: str, **changed: float) -> Iterator[Check]:
    inflow = 200 * SERIES.flow_share
    timetable = (0.129 - 0.00005 * inflow) * inflow * (0.85 + 0.002 * SERIES.price)
    inputs = {"inflow": inflow, "timetable": timetable, "irradiance": SERIES.irradiance}
    study = h2opt.Study("river", inputs=inputs, timezone="Europe/Ljubljana").set(
        **GIVEN, electrolyser_mw=1.2, pv_mw=3, tank_m3=15, tank_min_bar=20, start_wear_hours=0
    )
    study = study.set(**changed)
    p, to_bar = dict(study.parameters), _gas_at_20_c()[1]
    series = [list(each) for each in (*inputs.values(), weather.demand_kg(p, "Europe/Ljubljana"))]
    rows, bare = (
        river.simulate({**p, **changes}, *series, HOURS, lambda density: float(to_bar(density)))
        for changes in ({}, {"electrolyser_mw": 0, "pv_mw": 0, "delivery_bar": 0})
    )
    total = rows.sum()
    displaced_mwh = max(bare["grid_energy_mwh"].sum() - total["grid_energy_mwh"], 0)
    boost = hybrid.compression_mwh_per_kg(p, p["tank_min_bar"], p["delivery_bar"], 3)
    quoted = p["electrolyser_mw"] * p["electrolyser_capex_per_mw"]
    lines = {
        "electrolyser": quoted + p["electrolyser_capex_fixed"],
        "pv": p["pv_mw"] * p["pv_capex_per_mw"],
        "tank": p["tank_m3"] * p["tank_capex_per_m3"],
        "booster": max(series[-1]) / HOURS * boost * p["booster_capex_per_mw"],
    }
    stacks = _worn(p, quoted, total["electrolyser_energy_mwh"], 1.2, total["operating_hours"])
    priced = _appraised(p, lines, stacks, total, displaced_mwh * p["displaced_price_per_mwh"])
    expected = {**total.drop("timetable_shortfall_mwh"), **priced}
    yield from _beside(study.simulate(), expected, rows["hydrogen_produced_kg"], GAS_FIT, case)


def _small_hydro() -> Iterator[Check]:
    inflow, price = 1.5 * SERIES.flow_share**2, 10 * SERIES.price
    inputs = {"inflow": inflow, "irradiance": SERIES.irradiance, "grid_price": price}
    study = h2opt.Study("small-hydro", inputs=inputs, timezone="Europe/Oslo").set(
        **GIVEN,
        electrolyser_mw=1,
        electrolyser_model="curve",
        head_m=80,
        max_turbine_flow_m3_per_s=2,
        pv_mw=0.3,
        tank_m3=12,
        demand_kg_per_day=300,
        demand_start_hour=6,
        demand_end_hour=10,
        start_wear_hours=0,
        stack_life_hours=40_000,
    )
    p, density = study.parameters, _gas_at_20_c()[0]
    flow = np.minimum(inflow, 2) * (inflow >= p["min_turbine_flow_share"] * 2)
    series = {
        "hydro_power": 1000 * 9.82 * flow * 80 * p["turbine_efficiency"] / 1e6,
        "pv_yield": weather.pv_mw(p) / p["pv_mw"],
        "grid_price": price,
        "hydrogen_demand": weather.demand_kg(p, "Europe/Oslo") / HOURS,
    }
    rows, _ = small_hydro.simulate(p, pd.DataFrame(series), HOURS, lambda bar: float(density(bar)))
    sums = rows.sum()
    total = {
        "hydrogen_produced_kg": sums.produced_kg,
        "hydrogen_delivered_kg": sums.delivered_kg,
        "electrolyser_energy_mwh": sums.electrolyser_load_mw * HOURS,
        "compression_energy_mwh": sums.compression_mw * HOURS,
        "hydro_energy_mwh": sums.hydro_mw * HOURS,
        "pv_energy_mwh": sums.pv_used_mw * HOURS,
        "grid_import_mwh": sums.grid_import_mw * HOURS,
        "electricity_cost": sums.electricity_cost,
    }
    compressor_kw, quoted = 1000 * rows.compression_mw.max(), p["electrolyser_capex_per_mw"]
    compressor = p["compressor_capex_at_1_kw"] * compressor_kw ** p["compressor_capex_exponent"]
    lines = {
        "electrolyser": quoted + p["balance_of_plant_capex_per_mw"] + compressor,
        "pv": p["pv_mw"] * p["pv_capex_per_mw"],
        "tank": p["tank_m3"] * density(p["tank_max_bar"]) * p["tank_capex_per_kg"],
    }
    stacks = _worn(p, quoted, total["electrolyser_energy_mwh"], 1, sums.running_capacity_mw * HOURS)
    expected = {**total, **_appraised(p, lines, stacks, total, sums.electricity_cost)}
    run = study.simulate()
    yield from _beside(run, expected, rows.produced_kg, GAS_FIT)
    for column, unit in (("delivered_kg", "kg"), ("electricity_cost", "money")):
        theirs, ours = (each[column][IS_MORNING].sum() for each in (rows, run.series))
        yield Check(f"`{column}` from 06:00 to 09:00", unit, theirs, ours, "a plain model", GAS_FIT)


def _backup() -> Iterator[Check]:
    inputs = {"wind_speed": SERIES.wind_speed, "electricity_price": SERIES.price}
    study = h2opt.Study("backup", inputs=inputs).set(
        **GIVEN,
        wind_turbines=12,
        stacks=400,
        cavern_m3=6000,
        initial_cavern_bar=62,
        demand_kg_per_day=4000,
        grid_fee_per_mwh=15,
        start_wear_hours=0,
        # The plain model keeps no peaks to rate the compressors by.
        compressor_capex_per_mw=0,
    )
    p = study.parameters
    total, rows = backup.simulate(p, pd.DataFrame(inputs), int(3600 * HOURS))
    bill = total["electricity_cost"] + 15 * total["grid_import_mwh"]
    rated_mw = 400 * backup.stack_w(SimpleNamespace(**p), 1.85, 60) / 1e6
    turbine_mw = 0.45 * 0.85 * 0.95 * 1.2 / 2 * np.pi * 54.9**2 * 11.5**3 / 1e6
    quoted = rated_mw / p["rectifier_efficiency"] * p["electrolyser_capex_per_mw"]
    lines = {
        "electrolyser": quoted + p["electrolyser_capex_per_unit"],
        "wind": 12 * turbine_mw * p["wind_capex_per_mw"],
        "cavern": p["cavern_capex_fixed"] + 6000 * p["cavern_capex_per_m3"],
        "first_fill": 6000 * backup.gas(62e5, 45).density * p["first_fill_price_per_kg"],
        "pipeline": sum(
            50 * (p["pipeline_capex_per_km"] + p["pipeline_capex_per_km_m"] * p[f"{side}_bore_m"])
            for side in ("inbound", "outbound")
        ),
    }
    stacks = _worn(p, quoted, total["stack_energy_mwh"], rated_mw, total["operating_hours"])
    names = "hydrogen_produced_kg", "hydrogen_delivered_kg", "stack_energy_mwh", "operating_hours"
    expected = {name: total[name] for name in names} | _appraised(p, lines, stacks, total, bill)
    run = study.simulate()
    yield from _beside(run, expected, rows.produced_kg, GAS_FIT)
    # The plain compressors take one round covolume, so they have the tolerance of their test.
    for name, unit, theirs, ours in (
        ("compression_energy_mwh", "MWh", total["compression_energy_mwh"], run.kpis),
        ("electricity_cost", "money", bill, run.series.sum()),
    ):
        yield Check(f"`{name}`", unit, theirs, ours[name], "a plain model", 0.01)


def _station() -> Iterator[Check]:
    inputs = {"electricity_price": SERIES.price, "wind_speed": SERIES.wind_speed}
    study = h2opt.Study("station", inputs=inputs, timezone="Europe/Paris").set(
        **GIVEN,
        wind_mw=1,
        grid_fee_per_mwh=12,
        tank_capacity_kg=280,
        weekend_demand_share=1,
        **dict.fromkeys(("demand_start_hour", "weekend_start_hour"), 17),
        **dict.fromkeys(("demand_end_hour", "weekend_end_hour"), 22),
    )
    p = study.parameters
    hub = weather.hub_m_per_s(p)
    wind_mw = np.minimum(hub / p["rated_wind_m_per_s"], 1) ** 3 * (hub >= p["cut_in_m_per_s"])
    demand_kg = weather.demand_kg(p, "Europe/Paris")
    rows = station.simulate(p, SERIES.price.to_numpy(), wind_mw, demand_kg, HOURS)
    total = rows.sum()
    lines = {
        **{name: p[f"{name}_capex_per_mw"] for name in ("electrolyser", "stack", "compressor")},
        "tank": p["tank_capacity_kg"] * p["tank_capex_per_kg"],
        "dispenser": p["dispenser_capex"],
    }
    stacks = money.Stacks(lines["stack"], p["stack_life_years"], 0)
    expected = {**total, **_appraised(p, lines, stacks, total, total["electricity_cost"])}
    yield from _beside(study.simulate(), expected, rows["hydrogen_produced_kg"], EQUAL)


def _hybrid() -> Iterator[Check]:
    inputs = {**SERIES[["wind_speed", "irradiance"]], "electricity_price": SERIES.price}
    study = h2opt.Study("hybrid", inputs=inputs, horizon="period").set(
        **GIVEN,
        wind_mw=12,
        pv_mw=6,
        electrolyser_mw=8,
        grid_import_mw=3,
        grid_export_mw=4,
        grid_fee_per_mwh=20,
        hydrogen_price_per_kg=4.5,
        delivery_bar=200,
        electrolyser_units=1,
        availability=1,
        **dict.fromkeys(("warm_start_minutes", "cold_start_minutes", "start_wear_hours"), 0),
    )
    p = study.parameters
    speed, kw = np.transpose(p["wind_power_curve"])
    share = np.interp(weather.hub_m_per_s(p), speed, kw / max(kw), left=0, right=0)
    own_mw = 12 * share * (1 - p["wind_losses"]) + weather.pv_mw(p)
    rows = hybrid.simulate(p, SERIES.price, own_mw, HOURS)
    total, scale = rows.sum(), (8 / 10) ** (p["electrolyser_scale_exponent"] - 1)
    lines = {
        **{name: p[f"{name}_mw"] * p[f"{name}_capex_per_mw"] for name in ("wind", "pv")},
        "electrolyser": 8 * scale * p["electrolyser_capex_per_mw"],
        "compressor": rows["compression_energy_mwh"].max() / HOURS * p["compressor_capex_per_mw"],
        "grid": 4 * p["grid_capex_per_mw"],
    }
    mwh, running_hours = total["electrolyser_energy_mwh"], total["operating_hours"]
    stacks = _worn(p, lines["electrolyser"], mwh, 8, running_hours)
    expected = {**total, **_appraised(p, lines, stacks, total, total["electricity_cost"])}
    yield from _beside(study.simulate(), expected, rows["hydrogen_produced_kg"], EQUAL)


def _hybrid_parts() -> Iterator[Check]:
    """The parts that the plain hybrid plant lacks, each in a case that has a closed form."""
    source, density, to_bar = "worked out in closed form", *_gas_at_20_c()
    level = pd.Series(50.0, INDEX)

    # A full store, which nothing refills, is drawn down through a booster in 1,100 steps.
    study = h2opt.Study("hybrid", inputs={"electricity_price": level}, step_minutes=30).set(
        electrolyser_mw=0,
        tank_capacity_kg=1000,
        store_start="given",
        initial_tank_share=1,
        demand_kg_per_day=36,
        delivery_bar=350,
        grid_import_mw=1,
    )
    p, k = study.parameters, study.simulate().kpis
    m3, full, empty = 1000 / density(200), float(density(200)), float(density(30))
    ours = k["hydrogen_delivered_kg"]
    yield Check("Usable in a store of 1 t", "kg", m3 * (full - empty), ours, source, GAS_FIT)
    work, _ = quad(lambda x: hybrid.compression_mwh_per_kg(p, to_bar(x), 350, 3), empty, full)
    ours = k["booster_energy_mwh"]
    yield Check("Boosting that to 350 bar", "MWh", m3 * work, ours, source, 2 * GAS_FIT)

    # The sun gives 3 MW for 6 hours a day. What 1 MW cannot take at once goes through a battery.
    sun = pd.Series(1.0 * (INDEX.hour // 6 == 1), INDEX)
    study = h2opt.Study("hybrid", inputs={"pv_yield": sun}, preset="linear")
    k = study.simulate(pv_mw=3, electrolyser_mw=1, battery_mwh=20, battery_round_trip=0.8).kpis
    ours = k["electrolyser_energy_mwh"] / 28
    yield Check("A day's electrolysis with a battery", "MWh", 6 + 12 * 0.8, ours, source, EQUAL)

    # At one price and one inflow, a full dam does best to stay full.
    inputs = {"inflow": 4 * level, "electricity_price": level}
    dam = {"initial_soc": 1, "turbine_model": "constant", "existing_export_mw": 50}
    study = h2opt.Study("hybrid", inputs=inputs).set(electrolyser_mw=0, **dam)
    p = study.parameters
    head_m = p["lowest_level_m"] + p["reservoir_depth_m"] - p["tailwater_level_m"]
    head_m -= p["tailwater_rise"] * 200**0.5
    mw, k = 9.81e-3 * 200 * head_m * p["turbine_efficiency"], study.simulate().kpis
    ours = k["existing_energy_mwh"] / PERIOD_HOURS
    yield Check("A full dam at 200 m3/s", "MW", mw, ours, source, 1e-3)


_PLAIN = "A plain model, with CoolProp's gas"
EVIDENCE = [
    Evidence("river", Kind.SECOND, "Water, power, hydrogen and LCOH", _PLAIN, _river),
    Evidence("small-hydro", Kind.SECOND, "Power, hydrogen and LCOH", _PLAIN, _small_hydro),
    Evidence("backup", Kind.SECOND, "Wind to cavern, and LCOH", _PLAIN, _backup),
    Evidence("station", Kind.SECOND, "The rule, its bill and LCOH", "A plain model", _station),
    Evidence("hybrid", Kind.SECOND, "Trade, part load and LCOH", "A plain model", _hybrid),
    Evidence("hybrid", Kind.SECOND, "Store, battery and dam", "Closed forms", _hybrid_parts),
]
