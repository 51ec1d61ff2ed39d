"""Contracts, buyers, phases and several electrolysers in the appraisal."""

from dataclasses import replace

import numpy as np
import numpy_financial as npf
import pytest
from pytest import approx

import h2opt
from h2opt.simulator.finance.accounts import Accounts, Contract, Equipment, Phase, Sale, Stacks
from h2opt.simulator.finance.appraisal import ALL_LCOH_PARTS, appraise, money_kpis
from h2opt.simulator.finance.table import cash_flow_table
from h2opt.simulator.life import _of_rows
from h2opt.simulator.parameters import Values
from tests.simulator.finance.cases import DEFAULTS, PLAIN, kpis, random_case, table
from tests.simulator.finance.portfolio import plain_cash_flow, random_portfolio

CASES = pytest.mark.parametrize("by_year", [False, True], ids=["period", "life"])
SEEDS = pytest.mark.parametrize("seed", range(12))
SIMPLE = {"lifetime_years": 4, "discount_rate": 0.1}


def appraised(accounts, **terms):
    found = appraise(accounts, Values({**DEFAULTS, **terms}))
    return {name: np.squeeze(each)[()] for name, each in found.items()}


def years(*figures):
    return np.array(figures, dtype=float)[:, np.newaxis]


def four_years(**entries):
    usual = {"hydrogen_kg": 100, "equipment": {"tank": Equipment(1000)}}
    return Accounts(years(8760, 8760, 8760, 8760), **{**usual, **entries})


@CASES
@SEEDS
def test_the_table_and_the_figures_agree_with_plain_loops(seed, by_year):
    a, terms = random_portfolio(seed, by_year)
    columns, parts, expected = plain_cash_flow(a, **terms)
    found, rows = appraised(a, **terms), table(a, **terms)
    for name, column in columns.items():
        assert rows[name].tolist() == approx(column, rel=1e-10, abs=1e-6), name
    own = {whose: column for (_, whose), column in parts.items()}
    assert list(rows)[-4:] == [
        "buses_sales",
        "buses_unmet_sales",
        "coast_contract",
        "r1c1_contract",
    ]
    for name in list(rows)[-4:]:
        assert rows[name].tolist() == approx(own[name], rel=1e-12), name
    assert {name: found[name] for name in expected} == approx(expected, rel=1e-10)
    for name, cash in (("irr", "project_cash_real"), ("equity_irr", "equity_cash_real")):
        roots = np.roots(columns[cash])
        rates = roots[(roots.imag == 0) & (roots.real > 0.01)].real - 1
        assert found[name] == approx(max(rates, default=np.nan), abs=1e-9, nan_ok=True)


@CASES
@SEEDS
def test_each_part_of_lcoh_is_discounted_from_when_it_is_paid(seed, by_year):
    a, terms = random_portfolio(seed, by_year)
    (c, parts, _), found = plain_cash_flow(a, **terms), appraised(a, **terms)
    per_kg = -c["discount_factor"] / c["price_index"] / (c["hydrogen_kg"] @ c["discount_factor"])
    stacks = parts["replacements", "first"] + parts["replacements", "second2"]
    by_kind = {**c, "capex": c["investment"], "opex": c["upkeep"], "stacks": stacks}
    by_kind |= {"replacements": c["replacements"] - stacks}
    for part in ALL_LCOH_PARTS:
        expected = by_kind[part] @ per_kg if part in by_kind else 0
        assert found[f"lcoh_{part}_per_kg"] == approx(expected, abs=1e-11), part
    for name, line in a.equipment.items():
        expected = sum(column @ per_kg for (_, whose), column in parts.items() if whose == name)
        assert found[f"{name}_lcoh_per_kg"] == approx(expected, abs=1e-11), name
        assert found[f"{name}_capex"] == (0 if by_year and name == "never" else line.capex)
    assert found["capex"] == approx(-(c["investment"] / c["price_index"]).sum(), rel=1e-12)


@CASES
@SEEDS
def test_npv_is_zero_with_all_prices_scaled_to_break_even(seed, by_year):
    a, terms = random_portfolio(seed, by_year)
    first = [[np.ravel(each)[0] for each in sale[:2]] for sale in a.sales.values()]
    mean = sum(kg * price for kg, price in first) / sum(kg for kg, _ in first)
    terms["hydrogen_price_factor"] = appraised(a, **terms)["break_even_price_per_kg"] / mean
    assert plain_cash_flow(a, **terms)[2]["npv"] == approx(0, abs=1e-4)


@CASES
@SEEDS
def test_income_sums_to_the_undiscounted_cash_before_tax_and_support(seed, by_year):
    a, terms = random_portfolio(seed, by_year)
    c = plain_cash_flow(a, **terms)[0]
    cash = (c["investment"] + c["margin"] - c["subsidy"]) / c["price_index"]
    income = appraised(a, **terms)["income"]
    assert np.mean(income) * terms["lifetime_years"] == approx(cash.sum(), rel=1e-10)


def test_a_contract_by_hand():
    contracts = {"coast": Contract(5, 20, escalation=0.5, indexed_share=0.25)}
    a = Accounts(4380, 1, {}, contracts=contracts)
    terms = {"lifetime_years": 2, "inflation_rate": 0.2, "electricity_price_escalation": 0.9}
    assert table(a, **terms)["electricity"].tolist() == approx([0, -200 * 1.05, -300 * 1.11])
    assert kpis(a, **terms, income_basis="period")["cost"] == 100


@SEEDS
def test_a_level_contract_costs_what_the_same_bill_does(seed):
    a, terms = random_case(seed)
    terms["electricity_price_escalation"] = 0
    moved = replace(a, electricity_cost=0.0, contracts={"ppa": Contract(a.electricity_cost / 8, 8)})
    assert kpis(moved, **terms) == approx(kpis(a, **terms), rel=1e-12, nan_ok=True)


@SEEDS
def test_entries_that_say_nothing_new_change_nothing(seed):
    a, terms = random_case(seed)
    same = replace(
        a,
        output_loss=0.9,
        stacks={"electrolyser": Stacks(1.0, a.output_loss)},
        contracts={"wind": Contract(0.0, 50.0), "pv": Contract(10.0, 0.0)},
        phases={"tank": Phase(2, 3, 9)},
    )
    np.testing.assert_equal(kpis(same, **terms), kpis(a, **terms))
    assert table(same, **terms).equals(table(a, **terms))


def test_only_accounts_with_buyers_have_penalties():
    assert "penalties" not in table()
    for a in (PLAIN, replace(PLAIN, sales={"buses": Sale(1e6, 6)})):
        declared = money_kpis(a.equipment, (), with_penalties=bool(a.sales))
        assert {each.name for each in declared} == kpis(a).keys() - {
            "hydrogen_cost",
            "lcoe_per_mwh",
        }


def test_a_buyer_does_not_take_a_column_that_every_plant_has():
    rows = table(sales={"heat": Sale(1e6, 6)})
    assert rows.loc[1, ["heat_sales", "sales_to_heat"]].tolist() == [0, 6e6]


def test_a_later_phase_by_hand():
    lines = {"tank": Equipment(1000), "more": Equipment(600)}
    a = four_years(equipment=lines, phases={"more": Phase(3, lifetime_years=6)})
    terms = {**SIMPLE, "inflation_rate": 0.1, "grant_share": 0.2, "debt_share": 0.5}
    rows = table(a, **terms, debt_years=4, debt_rate=0)
    assert rows["investment"].tolist() == approx([-1000, 0, -726, 0, 0])
    assert rows["grant"].tolist() == approx([200, 0, 0, 0, 0])
    assert rows["loan"].tolist() == approx([400, 0, 0, 0, 0])
    assert rows["depreciation"].tolist() == approx([0, 200, 200, 563, 563])
    assert rows["decommissioning"].tolist() == approx([0, 0, 0, 0, 400 * 1.4641])
    found = appraised(a, **SIMPLE)
    assert found["cost"].tolist() == approx([250, 250, 350, 350])
    assert found["payback_years"] == approx(2 + 400 / 600)


def test_a_plant_that_is_all_built_later_has_an_irr_and_a_break_even_price():
    kg = years(0, 0, 100, 100)
    sales = {"buses": Sale(kg, years(0, 0, 8, 4))}
    found = appraised(four_years(hydrogen_kg=kg, sales=sales, phases={"tank": Phase(3)}), **SIMPLE)
    assert found["irr"] == approx(npf.irr([-1000, 800, 400]))
    assert found["break_even_price_per_kg"] == approx(1000 / (100 / 1.1 + 50 / 1.21))


def test_without_any_price_the_break_even_price_is_flat():
    found = appraised(four_years(sales={"buses": Sale(100, 0.0)}), **SIMPLE)
    assert found["break_even_price_per_kg"] == approx(npf.pmt(0.1, 4, -10))
    nothing = four_years(hydrogen_kg=0.0, sales={"buses": Sale(0.0, 5)})
    assert appraised(nothing, **SIMPLE)["break_even_price_per_kg"] == np.inf


def test_a_design_does_not_depend_on_its_neighbours():
    a, terms = random_portfolio(3, by_year=True)
    life = terms["lifetime_years"]
    first, mwh = np.array([1.0, 2, life, life + 1]), np.array([0.0, 1e3, 0, 2e3])

    def priced(at, count):
        own = {"phases": {"pv": Phase(first[at])}, "contracts": {"x": Contract(mwh[at], 50, 0.01)}}
        found = appraise(replace(a, **own), Values({**DEFAULTS, **terms}).replace(count))
        return {name: each * np.ones(count) for name, each in found.items()}

    batch = priced(slice(None), 4)
    for at in range(4):
        alone = {name: each[..., 0] for name, each in priced(at, 1).items()}
        np.testing.assert_equal(alone, {name: each[..., at] for name, each in batch.items()})


def test_a_life_takes_its_own_rows_of_every_entry():
    def accounts(rows):
        level = np.ones_like(rows)
        return Accounts(
            8760 * level,
            100 * rows,
            {"tank": Equipment(1000, level)},
            contracts={"coast": Contract(rows, rows, 0.01 * level, 0.5 * level)},
            sales={"buses": Sale(100 * rows, *[rows] * 4)},
            phases={"tank": Phase(2 * level, 3 * level, 5 * level)},
            stacks={"tank": Stacks(level, 0 * level)},
        )

    cut, v = _of_rows(accounts(years(9, 9, 1, 2, 3, 4, 9)), slice(2, 6)), Values(DEFAULTS | SIMPLE)
    assert cash_flow_table(cut, v).equals(cash_flow_table(accounts(years(1, 2, 3, 4)), v))
    assert cash_flow_table(cut, v)["penalties"].tolist() == [0, -1, -4, -9, -16]


@pytest.mark.parametrize(
    ("name", "entry"),
    {
        "contracts": Contract(1, 1),
        "sales": Sale(1, 1),
        "phases": Phase(),
        "stacks": Stacks(1, 0),
    }.items(),
)
def test_a_function_is_refused_these_entries_by_name(name, entry):
    own = replace(PLAIN, **{name: {"electrolyser": entry}})
    plant = h2opt.function_plant(lambda size=1.0: own, equipment=["electrolyser"])
    with pytest.raises(h2opt.H2optError, match=f"cannot have {name}"):
        h2opt.Study(plant).simulate()
