"""What holds for every list of components, tried on seeded random ones."""

import numpy as np
import pandas as pd
import pytest
from numba.core import event
from pytest import approx

import h2opt
from h2opt.simulator.plants.custom.rule import step
from tests.simulator.plants.custom.cases import custom, random_list, unit
from tests.simulator.plants.hybrid.cases import weather

PLANT_WIDE = [
    *("hydrogen_produced_kg", "hydrogen_delivered_kg", "demand_met", "consumption_mwh"),
    *("grid_import_mwh", "grid_export_mwh", "renewable_share_hourly", "co2_kg"),
    *("net_electricity_cost", "revenue", "capex", "lcoh_per_kg", "npv"),
]


def physical(components, minutes=60, **parameters):
    return custom(components, minutes, preset="physical", horizon="period", **parameters)


def of_kind(components, *kinds):
    return {name: keys for name, keys in components.items() if keys["kind"] in kinds}


def plant_wide(study):
    return study.simulate().kpis[PLANT_WIDE].to_dict()


def assert_balanced(components, run, hours):
    s = run.series

    def added(column, *kinds):
        return sum(s[f"{name}_{column}"].to_numpy() for name in of_kind(components, *kinds))

    bought, sold, grid = s["grid_import_mw"], s["grid_export_mw"], components["grid"]
    own_mw = added("used_mw", "wind", "pv", "existing")
    supply = own_mw + bought + added("discharge_mw", "battery")
    use = s["consumption_mw"] + sold + added("charge_mw", "battery")
    assert (supply - use).abs().max() < 1e-7
    offered_mw = sum(
        keys["power"] if "power" in keys else keys["mw"] * keys["yield"]
        for keys in of_kind(components, "wind", "pv", "existing").values()
        if not keys.get("via_grid")
    )
    assert (own_mw + s["curtailed_mw"] - offered_mw).abs().max() < 1e-7
    had_mw = sum(keys["export_mw"] for keys in of_kind(components, "existing").values())
    assert bought.max() <= grid["import_mw"] + 1e-7
    assert sold.max() <= max(grid["export_mw"], had_mw) + 1e-7
    assert (bought * sold).max() == 0
    assert s.drop(columns=["price_per_mwh", "electricity_cost"]).min().min() > -1e-7

    # The first step is left out, as the levels before it are not in the series.
    stored_kg = np.zeros(len(s) - 1)
    for name, keys in of_kind(components, "tank").items():
        kg, kept = s[f"{name}_kg"].to_numpy(), (1 - keys["self_discharge_per_day"]) ** (hours / 24)
        assert kg.max() <= keys["capacity_kg"] + 1e-7
        stored_kg += kg[1:] - kept * kg[:-1]
    left_kg = (s["produced_kg"] - added("delivered_kg", "offtake")).to_numpy()
    assert left_kg[1:] == approx(stored_kg, abs=1e-6)
    for name, keys in of_kind(components, "battery").items():
        mwh, kept = (
            s[f"{name}_mwh"].to_numpy(),
            (1 - keys["self_discharge_per_day"]) ** (hours / 24),
        )
        gain = s[f"{name}_charge_mw"] * 0.88**0.5 - s[f"{name}_discharge_mw"] / 0.88**0.5
        assert mwh[1:] - kept * mwh[:-1] == approx(gain.to_numpy()[1:] * hours, abs=1e-7)
    for name, keys in of_kind(components, "offtake").items():
        if keys["kg_per_day"]:
            rule = {"step": "h", "day": "D", "week": "W"}[keys.get("window", "step")]
            kg = s[f"{name}_delivered_kg"].resample(rule)
            assert (kg.sum() - kg.count() * hours / 24 * keys["kg_per_day"]).max() < 1e-6


@pytest.mark.parametrize("seed", range(18))
def test_power_and_hydrogen_balance_in_every_step(seed):
    minutes, is_linear = (60, 30, 15)[seed % 3], seed % 2 == 1
    components = random_list(seed, minutes, linear=is_linear)
    # Stores that leak lose a share of all that they hold, if no gas must stay in.
    for keys in of_kind(components, "tank").values():
        keys["min_bar"] = 0 if keys["self_discharge_per_day"] or is_linear else 30
    preset = "linear" if is_linear else "physical"
    run = custom(components, minutes, preset, horizon="period").simulate()
    assert_balanced(components, run, minutes / 60)


@pytest.mark.parametrize("seed", range(20, 24))
def test_a_plan_balances_too_and_earns_no_less_than_the_rule(seed):
    components = random_list(seed, linear=True)
    study = custom(components, horizon="period")
    plan = study.simulate(dispatch="cheapest", plan_objective="income", plan_demand_met=0)
    assert_balanced(components, plan, 1)
    assert plan.kpis["income"] >= study.simulate().kpis["income"] - 1e-3


def halved(components, name, key):
    """The list with two halves in the place of one component."""
    half = {**components[name], key: components[name][key] and components[name][key] / 2}
    parts = {f"{name}a": half, f"{name}b": half}
    pieces = (parts if each == name else {each: keys} for each, keys in components.items())
    return {each: keys for piece in pieces for each, keys in piece.items()}


@pytest.mark.parametrize("seed", range(30, 36))
def test_a_farm_is_the_same_as_its_halves(seed):
    components = random_list(seed)
    halves = physical(halved(components, "wind0", "mw"))
    assert plant_wide(halves) == approx(plant_wide(physical(components)), rel=1e-9)


@pytest.mark.parametrize("seed", [*range(40, 48), 60, 66, 71, 83, 108, 223])
def test_a_buyer_is_the_same_as_its_halves(seed):
    components = random_list(seed)
    halves = physical(halved(components, "buyer0", "kg_per_day"))
    assert plant_wide(halves) == approx(plant_wide(physical(components)), rel=1e-9)


@pytest.mark.parametrize("seed", range(50, 54))
def test_components_of_size_zero_change_nothing(seed):
    components, shape = random_list(seed), weather(99)["wind_yield"]
    empty = {
        "no_wind": {"kind": "wind", "yield": shape, "mw": 0},
        "no_contract": {
            "kind": "pv",
            "yield": shape,
            "mw": 0,
            "supply": "bought",
            "via_grid": True,
        },
        "no_block": {"kind": "baseload", "mw": 0, "renewable": True},
        "no_unit": unit(0, 45),
        "no_battery": {"kind": "battery", "mwh": 0},
        "no_tank": {"kind": "tank", "capacity_kg": 0, "min_bar": 5},
        "no_buyer": {"kind": "offtake", "kg_per_day": 0, "price_per_kg": 20},
        "no_trader": {"kind": "offtake", "contract": "flexible", "kg_per_day": 0},
    }
    expected = approx(plant_wide(physical(components)), rel=1e-9)
    study = physical(empty | components)
    assert plant_wide(study) == expected
    # Beside a design that has them, they are run and not just left out.
    sizes = ["no_wind_mw", "no_contract_mw", "no_block_mw", "no_unit_mw", "no_battery_mwh"]
    sizes += ["no_tank_capacity_kg", "no_buyer_kg_per_day", "no_trader_kg_per_day"]
    both = study.evaluate(pd.DataFrame({name: [0.0, 1.0] for name in sizes}), n_jobs=1)
    assert both[PLANT_WIDE].iloc[0].to_dict() == expected


@pytest.mark.parametrize("seed", range(60, 64))
def test_a_design_does_not_depend_on_the_others_in_its_batch(seed):
    components, random, count = random_list(seed), np.random.default_rng(seed), 20
    most = {"control_must_run_share": 1, "control_reserve_share": 1, "control_thrift": 1}
    most |= {"control_unmatched_share": 1, "grid_export_mw": 3}
    for name, keys in components.items():
        sizes = keys.keys() & {"mw", "mwh", "capacity_kg", "kg_per_day", "penalty_per_kg"}
        most |= {f"{name}_{key}": 2 * (keys[key] or 1) for key in sorted(sizes)}
        most |= {f"{name}_price_per_kg": 10} if "price_per_kg" in keys else {}
    shares = random.random((count, len(most))) * (random.random((count, len(most))) > 0.3)
    designs = pd.DataFrame(shares * list(most.values()), columns=list(most))
    together = physical(components).evaluate(designs, n_jobs=1)
    assert together["npv"].notna().all()
    for row in range(0, count, 2):
        alone = physical(components).evaluate(designs.iloc[[row]], n_jobs=1)
        expected = alone[PLANT_WIDE].iloc[0].to_dict()
        assert together[PLANT_WIDE].iloc[row].to_dict() == approx(expected, rel=1e-12, nan_ok=True)


@pytest.mark.parametrize("seed", range(70, 78))
def test_with_no_store_and_flexible_buyers_the_rule_is_the_optimum_in_any_order(seed):
    components = random_list(seed, linear=True, merchant=True)
    best = h2opt.planning.bound(custom(components, horizon="period"))["income_bound"]
    names = list(components)
    for order in names, names[::-1], np.random.default_rng(seed).permutation(names).tolist():
        study = custom({name: components[name] for name in order}, horizon="period")
        assert study.simulate().kpis["income"] == approx(best, rel=1e-7)


def test_a_new_layout_compiles_nothing(monkeypatch):
    kernels, kernel = set(), step.kernel
    physical(random_list(80)).simulate()
    monkeypatch.setattr(step, "kernel", lambda *key: kernels.add(found := kernel(*key)) or found)
    with event.install_recorder("numba:compile") as compiles:
        for seed in 81, 82, 83:
            physical(random_list(seed)).simulate()
        custom({"alone": unit(), "grid": {"kind": "grid", "price": [1, 2]}}).simulate()
    assert len(kernels) == 1
    assert not compiles.buffer
