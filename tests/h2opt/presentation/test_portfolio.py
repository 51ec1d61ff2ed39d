"""Buyers, contracts and phases in the workbook, against plain loops."""

import shutil
import subprocess
from dataclasses import replace
from types import SimpleNamespace

import openpyxl
import pytest
from pytest import approx

from h2opt.presentation.export import write_workbook
from h2opt.presentation.workbook.finance import FinanceSheets
from h2opt.simulator.finance.accounts import Contract, Equipment, Phase, PowerService, Sale
from h2opt.simulator.parameters import Values
from tests.h2opt.presentation.test_workbook import assert_agrees, named, sheets
from tests.simulator.finance.cases import DEFAULTS
from tests.simulator.finance.portfolio import plain_cash_flow, random_portfolio, with_contract_price
from tests.simulator.finance.test_portfolio import appraised, four_years, years


def many():
    a, terms = random_portfolio(1, by_year=True)
    names = [f"site_{number}" for number in range(100)]
    sales = {name: Sale(1e4, 9 + at / 100, 0.1, 10, 2) for at, name in enumerate(names)}
    return replace(
        a,
        hydrogen_kg=1e6,
        sales=sales,
        contracts={**a.contracts, **dict.fromkeys(names, Contract(100, 50, 0.01, 0.5))},
        equipment={**a.equipment, **dict.fromkeys(names, Equipment(1e4))},
        phases={**a.phases, **dict.fromkeys(names, Phase(2, lifetime_years=40))},
    ), {**terms, "transport_cost_per_kg": 0}


def built_later():
    kg = years(0, 0, 100, 100)
    a = four_years(hydrogen_kg=kg, sales={"buses": Sale(kg, 8)}, phases={"tank": Phase(3)})
    return a, {"lifetime_years": 4, "tax_rate": 0.2}


def selling_power():
    a, terms = random_portfolio(2, by_year=True)
    return replace(a, sales={}, power=PowerService(2e4, 9e6, 1e3, 1e5, {"second2": 0.4})), terms


PLAIN = {
    **{f"period {seed}": random_portfolio(seed, by_year=False) for seed in range(2)},
    **{f"life {seed}": random_portfolio(seed, by_year=True) for seed in range(5)},
    "many": many(),
}
CASES = {**PLAIN, "built later": built_later(), "selling power": selling_power()}


def study_of(accounts, terms):
    """As much of a study as the workbook reads."""
    values = Values({**DEFAULTS, **terms})
    return SimpleNamespace(
        name="portfolio",
        currency="EUR",
        variables={},
        model=SimpleNamespace(accounts=lambda design: (accounts, values)),
        settings=SimpleNamespace(first_year=2030),
        aligned=SimpleNamespace(timeline=SimpleNamespace(first_year=2030)),
    )


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    folder = tmp_path_factory.mktemp("exported")
    for name, case in CASES.items():
        write_workbook({}, folder / f"{name}.xlsx", FinanceSheets(study_of(*case), {}))
    return {name: folder / f"{name}.xlsx" for name in CASES}


@pytest.fixture(scope="module")
def recalculated(exported, tmp_path_factory):
    if not shutil.which("soffice"):
        pytest.skip("LibreOffice is not installed")
    folder = tmp_path_factory.mktemp("edited")
    dearer = {"contract_r1c1_price_per_mwh": 99, "tax_rate": 0.3, "depreciation_years": 0}
    wanted = {(name, "same"): {} for name in CASES} | {(name, "dearer"): dearer for name in PLAIN}
    wanted["life 0", "shorter"] = {"lifetime_years": 3, "debt_years": 2}
    for (name, edit), changes in wanted.items():
        book = openpyxl.load_workbook(exported[name])
        cells = {label.value: cell for label, cell, *_ in book["assumptions"].rows}
        for term, value in changes.items():
            cells[term].value = value
        book.save(folder / f"{name} {edit}.xlsx")
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", folder / "out"]
    subprocess.run([*command, *folder.glob("*.xlsx")], check=True, capture_output=True, timeout=600)
    return {key: sheets(folder / "out" / f"{' '.join(key)}.xlsx") for key in wanted}


def assert_plain(book, a, terms):
    expected = plain_cash_flow(a, **terms)[2]
    assert {name: named(book)[name] for name in expected} == approx(expected, rel=1e-7)


@pytest.mark.parametrize("name", CASES)
def test_the_formulas_give_the_stored_values(exported, recalculated, name):
    (a, terms), book = CASES[name], recalculated[name, "same"]
    assert_agrees(book, appraised(a, **terms))
    close = {"rel": 1e-7, "abs": 1e-12 * a.capex}
    for sheet, rows in sheets(exported[name]).items():
        for stored, fresh in zip(rows, book[sheet], strict=True):
            expected = [each if isinstance(each, str) else approx(each, **close) for each in fresh]
            assert stored == expected, stored[0]


@pytest.mark.parametrize("name", PLAIN)
def test_a_contracts_price_moves_the_results(recalculated, name):
    a, terms = CASES[name]
    assert_plain(recalculated[name, "same"], a, terms)
    changed = {**terms, "tax_rate": 0.3, "depreciation_years": 0}
    assert_plain(recalculated[name, "dearer"], with_contract_price(a, "r1c1", 99), changed)


def test_a_shorter_life_drops_the_phases_that_come_after_it(recalculated):
    a, terms = CASES["life 0"]
    assert a.phases["second2"].first_year > 3
    shorter = {**terms, "lifetime_years": 3, "debt_years": 2}
    assert_plain(recalculated["life 0", "shorter"], a, shorter)


def test_each_buyer_contract_and_phase_has_its_rows(exported):
    (a, terms), book = CASES["life 0"], sheets(exported["life 0"])
    parts, rows = plain_cash_flow(a, **terms)[1], {row[0]: row[4:] for row in book["cash_flow"]}
    for label, part in {
        "Sales: buses": ("hydrogen_sales", "buses_sales"),
        "Penalties: buses": ("penalties", ""),
        "Electricity: coast": ("electricity", "coast_contract"),
        "Investment: second2": ("investment", "second2"),
    }.items():
        assert rows[label][: len(parts[part])] == approx(parts[part]), label
    assert "Electricity: wind" not in rows
    assert "contract_coast_price_per_mwh" in [row[0] for row in book["by_year"]]


def test_no_assumption_is_shown_that_does_nothing(exported):
    assert "hydrogen_price_per_kg" not in named(sheets(exported["life 0"]))
    assert "transport_cost_per_kg" in named(sheets(exported["life 0"]))
    assert "transport_cost_per_kg" not in named(sheets(exported["many"]))


def test_a_hundred_of_each_fit_in_excels_formulas(exported):
    book = openpyxl.load_workbook(exported["many"])
    cells = (cell for sheet in book for row in sheet.values for cell in row)
    assert max(len(cell) for cell in cells if isinstance(cell, str)) < 8192
