"""Lists of components: small ones to work out by hand, random ones, and two on the check year."""

import numpy as np
import pandas as pd

import h2opt
from tests.simulator.plants.hybrid.cases import series, weather

WIND = {"kind": "wind", "capex_per_mw": 1_500_000, "opex_share": 0.025}
PV = {"kind": "pv", "capex_per_mw": 650_000, "opex_share": 0.02}
ELECTROLYSER = {"kind": "electrolyser", "capex_per_mw": 1_600_000, "opex_share": 0.04}
TANK = {"kind": "tank", "capex_per_kg": 500, "opex_share": 0.01}
CONTRACT = {"kind": "wind", "supply": "bought", "via_grid": True}
FLEXIBLE = {"kind": "offtake", "contract": "flexible"}
SERIES = ("yield", "price", "fee", "co2", "power", "demand", "shape")


def custom(components, minutes=60, preset="linear", first_year=2030, horizon=None, **parameters):
    """A study in which a list of numbers under a series' key is that series."""
    return h2opt.Study(
        "custom",
        preset=preset,
        step_minutes=minutes,
        first_year=first_year,
        horizon=horizon,
        components={
            name: {k: series(v, minutes) if k in SERIES else v for k, v in keys.items()}
            for name, keys in components.items()
        },
        parameters=parameters,
    )


def unit(mw=1, kwh_per_kg=50, **keys):
    """An electrolyser that makes 20 kg from a MWh."""
    return {"kind": "electrolyser", "mw": mw, "kwh_per_kg": kwh_per_kg, **keys}


def random_list(seed, minutes=60, *, linear=False, merchant=False):
    """Up to three of each kind. A merchant has only flexible buyers, and no store."""
    random, found = np.random.default_rng(seed), {}
    pick, between = random.choice, random.uniform

    def some(name, least=0):
        names = (f"{name}{at}" for at in range(random.integers(least, 4)))
        return ((each, weather(random.integers(1e6), minutes)) for each in names)

    for name, w in some("wind", 1):
        place = {"supply": "bought", "via_grid": True} if pick([0, 0, 1]) else {}
        found[name] = {"kind": "wind", "yield": w["wind_yield"], "mw": between(0, 4), **place}
    for name, w in some("pv"):
        found[name] = {"kind": "pv", "yield": w["pv_yield"], "mw": between(0, 4)}
    for name, _ in some("block"):
        found[name] = {"kind": "baseload", "mw": between(0, 1), "renewable": bool(pick(2))}
    for name, w in some("station"):
        found[name] = {
            "kind": "existing",
            "power": w["existing_power"],
            "export_mw": between(0.1, 1),
        }
    w = weather(seed, minutes)
    found["grid"] = {
        "kind": "grid",
        "price": w["electricity_price"],
        "fee": 60 + 30 * w["wind_yield"] if merchant else 30 * w["wind_yield"],
        "import_mw": between(0.1, 4),
        "export_mw": between(0, 4),
    }
    for name, _ in some("unit", 1):
        found[name] = unit(between(0.2, 3), between(48, 62), technology=pick(["pem", "alkaline"]))
    for name, _ in () if merchant else some("battery"):
        found[name] = {"kind": "battery", "mwh": between(0, 4), "hours": between(1, 6)}
        found[name]["self_discharge_per_day"] = pick([0, 0.02])
    for name, _ in () if merchant else some("tank"):
        found[name] = {"kind": "tank", "capacity_kg": between(0, 500), "fill_hours": between(1, 30)}
        found[name] |= {"max_bar": between(100, 400), "self_discharge_per_day": pick([0, 0.01])}
    for name, w in some("buyer", 1):
        found[name] = {"kind": "offtake", "kg_per_day": between(50, 900)}
        if pick(2):
            found[name]["price"] = 2 + 8 * w["existing_power"]
        else:
            found[name]["price_per_kg"] = between(2, 10)
        if merchant or pick(2):
            found[name] |= FLEXIBLE if pick(4) else {**FLEXIBLE, "kg_per_day": None}
        else:
            found[name]["penalty_per_kg"] = pick([0, 2])
        found[name]["transport_cost_per_kg"] = pick([0, 0.5])
        if not merchant:
            found[name]["window"] = pick(["step", "step", "day", "week"])
        if not linear:
            found[name]["delivery_bar"] = pick([20, 30, 350])
    return {name: found[name] for name in random.permutation(list(found)).tolist()}


def _check_year(provider_data):
    year = pd.read_csv(provider_data / "hybrid_year.csv", index_col=0, parse_dates=True)
    year.index = pd.to_datetime(year.index, utc=True)
    is_day = (year.index.hour >= 8) & (year.index.hour < 20)
    grid = {"kind": "grid", "price": year["electricity_price"]}
    grid["fee"] = pd.Series(np.where(is_day, 40.0, 10.0), year.index)
    inland = pd.Series(0.8 * np.roll(year["wind_yield"], 36), year.index)
    return year["wind_yield"], inland, year["pv_yield"], grid


def merchant(provider_data):
    """Two electrolysers sell to two flexible buyers, with no store."""
    coast, inland, sun, grid = _check_year(provider_data)
    components = {
        "coast": {**WIND, "yield": coast, "mw": 15},
        "solar": {**PV, "yield": sun, "mw": 20},
        "inland": {**CONTRACT, "yield": inland, "mw": 10, "price_per_mwh": 70},
        "grid": {**grid, "import_mw": 10, "export_mw": 10},
        "first": {**ELECTROLYSER, "mw": 8, "kwh_per_kg": 52},
        "second": {**ELECTROLYSER, "mw": 6, "kwh_per_kg": 60},
        "buses": {**FLEXIBLE, "kg_per_day": 3600, "price_per_kg": 8},
        "pipe": {**FLEXIBLE, "price_per_kg": 4.5},
    }
    return h2opt.Study("custom", preset="linear", first_year=2028, components=components)


def portfolio(provider_data):
    """Two wind contracts via the grid, own PV and a tank, for a firm, renewable demand."""
    coast, inland, sun, grid = _check_year(provider_data)
    components = {
        "coast": {**CONTRACT, "yield": coast, "mw": (0, 50), "price_per_mwh": 85},
        "inland": {**CONTRACT, "yield": inland, "mw": (0, 50), "price_per_mwh": 90},
        "solar": {**PV, "yield": sun, "mw": (0, 60)},
        "grid": {**grid, "import_mw": 25, "export_mw": 5},
        "electrolyser": {**ELECTROLYSER, "mw": (0, 30), "kwh_per_kg": 55},
        "tank": {**TANK, "capacity_kg": (0, 30_000)},
        "buyer": {"kind": "offtake", "kg_per_day": 4800},
    }
    limits = ["demand_met >= 0.99", "renewable_share_hourly >= 0.9"]
    return h2opt.Study(
        "custom",
        preset="linear",
        components=components,
        parameters={"exempt_hours": "none"},
        search={"objective": "lcoh", "constraints": limits},
    )
