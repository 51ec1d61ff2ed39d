"""What holds for the life of every plant."""

from functools import cache

import numpy as np
import numpy_financial as npf
import pandas as pd
import pytest
from pytest import approx

import h2opt
from h2opt.simulator.finance.appraisal import INCOME
from h2opt.simulator.plants.registry import PLANTS, find_plant
from tests.simulator.finance.cases import random_case
from tests.simulator.plants.test_contract import fortnight, nudged
from tests.simulator.plants.test_money_contract import month

pytestmark = pytest.mark.parametrize("name", PLANTS)

AGEING = (
    *("degradation_per_1000_hours", "battery_degradation_share"),
    *("pv_degradation_per_year", "wind_degradation_per_year"),
)
# Equipment that the bundled studies leave to the search.
SIZES = {
    "hybrid": {"wind_mw": 25, "pv_mw": 20, "battery_mwh": 10, "tank_capacity_kg": 6000},
    "river": {"pv_mw": 2},
    "small-hydro": {"pv_mw": 1},
}


def known(name, **parameters):
    return {k: v for k, v in parameters.items() if k in find_plant(name).parameters}


def ageless(study):
    return study.set(**known(study.plant.name, **dict.fromkeys(AGEING, 0)))


def of_the_period(study):
    """The KPIs that a year has a figure of its own for, which involve no appraisal."""
    kpis = (each for each in study.model.kpis if each.kind != "life" and each.name not in INCOME)
    return [each for each in kpis if each.name != "remaining_life_hours"]


@cache
def three_years(name):
    """The plant at hourly steps in 2021 to 2023, each year with other inputs."""
    study = h2opt.load(name).set(step_minutes=60, **SIZES.get(name, {}))
    hours = pd.date_range("2021", "2024", freq="h", tz="UTC", inclusive="left")
    inputs = {
        key: pd.Series(
            np.concatenate(
                [np.roll(np.resize(values, 8760), 24 * k) * f for k, f in enumerate([1, 0.8, 0.9])]
            ),
            hours,
        )
        for key, values in study.inputs.items()
    }
    return study.set(inputs=inputs, timezone="UTC", start=None, end=None, first_year=2030)


@pytest.mark.parametrize("seed", range(2))
def test_with_nothing_that_changes_the_life_is_the_period(name, seed):
    study = ageless(h2opt.load(name)).set(step_minutes=60, **SIZES.get(name, {}))
    study = study.set(**random_case(seed)[1]) if seed else study
    life, period = (study.simulate(horizon=each) for each in ("life", "period"))
    assert life.kpis.to_dict() == approx(period.kpis.to_dict(), rel=1e-9, abs=1e-9, nan_ok=True)
    pd.testing.assert_frame_equal(life.cash_flow, period.cash_flow, rtol=1e-9, atol=1e-6)
    pd.testing.assert_frame_equal(life.series, period.series)


def test_each_year_is_a_period_with_that_years_inputs_and_ages(name):
    study = three_years(name).set(
        **known(name, degradation_per_1000_hours=0.002, stack_life_hours=30_000),
        by_year=known(name, grid_fee_per_mwh={2030: 10, 2034: 30}),
        horizon="life",
    )
    years = study.simulate().years
    assert years["weather_year"].tolist()[:5] == [2021, 2022, 2023, 2021, 2022]
    for age, (year, row) in list(enumerate(years.iterrows()))[1::4]:
        ages = known(name, pv_age_years=age, wind_age_years=age)
        ages |= known(name, **row.filter(like="_age_share"))
        alone = study.set(scenarios={"years": [int(row["weather_year"])]}, horizon="period")
        alone = alone.scenario(alone.scenarios[0]).set(by_year=None, first_year=None)
        kpis = alone.simulate(**ages, **known(name, grid_fee_per_mwh=min(10 + 5 * age, 30))).kpis
        for each in of_the_period(study):
            assert row[each.name] == approx(kpis[each.name], rel=1e-9, nan_ok=True), (year, each)


def test_a_falling_price_is_worth_more_than_the_same_path_reversed(name):
    study = ageless(month(name)).set(**SIZES.get(name, {}), first_year=2030)
    last = 2029 + int(study.parameters["lifetime_years"])
    falling, rising = (
        study.simulate(by_year={"hydrogen_price_per_kg": {2030: first, last: 12 - first}})
        for first in (10, 2)
    )
    assert falling.kpis["npv"] > rising.kpis["npv"]
    sales = [each.cash_flow["hydrogen_sales"].sum() for each in (falling, rising)]
    assert sales[0] == approx(sales[1])


def test_the_years_the_cash_flow_and_the_kpis_agree(name):
    paths = {"hydrogen_price_per_kg": {2030: 9, 2040: 6}, "water_price_per_m3": {2030: 1, 2035: 4}}
    run = three_years(name).simulate(by_year=paths)
    years, cash = run.years, run.cash_flow.loc[1:]
    assert cash["calendar_year"].tolist() == years.index.tolist()
    sold_kg = np.minimum(years["hydrogen_produced_kg"], years["hydrogen_delivered_kg"])
    assert cash["hydrogen_kg"].tolist() == approx(sold_kg.tolist())
    price = np.interp(years.index, [2030, 2040], [9, 6])
    assert cash["hydrogen_sales"].tolist() == approx((price * sold_kg).tolist())
    earned = (cash["margin"] - cash["subsidy"]).sum() - run.kpis["capex"]
    assert years["income"].sum() == approx(earned)
    assert run.kpis["income"] == approx(3 * years["income"].mean())
    rate = run.study.parameters["discount_rate"]
    assert run.kpis["npv"] == approx(npf.npv(rate, run.cash_flow["project_cash_real"]))


def test_a_path_gives_in_each_year_what_its_value_gives(name):
    """This catches a parameter that may have a path, but is read where the path does not reach."""
    study = ageless(fortnight(name)).set(**SIZES.get(name, {}), first_year=2030, horizon="life")
    study = study.set(subsidy_per_kg=0.5, lifetime_years=4)
    replaced = {k for e in study.plant.inputs if e.name in study.inputs for k in e.replaces}
    for key, each in study.plant.parameters.items():
        if not each.yearly or key in replaced:
            continue
        own = study.parameters[key]
        other = nudged(study, each) if each.is_number else next(c for c in each.choices if c != own)
        path = study.simulate(variables={key: None}, by_year={key: {2031: own, 2032: other}})
        for year, value in (2031, own), (2032, other):
            level = study.simulate(**{key: value})
            for kpi in of_the_period(study):
                expected = approx(level.years.loc[year, kpi.name], rel=1e-9, nan_ok=True)
                assert path.years.loc[year, kpi.name] == expected, (key, kpi.name)
            if path.kpis["capex"] == approx(level.kpis["capex"], rel=1e-12):
                ours, theirs = (e.cash_flow.loc[year - 2029, "margin"] for e in (path, level))
                assert ours == approx(theirs, rel=1e-9), key


def test_a_years_totals_are_for_8760_hours_and_its_levels_are_not_scaled(name):
    study = ageless(fortnight(name)).set(**SIZES.get(name, {}), horizon="life")
    week = {
        key: np.resize(values[: len(values) // 2], len(values))
        for key, values in study.inputs.items()
    }
    twice = study.set(inputs={k: pd.Series(v, study.inputs.index) for k, v in week.items()})
    once = twice.set(end=study.inputs.index[len(study.inputs) // 2])
    shorter, longer = once.simulate(), twice.simulate()
    for each in of_the_period(study):
        first, both = shorter.kpis[each.name], longer.kpis[each.name]
        # A store starts the two a little differently, and one start may serve for both.
        if 1e-6 < abs(first) < np.inf and (each.name, first) != ("starts", 1):
            assert (both / first >= 1.5) == each.is_total, each.name
        scale = 365 / 14 if each.is_total else 1
        assert longer.years[each.name].iloc[0] == approx(scale * both, nan_ok=True), each.name


@pytest.mark.parametrize("horizon", ["period", "life"])
def test_a_factor_is_the_same_as_another_price(name, horizon):
    study = month(name).set(**SIZES.get(name, {}), horizon=horizon)
    price = study.parameters["hydrogen_price_per_kg"]
    pairs = [({"hydrogen_price_factor": 1.5}, {"hydrogen_price_per_kg": 1.5 * price})]
    if "electricity_price" in study.inputs:
        dearer = {"electricity_price": 0.5 * study.inputs["electricity_price"]}
        pairs.append(({"electricity_price_factor": 0.5}, {"inputs": dearer}))
    for by_factor, by_price in pairs:
        ours, theirs = (study.simulate(**each).kpis.to_dict() for each in (by_factor, by_price))
        assert ours == approx(theirs, rel=1e-9, nan_ok=True)


def test_a_design_in_a_batch_lives_as_it_does_alone(name):
    study = month(name).set(**SIZES.get(name, {}), horizon="life")
    study = study.set(
        **known(name, stack_life_hours=20_000), search={"constraints": "demand_met >= 1"}
    )
    size, span = next(iter(study.variables.items()))
    designs = pd.DataFrame({size: [span.max, (span.min + span.max) / 2], "lifetime_years": [9, 14]})
    designs = pd.concat([designs, designs.assign(lifetime_years=9)], ignore_index=True)
    alone = pd.concat([study.evaluate(designs.iloc[[at]]) for at in range(len(designs))])
    pd.testing.assert_frame_equal(study.evaluate(designs), alone, rtol=1e-12)
