"""What holds for the money of every plant, on seeded random designs and terms."""

from functools import cache

import numpy as np
import numpy_financial as npf
import pandas as pd
import pytest
from pytest import approx

import h2opt
from h2opt.simulator.finance.appraisal import LCOH_PARTS
from h2opt.simulator.plants.registry import PLANTS, find_plant
from tests.simulator.finance.cases import random_case

SEEDS = range(3)
DESIGNS = 8
EVERY_PLANT = pytest.mark.parametrize("name", PLANTS)
EVERY_CASE = pytest.mark.parametrize(("name", "seed"), [(n, s) for n in PLANTS for s in SEEDS])
NO_SUPPORT = {"tax_rate": 0, "grant_share": 0, "subsidy_per_kg": 0}


@cache
def month(name):
    study = h2opt.load(name)
    start = study.inputs.index[0] + pd.Timedelta(days=125)
    return study.set(start=start, end=start + pd.Timedelta(days=30))


@cache
def case(name, seed):
    """The study with every finance term set, and random designs that it can evaluate."""
    random, terms = np.random.default_rng(seed), random_case(seed)[1]
    price = month(name).simulate().kpis["lcoh_per_kg"] * random.uniform(1, 2.5)
    study = month(name).set(**{**terms, "hydrogen_price_per_kg": price})
    sizes = {k: random.uniform(each.min, each.max, DESIGNS) for k, each in study.variables.items()}
    for size in sizes:
        if study.model.plant.parameters[size].integer:
            sizes[size] = sizes[size].round()
    designs = pd.DataFrame(sizes)
    designs = designs[np.isfinite(study.evaluate(designs)["lcoh_per_kg"])]
    assert len(designs) >= DESIGNS / 2
    return study, designs


def in_other_money(study, factor):
    plant = study.model.plant
    amounts = {
        name: factor * study.parameters[name]
        for name, each in plant.parameters.items()
        if "money" in each.unit and study.parameters[name]
    }
    series = {
        each.name: study.inputs[each.name] for each in plant.inputs if each.name in study.inputs
    }
    for each in plant.inputs:
        if each.name in series:
            amounts = {k: v for k, v in amounts.items() if k not in each.replaces}
            series[each.name] = series[each.name] * (factor if "money" in each.unit else 1)
    return study.set(inputs=series, **amounts)


@EVERY_CASE
def test_the_unit_of_money_scales_the_money_and_changes_nothing_else(name, seed):
    study, designs = case(name, seed)
    own, other = (in_other_money(study, factor).evaluate(designs) for factor in (1, 128))
    for kpi in study.model.kpis:
        expected = own[kpi.name] * (128 if "money" in kpi.unit else 1)
        assert other[kpi.name].tolist() == approx(expected.tolist(), nan_ok=True), kpi.name


@EVERY_PLANT
@pytest.mark.parametrize("objective", ["npv", {"income": 0.5, "demand_met": 0.5}], ids=str)
def test_the_unit_of_money_does_not_change_the_design(name, objective):
    search = {"objective": objective, "max_evaluations": 96, "population": 32, "seed": 1}
    own, other = (
        in_other_money(month(name), factor).optimise("pso", **search) for factor in (1, 1 / 128)
    )
    assert other.design == approx(own.design)


@EVERY_CASE
def test_the_parts_of_lcoh_and_of_the_investment_sum_to_them(name, seed):
    study, designs = case(name, seed)
    kpis, lines = study.evaluate(designs), find_plant(name).lines
    for quoted in {f"{line}_capex" for line in lines} - set(kpis):
        kpis[quoted] = study.parameters[quoted]
    running = [
        f"lcoh_{part}_per_kg" for part in ("electricity", "water", "transport", "electricity_sales")
    ]
    for total, parts in (
        ("lcoh_per_kg", [f"lcoh_{part}_per_kg" for part in LCOH_PARTS]),
        ("lcoh_per_kg", [*(f"{line}_lcoh_per_kg" for line in lines), *running]),
        ("capex", [f"{line}_capex" for line in lines]),
    ):
        assert kpis[parts].sum(axis=1).tolist() == approx(kpis[total].tolist(), rel=1e-10)


@EVERY_CASE
def test_npv_is_zero_at_the_break_even_price(name, seed):
    study, designs = case(name, seed)
    kpis = study.evaluate(designs)
    prices = kpis["break_even_price_per_kg"]
    even = study.evaluate(designs.assign(hydrogen_price_per_kg=prices)[prices >= 0])
    assert (even["npv"] / even["capex"]).tolist() == approx([0] * len(even), abs=1e-9)


@EVERY_CASE
def test_income_times_the_life_is_the_npv_with_no_discounting(name, seed):
    study, designs = case(name, seed)
    kpis = study.set(discount_rate=0, **NO_SUPPORT).evaluate(designs)
    periods = study.parameters["lifetime_years"] * 8760 / study.model.hours
    assert (kpis["income"] * periods).tolist() == approx(kpis["npv"].tolist(), rel=1e-9)


@EVERY_CASE
def test_a_reader_can_work_the_kpis_out_from_the_cash_flow(name, seed):
    study, designs = case(name, seed)
    for design in designs.to_dict("records"):
        run = study.simulate(**design)
        table, kpis, p = run.cash_flow, run.kpis, run.study.parameters
        year = table.index.to_numpy()
        real = table.div((1 + p["inflation_rate"]) ** year, axis=0)
        discount = (1 + p["discount_rate"]) ** -year
        spent = real[["investment", "electricity_sales"]].join(
            real.loc[:, "upkeep":"decommissioning"]
        )
        assert kpis["lcoh_per_kg"] == approx(
            -(discount @ spent).sum() / (discount @ table.hydrogen_kg)
        )
        assert kpis["npv"] == approx(discount @ real.project_cash)
        assert kpis["equity_npv"] == approx((1 + p["equity_rate"]) ** -year @ real.equity_cash)
        assert kpis["min_dscr"] == approx(table.dscr.min())
        if kpis["npv"] > 0:
            assert npf.npv(kpis["irr"], real.project_cash) == approx(0, abs=1e-9 * kpis["capex"])
        for kpi, weight in (("payback_years", 1), ("discounted_payback_years", discount)):
            total = np.cumsum(weight * real.project_cash.to_numpy())
            last = np.flatnonzero(total < 0)[-1]
            expected = np.interp(0, total[last:][:2], year[last:][:2]) if total[-1] > 0 else np.inf
            assert kpis[kpi] == approx(expected)


@EVERY_CASE
def test_only_hydrogen_that_is_both_made_and_delivered_is_sold(name, seed):
    _, designs = case(name, seed)
    kpis = month(name).set(horizon="period").evaluate(designs)
    sold_kg = np.minimum(kpis["hydrogen_produced_kg"], kpis["hydrogen_delivered_kg"]).tolist()
    assert (kpis["cost"] / kpis["production_cost_per_kg"]).tolist() == approx(sold_kg)
    price = month(name).parameters["hydrogen_price_per_kg"]
    assert (kpis["revenue"] / price).tolist() == approx(sold_kg)


@EVERY_PLANT
def test_oxygen_heat_and_water_follow_the_hydrogen_produced(name):
    prices = {"oxygen_price_per_kg": 0.1, "water_price_per_m3": 2, "heat_price_per_mwh": 30}
    plain = month(name).simulate(income_basis="period", water_price_per_m3=0).kpis
    run = month(name).simulate(income_basis="period", heat_recovery_share=0.5, **prices)
    made_kg = plain["hydrogen_produced_kg"]
    heat_mwh = (run.kpis["revenue"] - plain["revenue"] - 0.1 * 7.9367 * made_kg) / (30 * 0.5)
    assert (
        45
        < 39.4 + 1000 * heat_mwh / made_kg
        <= 1000 * plain["electrolyser_energy_mwh"] / made_kg + 1e-3
    )
    assert run.kpis["cost"] - plain["cost"] == approx(2 * 0.0152 * made_kg)
    assert run.series["revenue"].sum() == approx(run.kpis["revenue"])


@EVERY_PLANT
def test_a_loan_that_outlasts_the_plant_is_refused_only_if_it_is_taken(name):
    study = month(name).set(lifetime_years=10, debt_years=15)
    assert study.simulate().kpis["min_dscr"] == np.inf
    with pytest.raises(
        h2opt.H2optError, match="debt_years = 15 is longer than lifetime_years = 10"
    ):
        study.simulate(debt_share=0.5)


@EVERY_PLANT
def test_a_published_preset_says_which_conventions_it_keeps(name):
    for preset, changes in find_plant(name).presets.items():
        notes = " ".join(month(name).simulate(preset=preset).notes)
        for convention in ("hydrogen_sold", "income_basis"):
            assert (convention in notes) == (convention in changes)


@EVERY_PLANT
def test_a_price_per_kilowatt_gets_a_note_and_another_unit_of_money_does_not(name):
    notes = " ".join(month(name).simulate(electrolyser_capex_per_mw=1800).notes)
    assert "For 1800 per kW, write 1800000." in notes
    for factor in 1e-6, 1, 160:
        notes = " ".join(in_other_money(month(name), factor).simulate().notes)
        assert "unusually low" not in notes


def test_a_fee_per_kilowatt_hour_gets_a_note():
    notes = " ".join(month("hybrid").simulate(grid_fee_per_mwh=0.025).notes)
    assert "For 0.025 per kWh, write 25." in notes
