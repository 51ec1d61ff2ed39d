"""Small lists whose operation and money can be worked out by hand. A MWh makes 20 kg."""

import pandas as pd
import pytest
from pytest import approx

from tests.simulator.plants.custom.cases import CONTRACT, FLEXIBLE, custom, unit


def run(components, **parameters):
    return custom(components, horizon="period", **parameters).simulate()


def wind(shape, mw=1, **keys):
    return {"kind": "wind", "yield": shape, "mw": mw, **keys}


def grid(price, import_mw=1, **keys):
    fee = {} if "fee" in keys else {"fee_per_mwh": 0}
    return {"kind": "grid", "price": price, "import_mw": import_mw, **fee, **keys}


def firm(kg_per_h, **keys):
    return {"kind": "offtake", "kg_per_day": 24 * kg_per_h, **keys}


def flexible(kg_per_h, **keys):
    return firm(kg_per_h, **FLEXIBLE, **keys)


def tank(capacity_kg, **keys):
    return {"kind": "tank", "capacity_kg": capacity_kg, **keys}


@pytest.mark.parametrize("shape", [[1] * 12 + [0] * 12, [0] * 12 + [1] * 12])
@pytest.mark.parametrize(("window", "met"), [("step", 0.5), ("day", 1)])
def test_a_days_amount_may_come_at_any_time_of_that_day(shape, window, met):
    k = run({"farm": wind(shape), "stack": unit(), "works": firm(10, window=window)}).kpis
    assert k["works_demand_met"] == approx(met)
    assert k["works_delivered_kg"] == approx(240 * met)


@pytest.mark.parametrize(("window", "kg"), [("day", 48), ("week", 5 * 48)])
def test_a_week_ends_on_sunday_and_nothing_is_carried_over(window, kg):
    # Twelve days from a Wednesday, the only one with wind.
    farm = wind([1] * 24 + [0] * 11 * 24)
    k = run({"farm": farm, "stack": unit(), "works": firm(2, window=window)}).kpis
    assert k[["works_delivered_kg", "works_unmet_kg"]].tolist() == approx([kg, 12 * 48 - kg])


def test_a_flexible_buyer_takes_no_more_than_its_amount_in_a_window_and_lacks_nothing():
    buses = flexible(2, window="day")
    found = run({"farm": wind([1] * 24 + [0] * 24), "stack": unit(), "buses": buses})
    assert found.series["buses_delivered_kg"].tolist() == approx([20, 20, 8] + [0] * 45)
    assert found.kpis[["hydrogen_unmet_kg", "demand_met"]].tolist() == [0, 1]


@pytest.mark.parametrize(("price_per_kg", "kg"), [(6, [5, 15]), (7, [18.5, 1.5])])
def test_firm_buyers_get_ahead_together_if_their_terms_are_the_same(price_per_kg, kg):
    # The first hour makes 20 kg, of which 0.5 and 1.5 are due.
    buyers = {
        "a": firm(0.5, window="week"),
        "b": firm(1.5, window="week", price_per_kg=price_per_kg),
    }
    s = run({"farm": wind([1] + [0] * 47), "stack": unit(), **buyers}).series
    assert s[["a_delivered_kg", "b_delivered_kg"]].iloc[0].tolist() == approx(kg)


def test_a_buyer_who_draws_on_a_nearly_empty_tank_pays_for_boosting_and_has_the_power_for_it():
    # The tank's 8 kg at under 100 bar go to the second buyer, as the first takes what is made.
    store = tank(8, max_bar=100, min_bar=0, initial_share=1)
    rest = {"farm": wind([0.6, 0]), "stack": unit(), "store": store}
    bus = {"buses": firm(5, delivery_bar=350)}
    found = run({**rest, "works": firm(10), **bus}, store_start="given")
    assert found.series["buses_delivered_kg"].iloc[0] == approx(5)
    assert found.kpis["buses_booster_energy_mwh"] > 0


def test_a_shortfall_is_chosen_only_where_its_penalty_is_cheaper():
    # A MWh earns 20 * (5 + 2) = 140.
    works = firm(10, price_per_kg=5, penalty_per_kg=2)
    found = run({"grid": grid([60, 139, 141]), "stack": unit(), "works": works})
    assert found.series["works_delivered_kg"].tolist() == approx([10, 10, 0])
    k = found.kpis
    assert k[["works_penalty_cost", "works_revenue"]].tolist() == approx([20, 100])
    assert k["lcoh_penalties_per_kg"] == approx(20 / 20)
    assert k["unmet_by_choice_hours"] == 1
    assert any("In 1 hours, demand goes unmet" in note for note in found.notes)


def test_a_firm_buyer_with_no_penalty_is_served_at_any_price():
    k = run({"grid": grid([60, 5000]), "stack": unit(), "works": firm(10, price_per_kg=5)}).kpis
    assert k[["demand_met", "grid_import_cost"]].tolist() == approx([1, 2530])


def test_firm_buyers_come_in_the_studys_order_and_then_flexible_ones_by_price():
    buyers = {
        "cheap": flexible(4, price_per_kg=7),
        "far": flexible(4, price_per_kg=10, transport_cost_per_kg=2),
        "near": flexible(4, price_per_kg=9),
        "first": firm(4, price_per_kg=1),
        "second": firm(4, price_per_kg=2),
    }
    found = run({"farm": wind([0.1, 0.3, 0.5, 0.7, 0.9]), "stack": unit(), **buyers})
    for turn, name in enumerate(["first", "second", "near", "far", "cheap"]):
        expected = [0] * turn + [2] + [4] * (4 - turn)
        assert found.series[f"{name}_delivered_kg"].tolist() == approx(expected), name
    assert found.kpis["demand_met"] == approx((18 + 14) / 40)


def test_flexible_buyers_change_places_with_their_prices_and_the_studys_order_breaks_a_tie():
    buyers = {"level": {**FLEXIBLE, "price_per_kg": 5}, "spot": {**FLEXIBLE, "price": [4, 5, 6]}}
    found = run({"farm": wind([1, 1, 1]), "stack": unit(), **buyers})
    assert found.series["spot_delivered_kg"].tolist() == approx([0, 0, 20])
    assert found.kpis["revenue"] == approx(100 + 100 + 120)


def test_the_more_efficient_electrolyser_runs_first():
    units = {"old": unit(1, 62.5), "new": unit(1, 50)}
    s = run({"farm": wind([0.25, 0.75], 2), **units, "pipe": FLEXIBLE}).series
    assert s["old_load_mw"].tolist() == approx([0, 0.5])
    assert s["produced_kg"].tolist() == approx([10, 20 + 8])


def test_a_fee_that_changes_with_the_time_is_paid_and_counts_against_the_bid():
    market = grid([70, 70, 70], fee=[10, 29, 31])
    found = run({"grid": market, "stack": unit(), "pipe": {**FLEXIBLE, "price_per_kg": 5}})
    assert found.series["grid_import_mw"].tolist() == approx([1, 1, 0])
    assert found.kpis[["grid_fee_cost", "grid_import_cost"]].tolist() == approx([39, 179])


def test_imports_and_exports_each_have_their_yearly_charge():
    charges = {"import_charge_per_mw_year": 30_000, "export_charge_per_mw_year": 4000}
    market = grid([50, 50], 2, export_mw=5, **charges)
    k = run({"grid": market, "stack": unit(opex_share=0), "works": firm(10)}).kpis
    assert k["opex_per_year"] == approx(2 * 30_000 + 5 * 4000)


def bought(via_grid, import_mw=1, **parameters):
    farm = {**CONTRACT, "yield": [1, 0.25, 1], "mw": 2, "price_per_mwh": 70, "via_grid": via_grid}
    market = grid([50, 100, -20], import_mw, fee_per_mwh=10, export_mw=0)
    components = {"farm": farm, "grid": market, "stack": unit(), "works": firm(20)}
    return run(components, exempt_hours="none", **parameters)


def test_a_farm_via_the_grid_is_sold_at_spot_even_below_zero_and_matches_the_imports():
    k = bought(True).kpis
    assert k["farm_contract_cost"] == approx(4.5 * 70)
    assert k["farm_spot_sales"] == approx(2 * 50 + 0.5 * 100 - 2 * 20)
    assert k[["grid_import_mwh", "grid_fee_cost"]].tolist() == approx([3, 30])
    assert k["net_electricity_cost"] == approx(315 - 110 + (50 + 100 - 20) + 30)
    assert k["renewable_share_hourly"] == approx(2.5 / 3)


def test_its_power_must_pass_the_connection_and_that_of_a_private_wire_need_not():
    assert bought(True, 0.5).series["produced_kg"].tolist() == approx([10, 10, 10])
    assert bought(False, 0.5).series["produced_kg"].tolist() == approx([20, 20, 20])


@pytest.mark.parametrize(("renewable", "share"), [(True, 0.25), (False, 0)])
def test_a_block_costs_its_price_less_the_spot_price(renewable, share):
    block = {"kind": "baseload", "mw": 0.5, "shape": [1, 0], "price_per_mwh": 80}
    components = {"grid": grid([50, 100]), "stack": unit(), "works": firm(20)}
    k = run({"block": {**block, "renewable": renewable}, **components}).kpis
    assert k["net_electricity_cost"] == approx(150 + 0.5 * (80 - 50))
    assert k["renewable_share_hourly"] == approx(share)


def test_hydrogen_that_is_not_renewable_earns_the_lower_price():
    works = firm(20, price_per_kg=8, non_renewable_price_per_kg=3)
    k = run({"farm": wind([1, 0.5]), "grid": grid([50, 50]), "stack": unit(), "works": works}).kpis
    assert k["works_revenue"] == approx(30 * 8 + 10 * 3)


YEARLY_MARGIN = 8760 * (20 * 5 - 40)


def life_npv(**phase):
    """Of an electrolyser of 1 MW that costs a million, in a plant that runs from 2030 to 2033."""
    stack = unit(capex_per_mw=1e6, opex_share=0.02, **phase)
    pipe = {**FLEXIBLE, "price_per_kg": 5}
    components = {"grid": grid([40] * 8760), "stack": stack, "pipe": pipe}
    return custom(components, lifetime_years=4, discount_rate=0.1).simulate().kpis["npv"]


@pytest.mark.parametrize(
    ("phase", "years", "salvage"),
    [
        ({}, [1, 2, 3, 4], 0),
        ({"first_year": 2032}, [3, 4], 0),
        ({"last_year": 2031}, [1, 2], 0),
        ({"first_year": 2031, "last_year": 2032}, [2, 3], 0),
        ({"first_year": 2032, "lifetime_years": 10}, [3, 4], 0.8e6),
    ],
)
def test_a_phase_is_paid_for_the_year_before_it_starts_and_runs_in_its_own_years(
    phase, years, salvage
):
    earned = sum((YEARLY_MARGIN - 20_000) / 1.1**year for year in years)
    expected = earned - 1e6 / 1.1 ** (years[0] - 1) + salvage / 1.1**4
    assert life_npv(**phase) == approx(expected, rel=1e-9)


def test_a_buyer_who_comes_later_is_owed_nothing_before():
    works = firm(10, price_per_kg=5, penalty_per_kg=3, first_year=2032)
    components = {"grid": grid([40] * 8760), "stack": unit(capex_per_mw=0), "works": works}
    k = custom(components, lifetime_years=4, discount_rate=0.1).simulate().kpis
    assert k["npv"] == approx(YEARLY_MARGIN / 2 * (1.1**-3 + 1.1**-4), rel=1e-9)


def test_tanks_fill_and_empty_in_the_studys_order_and_end_as_they_began():
    # The wind comes last, so the first hours live on what the period leaves over.
    tanks = {"a": tank(5), "b": tank(10), "c": tank(15)}
    farm = wind([0, 0, 0, 1, 1, 1])
    found = run({"farm": farm, "stack": unit(), **tanks, "works": firm(10)})
    s = found.series
    assert s["a_kg"].tolist() == approx([0, 0, 0, 5, 5, 5], abs=1e-9)
    assert s["b_kg"].tolist() == approx([5, 0, 0, 5, 10, 10], abs=1e-9)
    assert s["c_kg"].tolist() == approx([15, 10, 0, 0, 5, 15], abs=1e-9)
    assert found.kpis[["demand_met", "hydrogen_produced_kg"]].tolist() == approx([1, 60])


def battery(mwh, **keys):
    return {"kind": "battery", "mwh": mwh, "hours": 0.1, "round_trip": 1, **keys}


def test_five_stores_of_both_kinds_carry_a_demand_over_the_end_of_the_period():
    # Each windy hour leaves 10 kg and 0.5 MWh, which serve two hours of calm.
    stores = {
        "a": tank(5),
        "x": battery(0.25),
        "b": tank(15),
        "y": battery(0.25),
        "z": battery(0.5),
    }
    farm = wind([0, 0, 0, 0, 1, 1], 1.5)
    found = run({"farm": farm, "stack": unit(), **stores, "works": firm(10)})
    assert found.kpis[["demand_met", "hydrogen_produced_kg"]].tolist() == approx([1, 60])
    last = found.series[["a_kg", "b_kg", "x_mwh", "y_mwh", "z_mwh"]].iloc[-1]
    assert last.tolist() == approx([5, 15, 0.25, 0.25, 0.5])


@pytest.mark.parametrize("minutes", [60, 15])
def test_an_idle_battery_loses_its_daily_share(minutes):
    cells = battery(2, initial_share=1, self_discharge_per_day=0.04)
    components = {"farm": wind([0] * (2880 // minutes)), "cells": cells, "works": firm(1)}
    s = run(components, minutes=minutes, store_start="given").series
    assert s["cells_mwh"].iloc[[1440 // minutes - 1, -1]].tolist() == approx([1.92, 1.8432])


def test_what_a_full_tank_loses_is_made_again_and_not_delivered():
    store = tank(100, self_discharge_per_day=0.04)
    k = run({"farm": wind([1] * 24), "stack": unit(), "store": store, "works": firm(10)}).kpis
    lost_kg = 24 * 100 * (1 - 0.96 ** (1 / 24))
    names = ["hydrogen_lost_kg", "hydrogen_produced_kg", "hydrogen_delivered_kg"]
    assert k[names].tolist() == approx([lost_kg, 240 + lost_kg, 240])


def test_a_second_battery_has_its_own_keys_and_its_own_cost():
    cells = {"x": battery(1, capex_per_mwh=100_000), "y": battery(2, capex_per_mwh=300_000)}
    study = custom({"farm": wind([1, 0]), "stack": unit(), **cells, "works": firm(10)})
    k = study.evaluate(pd.DataFrame({"y_mwh": [2, 3]}), n_jobs=1)
    assert k["x_capex"].tolist() == approx([100_000, 100_000])
    assert k["y_capex"].tolist() == approx([600_000, 900_000])
