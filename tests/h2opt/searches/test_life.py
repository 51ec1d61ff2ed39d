"""Searching a life: statistics over its years, and estimates that never reach the answer."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import h2opt
from h2opt import H2optError
from h2opt.evaluation.evaluator import Model
from h2opt.evaluation.scoring import Problem
from tests.h2opt.definition.test_timeline import WIND, study
from tests.h2opt.known import assert_same

QUICK = {"max_evaluations": 1200}


@pytest.fixture(scope="module")
def lean():
    """Years that give 4, 8 and 12 kg an hour from each MW of wind, for a demand of 12."""
    sizes = {"wind_mw": (0.5, 4, 0.25)}
    return study(WIND, variables=sizes).set(demand_kg_per_day=288, electrolyser_mw=2)


@pytest.fixture(scope="module")
def ageing():
    """Three weeks of the hybrid plant, with a demand that ramps up and stacks that wear."""
    paths = {"demand_kg_per_day": {2030: 3000, 2033: 4800}}
    return h2opt.load("hybrid").set(end="2025-01-22", first_year=2030, by_year=paths)


@pytest.mark.parametrize(
    ("rule", "wind_mw"),
    [
        ("demand_met >= 0.99", 3),
        ("worst(demand_met) >= 0.99", 3),
        ("p90(demand_met) >= 0.99", 3),
        ("mean(demand_met) >= 0.8", 1.5),
        ("0.6 <= MEAN( demand_met )", 1),
        ("hydrogen_produced_kg >= 70000", 2),
        ("hydrogen_delivered_kg >= hydrogen_demand_kg", 3),
    ],
)
def test_a_constraint_holds_in_every_year_unless_it_asks_less(lean, rule, wind_mw):
    assert lean.explore(objective="capex", constraints=rule).design == {"wind_mw": wind_mw}


def test_the_answer_names_the_calm_year(lean):
    notes = lean.explore(objective="capex", constraints="demand_met >= 0.6").notes
    assert (
        "The worst year for demand_met >= 0.6 is 2019, with 66.67 %, because of a calm year (the "
        "weather of 2019)."
    ) in notes


def test_the_answer_names_hourly_matching():
    hours = pd.date_range("2025", periods=24, freq="h", tz="UTC")
    inputs = {"pv_yield": 1.0 * (hours.hour < 12), "electricity_price": np.full(24, 50.0)}
    grid = h2opt.Study(
        "hybrid",
        preset="linear",
        first_year=2028,
        inputs={name: pd.Series(values, hours) for name, values in inputs.items()},
        parameters={"electrolyser_mw": 1, "grid_import_mw": 1, "grid_export_mw": 5},
        by_year={"matching": {2028: "monthly", 2030: "hourly"}},
        variables={"pv_mw": 2},
    )
    result = grid.explore(constraints="renewable_share >= 0.9")
    assert result.years["renewable_share"].tolist() == approx([1, 1, *[0.5] * 18])
    assert not result.feasible
    assert "The worst year for renewable_share >= 0.9 is 2030" in result.notes[1]
    assert result.notes[1].endswith("because of hourly matching. It is missed in 18 of 20 years.")


def test_a_front_quotes_the_worst_year_beside_the_periods_figure(lean):
    result = lean.explore(objective=["capex", "demand_met"])
    front = result.front.set_index("wind_mw")
    assert front["worst(demand_met)"].to_numpy() == approx(front.index / 3)
    assert front.index.max() == 3
    assert front.loc[1, "demand_met"] == approx(2 / 3, abs=1e-3)
    assert result.pick({"demand_met": 1})["wind_mw"] == 3
    assert "worst(demand_met)" in repr(result)


def test_statistics_reach_over_years_and_scenarios_alike(lean):
    named = {"usual": {}, "calm": {"inputs": {"wind_yield": {"scale": 0.5}}}}
    rules = [f"{each} >= 0" for each in ("demand_met", "worst(demand_met)", "mean(demand_met)")]
    both = lean.set(scenarios={"named": named}, search={"constraints": [*rules, "worst(npv) < 0"]})
    found = both.evaluate({"wind_mw": [1]}).iloc[0]
    names = ["mean(lowest(demand_met))", "lowest(demand_met)", "mean(demand_met)"]
    assert found[names].tolist() == approx([1 / 4, 1 / 6, 1 / 2])
    assert found["highest(npv)"] == approx(both.scenario("usual").simulate(wind_mw=1).kpis["npv"])
    result = both.explore(objective="mean(lcoh)", constraints="worst(demand_met) >= 0.5")
    assert result.design == {"wind_mw": 3}
    assert "in the scenario calm" in " ".join(result.notes)
    assert result.years.index.names == ["scenario", "year"]


def test_scenarios_of_a_period_have_their_statistics_too(month):
    draws = month.set(scenarios={"draws": {"hydrogen_price_per_kg": [4, 8]}})
    result = draws.explore(objective="worst(npv)")
    poor = month.set(hydrogen_price_per_kg=4).explore(objective="npv")
    assert (result.design, result.best["worst(npv)"]) == (poor.design, approx(poor.best["npv"]))


def test_an_unknown_statistic_is_refused(lean):
    with pytest.raises(H2optError, match=r"search\.constraints.*median.*mean"):
        lean.explore(constraints="median(demand_met) >= 0.9")


@pytest.mark.parametrize("method", ["multistart", "pso", "nsga2", "tpe"])
def test_the_answers_figures_come_from_every_year(ageing, method):
    result = ageing.optimise(method, max_evaluations=620 if method == "tpe" else 1200)
    table = result.evaluations
    assert result.feasible
    assert 0 < table["every_year"].mean() < 0.5
    assert not table["feasible"][~table["every_year"]].any()
    assert len(table) <= result.settings.max_evaluations
    exact = table[table["every_year"]]
    again = ageing.evaluate(exact[list(ageing.variables)])
    pd.testing.assert_frame_equal(again, exact[again.columns], rtol=1e-12)
    assert result.best["objective"] == exact["objective"][exact["feasible"]].min()


def test_a_front_comes_from_every_year(ageing):
    result = ageing.optimise(objective=["lcoh", "demand_met"], constraints=[], max_evaluations=2000)
    assert len(result.front) > 20
    again = ageing.set(search={"constraints": "demand_met >= 0"})
    again = again.evaluate(result.front[list(ageing.variables)])
    assert result.front["lcoh_per_kg"].tolist() == approx(again["lcoh_per_kg"].tolist())
    assert result.evaluations.loc[result.front.index, "every_year"].all()


def test_a_search_can_be_told_to_estimate_nothing(ageing):
    assert ageing.optimise(every_year=True, max_evaluations=640).evaluations["every_year"].all()


def test_the_seed_decides_and_the_workers_do_not(ageing):
    one, two = (ageing.set().optimise(n_jobs=each, **QUICK) for each in (1, 2))
    assert_same(one, two)
    assert ageing.optimise(seed=9, **QUICK).design != one.design


@pytest.mark.parametrize("batches", [1, 2, 9])
def test_a_resumed_search_ends_as_an_unbroken_one(ageing, tmp_path, store_only, batches):
    whole, evaluate, calls = ageing.set().optimise(**QUICK), Problem.evaluate, []

    def counted(*arguments):
        if len(calls) == batches:
            raise KeyboardInterrupt
        calls.append(None)
        return evaluate(*arguments)

    with pytest.MonkeyPatch.context() as patch, pytest.raises(KeyboardInterrupt):  # noqa: PT012
        patch.setattr(Problem, "evaluate", counted)
        ageing.set().optimise(out=tmp_path, **QUICK)
    cut = h2opt.load_result(tmp_path)
    assert cut.evaluations.loc[cut.front.index, "every_year"].all()
    assert_same(ageing.set().optimise(out=tmp_path, resume=True, **QUICK), whole)
    assert_same(h2opt.load_result(tmp_path), whole)


def test_years_that_are_alike_run_once_and_a_change_of_cost_runs_none(lean, monkeypatch):
    runs, simulate = [], Model.simulate
    monkeypatch.setattr(Model, "simulate", lambda *a: runs.append(a[1].count) or simulate(*a))
    result = lean.set(lifetime_years=20).explore()
    assert runs[:5] == [15, 15, 15, 15]  # The period, and the three years.
    runs.clear()
    swept = h2opt.analysis.sweep(result, wind_capex_per_mw=[1e6, 2e6], reoptimise=True)
    assert swept.data["lcoh_per_kg"].nunique() == 2
    assert runs == []


def test_the_analyses_work_on_a_life(ageing):
    ranges = {
        "wind_capex_per_mw": {"min": 1e6, "max": 2e6},
        "stack_life_hours": {"min": 4e4, "max": 9e4},
    }
    result = ageing.set(uncertainty=ranges).optimise(**QUICK)
    draws = h2opt.analysis.uncertainty(result, samples=16).data
    alone = ageing.simulate(result.design, **draws.loc[3, list(ranges)])
    assert draws.loc[3, "npv"] == approx(alone.kpis["npv"])
    assert h2opt.analysis.tornado(result).table["swing"].all()
    price = h2opt.analysis.break_even(result)
    assert price == approx(result.best["break_even_price_per_kg"])


def test_designs_near_the_optimum_keep_their_constraints_in_every_year(lean):
    result = lean.optimise("pso", objective="capex", constraints="demand_met >= 0.99")
    table = h2opt.analysis.near_optimum(result, 0.05).table
    assert table.loc["wind_mw", "lowest"] == approx(2.97, abs=0.01)


def test_a_shortfall_in_later_years_is_told_though_nothing_constrains_it(lean):
    ramp = lean.set(first_year=2030, by_year={"demand_kg_per_day": {2030: 48, 2033: 480}})
    said = "The worst year for demand_met is 2033, with 20 %, because of demand_kg_per_day = 480"
    assert said in " ".join(ramp.simulate(wind_mw=1).notes)
    result = ramp.set(wind_mw=1).explore(objective=lambda table: -table["demand_met"])
    assert said in " ".join(result.notes)
    assert "Your function sees demand_met and the like as at the start" in " ".join(result.notes)


@pytest.mark.parametrize("scenarios", [None, {"draws": {"hydrogen_price_per_kg": [4, 8]}}], ids=str)
@pytest.mark.parametrize(
    ("kpi", "ends"), [("demand_met", [0.4, 14 / 15]), ("mean(demand_met)", None)]
)
def test_an_analysis_reads_the_worst_year_as_an_objective_does(lean, scenarios, kpi, ends):
    study = lean.set(scenarios=scenarios, variables={"wind_mw": None})
    row = h2opt.analysis.tornado(study, kpi, wind_mw={"min": 1, "max": 3}).table.iloc[0]
    assert row[["at_low", "at_high"]].tolist() == approx(ends or [2.2 / 3, 44 / 45])


def test_tables_show_what_the_constraints_read(lean):
    study = lean.set(search={"constraints": "demand_met >= 0.5"})
    table = h2opt.analysis.sweep(study, wind_mw=[1, 2]).table
    assert table["lowest(demand_met)"].tolist() == approx([1 / 3, 2 / 3])
    named = {"usual": {}, "calm": {"inputs": {"wind_yield": {"scale": 0.5}}}}
    table = h2opt.analysis.spread(study.set(scenarios={"named": named}), "demand_met").table
    assert table["worst(demand_met)"].tolist() == approx([1 / 3, 1 / 6])


def test_the_length_of_the_life_can_be_searched(ageing):
    study = ageing.set(lifetime_years={"min": 10, "max": 25})
    result = study.optimise(max_evaluations=200, constraints="demand_met >= 0.5")
    assert len(result.years) == result.design["lifetime_years"]
    assert "a tenth less wind" in " ".join(result.notes)


def test_one_year_has_that_years_income_and_the_lifes_returns(ageing):
    run = ageing.simulate(wind_mw=30, electrolyser_mw=18)
    year = run.year(2040)
    assert year.kpis["income"] == approx(run.years["income"][2040] * 21 / 365)
    assert year.kpis[["npv", "ageing_cost"]].tolist() == [run.kpis["npv"], 0]
    assert year.series["revenue"].sum() == approx(year.kpis["revenue"])
    assert year.cash_flow is run.cash_flow
    assert "stack_age_share" not in " ".join(year.notes)
