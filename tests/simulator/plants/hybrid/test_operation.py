"""The rule, step by step, against hand calculations."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import h2opt
from tests.simulator.plants.hybrid.cases import CHECK_COSTS, plant, weather


def test_the_check_plant_gives_the_figures_of_an_independent_model(provider_data):
    year = pd.read_csv(provider_data / "hybrid_year.csv", index_col=0, parse_dates=True)
    study = h2opt.Study(
        "hybrid", preset="linear", inputs=dict(year.items()), parameters=CHECK_COSTS
    )
    sizes = {"wind_mw": 15, "pv_mw": 20, "electrolyser_mw": 12}
    run = study.simulate(**sizes, grid_import_mw=10, grid_export_mw=10, hydrogen_price_per_kg=6)
    expected = {
        "hydrogen_delivered_kg": 1_277_905,
        "grid_import_mwh": 19_489.7,
        "grid_export_mwh": 18_453.4,
        "lcoh_per_kg": 5.16486,
        "renewable_share_hourly": 0.74369,
        "renewable_share_monthly": 0.96040,
    }
    assert run.kpis[list(expected)].to_dict() == approx(expected, rel=1e-4)


def test_power_comes_from_the_cheapest_source_that_is_below_the_bid():
    prices = [-30, -5, 50, 95, 120, 120]
    study = plant(
        {"wind_yield": [1, 1, 0.5, 0.5, 0.5, 1], "electricity_price": prices},
        wind_mw=1,
        grid_import_mw=0.8,
        grid_export_mw=0.7,
        grid_fee_per_mwh=10,
    )
    steps = study.simulate().series
    assert steps["electrolyser_load_mw"].tolist() == approx([1, 1, 1, 0.5, 0, 0.3])
    assert steps["grid_import_mw"].tolist() == approx([0.8, 0, 0.5, 0, 0, 0])
    assert steps["grid_export_mw"].tolist() == approx([0, 0, 0, 0, 0.5, 0.7])
    assert steps["curtailed_mw"].tolist() == approx([0.8, 0, 0, 0, 0, 0])
    assert steps["electricity_cost"].tolist() == approx([-16, 0, 30, 0, -60, -84])


def test_with_no_demand_the_hydrogen_price_changes_what_is_made():
    study = plant({"electricity_price": [50, 90, 130, 170]}, grid_import_mw=1)
    table = study.sweep(hydrogen_price_per_kg=[2, 5, 7, 9])
    assert table["hydrogen_produced_kg"].tolist() == approx([0, 40, 60, 80])


def test_a_battery_loses_the_root_of_its_round_trip_each_way():
    study = plant(
        {"wind_yield": [1, 0, 0, 0]},
        wind_mw=3,
        battery_mwh=4,
        battery_hours=2,
        battery_round_trip=0.81,
    )
    steps = study.simulate().series
    assert steps["battery_mwh"].tolist() == approx([1.8, 1.8 - 1 / 0.9, 0, 0])
    assert steps["electrolyser_load_mw"].tolist() == approx([1, 1, 0.62, 0])


def test_a_store_carries_a_demand_over_the_end_of_the_period():
    study = plant({"wind_yield": [0] * 12 + [1] * 12}, wind_mw=1, demand_kg_per_day=240)
    met = study.evaluate({"tank_capacity_kg": [0, 60, 120]})["demand_met"]
    assert met.tolist() == approx([0.5, 0.75, 1])


def test_a_firm_demand_is_met_at_any_price_up_to_the_cap():
    study = plant(
        {"electricity_price": [40, 900, 40, 3000]}, grid_import_mw=1, demand_kg_per_day=240
    )
    found = study.evaluate({"control_price_cap_per_mwh": [1e6, 1000, 100]})
    assert found["demand_met"].tolist() == approx([1, 0.75, 0.5])


def test_the_rule_sees_no_weather_ahead_and_only_eleven_hours_of_prices():
    sizes = {"wind_mw": 2, "battery_mwh": 2, "tank_capacity_kg": 150, "demand_kg_per_day": 330}
    settings = {"grid_import_mw": 1, "grid_export_mw": 2, "control_thrift": 0.4}
    first, other = weather(1), weather(2)
    second = {
        name: np.concatenate([first[name][:known], other[name][known:]])
        for name in first
        for known in [111 if name == "electricity_price" else 100]
    }
    steps = [
        plant(each, store_start="given", **sizes, **settings)
        .simulate()
        .series.drop(columns="revenue")
        for each in (first, second)
    ]
    pd.testing.assert_frame_equal(steps[0][:100], steps[1][:100])
    assert not steps[0][100:].equals(steps[1][100:])


def test_an_existing_station_is_charged_for_the_sales_that_it_gives_up():
    inputs = {"existing_power": [2, 2, 4, 2], "electricity_price": [60, -10, 60, 200]}
    kpis = plant(inputs, grid_export_mw=3).simulate().kpis
    assert kpis["baseline_sales"] == approx(2 * 60 + 3 * 60 + 2 * 200)
    assert kpis["hydrogen_produced_kg"] == approx(60)
    # Only the first hour's MWh could have been sold.
    assert kpis["net_electricity_cost"] == approx(60)
    assert kpis["capex"] == kpis["electrolyser_capex"]


def test_only_the_connection_beyond_the_existing_one_is_paid_for():
    inputs = {"existing_power": [2, 2], "electricity_price": [60, 60]}
    study = plant(inputs, existing_export_mw=3, grid_capex_per_mw=100, grid_charge_per_mw_year=7)
    found = study.evaluate({"grid_export_mw": [0, 5, 5], "grid_import_mw": [1, 1, 8]})
    assert found["grid_capex"].tolist() == approx([0, 200, 500])
    assert np.diff(found["opex_per_year"]) == approx([2 * (7 + 2), 3 * (7 + 2)])


def test_wind_that_is_bought_is_paid_for_whether_it_is_used_or_not():
    study = plant({"wind_yield": [1, 0.25]}, wind_mw=2, wind_supply="bought", wind_price_per_mwh=40)
    kpis = study.simulate().kpis
    assert kpis[["wind_capex", "net_electricity_cost"]].tolist() == approx([0, 2.5 * 40])
    assert kpis["lcoh_electricity_per_kg"] == approx(100 / 30)


def test_a_series_of_hydrogen_prices_sets_the_bid_and_the_revenue():
    inputs = {"electricity_price": [80, 80, 80], "hydrogen_price": [3, 5, 9]}
    kpis = plant(inputs, grid_import_mw=1).simulate().kpis
    assert kpis[["hydrogen_produced_kg", "revenue"]].tolist() == approx([40, 20 * (5 + 9)])


@pytest.mark.parametrize("minutes", [5, 15, 30, 60])
@pytest.mark.parametrize("technology", ["pem", "alkaline"])
def test_energy_and_hydrogen_balance_on_random_plants(minutes, technology):
    random = np.random.default_rng(minutes)
    most = {
        "wind_mw": 4,
        "pv_mw": 4,
        "electrolyser_mw": 3,
        "battery_mwh": 6,
        "tank_capacity_kg": 600,
        "demand_kg_per_day": 700,
        "grid_import_mw": 2,
        "grid_export_mw": 3,
        "grid_fee_per_mwh": 30,
        "delivery_bar": 500,
        "control_thrift": 1,
        "control_must_run_share": 1,
        "control_battery_share": 1,
    }
    inputs = weather(minutes, minutes, days=6)
    study = plant(inputs, minutes, preset="physical", technology=technology, existing_export_mw=0.5)
    hours = minutes / 60
    for _ in range(8):
        sizes = {
            name: top * random.random() * (random.random() > 0.2) for name, top in most.items()
        }
        run = study.simulate(**sizes)
        s, k = run.series, run.kpis
        own = s["wind_used_mw"] + s["pv_used_mw"] + s["existing_used_mw"]
        given = own + s["grid_import_mw"] + s["battery_discharge_mw"]
        taken = s["consumption_mw"] + s["grid_export_mw"] + s["battery_charge_mw"]
        assert given.to_numpy() == approx(taken.to_numpy(), abs=1e-9)
        offered = inputs["wind_yield"] * sizes["wind_mw"] + inputs["pv_yield"] * sizes["pv_mw"]
        assert (own + s["curtailed_mw"]).to_numpy() == approx(offered + inputs["existing_power"])
        assert k[list(study.plant.energy_sources)].sum() == approx(
            k[list(study.plant.energy_uses)].sum()
        )

        assert (s["grid_import_mw"] * s["grid_export_mw"]).max() == 0
        assert (s["battery_charge_mw"] * s["battery_discharge_mw"]).max() == 0
        assert s["grid_import_mw"].max() <= sizes["grid_import_mw"] + 1e-9
        assert s["grid_export_mw"].max() <= max(sizes["grid_export_mw"], 0.5) + 1e-9
        assert s["electrolyser_load_mw"].max() <= sizes["electrolyser_mw"] + 1e-9
        assert s.drop(columns=["price_per_mwh", "electricity_cost"]).min().min() >= -1e-9

        one_way = 0.88**0.5
        stored = (s["battery_charge_mw"] * one_way - s["battery_discharge_mw"] / one_way) * hours
        assert s["battery_mwh"].diff()[1:].to_numpy() == approx(stored[1:].to_numpy(), abs=1e-9)
        gained = s["produced_kg"] - s["delivered_kg"]
        assert s["tank_kg"].diff()[1:].to_numpy() == approx(gained[1:].to_numpy(), abs=1e-7)
        assert min(stored.sum(), gained.sum()) >= -1e-6
        # No load is better than 0.89 of the rated 50 kWh/kg.
        assert (s["produced_kg"] * 0.0445 <= s["electrolyser_load_mw"] * hours + 1e-9).all()
        assert k["net_electricity_cost"] == approx(s["electricity_cost"].sum())


@pytest.mark.parametrize("minutes", [15, 60])
def test_what_a_slow_store_cannot_give_is_made_at_any_price(minutes):
    # Of 10 kg/h the store gives 400 / 100, so 6 kg/h take 0.3 MW however dear the hour is.
    prices = np.repeat(([10] * 9 + [500]) * 3, 60 // minutes)
    sizes = {"grid_import_mw": 1, "tank_capacity_kg": 400, "tank_fill_hours": 100}
    study = plant({"electricity_price": prices}, minutes, demand_kg_per_day=240, **sizes)
    run = study.simulate(control_bid_when_empty=0.5, control_bid_when_full=0.5)
    assert run.kpis["demand_met"] == approx(1)
    assert run.series["grid_import_mw"][prices == 500].tolist()[:2] == approx([0.3, 0.3])


def test_a_store_that_is_too_slow_for_the_demand_is_named():
    sizes = {"wind_mw": 1, "tank_capacity_kg": 400, "tank_fill_hours": 100}
    run = plant({"wind_yield": [1, 0] * 5}, demand_kg_per_day=240, **sizes).simulate()
    assert run.kpis["demand_met"] == approx((10 + 4) / 20)
    assert "at most 40 % of the mean demand (tank_fill_hours)" in " ".join(run.notes)


def test_with_no_demand_the_bid_is_net_of_transport():
    # At 7 a kg less 0, 2 and 4, a MWh is worth 140, 100 and 60.
    study = plant({"electricity_price": [50, 90, 130, 170]}, grid_import_mw=1)
    table = study.set(hydrogen_price_per_kg=7).sweep(transport_cost_per_kg=[0, 2, 4])
    assert table["hydrogen_produced_kg"].tolist() == approx([60, 40, 20])


def test_a_plant_that_runs_by_the_price_says_what_its_break_even_price_leaves_out():
    # The plant costs 30 an hour. On the first hour alone a kg needs (50 + 4 x 30) / 20. At that
    # price all but the last hour pay, and they need only (50 + 90 + 100 + 4 x 30) / 60.
    costs = {"electrolyser_capex_per_mw": 30 * 8760 * 20, "electrolyser_opex_share": 0}
    study = plant(
        {"electricity_price": [50, 90, 100, 900]},
        grid_import_mw=1,
        hydrogen_price_per_kg=3,
        discount_rate=0,
        **costs,
    )
    run = study.simulate(subsidy_per_kg=1, subsidy_years=0)
    assert run.kpis["break_even_price_per_kg"] == approx(8.5)
    assert h2opt.analysis.break_even(study) == approx(6)
    notes = " ".join(run.notes)
    assert "reaches 0 at another price" in notes
    assert "another price" not in " ".join(study.simulate(demand_kg_per_day=100).notes)


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ({"wind_supply": "bought", "wind_capex_per_mw": 2e6}, 'unless wind_supply is "built"'),
        ({"pv_supply": "bought", "pv_opex_share": 0.01}, 'unless pv_supply is "built"'),
        ({"initial_battery_share": 0.5}, 'unless store_start is "given"'),
        ({"matching": "hourly"}, '"renewable_share_hourly >= 0.9"'),
    ],
)
def test_a_setting_that_does_nothing_gets_a_note(setting, words):
    assert words in " ".join(plant(weather(0), wind_mw=1, pv_mw=1, **setting).simulate().notes)


@pytest.mark.parametrize(
    ("name", "parameters"),
    [
        ("hybrid", {"grid_import_mw": 10, "electricity_price_per_mwh": 50}),
        ("backup", {"supply": "grid"}),
    ],
)
def test_a_study_with_no_series_at_all_is_told_to_add_one(name, parameters):
    with pytest.raises(h2opt.H2optError, match="no period to simulate"):
        h2opt.Study(name, parameters=parameters).simulate()


def test_any_profit_on_power_that_lowers_lcoh_is_announced():
    # The station has 3 MW and could sell 1. The electrolyser takes 1 for 20 kg, and a wider
    # connection sells the third for 50.
    inputs = {"existing_power": [3] * 4, "electricity_price": [50] * 4}
    study = plant(inputs, existing_export_mw=1)
    assert "takes 2.5 per kg off LCOH" in " ".join(study.simulate(grid_export_mw=2).notes)
    assert "off LCOH" not in " ".join(study.simulate().notes)


@pytest.mark.parametrize(
    ("connection", "words"),
    [
        ({"grid_export_mw": 50}, "taken to have the connection of 50 MW already"),
        ({"existing_export_mw": 1}, "averages 3 MW, but the station can sell only 1"),
    ],
)
def test_what_makes_a_stations_power_or_connection_free_is_announced(connection, words):
    study = plant({"existing_power": [3] * 4, "electricity_price": [50] * 4}, **connection)
    assert words in " ".join(study.simulate().notes)
