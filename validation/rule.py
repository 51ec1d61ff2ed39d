"""The operating rule beside its plain model, with every setting away from its default.

`hybrid` and `custom` share the rule. Three of its settings need what only `custom` can list.
"""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

import h2opt
from validation.check import Check, Evidence, Kind
from validation.plain import rule
from validation.plain.weather import HOURS, INDEX, SERIES
from validation.second_models import EQUAL, IS_MORNING

WIND = np.clip((SERIES.wind_speed - 2) / 7, 0, 1) ** 2
SUN = SERIES.irradiance / 1000
SETTINGS = {
    "bid_when_empty": 0.9,
    "bid_when_full": -1.2,
    "memory_share": 0.3,
    "import_margin": -0.2,
    "must_run_share": 0.4,
    "price_cap_per_mwh": 105,
    "thrift": 0.7,
    "battery_share": 0.5,
    "cheap": 0.6,
    "dear": 0.7,
}
LISTS_SETTINGS = {"unmatched_share": 0.3, "reserve_share": 0.6, "catch_up": 1.5}
_NEUTRAL = {"unmatched_share": 1, "reserve_share": 1, "catch_up": 1}
_OFF_GRID = rule.Plant(electrolyser_mw=8, kwh_per_kg=55, tank_kg=1500, firm_kg_per_day=1900)
_ON_GRID = _OFF_GRID._replace(import_mw=6, export_mw=3, fee_per_mwh=14)


def _study(plant: str, settings: Mapping[str, float], **keywords: Any) -> h2opt.Study:
    study = h2opt.Study(plant, preset="linear", horizon="period", step_minutes=30, **keywords)
    return study.set(store_start="given", **{f"control_{k}": x for k, x in settings.items()})


def _beside(case: str, run: h2opt.Simulation, rows: Any, **kpis: str) -> Iterator[Check]:
    """Each of `kpis` is the sum of a column. The mornings' hydrogen shows a slip in time."""
    for name, column in {"hydrogen_produced_kg": "produced_kg", **kpis}.items():
        unit, theirs = "kg" if column.endswith("kg") else "MWh", rows[column].sum()
        yield Check(f"{case}: `{name}`", unit, theirs, run.kpis[name], "a plain model", EQUAL)
    for name, column in (("Hydrogen made", "produced_kg"), ("Mean store", "tank_kg")):
        theirs, ours = (each[column][IS_MORNING].mean() for each in (rows, run.series))
        name = f"{case}: {name.lower()} in a step from 06:00 to 09:00"
        yield Check(name, "kg", theirs, ours, "a plain model", EQUAL)


def _plain(plant: rule.Plant, settings: Mapping[str, float], own: Any, matched: Any) -> Any:
    price = SERIES.price if plant.import_mw else np.zeros(len(INDEX))
    return rule.simulate(plant, settings, list(price), own, matched, HOURS)


def _hybrid() -> Iterator[Check]:
    plant = _ON_GRID._replace(battery_mwh=6, battery_hours=3, round_trip=0.85)
    inputs = {"wind_yield": WIND, "pv_yield": SUN, "electricity_price": SERIES.price}
    run = _study("hybrid", SETTINGS, inputs=inputs).simulate(
        wind_mw=7,
        pv_mw=5,
        electrolyser_mw=plant.electrolyser_mw,
        electrolyser_kwh_per_kg=plant.kwh_per_kg,
        tank_capacity_kg=plant.tank_kg,
        initial_tank_share=0,
        demand_kg_per_day=plant.firm_kg_per_day,
        grid_import_mw=plant.import_mw,
        grid_export_mw=plant.export_mw,
        grid_fee_per_mwh=plant.fee_per_mwh,
        battery_mwh=plant.battery_mwh,
        battery_hours=plant.battery_hours,
        battery_round_trip=plant.round_trip,
    )
    yield from _beside(
        "With a battery",
        run,
        _plain(plant, SETTINGS | _NEUTRAL, 7 * WIND + 5 * SUN, 0 * WIND),
        hydrogen_delivered_kg="firm_kg",
        grid_import_mwh="import_mwh",
        grid_export_mwh="export_mwh",
        battery_discharge_mwh="discharge_mwh",
    )


def _listed(plant: rule.Plant, **others: Any) -> h2opt.Simulation:
    unit = {"mw": plant.electrolyser_mw, "kwh_per_kg": plant.kwh_per_kg}
    window = "step" if plant.window_steps == 1 else "day"
    components = {
        "electrolyser": {"kind": "electrolyser", **unit},
        "tank": {"kind": "tank", "capacity_kg": plant.tank_kg, "initial_share": 0},
        "works": {"kind": "offtake", "kg_per_day": plant.firm_kg_per_day, "window": window},
        **others,
    }
    return _study("custom", SETTINGS | LISTS_SETTINGS, components=components).simulate()


def _custom() -> Iterator[Check]:
    settings = SETTINGS | LISTS_SETTINGS
    for case, steps in (("A contract", 1), ("A contract and a day's window", 48)):
        plant = _ON_GRID._replace(window_steps=steps)
        ratings = {"import_mw": plant.import_mw, "export_mw": plant.export_mw}
        run = _listed(
            plant,
            solar={"kind": "pv", "yield": SUN, "mw": 9},
            coast={"kind": "wind", "yield": WIND, "mw": 8, "supply": "bought", "via_grid": True},
            grid={"kind": "grid", "price": SERIES.price, "fee_per_mwh": plant.fee_per_mwh}
            | ratings,
        )
        yield from _beside(
            case,
            run,
            _plain(plant, settings, 9 * SUN, 8 * WIND),
            works_delivered_kg="firm_kg",
            grid_import_mwh="import_mwh",
            grid_export_mwh="export_mwh",
        )

    plant = _OFF_GRID._replace(firm_kg_per_day=1200, flexible_kg_per_day=900)
    run = _listed(
        plant,
        coast={"kind": "wind", "yield": WIND, "mw": 16},
        buses={"kind": "offtake", "contract": "flexible", "kg_per_day": plant.flexible_kg_per_day},
    )
    yield from _beside(
        "Two buyers and no grid",
        run,
        _plain(plant, settings, 16 * WIND, 0 * WIND),
        works_delivered_kg="firm_kg",
        buses_delivered_kg="flexible_kg",
    )


EVIDENCE = [
    Evidence("hybrid", Kind.SECOND, shows, "A plain model", checks)
    for shows, checks in (
        ("The rule with a grid, stores and a firm demand", _hybrid),
        ("That rule in `custom`: a contract, a window and a reserve", _custom),
    )
]
