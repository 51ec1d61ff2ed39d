"""A custom plant works wherever a study does."""

from functools import cache

import pytest
from pytest import approx

import h2opt
from h2opt.presentation.verdict import has_demand, is_priced

DESIGN = {
    "coast_mw": 60,
    "inland_mw": 120,
    "first_phase_mw": 60,
    "second_phase_units": 2,
    "store_capacity_kg": 50_000,
}


@cache
def week():
    return h2opt.load("refinery").set(start="2025-03-03", end="2025-03-10")


@cache
def searched():
    return week().optimise(max_evaluations=64)


def test_a_saved_result_opens_with_its_components(tmp_path):
    saved = h2opt.load_result(searched().save(tmp_path, report=False))
    assert saved.study.plant.keys == week().plant.keys
    assert saved.simulate().kpis["npv"] == approx(searched().best["npv"])


def test_it_is_known_to_have_a_demand_and_a_price():
    assert has_demand(searched())
    assert is_priced(searched())


def test_a_sweep_of_a_contracts_price_costs_its_energy():
    study = week().set(
        variables=dict.fromkeys(DESIGN),
        **DESIGN,
        horizon="period",
        by_year={"refinery_kg_per_day": None},
        refinery_kg_per_day=18_000,
    )
    table = h2opt.analysis.sweep(study, block_price_per_mwh=[98, 99]).table
    annuity = sum(1.07**-year for year in range(1, 21))
    assert table["npv"].diff().iloc[-1] == approx(-10 * 8760 * annuity)


def test_scenarios_change_a_components_keys():
    named = {"calm": {"inputs": {"coast_speed": {"scale": 0.8}}}, "usual": {}}
    both = week().set(scenarios={"named": named})
    calm, usual = (both.scenario(name).simulate(DESIGN).kpis for name in named)
    assert usual["npv"] == approx(week().simulate(DESIGN).kpis["npv"])
    assert calm["coast_available_mwh"] < 0.8 * usual["coast_available_mwh"]
    assert calm["inland_available_mwh"] == usual["inland_available_mwh"]


def test_matched_imports_are_said_to_count_as_co2():
    assert any("figure by location" in note for note in week().simulate(DESIGN).notes)


def test_the_break_even_of_one_buyer_is_found_and_the_plants_is_refused():
    with pytest.raises(h2opt.H2optError, match="hydrogen_price_factor"):
        h2opt.analysis.break_even(searched())
    price = h2opt.analysis.break_even(searched(), "refinery_price_per_kg")
    kpis = week().simulate(searched().design, refinery_price_per_kg=price).kpis
    assert kpis["npv"] == approx(0, abs=1e-3 * kpis["capex"])
