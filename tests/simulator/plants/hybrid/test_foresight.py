"""The linear program: plans worked out by hand, and a bound that the rule never beats."""

import numpy as np
import pytest
from pytest import approx

import h2opt
from h2opt.simulator import linear
from tests.simulator.finance.cases import random_case
from tests.simulator.plants.hybrid.cases import CHECK_COSTS, plant, weather

bound = h2opt.planning.bound
FREE = {f"{name}_capex_per_mw": 0 for name in ("wind", "pv", "electrolyser")} | {
    "tank_capex_per_kg": 0,
    "battery_capex_per_mwh": 0,
}
PRICE = {"electricity_price": [30, 90] * 12}
# 10 kg an hour take half of what the 1 MW electrolyser can make.
GRID_FED = {"demand_kg_per_day": 240, "grid_import_mw": 1, "tank_capacity_kg": 10, **FREE}
SIZES = {
    "wind_mw": (0, 8),
    "pv_mw": (0, 8),
    "electrolyser_mw": (0, 4),
    "battery_mwh": (0, 6),
    "tank_capacity_kg": (0, 2000),
}


def planned(inputs, **parameters):
    return plant(inputs, dispatch="cheapest", **parameters).simulate()


def project(seed=0, days=4, **parameters):
    inputs = {k: v for k, v in weather(seed, days=days).items() if k != "existing_power"}
    usual = {"demand_kg_per_day": 400, "grid_import_mw": 1, "grid_export_mw": 0.5, **CHECK_COSTS}
    return plant(inputs, **{**usual, **parameters}).set(variables=SIZES)


def test_a_plan_makes_all_its_hydrogen_in_the_cheap_hours():
    run = planned(PRICE, **GRID_FED)
    assert run.series["grid_import_mw"].tolist() == approx([1, 0] * 12)
    assert run.kpis["lcoh_per_kg"] == approx(30 / 20)
    assert any("of a plan, not of the rule" in note for note in run.notes)


def test_the_bound_is_that_plan_whatever_the_rule_does():
    found = bound(plant(PRICE, **GRID_FED, control_must_run_share=1))
    assert found["lcoh_bound_per_kg"] == approx(1.5)
    assert found["income_bound"] == approx(240 * 5 - 12 * 30)
    assert found["lcoh_per_kg"] > 1.6


def test_the_bound_of_one_design_keeps_only_the_limits_that_it_meets_and_says_which():
    study = plant(PRICE, **{**GRID_FED, "grid_import_mw": 0.25})
    found = bound(study.set(search={"constraints": ["demand_met >= 0.99", "capex <= 5"]}))
    assert found["lcoh_bound_per_kg"] == approx(60 / 20)
    notes = " ".join(found.attrs["notes"])
    assert "keeps demand_met >= 0.5" in notes
    assert "does not apply capex <= 5" in notes


def test_with_no_demand_the_bound_sells_when_hydrogen_is_worth_more_than_power():
    inputs = {**PRICE, "hydrogen_price": [1, 1, 2, 5] * 6}
    study = plant(inputs, grid_import_mw=1, **FREE)
    assert bound(study)["income_bound"] == approx(6 * (40 - 30) + 6 * (100 - 90))


def test_a_stations_lost_sales_and_a_contract_are_costs_in_the_bound():
    inputs = {**PRICE, "existing_power": [1] * 24, "wind_yield": [0.25] * 24}
    bought = {"wind_mw": 1, "wind_supply": "bought", "wind_price_per_mwh": 40}
    study = plant(inputs, **{**GRID_FED, "grid_import_mw": 0}, existing_export_mw=1, **bought)
    # The wind cannot be sold, so half is made from it. The rest takes 6 MWh worth 30 each.
    assert bound(study)["lcoh_bound_per_kg"] == approx((6 * 40 + 6 * 30) / 240)


def test_a_plant_that_pays_for_itself_on_power_has_no_least_lcoh():
    study = plant({**PRICE, "wind_yield": [1] * 24}, wind_mw=2, grid_export_mw=2, **FREE)
    found = bound(study)
    assert found["lcoh_bound_per_kg"] == -np.inf
    assert found["income_bound"] == approx(24 * 100 + 12 * (30 + 90))
    with pytest.raises(h2opt.H2optError, match=r"no least value.*Use npv"):
        study.set(variables={"electrolyser_mw": (0, 2)}).optimise("lp")


def random_plant(seed):
    random = np.random.default_rng(seed)

    def pick(*choices):
        return choices[random.integers(len(choices))]

    def maybe(high):
        return pick(0, 1, 1) * random.uniform(0, high)

    minutes = pick(15, 60, 60)
    inputs = weather(seed, minutes, days=3)
    p = {
        "technology": pick("pem", "alkaline"),
        "wind_mw": random.uniform(0.5, 5),
        "pv_mw": maybe(5),
        "electrolyser_mw": random.uniform(0.5, 3),
        "battery_mwh": maybe(4),
        "tank_capacity_kg": maybe(500),
        "tank_fill_hours": pick(1, 30),
        "grid_import_mw": maybe(3),
        "grid_export_mw": maybe(3),
        "grid_fee_per_mwh": maybe(30),
        "grid_charge_per_mw_year": maybe(5e4),
        "demand_kg_per_day": maybe(800),
        "demand_end_hour": pick(24, 10),
        "delivery_bar": pick(30, 100, 350),
        "wind_supply": pick("built", "bought"),
        "pv_supply": pick("built", "bought"),
        "heat_recovery_share": maybe(1),
        "heat_price_per_mwh": 40,
        "electricity_price_escalation": maybe(0.02),
        "control_bid_when_full": random.uniform(-2, 2),
        "control_must_run_share": maybe(1),
        "hydrogen_price_per_kg": pick(0.01, 5, 8),
    }
    if pick(True, False):
        del inputs["existing_power"]
    else:
        p["existing_export_mw"] = 0.8
    if pick(True, False, False):
        inputs["hydrogen_price"] = random.uniform(2, 9, len(inputs["pv_yield"]))
    if pick(True, False, False, False):
        inputs["wind_power"], p["wind_supply"] = 2 * inputs.pop("wind_yield"), "bought"
    if pick(True, False, False, False):
        inputs["hydrogen_demand"] = random.uniform(0, 30, len(inputs["pv_yield"]))
    study = plant(inputs, minutes, preset=pick("linear", "physical", "physical")).set(**p)
    # More than most designs reach, so the bound has to keep what this one does.
    strict = ["renewable_share_hourly >= 1", "renewable_share_monthly >= 1", "co2_kg_per_kg <= 0"]
    return study.set(search={"constraints": pick([], strict)})


@pytest.mark.parametrize("seed", range(24))
def test_the_rule_never_beats_the_bound(seed):
    found = bound(random_plant(seed))
    assert found["headroom"] >= -1e-6 * abs(found["income"])
    assert found["lcoh_bound_per_kg"] <= found["lcoh_per_kg"] + 1e-6


@pytest.mark.parametrize("seed", range(8))
def test_the_plan_of_a_linear_plant_reaches_the_bound(seed):
    # The plan is priced by the plant's accounts, and the bound by the program's own cost.
    linear_plant = {"preset": "linear", "delivery_bar": 0, "battery_round_trip": 1}
    study = random_plant(seed).set(**linear_plant, search={"constraints": ["demand_met >= 0"]})
    study = study.set(dispatch="cheapest", plan_objective="income", plan_demand_met=0)
    assert bound(study)["headroom"] == approx(0, abs=1e-3)


def test_transport_is_a_cost_of_each_kg_in_a_bound_and_a_plan():
    found = bound(plant(PRICE, **GRID_FED, transport_cost_per_kg=2))
    assert found["lcoh_bound_per_kg"] == approx(30 / 20 + 2)
    assert found["income_bound"] == approx(240 * (5 - 2) - 12 * 30)
    # A MWh is worth 20 x (5 - 2), which pays at 30 and not at 90.
    run = planned(PRICE, grid_import_mw=1, transport_cost_per_kg=2, plan_objective="npv")
    assert run.series["grid_import_mw"].tolist() == approx([1, 0] * 12)


@pytest.mark.parametrize("seed", range(3))
def test_the_program_prices_every_finance_term_as_the_accounts_do(seed):
    sizes = {"wind_mw": 2, "tank_capacity_kg": 100, "dispatch": "cheapest"}
    study = project(seed).set(**random_case(seed)[1], **sizes, plan_demand_met=0.5)
    study = study.set(search={"constraints": ["demand_met >= 0.5"]})
    for kpi, limit in ("income", "income_bound"), ("lcoh_per_kg", "lcoh_bound_per_kg"):
        found = bound(study.set(plan_objective=kpi))
        assert found[limit] == approx(found[kpi])


def test_no_sizes_of_the_real_plant_beat_the_bound_on_all():
    study = project(tank_capex_fixed=200_000).set(preset="physical", delivery_bar=80)
    study = study.set(
        grid_import_mw={"min": 0, "max": 2}, search={"constraints": ["demand_met >= 0.9"]}
    )
    result = study.optimise(max_evaluations=800)
    own, free = result.bound(), result.bound(free_sizes=True)
    assert free["lcoh_bound_per_kg"] <= own["lcoh_bound_per_kg"] < result.best["lcoh_per_kg"]
    assert free["income_bound"] >= own["income_bound"] > result.best["income"]
    assert "standby is free" in " ".join(own.attrs["notes"])


def test_lp_weighs_a_larger_electrolyser_against_dear_hours():
    # A second half MW moves 6 MWh a day from 90 to 30, which saves 5.256 million a MW in 20 years.
    study = plant(PRICE, **GRID_FED, discount_rate=0, electrolyser_opex_share=0)
    study = study.set(variables={"electrolyser_mw": (0, 3)})
    for capex, size_mw in (5.2e6, 1), (5.3e6, 0.5):
        result = study.set(electrolyser_capex_per_mw=capex).optimise("lp")
        assert result.design["electrolyser_mw"] == approx(size_mw, rel=1e-4)
    assert any("Run by the rule" in note for note in result.notes)


def test_lp_sizes_a_connection_for_its_larger_direction():
    study = plant(PRICE, **GRID_FED, grid_charge_per_mw_year=100_000, grid_export_mw=2)
    best = study.set(variables={"grid_import_mw": (0, 3)}).optimise("lp").best
    assert best["lcoh_per_kg"] == approx(1.5 + 200_000 / 365 / 240, rel=1e-5)


@pytest.mark.parametrize(
    "constraint",
    [
        "renewable_share_hourly >= 0.97",
        "renewable_share_hourly >= 1",
        "renewable_share_monthly > 0.95",
        "renewable_share_annual >= 0.95",
        "co2_kg_per_kg <= 1",
    ],
)
def test_lp_keeps_a_constraint_and_pays_no_more_than_it_must(constraint):
    study = project(wind_capex_per_mw=5e6, pv_capex_per_mw=3e6, battery_capex_per_mwh=50_000)
    result = study.optimise("lp", constraints=["demand_met >= 0.99", constraint])
    name, _, limit = constraint.split()
    assert result.feasible
    assert result.best[name] == approx(float(limit), abs=1e-4)
    least = result.bound(free_sizes=True)["lcoh_bound_per_kg"]
    assert result.best["lcoh_per_kg"] == approx(least, rel=2e-3)


@pytest.mark.parametrize("objective", ["lcoh", "npv"])
def test_no_search_of_the_rule_beats_lp(objective):
    money = {"tax_rate": 0.2, "tax_losses": "refunded", "subsidy_per_kg": 2, "matching": "hourly"}
    study = project(1, **money).set(search={"constraints": ["demand_met >= 0.95"]})
    by_plan = study.optimise("lp", objective=objective)
    by_rule = study.optimise(objective=objective, max_evaluations=800)
    assert by_plan.feasible
    assert by_plan.best["objective"] <= by_rule.best["objective"]
    # The relaxation may burn power in its battery at a negative price, and the plan may not.
    assert "within 0.0" in by_plan.notes[0]


def test_lp_raises_sizes_whose_share_needs_a_battery_to_go_both_ways():
    study = random_plant(36).set(preset="linear", delivery_bar=0)
    study = study.set(variables={**SIZES, "grid_import_mw": (0, 3)})
    limits = ["demand_met >= 0.9", "renewable_share_hourly >= 0.99", "co2_kg_per_kg <= 0.5"]
    result = study.optimise("lp", constraints=limits)
    assert result.feasible
    assert len(result.evaluations) > 1


def test_a_plan_balances_and_never_burns_power_in_its_battery():
    sizes = {"wind_mw": 2, "pv_mw": 1, "battery_mwh": 2, "tank_capacity_kg": 200}
    grid = {"grid_import_mw": 4, "grid_export_mw": 1, "demand_kg_per_day": 300}
    run = planned(weather(3, 30, days=4), minutes=30, **sizes, **grid)
    s = run.series
    given = s.filter(regex="used_mw|import_mw|discharge_mw").sum(axis=1)
    taken = s["consumption_mw"] + s["battery_charge_mw"] + s["grid_export_mw"]
    assert given.tolist() == approx(taken.tolist(), abs=1e-6)
    gained_kg = s["tank_kg"] - np.roll(s["tank_kg"], 1)
    assert gained_kg.tolist() == approx((s["produced_kg"] - s["delivered_kg"]).tolist(), abs=1e-6)
    assert (s["battery_charge_mw"] * s["battery_discharge_mw"]).max() < 1e-6
    assert (s["grid_import_mw"] * s["grid_export_mw"]).max() == 0
    assert s["electricity_cost"].sum() == approx(run.kpis["net_electricity_cost"])


def test_a_plan_follows_the_prices_of_a_sweep():
    study = plant(PRICE, dispatch="cheapest", plan_objective="npv", grid_import_mw=1)
    found = study.evaluate({"hydrogen_price_per_kg": [1, 2, 5]})
    assert found["hydrogen_delivered_kg"].tolist() == approx([0, 240, 480])


@pytest.mark.parametrize(
    ("changes", "search", "message"),
    [
        ({}, {"constraints": ["capex <= 1e6"]}, "cannot apply the constraint 'capex <= 1e6'"),
        ({}, {"constraints": ["demand_met <= 0.5"]}, "cannot apply.*It can hold demand_met >="),
        ({}, {"objective": "irr"}, "cannot optimise irr"),
        ({"preset": "physical"}, {}, r'Set preset = "linear"\. .*min_load'),
        ({"delivery_bar": 350}, {}, "Set delivery_bar = 0"),
        ({"battery_hours": {"min": 1, "max": 4}}, {}, "Fix battery_hours"),
        ({"solver_time_limit_s": 0.001}, {}, "Raise solver_time_limit_s"),
        ({"demand_kg_per_day": 5000}, {}, "largest sizes cannot keep demand_met >= 1"),
    ],
)
def test_what_lp_cannot_do_is_refused_by_name(changes, search, message):
    with pytest.raises(h2opt.H2optError, match=message):
        project().set(**changes).optimise("lp", **search)


@pytest.mark.parametrize("name", ["hybrid", "hybrid-off-grid", "river-market"])
def test_a_bundled_study_takes_lp_once_it_is_made_linear(name):
    study = h2opt.load(name).set(end="2019-01-08" if "river" in name else "2025-01-08")
    with pytest.raises(h2opt.H2optError, match='preset = "linear"'):
        study.optimise("lp")
    assert study.set(preset="linear", delivery_bar=0).optimise("lp").feasible


def test_a_long_solve_says_how_far_it_has_come(monkeypatch):
    monkeypatch.setattr(linear, "_NEWS_EVERY_S", 0)
    news = []
    with linear.watched(news.append):
        bound(plant(PRICE, **GRID_FED), time_limit_s=50)
    assert news[0].endswith("s of at most 50")


@pytest.mark.parametrize("sold", ["produced", "lesser"])
def test_a_design_that_passes_the_bound_by_selling_its_stores_gain_is_told_so(sold):
    study = h2opt.load("hybrid-off-grid").set(preset="linear", start="2025-10-01", end="2025-11-01")
    sizes = {"wind_mw": 60, "pv_mw": 60, "electrolyser_mw": 20, "tank_capacity_kg": 75_000}
    run = study.simulate(battery_mwh=0, hydrogen_sold=sold, **sizes)
    figures, surplus_kg = bound(run), run.kpis["hydrogen_produced_kg"] - 31 * 4800
    earned = surplus_kg * study.parameters["hydrogen_price_per_kg"] * (sold == "produced")
    assert surplus_kg > 1
    assert figures["headroom"] == approx(-earned, abs=0.01)
    said = f"passes the bound. It makes {surplus_kg:.0f} kg more"
    assert any(said in note for note in figures.attrs["notes"]) == (sold == "produced")
