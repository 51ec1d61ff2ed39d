"""The workbook's formulas, recalculated by LibreOffice, against Python's figures."""

import math
import shutil
import subprocess

import openpyxl
import pytest
from pytest import approx
from python_calamine import CalamineWorkbook

import h2opt
from h2opt.presentation.export import write_workbook
from h2opt.presentation.workbook.finance import FinanceSheets
from h2opt.simulator.plants.registry import PLANTS
from tests.simulator.finance.cases import random_case
from tests.simulator.plants.test_money_contract import month
from tests.studies.test_refinery import DESIGN

RESULTS = (
    *("npv", "irr", "lcoh_per_kg", "payback_years", "discounted_payback_years"),
    *("equity_npv", "equity_irr", "min_dscr"),
)
SEEDS = range(2)
LIVES = ("river life", "backup-base-load life", "accounts life")
STUDIES = (*PLANTS, "backup-base-load", *(f"accounts-{seed}" for seed in SEEDS), *LIVES)
STUDIES += ("refinery",)
PATHS = {
    "hydrogen_price_factor": {2030: 1, 2036: 0.8},
    "subsidy_per_kg": {2030: 1, 2040: 0},
    "electrolyser_opex_share": {2030: 0.02, 2040: 0.05},
    "stack_cost_share": {2030: 0.4, 2045: 0.2},
    "demand_kg_per_day": {2030: 150, 2033: 320},
    "electricity_price_factor": {2030: 1, 2040: 1.3},
}
EDITS = ("none", "price and tax", "every term", "a heavy loss")
FAULTS = {
    "room for": {"lifetime_years": 90},
    "debt_years is longer": {"debt_share": 0.5, "debt_years": 40},
    "above 100 %": {"tax_rate": 25},
    "Choose depreciation": {"depreciation": "macrs 5"},
}
SCENARIOS = {
    "=dry": {"inputs": {"inflow": {"scale": 0.5}}},
    "dear": {"parameters": {"hydrogen_price_per_kg": 11, "lifetime_years": 25}},
}


def study_of(name):
    seed = STUDIES.index(name)
    accounts, terms = random_case(seed)
    if name.startswith("accounts"):
        lines = dict(
            zip(("electrolyser", "R1C1", "Šoštanj"), accounts.equipment.values(), strict=True)
        )
        own = h2opt.Accounts(**{**vars(accounts), "equipment": lines})
        study = h2opt.Study(h2opt.function_plant(lambda size=1.0: own, equipment=list(lines)))
    elif name == "refinery":
        return month(name).set(**DESIGN, tax_rate=0.25, debt_share=0.5, inflation_rate=0.02)
    else:
        study = month(name.removesuffix(" life"))
        terms["hydrogen_price_per_kg"] = 1.5 * study.simulate().kpis["lcoh_per_kg"]
    study = study.set(**terms, capex_factor=0.8)
    if name in LIVES:
        paths = {k: path for k, path in PATHS.items() if k in study.parameters}
        level = {"hydrogen_price_escalation": 0, "electricity_price_escalation": 0}
        study = study.set(first_year=2030, by_year=paths, **level)
    return study


def edits(name, study):
    kpis = study.simulate().kpis
    price = kpis["break_even_price_per_kg"]
    every = {**random_case(100 + STUDIES.index(name))[1], "capex_factor": 1.1}
    changes = (
        {},
        {"hydrogen_price_per_kg": 1.2 * price, "tax_rate": 0.35},
        {**every, "hydrogen_price_per_kg": 1.4 * price},
        {"hydrogen_price_per_kg": 0.7 * price, "debt_rate": 0},
    )
    # The workbook keeps the operation as simulated, and a plant that sells power has no such price.
    table, held = study.model.plant.parameters, {*study.settings.by_year}
    if study.horizon == "life":  # Its years stay as simulated.
        held |= {"lifetime_years", "debt_years", "hydrogen_price_escalation"}
        held |= {"electricity_price_escalation"}
    held |= {*study.model.steering(study.model.fixed)} if study.plant.keys else set()
    table = {name: each for name, each in table.items() if each.stage == "money"}
    return {
        edit: {k: x for k, x in each.items() if k in table.keys() - held and x != math.inf}
        for edit, each in zip(EDITS, changes, strict=True)
    }


def sheets(file):
    book = CalamineWorkbook.from_path(file)
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def named(book):
    return {row[0]: row[1] for row in book["assumptions"]}


def assert_agrees(book, kpis):
    for name in (*RESULTS, *(["lcoe_per_mwh"] if "lcoe_per_mwh" in named(book) else [])):
        expected = approx(kpis[name], rel=1e-7) if math.isfinite(kpis[name]) else "n/a"
        assert named(book)[name] == expected, name


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    folder, found = tmp_path_factory.mktemp("exported"), {}
    studies = {name: study_of(name) for name in STUDIES}
    studies["scenarios"] = month("river").set(scenarios={"named": SCENARIOS}, tax_rate=0.2)
    studies["lives"] = studies["scenarios"].set(first_year=2030, by_year=PATHS)
    for name, study in studies.items():
        write_workbook({}, folder / f"{name}.xlsx", FinanceSheets(study, {}))
        found[name] = study, folder / f"{name}.xlsx"
    return found


@pytest.fixture(scope="module")
def recalculated(exported, tmp_path_factory):
    """Every edited workbook, from one run of LibreOffice."""
    if not shutil.which("soffice"):
        pytest.skip("LibreOffice is not installed")
    folder = tmp_path_factory.mktemp("edited")
    wanted = {name: edits(name, exported[name][0]) for name in STUDIES}
    wanted["river"].update(FAULTS)
    wanted["scenarios"] = {name: {"scenario": at + 1} for at, name in enumerate(SCENARIOS)}
    wanted["lives"] = wanted["scenarios"]
    lifetime = exported["river life"][0].parameters["lifetime_years"]
    wanted["river life"]["longer"] = {"lifetime_years": lifetime + 1}
    wanted["river life"]["shorter"] = {"lifetime_years": lifetime - 1, "debt_years": 3}
    wanted["backup-base-load"]["power"] = {"fired_price_per_mwh": 400, "direct_price_per_mwh": 400}
    files = {}
    for name, by_edit in wanted.items():
        for edit, changes in by_edit.items():
            # openpyxl drops the stored values, so whatever comes back was calculated anew.
            book = openpyxl.load_workbook(exported[name][1])
            cells = {label.value: cell for label, cell, *_ in book["assumptions"].rows}
            for term, value in changes.items():
                cells[term].value = value
            book.save(file := folder / f"{len(files)}.xlsx")
            files[name, edit] = file, changes
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", folder / "out"]
    subprocess.run([*command, *folder.glob("*.xlsx")], check=True, capture_output=True, timeout=600)
    return {key: (sheets(folder / "out" / file.name), edit) for key, (file, edit) in files.items()}


@pytest.mark.parametrize("name", STUDIES)
def test_the_stored_values_are_those_of_python(exported, name):
    study, file = exported[name]
    run, book = study.simulate(), sheets(file)
    assert_agrees(book, run.kpis)
    rows = {row[0]: row[4:] for row in reversed(book["cash_flow"])}
    table = run.cash_flow
    assert rows["Year"][: len(table)] == list(table.index)
    labels = {"Owners' cash": "equity_cash", "Debt at the year's end": "debt"}
    for label in ("Margin", "Subsidy", "Replacements", "Depreciation", "Tax", "Project cash"):
        labels[label] = label.lower().replace(" ", "_")
    rows["Margin"] = [row[4:] for row in book["cash_flow"] if row[0] == "Margin"][-1]
    for label, column in labels.items():
        spare = [0] * (len(rows[label]) - len(table))
        assert rows[label] == approx([*table[column], *spare], abs=1e-10 * run.kpis["capex"]), label


@pytest.mark.parametrize("name", STUDIES)
def test_every_stored_value_is_what_its_formula_gives(exported, recalculated, name):
    study, file = exported[name]
    close = {"rel": 1e-7, "abs": 1e-12 * study.simulate().kpis["capex"]}
    for sheet, rows in sheets(file).items():
        for stored, fresh in zip(rows, recalculated[name, "none"][0][sheet], strict=True):
            expected = [each if isinstance(each, str) else approx(each, **close) for each in fresh]
            assert stored == expected, stored[0]


@pytest.mark.parametrize("edit", EDITS[1:])
@pytest.mark.parametrize("name", STUDIES)
def test_changed_terms_move_the_results_as_in_python(exported, recalculated, name, edit):
    book, changes = recalculated[name, edit]
    assert named(book)["check"] == "OK"
    assert_agrees(book, exported[name][0].simulate(**changes).kpis)


def test_the_price_of_power_moves_a_plant_that_sells_it(exported, recalculated):
    study, _ = exported["backup-base-load"]
    book, _ = recalculated["backup-base-load", "power"]
    sales = next(row[2] for row in book["cash_flow"] if row[0] == "Electricity sales")
    table = study.simulate(electricity_price_per_mwh=400).cash_flow
    assert sales == approx(table["electricity_sales"].sum())


@pytest.mark.parametrize("fault", FAULTS)
def test_impossible_terms_give_a_reason_and_no_figures(recalculated, fault):
    found = named(recalculated["river", fault][0])
    assert fault in found["check"]
    assert {found[name] for name in RESULTS} == {"n/a"}


def test_a_life_can_be_cut_short_but_not_drawn_out(exported, recalculated):
    book, changes = recalculated["river life", "shorter"]
    assert_agrees(book, exported["river life"][0].simulate(**changes).kpis)
    assert "longer than was simulated" in named(recalculated["river life", "longer"][0])["check"]


@pytest.mark.parametrize("name", ["scenarios", "lives"])
@pytest.mark.parametrize("scenario", SCENARIOS)
def test_a_cell_chooses_the_scenario(exported, recalculated, name, scenario):
    book, _ = recalculated[name, scenario]
    assert_agrees(book, exported[name][0].scenario(scenario).simulate().kpis)
    assert next(row[4] for row in book["assumptions"] if row[0] == "scenario") == scenario
    npv = next(row for row in book["assumptions"] if row[0] == "npv")
    assert npv[3] == approx(npv[1])


@pytest.mark.parametrize(
    "changes",
    [
        {"electrolyser_mw": 0, "tank_m3": 0, "delivery_bar": 0, "debt_share": 0.5},
        {"capex_factor": 0},
        {"lifetime_years": 100, "construction_years": 20, "inflation_rate": -0.5, "debt_share": 1},
        {"lifetime_years": 1, "depreciation": "macrs-7", "tax_rate": 0.3},
    ],
    ids=str,
)
def test_extreme_designs_and_terms_are_written_whole(tmp_path, changes):
    run = month("river").simulate(**changes)
    write_workbook({}, file := tmp_path / "book.xlsx", FinanceSheets(run.study, {}))
    book = sheets(file)
    assert_agrees(book, run.kpis)
    total = next(row[2] for row in book["cash_flow"] if row[0] == "Project cash, discounted")
    assert total == approx(run.kpis["npv"])
