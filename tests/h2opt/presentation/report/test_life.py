"""A life in the report, its figures, its folder and the commands."""

import json
from itertools import product

import pandas as pd
import pytest
from pytest import approx

import h2opt
from tests.h2opt.definition.test_timeline import WIND, study
from tests.h2opt.presentation.report.test_browser import slide
from tests.simulator.finance.cases import random_case

RULE = "demand_met >= 0.6"


@pytest.fixture(scope="module")
def result():
    """Its calm years meet two thirds of the demand with 2 MW of wind, and the others all of it."""
    terms = {**random_case(1)[1], "hydrogen_price_escalation": 0, "lifetime_years": 6}
    terms |= {"debt_years": 4, "depreciation_years": 0, "demand_kg_per_day": 288}
    sizes = {"wind_mw": (1, 4, 1), "electrolyser_mw": (1, 2, 1)}
    prices = {"hydrogen_price_per_kg": {2030: 30, 2035: 20}}
    lean = study(WIND, first_year=2030, variables=sizes).set(**terms).set(by_year=prices)
    return lean.explore(objective="capex", constraints=RULE)


@pytest.fixture(scope="module")
def folder(result, tmp_path_factory):
    return result.save(tmp_path_factory.mktemp("life"))


def test_the_page_quotes_the_worst_year_and_marks_it(visit, result, folder):
    page = visit(folder / "report.html")
    said = "The worst year for demand met of at least 60 % is 2030, with 66.67 %"
    assert said in page.inner_text("#answer")
    rows = page.locator("#life tbody tr").evaluate_all(
        "rows => rows.map(row => [...row.cells].map(cell => cell.textContent))"
    )
    assert [row[2] for row in rows] == ["66.67", "100", "100"] * 2
    assert [row[0] for row in rows if row[-1]] == ["2030"]
    cash = [float(row[-2].replace(",", "")) for row in rows]
    assert cash == approx(result.cash_flow["project_cash_real"].loc[1:].tolist(), abs=0.5)
    (chart := page.locator("#life .chart").first).scroll_into_view_if_needed()
    chart.locator(".plot-container").wait_for()
    star = chart.evaluate("chart => [chart.data[2].name, chart.data[2].x[0], chart.data[2].y[0]]")
    assert star == ["2030 binds", 2030, approx(200 / 3)]


def test_the_sliders_reprice_a_life_from_its_yearly_amounts(visit, result, folder):
    page, prices = (
        visit(folder / "report.html"),
        {"hydrogen_price_factor": 1.5, "capex_factor": 0.5},
    )
    slide(page, **prices)
    every_figure = """names => {
        const inputs = [...DATA.explorer.axes, ...DATA.explorer.sliders].map(
            each => [each.name, Number(byId(`slider-${each.name}`)?.value ?? 0)]);
        const grid = new Grid(DATA.explorer, Object.fromEntries(inputs));
        return [names.map(name => [...grid.values(name)]), [...grid.feasible]];
    }"""
    designs = pd.DataFrame(product([1, 2, 3, 4], [1, 2]), columns=list(result.design))
    true, names = (
        result.study.set(**prices).evaluate(designs),
        [e.name for e in result.study.model.kpis],
    )
    figures, feasible = page.evaluate(every_figure, names)
    for name, ours in zip(names, figures, strict=True):
        assert ours == approx(list(true[name]), rel=1e-8, abs=1e-7, nan_ok=True), name
    assert feasible == [0, 0, 1, 1, 1, 1, 1, 1]


def test_the_life_and_any_of_its_years_can_be_plotted(result):
    met = result.plot("life").axes[0]
    assert met.lines[0].get_ydata() == approx([200 / 3, 100, 100] * 2)
    assert met.lines[2].get_xydata().tolist() == [[2030, approx(200 / 3)]]
    calm, windy = (result.plot("duration", year=e).axes[0].lines[0] for e in (2033, 2035))
    assert (calm.get_ydata().max(), windy.get_ydata().max()) == approx((0.4, 0.6))
    with pytest.raises(h2opt.H2optError, match="the life runs from 2030 to 2035, not 2036"):
        result.plot("operation", year=2036)
    with pytest.raises(h2opt.H2optError, match="year: only operation"):
        result.plot("lcoh", year=2030)


def test_the_folder_and_the_workbook_hold_the_years(result, folder, tmp_path):
    book = pd.read_excel(result.export(tmp_path / "a.xlsx"), None, index_col=0, engine="openpyxl")
    for table in (pd.read_csv(folder / "years.csv", index_col="year"), book["years"]):
        pd.testing.assert_frame_equal(table, result.years, check_dtype=False, rtol=1e-12)
    assert book["best"].loc["lowest(demand_met)", "value"] == approx(2 / 3)
    assert book["about"].loc["by_year.hydrogen_price_per_kg", "text"] == "2030: 30, 2035: 20"


def test_the_commands_show_the_years(result, folder, cli):
    told = json.loads(cli("cash-flow", folder, "--json")[1])
    assert told["cash_flow"][-1]["calendar_year"] == 2035
    design = ["--set", "end=2025-01-08", "--set", "wind_mw=30", "--set", "first_year=2030"]
    design += ["--set", "by_year={ demand_kg_per_day = { 2030 = 1000, 2032 = 3000 } }"]
    years = json.loads(cli("simulate", "hybrid", *design, "--json")[1])["years"]
    assert [each["hydrogen_demand_kg"] / 365 for each in years[:4]] == approx([1e3, 2e3, 3e3, 3e3])
    one = json.loads(cli("simulate", "hybrid", *design, "--year", "2031", "--json")[1])
    assert one["kpis"]["demand_met"] == approx(years[1]["demand_met"])
    assert "Year by year" in cli("simulate", "hybrid", *design)[1]
    status, _, said = cli("simulate", "river", "--year", "2031")
    assert (status, 'Set horizon = "life"' in said) == (2, True)
    listed = cli("describe", "hybrid-life", "by_year")[1]
    assert "2028: monthly, 2030: hourly" in listed
    assert "wind_capex_per_mw" not in listed
