"""The hybrid plant through its years: against an independent calculation, and by hand."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import h2opt
from tests.simulator.plants.hybrid.cases import CHECK_COSTS, plant, series

DAY = {"wind_yield": [1.0] * 24}
# It runs all day at 1 MW, so a stack of 35,040 hours lasts four years, and then has lost a fifth.
WEARING = {
    "degradation_per_1000_hours": 0.2 / 35.04,
    "stack_life_hours": 35_040,
    "start_wear_hours": 0,
    "lifetime_years": 8,
    "wind_mw": 5,
}


def test_three_weather_years_with_paths_give_the_figures_of_an_independent_calculation(
    provider_data,
):
    year = pd.read_csv(provider_data / "hybrid_year.csv")
    wind = [np.roll(year.wind_yield, 1000 * k) * f for k, f in enumerate([1, 0.85, 0.95])]
    inputs = {name: np.tile(year[name], 3) for name in ("pv_yield", "electricity_price")}
    inputs["wind_yield"] = np.concatenate(wind)
    run = h2opt.Study(
        "hybrid",
        preset="linear",
        first_year=2028,
        inputs={name: series(values, start="2021") for name, values in inputs.items()},
        parameters={**CHECK_COSTS, "grid_import_mw": 10, "grid_export_mw": 10},
        by_year={
            "hydrogen_price_per_kg": {2028: 8, 2038: 6},
            "matching": {2028: "monthly", 2030: "hourly"},
            "electricity_price_factor": {2028: 1, 2047: 0.7},
        },
    ).simulate(wind_mw=15, pv_mw=20, electrolyser_mw=12, pv_degradation_per_year=0.005)
    assert run.kpis[["npv", "lcoh_per_kg"]].tolist() == approx([23_338_159, 5.519171], rel=1e-6)
    years = run.years.loc[[2028, 2029, 2030, 2031, 2047]]
    delivered_kg = [1_766_966, 1_758_148, 1_744_571, 1_728_218, 1_776_435]
    assert years["hydrogen_delivered_kg"].tolist() == approx(delivered_kg, rel=1e-6)
    shares = [0.712558, 0.651863, 0.614570, 0.625542, 0.581150]
    assert years["renewable_share"].tolist() == approx(shares, rel=2e-6)
    assert run.year(2030).series["delivered_kg"].sum() == approx(delivered_kg[2], rel=1e-6)


def test_a_year_has_its_stacks_at_their_mid_year_age_and_sells_what_those_make():
    run = plant(DAY, **WEARING).simulate()
    ages = np.tile([1 / 8, 3 / 8, 5 / 8, 7 / 8], 2)
    assert run.years["stack_age_share"].tolist() == approx(ages)
    made_kg = 8760 * 20 * (1 - 0.2 * ages)
    assert run.years["hydrogen_produced_kg"].tolist() == approx(made_kg)
    assert run.cash_flow["hydrogen_sales"].loc[1:].tolist() == approx(5 * made_kg)
    assert run.kpis["hydrogen_produced_kg"] == approx(24 * 20)


def test_a_constraint_holds_at_the_very_end_of_a_stacks_life_too():
    study = plant(DAY, **WEARING, demand_kg_per_day=480)
    rules = ["demand_met >= 0.81", "mean(demand_met) >= 0", "p90(demand_met) >= 0"]
    found = study.set(search={"constraints": rules}).evaluate(pd.DataFrame(index=[0])).iloc[0]
    names = ["demand_met", "lowest(demand_met)", "mean(demand_met)", "p90(demand_met)"]
    assert found[names].tolist() == approx([1, 0.8, 0.9, 0.825])
    (note,) = (e for e in study.simulate(search={"constraints": rules}).notes if "worst year" in e)
    assert "worst year for demand_met >= 0.81 is 2028, with 80 % at the very end" in note
    assert note.endswith("because of worn stacks.")


def test_a_plant_with_capacity_to_spare_keeps_delivering_and_pays_for_the_power():
    prices = {"electricity_price": [40.0] * 24}
    given = {**WEARING, "wind_mw": 0, "grid_import_mw": 5, "grid_fee_per_mwh": 0}
    run = plant(prices, **given, demand_kg_per_day=240).simulate()
    assert run.cash_flow["hydrogen_kg"].loc[1:].tolist() == approx([365 * 240] * 8)
    mwh = 365 * 12 / (1 - 0.2 * run.years["stack_age_share"])
    assert run.cash_flow["electricity"].loc[1:].tolist() == approx((-40 * mwh).tolist())
    assert mwh.max() > 1.1 * mwh.min()


@pytest.mark.parametrize("source", ["pv", "wind"])
def test_a_source_loses_its_yearly_share_from_the_second_year_on(source):
    given = {f"{source}_mw": 0.5, f"{source}_degradation_per_year": 0.02}
    years = plant({f"{source}_yield": [1.0] * 24}, **given).simulate().years
    assert years["hydrogen_produced_kg"].tolist() == approx(8760 * 10 * 0.98 ** np.arange(20))


def test_a_battery_loses_capacity_until_it_is_replaced():
    battery = {"battery_mwh": 4, "battery_round_trip": 1, "battery_hours": 1}
    life = {"battery_degradation_share": 0.2, "battery_life_years": 5, "battery_cycle_life": 1e6}
    sun = {"pv_yield": [0.0] * 11 + [1.0] + [0.0] * 12}
    years = plant(sun, pv_mw=10, **battery, **life).simulate().years
    ages = np.tile(np.arange(0.1, 1, 0.2), 4)
    assert years["battery_age_share"].tolist() == approx(ages)
    assert years["electrolyser_energy_mwh"].tolist() == approx(365 * (1 + 4 * (1 - 0.2 * ages)))


def test_the_age_that_is_set_moves_only_the_periods_kpis():
    new, worn = (plant(DAY, **WEARING).simulate(stack_age_share=each) for each in (0, 1))
    assert worn.kpis["hydrogen_produced_kg"] == approx(0.8 * 24 * 20)
    pd.testing.assert_frame_equal(worn.years, new.years)
    assert worn.kpis[["npv", "income"]].tolist() == approx(new.kpis[["npv", "income"]].tolist())
    assert any("moves only the KPIs of the period" in note for note in worn.notes)


def test_the_order_of_a_series_years_counts_over_a_life_and_a_period_says_that_it_does_not():
    def priced(first, second, **changes):
        price = np.repeat([first, second], 8760)
        inputs = {"wind_yield": np.ones(len(price)), "hydrogen_price": price}
        return plant(inputs, start="2021", wind_mw=1, lifetime_years=2).simulate(**changes)

    gained = 8 * 8760 * 20 * (1 / 1.07 - 1 / 1.07**2)
    assert priced(10, 2).kpis["npv"] - priced(2, 10).kpis["npv"] == approx(gained)
    notes = " ".join(priced(10, 2, horizon="period").notes)
    assert "inputs.hydrogen_price covers 2 years, with means from 2 to 10" in notes
    assert "averaged" not in " ".join(priced(5, 5, horizon="period").notes)


def test_plans_are_made_for_each_year():
    prices = {"electricity_price": [20.0] * 12 + [80.0] * 12}
    study = plant(prices, grid_import_mw=1, grid_fee_per_mwh=0, dispatch="cheapest")
    study = study.set(plan_objective="npv", first_year=2030, lifetime_years=3)
    years = study.simulate(by_year={"hydrogen_price_per_kg": {2031: 5, 2032: 2}}).years
    assert years["utilisation"].tolist() == approx([1, 1, 0.5])


def keeps_its_constraints(result):
    """Checked on studies of one period: each year at its own ages, and a worn year."""
    years, run = result.years, result.simulate()
    limits = {e.split()[0]: float(e.split()[-1]) for e in result.settings.constraints}
    last = years.index[np.argmax(np.diff(years["stack_age_share"]) < 0)]
    # The stacks' life ends in the year after the oldest, or within it.
    ends = [run.year(each).study.simulate(stack_age_share=1).kpis for each in (last, last + 1)]
    alone = [run.year(year).kpis for year in years.index]
    holds = [all(kpis[k] >= limit for k, limit in limits.items()) for kpis in (*alone, *ends)]
    return result.feasible and all(holds[:-2]) and any(holds[-2:])


@pytest.fixture(scope="module")
def off_grid():
    return h2opt.load("hybrid-off-grid")


def test_the_recommended_design_keeps_its_promise_in_every_year(off_grid):
    result = off_grid.optimise(max_evaluations=2500)
    assert keeps_its_constraints(result)
    assert result.best["lowest(demand_met)"] == approx(0.99, abs=2e-3)
    notes = " ".join(result.notes)
    assert "The worst year for demand_met >= 0.99 is" in notes
    assert "because of worn stacks" in notes
    calm = off_grid.set(scenarios={"named": {"calm": {"inputs": {"wind_speed": {"scale": 0.9}}}}})
    met = calm.scenario("calm").evaluate([result.design])["lowest(demand_met)"][0]
    assert (
        f"a tenth less wind (wind_speed times 0.9) it has lowest(demand_met) = {met:.4g}" in notes
    )


def test_a_design_for_the_period_is_told_what_worn_stacks_do_to_it(off_grid):
    result = off_grid.set(horizon="period").optimise(max_evaluations=1500)
    met = result.study.simulate(result.design, stack_age_share=1).kpis["demand_met"]
    assert met < 0.95
    assert any(f"this design has demand_met = {met:.4g}, which misses" in e for e in result.notes)
    later = " ".join(off_grid.simulate(result.design).notes)
    assert "It is missed in 20 of 20 years." in later


def test_a_real_record_with_gaps_and_leap_years_sizes_a_plant_for_each_of_its_whole_years(
    off_grid, provider_data
):
    wind = {"file": provider_data / "wind_knmi" / "uurgeg_313_2011-2020.zip"}
    sun = {"synthetic": "north", "repeat_year": True}
    study = off_grid.set(inputs={"wind_speed": wind, "pv_yield": sun}, timezone="UTC")
    result = study.optimise(max_evaluations=2500)
    weather = result.years["weather_year"].tolist()
    assert len(set(weather)) == 7
    assert weather[7:14] == weather[:7] == sorted(weather[:7])
    assert "that are not filled, so the life skips those years" in " ".join(result.notes)
    assert result.years["hydrogen_demand_kg"].to_numpy() == approx(365 * 4800)
    assert keeps_its_constraints(result)


def test_a_linear_program_and_a_bound_say_that_they_see_the_period_alone():
    inputs = {"wind_yield": np.tile([1, 0.2, 0.6], 8), "electricity_price": [30.0] * 24}
    study = plant(inputs, demand_kg_per_day=240, grid_import_mw=0.1, matching="hourly")
    study = study.set(variables={"wind_mw": (0, 5), "tank_capacity_kg": (0, 500)})
    study = study.set(search={"constraints": ["demand_met >= 1", "renewable_share >= 0.95"]})
    assert not any("sees one period" in note for note in study.optimise("lp").notes)
    ageing = study.set(wind_degradation_per_year=0.01)
    result = ageing.optimise("lp")
    assert result.study.horizon == "period"
    assert result.best["renewable_share"] >= 0.95
    for notes in (result.notes, h2opt.planning.bound(ageing.set(wind_mw=1)).attrs["notes"]):
        assert any("The life also has aged wind turbines" in note for note in notes)
