"""`[by_year]`: paths as they are typed, as Series, and in untidy files."""

import openpyxl
import pandas as pd
import pytest
from pytest import approx

import h2opt
from h2opt import H2optError

PRICE = "hydrogen_price_per_kg"
YEARS = range(2027, 2033)
PRICES = [8, 8, 7.5, 6.25, 6.25, 6.25]


@pytest.fixture(scope="module")
def study():
    return h2opt.load("hybrid").set(end="2025-01-03", first_year=2028)


def values(study, name=PRICE):
    return [study.settings.by_year[name].at(year) for year in YEARS]


def test_numbers_run_straight_between_their_years_and_a_choice_holds(study):
    paths = {PRICE: {2030: 6, "2028": 8}, "matching": {2029: "Monthly", 2031: "hourly"}}
    study = study.set(by_year=paths)
    assert values(study) == [8, 8, 7, 6, 6, 6]
    assert values(study, "matching") == ["monthly"] * 4 + ["hourly"] * 2
    assert (study.parameters[PRICE], study.parameters["matching"]) == (8, "monthly")


@pytest.mark.parametrize(
    "index",
    [
        [2028, 2029, 2030],
        [2028.0, 2029.0, 2030.0],
        pd.period_range("2028", periods=3, freq="Y"),
        pd.date_range("2028", periods=3, freq="YE"),
    ],
    ids=lambda index: type(index[0]).__name__,
)
def test_a_path_may_be_a_series(study, index):
    assert values(study.set(by_year={PRICE: pd.Series([8, 7.5, 6.25], index)})) == PRICES


def test_a_path_makes_any_plant_a_life_and_a_value_takes_its_place_again(month):
    pathed = month.set(first_year=2028, by_year={PRICE: {2028: 9, 2030: 5}})
    assert (month.horizon, pathed.horizon) == ("period", "life")
    level = pathed.set(**{PRICE: 7})
    assert (level.horizon, dict(level.settings.by_year)) == ("life", {})
    notes = " ".join(pathed.set(horizon="period").notes)
    assert f"{PRICE}: the value of 2028 stands for every year" in notes


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({PRICE: {28: 8}}, rf"by_year.{PRICE}: 28 is no calendar year. .* like 2028"),
        ({PRICE: {"soon": 8}}, rf"by_year.{PRICE}: 'soon' is no year"),
        ({PRICE: {2028.5: 8}}, "2028.5 is no year"),
        ({PRICE: {2028: 8, "2028": 7}}, "2028 has two values"),
        ({PRICE: {2028: "dear"}}, rf"by_year.{PRICE}, in 2028"),
        ({PRICE: {2028: 8, 2030: float("nan")}}, rf"by_year.{PRICE}, in 2030"),
        ({PRICE: {}}, "give values by year"),
        ({PRICE: 8}, r"One value for every year goes under \[parameters\]"),
        ({PRICE: [8, 7]}, "give values by year"),
        ({PRICE: {"column": "Price"}}, "give file too"),
        ({PRICE: {"file": "a.csv", "colum": "x"}}, "Did you mean 'column'"),
        ({"matching": {2030: "weekly"}}, "by_year.matching, in 2030.*hourly"),
        ({"demand_kg_per_day": {2030: -1}}, "by_year.demand_kg_per_day, in 2030"),
        ({"wind_mw": {2030: 1}}, "by_year.wind_mw: it cannot change from year to year"),
        ({"pv_capex_per_mw": {2030: 1}}, "the investment is paid once"),
        ({"hydrogen_prise_per_kg": {2030: 1}}, f"Did you mean '{PRICE}'"),
        ({"electricity_price_per_mwh": {2030: 1}}, "give electricity_price_factor the path"),
    ],
    ids=str,
)
def test_a_bad_path_is_refused_by_its_place(study, changes, message):
    with pytest.raises(H2optError, match=message):
        study.set(by_year=changes)


def test_a_path_needs_its_first_year_and_cannot_be_escalated_or_swept(study):
    path = {PRICE: {2028: 8, 2038: 6}}
    with pytest.raises(H2optError, match="by_year needs first_year"):
        study.set(first_year=None, by_year=path)
    with pytest.raises(H2optError, match="first_year"):
        study.set(first_year=28)
    with pytest.raises(H2optError, match="hydrogen_price_escalation also moves this price"):
        study.set(by_year=path, hydrogen_price_escalation=0.02)
    pathed = study.set(by_year=path, wind_mw=20)
    with pytest.raises(H2optError, match="vary hydrogen_price_factor"):
        pathed.sweep(**{PRICE: [6, 8]})
    swept = pathed.sweep(hydrogen_price_factor=[1, 1.5])["npv"]
    dearer = pathed.simulate(by_year={PRICE: {2028: 12, 2038: 9}})
    assert swept[1] == approx(dearer.kpis["npv"])


def test_a_path_that_misses_the_life_gets_a_note(month):
    path = {"stack_cost_share": {2028: 0.3}}
    notes = month.set(first_year=2060, by_year=path).notes
    assert any("by_year.stack_cost_share runs from 2028 to 2028, but the life" in e for e in notes)


FILES = {
    "plain": "year,price\n2028,8\n2029,7.5\n2030,6.25\n",
    "no heading": "2028,8\n2029,7.5\n2030,6.25\n",
    "german": "Preisprognose\n\nJahr;Preis [EUR/kg]\n2028;8,00\n2029;7,50\n2030;6,25\n",
    "unsorted, with a blank": "Year\tPrice\n2030\t6.25\n2031\t\n2028\t8\n2029\t7.5\n",
    "per tonne": "Year,Price (EUR/t)\n2028,8000\n2029,7500\n2030,6250\n",
    "per tonne in words": "Year,Price per tonne\n2028,8000\n2029,7500\n2030,6250\n",
    "a row of units": "Year,Price\n,EUR/t\n2028,8000\n2029,7500\n2030,6250\n",
    "dates": "date,price\n01.01.2028,8\n01.01.2029,7.5\n01.01.2030,6.25\n",
    "labels": "Period,Price\nFY2028,8\nFY2029,7.5\nFY2030,6.25\n",
    "grouped years": 'Year,Price\n"2,028",8\n"2,029",7.5\n"2,030",6.25\n',
    "across": "Curve,2028,2029,2030\nPrice,8,7.5,6.25\n",
    "named among others": f"year,power,{PRICE}\n2028,1,8\n2029,2,7.5\n2030,3,6.25\n",
    "a footer": "year,price\n2028,8\n2029,7.5\n2030,6.25\n\nSource: our own estimate\n",
    "years last": "price,year\n8,2028\n7.5,2029\n6.25,2030\n",
}


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_is_read_as_it_comes(study, tmp_path, name, encoding):
    (file := tmp_path / "curve.csv").write_text(FILES[name], encoding)
    assert values(study.set(by_year={PRICE: file})) == approx(PRICES)


def test_a_workbook_with_its_years_across_and_a_study_file_beside_it(tmp_path):
    book = openpyxl.Workbook()
    for row in (
        ["Power curves, real 2026"],
        [],
        ["Curve", 2028, 2029, 2030],
        ["Peak index", 1, 1.1, 1.2],
        ["Baseload index", 1, 0.9, 0.8],
        ["Demand", 2000, 2030, 2100],
    ):
        book.active.append(row)
    for cell in book.active[5][1:]:
        cell.number_format = "0%"
    book.save(tmp_path / "curves.xlsx")
    (tmp_path / "study.toml").write_text(
        'plant = "hybrid"\nfirst_year = 2028\n'
        '[inputs]\nelectricity_price = { synthetic = "north" }\n[by_year]\n'
        'electricity_price_factor = { file = "curves.xlsx", column = "Baseload index" }\n'
        'demand_kg_per_day = { file = "curves.xlsx", column = "Demand" }\n'
    )
    study = h2opt.load(tmp_path / "study.toml")
    assert values(study, "electricity_price_factor") == approx([1, 1, 0.9, 0.8, 0.8, 0.8])
    assert values(study, "demand_kg_per_day") == [2000, 2000, 2030, 2100, 2100, 2100]


def test_a_choice_can_come_from_a_file(study, tmp_path):
    (file := tmp_path / "rules.csv").write_text("year,matching\n2028,monthly\n2030,Hourly\n")
    assert values(study.set(by_year={"matching": file}), "matching")[2:4] == ["monthly", "hourly"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("year,price\n28,8\n29,7\n", "found no years"),
        ("year,price\n2028,8\n29,7\n2030,6\n", "line 3: '29' is no year"),
        ("year,price\n2028,8\n2028,7\n", "line 3: 2028 has two values"),
        ("year,low,high\n2028,8,9\n2029,7,8\n", "set column to one of"),
        ("year,price (USD/kg)\n2028,8\n2029,7\n", "USD"),
        ("year,price (EUR/MWh)\n2028,8\n2029,7\n", "MWh"),
        ("year,price\n2028,8\n2029,7 to 8\n2030,6\n", "line 3"),
        ("", "curve.csv"),
    ],
)
def test_a_bad_file_is_refused_by_its_place(study, tmp_path, text, message):
    (file := tmp_path / "curve.csv").write_text(text)
    with pytest.raises(H2optError, match=f"by_year.{PRICE}.*{message}"):
        study.set(by_year={PRICE: file})


@pytest.mark.parametrize(
    ("paths", "note"),
    [
        ({"electricity_price_factor": {2028: 1, 2040: 70}}, "In 2040: electricity_price_factor"),
        ({"heat_price_per_mwh": {2028: 0, 2035: 30}}, "In 2035: No heat is sold unless"),
        ({"subsidy_per_kg": {2028: 3, 2040: 1}}, "is not paid from 2038 on"),
        ({PRICE: {2028: 0, 2029: 9}}, "break_even_price_per_kg is a flat price"),
        ({"demand_kg_per_day": {2028: 0, 2030: 9}}, "sells all that it can make"),
    ],
    ids=str,
)
def test_a_doubtful_path_gets_a_note(study, paths, note):
    assert note in " ".join(study.set(by_year=paths).notes)


def test_a_yearly_amount_is_converted_and_an_unknown_unit_is_told(study, tmp_path):
    (file := tmp_path / "offtake.csv").write_text(
        "Year,A (t/year),B (tpd)\n2028,365,1\n2029,730,2\n"
    )
    known, unknown = (
        study.set(by_year={"demand_kg_per_day": {"file": file, "column": each}}) for each in "AB"
    )
    assert values(known, "demand_kg_per_day")[1:3] == approx([1000, 2000])
    assert "'tpd' in its heading is no unit" in " ".join(unknown.notes)
